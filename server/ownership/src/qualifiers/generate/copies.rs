//! A method that makes a copy gives its caller a new object, whoever owns the original.

use tenure_java::{BodyId, ClassId, Db, Field, Method, MethodId, Ty};
use tenure_syntax::body::{Body, ExprKind};
use tenure_syntax::decl::{Member, Modifiers};

use crate::model::{has_entry, is_data, is_value};
use crate::qualifiers::slots::parts;

/// An array, or a library's collection, date or buffer.
fn is_container(db: &dyn Db, ty: Ty) -> bool {
    is_data(db, ty) && ty.as_class().is_none_or(|(class, _)| has_entry(db, class))
}

fn is_plain(db: &dyn Db, ty: Ty) -> bool {
    ty.as_primitive().is_some() || ty.as_class().is_some_and(|(class, _)| is_value(db, class)) && holds_plain(db, ty)
}

fn holds_plain(db: &dyn Db, ty: Ty) -> bool {
    let is_raw = ty.as_class().is_some_and(|(class, args)| args.is_empty() && !class.outline(db).params.is_empty());
    !is_raw && parts(&ty).into_iter().all(|part| is_plain(db, part))
}

/// The fields that have an owner, if each is a container of values, so that nothing beyond them has one.
fn flat_state(db: &dyn Db, class: ClassId) -> Option<Vec<&Field>> {
    let fields = class.ancestors(db).flat_map(|each| &each.members(db).fields).map(|field| &**field);
    let state: Vec<_> = fields.filter(|field| !field.modifiers.is_static() && !is_plain(db, field.ty)).collect();
    let is_flat = state.iter().all(|field| is_container(db, field.ty) && holds_plain(db, field.ty));
    (is_flat && !class.is_interface(db) && class != ClassId::object()).then_some(state)
}

/// As in `copy = super.clone(); copy.items = new ArrayList<>(items);`.
fn replaces(body: &Body, field: &Field) -> bool {
    let stored = body.exprs.iter().filter_map(|expr| {
        let ExprKind::Assign { target, value } = expr.kind else { return None };
        let ExprKind::Field { object, name, .. } = body[target].kind else { return None };
        (name == field.id.name && body.looks_new(object)).then_some(value)
    });
    stored.map(|value| body.looks_new(value)).reduce(|a, b| a && b) == Some(true)
}

/// If the method looks as if it makes a copy: to what depth the purity analysis, which decides, must find the result new.
/// A container's elements keep the owners that its type arguments give them; any other object must share nothing.
#[salsa::tracked(returns(copy))]
pub(super) fn levels_to_copy(db: &dyn Db, method: MethodId, _: ()) -> Option<u8> {
    let Method { modifiers, result, .. } =
        **method.get(db).filter(|method| method.modifiers.contains(Modifiers::MAY_COPY))?;
    // Purity takes the result of `Object.clone()` for new, though it shares every field.
    let cloning = || BodyId::containing(db, method.class, Member::Method(method.key))?.syntax(db);
    let is_old_clone = result == Ty::object() && method.name() == "clone";
    let class = result.as_class().map(|(class, _)| if is_old_clone { method.class } else { class });
    let state = class.and_then(|class| flat_state(db, class));
    match modifiers.contains(Modifiers::CLONES_ITSELF).then(cloning).flatten() {
        _ if is_container(db, result) => Some(1),
        Some(body) => state?.iter().all(|field| replaces(body, field)).then_some(1),
        None => Some(if state.is_some() { 2 } else { u8::MAX }),
    }
}
