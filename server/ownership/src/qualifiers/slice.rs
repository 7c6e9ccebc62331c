//! Checking only what annotations reach.
//!
//! The flat typing satisfies every unit that has no annotation. So an error can only arise in a unit that mentions
//! an annotation, or that a variable breaks which they have pushed off its flat value. Those units are loaded, round by
//! round, and an edit costs as much as the annotations' reach, however large the workspace.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenure_java::Db;
use tenure_solver::{Set, Step, Value};

use super::rules::tables;
use super::slots::{SlotId, Variable};
use super::system::{Source, System};
use super::unit::{Doing, Guard, Test, UNUSED, Unit, UnitId, units_in};
use crate::Discipline;
use crate::purity::Purity;

/// An edit rebuilds the index of one shard.
const FILES_PER_SHARD: usize = 16;
/// A chain of calls can take a round for each link. Once the rounds have cost as much as solving everything this many
/// times, everything is loaded.
const WORK_BEFORE_LOADING_ALL: usize = 2;

#[derive(Debug, Default, PartialEq, Eq)]
struct Shard {
    units: Vec<(UnitId, Arc<Unit>)>,
    annotated: Vec<u32>,
    mentions: FxHashMap<SlotId, SmallVec<[u32; 4]>>,
}

#[salsa::tracked]
fn shard(db: &dyn Db, discipline: Discipline, index: usize) -> Shard {
    let files = crate::sources(db).iter().skip(index * FILES_PER_SHARD).take(FILES_PER_SHARD);
    let mut shard =
        Shard { units: files.flat_map(|&file| units_in(db, discipline, file)).cloned().collect(), ..Shard::default() };
    for ((_, unit), at) in shard.units.iter().zip(0..) {
        shard.annotated.extend(unit.variables.iter().any(|variable| variable.is_written()).then_some(at));
        unit.variables
            .iter()
            .filter_map(|variable| variable.slot)
            .for_each(|slot| shard.mentions.entry(slot).or_default().push(at));
    }
    shard
}

/// Whether the unit holds with these values for its slots, flat ones for all else, and every guard in force.
fn is_satisfied(discipline: Discipline, unit: &Unit, moved: &FxHashMap<SlotId, Value>) -> bool {
    let value = |variable: &Variable| variable.slot.and_then(|slot| moved.get(&slot)).copied().unwrap_or(variable.flat);
    let mut values: SmallVec<[Value; 64]> = unit.variables.iter().map(value).collect();
    unit.constraints.iter().all(|constraint| {
        let [a, b, c] = constraint.terms.map(|term| values[term as usize]);
        match constraint.test {
            Test::Among(allowed) => allowed.contains(c),
            Test::Rule(rule) => tables(discipline)[rule as usize].as_ref().is_some_and(|relation| {
                if !rule.is_adaptation() {
                    return relation.holds([a, b, c]);
                }
                let seen = relation.supported([Set::of(a), Set::of(b), Set::ALL])[2].first();
                seen.inspect(|&seen| values[constraint.terms[2] as usize] = seen).is_some()
            }),
        }
    })
}

struct Slice<'db> {
    discipline: Discipline,
    shards: Vec<&'db Shard>,
    /// By shard, and by place in it.
    chosen: BTreeSet<(usize, u32)>,
    /// The slots that were off their flat values in the last round.
    moved: FxHashMap<SlotId, Value>,
    /// The guards that are known to hold. The others are left out until the solution makes one matter, because
    /// finding out what a method does can mean reading all that it calls.
    holding: FxHashSet<Guard>,
    purity: Purity<'db>,
}

