//! Which types let whoever holds a reference change the object.

use tenure_java::flow::Op;
use tenure_java::{BodyId, ClassId, Db, Field, Method, Ty, is_subclass, methods_named};
use tenure_syntax::Name;
use tenure_syntax::decl::{Member, Modifiers};

use crate::model::{self, Gives, ReceiverUse};
use crate::purity::{self, Roots};

fn is_any_of(db: &dyn Db, class: ClassId, names: &[&str]) -> bool {
    names.iter().any(|name| is_subclass(db, class, ClassId::named(Name::new(name))))
}

fn is_collection(db: &dyn Db, class: ClassId) -> bool {
    is_any_of(db, class, &["java.util.Collection", "java.util.Map"])
}

/// A buffer's view has a position of its own, and most changes to it move only that.
pub(super) fn is_buffer(db: &dyn Db, ty: Ty) -> bool {
    ty.as_class().is_some_and(|(class, _)| is_any_of(db, class, &["java.nio.Buffer"]))
}

/// Whether a class of the workspace is mutable data in its own right: a concrete class that lets others set its fields
/// or add to its collections. An interface or a resource stands for a service, which is meant to be used.
fn has_mutators(db: &dyn Db, class: ClassId) -> bool {
    let mut own = class
        .ancestors(db)
        .filter(|each| each.outline(db).is_source && !model::has_entry(db, *each))
        .map(|each| each.members(db));
    let changes = |method: &std::sync::Arc<tenure_java::Method>| {
        let is_callable = !method.modifiers.is_private() && !method.is_static() && !method.id.is_constructor();
        let summary = purity::summaries(db).get(&method.id).filter(|_| is_callable && method.result.is_void());
        summary.is_some_and(|summary| summary.changes_param(0) && summary.changes.without(Roots::within(0)).is_empty())
    };
    let is_open = |field: &std::sync::Arc<Field>| {
        !field.modifiers.intersects(Modifiers::PRIVATE | Modifiers::PROTECTED)
            && !field.modifiers.is_final()
            && !field.modifiers.is_static()
    };
    let is_service =
        class.outline(db).modifiers.contains(Modifiers::ABSTRACT) || is_any_of(db, class, &["java.lang.AutoCloseable"]);
    let has_owner = !model::is_value(db, class) && !model::is_exception(db, class);
    has_owner
        && !is_service
        && own.any(|members| members.methods.iter().any(changes) || members.fields.iter().any(is_open))
}

/// Whether whoever gets a reference of this type can change the object.
pub(super) fn is_mutable(db: &dyn Db, ty: Ty) -> bool {
    is_mutable_as(db, ty, ty)
}

/// Whether an object of type `ty` can be changed, with no cast, through a reference of type `seen_as`.
pub(super) fn is_mutable_as(db: &dyn Db, ty: Ty, seen_as: Ty) -> bool {
    match ty.as_class() {
        Some((class, _)) if model::is_data(db, ty) => !is_read_only_collection(db, class, seen_as),
        Some((class, _)) => has_mutators(db, class),
        None => model::is_data(db, ty),
    }
}

/// Whatever it caches, nobody would call it a change.
pub(super) fn is_getter(method: &Method) -> bool {
    let is_named =
        |prefix| method.id.name().strip_prefix(prefix).is_some_and(|rest| rest.starts_with(char::is_uppercase));
    !method.result.is_void()
        && !method.id.name().starts_with("getAnd")
        && ["get", "is", "has"].into_iter().any(is_named)
}

fn only_throws(db: &dyn Db, method: &Method) -> bool {
    let body = BodyId::containing(db, method.id.class, Member::Method(method.id.key)).map(|body| body.flows(db));
    body.is_some_and(|flows| {
        let mut own = flows.flows.iter().filter(|flow| flows[flow.frame].member == Member::Method(method.id.key));
        flows.control.len() == 2 && own.next_back().is_some_and(|flow| matches!(flow.op, Op::Throw(_)))
    })
}

/// A collection of the workspace that is built on an abstract one, and implements none of the methods that change it.
fn is_read_only_collection(db: &dyn Db, class: ClassId, seen_as: Ty) -> bool {
    let is_callable = |method: &Method| {
        let seen = seen_as.as_class().map(|(seen, _)| methods_named(db, seen, method.id.key.name));
        !method.modifiers.is_private() && seen.is_some_and(|methods| !methods.is_empty())
    };
    let is_abstract =
        |class: ClassId| class.is_interface(db) || class.outline(db).modifiers.contains(Modifiers::ABSTRACT);
    let changes = |method: &std::sync::Arc<Method>| {
        let modifies = match model::modelled(db, method.id) {
            Some(behaviour) => behaviour.receiver == ReceiverUse::Modifies,
            None => {
                is_callable(method)
                    && !is_getter(method)
                    && purity::summaries(db).get(&method.id).is_some_and(|summary| summary.changes_param(0))
            }
        };
        modifies && !method.is_static() && !method.id.is_constructor() && !only_throws(db, method)
    };
    !is_abstract(class)
        && class.ancestors(db).filter(|&each| each != ClassId::object() && !each.is_interface(db)).all(|each| {
            if each.outline(db).is_source && !model::has_entry(db, each) {
                !each.members(db).methods.iter().any(changes)
            } else {
                is_abstract(each) && is_collection(db, each)
            }
        })
}

/// Whether an `object` can be changed by one who gets it as a `ty`. A stream is there to be written to.
pub(super) fn lets_change(db: &dyn Db, object: Ty, ty: Ty) -> bool {
    let (ty, is_data) = (ty.upper(db), model::is_data(db, object));
    let Some((class, _)) = ty.as_class().filter(|_| ty != Ty::object()) else { return true };
    let changes_data = ["java.lang.Iterable", "java.util.Iterator", "java.lang.Appendable"];
    !is_any_of(db, class, &["java.lang.AutoCloseable"])
        && is_mutable_as(db, object, ty)
        && (is_mutable(db, ty) || is_data && !model::is_data(db, ty) && is_any_of(db, class, &changes_data))
}

/// Whether a collection's own contract has the method give a live view, as with `Map.keySet()`.
pub(super) fn is_view_by_contract(db: &dyn Db, method: &Method) -> bool {
    is_collection(db, method.id.class)
        && model::modelled(db, method.id).is_some_and(|behaviour| behaviour.result == Gives::View)
}

/// A cursor walks over data that is someone else's.
pub(super) fn is_cursor(db: &dyn Db, class: ClassId) -> bool {
    is_any_of(db, class, &["java.util.Iterator", "java.util.Enumeration", "java.util.Spliterator"])
}
