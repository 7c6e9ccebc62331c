//! Choosing among overloads, and applying the one chosen (JLS 15.12.2).

use std::sync::Arc;

use smallvec::SmallVec;
use tenure_syntax::body::ExprKind;

use super::conversion::widens;
use super::{Arg, Callee, Typer};
use crate::hierarchy::as_member_of;
use crate::ty::Types;
use crate::{Method, Ty, TyKind, as_super};

#[derive(Clone, Copy)]
pub(super) struct Candidate<'db> {
    pub method: &'db Arc<Method>,
    /// The type of the receiver, or the class that is constructed.
    pub site: Ty,
    /// Whether the arguments of the constructed class are to be inferred.
    pub diamond: bool,
}

pub(super) type Candidates<'db> = SmallVec<[Candidate<'db>; 4]>;

/// A candidate's signature as a member of its site.
pub(super) struct Instance {
    pub params: Types,
    pub result: Ty,
    pub type_args: Types,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Strict,
    Loose,
    Varargs,
}

fn param_at(params: &[Ty], index: usize, spreads: bool) -> Ty {
    match params.split_last() {
        Some((last, fixed)) if spreads && index >= fixed.len() => last.element().unwrap_or_else(Ty::unknown),
        _ => params.get(index).copied().unwrap_or_else(Ty::unknown),
    }
}

pub(super) fn takes(method: &Method, count: usize) -> bool {
    method.params.len() == count || method.is_varargs() && count + 1 >= method.params.len()
}

impl<'db> Typer<'db> {
    /// With `written` type arguments, or else inference variables, for the method's own type variables.
    pub(super) fn instance(&mut self, candidate: Candidate<'db>, written: &[Ty]) -> Instance {
        let (db, method) = (self.db, candidate.method);
        let holder = method.id.class;
        let class_params = if method.is_static() { &[][..] } else { &holder.outline(db).params };
        let site = match () {
            _ if class_params.is_empty() => candidate.site,
            _ if candidate.diamond => {
                let own = &class_params[..holder.outline(db).own_params];
                let mut args = self.fresh_vars(own, holder.header(db).bounds.iter().copied());
                args.extend_from_slice(&class_params[own.len()..]);
                Ty::class(holder, &args)
            }
            _ => as_super(db, candidate.site, holder).unwrap_or(candidate.site),
        };
        let member = |ty: Ty| if class_params.is_empty() { ty } else { as_member_of(db, class_params, site, ty) };
        let type_args = match method.type_params.len() {
            count if count == written.len() => Types::from_slice(written),
            _ => self.fresh_vars(&method.type_params, method.bounds.iter().map(|&bound| member(bound))),
        };
        // Both substitutions are made at once, because the site may mention the method's own type variables.
        let (params, args) = match site.as_class() {
            Some((_, args)) if !type_args.is_empty() && args.len() == class_params.len() => {
                ([class_params, &method.type_params].concat(), [args, &type_args].concat())
            }
            _ => (Vec::new(), Vec::new()),
        };
        let seen = |ty: Ty| {
            if params.is_empty() {
                member(ty).substitute(&method.type_params, &type_args)
            } else {
                ty.substitute(&params, &args)
            }
        };
        let result = if method.id.is_constructor() { site } else { seen(method.result) };
        Instance { params: method.params.iter().map(|&param| seen(param)).collect(), result, type_args }
    }

    fn is_applicable(&mut self, candidate: Candidate<'db>, written: &[Ty], args: &[Arg], phase: Phase) -> bool {
        let spreads = phase == Phase::Varargs;
        let fits = |this: &mut Self| {
            let params = this.instance(candidate, written).params;
            args.iter()
                .enumerate()
                .all(|(index, arg)| this.fits(arg, param_at(&params, index, spreads), phase != Phase::Strict))
        };
        (if spreads { candidate.method.is_varargs() } else { candidate.method.params.len() == args.len() })
            && self.tentatively(fits)
    }

    /// The overload that `args` select, and whether it spreads them. `trust` allows a lone candidate to go unchecked.
    pub(super) fn choose(
        &mut self,
        mut candidates: Candidates<'db>,
        written: &[Ty],
        args: &[Arg],
        trust: bool,
    ) -> Option<(Candidate<'db>, bool)> {
        candidates.retain(|candidate| takes(candidate.method, args.len()));
        if candidates.len() > 1 {
            let accessible =
                |candidate: &Candidate<'_>| self.is_accessible(candidate.method.id.class, candidate.method.modifiers);
            if candidates.iter().any(accessible) {
                candidates.retain(|candidate| accessible(candidate));
            }
        }
        if let [only] = candidates[..]
            && trust
            && !only.method.is_varargs()
        {
            return Some((only, false));
        }
        for phase in [Phase::Strict, Phase::Loose, Phase::Varargs] {
            let applicable: Candidates<'db> =
                candidates.iter().copied().filter(|&each| self.is_applicable(each, written, args, phase)).collect();
            let spreads = phase == Phase::Varargs;
            match applicable[..] {
                [] => {}
                [only] => return Some((only, spreads)),
                // A guess could be a false error.
                _ if args.iter().any(|arg| matches!(arg, Arg::Typed(ty) if self.vars.current(*ty).is_unknown())) => {
                    return None;
                }
                _ => return self.most_specific(&applicable, args, spreads).map(|best| (best, spreads)),
            }
        }
        if let [only] = candidates[..]
            && trust
        {
            Some((only, true))
        } else {
            None
        }
    }

