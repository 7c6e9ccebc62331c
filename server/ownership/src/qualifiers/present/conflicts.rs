//! One diagnostic for each use that breaks an annotation.

use rustc_hash::FxHashSet;
use tenure_java::flow::{FlowId, Op};
use tenure_java::{Db, File};
use tenure_solver::{Conflict, ConstraintId};

use super::trace::{Located, Tracer};
use super::{exposure, messages};
use crate::qualifiers::generate::Site;
use crate::qualifiers::rules::{Role, Rule};
use crate::qualifiers::slice::Solved;
use crate::qualifiers::system::Source;
use crate::qualifiers::unit::{Test, UnitId, Why};
use crate::{Diagnostic, Discipline, Note, Remedy, model};

/// A longer route keeps its two ends.
const MAX_NOTES: usize = 8;

struct Error {
    /// The use that it is about.
    place: (UnitId, Site),
    /// Its constraint's place in the order of blame.
    order: (u8, usize),
    diagnostic: Diagnostic,
}

/// What one cluster has to report.
pub(crate) struct Reports {
    errors: Vec<Error>,
    warnings: Vec<Diagnostic>,
}

/// With `only`, it may leave out what is in other files.
pub(crate) fn reports(db: &dyn Db, discipline: Discipline, solved: &Solved, only: Option<File>) -> Reports {
    let system = &*solved.system;
    let mut tracer = Tracer::new(db, discipline, system, only);
    let (mut errors, mut reported) = (Vec::new(), FxHashSet::default());
    for conflict in solved.conflicts.iter().map(|&index| &system.solver.conflicts()[index]) {
        let source = system.source(conflict.constraint);
        let is_claim = matches!(source, Source::Unit(loaded, index) if loaded.unit.constraints[index].why == Why::Cast);
        // A contradiction that involves no annotation is ours to absorb.
        if !tracer.is_wanted(conflict.constraint) || conflict.route.is_empty() && !is_claim {
            continue;
        }
        let Some(located) = tracer.locate(conflict.constraint) else { continue };
        let place =
            (located.unit, if let Site::Argument(flow, _) = located.site { Site::Flow(flow) } else { located.site });
        if !reported.contains(&place)
            && let Some(diagnostic) = diagnose(&mut tracer, conflict, &located)
        {
            reported.insert(place);
            errors.push(Error {
                place,
                order: (system.solver.constraint(conflict.constraint).stage, located.index),
                diagnostic,
            });
        }
    }
    if let Some(origin) = solved.abandoned.and_then(|var| tracer.origin(var)) {
        let more = format!("this `@{}` is broken in many places, and only the nearest are shown", origin.mark.name);
        for Error { diagnostic: Diagnostic { help, .. }, .. } in &mut errors {
            *help = Some(help.take().map_or_else(|| more.clone(), |help| format!("{help}; {more}")));
        }
    }
    let has_exposure = discipline != Discipline::Oigj;
    Reports {
        errors,
        warnings: if has_exposure { exposure::exposed(&mut tracer, solved.abandoned) } else { Vec::new() },
    }
}

/// One diagnostic for each use, although the pieces of a body may be solved in several clusters.
pub(crate) fn conflicts(reports: Vec<Reports>) -> Vec<Diagnostic> {
    let (errors, warnings): (Vec<_>, Vec<_>) = reports.into_iter().map(|each| (each.errors, each.warnings)).unzip();
    let (mut errors, mut reported): (Vec<_>, FxHashSet<_>) =
        (errors.into_iter().flatten().collect(), FxHashSet::default());
    errors.sort_by_key(|error| error.order);
    let mut found: Vec<_> =
        errors.into_iter().filter(|error| reported.insert(error.place)).map(|error| error.diagnostic).collect();
    let taken: FxHashSet<_> = found.iter().map(|diagnostic| diagnostic.at).collect();
    found.extend(warnings.into_iter().flatten().filter(|warning| !taken.contains(&warning.at)));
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
