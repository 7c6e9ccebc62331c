//! The variables of declared types, which all the bodies that use a member share.

use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use tenure_java::{ClassId, Db, Mark, Method, MethodId, Place, Ty, TyKind};
use tenure_solver::{Set, Value};
use tenure_syntax::decl::{Nesting, Origin};
use tenure_syntax::{Name, Position, Variance};

use super::rules::{Role, Rule, rules, tables};
use crate::model::{self, Behaviour};
use crate::{Discipline, options};

/// Where in a class a variable stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SlotKey {
    pub class: ClassId,
    pub place: Place,
    pub position: Position,
    pub role: Role,
}

/// An interned [`SlotKey`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct SlotId(pub &'static SlotKey);

impl SlotId {
    fn new(key: SlotKey) -> SlotId {
        static KEYS: LazyLock<DashMap<SlotKey, SlotId, FxBuildHasher>> = LazyLock::new(DashMap::default);
        *KEYS.entry(key).or_insert_with(|| SlotId(Box::leak(Box::new(key))))
    }
}

impl PartialEq for SlotId {
    fn eq(&self, other: &SlotId) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for SlotId {}

impl Hash for SlotId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    /// `None` for one that belongs to a single body.
    pub slot: Option<SlotId>,
    pub domain: Set,
    /// What its annotations leave of the domain. Empty if it has none.
    pub written: Set,
    pub flat: Value,
    pub role: Role,
    /// Whether it is a parameter that callers outside the workspace can pass.
    pub is_exported: bool,
}

/// What is known of a position before any flow is looked at.
pub(crate) struct Spot<'a> {
    pub role: Role,
    pub is_static: bool,
    /// Whether a default applies to it: it does not where nothing can be written, nor to locals.
    pub takes_default: bool,
    pub of_marked_class: bool,
    pub marks: Vec<&'a Mark>,
}

/// The values that `marks` allow. `None` if none is this discipline's, or if they are a mistake, which is
/// reported once and then ignored.
pub(crate) fn meaning<'a>(
    discipline: Discipline,
    marks: impl Iterator<Item = &'a Mark>,
    role: Role,
    is_static: bool,
) -> Option<Set> {
    let rules = rules(discipline);
    let allowed = marks.filter_map(|mark| rules.meaning(&mark.name, role)).reduce(|a, b| a & b)?;
    let is_possible = match role {
        _ if is_static && (allowed - rules.landmarks().owned).is_empty() => false,
        Role::New | Role::Element => allowed.meets(rules.inferable(role, false)),
        Role::StaticField if discipline == Discipline::Classic => allowed.meets(rules.inferable(role, true)),
        _ => true,
    };
    (is_possible && !allowed.is_empty()).then_some(allowed)
}

impl Variable {
    pub fn new(db: &dyn Db, discipline: Discipline, spot: Spot<'_>) -> Variable {
        let Spot { role, is_static, takes_default, of_marked_class, marks } = spot;
        let rules = rules(discipline);
        let inferable = rules.inferable(role, is_static);
        let default = rules.default(role, of_marked_class).filter(|_| !options(db).infers);
        let is_mistaken = marks.iter().any(|mark| rules.meaning(&mark.name, role).is_some());
        let meant = meaning(discipline, marks.into_iter(), role, is_static);
        let unwritten =
            default.filter(|_| takes_default && (meant.is_some() || !is_mistaken)).map_or(inferable, Set::of);
        let written = meant.map_or(Set::EMPTY, |meant| rules.complete(meant, unwritten));
        // An annotation always rules something out, so that a route can lead to it.
        let domain = if written.is_empty() { unwritten } else { written | rules.inferable(Role::Seen, false) };
        let flat = default.unwrap_or(rules.flat(role));
        Variable { slot: None, domain, written, flat, role, is_exported: false }
    }

    pub fn is_written(&self) -> bool {
        !self.written.is_empty()
    }

    /// Its value when no constraint pushes it.
    pub fn at_rest(&self) -> Value {
        self.written.first().filter(|_| !self.written.contains(self.flat)).unwrap_or(self.flat)
    }
}

/// A declared type with a variable at each position that has an owner.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declared {
    pub ty: Ty,
    pub variance: Option<Variance>,
    pub owner: Ownership,
    pub args: Box<[Declared]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ownership {
    /// A value, a type variable, or something unknown.
    None,
    Slot(Variable),
    /// A library's that says nothing: the model decides.
    Library,
}

