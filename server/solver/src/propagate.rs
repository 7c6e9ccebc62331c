//! Narrowing candidates with a worklist, and the record of every removal.

use std::collections::VecDeque;

use crate::explain::Step;
use crate::{Constraint, ConstraintId, Problem, Relation, Set, Value, Var};

pub(crate) const NONE: u32 = u32::MAX;
const CACHE_BITS: u32 = 12;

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
    /// The assignment. It satisfies every constraint that is not absent.
    pub(crate) values: Vec<Value>,
    /// The constraints of variable `v` are `uses[first_use[v]..first_use[v + 1]]`.
    first_use: Vec<u32>,
    uses: Vec<ConstraintId>,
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
    /// Finds the conflicts of `problem`, and an assignment that satisfies all else.
    pub fn check(problem: Problem) -> Solver {
        let mut solver = Solver::new(problem);
        let mut order: Vec<_> = (0..solver.constraints.len() as u32).map(ConstraintId).collect();
        order.sort_by_key(|&id| solver.constraint(id).stage);
        order.iter().for_each(|&id| solver.add(id));
        let by_propagation = solver.conflicts.len();
        solver.find_assignment(&order);
        if solver.conflicts.len() > by_propagation || !solver.undecided.is_empty() {
            // What the search set aside had narrowed candidates already.
            order.retain(|&id| !solver.is_set_aside(id));
            solver.undo(0);
            solver.states.fill(State::Absent);
            order.iter().for_each(|&id| solver.add(id));
        }
        solver
    }

    fn new(Problem { relations, domains, fallbacks, constraints, explains }: Problem) -> Solver {
        // A variable that starts with one candidate never wakes its constraints.
        let open =
            |constraint: &Constraint| constraint.vars.into_iter().filter(|var| !domains[var.0 as usize].is_single());
        let mut first_use = vec![0; domains.len() + 2];
        constraints.iter().flat_map(open).for_each(|var| first_use[var.0 as usize + 2] += 1);
        (2..first_use.len()).for_each(|at| first_use[at] += first_use[at - 1]);
        let mut uses = vec![ConstraintId(0); first_use[domains.len() + 1] as usize];
        for (constraint, id) in constraints.iter().zip(0..) {
            for var in open(constraint) {
                let next = &mut first_use[var.0 as usize + 1];
                uses[*next as usize] = ConstraintId(id);
                *next += 1;
            }
        }
        Solver {
            states: vec![State::Absent; constraints.len()],
            values: fallbacks.clone(),
            last_removal: vec![NONE; domains.len()],
            trail: Vec::new(),
            queue: VecDeque::new(),
            cache: vec![(u16::MAX, [Set::EMPTY; 3], [Set::EMPTY; 3]); 1 << CACHE_BITS],
            work: 0,
            explains,
            conflicts: Vec::new(),
            undecided: Vec::new(),
            relations,
            constraints,
            domains,
            fallbacks,
            first_use,
            uses,
        }
    }

    pub fn constraint(&self, id: ConstraintId) -> &Constraint {
        &self.constraints[id.0 as usize]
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
        &self.uses[self.first_use[var.0 as usize] as usize..self.first_use[var.0 as usize + 1] as usize]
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
    pub(crate) fn narrow(&mut self, var: Var, kept: Set, cause: Cause) {
        let at = var.0 as usize;
        let values = self.domains[at] - kept;
        if values.is_empty() {
            return;
        }
        self.domains[at] = self.domains[at] & kept;
        self.trail.push(Removal { var, values, cause, previous: self.last_removal[at] });
        self.last_removal[at] = self.trail.len() as u32 - 1;
        for &id in &self.uses[self.first_use[at] as usize..self.first_use[at + 1] as usize] {
            if self.states[id.0 as usize] == State::Idle {
                self.states[id.0 as usize] = State::Queued;
                self.queue.push_back(id);
            }
        }
    }

    fn supported(&mut self, constraint: Constraint) -> [Set; 3] {
        let (relation, domains) = (constraint.relation.0, constraint.vars.map(|var| self.candidates(var)));
        let hash = domains
            .iter()
            .fold(u32::from(relation), |hash, set| (hash.rotate_left(11) ^ set.0).wrapping_mul(0x9E37_79B1));
        let entry = &mut self.cache[(hash >> (u32::BITS - CACHE_BITS)) as usize];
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
            let kept = self.supported(constraint);
            let [a, b, c] = constraint.vars;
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
