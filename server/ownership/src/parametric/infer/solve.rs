//! The sketches of the workspace as one problem, and the order in which its answer is improved.

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::{BodyId, ClassId, Db, Place, bodies_in, classes_in};
use tenure_solver::{Constraint, ConstraintId, Relation, RelationId, Set, Solver, Var};

use super::sketch::{Sketch, hole_domain, sketch_body, sketch_class};
use super::{Unknown, each_owner, ranked};
use crate::disjoint_sets::DisjointSets;
use crate::parametric::class::Kind;
use crate::parametric::owner::{Head, Owner};
use crate::parametric::{Cx, Policy, source_files};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Solution {
    pub owners: FxHashMap<Unknown, Owner>,
    /// Unknowns that constraints tie together have the same number.
    pub groups: FxHashMap<Unknown, u32>,
    /// The groups that have to do with the classes to which parameters are added.
    pub affected: FxHashSet<u32>,
    /// How many constraints cannot hold.
    pub conflicts: usize,
    /// How many owners stay `?`.
    pub unknown: usize,
    /// How many fields their own object owns.
    pub owned_fields: usize,
}

struct Choice {
    unknown: Unknown,
    var: Var,
    domain: Vec<Owner>,
    /// What it means unwritten, if that should stay so where it can.
    bare: Option<Owner>,
    /// The `this` that it should be where it can.
    creator: Option<Owner>,
    is_field: bool,
    /// Whether other classes pass objects in here, so that `this` would shut them out.
    is_input: bool,
    is_added: bool,
    ranking: Vec<Owner>,
}

impl Choice {
    fn set(&self, is_wanted: impl Fn(Owner) -> bool) -> Set {
        self.domain.iter().zip(0..).filter(|&(&owner, _)| is_wanted(owner)).map(|(_, at)| at).collect()
    }
}

struct Builder<'db> {
    cx: Cx<'db>,
    solver: Solver,
    choices: Vec<Choice>,
    vars: FxHashMap<Unknown, Var>,
    relations: FxHashMap<&'db [Vec<u32>], RelationId>,
}

impl<'db> Builder<'db> {
    fn is_added(&self, class: ClassId) -> bool {
        self.cx.policy.added.iter().any(|&(added, _)| added == class)
    }

    fn choose(&mut self, mut choice: Choice) {
        let fallback = [choice.bare, Some(Owner::Unknown)]
            .into_iter()
            .flatten()
            .find_map(|owner| choice.set(|each| each == owner).first());
        choice.var = self.solver.var(choice.set(|_| true), fallback.unwrap_or(0));
        self.vars.insert(choice.unknown, choice.var);
        self.choices.push(choice);
    }

    fn holes(&mut self, class: ClassId) {
        let cx = self.cx;
        for (place, ty) in cx.declared_types(class) {
            each_owner(ty, true, &mut |owner, head, slot, is_top| {
                let Owner::Hole(hole) = owner else { return };
                if self.vars.contains_key(&Unknown::Hole(hole)) {
                    return;
                }
                let typed = if let Head::Class(typed) = head { Some(typed) } else { None };
                let is_added = self.is_added(class) || typed.is_some_and(|typed| self.is_added(typed));
                let has_params = typed.is_some_and(|typed| cx.formals(typed).kind == Kind::Parameterised);
                let method = place.method().and_then(|key| tenure_java::MethodId { class, key }.get(cx.db));
                let is_field = matches!(place, Place::Field(_)) && is_top && slot == 0;
                let is_record = class.outline(cx.db).kind == tenure_syntax::decl::ClassKind::Record;
                let bare = Some(hole.bare).filter(|bare| !matches!(bare, Owner::Unknown | Owner::Hole(_)));
                let is_settled = bare.is_some() && !is_added;
                self.choose(Choice {
                    unknown: Unknown::Hole(hole),
                    var: Var::UNUSED,
                    domain: hole_domain(cx, hole),
                    bare: bare.filter(|_| is_settled || !has_params),
                    creator: (is_field && !is_settled).then_some(Owner::This(class)),
                    is_field: matches!(place, Place::Field(_)),
                    is_input: is_record
                        || matches!(place, Place::Param(..))
                            && method.is_some_and(|method| !method.modifiers.is_private()),
                    is_added,
                    ranking: ranked(cx.scope_of_hole(hole), head, slot),
                });
            });
        }
    }

