//! One method, reduced to how references move and what is changed through them.

use tenure_java::{ClassId, MethodId};
use tenure_syntax::decl::Member;

use super::Roots;

/// A reference, or the contents of the objects that some references point to.
pub(super) type Node = u32;
/// Stands for every reference that has no mutable state behind it.
pub(super) const NOTHING: Node = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Callee {
    pub class: ClassId,
    pub member: Member,
    pub is_exact: bool,
}

impl Callee {
    pub fn of(method: MethodId, is_exact: bool) -> Callee {
        Callee { class: method.class, member: Member::Method(method.key), is_exact }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Root(Node, Roots),
    Copy {
        to: Node,
        from: Node,
    },
    Load {
        to: Node,
        from: Node,
    },
    View {
        to: Node,
        of: Node,
    },
    Change(Node),
    Advance(Node),
    /// Only matters if `holder` is static.
    Keep {
        holder: Node,
        value: Node,
    },
    /// `args` starts with the receiver.
    Call {
        callee: u32,
        args: Box<[Node]>,
        result: Node,
        is_excused: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Program {
    pub class: ClassId,
    pub member: Member,
    /// Whether `this` is new, so that changing it changes nothing that existed.
    pub constructs: bool,
    pub steps: Box<[Step]>,
    pub callees: Box<[Callee]>,
    /// For each node, the one that stands for what its objects refer to. References that may alias share it.
    pub contents: Box<[Node]>,
    pub this: Node,
    pub result: Node,
}
