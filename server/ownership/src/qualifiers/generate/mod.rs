//! From declarations and flows to constraints, for any discipline of qualifiers.

mod body;
mod calls;
mod class;
mod copies;
mod fit;
mod shapes;

use rustc_hash::FxHashMap;
use tenure_java::flow::{FlowId, Marked};
use tenure_java::{ClassId, Db, MethodId, Place};
use tenure_solver::{Relation, Set, Value};
use tenure_syntax::Position;

pub(crate) use self::shapes::{FREE, Shape, ShapeId};
use super::rules::{Landmarks, Role, Rule, Rules, rules, tables};
use super::slots::{SlotId, Variable};
use super::unit::{Constraint, Guard, Term, Test, UNUSED, Unit, UnitId, Why};
use crate::Discipline;

/// Where a constraint comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    Flow(FlowId),
    /// An argument of a call or `new`.
    Argument(FlowId, u16),
    Local(tenure_java::flow::LocalId),
    Place(ClassId, Place),
    /// A place in the signature of a method that overrides `overridden`.
    Override {
        class: ClassId,
        place: Place,
        overridden: MethodId,
    },
}

/// A position in a type that a body spells out or leaves to be inferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spelled {
    pub on: Marked,
    pub position: Position,
    pub term: Term,
}

/// A unit with all that ties it to the source. Only the unit is kept; this is made again when something is shown.
pub(crate) struct Generated<'db> {
    db: &'db dyn Db,
    discipline: Discipline,
    rules: &'static dyn Rules,
    landmarks: &'static Landmarks,
    tables: &'static [Option<Relation>],
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    guards: Vec<(std::ops::Range<u32>, Guard)>,
    pub sites: Vec<Site>,
    /// For the constraints that a NoVariant rule made strict: the class, and the place that is to blame.
    pub invariances: Vec<(usize, ClassId, Place)>,
    pub spelled: Vec<Spelled>,
    pub shapes: Vec<Shape>,
    /// By flow, and by local.
    pub values: Vec<ShapeId>,
    pub locals: Vec<Option<ShapeId>>,
    slots: FxHashMap<SlotId, Term>,
    constants: [Term; 32],
    site: Site,
    why: Why,
    is_static: bool,
}

pub(crate) fn generate(db: &dyn Db, discipline: Discipline, id: UnitId) -> Generated<'_> {
    let unused =
        Variable { slot: None, domain: Set::of(0), written: Set::EMPTY, flat: 0, role: Role::Seen, is_exported: false };
    let mut generated = Generated {
        db,
        discipline,
        rules: rules(discipline),
        landmarks: rules(discipline).landmarks(),
        tables: tables(discipline),
        variables: vec![unused],
        constraints: Vec::new(),
        guards: Vec::new(),
        sites: Vec::new(),
        invariances: Vec::new(),
        spelled: Vec::new(),
        shapes: vec![Shape::free()],
        values: Vec::new(),
        locals: Vec::new(),
        slots: FxHashMap::default(),
        constants: [UNUSED; 32],
        site: Site::Flow(FlowId::PLAIN),
        why: Why::Declaration,
        is_static: false,
    };
    match id {
        UnitId::Class(class) => generated.class(class),
        UnitId::Body(body) => body::Walk::new(&mut generated, body.flows(db)).run(),
    }
    generated
}

impl Generated<'_> {
    pub fn into_unit(self) -> Unit {
        Unit {
            variables: self.variables.into(),
            constraints: self.constraints.into(),
            guards: self.guards.into(),
            ..Unit::default()
        }
    }

    fn at(&mut self, site: Site, why: Why) -> &mut Self {
        (self.site, self.why) = (site, why);
        self
    }

    fn because<R>(&mut self, why: Why, emit: impl FnOnce(&mut Self) -> R) -> R {
        let outside = std::mem::replace(&mut self.why, why);
        let result = emit(self);
        self.why = outside;
        result
    }

    fn has(&self, rule: Rule) -> bool {
        self.tables[rule as usize].is_some()
    }

    fn add(&mut self, variable: Variable) -> Term {
        let next = self.variables.len() as Term;
        let term = variable.slot.map_or(next, |slot| *self.slots.entry(slot).or_insert(next));
        if term == next {
            self.variables.push(variable);
        }
        term
    }

    fn among(&mut self, domain: Set, flat: Value, role: Role) -> Term {
        let flat = if domain.contains(flat) { flat } else { domain.first().unwrap_or_default() };
        let variable = Variable { slot: None, domain, written: Set::EMPTY, flat, role, is_exported: false };
        if !domain.is_single() {
            return self.add(variable);
        }
        if self.constants[usize::from(flat)] == UNUSED {
            self.constants[usize::from(flat)] = self.add(Variable { role: Role::Seen, ..variable });
        }
        self.constants[usize::from(flat)]
    }

    fn constant(&mut self, value: Value) -> Term {
        self.among(Set::of(value), value, Role::Seen)
    }

    /// A variable that nobody can annotate.
    fn fresh(&mut self, role: Role) -> Term {
        let default = self.rules.default(role, false).filter(|_| !crate::options(self.db).infers);
        self.among(self.rules.inferable(role, self.is_static), default.unwrap_or(self.rules.flat(role)), role)
    }

    fn domain(&self, term: Term) -> Set {
        self.variables[term as usize].domain
    }

    fn push(&mut self, test: Test, terms: [Term; 3]) {
        let is_fixed = |variable: &Variable| variable.is_written() || variable.domain.is_single();
        let stage = self.why.stage(is_fixed(&self.variables[terms[2] as usize]));
        self.constraints.push(Constraint { test, terms, why: self.why, stage });
        self.sites.push(self.site);
    }

    fn require(&mut self, rule: Rule, terms: [Term; 3]) {
        let Some(relation) = &self.tables[rule as usize] else { return };
        let is_settled = terms.iter().all(|&term| self.domain(term).is_single())
            && relation.holds(terms.map(|term| self.variables[term as usize].flat));
        let is_trivial = terms[0] == terms[2]
            && terms[1] == UNUSED
            && self.variables[terms[0] as usize].role != Role::Seen
            && matches!(rule, Rule::Subtype | Rule::Same | Rule::ReceivesThis);
        if !is_settled && !is_trivial {
            self.push(Test::Rule(rule), terms);
        }
    }

    fn relate(&mut self, rule: Rule, a: Term, b: Term) {
        self.require(rule, [a, UNUSED, b]);
    }

    fn restrict(&mut self, term: Term, allowed: Set, guard: Option<Guard>) {
        if !(self.domain(term) - allowed).is_empty() {
            let index = self.constraints.len() as u32;
            self.guards.extend(guard.map(|guard| (index..index + 1, guard)));
            self.push(Test::Among(allowed), [UNUSED, UNUSED, term]);
        }
    }

    /// What `rule` gives for two terms; the second itself if the discipline has no such rule.
    fn apply(&mut self, rule: Rule, a: Term, b: Term) -> Term {
        let Some(relation) = &self.tables[rule as usize] else { return b };
        let (first, second) = (&self.variables[a as usize], &self.variables[b as usize]);
        let all = self.rules.inferable(Role::Seen, false);
        let flat = relation.supported([Set::of(first.flat), Set::of(second.flat), all])[2].first();
        if let Some(value) = flat.filter(|_| first.domain.is_single() && second.domain.is_single()) {
            return self.constant(value);
        }
        let seen = self.among(all, flat.unwrap_or_default(), Role::Seen);
        self.push(Test::Rule(rule), [a, b, seen]);
        seen
    }
}
