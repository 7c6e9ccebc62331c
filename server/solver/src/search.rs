//! Moving from one valid assignment to a better one, by repairing only what the move breaks.

use crate::propagate::{Cause, State};
use crate::{ConstraintId, Set, Solver, Value, Var};

/// What one repair may spend: constraints looked at, guesses taken back, and shared variables moved off their fallbacks.
#[derive(Clone, Copy)]
struct Budget {
    work: u64,
    retreats: u32,
    moves: u32,
}

/// Each is tried if the one before has failed. The first valid assignment that the last finds may move thousands of
/// variables where two would do.
const FOR_VALIDITY: [Budget; 4] = [
    Budget { work: 200_000, retreats: 16, moves: 0 },
    Budget { work: 200_000, retreats: 16, moves: 4 },
    Budget { work: 200_000, retreats: 16, moves: 32 },
    Budget { work: 2_000_000, retreats: 2_000, moves: u32::MAX },
];
const FOR_A_PREFERENCE: Budget = Budget { work: 20_000, retreats: 128, moves: u32::MAX };
/// Once all the searching has cost [`WORK_PER_CONSTRAINT`], only cheap moves are still made.
const WHEN_SPENT: Budget = Budget { work: 200, retreats: 2, moves: u32::MAX };
const WORK_PER_CONSTRAINT: u64 = 40;

enum Failure {
    Impossible(ConstraintId),
    OverBudget(ConstraintId),
}

/// A variable that the repair fixed for the time being, and how to return to the moment before.
struct Guess {
    var: Var,
    untried: Set,
    trail: usize,
    changes: usize,
    moves: u32,
    suspects: (usize, usize),
}

#[derive(Default)]
struct Repair {
    /// Constraints to look at, from `next` on, because a value of theirs changed.
    suspects: Vec<ConstraintId>,
    next: usize,
    /// Variables whose value changed, with the old one.
    changes: Vec<(Var, Value)>,
    /// How many of those changes took a shared variable off its fallback.
    moves: u32,
    guesses: Vec<Guess>,
}

impl Solver {
    fn holds(&self, id: ConstraintId) -> bool {
        let constraint = self.constraint(id);
        self.relations[usize::from(constraint.relation.0)].holds(constraint.vars.map(|var| self.value(var)))
    }

    /// The variable's fallback if that is among `values`, else their least.
    fn likeliest(&self, var: Var, values: Set) -> Option<Value> {
        Some(self.fallbacks[var.0 as usize]).filter(|&fallback| values.contains(fallback)).or(values.first())
    }

    fn is_shared_and_moved(&self, var: Var) -> bool {
        self.shared[var.0 as usize] && self.value(var) != self.fallbacks[var.0 as usize]
    }

    fn budget(&self, generous: Budget) -> Budget {
        let allowed = self.constraints.len() as u64 * WORK_PER_CONSTRAINT + 10 * generous.work;
        if self.work > allowed { WHEN_SPENT } else { generous }
    }

    /// Gives the variables before `first_var` that it changes.
    pub(crate) fn find_assignment(
        &mut self,
        new: &[ConstraintId],
        first_var: usize,
        first_removal: usize,
        pause: &dyn Fn(),
    ) -> Vec<Var> {
        for var in (first_var as u32..self.values.len() as u32).map(Var) {
            self.values[var.0 as usize] = self.likeliest(var, self.candidates(var)).unwrap_or_default();
        }
        let mut forced = Repair { suspects: new.to_vec(), ..Repair::default() };
        self.follow_removals(first_removal, &mut forced);
        let (mut broken, mut changes) = (forced.suspects, forced.changes);
        let mut waiting = vec![false; self.constraints.len()];
        broken.retain(|&id| {
            !self.is_set_aside(id) && !self.holds(id) && !std::mem::replace(&mut waiting[id.0 as usize], true)
        });
        for id in broken {
            pause();
            waiting[id.0 as usize] = false;
            match self.mend(id, &waiting) {
                Ok(repaired) => changes.extend(repaired),
                Err(Failure::Impossible(_)) => self.reject(id, self.route_to_written(id, id)),
                Err(Failure::OverBudget(_)) => {
                    self.states[id.0 as usize] = State::Absent;
                    self.undecided.push(id);
                }
            }
        }
        changes.into_iter().map(|(var, _)| var).filter(|var| (var.0 as usize) < first_var).collect()
    }

    fn mend(&mut self, broken: ConstraintId, waiting: &[bool]) -> Result<Vec<(Var, Value)>, Failure> {
        let mut within = |budget| {
            let repair = Repair { suspects: vec![broken], ..Repair::default() };
            self.repair(repair, self.trail.len(), self.budget(budget), waiting)
        };
        let [sparing @ .., last] = FOR_VALIDITY;
        sparing.into_iter().find_map(|budget| within(budget).ok()).map_or_else(|| within(last), Ok)
    }

