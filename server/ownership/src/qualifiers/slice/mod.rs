//! Checking only what annotations reach.
//!
//! A slot is at rest when it has its written value, or else its flat one, and code with no annotation holds when all is
//! at rest. So the check starts from the pieces of units that do not, and goes outward to those that a moved slot breaks.
//! Pieces are solved apart until they share a moved slot, and an edit costs as much as the annotations' reach, however
//! large the workspace.
//!
//! Each such seed is followed on its own first, and those whose reaches meet are followed again together. An outcome is
//! kept until an edit touches what it looked at.

mod cluster;
mod floods;
mod frontier;
mod index;
mod memory;
mod rest;
mod search;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_java::{Database, Db};
use tenure_solver::Var;

use self::index::{Index, PieceRef};
pub(crate) use self::memory::Memory;
use self::memory::Recall;
use self::search::Outcome;
use super::system::{Annotation, System};
use crate::Discipline;
use crate::disjoint_sets::DisjointSets;
use crate::purity::Purity;

/// A solved cluster.
#[derive(Clone)]
pub(crate) struct Solved {
    pub system: Arc<System>,
    /// Those to report, by their places among the solver's.
    pub conflicts: Vec<usize>,
    /// If an annotation was abandoned here, its variable. All else is reported from another solution.
    pub abandoned: Option<Var>,
}

/// Seeds that are followed together.
#[derive(Default)]
struct Group {
    seeds: Vec<PieceRef>,
    abandoned: Vec<Annotation>,
    /// Whether to give up if their reach proves large.
    is_trial: bool,
}

/// Each seed with a small reach on its own, so that an edit to one leaves the outcomes of the others. Those with a large
/// one mostly go over the same ground, and come first, together.
fn first_groups(db: &dyn Db, index: &Index<'_>, recall: &mut Recall<'_>) -> Vec<Group> {
    let (mut groups, mut purity) = (vec![Group::default()], Purity::new(db));
    for (at, seed) in index.seeds() {
        if seed.given.is_empty() || seed.given.iter().any(|guard| guard.holds(&mut purity)) {
            let trial = Group { seeds: vec![at], abandoned: Vec::new(), is_trial: true };
            if recall.outcome(&trial).is_too_large { groups[0].seeds.push(at) } else { groups.push(trial) }
        }
    }
    groups
}

/// For each outcome, the first of those that it must be solved with: one moves a slot that the other counts on.
fn entangled(outcomes: &[(Group, Arc<Outcome>)]) -> Vec<usize> {
    let mut sets = DisjointSets::new(outcomes.len());
    let mut movers = FxHashMap::default();
    for (at, (_, outcome)) in outcomes.iter().enumerate() {
        movers.extend(outcome.moved.iter().map(|&slot| (slot, at)));
    }
    for (at, (_, outcome)) in outcomes.iter().enumerate() {
        outcome.counted_on.iter().filter_map(|slot| movers.get(slot)).for_each(|&mover| sets.join(at, mover));
    }
    (0..outcomes.len()).map(|at| sets.first(at)).collect()
}

/// Does on all cores what the check would do on one.
pub(crate) fn prepare(db: &Database, discipline: Discipline) {
    db.par_map(&Vec::from_iter(0..index::shard_count(db)), |db, &shard| {
        _ = index::classes_of_shard(db, discipline, shard)
    });
}

#[salsa::tracked(no_eq, returns(deref))]
pub(crate) fn check_annotations(db: &dyn Db, discipline: Discipline, _: ()) -> Vec<Solved> {
    let index = Index::new(db, discipline);
    let mut recall = Recall::new(db, discipline, &index);
    let (mut groups, mut outcomes, mut found) = (first_groups(db, &index, &mut recall), Vec::new(), Vec::new());
    // What an abandoned annotation does close by is reported as it is: followed with the others, it would be lost.
    let abandoned = recall.outcome(&groups[0]).abandoned.clone();
    let is_abandoned = |slot| abandoned.contains(&Annotation::Slot(slot));
    for close in groups.extract_if(1.., |group| index.slots(group.seeds[0]).any(is_abandoned)) {
        found.extend(recall.outcome(&close).solved.iter().cloned());
    }
    while !groups.is_empty() {
        for group in groups.drain(..) {
            let outcome = recall.outcome(&group);
            found.extend(outcome.floods.iter().cloned());
            outcomes.push((group, outcome));
        }
        let firsts = entangled(&outcomes);
        let mut merged: BTreeMap<_, _> = firsts
            .iter()
            .enumerate()
            .filter(|&(at, &first)| first != at)
            .map(|(_, &first)| (first, Group::default()))
            .collect();
        for ((group, outcome), first) in std::mem::take(&mut outcomes).into_iter().zip(firsts) {
            if let Some(together) = merged.get_mut(&first) {
                together.seeds.extend(group.seeds);
                together.abandoned.extend(&outcome.abandoned);
            } else {
                outcomes.push((group, outcome));
            }
        }
        groups.extend(merged.into_values());
    }
    recall.forget_the_rest();
    found.extend(outcomes.iter().flat_map(|(_, outcome)| &outcome.solved).cloned());
    found
}
