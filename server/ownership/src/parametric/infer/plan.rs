//! Changes that span the workspace: owner parameters for a class, and the owners that a diagnostic asks for.

use rustc_hash::FxHashSet;
use tenure_java::{ClassId, Database, FileSpan, Place, bodies_in, classes_in};
use tenure_syntax::Name;
use tenure_syntax::decl::{ClassKind, Nesting};

use super::sketch::sketch_body;
use super::slots::{Solved, solved};
use super::solve::solve_owners;
use crate::model::is_exception;
use crate::parametric::class::Kind;
use crate::parametric::diagnostics::declaration_target;
use crate::parametric::{Cx, Policy, source_files};
use crate::{Discipline, Proposal, SlotKind, Target};

/// No class is offered more parameters than this.
const MAX_PARAMS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParameterPlan {
    /// The class and the supertypes that need parameters too, each with its list.
    pub classes: Vec<(ClassId, String)>,
    /// The `@OwnerParams`, and the `@Owned` of every use.
    pub proposals: Vec<Proposal>,
    /// Whether the class does what an owned object may not, such as handing `this` to the world.
    pub adds_errors: bool,
}

fn can_take_parameters(cx: Cx, class: ClassId) -> bool {
    let outline = class.outline(cx.db);
    outline.file.is_some_and(|file| file.role(cx.db) == tenure_java::Role::Source)
        && outline.kind != ClassKind::Enum
        && outline.nesting != Nesting::Anonymous
        && !is_exception(cx.db, class)
}

/// An inner class that repeats the name of an outer one's parameter would share that owner.
fn parameter_names(cx: Cx, class: ClassId, family: &[ClassId], count: usize) -> &'static [Name] {
    let nested = |inner: ClassId, outer: ClassId| {
        inner != outer && crate::parametric::class::outer_instances(cx.db, inner).any(|each| each == outer)
    };
    let in_file = class.outline(cx.db).file.map_or(&[][..], |file| classes_in(cx.db, file));
    let is_taken = in_file.iter().any(|&other| {
        let has_owner = cx.formals(other).kind == Kind::Parameterised
            && cx.formals(other).names.iter().any(|name| &**name == "owner");
        nested(class, other) && (has_owner || family.contains(&other)) || nested(other, class) && has_owner
    });
    let mut letters = class.simple_name().chars();
    let own: String =
        letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).chain("Owner".chars()).collect();
    Vec::leak(
        [if is_taken { own.as_str() } else { "owner" }, "data", "other"][..count]
            .iter()
            .map(|name| Name::new(name))
            .collect(),
    )
}

fn all_solved(db: &Database, policy: Policy) -> Vec<Solved> {
    let files: Vec<_> = source_files(db).filter(|file| file.role(db) == tenure_java::Role::Source).collect();
    db.par_map(&files, |db, &file| solved(Cx { db, policy }, file)).into_iter().flatten().collect()
}

fn solve(db: &Database, policy: Policy) -> &super::solve::Solution {
    let bodies: Vec<_> = source_files(db).flat_map(|file| bodies_in(db, file)).copied().collect();
    db.par_map(&bodies, |db, &body| sketch_body(db, body, policy).demands.len());
    solve_owners(db, policy, ())
}

