//! A method that makes a copy gives its caller a new object, whoever owns the original.

use tenure_java::{BodyId, ClassId, Db, Field, MethodId, Ty};
use tenure_syntax::body::{Body, ExprId, ExprKind, Stmt};
use tenure_syntax::decl::Member;

use crate::model::{has_entry, is_data, is_value};
use crate::qualifiers::slots::parts;

/// Locals and casts are followed no further.
const MAX_DEPTH: usize = 6;

fn is_named_as_copy(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["copy", "clone", "duplicate", "snapshot", "toarray", "collect"].iter().any(|word| name.contains(word))
}

fn looks_new(body: &Body, value: ExprId, depth: usize) -> bool {
    let looks_new = |value| depth < MAX_DEPTH && looks_new(body, value, depth + 1);
    match &body[value].kind {
        ExprKind::New(new) => new.anonymous.is_none(),
        ExprKind::NewArray { .. } => true,
        ExprKind::Call(call) => is_named_as_copy(&call.name),
        ExprKind::Cast { value, .. } => looks_new(*value),
        ExprKind::Conditional { branches, .. } => branches.iter().copied().any(looks_new),
        ExprKind::Name { local: Some(returned), .. } => body.code.stmts.iter().any(|stmt| {
            matches!(*stmt, Stmt::Declare { local, value: Some(value) } if local == *returned && looks_new(value))
        }),
        _ => false,
    }
}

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

/// Purity takes the result of `Object.clone()` for new, though it shares every field.
fn clones_itself(body: &Body) -> bool {
    body.exprs.iter().any(|expr| {
        matches!(&expr.kind, ExprKind::Call(call) if &*call.name == "clone"
            && call.receiver.is_some_and(|receiver| matches!(body[receiver].kind, ExprKind::Super(_))))
    })
}

/// As in `copy = super.clone(); copy.items = new ArrayList<>(items);`.
fn replaces(body: &Body, field: &Field) -> bool {
    let stored = body.exprs.iter().filter_map(|expr| {
        let ExprKind::Assign { target, value } = expr.kind else { return None };
        let ExprKind::Field { object, name, .. } = body[target].kind else { return None };
        (name == field.id.name && looks_new(body, object, 0)).then_some(value)
    });
    stored.map(|value| looks_new(body, value, 0)).reduce(|a, b| a && b) == Some(true)
}

/// If the method looks as if it makes a copy: to what depth the purity analysis, which decides, must find the result new.
/// A container's elements keep the owners that its type arguments give them; any other object must share nothing.
#[salsa::tracked(returns(copy))]
pub(super) fn levels_to_copy(db: &dyn Db, method: MethodId, _: ()) -> Option<u8> {
    let (member, result) = (Member::Method(method.key), method.get(db)?.result);
    let body = BodyId::containing(db, method.class, member).filter(|body| body.member == member);
    let body = body.and_then(|body| body.syntax(db));
    let returns_new = |body: &Body| {
        body.code.stmts.iter().any(|stmt| matches!(*stmt, Stmt::Return { value, .. } if looks_new(body, value, 0)))
    };
    if !is_named_as_copy(method.name()) && !body.is_some_and(returns_new) {
        return None;
    }
    let is_old_clone = result == Ty::object() && method.name() == "clone";
    let class = result.as_class().map(|(class, _)| if is_old_clone { method.class } else { class });
    let state = class.and_then(|class| flat_state(db, class));
    match body.filter(|body| clones_itself(body)) {
        _ if is_container(db, result) => Some(1),
        Some(body) => state?.iter().all(|field| replaces(body, field)).then_some(1),
        None => Some(if state.is_some() { 2 } else { u8::MAX }),
    }
}
