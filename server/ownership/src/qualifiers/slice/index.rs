//! Which pieces of units mention a slot, and from which the check starts.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenure_java::{ClassId, Db, File};

use super::rest::{holds, holds_at_rest};
use crate::Discipline;
use crate::qualifiers::slots::{SlotId, Variable};
use crate::qualifiers::system::{Abandoned, Annotation, Loaded, System};
use crate::qualifiers::unit::{Guard, Unit, UnitId, units_in};
use crate::retained::lock;

/// An edit rebuilds the index of one shard.
const FILES_PER_SHARD: usize = 16;

/// A piece by its shard, its unit's place there, and its own in that unit. The order is that of the files' paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct PieceRef(u32, u32, u32);

#[derive(Clone)]
pub(super) struct Mention {
    pub at: PieceRef,
    pub piece: Arc<Unit>,
}

/// Finding the mentions of a slot takes a look into many shards, so they are kept until one of those changes.
pub(super) type KnownMentions = Mutex<FxHashMap<SlotId, Arc<[Mention]>>>;

/// A piece of an annotated unit that cannot hold with every slot at rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Seed {
    unit: u32,
    piece: u32,
    /// If there are any, that is so only if one of them holds.
    pub given: Box<[Guard]>,
}

/// The guards that were left out, and whose constraints the solution does not satisfy.
fn broken_guards(discipline: Discipline, system: &System, loaded: &Loaded) -> impl Iterator<Item = Guard> {
    let optional = loaded.unit.guards.iter().filter(|(_, guard)| guard.is_optional());
    optional.filter_map(move |(range, guard)| {
        let constraint = &loaded.unit.constraints[range.start as usize];
        (!holds(discipline, constraint, constraint.terms.map(|term| system.value(loaded, term)))).then_some(*guard)
    })
}

/// `None` if the piece holds with every slot at rest, and else [`Seed::given`].
fn unrest(discipline: Discipline, id: UnitId, piece: &Arc<Unit>) -> Option<Box<[Guard]>> {
    if holds_at_rest(discipline, piece) {
        return None;
    }
    let mut alone = System::new(discipline);
    alone.load(id, piece, &Abandoned::default(), |_| false);
    alone.solver.check(false);
    let moves = |&var: &_| alone.solver.value(var) != alone.variable(var).at_rest();
    if alone.solver.set_aside_count() > 0 || alone.slots.values().any(moves) {
        return Some(Box::default());
    }
    Some(broken_guards(discipline, &alone, &alone.units[0]).collect::<Box<_>>()).filter(|given| !given.is_empty())
}

