//! Checking only what annotations reach.
//!
//! The flat typing satisfies every unit that has no annotation. So an error can only arise in a unit that mentions
//! an annotation, or a variable that annotations have pushed off its flat value. Those units are loaded, round by
//! round, and an edit costs as much as the annotations' reach, however large the workspace.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenure_java::{Db, MethodId};
use tenure_solver::Step;

use super::slots::SlotId;
use super::system::{Source, System};
use super::unit::{Doing, Unit, UnitId, units_in};
use crate::Discipline;
use crate::purity::Purity;

/// An edit rebuilds the index of one shard.
const FILES_PER_SHARD: usize = 16;
/// A chain of calls can take a round for each link. After this many, loading everything is cheaper.
const MAX_ROUNDS: usize = 24;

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

/// The parameters through which one argument causes several conflicts, as when it is kept in a field that many methods
/// change. The call is then the better place for the blame.
fn common_causes(system: &System) -> FxHashSet<(MethodId, u16)> {
    let passed = |step: &Step| {
        let Source::Unit(loaded, index) = system.source(step.constraint?) else { return None };
        let (_, guard) = loaded.unit.guards.iter().find(|(range, _)| range.contains(&(index as u32)))?;
        if let Doing::ChangesParam(param) = guard.does { Some((step.constraint, (guard.method, param))) } else { None }
    };
    let routes: Vec<Vec<_>> = system.solver.conflicts().iter().map(|conflict| conflict.route.iter().filter_map(passed).collect()).collect();
    let mut counts = FxHashMap::<_, usize>::default();
    routes.iter().flatten().for_each(|&(constraint, _)| *counts.entry(constraint).or_default() += 1);
    routes.iter().filter_map(|route| Some(route.iter().find(|(constraint, _)| counts[constraint] > 1)?.1)).collect()
}

#[salsa::tracked(no_eq)]
pub(crate) fn check_annotations(db: &dyn Db, discipline: Discipline, _: ()) -> System {
    let shards: Vec<_> =
        (0..crate::sources(db).len().div_ceil(FILES_PER_SHARD)).map(|index| shard(db, discipline, index)).collect();
    let annotated =
        shards.iter().enumerate().flat_map(|(index, shard)| shard.annotated.iter().map(move |&unit| (index, unit)));
    let mut chosen: BTreeSet<(usize, u32)> = annotated.collect();
    let (mut followed, mut purity) = (FxHashSet::default(), Purity::new(db));
    let mut blamed: Option<FxHashSet<_>> = None;
    for round in 0.. {
        let units = chosen.iter().map(|&(shard, unit)| shards[shard].units[unit as usize].clone()).collect();
        let system = System::check(db, discipline, units, |guard| match guard.does {
            Doing::ChangesParam(param) if blamed.as_ref().is_some_and(|blamed| blamed.contains(&(guard.method, param))) => true,
            _ => guard.holds(&purity.summary(guard.method, guard.is_exact)),
        });
        let before = chosen.len();
        for (&slot, &var) in &system.slots {
            let variable = system.variable(var);
            if system.solver.value(var) != variable.flat && !variable.is_written() && followed.insert(slot) {
                for (index, shard) in shards.iter().enumerate() {
                    chosen.extend(shard.mentions.get(&slot).into_iter().flatten().map(|&unit| (index, unit)));
                }
            }
        }
        if chosen.len() == before && (blamed.is_some() || blamed.insert(common_causes(&system)).is_empty()) {
            return system;
        }
        if round == MAX_ROUNDS {
            chosen.extend(
                shards
                    .iter()
                    .enumerate()
                    .flat_map(|(index, shard)| (0..shard.units.len() as u32).map(move |unit| (index, unit))),
            );
        }
    }
    unreachable!("each round loads another unit, and there are only so many")
}
