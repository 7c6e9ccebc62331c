//! The entries of a stub file.

use rustc_hash::FxHashMap;
use tenure_java::{Db, Method, Ty, TyKind};
use tenure_syntax::decl::{ClassDecl, MethodDecl, Origin};
use tenure_syntax::{Annotation, Name, Parsed, TypeKind, TypeRef};

use super::{Behaviour, Gives, ParamUse, ReceiverUse};

pub(super) type Stubs = FxHashMap<Name, StubClass>;

pub(super) const CLASS_MARKS: &[&str] = &["Value", "Pure", "Data", "Since"];
pub(super) const METHOD_MARKS: &[&str] =
    &["Pure", "Advances", "Effect", "Fresh", "Immutable", "View", "ReadOnlyView", "Since"];
pub(super) const PARAM_MARKS: &[&str] = &["Modified", "Kept", "Same"];

#[derive(Debug, PartialEq, Eq)]
pub(super) struct StubClass {
    pub is_value: bool,
    pub is_pure: bool,
    pub is_data: bool,
    decl: std::sync::Arc<ClassDecl>,
}

fn has(annotations: &[Annotation], mark: &str) -> bool {
    annotations.iter().any(|annotation| &*annotation.name == mark)
}

pub(super) fn read(parsed: &Parsed) -> Stubs {
    let entry = |decl: &std::sync::Arc<ClassDecl>| {
        let marked = |mark| has(&decl.annotations, mark);
        (
            decl.binary_name,
            StubClass {
                is_value: marked("Value"),
                is_pure: marked("Pure"),
                is_data: marked("Data"),
                decl: decl.clone(),
            },
        )
    };
    parsed.classes.iter().map(entry).collect()
}

/// Whether `written` spells the erasure of `ty`, or its type variable.
fn spells(db: &dyn Db, written: &TypeRef, ty: Ty) -> bool {
    match (&written.kind, ty.kind()) {
        (TypeKind::Primitive(written), TyKind::Primitive(primitive)) => *written == primitive,
        (TypeKind::Array(written), TyKind::Array(element)) => spells(db, written, element),
        (TypeKind::Named { name, .. }, TyKind::Class(class, _)) => name.simple() == class.simple_name(),
        (TypeKind::Named { name, .. }, TyKind::Var(var)) => {
            *name == var.name || name.len() <= 2 || spells(db, written, ty.erased(db))
        }
        _ => false,
    }
}

pub(super) fn describes(db: &dyn Db, entry: &MethodDecl, method: &Method) -> bool {
    entry.origin == Origin::Written
        && entry.key.name == method.id.key.name
        && entry.params.len() == method.params.len()
        && entry.params.iter().zip(&method.params).all(|(param, &ty)| spells(db, &param.ty, ty))
}

impl StubClass {
    pub fn behaviour(&self, db: &dyn Db, method: &Method, of_value: bool) -> Option<Behaviour> {
        let entry = self.decl.methods.iter().find(|entry| describes(db, entry, method))?;
        let marked = |mark| has(&entry.annotations, mark);
        let receiver = match () {
            _ if marked("Advances") => ReceiverUse::Advances,
            _ if marked("Pure") || of_value || method.is_static() || method.id.is_constructor() => ReceiverUse::Reads,
            _ => ReceiverUse::Modifies,
        };
        let results = [
            ("Fresh", Gives::Fresh),
            ("Immutable", Gives::Immutable),
            ("View", Gives::View),
            ("ReadOnlyView", Gives::ReadOnlyView),
        ];
        let unmarked = if of_value { Gives::Fresh } else { Gives::Part };
        let result = results.into_iter().find(|(mark, _)| marked(mark)).map_or(unmarked, |(_, result)| result);
        let params = entry.params.iter().map(|param| ParamUse {
            is_modified: has(&param.annotations, "Modified"),
            is_kept: has(&param.annotations, "Kept"),
            is_returned: has(&param.annotations, "Same"),
        });
        Some(Behaviour { receiver, has_effect: marked("Effect"), params: params.collect(), result, is_modelled: true })
    }
}
