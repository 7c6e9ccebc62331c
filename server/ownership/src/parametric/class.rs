//! The owners that a class takes, and those that it passes to its supertypes.

use tenure_java::{ClassId, Db, Mark, Place, Ty, TyKind};
use tenure_syntax::decl::Nesting;
use tenure_syntax::{Name, Position, name};

use super::elaborate::{Gap, GapKind, Written};
use super::finding::{Finding, Table};
use super::list::{self, owner_words};
use super::owner::{Head, Owner, Substitution, Type};
use super::scope::Scope;
use super::{Cx, Policy};
use crate::model::{is_exception, is_value};

/// More owner parameters than this are ignored.
const MAX_PARAMS: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Its instances have no owner.
    Value,
    /// A library class or a marker interface: it takes one owner, and left bare belongs to the world.
    Library,
    Parameterised,
    /// It has no parameters, so all its instances have the same owners.
    Manifest,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Formals {
    pub kind: Kind,
    /// Of the owners that a type writes.
    pub names: Vec<Name>,
    /// Those, and then the enclosing instances and their owners, if the signatures of an inner class depend on them.
    pub owners: Vec<Owner>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Supertypes {
    /// As in [`tenure_java::Header`].
    pub types: Vec<Type>,
    pub findings: Vec<Finding>,
}

/// The names that an `@OwnerParams` declares, malformed ones included.
pub fn declared_names<'m>(mut marks: impl Iterator<Item = &'m Mark>) -> Vec<Name> {
    let words = marks.find(|mark| &*mark.name == "OwnerParams").map(owner_words).unwrap_or_default();
    let names = words.iter().flat_map(|word| word.text.split_whitespace());
    names.take(MAX_PARAMS).map(Name::new).collect()
}

#[salsa::tracked(returns(deref))]
fn own_names(db: &dyn Db, class: ClassId, policy: Policy) -> Vec<Name> {
    match policy.added.iter().find(|(added, _)| *added == class) {
        Some((_, names)) => names.to_vec(),
        None => declared_names(class.marks_at(db, Place::Class)),
    }
}

/// The classes of the enclosing instances, innermost first.
pub fn outer_instances(db: &dyn Db, class: ClassId) -> impl Iterator<Item = ClassId> {
    let inner = class.enclosing(db).take_while(|each| each.outline(db).is_inner);
    inner.filter_map(|each| each.outline(db).outer)
}

/// An inner class's parameter that has the name of an outer one is that same owner.
fn declared_owners(cx: Cx, class: ClassId) -> Vec<Owner> {
    let shared = |name: &Name| {
        let declares = |outer| Some((outer, own_names(cx.db, outer, cx.policy).iter().position(|own| own == name)?));
        outer_instances(cx.db, class).filter_map(declares).last().map(|(outer, index)| Owner::Param(outer, index as u8))
    };
    let names = own_names(cx.db, class, cx.policy).iter().zip(0..);
    names.map(|(name, index)| shared(name).unwrap_or(Owner::Param(class, index))).collect()
}

fn classes_named_in(ty: Ty, found: &mut Vec<ClassId>) {
    match ty.kind() {
        TyKind::Class(class, args) => {
            found.push(class);
            args.iter().for_each(|&arg| classes_named_in(arg, found));
        }
        TyKind::Array(part) | TyKind::Wildcard(Some((_, part))) => classes_named_in(part, found),
        _ => {}
    }
}