impl Slice<'_> {
    /// Loads the units that the solution breaks. Tells whether there were any.
    fn widen(&mut self, system: &System) -> bool {
        let values = system.slots.iter().map(|(&slot, &var)| (slot, system.solver.value(var), system.variable(var)));
        let moved: FxHashMap<_, _> = values
            .filter(|(_, value, variable)| *value != variable.flat && !variable.is_written())
            .map(|(slot, value, _)| (slot, value))
            .collect();
        let changed: Vec<_> =
            moved.keys().chain(self.moved.keys()).filter(|slot| moved.get(slot) != self.moved.get(slot)).collect();
        let before = self.chosen.len();
        for (index, shard) in self.shards.iter().enumerate() {
            let mut touched: Vec<u32> =
                changed.iter().filter_map(|slot| shard.mentions.get(slot)).flatten().copied().collect();
            touched.sort_unstable();
            touched.dedup();
            touched.retain(|&unit| {
                !self.chosen.contains(&(index, unit))
                    && !is_satisfied(self.discipline, &shard.units[unit as usize].1, &moved)
            });
            self.chosen.extend(touched.into_iter().map(|unit| (index, unit)));
        }
        self.moved = moved;
        self.chosen.len() > before
    }

    fn load_all(&mut self) {
        for (index, shard) in self.shards.clone().into_iter().enumerate() {
            for ((_, unit), at) in shard.units.iter().zip(0..) {
                self.chosen.insert((index, at));
                for (_, guard) in &unit.guards {
                    self.learn(guard);
                }
            }
        }
    }

    fn learn(&mut self, guard: &Guard) -> bool {
        !self.holding.contains(guard)
            && guard.holds(&self.purity.summary(guard.method, guard.is_exact))
            && self.holding.insert(*guard)
    }

    /// Looks into the guards whose constraints the solution breaks. Tells whether any of them holds.
    fn enforce(&mut self, system: &System) -> bool {
        let mut found = false;
        for loaded in &system.units {
            for (range, guard) in
                loaded.unit.guards.iter().filter(|(_, guard)| !matches!(guard.does, Doing::ChangesParam(_)))
            {
                let constraint = loaded.unit.constraints[range.start as usize];
                let value = |term| if term == UNUSED { 0 } else { system.value(loaded, term) };
                let is_broken = match constraint.test {
                    Test::Among(allowed) => !allowed.contains(value(constraint.terms[2])),
                    Test::Rule(rule) => tables(self.discipline)[rule as usize]
                        .as_ref()
                        .is_some_and(|relation| !relation.holds(constraint.terms.map(value))),
                };
                found |= is_broken && self.learn(guard);
            }
        }
        found
    }

    /// Moves the blame to a call on a conflict's route, if the method changes that argument, or if the one argument causes
    /// several conflicts, as when it is kept in a field that many methods change. Tells whether it moved any.
    fn blame_calls(&mut self, system: &System) -> bool {
        let passed = |step: &Step| {
            let Source::Unit(loaded, index) = system.source(step.constraint?) else { return None };
            let (_, guard) = loaded.unit.guards.iter().find(|(range, _)| range.contains(&(index as u32)))?;
            matches!(guard.does, Doing::ChangesParam(_)).then_some((step.constraint, *guard))
        };
        let routes: Vec<Vec<_>> = system
            .solver
            .conflicts()
            .iter()
            .map(|conflict| conflict.route.iter().filter_map(passed).collect())
            .collect();
        let (mut counts, mut found) = (FxHashMap::<_, usize>::default(), false);
        for (constraint, guard) in routes.iter().flatten() {
            *counts.entry(constraint).or_default() += 1;
            found |= self.learn(guard);
        }
        let common = routes.iter().filter_map(|route| route.iter().find(|(constraint, _)| counts[constraint] > 1));
        found || common.filter(|(_, guard)| self.holding.insert(*guard)).count() > 0
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn check_annotations(db: &dyn Db, discipline: Discipline, _: ()) -> System {
    let shards: Vec<_> =
        (0..crate::sources(db).len().div_ceil(FILES_PER_SHARD)).map(|index| shard(db, discipline, index)).collect();
    let annotated =
        shards.iter().enumerate().flat_map(|(index, shard)| shard.annotated.iter().map(move |&unit| (index, unit)));
    let (chosen, purity) = (annotated.collect(), Purity::new(db));
    let mut slice =
        Slice { discipline, shards, chosen, moved: FxHashMap::default(), holding: FxHashSet::default(), purity };
    let (mut work, mut explains) = (0, false);
    let everything: usize = slice.shards.iter().map(|shard| shard.units.len()).sum();
    loop {
        let units =
            slice.chosen.iter().map(|&(shard, unit)| slice.shards[shard].units[unit as usize].clone()).collect();
        let system = System::check(db, discipline, units, explains, |guard| slice.holding.contains(guard));
        work += slice.chosen.len();
        let is_settled = !(slice.widen(&system) | slice.enforce(&system));
        if is_settled && (system.solver.conflicts().is_empty() || explains && !slice.blame_calls(&system)) {
            return system;
        }
        // Routes are wanted only of the last solution.
        explains = is_settled;
        if work > WORK_BEFORE_LOADING_ALL * everything {
            slice.load_all();
            (work, explains) = (0, true);
        }
    }
}
