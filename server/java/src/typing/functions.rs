//! Lambdas and method references against their targets (JLS 15.27.3, 15.13 and 18.5.2.2).

use std::mem;

use smallvec::SmallVec;
use tenure_syntax::body::{ExprId, ExprKind, Lambda};
use tenure_syntax::decl::CONSTRUCTOR;
use tenure_syntax::{Name, name};

use super::overload::{Candidate, Candidates, takes};
use super::{Arg, Function, Referent, Resolution, Returns, Typer};
use crate::hierarchy::as_member_of;
use crate::ty::Types;
use crate::{Ty, TyKind, as_super, functional_method};

impl<'db> Typer<'db> {
    /// The function type of a functional interface (JLS 9.9).
    pub(super) fn descriptor(&self, target: Ty) -> Option<Function<'db>> {
        let (db, target) = (self.db, self.vars.current(target));
        let target = if let TyKind::Captured { lower: Some(lower), .. } = target.kind() { lower } else { target };
        let (class, method) = target.classes(db).find_map(|class| Some((class, functional_method(db, class)?)))?;
        let ground = |(index, arg): (usize, &Ty)| match arg.kind() {
            TyKind::Wildcard(Some((_, bound))) => bound,
            TyKind::Wildcard(None) => {
                class.header(db).bounds.get(index).map_or_else(Ty::object, |bound| bound.erased(db))
            }
            _ => *arg,
        };
        let written = if target.as_class().is_some() { target } else { as_super(db, target, class)? };
        let interface = Ty::class(class, &written.as_class()?.1.iter().enumerate().map(ground).collect::<Types>());
        let holder = as_super(db, interface, method.id.class)?;
        let member = |ty: Ty| as_member_of(db, &method.id.class.outline(db).params, holder, ty);
        let params = method.params.iter().map(|&param| member(param)).collect();
        Some(Function { interface, method, params, result: member(method.result), referent: None })
    }

    /// Types the body with `inferred` for the parameters that have no written type, and gives its results.
    pub(super) fn lambda_body(&mut self, lambda: &'db Lambda, inferred: &[Ty]) -> Vec<Arg> {
        for (index, &param) in lambda.params.iter().enumerate() {
            if self.declare(param).is_none() {
                self.out.locals[param.0 as usize] = inferred.get(index).copied().unwrap_or_else(Ty::unknown);
            }
        }
        let outside = mem::replace(&mut self.returns, Returns::Collect(Vec::new()));
        self.stmts(&lambda.stmts);
        match mem::replace(&mut self.returns, outside) {
            Returns::Collect(results) => results,
            Returns::To(_) => Vec::new(),
        }
    }

    /// Checks what can be checked before the parameter types are known, and queues the rest.
    pub(super) fn function_fits(&mut self, arg: &Arg, target: Ty) -> bool {
        self.pending.push((arg.clone(), target));
        let Some(function) = self.descriptor(target) else {
            return matches!(self.vars.current(target).kind(), TyKind::Infer(_) | TyKind::Unknown)
                || !self.is_complete(target);
        };
        let (Arg::Lambda(expr, ..) | Arg::MethodRef(expr, _)) = *arg else { return false };
        match (&self.body[expr].kind, arg) {
            (ExprKind::Lambda(lambda), Arg::Lambda(_, _, results)) => {
                let has_shape = lambda.params.len() == function.params.len()
                    && if function.result.is_void() { lambda.fits_void } else { lambda.fits_value };
                has_shape
                    && results.as_ref().is_none_or(|results| {
                        // Its results are fitted for good when its turn comes, so nested functions are queued then.
                        let pending = self.pending.len();
                        let fits = self.explicit_params_fit(lambda, target, &function)
                            & self.results_fit(results, function.result);
                        self.pending.truncate(pending);
                        fits
                    })
            }
            (&ExprKind::MethodRef { receiver, name }, _) => self.reference_may_fit(receiver, name, &function),
            _ => false,
        }
    }

    fn explicit_params_fit(&mut self, lambda: &Lambda, target: Ty, function: &Function<'db>) -> bool {
        let has_wildcards = self.vars.current(target) != function.interface;
        lambda.params.iter().zip(&function.params).fold(true, |fits, (local, &param)| {
            let written = self.out.locals[local.0 as usize];
            fits & if has_wildcards { self.subtype(param, written) } else { self.equal(param, written) }
        })
    }

    fn results_fit(&mut self, results: &[Arg], target: Ty) -> bool {
        let is_constant =
            |result: &Arg| matches!(result, Arg::Typed(ty) if ty.as_primitive() == Some(tenure_syntax::Primitive::Int));
        let narrows = target.unboxed().is_some_and(|primitive| primitive < tenure_syntax::Primitive::Int);
        target.is_void()
            || results
                .iter()
                .fold(true, |fits, result| fits & (self.fits(result, target, true) || narrows && is_constant(result)))
    }

    fn names_type(&self, receiver: ExprId) -> bool {
        matches!(self.out.resolution(receiver), Resolution::Type)
    }

    fn referents(&self, receiver: ExprId, name: Name) -> Candidates<'db> {
        let site = self.out.ty(receiver);
        let is_raw = site.as_class().is_some_and(|(_, args)| args.is_empty());
        let mut found =
            if name == name!(CONSTRUCTOR) { self.constructors_of(site, is_raw) } else { self.methods_of(site, name) };
        found.retain(|candidate| self.is_accessible(candidate.method.id.class, candidate.method.modifiers));
        found
    }

    /// The one method that a reference can mean whatever its target.
    pub(super) fn exact_referent(&self, receiver: ExprId, name: Name) -> Option<Candidate<'db>> {
        let is_exact = |only: &Candidate<'_>| {
            let is_generic_class = only.diamond && only.method.id.class.outline(self.db).own_params > 0;
            !only.method.is_varargs() && only.method.type_params.is_empty() && !is_generic_class
        };
        if let [only] = self.referents(receiver, name)[..] { Some(only).filter(is_exact) } else { None }
    }

    fn reference_may_fit(&mut self, receiver: ExprId, name: Name, function: &Function<'db>) -> bool {
        let (site, count) = (self.out.ty(receiver), function.params.len());
        let on_first = |candidate: &Candidate<'_>| {
            self.names_type(receiver) && !candidate.method.is_static() && name != name!(CONSTRUCTOR)
        };
        let has_arity = |candidate: &Candidate<'_>| {
            count.checked_sub(on_first(candidate).into()).is_some_and(|count| takes(candidate.method, count))
        };
        let Some(exact) = self.exact_referent(receiver, name).filter(has_arity) else {
            return site.element().is_some()
                || site.is_unknown()
                || !self.is_complete(site)
                || self.referents(receiver, name).iter().any(has_arity);
        };
        let (first, rest) = function.params.split_at(on_first(&exact).into());
        let mut fits = first.iter().all(|&first| self.subtype(first, site));
        let is_raw = site.as_class().is_some_and(|(class, args)| args.len() < class.outline(self.db).params.len());
        let instance = self.instance(exact, &[]);
        let depends_on_first = is_raw && !first.is_empty();
        for (&given, &taken) in rest.iter().zip(&instance.params).filter(|_| !depends_on_first) {
            let taken = if matches!(self.vars.current(given).kind(), TyKind::Infer(_)) { taken.boxed() } else { taken };
            fits &= self.converts(given, taken, true) || taken.unboxed().is_some();
        }
        fits && (function.result.is_void()
            || depends_on_first && exact.method.result.has_var()
            || self.converts(instance.result, function.result, true))
    }

    /// The inference variables that must be known before a pending function can be typed, and those that it tells about.
    fn needs_and_gives(&self, (arg, target): &(Arg, Ty)) -> [SmallVec<[u32; 4]>; 2] {
        let [mut needs, mut gives] = [SmallVec::new(), SmallVec::new()];
        match self.descriptor(*target) {
            Some(function) => {
                if !matches!(arg, Arg::Lambda(_, _, Some(_))) {
                    function.params.iter().for_each(|&param| self.vars.free_in(param, &mut needs));
                }
                self.vars.free_in(function.result, &mut gives);
            }
            None => self.vars.free_in(*target, &mut needs),
        }
        self.vars.close_over_bounds(&mut needs);
        [needs, gives]
    }

    /// The first pending function, from `first` on, that waits for no other.
    pub(super) fn next_pending(&self, first: usize) -> usize {
        const LOOKAHEAD: usize = 16;
        if self.pending.len() == first + 1 {
            return first;
        }
        let vars: Vec<_> =
            self.pending[first..].iter().take(LOOKAHEAD).map(|pending| self.needs_and_gives(pending)).collect();
        let waits = |index: usize| {
            let others = vars.iter().enumerate().filter(|&(other, _)| other != index);
            others.flat_map(|(_, [_, gives])| gives).any(|var| vars[index][0].contains(var))
        };
        let needs_nothing = (0..vars.len()).find(|&index| vars[index][0].is_empty());
        first + needs_nothing.or_else(|| (0..vars.len()).find(|&index| !waits(index))).unwrap_or(0)
    }

    pub(super) fn complete_function(&mut self, arg: Arg, target: Ty) {
        let (Arg::Lambda(expr, scope, _) | Arg::MethodRef(expr, scope)) = arg else { return };
        let outside = mem::replace(&mut self.scope, scope);
        let target =
            if matches!(self.vars.current(target).kind(), TyKind::Infer(_)) { self.force(target) } else { target };
        let mut function = self.descriptor(target);
        let (open, result) = function
            .as_ref()
            .map_or((Types::new(), Ty::unknown()), |function| (function.params.clone(), function.result));
        let proper = |this: &mut Self| open.iter().map(|&param| this.force(param)).collect::<Types>();
        match (&self.body[expr].kind, arg, &mut function) {
            (ExprKind::Lambda(lambda), Arg::Lambda(_, _, results), _) => {
                let results = results.unwrap_or_else(|| {
                    let params = proper(self);
                    tenure_syntax::with_stack(|| self.lambda_body(lambda, &params))
                });
                self.results_fit(&results, if result.is_void() { Ty::unknown() } else { result });
            }
            (&ExprKind::MethodRef { receiver, name }, _, Some(function)) => {
                let params = proper(self);
                function.referent = self.referent(receiver, name, &params);
                match function.referent {
                    Some((_, ty)) => drop(self.results_fit(&[Arg::Typed(ty)], result)),
                    None => {
                        let unknown = self.unresolved();
                        self.subtype(unknown, result);
                    }
                }
            }
            _ => {}
        }
        if let Some(function) = function {
            let interface = function.interface;
            self.resolved(expr, Resolution::Function(Box::new(function)), interface);
        }
        self.scope = outside;
    }

    /// JLS 15.13.1.
    fn referent(&mut self, receiver: ExprId, name: Name, params: &[Ty]) -> Option<(Referent<'db>, Ty)> {
        let (site, is_new) = (self.out.ty(receiver), name == name!(CONSTRUCTOR));
        if site.element().is_some() && (is_new || name == name!("clone")) {
            return Some((if is_new { Referent::NewArray } else { Referent::CloneArray }, site));
        }
        let args: Vec<_> = params.iter().map(|&param| Arg::Typed(param)).collect();
        let mut direct = self.referents(receiver, name);
        if let Some(&first) = params.first().filter(|_| self.names_type(receiver) && !is_new) {
            let raw = site.as_class().filter(|(_, args)| args.is_empty());
            let site = raw.and_then(|(class, _)| as_super(self.db, first, class)).unwrap_or(site);
            let on_first =
                direct.iter().filter(|each| !each.method.is_static()).map(|&each| Candidate { site, ..each }).collect();
            direct.retain(|each| each.method.is_static() && takes(each.method, args.len()));
            let is_static = !direct.is_empty() && self.choose(direct.clone(), &[], &args, false).is_some();
            if !is_static && let Some(chosen) = self.choose(on_first, &[], &args[1..], direct.is_empty()) {
                let (callee, ty) = self.apply(chosen, &[], &args[1..]);
                return Some((Referent::OnFirstArgument(callee), ty));
            }
        }
        let chosen = self.choose(direct, &[], &args, true)?;
        let (callee, ty) = self.apply(chosen, &[], &args);
        Some((if is_new { Referent::Constructor(callee) } else { Referent::Method(callee) }, ty))
    }
}
