//! Units put together into one problem.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_java::Db;
use tenure_solver::{ConstraintId, Problem, Relation, RelationId, Set, Solver, Value, Var};

use super::rules::{Role, tables};
use super::slots::{SlotId, Variable};
use super::unit::{AFTER_CHANGES, Constraint, Doing, Guard, Term, Test, Unit, UnitId};
use crate::Discipline;
use crate::purity::{Roots, Summary};

pub(crate) struct Loaded {
    pub id: UnitId,
    pub unit: Arc<Unit>,
    first_var: u32,
    first_constraint: u32,
}

/// What a constraint of the problem stands for.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    /// The annotations on a term.
    Written(&'a Loaded, Term),
    Unit(&'a Loaded, usize),
}

pub(crate) struct System {
    pub solver: Solver,
    pub units: Vec<Loaded>,
    /// The variables of every unit, one unit after another.
    vars: Vec<Var>,
    pub slots: FxHashMap<SlotId, Var>,
    /// For each variable, the unit and the term that it was made for.
    homes: Vec<(u32, Term)>,
    /// For each constraint, its index in its unit, or [`WRITTEN`] and a term.
    origins: Vec<u32>,
}

const WRITTEN: u32 = 1 << 31;

impl Guard {
    pub fn holds(&self, summary: &Summary) -> bool {
        match self.does {
            Doing::ChangesReceiver => summary.changes_param(0),
            Doing::ChangesParam(param) => summary.changes_param(param.into()),
            Doing::ChangesArguments => summary.changes_any_param(),
            Doing::SharesResult(levels) => !summary.gives_new_object(levels.into()),
            Doing::Publishes(param) => summary.escapes.meets(Roots::at(param.into(), 0)),
        }
    }
}

impl System {
    pub fn check(
        db: &dyn Db,
        discipline: Discipline,
        units: Vec<(UnitId, Arc<Unit>)>,
        explains: bool,
        mut holds: impl FnMut(&Guard) -> bool,
    ) -> System {
        let unused = || Relation::unary(Set::EMPTY);
        let mut problem =
            Problem::new(tables(discipline).iter().map(|relation| relation.clone().unwrap_or_else(unused)).collect());
        problem.explains = explains;
        let mut sets = FxHashMap::<Set, RelationId>::default();
        let mut among =
            |problem: &mut Problem, set| *sets.entry(set).or_insert_with(|| problem.relation(Relation::unary(set)));
        let (mut vars, mut slots, mut homes, mut origins) =
            (Vec::new(), FxHashMap::default(), vec![(0, 0)], Vec::new());
        let mut loaded = Vec::with_capacity(units.len());
        for (id, unit) in units {
            db.unwind_if_revision_cancelled();
            let (first_var, first_constraint) = (vars.len(), origins.len() as u32);
            vars.push(Var::UNUSED);
            for (variable, term) in unit.variables.iter().zip(0..).skip(1) {
                let next = Var(problem.var_count() as u32);
                let var = variable.slot.map_or(next, |slot| *slots.entry(slot).or_insert(next));
                vars.push(var);
                if var != next {
                    continue;
                }
                problem.var(variable.domain, variable.flat);
                homes.push((loaded.len() as u32, term));
                if variable.is_written() {
                    let relation = among(&mut problem, variable.written);
                    problem.constrain(tenure_solver::Constraint {
                        relation,
                        vars: [Var::UNUSED, Var::UNUSED, var],
                        stage: 0,
                        is_written: true,
                    });
                    origins.push(WRITTEN | term);
                }
            }
            let mut guards = unit.guards.iter().map(|(range, guard)| (range, guard.does, holds(guard))).peekable();
            for (constraint, index) in unit.constraints.iter().zip(0..) {
                guards.next_if(|(range, ..)| range.end == index);
                let stage = match guards.peek().filter(|(range, ..)| range.contains(&index)) {
                    Some((_, Doing::ChangesParam(_), true)) => constraint.stage + AFTER_CHANGES,
                    Some((_, Doing::ChangesParam(_), false) | (_, _, true)) | None => constraint.stage,
                    Some((_, _, false)) => continue,
                };
                let relation = match constraint.test {
                    Test::Rule(rule) => RelationId(rule as u16),
                    Test::Among(set) => among(&mut problem, set),
                };
                let vars = constraint.terms.map(|term| vars[first_var + term as usize]);
                problem.constrain(tenure_solver::Constraint { relation, vars, stage: stage + 1, is_written: false });
                origins.push(index);
            }
            loaded.push(Loaded { id, unit, first_var: first_var as u32, first_constraint });
        }
        System { solver: Solver::check(problem), units: loaded, vars, slots, homes, origins }
    }

    pub fn var(&self, unit: &Loaded, term: Term) -> Var {
        self.vars[(unit.first_var + term) as usize]
    }

    pub fn value(&self, unit: &Loaded, term: Term) -> Value {
        self.solver.value(self.var(unit, term))
    }

    /// The unit and the term that a variable was first met as.
    pub fn home(&self, var: Var) -> (&Loaded, Term) {
        let (unit, term) = self.homes[var.0 as usize];
        (&self.units[unit as usize], term)
    }

    pub fn variable(&self, var: Var) -> &Variable {
        let (unit, term) = self.home(var);
        &unit.unit.variables[term as usize]
    }

    pub fn all_vars(&self) -> impl Iterator<Item = Var> + use<> {
        (1..self.homes.len() as u32).map(Var)
    }

    pub fn role(&self, var: Var) -> Role {
        self.variable(var).role
    }

    pub fn source(&self, id: ConstraintId) -> Source<'_> {
        let unit = &self.units[self.units.partition_point(|unit| unit.first_constraint <= id.0) - 1];
        match self.origins[id.0 as usize] {
            origin if origin & WRITTEN != 0 => Source::Written(unit, origin - WRITTEN),
            index => Source::Unit(unit, index as usize),
        }
    }

    /// Every constraint of the units that is part of the problem.
    pub fn constraints(&self) -> impl Iterator<Item = (ConstraintId, &Loaded, &Constraint)> {
        let ends = self.units.iter().skip(1).map(|unit| unit.first_constraint).chain([self.origins.len() as u32]);
        self.units.iter().zip(ends).flat_map(move |(unit, end)| {
            let ids = (unit.first_constraint..end).filter(move |&id| self.origins[id as usize] & WRITTEN == 0);
            ids.map(move |id| (ConstraintId(id), unit, &unit.unit.constraints[self.origins[id as usize] as usize]))
        })
    }
}
