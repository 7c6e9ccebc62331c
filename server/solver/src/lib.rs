//! Finite-domain constraints: propagate, settle conflicts, rank, explain. It knows no Java.
//!
//! [`Solver::check`] adds the constraints stage by stage, narrowing each variable's candidates.
//! One that leaves a variable with none is set aside as a [`Conflict`], so the stages decide what is blamed.
//! From then on the solver holds a valid assignment, and [`Solver::prefer`] only ever moves it to another valid
//! one. A search can therefore be cut off at any point, which bounds its time.

mod explain;
mod propagate;
mod relation;
mod search;
mod set;

pub use explain::Step;
pub use propagate::{Conflict, Solver};
pub use relation::Relation;
pub use set::{Set, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    /// Fills the unused places of a constraint. Its value is always 0.
    pub const UNUSED: Var = Var(0);
}

/// Constraints are numbered in the order in which they were added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstraintId(pub u32);

/// An index into the relations of the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RelationId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub relation: RelationId,
    /// A binary relation takes the first and the last, a unary one the last.
    pub vars: [Var; 3],
    /// Of two constraints that contradict each other, the one of the later stage is blamed.
    pub stage: u8,
    /// Whether the user asked for it. A conflict's route leads to such a constraint if there is one.
    pub is_written: bool,
}