    /// Makes `var` one of `wanted` for good, if the constraints and the earlier preferences allow it and the
    /// search finds how. If not, rules `wanted` out.
    pub fn prefer(&mut self, var: Var, wanted: Set) -> bool {
        let candidates = self.candidates(var);
        if !candidates.meets(wanted) || (candidates - wanted).is_empty() {
            return candidates.meets(wanted);
        }
        let (before, budget) = (self.trail.len(), self.budget(FOR_A_PREFERENCE));
        // What a granted preference removes stays removed, so its propagation is paid once and may be long.
        let is_cheap = budget.work == WHEN_SPENT.work && !wanted.contains(self.value(var));
        self.narrow(var, wanted, Cause::Choice);
        let outcome = match self.propagate(if is_cheap { self.work + budget.work } else { u64::MAX }) {
            Ok(()) => self.repair(Repair::default(), before, budget, &[]),
            Err(id) => Err(Failure::Impossible(id)),
        };
        let Err(Failure::Impossible(id) | Failure::OverBudget(id)) = outcome else { return true };
        self.undo(before);
        self.narrow(var, candidates - wanted, Cause::Refused(id));
        self.propagate(u64::MAX).expect("the assignment still satisfies every constraint");
        false
    }

    /// Gives a new value to each variable that lost its own in the removals from `first` on.
    fn follow_removals(&mut self, first: usize, repair: &mut Repair) {
        for at in first..self.trail.len() {
            let var = self.trail[at].var;
            if !self.candidates(var).contains(self.value(var)) {
                repair.changes.push((var, self.value(var)));
                self.values[var.0 as usize] = self.likeliest(var, self.candidates(var)).unwrap_or_default();
                repair.moves += u32::from(self.is_shared_and_moved(var));
                repair.suspects.extend_from_slice(self.uses(var));
            }
        }
    }

    fn restore(&mut self, repair: &mut Repair, changes: usize) {
        repair.changes.drain(changes..).rev().for_each(|(var, value)| self.values[var.0 as usize] = value);
    }

    /// Makes the assignment valid again after the removals from `first` on, or leaves it as it was. Constraints that
    /// are `waiting` need not hold yet. Gives the variables that it changed, with their old values.
    fn repair(
        &mut self,
        mut repair: Repair,
        first: usize,
        mut budget: Budget,
        waiting: &[bool],
    ) -> Result<Vec<(Var, Value)>, Failure> {
        let settled = self.trail.len();
        self.follow_removals(first, &mut repair);
        let deadline = self.work + budget.work + repair.suspects.len() as u64 * 4;
        let mut outcome = Ok(());
        while let (Some(&id), Ok(())) = (repair.suspects.get(repair.next), &outcome) {
            self.work += 1;
            if self.is_set_aside(id) || waiting.get(id.0 as usize) == Some(&true) || self.holds(id) {
                repair.next += 1;
                continue;
            }
            if let Some(var) = self.constraint(id).vars.into_iter().find(|&var| !self.candidates(var).is_single()) {
                let (trail, changes, suspects) =
                    (self.trail.len(), repair.changes.len(), (repair.next, repair.suspects.len()));
                repair.guesses.push(Guess {
                    var,
                    untried: self.candidates(var),
                    trail,
                    changes,
                    moves: repair.moves,
                    suspects,
                });
            }
            outcome = self.guess(&mut repair, id, deadline, &mut budget);
        }
        self.undo(settled);
        if outcome.is_err() {
            self.restore(&mut repair, 0);
        }
        outcome.map(|()| repair.changes)
    }

    /// Tries the next value of the latest guess, retreating to earlier guesses when it has none left.
    fn guess(
        &mut self,
        repair: &mut Repair,
        mut at: ConstraintId,
        deadline: u64,
        budget: &mut Budget,
    ) -> Result<(), Failure> {
        while let Some(Guess { var, untried, trail, changes, moves, suspects }) = repair.guesses.pop() {
            self.undo(trail);
            self.restore(repair, changes);
            (repair.next, repair.moves) = (suspects.0, moves);
            repair.suspects.truncate(suspects.1);
            let unchanged = Some(self.value(var)).filter(|&value| untried.contains(value));
            let Some(value) = unchanged.or_else(|| self.likeliest(var, untried)) else {
                budget.retreats = budget.retreats.checked_sub(1).ok_or(Failure::OverBudget(at))?;
                continue;
            };
            repair.guesses.push(Guess { var, untried: untried - Set::of(value), trail, changes, moves, suspects });
            self.narrow(var, Set::of(value), Cause::Choice);
            match self.propagate(deadline) {
                Ok(()) => {
                    self.follow_removals(trail, repair);
                    if repair.moves <= budget.moves {
                        return Ok(());
                    }
                }
                Err(id) if self.work >= deadline => return Err(Failure::OverBudget(id)),
                Err(id) => at = id,
            }
        }
        Err(Failure::Impossible(at))
    }
}