/// How the instances of a class come to their qualifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClassFacts {
    pub has_owner: bool,
    /// The class or superclass that carries the discipline's class annotation.
    pub marked: Option<ClassId>,
    /// The class whose [`Role::Class`] variable bears on every reference to an instance.
    pub governed_by: Option<ClassId>,
}

#[salsa::tracked(returns(copy))]
pub(crate) fn class_facts(db: &dyn Db, discipline: Discipline, class: ClassId) -> ClassFacts {
    let mark = rules(discipline).landmarks().class_mark;
    let is_marked = |each: &ClassId| each.marks_at(db, Place::Class).any(|written| Some(written.name.as_str()) == mark);
    let has_owner = class.outline(db).exists && !model::is_value(db, class) && !model::is_exception(db, class);
    let marked = mark.and_then(|_| class.ancestors(db).find(is_marked));
    let is_inferred =
        mark.is_some() && !rules(discipline).inferable(Role::Class, false).is_single() && class.outline(db).is_source;
    ClassFacts { has_owner, marked, governed_by: marked.or(is_inferred.then_some(class)) }
}

/// A type's variance as a type argument, and the class, array or variable that it then comes down to.
pub(crate) fn unwrapped(ty: Ty) -> (Option<Variance>, Ty) {
    match ty.kind() {
        TyKind::Wildcard(Some((variance, bound))) => (Some(variance), unwrapped(bound).1),
        TyKind::Wildcard(None) => (Some(Variance::Extends), Ty::object()),
        TyKind::Captured { upper, .. } => (Some(Variance::Extends), unwrapped(upper).1),
        TyKind::Intersection(parts) => (None, unwrapped(parts[0]).1),
        _ => (None, ty),
    }
}

/// The type arguments or the element type. A `Class<T>` holds no `T`, so its argument has no owner.
pub(crate) fn parts(ty: &Ty) -> smallvec::SmallVec<[Ty; 2]> {
    match ty.as_class() {
        Some((class, args)) if class != ClassId::named(tenure_syntax::name!("java.lang.Class")) => args.into(),
        _ => ty.element().into_iter().collect(),
    }
}

/// Whether a type has an owner, and the class whose annotation speaks for it.
pub(crate) fn facts_of(db: &dyn Db, discipline: Discipline, ty: Ty) -> ClassFacts {
    match ty.kind() {
        TyKind::Class(class, _) if ty != Ty::string() => class_facts(db, discipline, class),
        kind => ClassFacts { has_owner: matches!(kind, TyKind::Array(_)), marked: None, governed_by: None },
    }
}

/// The role of the positions directly inside a type.
pub(crate) fn inner_role(discipline: Discipline, ty: Ty, outer: Role) -> Role {
    match outer {
        Role::StaticField => Role::StaticField,
        _ if ty.element().is_some() && rules(discipline).landmarks().elements_through_array => Role::Element,
        _ => Role::Argument,
    }
}

pub(crate) struct Declaring<'db> {
    db: &'db dyn Db,
    discipline: Discipline,
    class: ClassId,
    place: Place,
    is_static: bool,
    is_exported: bool,
    /// Whether the annotations that the source has here belong to another place.
    is_implied: bool,
}

