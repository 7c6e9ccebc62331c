//! A method that makes a copy gives its caller a new object, whoever owns the original.

use tenure_java::{BodyId, Db, MethodId};
use tenure_syntax::body::{Body, ExprId, ExprKind, Stmt};
use tenure_syntax::decl::Member;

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

/// Whether it is worth asking the purity analysis, which decides, if the method's result is new.
#[salsa::tracked(returns(copy))]
pub(super) fn may_copy(db: &dyn Db, method: MethodId, _: ()) -> bool {
    let member = Member::Method(method.key);
    let body = BodyId::containing(db, method.class, member).filter(|body| body.member == member);
    let returns_new = |body: &Body| {
        body.code.stmts.iter().any(|stmt| matches!(*stmt, Stmt::Return { value, .. } if looks_new(body, value, 0)))
    };
    is_named_as_copy(method.name()) || body.and_then(|body| body.syntax(db)).is_some_and(returns_new)
}
