//! Supertypes, erasure and capture.

use tenure_syntax::{Variance, name};

use crate::scope::intersection;
use crate::ty::Types;
use crate::{ClassId, Db, Ty, TyKind};

/// Type variables can bound each other in a circle in code that is being typed.
const MAX_BOUND_CHAIN: usize = 32;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Ancestors {
    pub params: Vec<Ty>,
    /// The class itself, its superclasses, and then its interfaces, in terms of `params`.
    pub types: Vec<(ClassId, Ty)>,
    /// Whether every supertype resolved.
    pub complete: bool,
}

#[salsa::tracked]
fn ancestors(db: &dyn Db, class: ClassId, _: ()) -> Ancestors {
    let params = class.outline(db).params.clone();
    let mut found = Ancestors { types: vec![(class, Ty::class(class, &params))], params, complete: true };
    let (mut next, mut known) = (0, rustc_hash::FxHashSet::from_iter([class]));
    while let Some(&(holder, ty)) = found.types.get(next) {
        found.complete &= holder.outline(db).exists;
        for &declared in &holder.header(db).supertypes {
            let seen = as_member_of(db, &holder.outline(db).params, ty, declared);
            match seen.as_class() {
                Some((superclass, _)) if !known.insert(superclass) => {}
                Some((superclass, _)) => found.types.push((superclass, seen)),
                None => found.complete = false,
            }
        }
        next += 1;
    }
    if !known.contains(&ClassId::object()) {
        found.types.push((ClassId::object(), Ty::object()));
    }
    found.types[1..].sort_by_key(|&(ancestor, _)| (ancestor.is_interface(db), ancestor == ClassId::object()));
    found
}

impl ClassId {
    pub(crate) fn ancestry(self, db: &dyn Db) -> &Ancestors {
        ancestors(db, self, ())
    }

    /// The class itself, its superclasses, and then its interfaces.
    pub fn ancestors(self, db: &dyn Db) -> impl Iterator<Item = ClassId> {
        self.ancestry(db).types.iter().map(|&(ancestor, _)| ancestor)
    }
}

/// `declared`, written in a class with the type variables `params`, as a member of `holder`.
pub(crate) fn as_member_of(db: &dyn Db, params: &[Ty], holder: Ty, declared: Ty) -> Ty {
    match holder.as_class() {
        Some((_, [])) if !params.is_empty() => declared.erased(db),
        Some((_, args)) => declared.substitute(params, args),
        None => declared,
    }
}

pub fn is_subclass(db: &dyn Db, class: ClassId, of: ClassId) -> bool {
    class == of || of == ClassId::object() || class.ancestors(db).any(|ancestor| ancestor == of)
}

/// The supertype of `ty` whose class is `target`, its wildcards captured.
pub fn as_super(db: &dyn Db, ty: Ty, target: ClassId) -> Option<Ty> {
    match ty.upper(db).kind() {
        _ if target == ClassId::object() => ty.as_primitive().is_none().then(Ty::object),
        TyKind::Class(class, _) if class == target => Some(ty.upper(db).captured(db)),
        TyKind::Class(class, _) => {
            let ancestry = class.ancestry(db);
            let &(_, declared) = ancestry.types.iter().find(|&&(ancestor, _)| ancestor == target)?;
            Some(as_member_of(db, &ancestry.params, ty.upper(db).captured(db), declared))
        }
        TyKind::Intersection(parts) => {
            let plain =
                parts.iter().map(|part| part.upper(db)).filter(|part| !matches!(part.kind(), TyKind::Intersection(_)));
            plain.into_iter().find_map(|part| as_super(db, part, target))
        }
        TyKind::Array(_) => {
            let interfaces = [name!("java.lang.Cloneable"), name!("java.io.Serializable")].map(ClassId::named);
            interfaces.contains(&target).then(|| Ty::class(target, &[]))
        }
        _ => None,
    }
}

impl Ty {
    /// The class, array or intersection type whose members a value of this type has.
    pub fn upper(self, db: &dyn Db) -> Ty {
        self.upper_within(db, MAX_BOUND_CHAIN)
    }

