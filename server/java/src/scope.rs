//! Written types to resolved ones.

use tenure_syntax::decl::{Member, MethodKey, TypeParamDecl};
use tenure_syntax::{Name, TypeKind, TypeRef};

use crate::names::{Names, class_named};
use crate::ty::Types;
use crate::{ClassId, Db, File, Ty, TyKind, as_super};

/// A place in a source file, as far as it decides what names mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub file: File,
    pub class: ClassId,
    pub method: Option<MethodKey>,
    /// In its header a class sees its type variables, but not its members.
    pub in_header: bool,
}

/// The type variables of a class's generic methods.
#[salsa::tracked]
fn method_vars(db: &dyn Db, class: ClassId, _: ()) -> Vec<(MethodKey, Vec<Ty>)> {
    let methods = class.source(db).into_iter().flat_map(|source| &source.decl.methods);
    let generic = methods.filter(|method| !method.type_params.is_empty());
    generic.map(|m| (m.key, class.type_vars(Some(m.key), m.type_params.iter().map(|param| param.name)))).collect()
}

/// The type variables that a class sees: its own, and those of the methods and classes around it.
#[salsa::tracked(returns(deref))]
fn class_vars(db: &dyn Db, class: ClassId, _: ()) -> Vec<Ty> {
    let mut vars = Vec::new();
    for around in class.enclosing(db) {
        let outline = around.outline(db);
        vars.extend(&outline.params[..outline.own_params]);
        if let (Some(outer), Some(Member::Method(key))) = (outline.outer, outline.within) {
            vars.extend(vars_of(db, outer, key));
        }
        if outline.modifiers.is_static() {
            break;
        }
    }
    vars
}

fn vars_of(db: &dyn Db, class: ClassId, key: MethodKey) -> &[Ty] {
    method_vars(db, class, ()).iter().find(|(method, _)| *method == key).map_or(&[], |(_, vars)| vars)
}

pub(crate) fn intersection(parts: &[Ty]) -> Ty {
    match parts {
        [] => Ty::object(),
        [only] => *only,
        _ => Ty::new(TyKind::Intersection(parts)),
    }
}

impl Scope {
    pub fn of_class(file: File, class: ClassId) -> Scope {
        Scope { file, class, method: None, in_header: false }
    }

    fn innermost(self, db: &dyn Db) -> Option<ClassId> {
        if self.in_header { self.class.outline(db).outer } else { Some(self.class) }
    }

    /// The class that a name, perhaps dotted, stands for here.
    pub fn class_named(self, db: &dyn Db, name: Name) -> Option<ClassId> {
        class_named(db, self.file, self.innermost(db), name)
    }

    pub(crate) fn type_var(self, db: &dyn Db, name: Name) -> Option<Ty> {
        let own = self.method.map_or(&[][..], |key| vars_of(db, self.class, key));
        let is_named = |ty: &&Ty| matches!(ty.kind(), TyKind::Var(var) if var.name == name);
        own.iter().chain(class_vars(db, self.class, ())).find(is_named).copied()
    }

    pub(crate) fn bound(self, db: &dyn Db, param: &TypeParamDecl) -> Ty {
        intersection(&param.bounds.iter().map(|bound| self.resolve(db, bound)).collect::<Types>())
    }

    pub fn resolve(self, db: &dyn Db, written: &TypeRef) -> Ty {
        match &written.kind {
            TypeKind::Primitive(primitive) => Ty::primitive(*primitive),
            TypeKind::Array(element) => self.resolve(db, element).array(),
            TypeKind::Wildcard(None) => Ty::new(TyKind::Wildcard(None)),
            TypeKind::Wildcard(Some((variance, bound))) => Ty::wildcard(*variance, self.resolve(db, bound)),
            TypeKind::Inferred => Ty::unknown(),
            TypeKind::Named { name, local, args, outer_args, .. } => {
                let class = match local {
                    Some(local) => Names::new(db).below_local(self.file, *local, name),
                    None if let Some(var) = self.type_var(db, *name) => return var,
                    None => self.class_named(db, *name),
                };
                let args = args.iter().chain(outer_args).map(|arg| self.resolve(db, arg)).collect();
                class.map_or_else(Ty::unknown, |class| self.instantiate(db, class, args, !name.contains('.')))
            }
        }
    }

    /// Completes the written arguments of an inner class with those of the enclosing instance that its bare name implies.
    fn instantiate(self, db: &dyn Db, class: ClassId, mut args: Types, is_bare: bool) -> Ty {
        let outline = class.outline(db);
        if let Some(outer) =
            outline.outer.filter(|_| args.len() == outline.own_params && args.len() < outline.params.len())
        {
            let inherited = || self.class.enclosing(db).find_map(|around| as_super(db, around.this_type(db), outer));
            // A header cannot ask for supertypes, which are made of headers.
            if is_bare && (self.in_header || self.class.enclosing(db).any(|around| around == outer)) {
                args.extend_from_slice(&outline.params[outline.own_params..]);
            } else if let Some((_, outer_args)) = is_bare.then(inherited).flatten().and_then(Ty::as_class) {
                args.extend_from_slice(outer_args);
            } else if !args.is_empty() {
                args.resize(outline.params.len(), Ty::new(TyKind::Wildcard(None)));
            }
        }
        Ty::class(class, if args.len() == outline.params.len() { &args } else { &[] })
    }
}