/// Whether the signatures of an inner class name an owner of an enclosing instance, themselves or through another
/// inner class. Only then does it matter which enclosing instance an object has.
fn depends_on_outer(cx: Cx, class: ClassId) -> bool {
    let db = cx.db;
    let top = class.enclosing(db).last();
    let is_annotated = |each: ClassId| !each.marks(db).is_empty() || !own_names(db, each, cx.policy).is_empty();
    if cx.policy.open && outer_instances(db, class).any(is_annotated) {
        return true;
    }
    let (mut reached, mut next) = (vec![class], 0);
    while let Some(&each) = reached.get(next) {
        next += 1;
        let is_own = |place: Place, word: &str| {
            let method = place.method().and_then(|key| Some((key, each.source(db)?.decl.method(key)?)));
            ["this", "world", "?"].contains(&word)
                || own_names(db, each, cx.policy).iter().any(|name| &**name == word)
                || method.is_some_and(|(key, method)| {
                    method.params.iter().any(|param| &*param.name == word)
                        || declared_names(each.marks_at(db, Place::Method(key))).iter().any(|name| &**name == word)
                })
        };
        let names_outer = |(place, mark): &(Place, Mark)| {
            !mark.arg("value").is_some_and(|arg| &*mark.name == "Owned" && list::reads_like_type_arguments(arg))
                && owner_words(mark).iter().any(|word| !is_own(*place, word.text))
        };
        if each.marks(db).iter().any(names_outer) {
            return true;
        }
        let (members, mut named) = (each.members(db), Vec::new());
        let signatures = members.methods.iter().flat_map(|method| method.params.iter().chain([&method.result]));
        let types = signatures.chain(members.fields.iter().map(|field| &field.ty)).chain(&each.header(db).supertypes);
        types.for_each(|&ty| classes_named_in(ty, &mut named));
        for other in named {
            if !reached.contains(&other) && other.outline(db).is_inner && other.enclosing(db).last() == top {
                reached.push(other);
            }
        }
    }
    false
}

#[salsa::tracked]
fn formals(db: &dyn Db, class: ClassId, policy: Policy) -> Formals {
    let (cx, outline) = (Cx { db, policy }, class.outline(db));
    let mut names = own_names(db, class, policy).to_vec();
    let mut owners = declared_owners(cx, class);
    let is_on_supertype =
        |(place, mark): &(Place, Mark)| matches!(place, Place::Supertype(_)) && &*mark.name == "Owned";
    let is_marker = || {
        let is_empty = |each: ClassId| each == ClassId::object() || each.members(db).methods.is_empty();
        class.is_interface(db) && class.ancestors(db).all(|each| is_empty(each) && each.marks(db).is_empty())
    };
    let kind = match () {
        _ if !names.is_empty() => Kind::Parameterised,
        _ if class.marks(db).iter().any(is_on_supertype) || is_exception(db, class) => Kind::Manifest,
        _ if !outline.exists || is_value(db, class) => Kind::Value,
        _ if !outline.is_source || class == ClassId::object() || is_marker() => Kind::Library,
        _ => Kind::Manifest,
    };
    if kind == Kind::Library {
        names.push(name!("owner"));
        owners.push(Owner::Param(class, 0));
    } else if kind != Kind::Value
        && outline.is_inner
        && outline.nesting == Nesting::Member
        && depends_on_outer(cx, class)
    {
        for outer in outer_instances(db, class) {
            for hidden in [Owner::This(outer)].into_iter().chain(declared_owners(cx, outer)) {
                if !owners.contains(&hidden) {
                    owners.push(hidden);
                }
            }
        }
    }
    Formals { kind, names, owners }
}

#[salsa::tracked(returns(copy))]
fn first_owner(db: &dyn Db, class: ClassId, policy: Policy) -> Owner {
    let cx = Cx { db, policy };
    let formals = cx.formals(class);
    if !formals.names.is_empty() {
        return formals.owners[0];
    }
    // The `new` that makes an anonymous class says what this stands for.
    if class.outline(db).nesting == Nesting::Anonymous {
        return Owner::Param(class, 0);
    }
    let manifest = class.ancestors(db).filter(|&each| cx.formals(each).kind == Kind::Manifest);
    let mut written = manifest.flat_map(|each| each.marks(db).iter().map(move |(place, mark)| (each, *place, mark)));
    let first = written.find_map(|(each, place, mark)| {
        let Place::Supertype(index) = place else { return None };
        let (supertype, _) = each.header(db).supertypes.get(usize::from(index))?.as_class()?;
        let counts =
            &*mark.name == "Owned" && mark.position == Position::TOP && !cx.formals(supertype).names.is_empty();
        let arg = mark.arg("value").filter(|_| counts)?;
        let owner = Scope::of_class(cx, each).resolve(arg, *list::words(arg).first()?, false).ok()?;
        let is_visible = each == class || outer_instances(db, each).eq(outer_instances(db, class));
        Some(if owner != Owner::World && !is_visible { cx.unknown() } else { owner })
            .filter(|_| owner.root() != Owner::This(each) && owner != Owner::Unknown)
    });
    first.unwrap_or(Owner::World)
}

