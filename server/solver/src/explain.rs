//! Routes through the record of removals.

use std::collections::HashSet;

use crate::propagate::{Cause, NONE};
use crate::{ConstraintId, Set, Solver, Var};

/// No route is searched for among more removals than this.
const MAX_VISITED: usize = 20_000;

/// One removal on a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub var: Var,
    pub removed: Set,
    /// `None` if a preference for the variable was granted.
    pub constraint: Option<ConstraintId>,
}

/// A removal, the values among it that matter, and the entry that it helps to explain.
struct Reached {
    removal: u32,
    values: Set,
    explains: Option<usize>,
}

impl Solver {
    /// The variable's removals before `time`, latest first.
    fn removals(&self, var: Var, time: u32) -> impl Iterator<Item = u32> {
        let some = |at: u32| (at != NONE).then_some(at);
        let all = std::iter::successors(some(self.last_removal[var.0 as usize]), move |&at| {
            some(self.trail[at as usize].previous)
        });
        all.filter(move |&at| at < time)
    }

    fn candidates_at(&self, var: Var, time: u32) -> Set {
        let later = self.removals(var, NONE).take_while(|&at| at >= time);
        later.fold(self.candidates(var), |set, at| set | self.trail[at as usize].values)
    }

    /// The removals before `time` without which constraint `id` could hold, with `pinned` among the given values.
    fn reasons(&self, id: ConstraintId, time: u32, pinned: Option<(Var, Set)>) -> Vec<(u32, Set)> {
        let constraint = self.constraint(id);
        let relation = &self.relations[usize::from(constraint.relation.0)];
        let at = |time| {
            constraint.vars.map(|var| {
                pinned
                    .filter(|&(pinned, _)| pinned == var)
                    .map_or_else(|| self.candidates_at(var, time), |(_, set)| set)
            })
        };
        let free = || {
            constraint.vars.into_iter().enumerate().filter(|&(_, var)| pinned.is_none_or(|(pinned, _)| pinned != var))
        };
        let restoring = |others: [Set; 3]| {
            let removals =
                free().flat_map(|(place, var)| self.removals(var, time).map(move |removal| (place, removal)));
            let helps = |(place, removal): (usize, u32)| {
                let mut domains = others;
                domains[place] = self.trail[removal as usize].values;
                Some((removal, relation.supported(domains)[place])).filter(|(_, values)| !values.is_empty())
            };
            removals.filter_map(helps).collect::<Vec<_>>()
        };
        // If no single removal is to blame, then those that are together with another.
        Some(restoring(at(time))).filter(|found| !found.is_empty()).unwrap_or_else(|| restoring(at(0)))
    }

    /// The removals before `time` that took the fallbacks of the constraint's variables, which satisfied it.
    fn lost_fallbacks(&self, id: ConstraintId, time: u32) -> Vec<(u32, Set)> {
        let of = |var: Var| self.removals_of(var, Set::of(self.fallbacks[var.0 as usize]));
        self.constraint(id).vars.into_iter().flat_map(of).filter(|&(removal, _)| removal < time).collect()
    }

    fn route(&self, starts: Vec<(u32, Set)>, is_goal: impl Fn(&Step, bool) -> bool) -> Vec<Step> {
        self.route_by(starts, |id, time, pinned| self.reasons(id, time, Some(pinned)), is_goal)
    }

    /// The shortest route from one of `starts` to a step that `is_goal`, which is told whether nothing explains it further.
    fn route_by(
        &self,
        starts: Vec<(u32, Set)>,
        reasons: impl Fn(ConstraintId, u32, (Var, Set)) -> Vec<(u32, Set)>,
        is_goal: impl Fn(&Step, bool) -> bool,
    ) -> Vec<Step> {
        let step = |reached: &Reached| {
            let removal = self.trail[reached.removal as usize];
            let constraint =
                if let Cause::Constraint(id) | Cause::Refused(id) = removal.cause { Some(id) } else { None };
            Step { var: removal.var, removed: reached.values, constraint }
        };
        let mut seen = HashSet::new();
        let mut reached: Vec<_> =
            starts.into_iter().map(|(removal, values)| Reached { removal, values, explains: None }).collect();
        for next in 0..MAX_VISITED {
            let Some(entry) = reached.get(next) else { break };
            let removal = self.trail[entry.removal as usize];
            let reasons = match removal.cause {
                Cause::Constraint(id) => reasons(id, entry.removal, (removal.var, entry.values)),
                Cause::Choice | Cause::Refused(_) => Vec::new(),
            };
            if is_goal(&step(entry), reasons.is_empty()) {
                let back = std::iter::successors(Some(entry), |entry| entry.explains.map(|at| &reached[at]));
                let mut route: Vec<_> = back.map(step).collect();
                route.reverse();
                return route;
            }
            let new = reasons.into_iter().filter(|&reason| seen.insert(reason));
            reached.extend(new.map(|(removal, values)| Reached { removal, values, explains: Some(next) }));
        }
        Vec::new()
    }

    fn is_written(&self, step: &Step) -> bool {
        step.constraint.is_some_and(|id| self.constraint(id).is_written)
    }

    /// Why `failed` cannot hold, back to a written constraint other than `added`. One that rules a fallback out
    /// is the likelier culprit.
    pub(crate) fn route_to_written(&self, failed: ConstraintId, added: ConstraintId) -> Vec<Step> {
        if !self.explains {
            return Vec::new();
        }
        let starts = self.reasons(failed, NONE, None);
        let is_other = |step: &Step| self.is_written(step) && step.constraint != Some(added);
        let disturbs = |step: &Step| !self.candidates(step.var).contains(self.fallbacks[step.var.0 as usize]);
        let mut route = self.route(starts.clone(), |step, _| is_other(step) && disturbs(step));
        if route.is_empty() {
            route = self.route(starts, |step, _| is_other(step));
        }
        // The removals that suffice alone may all lead elsewhere, while two together lead back to what was written.
        if route.is_empty() {
            let lost = |id, time, _| self.lost_fallbacks(id, time);
            route = self.route_by(self.lost_fallbacks(failed, NONE), lost, |step, _| is_other(step));
        }
        route
    }

    fn removals_of(&self, var: Var, values: Set) -> Vec<(u32, Set)> {
        let of_values = self.removals(var, NONE).map(|at| (at, self.trail[at as usize].values & values));
        of_values.filter(|(_, values)| !values.is_empty()).collect()
    }

    /// Why `var` is none of `values`: from the variable to a cause that needs no other. Empty if it never could be.
    pub fn why_not(&self, var: Var, values: Set) -> Vec<Step> {
        let starts = self.removals_of(var, values);
        let forced = self.route(starts.clone(), |step, is_root| is_root && step.constraint.is_some());
        if forced.is_empty() { self.route(starts, |_, is_root| is_root) } else { forced }
    }

    /// The route from `var` to a written constraint that keeps it from being one of `values`, if there is one.
    pub fn written_against(&self, var: Var, values: Set) -> Vec<Step> {
        self.route(self.removals_of(var, values), |step, _| self.is_written(step))
    }
}