impl Declaring<'_> {
    /// Whether the source has a place where this position's annotation could stand.
    pub fn is_writable(&self, position: Position, role: Role) -> bool {
        let Some(source) = self.class.source(self.db) else { return false };
        let is_spelled = match role {
            Role::Class => true,
            // It takes a parameter list, and type variables of the method that do not hide the class's.
            Role::Receiver => self.place.method().and_then(|key| source.decl.method(key)).is_some_and(|method| {
                method.origin == Origin::Written
                    && method.params_span != method.name_span
                    && method
                        .type_params
                        .iter()
                        .all(|own| source.decl.type_params.iter().all(|outer| outer.name != own.name))
            }),
            _ => self
                .place
                .written(&source.decl)
                .and_then(|ty| ty.at(position))
                .is_some_and(|ty| ty.kind != tenure_syntax::TypeKind::Wildcard(None)),
        };
        let is_misnamed = role == Role::Receiver && self.inherits_its_own_name(source.decl.name);
        // An anonymous class has no name for its receiver, and its supertype is written after `new`.
        let is_nameless = source.decl.nesting == Nesting::Anonymous
            && (matches!(role, Role::Class | Role::Receiver) || matches!(self.place, Place::Supertype(_)));
        is_spelled
            && !is_nameless
            && !is_misnamed
            && self.place.origin(&source.decl) != Origin::Generated
            && source.file.role(self.db) == tenure_java::Role::Source
    }

    /// Then that name means another class in its body, or itself with other arguments for the class around it.
    fn inherits_its_own_name(&self, name: Name) -> bool {
        let own = self.class.outline(self.db);
        let mut inherited =
            self.class.ancestors(self.db).flat_map(|ancestor| &ancestor.outline(self.db).member_classes);
        inherited.any(|&(simple, member)| simple == name && (member != self.class || own.params.len() > own.own_params))
    }

    fn slot(&self, position: Position, role: Role, of_marked_class: bool) -> Ownership {
        let Declaring { db, discipline, class, place, .. } = *self;
        let is_source = class.outline(db).is_source;
        let takes_default = !is_source || !options(db).infers && !self.is_implied && self.is_writable(position, role);
        let marks = class
            .marks_at(db, place)
            .filter(|mark| mark.position == position && role != Role::Enclosing && !self.is_implied)
            .collect();
        let variable = Variable::new(
            db,
            discipline,
            Spot { role, is_static: self.is_static, takes_default, of_marked_class, marks },
        );
        if !is_source && !variable.is_written() {
            return Ownership::Library;
        }
        let slot = Some(SlotId::new(SlotKey { class, place, position, role }));
        Ownership::Slot(Variable { slot, is_exported: self.is_exported, ..variable })
    }

    fn declared(&self, ty: Ty, position: Option<Position>, role: Role) -> Declared {
        let (variance, ty) = unwrapped(ty);
        let facts = facts_of(self.db, self.discipline, ty);
        let owner = position
            .filter(|_| facts.has_owner)
            .map_or(Ownership::None, |position| self.slot(position, role, facts.marked.is_some()));
        let inner = |(index, part)| {
            self.declared(
                part,
                position.and_then(|position| position.child(index)),
                inner_role(self.discipline, ty, role),
            )
        };
        Declared { ty, variance, owner, args: parts(&ty).into_iter().enumerate().map(inner).collect() }
    }
}

pub(crate) fn declaring(db: &dyn Db, discipline: Discipline, class: ClassId, place: Place) -> Declaring<'_> {
    Declaring { db, discipline, class, place, is_static: false, is_exported: false, is_implied: false }
}

#[salsa::tracked]
pub(crate) fn field_type(db: &dyn Db, discipline: Discipline, class: ClassId, name: Name) -> Declared {
    let field = class.members(db).field(name);
    let is_static = field.is_some_and(|field| field.modifiers.is_static());
    let role = if is_static { Role::StaticField } else { Role::Field };
    let is_component = class.outline(db).kind == tenure_syntax::decl::ClassKind::Record;
    let is_exported =
        is_component || field.is_some_and(|field| field.modifiers.is_exported() && !field.modifiers.is_final());
    let declaring = Declaring { is_static, is_exported, ..declaring(db, discipline, class, Place::Field(name)) };
    declaring.declared(field.map_or_else(Ty::unknown, |field| field.ty), Some(Position::TOP), role)
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub receiver: Option<Variable>,
    pub params: Box<[Declared]>,
    pub result: Declared,
    pub bounds: Box<[Declared]>,
    /// `None` for a method of the workspace.
    pub behaviour: Option<Behaviour>,
}

fn variable(ownership: Ownership) -> Option<Variable> {
    if let Ownership::Slot(variable) = ownership { Some(variable) } else { None }
}

/// What the model says of a library method, and what the library's own annotations add.
pub(crate) fn behaviour_of(db: &dyn Db, method: &Method) -> Behaviour {
    let behaviour = model::behaviour(db, method);
    let promises = !behaviour.is_modelled && crate::purity::is_written_pure(db, method.id);
    if promises {
        Behaviour { result: model::Gives::Part, ..Behaviour::harmless(method.params.len()) }
    } else {
        behaviour
    }
}

