//! The constraints of one body or class, as tables over the owners that its unknowns could be.

use tenure_java::flow::{Marked, Op};
use tenure_java::{BodyId, ClassId, Db};

use super::{distinct, each_owner, ranked};
use crate::parametric::class::Kind;
use crate::parametric::diagnostics::is_checked_in_body;
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner, Type};
use crate::parametric::walk::{Claim, Depth, Proof, Purpose, Role, Target, Walker};
use crate::parametric::{Cx, Policy};

#[derive(Debug, PartialEq, Eq)]
pub struct Demand {
    /// Holes, variables and known owners.
    pub terms: [Owner; 3],
    /// For each value of the first term and of the second, the set of those of the third that fit.
    pub table: Vec<Vec<u32>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Variable {
    pub id: u32,
    pub domain: Vec<Owner>,
    /// The class whose owner it is, if it is written in a local's type or after `new`.
    pub class: Option<ClassId>,
    /// For the first owner of a new object: the object that makes it.
    pub creator: Option<Owner>,
    pub ranking: Vec<Owner>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Sketch {
    pub variables: Vec<Variable>,
    pub demands: Vec<Demand>,
}

/// The types of a body that could be annotated, with the frame of each.
pub fn spots<'w>(walker: &'w Walker) -> impl Iterator<Item = (Marked, tenure_java::flow::FrameId, &'w Type)> {
    let flows = walker.flows;
    let is_declared_here = |local: &tenure_java::flow::Local| {
        !local.name.is_empty() && (local.param.is_none() || flows[local.frame].lambda.is_some())
    };
    let locals =
        flows.locals.iter().zip(&walker.locals).zip(0..).filter(move |((local, _), _)| is_declared_here(local));
    let locals = locals.filter_map(|((local, ty), id)| {
        Some((Marked::Local(tenure_java::flow::LocalId(id)), local.frame, ty.as_ref()?))
    });
    let is_allocation = |op: &Op| {
        matches!(op, Op::New(new) if new.keyword.is_some()) || matches!(op, Op::NewArray { written: Some(_), .. })
    };
    let allocations = flows.iter().filter(move |(_, flow)| is_allocation(&flow.op));
    locals.chain(allocations.map(|(id, flow)| (Marked::Flow(id), flow.frame, walker.type_of(id))))
}

pub fn hole_domain(cx: Cx, hole: &crate::parametric::owner::Hole) -> Vec<Owner> {
    cx.candidates(hole).into_iter().chain((!cx.policy.strict).then_some(Owner::Unknown)).collect()
}

struct Sketcher<'w, 'db> {
    walker: &'w Walker<'db>,
    /// What a variable of this body could be.
    universe: Vec<Owner>,
    sketch: Sketch,
}

impl Sketcher<'_, '_> {
    fn domain(&mut self, term: Owner) -> Vec<Owner> {
        match term {
            Owner::Hole(hole) => hole_domain(self.walker.cx, hole),
            Owner::Var(id) => self.variable(id).domain.clone(),
            known => vec![known],
        }
    }

    fn may_be_unknown(&mut self, term: Owner) -> bool {
        let term = self.walker.resolve(term);
        matches!(term, Owner::Hole(_) | Owner::Var(_)) && self.domain(term).contains(&Owner::Unknown)
    }

    fn variable(&mut self, id: u32) -> &mut Variable {
        let at = self.sketch.variables.binary_search_by_key(&id, |variable| variable.id).unwrap_or_else(|at| {
            let may_stay_unknown =
                !self.walker.cx.policy.strict && self.walker.variables[id as usize].role != Role::Allocation;
            let domain = self.universe.iter().copied().chain(may_stay_unknown.then_some(Owner::Unknown)).collect();
            self.sketch
                .variables
                .insert(at, Variable { id, domain, class: None, creator: None, ranking: vec![Owner::World] });
            at
        });
        &mut self.sketch.variables[at]
    }

