//! Whether an expression fits a target (JLS 5.2 and 5.3).

use tenure_syntax::Primitive;

use super::{Arg, Typer};
use crate::{Ty, TyKind};

pub(super) fn widens(from: Primitive, to: Primitive) -> bool {
    from == to || from < to && to != Primitive::Char && to <= Primitive::Double
}

impl Typer<'_> {
    /// Makes `arg` fit `target` as far as it can, and tells whether it does.
    pub(super) fn fits(&mut self, arg: &Arg, target: Ty, may_box: bool) -> bool {
        match arg {
            Arg::Typed(ty) => self.converts(*ty, target, may_box),
            Arg::Choice(expr, branches) => {
                self.record(*expr, target);
                branches
                    .iter()
                    .fold(true, |fits, branch| tenure_syntax::with_stack(|| self.fits(branch, target, may_box)) & fits)
            }
            Arg::Initializer(expr, elements) => {
                self.record(*expr, target);
                let element = target.element().unwrap_or_else(Ty::unknown);
                elements
                    .iter()
                    .fold(true, |fits, each| tenure_syntax::with_stack(|| self.fits(each, element, true)) & fits)
            }
            Arg::Lambda(..) | Arg::MethodRef(..) => self.function_fits(arg, target),
        }
    }

    pub(super) fn converts(&mut self, ty: Ty, target: Ty, may_box: bool) -> bool {
        if ty == target {
            return true;
        }
        let (ty, target) = (self.vars.current(ty), self.vars.current(target));
        match (ty.kind(), target.kind()) {
            (TyKind::Primitive(Primitive::Void), _) => false,
            (TyKind::Primitive(from), TyKind::Primitive(to)) => widens(from, to),
            (TyKind::Primitive(_), _) => target.is_unknown() || may_box && self.subtype(ty.boxed(), target),
            (TyKind::Unknown, TyKind::Primitive(_)) => true,
            (_, TyKind::Primitive(_)) if !may_box => false,
            (TyKind::Infer(var), TyKind::Primitive(to)) => match self.vars.box_bound(var) {
                Some(boxed) => boxed.unboxed().is_some_and(|from| widens(from, to)),
                None => self.subtype(ty, target.boxed()),
            },
            (_, TyKind::Primitive(to)) => self.unboxed(ty).is_some_and(|from| widens(from, to)),
            _ => self.subtype(ty, target),
        }
    }

    pub(super) fn unboxed(&self, ty: Ty) -> Option<Primitive> {
        let upper = ty.upper(self.db);
        match upper.kind() {
            TyKind::Intersection(parts) => parts.iter().find_map(|part| part.unboxed()),
            _ => upper.unboxed(),
        }
    }
}
