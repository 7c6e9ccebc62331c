//! Which methods look as if they return a new object. It is part of the declaration, so that callers do not depend on
//! the method's body.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Parsed;
use crate::body::{Body, Expr, ExprId, ExprKind, Stmt};
use crate::decl::{Member, Modifiers};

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

impl Body {
    /// Whether the expression is an allocation or a call that is named as a copy, or a local that starts as one.
    pub fn looks_new(&self, value: ExprId) -> bool {
        looks_new(self, value, 0)
    }
}

fn flags(body: &Body) -> Modifiers {
    let returns_new = |stmt: &Stmt| matches!(*stmt, Stmt::Return { value, .. } if body.looks_new(value));
    let clones_itself = |expr: &Expr| {
        matches!(&expr.kind, ExprKind::Call(call) if &*call.name == "clone"
            && call.receiver.is_some_and(|receiver| matches!(body[receiver].kind, ExprKind::Super(_))))
    };
    let mut flags = Modifiers::empty();
    flags.set(Modifiers::MAY_COPY, body.code.stmts.iter().any(returns_new));
    flags.set(Modifiers::CLONES_ITSELF, body.exprs.iter().any(clones_itself));
    flags
}

pub(super) fn mark(parsed: &mut Parsed) {
    let of_bodies: FxHashMap<_, _> =
        parsed.bodies.iter().map(|body| ((body.code.class, body.code.member), flags(body))).collect();
    for class in parsed.classes.iter_mut().filter_map(Arc::get_mut) {
        for method in &mut class.methods {
            method.modifiers.set(Modifiers::MAY_COPY, is_named_as_copy(&method.key.name));
            method.modifiers |=
                of_bodies.get(&(class.binary_name, Member::Method(method.key))).copied().unwrap_or_default();
        }
    }
}
