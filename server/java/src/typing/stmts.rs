//! Statements and patterns.

use std::mem;

use tenure_syntax::body::{Code, ExprId, LocalId, Pattern, Stmt};
use tenure_syntax::decl::Member;
use tenure_syntax::{TypeKind, TypeRef, name};

use super::{Returns, Typer};
use crate::hierarchy::as_member_of;
use crate::ty::Types;
use crate::{ClassId, Db, MethodId, Scope, Ty, as_super, field_named, methods_named};

/// The type of the elements that a for-each loop takes from a value of type `ty`.
pub(crate) fn element_type(db: &dyn Db, ty: Ty) -> Ty {
    let iterable = || as_super(db, ty, ClassId::named(name!("java.lang.Iterable")))?.as_class();
    let argument = || iterable().map(|(_, args)| args.first().copied().unwrap_or_else(Ty::object));
    ty.upper(db).element().or_else(argument).unwrap_or_else(Ty::unknown)
}

impl<'db> Typer<'db> {
    pub(super) fn code(&mut self, code: &'db Code) {
        let class = ClassId::declared_in(self.db, self.scope.file, code.class);
        let key = if let Member::Method(key) = code.member { Some(key) } else { None };
        let method = key.and_then(|key| MethodId { class, key }.get(self.db));
        for (local, &ty) in code.params.iter().zip(method.iter().flat_map(|method| &method.params)) {
            self.out.locals[local.0 as usize] = ty;
        }
        let inside = Scope { class, method: key, ..self.scope };
        let scope = mem::replace(&mut self.scope, inside);
        let returns =
            mem::replace(&mut self.returns, Returns::To(method.map_or_else(Ty::unknown, |method| method.result)));
        self.stmts(&code.stmts);
        (self.scope, self.returns) = (scope, returns);
    }

    pub(super) fn stmts(&mut self, stmts: &'db [Stmt]) {
        stmts.iter().for_each(|stmt| self.stmt(stmt));
    }

    /// Gives `local` its written type, if it has one.
    pub(super) fn declare(&mut self, local: LocalId) -> Option<Ty> {
        let written = self.body[local].ty.as_ref().filter(|written| written.kind != TypeKind::Inferred)?;
        self.out.locals[local.0 as usize] = self.resolve(written);
        Some(self.out.locals[local.0 as usize])
    }

    fn declare_as(&mut self, local: LocalId, inferred: Ty) {
        if self.declare(local).is_none() {
            self.out.locals[local.0 as usize] = inferred.without_captures();
        }
    }

    pub(super) fn check(&mut self, expr: ExprId, target: Ty) {
        self.closed(|this| {
            let arg = this.arg(expr);
            this.fits(&arg, target, true);
        });
    }

    fn stmt(&mut self, stmt: &'db Stmt) {
        match *stmt {
            Stmt::Control(_) => {}
            Stmt::Expr(expr) | Stmt::Close(expr) | Stmt::Throw(expr) => drop(self.standalone(expr)),
            Stmt::Declare { local, value } => match (self.declare(local), value) {
                (Some(ty), Some(value)) => self.check(value, ty),
                (None, Some(value)) => self.out.locals[local.0 as usize] = self.standalone(value).without_captures(),
                (_, None) => {}
            },
            Stmt::Rebind { original, copy, value } => {
                let ty = self.out.locals[original.0 as usize];
                self.out.locals[copy.0 as usize] = ty;
                self.check(value, ty);
            }
            Stmt::InitField { name, value, .. } => {
                self.check(
                    value,
                    field_named(self.db, self.scope.class, name).map_or_else(Ty::unknown, |field| field.ty),
                );
            }
            Stmt::ForEach { local, iterable } => {
                let ty = self.standalone(iterable);
                self.declare_as(local, element_type(self.db, ty));
            }
            Stmt::Catch { local, ref alternatives } => {
                let types: Types = alternatives.iter().map(|written| self.resolve(written)).collect();
                self.out.locals[local.0 as usize] = self.lub(&types);
            }
            Stmt::Match { subject, ref pattern } => self.pattern(self.out.ty(subject), pattern),
            Stmt::Return { value, .. } => match self.returns {
                Returns::To(target) => self.check(value, target),
                Returns::Collect(_) => {
                    let result = self.arg(value);
                    if let Returns::Collect(results) = &mut self.returns {
                        results.push(result);
                    }
                }
            },
            Stmt::Yield(value) => {
                let result = self.arg(value);
                self.yields.push(result);
            }
            Stmt::Class(ref members) => members.iter().for_each(|code| self.code(code)),
        }
    }

    pub(super) fn pattern(&mut self, subject: Ty, pattern: &'db Pattern) {
        match pattern {
            Pattern::Binding(local) => self.declare_as(*local, subject),
            Pattern::Record { ty: written, components } => {
                let (db, ty) = (self.db, self.record_type(subject, written));
                let mut accessors = Vec::new();
                if let Some((class, _)) = ty.as_class() {
                    let fields = class.members(db).fields.iter().filter(|field| !field.modifiers.is_static());
                    let accessor = |name| methods_named(db, class, name).iter().find(|method| method.params.is_empty());
                    let typed = |method: &'db std::sync::Arc<crate::Method>| {
                        (method, as_member_of(db, &class.outline(db).params, ty.captured(db), method.result))
                    };
                    accessors.extend(fields.map_while(|field| accessor(field.id.name)).map(typed));
                }
                for (index, component) in components.iter().enumerate() {
                    let part = accessors.get(index).map_or_else(Ty::unknown, |&(_, ty)| ty);
                    tenure_syntax::with_stack(|| self.pattern(part, component));
                }
                self.out.record_patterns.insert(written.span, (ty, accessors));
            }
            Pattern::Ignored => {}
        }
    }

    /// A generic record's arguments are inferred from what it is matched against (JLS 18.5.5).
    fn record_type(&mut self, subject: Ty, written: &TypeRef) -> Ty {
        let ty = self.resolve(written);
        let Some((class, [])) = ty.as_class() else { return ty };
        let inferred = self.closed(|this| {
            let vars = this.fresh_vars(&class.outline(this.db).params, class.header(this.db).bounds.iter().copied());
            let open = Ty::class(class, &vars);
            this.subtype(open, subject.upper(this.db).captured(this.db));
            open
        });
        self.vars.settled(inferred)
    }
}