#[salsa::tracked]
fn supertypes(db: &dyn Db, class: ClassId, policy: Policy) -> Supertypes {
    let cx = Cx { db, policy };
    let (scope, own, first) = (Scope::of_class(cx, class), cx.formals(class), cx.first_owner(class));
    let mut found = Supertypes::default();
    for (&ty, index) in class.header(db).supertypes.iter().zip(0..) {
        let place = Place::Supertype(index);
        let written = Written { marks: class.marks_at(db, place).collect(), table: Table::Class(class) };
        let names = ty.as_class().map_or(&[][..], |(supertype, _)| &cx.formals(supertype).names);
        // By name where the class has all the names, and otherwise in order.
        let by_name = |name: &Name| own.names.iter().position(|own| own == name);
        let passes_by_name = names.iter().skip(1).all(|name| by_name(name).is_some());
        let mut fill = |gap: Gap| match gap.kind {
            GapKind::Outer(formal) => scope.outer_owner(formal),
            _ if gap.position != Position::TOP => scope.declared_default(gap, place),
            _ if gap.slot == 0 => first,
            _ if passes_by_name => by_name(&names[gap.slot]).map_or(first, |index| own.owners[index]),
            _ => own.owners[..own.names.len()].get(gap.slot).copied().unwrap_or(first),
        };
        found.types.push(scope.elaborate(ty, &written, &mut fill, &mut found.findings));
    }
    found
}

/// The class itself and every supertype, in terms of its formals.
#[salsa::tracked(returns(deref))]
fn ancestors(db: &dyn Db, class: ClassId, policy: Policy) -> Vec<Type> {
    let cx = Cx { db, policy };
    let (mut found, mut next) = (vec![cx.this_type(class)], 0);
    while let Some(holder) = found.get(next) {
        next += 1;
        let Some(class) = holder.class() else { continue };
        let substitution = cx.substitution(holder);
        for declared in &cx.supertypes(class).types {
            if found.iter().all(|known| known.head != declared.head) {
                found.push(substitution.apply(declared));
            }
        }
    }
    found
}

/// The type variables that a class keeps in objects of classes that belong to the world, with the field that does.
#[salsa::tracked(returns(deref))]
fn pinned_variables(db: &dyn Db, class: ClassId, policy: Policy) -> Vec<(Ty, Name)> {
    fn visit(cx: Cx, ty: Ty, field: Name, found: &mut Vec<(Ty, Name)>) {
        let Some((class, args)) = ty.element().unwrap_or(ty).as_class() else { return };
        let is_worlds = cx.formals(class).kind == Kind::Manifest && cx.first_owner(class) == Owner::World;
        for &arg in args.iter().take(class.outline(cx.db).own_params) {
            found.extend(Some((arg, field)).filter(|_| is_worlds && matches!(arg.kind(), TyKind::Var(_))));
            visit(cx, arg, field, found);
        }
    }
    let mut found = Vec::new();
    class.members(db).fields.iter().for_each(|field| visit(Cx { db, policy }, field.ty, field.id.name, &mut found));
    found
}

/// The owner of what a type variable stands for. It lies outside the first owner of the variable's class, so often
/// it can only be the world.
#[salsa::tracked(returns(copy))]
fn variable_owner(db: &dyn Db, variable: Ty, policy: Policy) -> Owner {
    let (cx, TyKind::Var(var)) = (Cx { db, policy }, variable.kind()) else { return Owner::Free };
    let place = Place::Bound(var.method, var.index);
    let scope = Scope::of_place(cx, var.class, place);
    let bound = var.bound(db).as_class().map(|(class, _)| class);
    let is_fixed =
        bound.is_some_and(|class| cx.formals(class).kind == Kind::Manifest && cx.first_owner(class) == Owner::World);
    let is_pinned =
        policy.pins_variables && var.method.is_none() && policy.added.iter().any(|&(class, _)| class == var.class);
    let written =
        var.class.marks_at(db, place).filter(|mark| &*mark.name == "Owned" && mark.position == Position::TOP).find_map(
            |mark| {
                let arg = mark.arg("value")?;
                scope.resolve(arg, *list::words(arg).first()?, false).ok().filter(|&owner| owner != Owner::Unknown)
            },
        );
    let is_worlds = is_fixed || is_pinned || !scope.is_static && cx.first_owner(var.class) == Owner::World;
    written.filter(|_| !is_fixed).unwrap_or(if is_worlds { Owner::World } else { Owner::OfVariable(variable) })
}