#[salsa::tracked(returns(deref))]
fn seeds_in(db: &dyn Db, discipline: Discipline, file: File) -> Vec<Seed> {
    let mut seeds = Vec::new();
    for ((id, whole), unit) in units_in(db, discipline, file).iter().zip(0..) {
        if whole.variables.iter().any(Variable::is_written) && !holds_at_rest(discipline, whole) {
            let pieces = whole.pieces().all.iter().zip(0..);
            seeds.extend(
                pieces.filter_map(|(each, piece)| Some(Seed { unit, piece, given: unrest(discipline, *id, each)? })),
            );
        }
    }
    seeds
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Shard {
    pub units: Vec<(UnitId, Arc<Unit>)>,
    seeds: Vec<Seed>,
    mentions: FxHashMap<SlotId, SmallVec<[u32; 4]>>,
}

impl Shard {
    pub fn slots(&self) -> impl Iterator<Item = &SlotId> {
        self.mentions.keys()
    }
}

#[salsa::tracked]
fn shard(db: &dyn Db, discipline: Discipline, index: usize) -> Arc<Shard> {
    let mut shard = Shard::default();
    for &file in crate::sources(db).iter().skip(index * FILES_PER_SHARD).take(FILES_PER_SHARD) {
        let first = shard.units.len() as u32;
        let seeds = seeds_in(db, discipline, file).iter();
        shard.seeds.extend(seeds.map(|seed| Seed { unit: first + seed.unit, ..seed.clone() }));
        shard.units.extend_from_slice(units_in(db, discipline, file));
    }
    for ((_, unit), at) in shard.units.iter().zip(0..) {
        unit.slots().for_each(|slot| shard.mentions.entry(slot).or_default().push(at));
    }
    Arc::new(shard)
}

pub(super) fn shard_count(db: &dyn Db) -> usize {
    crate::sources(db).len().div_ceil(FILES_PER_SHARD)
}

/// The classes whose slots a shard mentions. Few edits change them.
#[salsa::tracked]
pub(super) fn classes_of_shard(db: &dyn Db, discipline: Discipline, index: usize) -> FxHashSet<ClassId> {
    shard(db, discipline, index).slots().map(|slot| slot.0.class).collect()
}

#[salsa::tracked]
fn shards_by_class(db: &dyn Db, discipline: Discipline, _: ()) -> FxHashMap<ClassId, SmallVec<[u32; 4]>> {
    let mut all = FxHashMap::<_, SmallVec<_>>::default();
    for index in 0..shard_count(db) {
        classes_of_shard(db, discipline, index)
            .iter()
            .for_each(|&class| all.entry(class).or_default().push(index as u32));
    }
    all
}

pub(super) struct Index<'db> {
    pub shards: Vec<&'db Arc<Shard>>,
    by_class: &'db FxHashMap<ClassId, SmallVec<[u32; 4]>>,
    known: &'db KnownMentions,
}

impl<'db> Index<'db> {
    pub fn new(db: &'db dyn Db, discipline: Discipline, known: &'db KnownMentions) -> Index<'db> {
        let shards = (0..shard_count(db)).map(|index| shard(db, discipline, index)).collect();
        Index { shards, by_class: shards_by_class(db, discipline, ()), known }
    }

    pub fn piece(&self, PieceRef(shard, unit, piece): PieceRef) -> (UnitId, &'db Arc<Unit>) {
        let (id, unit) = &self.shards[shard as usize].units[unit as usize];
        (*id, &unit.pieces().all[piece as usize])
    }

    /// What names a piece from one revision to the next.
    pub fn lasting_name(&self, at: PieceRef) -> (UnitId, u32) {
        (self.piece(at).0, at.2)
    }

    pub fn slots(&self, piece: PieceRef) -> impl Iterator<Item = SlotId> + use<'db> {
        self.piece(piece).1.slots()
    }

    pub fn annotations(&self, at: PieceRef) -> impl Iterator<Item = Annotation> + use<'db> {
        let (id, piece) = self.piece(at);
        let written = piece.variables.iter().zip(0..).filter(|(variable, _)| variable.is_written());
        written.map(move |(_, term)| Annotation::of(id, piece, term))
    }

    pub fn seeds(&self) -> impl Iterator<Item = (PieceRef, &'db Seed)> {
        let seeds = self.shards.iter().zip(0..).flat_map(|(shard, at)| shard.seeds.iter().map(move |seed| (at, seed)));
        seeds.map(|(shard, seed)| (PieceRef(shard, seed.unit, seed.piece), seed))
    }

    pub fn mentions(&self, slot: SlotId) -> Arc<[Mention]> {
        let find = || self.mentioning(slot).map(|at| Mention { at, piece: self.piece(at).1.clone() }).collect();
        lock(self.known).entry(slot).or_insert_with(find).clone()
    }

    fn mentioning(&self, slot: SlotId) -> impl Iterator<Item = PieceRef> {
        self.by_class.get(&slot.0.class).into_iter().flatten().flat_map(move |&at| {
            let shard = self.shards[at as usize];
            shard.mentions.get(&slot).into_iter().flatten().flat_map(move |&unit| {
                shard.units[unit as usize].1.pieces().mentioning(slot).map(move |piece| PieceRef(at, unit, piece))
            })
        })
    }
}
