//! Finite-domain constraints: propagate, settle conflicts, rank, explain. It knows no Java.
//!
//! [`Solver::check`] adds the constraints of a [`Problem`] stage by stage, narrowing each variable's candidates.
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

/// An index into the relations of the problem.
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

#[derive(Clone, Debug)]
pub struct Problem {
    relations: Vec<Relation>,
    domains: Vec<Set>,
    fallbacks: Vec<Value>,
    constraints: Vec<Constraint>,
    /// Whether conflicts get their routes, which can cost more than the solving.
    pub explains: bool,
}

impl Problem {
    pub fn new(relations: Vec<Relation>) -> Problem {
        Problem { relations, domains: vec![Set::of(0)], fallbacks: vec![0], constraints: Vec::new(), explains: true }
    }

    pub fn relation(&mut self, relation: Relation) -> RelationId {
        self.relations.push(relation);
        RelationId(self.relations.len() as u16 - 1)
    }

    /// The search starts from every variable's `fallback`, and is quick if those satisfy most constraints.
    pub fn var(&mut self, domain: Set, fallback: Value) -> Var {
        assert!(!domain.is_empty(), "a variable needs a candidate");
        self.domains.push(domain);
        self.fallbacks.push(fallback);
        Var(self.domains.len() as u32 - 1)
    }

    pub fn constrain(&mut self, constraint: Constraint) -> ConstraintId {
        self.constraints.push(constraint);
        ConstraintId(self.constraints.len() as u32 - 1)
    }

    pub fn var_count(&self) -> usize {
        self.domains.len()
    }

    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }
}
