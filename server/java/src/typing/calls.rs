//! Method calls and constructor calls.

use tenure_syntax::body::{Call, ExprId, New};
use tenure_syntax::decl::CONSTRUCTOR;
use tenure_syntax::{Name, Primitive, TypeKind, Variance, name};

use super::overload::{Candidate, Candidates};
use super::{Arg, Resolution, Typer};
use crate::names::Names;
use crate::ty::Types;
use crate::{ClassId, Ty, as_super, methods_named};

impl<'db> Typer<'db> {
    pub(super) fn methods_of(&self, site: Ty, name: Name) -> Candidates<'db> {
        let mut found = Candidates::new();
        for class in site.classes(self.db) {
            let of_others = found.len();
            for method in methods_named(self.db, class, name) {
                if found[..of_others].iter().all(|known| known.method.id != method.id) {
                    found.push(Candidate { method, site, diamond: false });
                }
            }
        }
        found
    }

    pub(super) fn constructors_of(&self, site: Ty, diamond: bool) -> Candidates<'db> {
        self.methods_of(site, name!(CONSTRUCTOR))
            .into_iter()
            .map(|candidate| Candidate { diamond, ..candidate })
            .collect()
    }

    /// Whether a method that is not found in `site` is certainly not there.
    pub(super) fn is_complete(&self, site: Ty) -> bool {
        site.classes(self.db).all(|class| class.ancestry(self.db).complete)
    }

    /// The methods that a bare name can mean, and the class of the implied receiver.
    fn methods_in_scope(&self, name: Name) -> (Candidates<'db>, Option<ClassId>) {
        for class in self.scope.class.enclosing(self.db) {
            let is_member =
                |method: &std::sync::Arc<crate::Method>| self.is_accessible(method.id.class, method.modifiers);
            let methods = methods_named(self.db, class, name);
            if methods.iter().any(is_member) {
                let site = class.this_type(self.db);
                return (
                    methods.iter().map(|method| Candidate { method, site, diamond: false }).collect(),
                    Some(class),
                );
            }
        }
        let imported = self.static_sources(name).flat_map(|class| self.methods_of(Ty::class(class, &[]), name));
        (imported.filter(|candidate| candidate.method.is_static()).collect(), None)
    }

    /// Types the arguments, chooses an overload and applies it. Gives its type, or `None` if there is none to choose.
    fn invoke(
        &mut self,
        expr: ExprId,
        candidates: Candidates<'db>,
        written: &[Ty],
        args: &[ExprId],
        of_this: Option<ClassId>,
    ) -> Option<Ty> {
        let start = (self.vars.len(), self.pending.len());
        let args = self.args(args);
        let trust = candidates.first().is_some_and(|first| self.is_complete(first.site));
        let Some(chosen) = self.choose(candidates, written, &args, trust) else {
            self.abandon(&args, start);
            return None;
        };
        let (mut callee, ty) = self.apply(chosen, written, &args);
        callee.of_this = of_this;
        if !ty.has_infer() {
            self.close(start);
        }
        let is_get_class = callee.method.id.key.name == name!("getClass") && args.is_empty();
        let ty = match ty.as_class() {
            Some((class, _)) if is_get_class => {
                Ty::class(class, &[Ty::wildcard(Variance::Extends, chosen.0.site.erased(self.db))])
            }
            _ => ty,
        };
        Some(self.resolved(expr, Resolution::Method(Box::new(callee)), ty))
    }

    /// The arguments of a call that does not resolve are still typed, lambdas included.
    fn abandon(&mut self, args: &[Arg], start: (usize, usize)) {
        self.close(start);
        for arg in args {
            self.without_target(arg);
        }
    }

    pub(super) fn call(&mut self, expr: ExprId, call: &'db Call) -> Ty {
        let (candidates, of_this) = match call.receiver.map(|receiver| self.qualifier(receiver)) {
            Some(site) if call.name == name!("clone") && site.upper(self.db).element().is_some() => {
                return self.resolved(expr, Resolution::CloneArray, site.upper(self.db));
            }
            Some(site) => (self.methods_of(site, call.name), None),
            None => self.methods_in_scope(call.name),
        };
        let written: Types = call.type_args.iter().map(|ty| self.resolve(ty)).collect();
        self.invoke(expr, candidates, &written, &call.args, of_this).unwrap_or_else(|| self.unresolved())
    }

    pub(super) fn delegate(
        &mut self,
        expr: ExprId,
        to_super: bool,
        outer: Option<ExprId>,
        args: &[ExprId],
        written: bool,
    ) -> Ty {
        if let Some(outer) = outer {
            self.standalone(outer);
        }
        let class = self.scope.class;
        let site =
            if to_super { class.header(self.db).supertypes.first().copied() } else { Some(class.this_type(self.db)) };
        let candidates = site.map(|site| self.constructors_of(site, false)).unwrap_or_default();
        if self.invoke(expr, candidates, &[], args, None).is_none() && written {
            self.unresolved();
        }
        Ty::primitive(Primitive::Void)
    }

    /// In `outer.new Inner()` the class is a member of the type of `outer`.
    fn inner_type(&mut self, outer: Ty, new: &New) -> Option<Ty> {
        let TypeKind::Named { name, args, .. } = &new.ty.kind else { return None };
        let db = self.db;
        let class = outer.classes(db).find_map(|holder| Names::new(db).member(holder, name))?;
        let mut args: Types = args.iter().map(|arg| self.resolve(arg)).collect();
        args.extend_from_slice(as_super(db, outer, class.outline(db).outer?)?.as_class()?.1);
        Some(Ty::class(class, if args.len() == class.outline(db).params.len() { &args } else { &[] }))
    }

    pub(super) fn new_object(&mut self, expr: ExprId, new: &'db New) -> Ty {
        let written = match new.outer.map(|outer| self.standalone(outer)) {
            Some(outer) => self.inner_type(outer, new).unwrap_or_else(|| self.unresolved()),
            None => self.resolve(&new.ty),
        };
        let diamond = matches!(new.ty.kind, TypeKind::Named { diamond: true, .. });
        let constructed = self.invoke(expr, self.constructors_of(written, diamond), &[], &new.args, None);
        let ty = match (constructed, written.as_class()) {
            (Some(ty), _) => ty,
            (None, Some((class, _))) if diamond => Ty::class(
                class,
                &self.fresh_vars(&class.outline(self.db).params, class.header(self.db).bounds.iter().copied()),
            ),
            (None, class) => {
                let needs_constructor = class.is_some_and(|(class, _)| !class.is_interface(self.db));
                self.out.unresolved += u32::from(needs_constructor);
                written
            }
        };
        let Some((name, members)) = &new.anonymous else { return ty };
        members.iter().for_each(|code| self.code(code));
        self.out.anonymous.insert(expr, ty);
        if diamond { ty } else { ClassId::declared_in(self.db, self.scope.file, *name).this_type(self.db) }
    }
}
