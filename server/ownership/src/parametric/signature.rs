//! The types of fields and methods, with every owner filled in.

use tenure_java::{ClassId, Db, FieldId, Method, MethodId, Place, Ty, TyKind};
use tenure_syntax::decl::Origin;
use tenure_syntax::{Name, Position};

use super::class::{Kind, declared_names};
use super::elaborate::{Fill, Gap, GapKind, Written};
use super::finding::{Finding, Table};
use super::owner::{Owner, Type};
use super::scope::Scope;
use super::{Cx, Policy};
use crate::model::behaviour;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Declared {
    pub ty: Type,
    pub findings: Vec<Finding>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Signature {
    pub owner_params: Vec<Name>,
    pub params: Vec<Type>,
    pub result: Type,
    /// How many [`Owner::Implicit`] it has.
    pub implicit: u16,
    /// Whether it is a library's and has no annotations, so that the library model describes it.
    pub is_modelled: bool,
    /// The parameters that take an object of any owner, because the library method that this overrides, such as
    /// `equals`, only looks at them.
    pub borrowed: Vec<usize>,
    pub findings: Vec<Finding>,
}

/// The owner lists at a place. An accessor that Lombok generates has those of its field.
pub fn written_at(db: &dyn Db, class: ClassId, place: Place) -> Written<'_> {
    let of_field = || {
        let decl = &class.source(db)?.decl;
        let written = place.written(decl).filter(|_| place.origin(decl) == Origin::Generated)?;
        Some(Place::Field(decl.fields.iter().find(|field| field.ty.span == written.span)?.name))
    };
    let place = if class.marks(db).is_empty() { place } else { of_field().unwrap_or(place) };
    Written { marks: class.marks_at(db, place).collect(), table: Table::Class(class) }
}

fn declared(cx: Cx, class: ClassId, place: Place, ty: Ty, fill: &mut Fill) -> Declared {
    let mut findings = Vec::new();
    let ty = Scope::of_place(cx, class, place).elaborate(ty, &written_at(cx.db, class, place), fill, &mut findings);
    Declared { ty, findings }
}

#[salsa::tracked]
fn field_type(db: &dyn Db, id: FieldId, policy: Policy) -> Declared {
    let (cx, place) = (Cx { db, policy }, Place::Field(id.name));
    let Some(field) = id.class.members(db).field(id.name) else { return Declared::default() };
    let scope = Scope::of_place(cx, id.class, place);
    let is_library = cx.formals(id.class).kind == Kind::Library && !scope.is_static;
    let mut fill = |gap| if is_library { cx.first_owner(id.class) } else { scope.declared_default(gap, place) };
    declared(cx, id.class, place, field.ty, &mut fill)
}

/// The bound of a type variable. Unless it says otherwise, its first owner is the variable's.
#[salsa::tracked]
fn bound(db: &dyn Db, variable: Ty, policy: Policy) -> Declared {
    let (cx, TyKind::Var(var)) = (Cx { db, policy }, variable.kind()) else { return Declared::default() };
    let own = cx.variable_type(variable).owners[0];
    let mut fill = |gap: Gap| match gap.kind {
        _ if gap.position == Position::TOP && gap.slot == 0 => own,
        GapKind::Bare(owner) => owner,
        _ => cx.unknown(),
    };
    declared(cx, var.class, Place::Bound(var.method, var.index), var.bound(db), &mut fill)
}

fn borrowed_params(db: &dyn Db, method: &Method) -> Vec<usize> {
    let libraries = method.id.class.ancestors(db).filter(|class| !class.outline(db).is_source);
    let mut namesakes = libraries.flat_map(|class| class.members(db).methods_named(method.id.key.name));
    let alike =
        |other: &Method| method.params.iter().map(|ty| ty.erased(db)).eq(other.params.iter().map(|ty| ty.erased(db)));
    let Some(overridden) = namesakes.find(|other| alike(other)) else { return Vec::new() };
    let uses = behaviour(db, overridden).params;
    (0..method.params.len()).filter(|&at| !uses[at].is_kept && overridden.params[at].as_class().is_some()).collect()
}

#[salsa::tracked]
fn signature(db: &dyn Db, id: MethodId, policy: Policy) -> Signature {
    let (cx, class) = (Cx { db, policy }, id.class);
    let Some(method) = id.get(db) else { return Signature::default() };
    let scope = Scope::of_place(cx, class, Place::Method(id.key));
    let is_annotated = cx.formals(class).kind == Kind::Parameterised
        || class.marks(db).iter().any(|(place, mark)| place.method() == Some(id.key) && mark.name.starts_with("Owne"));
    let is_modelled = !class.outline(db).is_source && !is_annotated;
    let may_borrow = !is_modelled && !scope.is_static && !id.is_constructor() && !method.params.is_empty();
    let borrowed = if may_borrow { borrowed_params(db, method) } else { Vec::new() };
    let mut found = Signature { is_modelled, ..Signature::default() };
    found.owner_params = declared_names(class.marks_at(db, Place::Method(id.key)));
    let places = (0..method.params.len()).map(|at| Place::Param(id.key, at as u16)).chain([Place::Result(id.key)]);
    for (index, (place, &ty)) in places.zip(method.params.iter().chain([&method.result])).enumerate() {
        let mut fill = |gap: Gap| {
            let stated = scope.declared_default(gap, place);
            let is_chosen_by_caller = match (gap.kind, stated) {
                _ if is_modelled => true,
                (GapKind::Outer(_), _) | (_, Owner::Hole(_) | Owner::Unknown | Owner::MethodParam(..)) => false,
                _ => scope.is_static,
            };
            if is_chosen_by_caller {
                found.implicit = found.implicit.saturating_add(1);
                return Owner::Implicit(found.implicit - 1);
            }
            if gap.position == Position::TOP && matches!(gap.kind, GapKind::Bare(_)) && borrowed.contains(&index) {
                found.borrowed.push(index);
                return if cx.first_owner(class) == Owner::World || !cx.has_owners(scope) {
                    Owner::World
                } else if policy.strict {
                    Owner::Hidden
                } else {
                    Owner::Unknown
                };
            }
            stated
        };
        let Declared { ty, findings } = declared(cx, class, place, ty, &mut fill);
        found.params.push(ty);
        found.findings.extend(findings);
    }
    found.result = found.params.pop().unwrap_or_default();
    found
}

impl<'db> Cx<'db> {
    pub fn field_type(self, field: FieldId) -> &'db Declared {
        field_type(self.db, field, self.policy)
    }

    pub fn bound(self, variable: Ty) -> &'db Declared {
        bound(self.db, variable, self.policy)
    }

    pub fn signature(self, method: MethodId) -> &'db Signature {
        signature(self.db, method, self.policy)
    }

    /// Whether a class with owner parameters lies around `scope`.
    pub fn has_owners(self, scope: Scope) -> bool {
        scope.instances().any(|class| self.formals(class).kind == Kind::Parameterised)
    }
}
