//! Annotations as they are written, in Java or in a comment.

use crate::body::LocalId;
use crate::{Name, SpanId};

/// The simple names of the ownership annotations that qualify a type.
#[rustfmt::skip]
pub const TYPE_QUALIFIERS: &[&str] = &[
    "Rep", "Peer", "Any",
    "RepRep", "RepOwn", "RepPar", "OwnOwn", "OwnPar", "ParPar", "RepNorep", "OwnNorep", "ParNorep", "NoRep",
    "Owned",
    "Dominator", "Modifier", "O", "World", "Mutable", "ReadOnly", "Immutable", "I", "AssignsFields",
    "OI", "DominatorI", "OReadOnly", "OAssignsFields",
];

/// The simple names of the ownership annotations that belong to a declaration.
pub const MEMBER_ANNOTATIONS: &[&str] =
    &["Pure", "Assignable", "OwnerParams", "Where", "Reads", "Writes", "Transform", "Trigger"];

/// The name given to a `/*<a, b>*/` comment on a type or a call. On a class or method it is `OwnerParams`.
/// One that lacks its `>` has a second argument, `unclosed`.
pub const OWNER_LIST: &str = "Owned";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// As written, perhaps qualified.
    pub name: Name,
    pub args: Box<[AnnotationArg]>,
    pub form: Form,
    pub span: SpanId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// `@Rep`
    Java,
    /// `/*@Rep*/`
    Comment,
    /// `/*<this, data>*/`
    Angle,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnnotationArg {
    pub key: Name,
    /// The source text under `span`: a string's contents without the quotes, or any other value whole.
    pub value: Name,
    pub span: SpanId,
    /// The local variables in scope that a word of `value` names.
    pub locals: Box<[LocalId]>,
}

impl Annotation {
    pub fn arg(&self, key: &str) -> Option<&AnnotationArg> {
        self.args.iter().find(|arg| &*arg.key == key)
    }
}
