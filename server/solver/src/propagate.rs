//! Narrowing candidates with a worklist, and the record of every removal.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::explain::Step;
use crate::{Constraint, ConstraintId, Relation, RelationId, Set, Value, Var};

pub(crate) const NONE: u32 = u32::MAX;
const MAX_CACHED: usize = 1 << 12;
const BETWEEN_PAUSES: usize = 1_000;

/// A constraint that contradicts those before it, and was set aside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub constraint: ConstraintId,
    /// What its variables could still be.
    pub candidates: [Set; 3],
    /// From the conflict back to a written constraint. Empty if none is involved, or if it is written itself and
    /// no other is.
    pub route: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Constraint(ConstraintId),
    /// A preference that was granted, or a guess of the search.
    Choice,
    /// A preference that was tried and failed at this constraint.
    Refused(ConstraintId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Removal {
    pub var: Var,
    pub values: Set,
    pub cause: Cause,
    /// The variable's removal before this one, or [`NONE`].
    pub previous: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// Not yet added, or set aside.
    Absent,
    Idle,
    Queued,
}

#[derive(Clone, Debug)]
pub struct Solver {
    pub(crate) relations: Vec<Relation>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) states: Vec<State>,
    pub(crate) domains: Vec<Set>,
    pub(crate) fallbacks: Vec<Value>,
    pub(crate) shared: Vec<bool>,
    /// The assignment. It satisfies every constraint that is not absent.
    pub(crate) values: Vec<Value>,
    /// For each variable, the constraints that it can wake.
    uses: Vec<SmallVec<[ConstraintId; 4]>>,
    /// How many variables and constraints the checks so far have covered.
    checked: (usize, usize),
    pub(crate) trail: Vec<Removal>,
    pub(crate) last_removal: Vec<u32>,
    queue: VecDeque<ConstraintId>,
    /// Few combinations of candidates occur, and the larger tables are slow to scan.
    cache: Vec<(u16, [Set; 3], [Set; 3])>,
    /// Counts the work done, in constraints looked at. Budgets are in this unit, so results do not depend on time.
    pub(crate) work: u64,
    pub(crate) explains: bool,
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) undecided: Vec<ConstraintId>,
}

impl Solver {
    pub fn new(relations: Vec<Relation>) -> Solver {
        let (constraints, states, domains, fallbacks, values, uses) = Default::default();
        let (trail, last_removal, queue, cache, conflicts, undecided) = Default::default();
        let mut solver = Solver {
            relations,
            constraints,
            states,
            domains,
            fallbacks,
            values,
            shared: Vec::new(),
            uses,
            checked: (1, 0),
            trail,
            last_removal,
            queue,
            cache,
            work: 0,
            explains: false,
            conflicts,
            undecided,
        };
        solver.var(Set::of(0), 0);
        solver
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
        self.values.push(fallback);
        self.shared.push(false);
        self.last_removal.push(NONE);
        self.uses.push(SmallVec::new());
        Var(self.domains.len() as u32 - 1)
    }

    /// Says that constraints which are yet to come may count on the variable, so it should keep its fallback.
    pub fn share(&mut self, var: Var) {
        self.shared[var.0 as usize] = true;
    }

    /// It counts from the next [`Self::check`] on.
    pub fn constrain(&mut self, constraint: Constraint) -> ConstraintId {
        let id = ConstraintId(self.constraints.len() as u32);
        for at in constraint.vars.map(|var| var.0 as usize) {
            // A variable that never had a choice never wakes its constraints.
            if !self.domains[at].is_single() || self.last_removal[at] != NONE {
                self.uses[at].push(id);
            }
        }
        self.constraints.push(constraint);
        self.states.push(State::Absent);
        id
    }

    /// Finds the conflicts among the new constraints, and an assignment that satisfies all else. Stages order only those
    /// of one check: what an earlier one accepted comes first. Gives the older variables whose values may have changed.
    ///
    /// If it `explains`, conflicts get their routes, which can cost more than the solving.
    pub fn check(&mut self, explains: bool) -> Vec<Var> {
        self.check_in_order(self.unchecked(), explains, &|| ())
    }

    /// A check that does not explain, for a large problem. It calls `pause` often, which may unwind.
    pub fn check_pausing(&mut self, pause: &dyn Fn()) {
        self.check_in_order(self.unchecked(), false, pause);
    }

    fn unchecked(&self) -> Vec<ConstraintId> {
        (self.checked.1 as u32..self.constraints.len() as u32).map(ConstraintId).collect()
    }

    /// It counts from the next [`Self::check_afresh`] on.
    pub fn set_stage(&mut self, id: ConstraintId, stage: u8) {
        self.constraints[id.0 as usize].stage = stage;
    }

    /// Takes back all checks, and makes one that explains. `order` has every constraint, and decides within a stage.
    pub fn check_afresh(&mut self, order: Vec<ConstraintId>) {
        self.undo(0);
        self.states.fill(State::Absent);
        self.conflicts.clear();
        self.undecided.clear();
        (self.checked, self.work) = ((1, 0), 0);
        self.check_in_order(order, true, &|| ());
    }

