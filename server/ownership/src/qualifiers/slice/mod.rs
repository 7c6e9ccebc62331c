//! Checking only what annotations reach.
//!
//! A slot is at rest when it has its written value, or else its flat one, and code with no annotation holds when all is
//! at rest. So the check starts from the pieces of units that do not, and goes outward to those that a moved slot breaks.
//! Pieces are solved apart until they share a moved slot, and an edit costs as much as the annotations' reach, however
//! large the workspace.
//!
//! Each annotation is followed on its own first, and those whose reaches meet are followed again together. An outcome is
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
}

/// One group for each annotation.
fn first_groups(index: &Index<'_>, purity: &mut Purity<'_>) -> Vec<Group> {
    let (mut groups, mut places) = (Vec::<Group>::new(), FxHashMap::default());
    for (at, seed) in index.seeds() {
        if seed.given.is_empty() || seed.given.iter().any(|guard| guard.holds(purity)) {
            let (id, piece) = index.piece(at);
            let written =
                piece.variables.iter().filter(|variable| variable.is_written()).find_map(|variable| variable.slot);
            let place = *places.entry(written.ok_or(id)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Group::default);
            groups[place].seeds.push(at);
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
    let (index, mut purity) = (Index::new(db, discipline), Purity::new(db));
    let mut recall = memory::Recall::new(db, discipline, &index);
    let (mut groups, mut outcomes, mut found) = (first_groups(&index, &mut purity), Vec::new(), Vec::new());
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