#[salsa::tracked(returns(as_ref))]
pub(crate) fn signature(db: &dyn Db, discipline: Discipline, id: MethodId) -> Option<Signature> {
    let (method, class, key) = (id.get(db)?, id.class, id.key);
    let at = |place| Declaring { is_static: method.is_static(), ..declaring(db, discipline, class, place) };
    // A record's header declares the field, the accessor and the constructor's parameter with one written type.
    let component =
        |name| (method.origin == Origin::Component).then(|| field_type(db, discipline, class, name).clone());
    // A compact constructor may copy what it is given, so its parameters are inferred apart from the fields.
    let has_written_body = || {
        class.source(db).and_then(|source| source.decl.method(key)).is_some_and(|decl| decl.body_span != decl.name_span)
    };
    let is_implied = method.origin == Origin::Component && has_written_body();
    let param = |(&ty, index): (&Ty, u16)| {
        let field = class
            .members(db)
            .fields
            .get(usize::from(index))
            .and_then(|field| component(field.id.name))
            .filter(|_| !is_implied);
        let declaring =
            Declaring { is_exported: method.modifiers.is_exported(), is_implied, ..at(Place::Param(key, index)) };
        field.unwrap_or_else(|| declaring.declared(ty, Some(Position::TOP), Role::Param))
    };
    let (place, role) = if id.is_constructor() {
        (Place::Method(key), Role::Constructor)
    } else {
        (Place::Receiver(key), Role::Receiver)
    };
    let has_receiver = !method.is_static() && tables(discipline)[Rule::Receives as usize].is_some();
    let receiver =
        || variable(at(place).slot(Position::TOP, role, class_facts(db, discipline, class).marked.is_some()));
    let bound = |(&ty, index)| at(Place::Bound(Some(key), index)).declared(ty, Some(Position::TOP), Role::Bound);
    Some(Signature {
        receiver: has_receiver.then(receiver).flatten(),
        params: method.params.iter().zip(0..).map(param).collect(),
        result: component(key.name)
            .filter(|_| !id.is_constructor())
            .unwrap_or_else(|| at(Place::Result(key)).declared(method.result, Some(Position::TOP), Role::Result)),
        bounds: method.bounds.iter().zip(0..).map(bound).collect(),
        behaviour: (!class.outline(db).is_source).then(|| behaviour_of(db, method)),
    })
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ClassSlots {
    /// Its type variables, those of its enclosing instances included.
    pub params: Box<[Ty]>,
    pub bounds: Box<[Declared]>,
    /// Only their arguments have qualifiers of their own.
    pub supertypes: Box<[Declared]>,
    pub class: Option<Variable>,
    pub enclosing: Option<Variable>,
    /// The receiver of its field initialisers.
    pub initializer: Option<Variable>,
}

#[salsa::tracked]
pub(crate) fn class_slots(db: &dyn Db, discipline: Discipline, class: ClassId) -> ClassSlots {
    let (outline, header) = (class.outline(db), class.header(db));
    let at = |place| declaring(db, discipline, class, place);
    let has = |rule: Rule| tables(discipline)[rule as usize].is_some();
    let is_marked = class_facts(db, discipline, class).marked.is_some();
    let supertype = |(&ty, index): (&Ty, u16)| {
        let declaring = at(Place::Supertype(index));
        let args = parts(&ty)
            .into_iter()
            .enumerate()
            .map(|(index, arg)| declaring.declared(arg, Position::TOP.child(index), Role::Argument));
        Declared { ty, variance: None, owner: Ownership::None, args: args.collect() }
    };
    let own =
        |wanted: bool, place, role| wanted.then(|| variable(at(place).slot(Position::TOP, role, is_marked))).flatten();
    ClassSlots {
        params: outline.params.as_slice().into(),
        bounds: header
            .bounds
            .iter()
            .zip(0..)
            .map(|(&ty, index)| at(Place::Bound(None, index)).declared(ty, Some(Position::TOP), Role::Bound))
            .collect(),
        supertypes: header.supertypes.iter().zip(0..).map(supertype).collect(),
        class: own(has(Rule::OfClass), Place::Class, Role::Class),
        enclosing: own(outline.is_inner && outline.nesting == Nesting::Member, Place::Class, Role::Enclosing),
        initializer: own(has(Rule::Receives), Place::Supertype(u16::MAX), Role::Constructor),
    }
}
