//! The outcomes of the last check, as far as no edit since can have changed them.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::Db;

use super::index::{Index, KnownMentions, PieceRef, Shard};
use super::search::{Ending, Outcome, Search};
use super::{Followed, Group};
use crate::Discipline;
use crate::purity::Purity;
use crate::qualifiers::slots::SlotId;
use crate::qualifiers::unit::{Guard, Unit, UnitId};
use crate::retained::lock;

/// A [`Group`], by names that last.
type Key = (Vec<Vec<(UnitId, u32)>>, bool);

#[derive(Default)]
pub(crate) struct Memory {
    kept: Mutex<Kept>,
    mentions: KnownMentions,
}

#[derive(Default)]
struct Kept {
    /// Those for which the outcomes hold.
    shards: Vec<Arc<Shard>>,
    outcomes: FxHashMap<Key, Arc<Outcome>>,
}

/// What lies between the common start and the common end of two lists, in both.
fn differing<'a, T: PartialEq>(old: &'a [T], new: &'a [T]) -> [&'a [T]; 2] {
    let start = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(old, new)| old == new).count();
    [&old[start..old.len() - end], &new[start..new.len() - end]]
}

fn pieces_of(units: &[(UnitId, Arc<Unit>)]) -> Vec<((UnitId, u32), &Arc<Unit>)> {
    units
        .iter()
        .flat_map(|(id, unit)| unit.pieces().all.iter().zip(0..).map(|(piece, at)| ((*id, at), piece)))
        .collect()
}

impl Memory {
    /// The workspace as it is now. What an edit may have changed is forgotten.
    pub(super) fn index<'db>(&'db self, db: &'db dyn Db, discipline: Discipline) -> Index<'db> {
        let index = Index::new(db, discipline, &self.mentions);
        lock(&self.kept).catch_up(index.shards.iter().map(|&shard| shard.clone()).collect(), &self.mentions);
        index
    }
}

impl Kept {
    fn catch_up(&mut self, shards: Vec<Arc<Shard>>, mentions: &KnownMentions) {
        let mut mentions = lock(mentions);
        let before = std::mem::replace(&mut self.shards, shards);
        if before.len() != self.shards.len() {
            mentions.clear();
            return self.outcomes.clear();
        }
        let rebuilt = before.iter().zip(&self.shards).filter(|(old, new)| !Arc::ptr_eq(old, new));
        let (mut pieces, mut slots) = (FxHashSet::default(), FxHashSet::default());
        for (old, new) in rebuilt {
            let [old_units, new_units] = differing(&old.units, &new.units);
            if old_units.len() == new_units.len() {
                let changed = old_units.iter().chain(new_units).flat_map(|(_, unit)| unit.slots());
                changed.for_each(|slot| _ = mentions.remove(&slot));
            } else {
                // The later units have other places now.
                old.slots().chain(new.slots()).for_each(|slot| _ = mentions.remove(slot));
            }
            let [old, new] = [old_units, new_units].map(pieces_of);
            for &(name, piece) in differing(&old, &new).into_iter().flatten() {
                pieces.insert(name);
                slots.extend(piece.slots());
            }
        }
        self.outcomes.retain(|(rounds, _), outcome| {
            outcome.looked_up.is_disjoint(&slots) && !rounds.iter().flatten().any(|seed| pieces.contains(seed))
        });
    }
}

/// One check's use of the memory.
pub(super) struct Recall<'db> {
    db: &'db dyn Db,
    discipline: Discipline,
    index: &'db Index<'db>,
    purity: Purity<'db>,
    kept: &'db Mutex<Kept>,
    used: FxHashMap<Key, Arc<Outcome>>,
    /// The searches of this check, by the rounds that they have run, in case another round is added.
    paused: FxHashMap<Vec<Vec<PieceRef>>, Search<'db>>,
    /// The slots that the trials so far have moved on the way to proving too large.
    large_reaches: FxHashSet<SlotId>,
}

impl<'db> Recall<'db> {
    pub fn new(db: &'db dyn Db, discipline: Discipline, index: &'db Index<'db>, memory: &'db Memory) -> Recall<'db> {
        let (used, paused, large_reaches) = Default::default();
        Recall { db, discipline, index, purity: Purity::new(db), kept: &memory.kept, used, paused, large_reaches }
    }

    pub fn holds(&mut self, guard: &Guard) -> bool {
        guard.holds(&mut self.purity)
    }

    /// Follows a seed on its own. `None` if its reach is large, or runs into one that is.
    pub fn try_alone(&mut self, seed: PieceRef) -> Option<Followed> {
        let trial = self.follow(Group { rounds: vec![vec![seed]], is_trial: true });
        if self.meets_a_large_reach(&trial.outcome) {
            return None;
        }
        if trial.outcome.ending != Ending::Complete {
            self.large_reaches.extend(&trial.outcome.followed);
            return None;
        }
        Some(trial)
    }

    fn meets_a_large_reach(&self, outcome: &Outcome) -> bool {
        !outcome.followed.is_disjoint(&self.large_reaches)
    }

    pub fn follow(&mut self, group: Group) -> Followed {
        let names = |round: &Vec<_>| round.iter().map(|&seed| self.index.lasting_name(seed)).collect();
        let key = (group.rounds.iter().map(names).collect(), group.is_trial);
        let known = lock(self.kept).outcomes.get(&key).cloned();
        let known = known.filter(|known| known.ending != Ending::CutShort || self.meets_a_large_reach(known));
        let known = known.filter(|known| known.guards.iter().all(|(guard, &held)| self.holds(guard) == held));
        let outcome = known.unwrap_or_else(|| {
            let outcome = Arc::new(self.search(&group));
            // The next edit may cancel the rest of this check.
            lock(self.kept).outcomes.insert(key.clone(), outcome.clone());
            outcome
        });
        self.used.insert(key, outcome.clone());
        Followed { group, outcome }
    }

    fn search(&mut self, Group { rounds, is_trial }: &Group) -> Outcome {
        let last = rounds.len() - 1;
        let (mut search, done) = match self.paused.remove(&rounds[..last]) {
            Some(search) => (search, last),
            None => (Search::new(self.db, self.discipline, self.index, *is_trial), 0),
        };
        rounds[done..].iter().for_each(|seeds| search.run(seeds, &self.large_reaches));
        let outcome = search.outcome();
        if !is_trial {
            self.paused.insert(rounds.clone(), search);
        }
        outcome
    }

    pub fn forget_the_rest(self) {
        lock(self.kept).outcomes = self.used;
    }
}
