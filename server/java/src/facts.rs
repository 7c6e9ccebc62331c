//! What each call, qualified field access and `new` resolves to, spelled so that it can be held against javac.

use tenure_syntax::decl::{ClassKind, Nesting};

use crate::flow::Op;
use crate::{ClassId, Db, File, Method, Ty, TyKind, bodies_in};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact {
    /// Of the member's name, or of `new`.
    pub offset: u32,
    /// As `java.util.Map$Entry#getKey()` or `java.lang.System#out`.
    pub target: String,
}

fn class_name(db: &dyn Db, class: ClassId) -> &'static str {
    let is_local =
        class.enclosing(db).any(|around| matches!(around.outline(db).nesting, Nesting::Local | Nesting::Anonymous));
    if is_local { "<local>" } else { class.binary_name() }
}

fn erased_name(db: &dyn Db, ty: Ty) -> String {
    match ty.erased(db).kind() {
        TyKind::Class(class, _) => class_name(db, class).to_owned(),
        TyKind::Array(element) => erased_name(db, element) + "[]",
        _ => ty.to_string(),
    }
}

fn signature(db: &dyn Db, method: &Method) -> String {
    let params: Vec<_> = method.params.iter().map(|&param| erased_name(db, param)).collect();
    format!("{}#{}({})", class_name(db, method.id.class), method.id.key.name, params.join(","))
}

/// In the order of the file.
pub fn facts(db: &dyn Db, file: File) -> Vec<Fact> {
    let mut facts = Vec::new();
    for &body in bodies_in(db, file) {
        for flow in &body.flows(db).flows {
            let (name, target) = match &flow.op {
                Op::Call(call) => (call.name, signature(db, &call.method)),
                Op::New(new) => match &new.constructor {
                    Some(call)
                        if new.anonymous.is_none() && call.method.id.class.outline(db).kind != ClassKind::Enum =>
                    {
                        (new.keyword, signature(db, &call.method))
                    }
                    _ => continue,
                },
                Op::Read(access) | Op::Write(access, _) => {
                    (access.name, format!("{}#{}", class_name(db, access.field.id.class), access.field.id.name))
                }
                _ => continue,
            };
            facts.extend(name.map(|name| Fact { offset: body.span(db, name).span.start, target }));
        }
    }
    facts.sort();
    facts.dedup();
    facts
}
