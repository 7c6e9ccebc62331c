//! Owners, and Java types with owners in them.

use std::sync::LazyLock;

use dashmap::DashSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use tenure_java::flow::{FlowId, LocalId};
use tenure_java::{ClassId, FieldId, MethodId, Ty};
use tenure_syntax::decl::MethodKey;
use tenure_syntax::{SpanId, Variance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    World,
    /// `?`: checked at run time.
    Unknown,
    /// Of a value, of `null`, and of what did not resolve or is already reported. It matches every owner.
    Free,
    /// Of a lambda whose target says `?`: the world at run time, and unknown to the checker.
    Unstated,
    /// In a type, an enclosing instance that cannot be named there. Any will do.
    Hidden,
    /// Some owner that `strict` cannot name. It equals none, not even itself.
    Lost,
    This(ClassId),
    Param(ClassId, u8),
    MethodParam(MethodId, u8),
    /// The owner of whatever a type variable stands for.
    OfVariable(Ty),
    /// Left out of the signature of a static or a library method; each call chooses it.
    Implicit(u16),
    /// A parameter of a method.
    Arg(MethodId, u8),
    Local(LocalId),
    /// A final field of an object, or of the world if it is static.
    Field(&'static Owner, FieldId),
    /// The object that an expression gave.
    Value(FlowId),
    /// The paper's dependent owner: an owner of an object, by its place among those of a class.
    Dependent(&'static Owner, ClassId, u8),
    /// To be found within a body.
    Var(u32),
    /// Left out of a declaration, and to be found over the workspace.
    Hole(&'static Hole),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hole {
    pub class: ClassId,
    /// The method in whose signature it is.
    pub method: Option<MethodKey>,
    /// That of the written type, which several declarations can share.
    pub anchor: SpanId,
    pub slot: u8,
    /// What it means while it is left out.
    pub bare: Owner,
}

macro_rules! interned {
    ($($ty:ty),*) => {$(
        impl $ty {
            pub fn interned(self) -> &'static $ty {
                static ALL: LazyLock<DashSet<&'static $ty, FxBuildHasher>> = LazyLock::new(DashSet::default);
                let known = ALL.get(&self).map(|known| *known);
                known.unwrap_or_else(|| {
                    let new = &*Box::leak(Box::new(self));
                    ALL.insert(new);
                    new
                })
            }
        }
    )*};
}

interned!(Owner, Hole);

impl Owner {
    /// The paper's `undefined`: only a run can tell which owner it is.
    pub fn is_undefined(self) -> bool {
        matches!(self, Owner::Unknown | Owner::Unstated | Owner::Dependent(..))
    }

    /// Whether it is certainly an object, and so not the world.
    pub fn is_object(self) -> bool {
        matches!(self, Owner::This(_) | Owner::Arg(..) | Owner::Local(_) | Owner::Field(..) | Owner::Value(_))
    }

    /// Where a path of fields and dependent owners starts.
    pub fn root(self) -> Owner {
        match self {
            Owner::Field(base, _) | Owner::Dependent(base, ..) => base.root(),
            _ => self,
        }
    }

    /// Whether instrumented code can compute it.
    pub fn is_computable(self) -> bool {
        let root = self.root();
        root.is_object() || matches!(root, Owner::World | Owner::Unstated | Owner::Param(..) | Owner::MethodParam(..))
    }
}

pub type Owners = SmallVec<[Owner; 1]>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Head {
    /// A primitive, `null`, or a type that did not resolve.
    #[default]
    Free,
    /// With an owner for each of the class's [`super::class::Formals`].
    Class(ClassId),
    /// With one owner, and the element as its argument.
    Array,
    /// With one owner.
    Variable(Ty),
    /// With its bound as its argument.
    Wildcard(Option<Variance>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Type {
    pub head: Head,
    pub owners: Owners,
    pub args: Vec<Type>,
}

impl Type {
    pub fn new(head: Head, owners: impl IntoIterator<Item = Owner>, args: Vec<Type>) -> Type {
        Type { head, owners: owners.into_iter().collect(), args }
    }

    pub fn class(&self) -> Option<ClassId> {
        if let Head::Class(class) = self.head { Some(class) } else { None }
    }

    pub fn any(&self, test: &impl Fn(Owner) -> bool) -> bool {
        self.owners.iter().any(|&owner| test(owner)) || self.args.iter().any(|arg| arg.any(test))
    }

    pub fn replace(&mut self, by: &mut impl FnMut(Owner) -> Owner) {
        self.owners.iter_mut().for_each(|owner| *owner = by(*owner));
        self.args.iter_mut().for_each(|arg| arg.replace(by));
    }

    pub fn replaced(mut self, mut by: impl FnMut(Owner) -> Owner) -> Type {
        self.replace(&mut by);
        self
    }
}

/// The paper's σ: what the owners and type variables of a declaration stand for at one use.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Substitution {
    pub owners: Vec<(Owner, Owner)>,
    pub types: Vec<(Ty, Type)>,
}

impl Substitution {
    pub fn owner(&self, owner: Owner) -> Owner {
        match (self.owners.iter().find(|(formal, _)| *formal == owner), owner) {
            (Some(&(_, actual)), _) => actual,
            (None, Owner::Field(base, field)) => match self.owner(*base) {
                base if base.is_object() || base == Owner::World => Owner::Field(base.interned(), field),
                Owner::Lost => Owner::Lost,
                base if base.is_undefined() => Owner::Unknown,
                _ => Owner::Free,
            },
            (None, _) => owner,
        }
    }

    pub fn apply(&self, ty: &Type) -> Type {
        self.apply_with(ty, &mut |owner| self.owner(owner))
    }

    /// Replaces the type variables, and every other owner by what `adapt` makes of it.
    pub fn apply_with(&self, ty: &Type, adapt: &mut impl FnMut(Owner) -> Owner) -> Type {
        if let Head::Variable(variable) = ty.head
            && let Some((_, actual)) = self.types.iter().find(|(formal, _)| *formal == variable)
        {
            return actual.clone();
        }
        let mut args: Vec<Type> = ty.args.iter().map(|arg| self.apply_with(arg, adapt)).collect();
        match (ty.head, args.first().map(|bound| bound.head)) {
            (Head::Wildcard(outer), Some(Head::Wildcard(inner))) if outer == inner => args.remove(0),
            (Head::Wildcard(_), Some(Head::Wildcard(_))) => Type::new(Head::Wildcard(None), [], Vec::new()),
            _ => Type::new(ty.head, ty.owners.iter().map(|&owner| adapt(owner)), args),
        }
    }
}
