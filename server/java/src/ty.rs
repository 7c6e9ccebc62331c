//! Resolved types, interned so that they are copied and compared as pointers.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::LazyLock;
use std::{fmt, ptr};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use tenure_syntax::decl::MethodKey;
use tenure_syntax::{Name, Primitive, Variance, name};

use crate::ClassId;

#[derive(Clone, Copy)]
pub struct Ty(&'static Interned);

pub(crate) type Types = SmallVec<[Ty; 3]>;

struct Interned {
    kind: TyKind<'static>,
    /// The [`Ty::HAS_VAR`] flags of the type and all its parts.
    flags: u8,
    size: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TyKind<'a> {
    Primitive(Primitive),
    /// The arguments are the class's own and then those of its enclosing instances. A raw type has none.
    Class(ClassId, &'a [Ty]),
    Array(Ty),
    Var(TypeVar),
    Wildcard(Option<(Variance, Ty)>),
    /// Two captures with the same bounds are not told apart: valid code never needs that to pick an overload.
    Captured {
        upper: Ty,
        lower: Option<Ty>,
    },
    Intersection(&'a [Ty]),
    Null,
    Unknown,
    /// Only while a body is being typed.
    Infer(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeVar {
    pub class: ClassId,
    pub method: Option<MethodKey>,
    pub index: u16,
    pub name: Name,
}

/// By hash, because a kind that borrows its arguments cannot look up a `'static` key.
static TYPES: LazyLock<DashMap<u64, SmallVec<[Ty; 1]>, FxBuildHasher>> = LazyLock::new(DashMap::default);

/// Nested generic calls can double a type at each level. One with more nodes than this is unknown.
const MAX_SIZE: u32 = 400;

const BOXES: [&str; 9] = [
    "java.lang.Byte",
    "java.lang.Short",
    "java.lang.Character",
    "java.lang.Integer",
    "java.lang.Long",
    "java.lang.Float",
    "java.lang.Double",
    "java.lang.Boolean",
    "java.lang.Void",
];

macro_rules! constant {
    ($kind:expr) => {{
        static TY: LazyLock<Ty> = LazyLock::new(|| Ty::new($kind));
        *TY
    }};
}

impl Ty {
    const HAS_VAR: u8 = 1;
    const HAS_INFER: u8 = 2;
    const HAS_UNKNOWN: u8 = 4;
    const HAS_CAPTURE: u8 = 8;

    pub fn new(kind: TyKind<'_>) -> Ty {
        let mut same_hash = TYPES.entry(FxBuildHasher.hash_one(kind)).or_default();
        if let Some(&known) = same_hash.iter().find(|known| known.kind() == kind) {
            return known;
        }
        let (mut flags, mut size) = (0, 1);
        each_part(kind, |part| (flags, size) = (flags | part.0.flags, size + u32::from(part.0.size)));
        if size > MAX_SIZE {
            drop(same_hash);
            return Ty::unknown();
        }
        let (kind, own) = match kind {
            TyKind::Class(class, args) => (TyKind::Class(class, Vec::leak(args.to_vec())), 0),
            TyKind::Intersection(parts) => (TyKind::Intersection(Vec::leak(parts.to_vec())), 0),
            TyKind::Primitive(primitive) => (TyKind::Primitive(primitive), 0),
            TyKind::Array(element) => (TyKind::Array(element), 0),
            TyKind::Wildcard(bound) => (TyKind::Wildcard(bound), 0),
            TyKind::Null => (TyKind::Null, 0),
            TyKind::Captured { upper, lower } => (TyKind::Captured { upper, lower }, Ty::HAS_CAPTURE),
            TyKind::Var(var) => (TyKind::Var(var), Ty::HAS_VAR),
            TyKind::Unknown => (TyKind::Unknown, Ty::HAS_UNKNOWN),
            TyKind::Infer(var) => (TyKind::Infer(var), Ty::HAS_INFER),
        };
        let ty = Ty(Box::leak(Box::new(Interned { kind, flags: flags | own, size: size as u16 })));
        same_hash.push(ty);
        ty
    }

    pub fn kind(self) -> TyKind<'static> {
        self.0.kind
    }

    pub fn class(class: ClassId, args: &[Ty]) -> Ty {
        Ty::new(TyKind::Class(class, args))
    }

    pub fn array(self) -> Ty {
        Ty::new(TyKind::Array(self))
    }

    pub fn unknown() -> Ty {
        constant!(TyKind::Unknown)
    }

    pub fn null() -> Ty {
        constant!(TyKind::Null)
    }

    pub fn object() -> Ty {
        constant!(TyKind::Class(ClassId::object(), &[]))
    }

    pub fn string() -> Ty {
        constant!(TyKind::Class(ClassId::named(name!("java.lang.String")), &[]))
    }

    pub fn primitive(primitive: Primitive) -> Ty {
        static ALL: LazyLock<[Ty; 9]> = LazyLock::new(|| Primitive::ALL.map(|each| Ty::new(TyKind::Primitive(each))));
        ALL[primitive as usize]
    }

    fn boxes() -> &'static [Ty; 9] {
        static ALL: LazyLock<[Ty; 9]> =
            LazyLock::new(|| BOXES.map(|each| Ty::class(ClassId::named(Name::new(each)), &[])));
        &ALL
    }

    /// The box of a primitive; any other type itself.
    pub fn boxed(self) -> Ty {
        self.as_primitive().map_or(self, |primitive| Ty::boxes()[primitive as usize])
    }

    /// The primitive that the type is or boxes.
    pub fn unboxed(self) -> Option<Primitive> {
        self.as_primitive()
            .or_else(|| Ty::boxes()[..8].iter().position(|&each| each == self).map(|at| Primitive::ALL[at]))
    }

    pub fn as_primitive(self) -> Option<Primitive> {
        if let TyKind::Primitive(primitive) = self.kind() { Some(primitive) } else { None }
    }

    pub fn as_class(self) -> Option<(ClassId, &'static [Ty])> {
        if let TyKind::Class(class, args) = self.kind() { Some((class, args)) } else { None }
    }

    pub fn element(self) -> Option<Ty> {
        if let TyKind::Array(element) = self.kind() { Some(element) } else { None }
    }

    pub fn is_void(self) -> bool {
        self.as_primitive() == Some(Primitive::Void)
    }

    pub fn is_unknown(self) -> bool {
        matches!(self.kind(), TyKind::Unknown)
    }

    pub fn has_unknown(self) -> bool {
        self.0.flags & Ty::HAS_UNKNOWN != 0
    }

    pub fn has_var(self) -> bool {
        self.0.flags & Ty::HAS_VAR != 0
    }

    pub(crate) fn has_infer(self) -> bool {
        self.0.flags & Ty::HAS_INFER != 0
    }

    pub(crate) fn has_capture(self) -> bool {
        self.0.flags & Ty::HAS_CAPTURE != 0
    }

    pub(crate) fn each_part(self, visit: impl FnMut(Ty)) {
        each_part(self.kind(), visit);
    }

    /// The type with each of its direct parts replaced.
    pub(crate) fn map_parts(self, mut replace: impl FnMut(Ty) -> Ty) -> Ty {
        let mut all = |types: &[Ty]| types.iter().map(|&ty| replace(ty)).collect::<Types>();
        match self.kind() {
            TyKind::Class(class, args) => Ty::class(class, &all(args)),
            TyKind::Intersection(parts) => Ty::new(TyKind::Intersection(&all(parts))),
            TyKind::Array(element) => replace(element).array(),
            TyKind::Wildcard(Some((variance, bound))) => Ty::wildcard(variance, replace(bound)),
            TyKind::Captured { upper, lower } => {
                Ty::new(TyKind::Captured { upper: replace(upper), lower: lower.map(replace) })
            }
            _ => self,
        }
    }

    pub(crate) fn wildcard(variance: Variance, bound: Ty) -> Ty {
        match bound.kind() {
            TyKind::Wildcard(Some((inner, _))) if inner == variance => bound,
            TyKind::Wildcard(_) => Ty::new(TyKind::Wildcard(None)),
            _ => Ty::new(TyKind::Wildcard(Some((variance, bound)))),
        }
    }

    /// Replaces each of the type variables `params` by the argument in its place.
    pub fn substitute(self, params: &[Ty], args: &[Ty]) -> Ty {
        if !self.has_var() || params.is_empty() {
            return self;
        }
        match self.kind() {
            TyKind::Var(_) => params.iter().zip(args).find(|(param, _)| **param == self).map_or(self, |(_, &arg)| arg),
            _ => self.map_parts(|part| part.substitute(params, args)),
        }
    }
}

fn each_part(kind: TyKind<'_>, mut visit: impl FnMut(Ty)) {
    match kind {
        TyKind::Class(_, parts) | TyKind::Intersection(parts) => parts.iter().copied().for_each(visit),
        TyKind::Array(part) | TyKind::Wildcard(Some((_, part))) => visit(part),
        TyKind::Captured { upper, lower } => [Some(upper), lower].into_iter().flatten().for_each(visit),
        _ => {}
    }
}

impl PartialEq for Ty {
    fn eq(&self, other: &Ty) -> bool {
        ptr::eq(self.0, other.0)
    }
}

impl Eq for Ty {}

impl Hash for Ty {
    fn hash<H: Hasher>(&self, state: &mut H) {
        ptr::hash(self.0, state);
    }
}

impl fmt::Debug for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
