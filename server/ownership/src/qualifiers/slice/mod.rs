//! Checking only what annotations reach.
//!
//! A slot is at rest when it has its written value, or else its flat one, and code with no annotation holds when all is
//! at rest. So the check starts from the pieces of units that do not, and goes outward to those that a moved slot breaks.
//! Pieces are solved apart until they share a moved slot, and an edit costs as much as the annotations' reach, however
//! large the workspace.
//!
//! Each such seed is followed on its own first, and those whose reaches meet are then followed together. An outcome is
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

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::{Database, Db};
use tenure_solver::Var;

use self::index::{Index, PieceRef};
pub(crate) use self::memory::Memory;
use self::memory::Recall;
use self::search::Outcome;
use super::system::System;
use crate::Discipline;
use crate::disjoint_sets::DisjointSets;
use crate::retained::retained;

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
#[derive(Clone)]
struct Group {
    /// Each round is added once the reach of those before it is known.
    rounds: Vec<Vec<PieceRef>>,
    /// Whether to give up if their reach proves large.
    is_trial: bool,
}

#[derive(Clone)]
struct Followed {
    group: Group,
    outcome: Arc<Outcome>,
}

/// Each seed with a small reach on its own, so that an edit to one leaves the outcomes of the others. Those with a large
/// one mostly go over the same ground, and come last, together with those that run into them.
fn follow_apart(index: &Index<'_>, recall: &mut Recall<'_>) -> Vec<Followed> {
    let (mut followed, mut large) = (Vec::new(), Vec::new());
    for (at, seed) in index.seeds() {
        if seed.given.is_empty() || seed.given.iter().any(|guard| recall.holds(guard)) {
            match recall.try_alone(at) {
                Some(alone) => followed.push(alone),
                None => large.push(at),
            }
        }
    }
    followed.push(recall.follow(Group { rounds: vec![large], is_trial: false }));
    followed
}

/// The outcomes in sets that must be solved together: one moves a slot that another counts on.
fn entangled(all: Vec<Followed>) -> Vec<Vec<Followed>> {
    let mut sets = DisjointSets::new(all.len());
    let mut movers = FxHashMap::default();
    for (at, each) in all.iter().enumerate() {
        movers.extend(each.outcome.moved.iter().map(|&slot| (slot, at)));
    }
    for (at, each) in all.iter().enumerate() {
        each.outcome.counted_on.iter().filter_map(|slot| movers.get(slot)).for_each(|&mover| sets.join(at, mover));
    }
    let mut by_first = BTreeMap::<_, Vec<_>>::new();
    all.into_iter().enumerate().for_each(|(at, each)| by_first.entry(sets.first(at)).or_default().push(each));
    by_first.into_values().collect()
}

/// The one that went furthest goes on, with the seeds of the others.
fn merge(mut members: Vec<Followed>, recall: &mut Recall<'_>) -> Followed {
    let furthest = (0..members.len()).max_by_key(|&at| members[at].outcome.followed.len());
    let base = members.remove(furthest.expect("no set is empty"));
    if members.is_empty() {
        return base;
    }
    let mut rounds = base.group.rounds;
    rounds.push(members.into_iter().flat_map(|member| member.group.rounds).flatten().collect());
    recall.follow(Group { rounds, is_trial: false })
}

/// Does on all cores what the check would do on one.
pub(crate) fn prepare(db: &Database, discipline: Discipline) {
    db.par_map(&Vec::from_iter(0..index::shard_count(db)), |db, &shard| {
        _ = index::classes_of_shard(db, discipline, shard)
    });
}

#[salsa::tracked(no_eq, returns(deref))]
pub(crate) fn check_annotations(db: &dyn Db, discipline: Discipline, _: ()) -> Vec<Solved> {
    let memory = &retained(db).checks[discipline as usize];
    let index = memory.index(db, discipline);
    let mut recall = Recall::new(db, discipline, &index, memory);
    let apart = follow_apart(&index, &mut recall);
    let mut sets = entangled(apart.clone());
    while sets.iter().any(|set| set.len() > 1) {
        sets = entangled(sets.into_iter().map(|set| merge(set, &mut recall)).collect());
    }
    recall.forget_the_rest();
    let mut outcomes: Vec<_> = sets.into_iter().flatten().map(|each| each.outcome).collect();
    // A merged outcome has nothing more on an annotation that it has abandoned, so the small reaches of that stand.
    let abandoned: FxHashSet<_> = outcomes.iter().flat_map(|outcome| &outcome.abandoned).copied().collect();
    for Followed { group, outcome } in apart.into_iter().filter(|each| each.group.is_trial) {
        let is_abandoned = index.annotations(group.rounds[0][0]).any(|annotation| abandoned.contains(&annotation));
        if is_abandoned && !outcomes.iter().any(|kept| Arc::ptr_eq(kept, &outcome)) {
            outcomes.push(outcome);
        }
    }
    outcomes.iter().flat_map(|outcome| outcome.floods.iter().chain(&outcome.solved)).cloned().collect()
}
