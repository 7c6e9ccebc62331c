//! The members that a class has, inherited ones included, and which of them override which.

use std::sync::Arc;

use tenure_syntax::decl::CONSTRUCTOR;
use tenure_syntax::{Name, name};

use crate::hierarchy::as_member_of;
use crate::ty::Types;
use crate::{ClassId, Db, Field, Method, Ty, is_subclass};

/// The nearest field of that name. It may be private to a superclass, and then hides those beyond.
#[salsa::tracked(returns(as_ref))]
pub fn field_named(db: &dyn Db, class: ClassId, name: Name) -> Option<Arc<Field>> {
    let mut found = class.ancestors(db).filter_map(|holder| holder.members(db).field(name));
    let nearest = found.next()?;
    let is_hidden = nearest.id.class != class && nearest.modifiers.is_private();
    let constant =
        || found.find(|field| field.id.class.is_interface(db) && !is_subclass(db, nearest.id.class, field.id.class));
    Some(is_hidden.then(constant).flatten().unwrap_or(nearest).clone())
}

/// `declared`, from the signature of `method`, as `class` inherits it.
fn seen_from(db: &dyn Db, class: ClassId, method: &Method, declared: Ty) -> Ty {
    let holder = method.id.class;
    match class.ancestry(db).types.iter().find(|&&(ancestor, _)| ancestor == holder) {
        Some(&(_, ty)) if declared.has_var() && holder != class => {
            as_member_of(db, &holder.outline(db).params, ty, declared)
        }
        _ => declared,
    }
}

/// The erased parameters of `method` as a member of `class`.
fn erased_params(db: &dyn Db, class: ClassId, method: &Method) -> Types {
    let bounds: Types = method.bounds.iter().map(|&bound| seen_from(db, class, method, bound)).collect();
    let erase = |&param: &Ty| seen_from(db, class, method, param).substitute(&method.type_params, &bounds).erased(db);
    method.params.iter().map(erase).collect()
}

fn same_signature(db: &dyn Db, class: ClassId, a: &Method, b: &Method) -> bool {
    let erased_alike = || a.params.iter().zip(&b.params).all(|(a, b)| a.erased(db) == b.erased(db));
    let has_var = || a.params.iter().chain(&b.params).any(|param| param.has_var());
    a.params.len() == b.params.len()
        && (erased_alike() || has_var() && erased_params(db, class, a) == erased_params(db, class, b))
}

/// Whether `later`, of the same signature as `earlier` and after it among the ancestors, is the one that counts.
fn supersedes(db: &dyn Db, class: ClassId, later: &Method, earlier: &Method) -> bool {
    let (holder, other) = (later.id.class, earlier.id.class);
    if !holder.is_interface(db) || other.is_interface(db) && is_subclass(db, other, holder) {
        return false;
    }
    if !other.is_interface(db) && !earlier.is_abstract() {
        return !earlier.modifiers.contains(tenure_syntax::decl::Modifiers::PUBLIC);
    }
    let result =
        |method: &Method| seen_from(db, class, method, method.result).erased(db).as_class().map(|(class, _)| class);
    let is_narrower = |a, b| matches!((result(a), result(b)), (Some(a), Some(b)) if a != b && is_subclass(db, a, b));
    // Between an abstract class's method and an interface's, javac names the interface's, unless the class implements it.
    let takes_over = !other.is_interface(db)
        && !is_subclass(db, other, holder)
        && later.is_abstract()
        && !is_narrower(earlier, later);
    is_subclass(db, holder, other) || is_narrower(later, earlier) || takes_over
}

/// The methods of that name that `class` declares or inherits, without those that are overridden.
#[salsa::tracked(returns(deref))]
pub fn methods_named(db: &dyn Db, class: ClassId, name: Name) -> Vec<Arc<Method>> {
    let mut found: Vec<Arc<Method>> = class.members(db).methods_named(name).cloned().collect();
    if name == name!(CONSTRUCTOR) {
        return found;
    }
    for holder in class.ancestors(db).skip(1) {
        let before = found.len();
        for method in holder.members(db).methods_named(name) {
            if method.modifiers.is_private() || method.is_static() && holder.is_interface(db) {
                continue;
            }
            match found[..before].iter().position(|earlier| same_signature(db, class, earlier, method)) {
                Some(at) if supersedes(db, class, method, &found[at]) => found[at] = method.clone(),
                Some(_) => {}
                None => found.push(method.clone()),
            }
        }
    }
    found
}