impl<'db> Cx<'db> {
    pub fn formals(self, class: ClassId) -> &'db Formals {
        formals(self.db, class, self.policy)
    }

    /// The owner of the instances of a class, in terms of its formals.
    pub fn first_owner(self, class: ClassId) -> Owner {
        first_owner(self.db, class, self.policy)
    }

    pub fn supertypes(self, class: ClassId) -> &'db Supertypes {
        supertypes(self.db, class, self.policy)
    }

    pub fn ancestors(self, class: ClassId) -> &'db [Type] {
        ancestors(self.db, class, self.policy)
    }

    pub fn pinned_variables(self, class: ClassId) -> &'db [(Ty, Name)] {
        pinned_variables(self.db, class, self.policy)
    }

    pub fn this_type(self, class: ClassId) -> Type {
        let args = class.outline(self.db).params.iter().map(|&variable| self.variable_type(variable)).collect();
        Type::new(Head::Class(class), self.formals(class).owners.iter().copied(), args)
    }

    pub fn variable_type(self, variable: Ty) -> Type {
        Type::new(Head::Variable(variable), [variable_owner(self.db, variable, self.policy)], Vec::new())
    }

    /// The owner of an object of this type.
    pub fn owner_of(self, ty: &Type) -> Owner {
        match ty.head {
            Head::Class(class) => {
                let formals = self.formals(class);
                match formals.kind {
                    Kind::Value => Owner::Free,
                    Kind::Library | Kind::Parameterised => ty.owners[0],
                    Kind::Manifest if ty.owners.is_empty() => self.first_owner(class),
                    Kind::Manifest => {
                        let owners = formals.owners.iter().copied().zip(ty.owners.iter().copied()).collect();
                        Substitution { owners, types: Vec::new() }.owner(self.first_owner(class))
                    }
                }
            }
            Head::Array | Head::Variable(_) => ty.owners[0],
            Head::Wildcard(Some(tenure_syntax::Variance::Extends)) => self.owner_of(&ty.args[0]),
            Head::Free | Head::Wildcard(_) => Owner::Free,
        }
    }

    /// Makes a type variable stand for `actual`.
    pub fn bind_variable(self, substitution: &mut Substitution, variable: Ty, actual: Type) {
        let owner = self.owner_of(&actual);
        substitution
            .owners
            .push((Owner::OfVariable(variable), if owner == Owner::Free { Owner::World } else { owner }));
        substitution.types.push((variable, actual));
    }

    /// What the formals and type variables of its class stand for in `ty`. Those of a raw type are wildcards.
    pub fn substitution(self, ty: &Type) -> Substitution {
        let Some(class) = ty.class() else { return Substitution::default() };
        let owners = self.formals(class).owners.iter().copied().zip(ty.owners.iter().copied()).collect();
        let mut substitution = Substitution { owners, types: Vec::new() };
        for (index, &variable) in class.outline(self.db).params.iter().enumerate() {
            let actual = ty.args.get(index).cloned().unwrap_or(Type::new(Head::Wildcard(None), [], Vec::new()));
            self.bind_variable(&mut substitution, variable, actual);
        }
        substitution
    }

    /// The paper's `t ↑ c`: the supertype of `ty` whose class is `target`.
    pub fn view(self, ty: &Type, target: ClassId) -> Option<Type> {
        let class = ty.class()?;
        if class == target {
            return Some(ty.clone());
        }
        let declared = self.ancestors(class).iter().find(|ancestor| ancestor.head == Head::Class(target))?;
        let mut seen = self.substitution(ty).apply(declared);
        if self.formals(class).kind == Kind::Value {
            seen.owners.fill(Owner::Free);
        }
        if ty.args.is_empty() && !class.outline(self.db).params.is_empty() {
            seen.args.clear();
        }
        Some(seen)
    }

    /// The place of the first owner among the formals of a class.
    pub fn first_slot(self, class: ClassId) -> Option<usize> {
        let first = self.first_owner(class);
        self.formals(class).owners.iter().position(|&formal| formal == first)
    }

    /// The owner that `object` has for a formal of `class`. The first owner is the same in every class.
    pub fn dependent(self, object: Owner, head: Head, slot: usize) -> Owner {
        match head {
            Head::Class(class) if self.first_slot(class) != Some(slot) => {
                Owner::Dependent(object.interned(), class, slot as u8)
            }
            _ => Owner::Dependent(object.interned(), ClassId::object(), 0),
        }
    }
}
