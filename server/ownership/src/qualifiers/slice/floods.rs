//! Annotations that are broken in too many places.
//!
//! An annotation on an object that is shared everywhere would reach everything, and give thousands of errors for one
//! mistake. Once it has a flood of them, the nearest are reported and it is abandoned.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_solver::Conflict;

use super::Solved;
use crate::qualifiers::rules::Role;
use crate::qualifiers::system::{Annotation, System};

/// How many conflicts make a flood, not counting near ones.
pub(super) const FLOOD: usize = 30;
/// Of a flood, the near conflicts are shown, and others up to this number.
const SHOWN: usize = 10;

/// Whether the conflict is one that the user expects of the annotation: on the object itself, one inferred
/// declaration away, or at the end of a chain of getters.
fn is_near(system: &System, conflict: &Conflict) -> bool {
    let on_route = conflict.route.iter().map(|step| system.variable(step.var));
    let inferred = on_route.filter(|variable| !variable.is_written()).filter_map(|variable| variable.slot);
    let mut places: Vec<_> = inferred.map(|slot| (slot.0.class, slot.0.place, slot.0.role)).collect();
    places.dedup_by_key(|&mut (class, place, _)| (class, place));
    places.len() <= 1 || places.iter().all(|&(.., role)| role == Role::Result)
}

fn culprit(system: &System, conflict: &Conflict) -> Option<Annotation> {
    Some(system.annotation(conflict.route.last()?.var))
}

pub(super) fn flooding<'a>(systems: impl Iterator<Item = &'a System>) -> Vec<Annotation> {
    let (mut counts, mut found) = (FxHashMap::<_, usize>::default(), Vec::new());
    for system in systems {
        let far = system.solver.conflicts().iter().filter(|conflict| !is_near(system, conflict));
        for annotation in far.filter_map(|conflict| culprit(system, conflict)) {
            let count = counts.entry(annotation).or_default();
            *count += 1;
            found.extend((*count == FLOOD + 1).then_some(annotation));
        }
    }
    found
}

/// The conflicts of an abandoned annotation that are worth reading.
pub(super) fn nearest(systems: &[Arc<System>], annotation: Annotation) -> Vec<Solved> {
    let mut solved: Vec<_> = systems
        .iter()
        .filter_map(|system| {
            Some(Solved { abandoned: Some(system.var_of(annotation)?), system: system.clone(), conflicts: Vec::new() })
        })
        .collect();
    let (mut near, mut far) = (0, Vec::new());
    for (at, Solved { system, conflicts, .. }) in solved.iter_mut().enumerate() {
        let all = system.solver.conflicts().iter().enumerate();
        for (index, conflict) in all.filter(|(_, conflict)| culprit(system, conflict) == Some(annotation)) {
            if is_near(system, conflict) {
                conflicts.push(index);
            } else {
                far.push((conflict.route.len(), at, index, system.source(conflict.constraint).unit().id));
            }
        }
        near += conflicts.len();
    }
    far.sort_by_key(|&(length, ..)| length);
    let mut units = FxHashSet::default();
    for (_, at, index, _) in far.into_iter().filter(|&(.., unit)| units.insert(unit)).take(SHOWN.saturating_sub(near)) {
        solved[at].conflicts.push(index);
    }
    solved
}
