//! The constraints of one body or one class declaration. They hold no place, so that an edit which only moves
//! code or adds harmless code leaves them equal, and nothing is solved again.

use std::ops::Range;
use std::sync::Arc;

use tenure_java::{BodyId, ClassId, Db, File, MethodId, bodies_in, classes_in};
use tenure_solver::Set;

use super::generate;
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

fn generated(db: &dyn Db, discipline: Discipline, id: UnitId) -> Arc<Unit> {
    Arc::new(generate::generate(db, discipline, id).into_unit())
}

#[salsa::tracked]
fn constraints(db: &dyn Db, discipline: Discipline, id: UnitId) -> Arc<Unit> {
    generated(db, discipline, id)
}

/// A file's units that constrain anything or have anything to infer.
#[salsa::tracked(returns(deref))]
pub(crate) fn units_in(db: &dyn Db, discipline: Discipline, file: File) -> Vec<(UnitId, Arc<Unit>)> {
    let ids = classes_in(db, file)
        .iter()
        .map(|&class| UnitId::Class(class))
        .chain(bodies_in(db, file).iter().map(|&body| UnitId::Body(body)));
    let unit =
        |id| if file.is_edited(db) { constraints(db, discipline, id).clone() } else { generated(db, discipline, id) };
    ids.map(|id| (id, unit(id))).filter(|(_, unit)| unit.variables.len() > 1).collect()
}
