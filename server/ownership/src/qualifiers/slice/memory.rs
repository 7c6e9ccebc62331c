//! The outcomes of the last check, as far as no edit since can have changed them.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::Db;

use super::Group;
use super::index::{Index, Shard};
use super::search::{Outcome, search};
use crate::Discipline;
use crate::purity::Purity;
use crate::qualifiers::system::Annotation;
use crate::qualifiers::unit::{Unit, UnitId};
use crate::retained::{lock, retained};

type Key = (Vec<(UnitId, u32)>, Vec<Annotation>, bool);

#[derive(Default)]
pub(crate) struct Memory {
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
    fn catch_up(&mut self, shards: Vec<Arc<Shard>>) {
        let before = std::mem::replace(&mut self.shards, shards);
        if before.len() != self.shards.len() {
            return self.outcomes.clear();
        }
        let rebuilt = before.iter().zip(&self.shards).filter(|(old, new)| !Arc::ptr_eq(old, new));
        let (mut pieces, mut slots) = (FxHashSet::default(), FxHashSet::default());
        for (old, new) in rebuilt {
            let [old, new] = differing(&old.units, &new.units).map(pieces_of);
            for &(name, piece) in differing(&old, &new).into_iter().flatten() {
                pieces.insert(name);
                slots.extend(piece.slots());
            }
        }
        self.outcomes.retain(|(seeds, ..), outcome| {
            outcome.followed.is_disjoint(&slots) && !seeds.iter().any(|seed| pieces.contains(seed))
        });
    }
}

/// One check's use of the memory.
pub(super) struct Recall<'db> {
    db: &'db dyn Db,
    discipline: Discipline,
    index: &'db Index<'db>,
    purity: Purity<'db>,
    memory: &'db Mutex<Memory>,
    used: FxHashMap<Key, Arc<Outcome>>,
}

impl<'db> Recall<'db> {
    pub fn new(db: &'db dyn Db, discipline: Discipline, index: &'db Index<'db>) -> Recall<'db> {
        let memory = &retained(db).checks[discipline as usize];
        lock(memory).catch_up(index.shards.iter().map(|&shard| shard.clone()).collect());
        Recall { db, discipline, index, purity: Purity::new(db), memory, used: FxHashMap::default() }
    }

    pub fn outcome(&mut self, group: &Group) -> Arc<Outcome> {
        let key = (
            group.seeds.iter().map(|&seed| self.index.lasting_name(seed)).collect(),
            group.abandoned.clone(),
            group.is_trial,
        );
        if let Some(outcome) = self.used.get(&key) {
            return outcome.clone();
        }
        let known = lock(self.memory).outcomes.get(&key).cloned();
        let known =
            known.filter(|known| known.guards.iter().all(|(guard, &held)| guard.holds(&mut self.purity) == held));
        let outcome = known.unwrap_or_else(|| {
            let outcome = Arc::new(search(self.db, self.discipline, self.index, group));
            // The next edit may cancel the rest of this check.
            lock(self.memory).outcomes.insert(key.clone(), outcome.clone());
            outcome
        });
        self.used.insert(key, outcome.clone());
        outcome
    }

    pub fn forget_the_rest(self) {
        lock(self.memory).outcomes = self.used;
    }
}