    fn most_specific(&mut self, applicable: &[Candidate<'db>], args: &[Arg], spreads: bool) -> Option<Candidate<'db>> {
        let beats_all = |&candidate: &Candidate<'db>| {
            applicable.iter().all(|&other| {
                other.method.id == candidate.method.id || self.is_as_specific(candidate, other, args, spreads)
            })
        };
        let best: Candidates<'db> = applicable.iter().copied().filter(beats_all).collect();
        best.iter().find(|candidate| !candidate.method.is_abstract()).or(best.first()).copied()
    }

    /// JLS 15.12.2.5 and 18.5.4.
    fn is_as_specific(&mut self, first: Candidate<'db>, second: Candidate<'db>, args: &[Arg], spreads: bool) -> bool {
        self.tentatively(|this| {
            let site = if first.diamond { first.method.id.class.this_type(this.db) } else { first.site };
            let own = this.instance(Candidate { site, diamond: false, ..first }, &first.method.type_params).params;
            let other = this.instance(second, &[]).params;
            (0..args.len().max(own.len()).max(other.len())).all(|index| {
                let (own, other) = (param_at(&own, index, spreads), param_at(&other, index, spreads));
                match (own.as_primitive(), other.as_primitive()) {
                    (Some(own), Some(other)) => widens(own, other),
                    (None, None) => args
                        .get(index)
                        .and_then(|arg| this.prefers_function(arg, own, other))
                        .unwrap_or_else(|| this.checked_subtype(own, other)),
                    _ => false,
                }
            })
        })
    }

    fn checked_subtype(&mut self, sub: Ty, sup: Ty) -> bool {
        self.vars.unchecked = false;
        self.subtype(sub, sup) && !self.vars.unchecked
    }

    /// Between two unrelated functional interfaces, whether `own` suits an explicit lambda or an exact method
    /// reference at least as well as `other`.
    fn prefers_function(&mut self, arg: &Arg, own: Ty, other: Ty) -> Option<bool> {
        let gives_primitive = match arg {
            Arg::Lambda(_, _, Some(results)) => {
                results.iter().all(|result| matches!(result, Arg::Typed(ty) if ty.as_primitive().is_some()))
            }
            Arg::MethodRef(expr, _) => match self.body[*expr].kind {
                ExprKind::MethodRef { receiver, name } => {
                    self.exact_referent(receiver, name)?.method.result.as_primitive().is_some()
                }
                _ => return None,
            },
            _ => return None,
        };
        let ((own_class, _), (other_class, _)) = own.as_class().zip(other.as_class())?;
        if as_super(self.db, own, other_class).or(as_super(self.db, other, own_class)).is_some() {
            return None;
        }
        let (own, other) = (self.descriptor(own)?, self.descriptor(other)?);
        let same_params = own.params.iter().zip(&other.params).all(|(&own, &other)| self.equal(own, other));
        Some(
            same_params
                && match (own.result.kind(), other.result.kind()) {
                    _ if other.result.is_void() => true,
                    _ if own.result.is_void() => false,
                    (TyKind::Primitive(own), TyKind::Primitive(other)) => widens(own, other),
                    (TyKind::Primitive(_), _) => gives_primitive,
                    (_, TyKind::Primitive(_)) => !gives_primitive,
                    _ => self.subtype(own.result, other.result),
                },
        )
    }

    /// Passes `args` to the chosen overload, and gives the type of the call, which may be open still.
    pub(super) fn apply(
        &mut self,
        (candidate, spreads): (Candidate<'db>, bool),
        written: &[Ty],
        args: &[Arg],
    ) -> (Callee<'db>, Ty) {
        let Instance { params, result, type_args } = self.instance(candidate, written);
        let mut unchecked = false;
        for (index, arg) in args.iter().enumerate() {
            let param = param_at(&params, index, spreads);
            let is_raw = |ty: &Ty| ty.as_class().is_some_and(|(_, args)| args.is_empty());
            // A closed argument teaches a closed parameter nothing, unless it is raw and so erases the result.
            if matches!(arg, Arg::Typed(ty) if !ty.has_infer() && !param.has_infer() && (!is_raw(ty) || is_raw(&param)))
            {
                continue;
            }
            self.vars.unchecked = false;
            self.fits(arg, param, true);
            unchecked |= self.vars.unchecked && matches!(arg, Arg::Typed(_));
        }
        let erases = unchecked && !candidate.method.id.is_constructor() && result.as_class().is_some();
        let result = if erases { result.erased(self.db) } else { result };
        (Callee { method: candidate.method, type_args, spreads, of_this: None }, result)
    }
}