    fn add(&mut self, body: Option<BodyId>, sketch: &'db Sketch) {
        for (body, variable) in
            body.into_iter().flat_map(|body| sketch.variables.iter().map(move |variable| (body, variable)))
        {
            self.choose(Choice {
                unknown: Unknown::Variable(body, variable.id),
                var: Var::UNUSED,
                domain: variable.domain.clone(),
                bare: None,
                creator: variable.creator,
                is_field: false,
                is_input: false,
                is_added: variable.class.is_some_and(|class| self.is_added(class)),
                ranking: variable.ranking.clone(),
            });
        }
        for demand in &sketch.demands {
            let var = |term| match term {
                Owner::Hole(hole) => self.vars.get(&Unknown::Hole(hole)).copied(),
                Owner::Var(id) => self.vars.get(&Unknown::Variable(body?, id)).copied(),
                _ => Some(Var::UNUSED),
            };
            let [Some(a), Some(b), Some(c)] = demand.terms.map(var) else { continue };
            if self.relations.len() == usize::from(u16::MAX) && !self.relations.contains_key(&demand.table[..]) {
                continue;
            }
            let rows = &demand.table;
            let relation = *self.relations.entry(rows).or_insert_with(|| {
                let widest = rows
                    .iter()
                    .flatten()
                    .map(|row| 32 - row.leading_zeros() as usize)
                    .chain([rows.len(), rows[0].len()])
                    .max();
                let row = |a: u8, b: u8| {
                    rows.get(usize::from(a)).and_then(|row| row.get(usize::from(b))).copied().unwrap_or(0)
                };
                self.solver.relation(Relation::ternary(widest.unwrap_or(0) as u8, |a, b, c| Set(row(a, b)).contains(c)))
            });
            self.solver.constrain(Constraint { relation, vars: [a, b, c], stage: 0, is_written: false });
        }
    }
}

fn groups(solver: &Solver) -> Vec<u32> {
    let mut sets = DisjointSets::new(solver.var_count());
    for constraint in (0..solver.constraint_count() as u32).map(|id| solver.constraint(ConstraintId(id))) {
        let vars: Vec<_> =
            constraint.vars.iter().filter(|&&var| var != Var::UNUSED).map(|var| var.0 as usize).collect();
        vars.iter().for_each(|&var| sets.join(var, vars[0]));
    }
    (0..solver.var_count()).map(|var| sets.first(var) as u32).collect()
}

#[salsa::tracked]
pub fn solve_owners(db: &dyn Db, policy: Policy, _: ()) -> Solution {
    let cx = Cx { db, policy };
    let mut builder = Builder {
        cx,
        solver: Solver::new(Vec::new()),
        choices: Vec::new(),
        vars: FxHashMap::default(),
        relations: FxHashMap::default(),
    };
    source_files(db).flat_map(|file| classes_in(db, file)).for_each(|&class| builder.holes(class));
    for file in source_files(db) {
        classes_in(db, file).iter().for_each(|&class| builder.add(None, sketch_class(db, class, policy)));
        bodies_in(db, file).iter().for_each(|&body| builder.add(Some(body), sketch_body(db, body, policy)));
    }
    let (groups, choices) = (groups(&builder.solver), builder.choices);
    let mut solver = builder.solver;
    solver.check_pausing(&|| db.unwind_if_revision_cancelled());
    let prefer = |solver: &mut Solver, wanted: &dyn Fn(&Choice, Owner) -> bool| {
        db.unwind_if_revision_cancelled();
        for choice in &choices {
            solver.prefer(choice.var, choice.set(|owner| wanted(choice, owner)));
        }
    };
    prefer(&mut solver, &|choice, owner| !choice.is_added && choice.bare == Some(owner));
    prefer(&mut solver, &|_, owner| owner != Owner::Unknown);
    // An object that may reach a field whose owner stays `?` passes the boundary check there only if it is the world's.
    let is_loose =
        |choice: &&Choice| choice.is_field && choice.domain[usize::from(solver.value(choice.var))] == Owner::Unknown;
    let loose: FxHashSet<u32> = choices.iter().filter(is_loose).map(|choice| groups[choice.var.0 as usize]).collect();
    prefer(&mut solver, &|choice, owner| owner == Owner::World && loose.contains(&groups[choice.var.0 as usize]));
    prefer(&mut solver, &|choice, owner| choice.is_input && !matches!(owner, Owner::This(_)));
    prefer(&mut solver, &|choice, owner| choice.is_field && choice.creator == Some(owner));
    prefer(&mut solver, &|choice, owner| choice.creator == Some(owner));
    prefer(&mut solver, &|choice, owner| choice.bare == Some(owner));
    for choice in &choices {
        let mut order = choice.ranking.iter().chain(&choice.domain);
        order.any(|&best| solver.prefer(choice.var, choice.set(|owner| owner == best)));
    }
    let mut solution = Solution { conflicts: solver.set_aside_count(), ..Solution::default() };
    for choice in &choices {
        let (owner, group) = (choice.domain[usize::from(solver.value(choice.var))], groups[choice.var.0 as usize]);
        solution.owners.insert(choice.unknown, owner);
        solution.groups.insert(choice.unknown, group);
        solution.affected.extend(choice.is_added.then_some(group));
        solution.unknown += usize::from(owner == Owner::Unknown);
        solution.owned_fields += usize::from(choice.is_field && choice.creator == Some(owner));
    }
    solution
}
