//! The constraints of one body or one class declaration. They hold no place, so that an edit which only moves
//! code or adds harmless code leaves them equal, and nothing is solved again.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_java::{BodyId, ClassId, Db, File, MethodId, bodies_in, classes_in};
use tenure_solver::Set;

use super::generate::{Spelled, generate};
use super::pieces::{InWhole, LazyPieces};
use super::rules::Rule;
use super::slots::{SlotId, Variable};
use crate::Discipline;

/// An index into a unit's variables.
pub(crate) type Term = u32;
pub(crate) const UNUSED: Term = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnitId {
    Class(ClassId),
    Body(BodyId),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Unit {
    pub variables: Box<[Variable]>,
    pub constraints: Box<[Constraint]>,
    /// By the indices of the constraints that each guards, in order.
    pub guards: Box<[(Range<u32>, Guard)]>,
    /// Set in a piece of a unit.
    pub in_whole: Option<Box<InWhole>>,
    pub pieces: LazyPieces,
}

impl Unit {
    pub fn guard_of(&self, constraint: u32) -> Option<&(Range<u32>, Guard)> {
        let next = self.guards.partition_point(|(range, _)| range.end <= constraint);
        self.guards.get(next).filter(|(range, _)| range.contains(&constraint))
    }

    pub fn slots(&self) -> impl Iterator<Item = SlotId> {
        self.variables.iter().filter_map(|variable| variable.slot)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Constraint {
    pub test: Test,
    pub terms: [Term; 3],
    pub why: Why,
    pub stage: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Rule(Rule),
    Among(Set),
}

/// Makes constraints depend on whether a method of the workspace turns out to do something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Guard {
    pub method: MethodId,
    pub is_exact: bool,
    pub does: Doing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Doing {
    ChangesReceiver,
    ChangesArguments,
    /// Stores the receiver (0) or a parameter (from 1) in a static field.
    Publishes(u16),
    /// Gives an object that others may know of; or one that leads to such an object in fewer than this many steps.
    SharesResult(u8),
    /// The others decide whether a constraint counts at all; this one, whether it waits until [`AFTER_CHANGES`].
    ChangesParam(u16),
}

/// What the source does at a constraint's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Why {
    Declaration,
    Nesting,
    Assign,
    Join,
    Return,
    /// A member's type is seen through a receiver.
    Access,
    Override,
    Store,
    StaticStore,
    /// The receiver, or what is assigned to, must be modifiable.
    Modify,
    ModifyArgument,
    Pass,
    Publish,
    Construct,
    Bound,
    /// The rest are wishes. One that fails gives a warning, or nothing.
    Cast,
    Frozen,
    SharedType,
}

/// How many stages an argument waits if the method changes it, so that the error falls on the call and not inside
/// the method.
pub(crate) const AFTER_CHANGES: u8 = 3;

impl Why {
    /// The order of blame. References first flow to wherever they are taken, so that an error falls on the use that
    /// breaks an annotation.
    pub fn stage(self, target_is_fixed: bool) -> u8 {
        match self {
            Why::Declaration => 0,
            Why::Nesting => 1,
            Why::Assign | Why::Join | Why::Return | Why::Override if !target_is_fixed => 2,
            Why::Access => 3,
            Why::Assign | Why::Join | Why::Return | Why::Override | Why::Store | Why::StaticStore => 4,
            Why::Pass => 6,
            Why::Modify | Why::ModifyArgument => 7,
            Why::Publish | Why::Construct | Why::Bound => 10,
            Why::Cast | Why::Frozen | Why::SharedType => 11,
        }
    }
}

#[salsa::tracked]
fn constraints(db: &dyn Db, discipline: Discipline, id: UnitId) -> Arc<Unit> {
    Arc::new(generate(db, discipline, id).into_unit())
}

fn ids_in(db: &dyn Db, file: File) -> impl Iterator<Item = UnitId> {
    let classes = classes_in(db, file).iter().map(|&class| UnitId::Class(class));
    classes.chain(bodies_in(db, file).iter().map(|&body| UnitId::Body(body)))
}

/// Whether it constrains anything or has anything to infer.
fn matters((_, unit): &(UnitId, Arc<Unit>)) -> bool {
    unit.variables.len() > 1
}

#[derive(Debug, Default, PartialEq, Eq)]
struct FileUnits {
    units: Vec<(UnitId, Arc<Unit>)>,
    /// Kept so that a listing of the whole workspace need not generate every body again.
    spelled: FxHashMap<UnitId, Box<[Spelled]>>,
}

/// For a file that is not being edited.
#[salsa::tracked]
fn generate_file(db: &dyn Db, discipline: Discipline, file: File) -> FileUnits {
    let mut all = FileUnits::default();
    for id in ids_in(db, file) {
        let generated = generate(db, discipline, id);
        all.spelled.extend((!generated.spelled.is_empty()).then(|| (id, generated.spelled[..].into())));
        all.units.extend(Some((id, Arc::new(generated.into_unit()))).filter(matters));
    }
    all
}

#[salsa::tracked(returns(deref))]
pub(crate) fn units_in(db: &dyn Db, discipline: Discipline, file: File) -> Vec<(UnitId, Arc<Unit>)> {
    if !file.is_edited(db) {
        return generate_file(db, discipline, file).units.clone();
    }
    ids_in(db, file).map(|id| (id, constraints(db, discipline, id).clone())).filter(matters).collect()
}

pub(crate) fn spelled_in(db: &dyn Db, discipline: Discipline, body: BodyId) -> Cow<'_, [Spelled]> {
    let id = UnitId::Body(body);
    if body.file.is_edited(db) {
        return generate(db, discipline, id).spelled.into();
    }
    generate_file(db, discipline, body.file).spelled.get(&id).map_or(&[][..], |spelled| spelled).into()
}