    fn demand(&mut self, terms: [Owner; 3], holds: impl Fn(Owner, Owner, Owner) -> bool) {
        let terms = terms.map(|term| self.walker.resolve(term));
        let [first, second, third] = terms.map(|term| self.domain(term));
        let row = |&a: &Owner, &b: &Owner| {
            third.iter().zip(0..).filter(|&(&c, _)| holds(a, b, c)).map(|(_, at)| 1u32 << at).sum()
        };
        let table: Vec<Vec<u32>> = first.iter().map(|a| second.iter().map(|b| row(a, b)).collect()).collect();
        if table.iter().flatten().any(|row| row.count_ones() as usize != third.len()) {
            self.sketch.demands.push(Demand { terms, table });
        }
    }
}

fn sketch(walker: &Walker) -> Sketch {
    let claimed = walker.claims.iter().flat_map(|(_, claim)| match *claim {
        Claim::Same { actual: a, expected: b, .. }
        | Claim::Contains { inner: a, outer: b, .. }
        | Claim::Nests { fact: Fact { inner: a, outer: b, .. }, .. } => [a, b],
    });
    let linked = walker.links.iter().flat_map(|link| link.images.iter().map(|&(_, image)| image).chain([link.result]));
    let mentioned: Vec<Owner> = claimed.chain(linked).map(|owner| walker.resolve(owner)).collect();
    let is_solvers = |role| matches!(role, Role::Rigid | Role::Allocation);
    if mentioned.iter().all(|owner| matches!(owner, Owner::World | Owner::Var(_)))
        && !walker.variables.iter().any(|variable| is_solvers(variable.role))
    {
        return Sketch::default();
    }
    let frames = (0..walker.flows.frames.len() as u32).map(tenure_java::flow::FrameId);
    let in_scope = frames.flat_map(|frame| walker.scope_of(frame).owners()).map(|(_, owner)| walker.resolve(owner));
    let is_known = |owner: &Owner| {
        !matches!(owner, Owner::Var(_) | Owner::Hole(_) | Owner::Free | Owner::Lost | Owner::Hidden)
            && !owner.is_undefined()
    };
    let bare = mentioned
        .iter()
        .filter_map(|owner| if let Owner::Hole(hole) = owner { Some(walker.resolve(hole.bare)) } else { None });
    let universe = distinct(
        [Owner::World].into_iter().chain(in_scope).chain(bare).chain(mentioned.iter().copied()).filter(is_known),
    );
    let mut sketcher = Sketcher { walker, universe, sketch: Sketch::default() };
    for (marked, frame, ty) in spots(walker) {
        let scope = walker.scope_of(frame);
        each_owner(ty, true, &mut |owner, head, slot, is_top| {
            let (Owner::Var(id), Head::Class(_) | Head::Array) = (walker.resolve(owner), head) else { return };
            let class = if let Head::Class(class) = head { class } else { ClassId::object() };
            let role = walker.variables[id as usize].role;
            let variable = sketcher.variable(id);
            if walker.cx.formals(class).kind == Kind::Parameterised && variable.class.is_none() {
                (variable.class, variable.ranking) = (Some(class), ranked(scope, head, slot));
            }
            if is_solvers(role)
                || matches!(marked, Marked::Flow(_))
                    && !walker.cx.policy.strict
                    && is_top
                    && slot < walker.cx.formals(class).names.len()
            {
                // What is written must be an owner that can be named there.
                let is_bare = |owner| matches!(owner, Owner::OfVariable(_)) && role != Role::Allocation;
                let is_visible =
                    |owner| !matches!((owner, marked), (Owner::Local(named), Marked::Local(own)) if named >= own);
                let fits = |_, _, owner| {
                    walker.cx.policy.strict
                        || is_bare(owner)
                        || is_visible(owner)
                            && (owner != Owner::Unknown || role == Role::Rigid)
                            && scope.spelling(owner).is_some()
                };
                sketcher.demand([Owner::World, Owner::World, Owner::Var(id)], fits);
            }
            if role == Role::Allocation && slot == 0 && matches!(marked, Marked::Flow(_)) {
                sketcher.variable(id).creator = (!scope.is_static).then_some(Owner::This(scope.class));
            }
        });
    }
    let is_vague = |owner: Owner| {
        owner.is_undefined() || matches!(walker.resolve(owner), Owner::Free | Owner::Var(_) | Owner::Hole(_))
    };
    for link in &walker.links {
        let can_follow = sketcher.may_be_unknown(link.result);
        sketcher.demand([link.hole, Owner::World, link.result], |hole, _, result| {
            hole != Owner::Unknown || !can_follow || result == Owner::Unknown
        });
        // If none fits, the last is blamed, and the hole keeps the meaning that it has.
        for &(candidate, image) in link.images.iter().rev() {
            let fits = |hole, image, result| {
                hole != candidate
                    || is_vague(image)
                    || is_vague(result) && !can_follow
                    || walker.resolve(image) == walker.resolve(result)
            };
            sketcher.demand([link.hole, image, link.result], fits);
        }
    }
    for &(scope, claim) in &walker.claims {
        let facts = scope.facts();
        match claim {
            Claim::Same { actual, expected, site, depth, .. } if matches!(site.target, Target::Override(..)) => {
                sketcher.demand([actual, Owner::World, expected], |a, _, b| {
                    a == b
                        || b == Owner::Unknown && depth == Depth::Top
                        || a == Owner::World && matches!(b, Owner::OfVariable(_))
                        || walker.are_equal(a, b, &facts)
                });
            }
            // What is certainly unknown is better passed on as it is than cast to the world.
            Claim::Same { actual, expected: expected @ Owner::Hole(hole), site, .. }
                if actual.is_undefined() && hole.bare != Owner::Unknown && matches!(site.target, Target::Param(..)) =>
            {
                sketcher.demand([Owner::World, Owner::World, expected], |_, _, owner| owner == Owner::Unknown);
            }
            Claim::Same { actual, expected, .. } => {
                // What inference leaves unknown must not flow to an owner that it makes up: that cast could only fail.
                let spreads = sketcher.may_be_unknown(actual) && sketcher.may_be_unknown(expected);
                sketcher.demand([actual, Owner::World, expected], |a, _, b| {
                    a == b
                        || is_vague(a) && !spreads
                        || is_vague(b)
                        || a == Owner::World && matches!(b, Owner::OfVariable(_))
                        || walker.are_equal(a, b, &facts)
                });
            }
            Claim::Nests { fact, .. } => {
                let is_tolerated =
                    |inner, outer| matches!((inner, outer), (Owner::OfVariable(_), Owner::OfVariable(_)));
                sketcher.demand([fact.inner, Owner::World, fact.outer], |inner, _, outer| {
                    is_tolerated(inner, outer) || walker.prove(Fact { inner, outer, ..fact }, &facts) != Proof::Unproved
                });
            }
            Claim::Contains { .. } => {}
        }
    }
    sketcher.sketch
}

#[salsa::tracked]
pub fn sketch_body(db: &dyn Db, body: BodyId, policy: Policy) -> Sketch {
    sketch(&Walker::of_body(Cx { db, policy }, body, Purpose::Check))
}

#[salsa::tracked]
pub fn sketch_class(db: &dyn Db, class: ClassId, policy: Policy) -> Sketch {
    if is_checked_in_body(db, class) { Sketch::default() } else { sketch(&Walker::of_class(Cx { db, policy }, class)) }
}