    fn upper_within(self, db: &dyn Db, steps: usize) -> Ty {
        let next = match self.kind() {
            TyKind::Var(var) => var.bound(db),
            TyKind::Captured { upper, .. } | TyKind::Wildcard(Some((Variance::Extends, upper))) => upper,
            TyKind::Wildcard(_) => Ty::object(),
            TyKind::Intersection(parts) if parts.iter().any(|part| part.as_class().is_none()) && steps > 0 => {
                let mut flat = Types::new();
                for part in parts.iter().map(|part| part.upper_within(db, steps / 2)) {
                    if let TyKind::Intersection(inner) = part.kind() {
                        flat.extend_from_slice(inner)
                    } else {
                        flat.push(part)
                    }
                }
                return intersection(&flat);
            }
            _ => return self,
        };
        if steps == 0 { Ty::unknown() } else { next.upper_within(db, steps - 1) }
    }

    /// The classes whose members a value of this type has.
    pub(crate) fn classes(self, db: &dyn Db) -> impl Iterator<Item = ClassId> {
        let upper = self.upper(db);
        let parts = match upper.kind() {
            TyKind::Intersection(parts) => Types::from_slice(parts),
            TyKind::Array(_) => Types::from_slice(&[Ty::object()]),
            _ => Types::from_slice(&[upper]),
        };
        parts.into_iter().filter_map(|part| Some(part.as_class()?.0))
    }

    pub fn erased(self, db: &dyn Db) -> Ty {
        self.erased_within(db, MAX_BOUND_CHAIN)
    }

    fn erased_within(self, db: &dyn Db, steps: usize) -> Ty {
        let upper = self.upper(db);
        match upper.kind() {
            TyKind::Class(_, []) => upper,
            TyKind::Class(class, _) => Ty::class(class, &[]),
            TyKind::Array(_) | TyKind::Intersection(_) if steps == 0 => Ty::unknown(),
            TyKind::Array(element) => {
                element.erased_within(db, steps - usize::from(element.element().is_none())).array()
            }
            TyKind::Intersection(parts) => parts[0].erased_within(db, steps - 1),
            _ => upper,
        }
    }

    /// JLS 5.1.10.
    pub(crate) fn captured(self, db: &dyn Db) -> Ty {
        let is_wildcard = |arg: &Ty| matches!(arg.kind(), TyKind::Wildcard(_));
        let Some((class, args)) = self.as_class().filter(|(_, args)| args.iter().any(is_wildcard)) else { return self };
        let params = &class.outline(db).params;
        let capture = |(index, &arg): (usize, &Ty)| {
            let TyKind::Wildcard(written) = arg.kind() else { return arg };
            let declared = match params.get(index).map(|param| param.kind()) {
                Some(TyKind::Var(var)) => var.bound(db).substitute(params, args),
                _ => Ty::object(),
            };
            let declared = if is_wildcard(&declared) { declared.upper(db) } else { declared };
            let (upper, lower) = match written {
                Some((Variance::Extends, bound)) => (both(db, bound, declared), None),
                Some((Variance::Super, bound)) => (declared, Some(bound)),
                None => (declared, None),
            };
            Ty::new(TyKind::Captured { upper, lower })
        };
        Ty::class(class, &args.iter().enumerate().map(capture).collect::<Types>())
    }

    /// The nearest type without captures, which is what `var` infers (JLS 4.10.5).
    pub fn without_captures(self) -> Ty {
        let argument = |arg: Ty| match arg.kind() {
            TyKind::Captured { lower: Some(lower), .. } => Ty::wildcard(Variance::Super, lower.without_captures()),
            TyKind::Captured { upper, .. } => Ty::wildcard(Variance::Extends, upper.without_captures()),
            _ => arg.without_captures(),
        };
        match self.kind() {
            _ if !self.has_capture() => self,
            TyKind::Captured { upper, .. } => upper.without_captures(),
            TyKind::Class(..) => self.map_parts(argument),
            _ => self.map_parts(Ty::without_captures),
        }
    }
}

/// A type that is below both `a` and `b`, judged by their classes.
pub(crate) fn both(db: &dyn Db, a: Ty, b: Ty) -> Ty {
    let implies = |sub: Ty, sup: Ty| {
        sup.as_class().is_some_and(|(class, _)| sub.classes(db).any(|own| is_subclass(db, own, class)))
    };
    if a == b || b == Ty::object() || a.has_infer() && a.as_class().is_none() || implies(a, b) {
        a
    } else if a == Ty::object() || implies(b, a) {
        b
    } else {
        intersection(&[a, b])
    }
}
