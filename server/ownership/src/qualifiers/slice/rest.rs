//! Telling without a search that a unit holds.

use smallvec::SmallVec;
use tenure_solver::Value;

use crate::Discipline;
use crate::qualifiers::rules::tables;
use crate::qualifiers::slots::Variable;
use crate::qualifiers::unit::{Constraint, Guard, Test, Unit};

pub(super) fn holds(discipline: Discipline, constraint: &Constraint, values: [Value; 3]) -> bool {
    match constraint.test {
        Test::Among(allowed) => allowed.contains(values[2]),
        Test::Rule(rule) => tables(discipline)[rule as usize].as_ref().is_some_and(|relation| relation.holds(values)),
    }
}

/// One for each variable of a unit.
type Values = SmallVec<[Value; 64]>;

/// Whatever its guards say.
pub(super) fn holds_at_rest(discipline: Discipline, unit: &Unit) -> bool {
    is_satisfied(discipline, unit, unit.variables.iter().map(Variable::at_rest).collect(), |_| true)
}

/// Whether the unit holds with these values, and adaptations worked out from them.
pub(super) fn is_satisfied(
    discipline: Discipline,
    unit: &Unit,
    mut values: Values,
    mut is_in_force: impl FnMut(&Guard) -> bool,
) -> bool {
    let mut is_left_out =
        |index| unit.guard_of(index).is_some_and(|(_, guard)| guard.is_optional() && !is_in_force(guard));
    unit.constraints.iter().zip(0..).all(|(constraint, index)| {
        let [a, b, c] = constraint.terms.map(|term| values[term as usize]);
        match constraint.test {
            Test::Rule(rule) if rule.is_adaptation() => {
                let seen = tables(discipline)[rule as usize].as_ref().and_then(|relation| relation.row(a, b).first());
                seen.inspect(|&seen| values[constraint.terms[2] as usize] = seen).is_some()
            }
            _ => holds(discipline, constraint, [a, b, c]) || is_left_out(index),
        }
    })
}