/// The plan for "Add owner parameters to `class`"; `None` if it has some, or cannot have any.
pub fn add_owner_parameters(db: &Database, discipline: Discipline, class: ClassId) -> Option<ParameterPlan> {
    let cx = Cx::new(db, discipline).opened();
    let needs = |each: ClassId| {
        cx.formals(each).kind == Kind::Manifest || each == class && cx.formals(each).kind != Kind::Parameterised
    };
    let family: Vec<ClassId> = class.ancestors(db).filter(|&each| needs(each)).collect();
    if family.first() != Some(&class) || !family.iter().all(|&each| can_take_parameters(cx, each)) {
        return None;
    }
    let counts = (1..=MAX_PARAMS).flat_map(|own| {
        (1..=own).filter(|&inherited| inherited == 1 || family.len() > 1).map(move |inherited| (own, inherited))
    });
    let pinnable = |&each: &ClassId| {
        let bounds = each.header(db).bounds.iter().zip(0..);
        let is_open = move |&(bound, at): &(&tenure_java::Ty, u16)| {
            bound.as_class().is_some_and(|(bound, _)| cx.formals(bound).kind == Kind::Library)
                && each.marks_at(db, Place::Bound(None, at)).next().is_none()
        };
        bounds.filter(is_open).filter_map(move |(_, at)| each.name_span(db, Place::Bound(None, at)))
    };
    let variables: Vec<FileSpan> = family.iter().flat_map(pinnable).collect();
    let mut best: Option<((usize, usize, isize), Policy)> = None;
    for (own, inherited) in counts {
        // A further parameter is tried only if the one before it helped.
        if best.is_some_and(|(_, policy)| policy.added[0].1.len() + 1 < own) {
            break;
        }
        let added = family
            .iter()
            .map(|&each| (each, parameter_names(cx, each, &family, if each == class { own } else { inherited })));
        let added = &*Vec::leak(added.collect());
        for pins_variables in [false, true].into_iter().filter(|pins| !pins || !variables.is_empty()) {
            let policy = Policy { added, pins_variables, ..cx.policy };
            let solution = solve(db, policy);
            let cost = (solution.conflicts, solution.unknown, -(solution.owned_fields as isize));
            if best.is_none_or(|(least, _)| cost < least) {
                best = Some((cost, policy));
            }
        }
    }
    let ((conflicts, ..), policy) = best?;
    let list = |names: &[Name]| names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
    let classes: Vec<_> = policy.added.iter().map(|&(each, names)| (each, list(names))).collect();
    let mut proposals = Vec::new();
    for (each, names) in &classes {
        let target = declaration_target(db, *each, Place::Class)?;
        proposals.push(Proposal { target, annotation: "OwnerParams", argument: Some(names.clone()), replaces: None });
    }
    for &variable in variables.iter().filter(|_| policy.pins_variables) {
        proposals.push(Proposal {
            target: Target::Type(variable),
            annotation: "Owned",
            argument: Some("world".to_owned()),
            replaces: None,
        });
    }
    let affected = &solve_owners(db, policy, ()).affected;
    for Solved { slot, groups, class } in all_solved(db, policy) {
        let is_use = class.is_some_and(|class| family.contains(&class)) && slot.kind != SlotKind::Local;
        if is_use || slot.differs_from_default && groups.iter().any(|group| affected.contains(group)) {
            proposals.extend(slot.proposals);
        }
    }
    Some(ParameterPlan { classes, proposals, adds_errors: conflicts > solve(db, cx.policy).conflicts })
}

/// The inferred owners that bear on the code at `at`: those of the places that it touches, and of all that must
/// agree with them. Empty if inference has nothing to add there.
pub fn fill_owner_arguments(db: &Database, discipline: Discipline, at: FileSpan) -> Vec<Proposal> {
    let cx = Cx::new(db, discipline).opened();
    let solution = solve(db, cx.policy);
    let is_within = |solved: &&Solved| {
        solved
            .slot
            .proposals
            .iter()
            .any(|proposal| matches!(proposal.target, Target::Type(ty) if at.span.touches(ty.span.start)))
            || solved.slot.at == at
    };
    let mut groups: FxHashSet<u32> =
        solved(cx, at.file).iter().filter(is_within).flat_map(|each| each.groups.clone()).collect();
    for &body in bodies_in(db, at.file) {
        let is_there =
            body.flows(db).frames.first().is_some_and(|frame| body.span(db, frame.span).span.contains(at.span));
        let terms = is_there
            .then(|| sketch_body(db, body, cx.policy))
            .into_iter()
            .flat_map(|sketch| &sketch.demands)
            .flat_map(|demand| demand.terms);
        let unknown = |term| match term {
            crate::parametric::owner::Owner::Hole(hole) => Some(super::Unknown::Hole(hole)),
            crate::parametric::owner::Owner::Var(id) => Some(super::Unknown::Variable(body, id)),
            _ => None,
        };
        groups.extend(terms.filter_map(|term| solution.groups.get(&unknown(term)?)));
    }
    let is_needed = |each: &Solved| {
        each.slot.differs_from_default
            && (each.groups.iter().any(|group| groups.contains(group))
                || each.slot.at.file == at.file && at.span.contains(each.slot.at.span))
    };
    all_solved(db, cx.policy).into_iter().filter(is_needed).flat_map(|each| each.slot.proposals).collect()
}
