//! Least upper bounds (JLS 4.10.4), and the type of a conditional.

use tenure_syntax::{Primitive, Variance};

use super::Typer;
use crate::scope::intersection;
use crate::ty::Types;
use crate::{ClassId, Ty, TyKind, as_super, is_subclass};

/// Binary numeric promotion. `boolean` stays as it is.
pub(super) fn promoted(a: Primitive, b: Primitive) -> Primitive {
    a.max(b).max(Primitive::Int)
}

impl Typer<'_> {
    pub(super) fn lub(&mut self, types: &[Ty]) -> Ty {
        types.iter().map(|ty| ty.boxed()).reduce(|a, b| self.lub_of(a, b, 0)).unwrap_or_else(Ty::object)
    }

    fn lub_of(&mut self, a: Ty, b: Ty, depth: u32) -> Ty {
        let db = self.db;
        if a.is_unknown() || b.is_unknown() {
            return Ty::unknown();
        }
        for (sub, sup) in [(a, b), (b, a)] {
            let fits = |this: &mut Self| {
                let before = std::mem::take(&mut this.vars.unchecked);
                let fits = this.subtype(sub, sup);
                !std::mem::replace(&mut this.vars.unchecked, before) && fits
            };
            if self.tentatively(fits) {
                return sup;
            }
        }
        if let (Some(a), Some(b)) = (a.upper(db).element(), b.upper(db).element()) {
            let of_objects = a.as_primitive().is_none() && b.as_primitive().is_none();
            return if of_objects { self.lub_of(a, b, depth).array() } else { Ty::object() };
        }
        let mut shared: Vec<ClassId> = Vec::new();
        for class in a.classes(db).flat_map(|class| class.ancestors(db)) {
            if class != ClassId::object() && !shared.contains(&class) && as_super(db, b, class).is_some() {
                shared.push(class);
            }
        }
        let minimal = shared
            .iter()
            .filter(|&&class| !shared.iter().any(|&other| other != class && is_subclass(db, other, class)));
        let merge = |&class: &ClassId| {
            let args = |ty| as_super(db, ty, class).and_then(Ty::as_class).map_or(&[][..], |(_, args)| args);
            let merged = args(a).iter().zip(args(b)).map(|(&a, &b)| match () {
                _ if a == b => a,
                _ if depth > 1 => Ty::new(TyKind::Wildcard(None)),
                _ => {
                    Ty::wildcard(Variance::Extends, self.lub_of(a.without_captures(), b.without_captures(), depth + 1))
                }
            });
            Ty::class(class, &merged.collect::<Types>())
        };
        intersection(&minimal.map(merge).collect::<Types>())
    }

    /// The type of a choice whose branches are all numbers or all booleans (JLS 15.25). The flag marks an `int`
    /// that may be a constant.
    pub(super) fn numeric_choice(&self, branches: &[(Ty, bool)]) -> Option<Ty> {
        let &(first, _) = branches.first()?;
        let unboxed: Option<Vec<_>> =
            branches.iter().map(|&(ty, is_constant)| Some((ty.upper(self.db).unboxed()?, is_constant))).collect();
        let unboxed = unboxed?;
        if branches.iter().all(|&(ty, _)| ty == first) {
            return Some(first);
        }
        let widest = |types: &mut dyn Iterator<Item = Primitive>| {
            types.reduce(|a, b| if a == b || a.max(b) == Primitive::Short { a.max(b) } else { promoted(a, b) })
        };
        let of_variables =
            widest(&mut unboxed.iter().filter(|(_, is_constant)| !is_constant).map(|&(primitive, _)| primitive));
        let of_all = widest(&mut unboxed.iter().map(|&(primitive, _)| primitive))?;
        let mixes_booleans = of_all == Primitive::Boolean && unboxed.iter().any(|&(primitive, _)| primitive != of_all);
        (!mixes_booleans)
            .then(|| Ty::primitive(of_variables.filter(|&narrow| narrow < Primitive::Int).unwrap_or(of_all)))
    }
}
