//! Units put together into one problem.

use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::Db;
use tenure_solver::{ConstraintId, Relation, RelationId, Set, Solver, Value, Var};

use super::rules::{Role, tables};
use super::slots::{SlotId, Variable};
use super::unit::{AFTER_CHANGES, Constraint, Doing, Guard, Term, Test, Unit, UnitId};
use crate::Discipline;
use crate::purity::{self, Purity, Roots, Summary};

#[derive(Clone)]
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

impl<'a> Source<'a> {
    pub fn unit(self) -> &'a Loaded {
        let (Source::Written(unit, _) | Source::Unit(unit, _)) = self;
        unit
    }
}

/// A position on which something is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Annotation {
    Slot(SlotId),
    InBody(UnitId, Term),
}

impl Annotation {
    pub fn of(id: UnitId, unit: &Unit, term: Term) -> Annotation {
        unit.variables[term as usize].slot.map_or(Annotation::InBody(id, unit.term_in_whole(term)), Annotation::Slot)
    }
}

/// Positions that count as unknown: each unit may take them for whatever suits it.
pub(crate) type Abandoned = FxHashSet<Annotation>;

#[derive(Clone)]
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
    /// The relations that say that a variable is in a set.
    among: FxHashMap<Set, RelationId>,
}

const WRITTEN: u32 = 1 << 31;
/// Annotations have the first stage.
const AFTER_WRITTEN: u8 = 1;

impl Guard {
    pub fn holds(&self, purity: &mut Purity<'_>) -> bool {
        self.follows_from(purity.summary(self.method, self.is_exact))
    }

    /// Whether its constraint counts only if it holds.
    pub fn is_optional(&self) -> bool {
        !matches!(self.does, Doing::ChangesParam(_))
    }

    /// As far as was known before the last edit.
    pub fn held(&self, db: &dyn Db) -> bool {
        self.follows_from(purity::last_known(db, self.method, self.is_exact))
    }

    fn follows_from(&self, summary: Summary) -> bool {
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
    pub fn new(discipline: Discipline) -> System {
        static UNUSED: LazyLock<Relation> = LazyLock::new(|| Relation::unary(Set::EMPTY));
        let relations = tables(discipline).iter().map(|relation| relation.as_ref().unwrap_or(&UNUSED).clone());
        let (units, vars, slots, origins, among) = Default::default();
        System { solver: Solver::new(relations.collect()), units, vars, slots, homes: vec![(0, 0)], origins, among }
    }

    /// Adds a unit, which counts from the solver's next check on.
    pub fn load(&mut self, id: UnitId, unit: &Arc<Unit>, abandoned: &Abandoned, mut holds: impl FnMut(&Guard) -> bool) {
        let (first_var, first_constraint) = (self.vars.len(), self.origins.len() as u32);
        self.vars.push(Var::UNUSED);
        for (variable, term) in unit.variables.iter().zip(0..).skip(1) {
            let next = Var(self.solver.var_count() as u32);
            let counts = !variable.is_written() || !abandoned.contains(&Annotation::of(id, unit, term));
            let var = variable.slot.filter(|_| counts).map_or(next, |slot| *self.slots.entry(slot).or_insert(next));
            self.vars.push(var);
            if var != next {
                continue;
            }
            self.solver.var(variable.domain, variable.flat);
            self.homes.push((self.units.len() as u32, term));
            if variable.is_written() && counts {
                self.constrain(Test::Among(variable.written), [Var::UNUSED, Var::UNUSED, var], 0, WRITTEN | term);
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
            let vars = constraint.terms.map(|term| self.vars[first_var + term as usize]);
            self.constrain(constraint.test, vars, stage + AFTER_WRITTEN, index);
        }
        self.units.push(Loaded { id, unit: unit.clone(), first_var: first_var as u32, first_constraint });
    }

    fn constrain(&mut self, test: Test, vars: [Var; 3], stage: u8, origin: u32) {
        let relation = match test {
            Test::Rule(rule) => RelationId(rule as u16),
            Test::Among(set) => *self.among.entry(set).or_insert_with(|| self.solver.relation(Relation::unary(set))),
        };
        self.solver.constrain(tenure_solver::Constraint { relation, vars, stage, is_written: origin & WRITTEN != 0 });
        self.origins.push(origin);
    }

    /// Gives the arguments that `is_changed` the stage that they would have had, had their guards held when they were loaded.
    pub fn postpone_arguments(&mut self, is_changed: impl Fn(&Guard) -> bool) {
        for (at, Loaded { unit, .. }) in self.units.iter().enumerate() {
            if !unit.guards.iter().any(|(_, guard)| is_changed(guard)) {
                continue;
            }
            for id in self.constraints_of(at) {
                let index = self.origins[id.0 as usize];
                if unit.guard_of(index).is_some_and(|(_, guard)| is_changed(guard)) {
                    self.solver.set_stage(id, unit.constraints[index as usize].stage + AFTER_CHANGES + AFTER_WRITTEN);
                }
            }
        }
    }

    /// The constraints that the unit in that place has added.
    pub fn constraints_of(&self, unit: usize) -> impl Iterator<Item = ConstraintId> + use<> {
        let end = self.units.get(unit + 1).map_or(self.origins.len() as u32, |next| next.first_constraint);
        (self.units[unit].first_constraint..end).map(ConstraintId)
    }

    /// The variables of the units from `first` on, some of them more than once.
    pub fn vars_from(&self, first: usize) -> impl Iterator<Item = Var> {
        let start = self.units.get(first).map_or(self.vars.len(), |unit| unit.first_var as usize);
        self.vars[start..].iter().copied().filter(|&var| var != Var::UNUSED)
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

    /// The place of that unit among the loaded ones.
    pub fn home_index(&self, var: Var) -> usize {
        self.homes[var.0 as usize].0 as usize
    }

    pub fn variable(&self, var: Var) -> &Variable {
        let (unit, term) = self.home(var);
        &unit.unit.variables[term as usize]
    }

    pub fn annotation(&self, var: Var) -> Annotation {
        let (unit, term) = self.home(var);
        Annotation::of(unit.id, &unit.unit, term)
    }

    pub fn var_of(&self, annotation: Annotation) -> Option<Var> {
        match annotation {
            Annotation::Slot(slot) => self.slots.get(&slot).copied(),
            Annotation::InBody(..) => self.all_vars().find(|&var| self.annotation(var) == annotation),
        }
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
        self.units.iter().enumerate().flat_map(move |(at, unit)| {
            let ids = self.constraints_of(at).map(move |id| (id, self.origins[id.0 as usize]));
            let own = ids.filter(|(_, origin)| origin & WRITTEN == 0);
            own.map(move |(id, index)| (id, unit, &unit.unit.constraints[index as usize]))
        })
    }
}