/// The one abstract method of a functional interface.
pub fn functional_method(db: &dyn Db, class: ClassId) -> Option<&Arc<Method>> {
    single_abstract_method(db, class, ())
}

#[salsa::tracked(returns(as_ref))]
fn single_abstract_method(db: &dyn Db, class: ClassId, _: ()) -> Option<Arc<Method>> {
    if !class.is_interface(db) {
        return None;
    }
    let is_of_object = |method: &Method| {
        let public = methods_named(db, ClassId::object(), method.id.key.name).iter();
        public
            .into_iter()
            .any(|own| own.modifiers.contains(tenure_syntax::decl::Modifiers::PUBLIC) && own.params == method.params)
    };
    let declared = class.ancestors(db).flat_map(|holder| &holder.members(db).methods);
    let is_visible =
        |method: &&Arc<Method>| methods_named(db, class, method.id.key.name).iter().any(|m| m.id == method.id);
    let mut candidates = declared.filter(|method| method.is_abstract() && !is_of_object(method)).filter(is_visible);
    candidates.next().filter(|_| candidates.next().is_none()).cloned()
}

#[derive(Debug, PartialEq, Eq)]
pub struct Override {
    /// Declared in the class, or inherited and made to implement an interface by it.
    pub method: Arc<Method>,
    pub overridden: Arc<Method>,
}

/// The overriding that `class` establishes, towards its direct supertypes' members.
pub fn overrides(db: &dyn Db, class: ClassId) -> &[Override] {
    class_overrides(db, class, ())
}

#[salsa::tracked(returns(deref))]
fn class_overrides(db: &dyn Db, class: ClassId, _: ()) -> Vec<Override> {
    let supertypes: Vec<_> = class.header(db).supertypes.iter().filter_map(|ty| Some(ty.as_class()?.0)).collect();
    let is_virtual =
        |method: &&Arc<Method>| !method.is_static() && !method.modifiers.is_private() && !method.id.is_constructor();
    let inherited_members: Vec<_> = class.ancestors(db).skip(1).map(|holder| holder.members(db)).collect();
    let mut found = Vec::new();
    let mut add = |method: &Arc<Method>, overridden: &Arc<Method>| {
        let pair = Override { method: method.clone(), overridden: overridden.clone() };
        if method.id != overridden.id && same_signature(db, class, method, overridden) && !found.contains(&pair) {
            found.push(pair);
        }
    };
    for method in class.members(db).methods.iter().filter(is_virtual) {
        let name = method.id.key.name;
        if inherited_members.iter().any(|members| members.methods_named(name).next().is_some()) {
            let inherited =
                supertypes.iter().flat_map(|&supertype| methods_named(db, supertype, name)).filter(is_virtual);
            let reachable = |m: &&Arc<Method>| {
                m.modifiers.is_exported()
                    || m.id.class.package() == class.package()
                    || !m.id.class.outline(db).is_source
            };
            inherited.filter(reachable).for_each(|overridden| add(method, overridden));
        }
    }
    if let [superclass, interfaces @ ..] = &supertypes[..]
        && *superclass != ClassId::object()
    {
        let new = interfaces
            .iter()
            .flat_map(|interface| interface.ancestors(db))
            .filter(|&each| !is_subclass(db, *superclass, each));
        for promised in new.flat_map(|interface| &interface.members(db).methods).filter(is_virtual) {
            let inherited = methods_named(db, class, promised.id.key.name).iter().filter(is_virtual);
            inherited
                .filter(|m| m.id.class != class && !m.id.class.is_interface(db))
                .for_each(|method| add(method, promised));
        }
    }
    found
}