    fn check_in_order(&mut self, mut order: Vec<ConstraintId>, explains: bool, pause: &dyn Fn()) -> Vec<Var> {
        let (first_var, first_constraint) =
            std::mem::replace(&mut self.checked, (self.domains.len(), self.constraints.len()));
        let cached = self.constraints.len().next_power_of_two().min(MAX_CACHED);
        self.cache.resize(cached, (u16::MAX, [Set::EMPTY; 3], [Set::EMPTY; 3]));
        self.explains = explains;
        order.sort_by_key(|&id| self.constraint(id).stage);
        let first_removal = self.trail.len();
        self.add_all(&order, pause);
        let by_propagation = self.set_aside_count();
        let changed = self.find_assignment(&order, first_var, first_removal, pause);
        if self.set_aside_count() > by_propagation {
            // What the search set aside had narrowed candidates already.
            order.retain(|&id| !self.is_set_aside(id));
            self.undo(first_removal);
            self.states[first_constraint..].fill(State::Absent);
            self.add_all(&order, pause);
        }
        changed
    }

    pub fn var_count(&self) -> usize {
        self.domains.len()
    }

    /// The conflicts and the undecided constraints.
    pub fn set_aside_count(&self) -> usize {
        self.conflicts.len() + self.undecided.len()
    }

    pub fn constraint(&self, id: ConstraintId) -> &Constraint {
        &self.constraints[id.0 as usize]
    }

    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }

    /// What the variable can still be.
    pub fn candidates(&self, var: Var) -> Set {
        self.domains[var.0 as usize]
    }

    /// What the variable is in the assignment.
    pub fn value(&self, var: Var) -> Value {
        self.values[var.0 as usize]
    }

    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// Constraints that were set aside because the search ran out of budget. They may well be satisfiable.
    pub fn undecided(&self) -> &[ConstraintId] {
        &self.undecided
    }

    pub fn is_set_aside(&self, id: ConstraintId) -> bool {
        self.states[id.0 as usize] == State::Absent
    }

    pub(crate) fn uses(&self, var: Var) -> &[ConstraintId] {
        &self.uses[var.0 as usize]
    }

    fn add_all(&mut self, ids: &[ConstraintId], pause: &dyn Fn()) {
        for some in ids.chunks(BETWEEN_PAUSES) {
            pause();
            some.iter().for_each(|&id| self.add(id));
        }
    }

    fn add(&mut self, id: ConstraintId) {
        let before = self.trail.len();
        self.states[id.0 as usize] = State::Queued;
        self.queue.push_back(id);
        if let Err(failed) = self.propagate(u64::MAX) {
            let route = self.route_to_written(failed, id);
            self.undo(before);
            self.reject(id, route);
        }
    }

    pub(crate) fn reject(&mut self, constraint: ConstraintId, route: Vec<Step>) {
        self.states[constraint.0 as usize] = State::Absent;
        let candidates = self.constraint(constraint).vars.map(|var| self.candidates(var));
        self.conflicts.push(Conflict { constraint, candidates, route });
    }

    /// Keeps only the candidates in `kept`, which must include one.
    #[inline(always)]
    pub(crate) fn narrow(&mut self, var: Var, kept: Set, cause: Cause) {
        let at = var.0 as usize;
        let values = self.domains[at] - kept;
        if values.is_empty() {
            return;
        }
        self.domains[at] = self.domains[at] & kept;
        self.trail.push(Removal { var, values, cause, previous: self.last_removal[at] });
        self.last_removal[at] = self.trail.len() as u32 - 1;
        for &id in &self.uses[at] {
            if self.states[id.0 as usize] == State::Idle {
                self.states[id.0 as usize] = State::Queued;
                self.queue.push_back(id);
            }
        }
    }

    fn supported(&mut self, RelationId(relation): RelationId, domains: [Set; 3]) -> [Set; 3] {
        let hash = domains
            .iter()
            .fold(u32::from(relation), |hash, set| (hash.rotate_left(11) ^ set.0).wrapping_mul(0x9E37_79B1));
        let place = (hash >> (u32::BITS - MAX_CACHED.ilog2())) as usize & (self.cache.len() - 1);
        let entry = &mut self.cache[place];
        if (entry.0, entry.1) != (relation, domains) {
            *entry = (relation, domains, self.relations[usize::from(relation)].supported(domains));
        }
        entry.2
    }

    /// Narrows until nothing changes. Fails with a constraint that cannot hold, or with the one at hand when the
    /// count of work reaches `deadline`.
    pub(crate) fn propagate(&mut self, deadline: u64) -> Result<(), ConstraintId> {
        while let Some(id) = self.queue.pop_front() {
            self.work += 1;
            let constraint = *self.constraint(id);
            let [a, b, c] = constraint.vars;
            let domains = [self.candidates(a), self.candidates(b), self.candidates(c)];
            let kept = self.supported(constraint.relation, domains);
            if kept == domains && self.work < deadline {
                self.states[id.0 as usize] = State::Idle;
                continue;
            }
            // One pass settles a constraint, unless a variable stands in it twice.
            if a != Var::UNUSED && (a == b || a == c) || b != Var::UNUSED && b == c {
                self.states[id.0 as usize] = State::Idle;
            }
            let mut holds = self.work < deadline;
            for (var, kept) in constraint.vars.into_iter().zip(kept) {
                holds &= self.candidates(var).meets(kept);
                if holds {
                    self.narrow(var, kept, Cause::Constraint(id));
                }
            }
            self.states[id.0 as usize] = State::Idle;
            if !holds {
                self.queue.drain(..).for_each(|waiting| self.states[waiting.0 as usize] = State::Idle);
                return Err(id);
            }
        }
        Ok(())
    }

    /// Takes back every removal but the first `kept`.
    pub(crate) fn undo(&mut self, kept: usize) {
        for Removal { var, values, previous, .. } in self.trail.drain(kept..).rev() {
            self.domains[var.0 as usize] = self.domains[var.0 as usize] | values;
            self.last_removal[var.0 as usize] = previous;
        }
    }
}
