//! One diagnostic for each use that breaks an annotation.

use rustc_hash::FxHashSet;
use tenure_java::Db;
use tenure_java::flow::{FlowId, Op};
use tenure_solver::{Conflict, ConstraintId};

use super::trace::{Located, Tracer};
use super::{exposure, messages};
use crate::qualifiers::generate::Site;
use crate::qualifiers::rules::{Role, Rule};
use crate::qualifiers::system::System;
use crate::qualifiers::unit::{Test, Why};
use crate::{Diagnostic, Discipline, Note, Remedy, model};

/// A longer route keeps its two ends.
const MAX_NOTES: usize = 8;

pub(crate) fn conflicts(db: &dyn Db, discipline: Discipline, system: &System) -> Vec<Diagnostic> {
    let mut tracer = Tracer::new(db, discipline, system);
    let (mut found, mut reported) = (Vec::new(), FxHashSet::default());
    for conflict in system.solver.conflicts() {
        let is_claim = matches!(system.source(conflict.constraint), crate::qualifiers::system::Source::Unit(loaded, index) if loaded.unit.constraints[index].why == Why::Cast);
        // A contradiction that involves no annotation is ours to absorb.
        if conflict.route.is_empty() && !is_claim {
            continue;
        }
        let Some(located) = tracer.locate(conflict.constraint) else { continue };
        let place = if let Site::Argument(flow, _) = located.site { Site::Flow(flow) } else { located.site };
        if !reported.contains(&(located.unit, place))
            && let Some(diagnostic) = diagnose(&mut tracer, conflict, &located)
        {
            reported.insert((located.unit, place));
            found.push(diagnostic);
        }
    }
    if discipline != Discipline::Oigj {
        let warnings = exposure::exposed(&mut tracer);
        let errors: FxHashSet<_> = found.iter().map(|diagnostic| diagnostic.at).collect();
        found.extend(warnings.into_iter().filter(|warning| !errors.contains(&warning.at)));
    }
    found
}

fn diagnose(tracer: &mut Tracer<'_>, conflict: &Conflict, located: &Located<'_>) -> Option<Diagnostic> {
    let origin = conflict.route.last().and_then(|step| tracer.origin(step.var));
    match located.constraint.why {
        Why::SharedType => return None,
        // Unannotated code passes `List.of(…)` where lists may be changed all the time.
        Why::Frozen if origin.as_ref().is_none_or(|origin| !matches!(&*origin.mark.name, "Mutable" | "Immutable")) => {
            return None;
        }
        _ => {}
    }
    let mut diagnostic = messages::diagnostic(tracer, conflict, located, origin.as_ref());
    let steps: Vec<_> = conflict.route.iter().rev().filter_map(|step| step.constraint).collect();
    let mut route = tracer.notes(steps.iter().copied());
    route.extend(demand(tracer, conflict, located));
    let at = located.at;
    let is_same_use =
        |note: &Note| note.at.file == at.file && (at.span.contains(note.at.span) || note.at.span.contains(at.span));
    let is_mere_access = |note: &Note| note.message.starts_with("reached through");
    let has_hand_over = route.iter().any(|note| note.message.starts_with("handed out"));
    route.retain(|note| !(is_same_use(note) || has_hand_over && is_mere_access(note)));
    if route.len() > MAX_NOTES {
        route.drain(MAX_NOTES / 2..route.len() - MAX_NOTES / 2);
    }
    diagnostic.route.splice(0..0, route);
    if origin.is_some_and(|origin| origin.is_owned) {
        diagnostic.remedies.extend(copy(tracer, &steps, located));
    }
    Some(diagnostic)
}

/// For an argument that does not fit a parameter with no annotation: what the method does with it.
fn demand(tracer: &mut Tracer<'_>, conflict: &Conflict, located: &Located<'_>) -> Option<Note> {
    let (system, [_, _, target]) = (tracer.system, tracer.system.solver.constraint(conflict.constraint).vars);
    let is_open = located.constraint.why == Why::Pass && conflict.route.first().is_some_and(|step| step.var != target);
    let wanted = tracer.rules.inferable(Role::Param, false) - conflict.candidates[2];
    let cause =
        system.solver.why_not(target, wanted).into_iter().rev().filter_map(|step| step.constraint).filter(|_| is_open);
    tracer.notes(cause).into_iter().next()
}

/// The `return` by which an owned collection or array leaves, or the store by which a foreign one comes in.
fn copy(tracer: &mut Tracer<'_>, steps: &[ConstraintId], error: &Located<'_>) -> Option<Remedy> {
    let db = tracer.db;
    let on_route: Vec<_> = steps.iter().filter_map(|&id| tracer.locate(id)).collect();
    on_route.iter().chain([error]).filter(|step| matches!(step.constraint.test, Test::Rule(Rule::Subtype))).find_map(
        |step| {
            let (body, flows, flow) = step.flow?;
            let of = |value: FlowId| {
                Some((body.span(db, flows[value].span), flows[value].ty))
                    .filter(|&(at, ty)| model::is_data(db, ty) && at != step.at)
            };
            match flows[flow].op {
                Op::Return(value) => of(value).map(|(value, ty)| Remedy::ReturnCopy { value, ty }),
                Op::Write(_, value) => of(value).map(|(value, ty)| Remedy::CopyIn { value, ty }),
                _ => None,
            }
        },
    )
}
