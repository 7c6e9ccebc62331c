//! Each annotation's source, and the facts from which its class file is written. A test holds the two together.

pub(super) struct Annotation {
    pub name: &'static str,
    pub source: &'static str,
    /// Constants of `java.lang.annotation.ElementType`.
    pub targets: &'static [&'static str],
    pub elements: &'static [Element],
}

pub(super) enum Element {
    /// A `String` with no default.
    Text(&'static str),
    /// A `boolean` that defaults to `false`.
    Flag(&'static str),
}

/// `TYPE_USE` also allows a class or a constructor.
const QUALIFIER: &[&str] = &["TYPE_USE", "TYPE_PARAMETER"];
const EXECUTABLE: &[&str] = &["METHOD", "CONSTRUCTOR"];
const GENERIC_DECLARATION: &[&str] = &["TYPE", "METHOD", "CONSTRUCTOR"];

macro_rules! annotation {
    ($name:ident, $targets:expr $(, $element:expr)*) => {
        Annotation {
            name: stringify!($name),
            source: include_str!(concat!("../../java/tenure/qual/", stringify!($name), ".java")),
            targets: $targets,
            elements: &[$($element),*],
        }
    };
}

pub(super) const PACKAGE_INFO: &str = include_str!("../../java/tenure/qual/package-info.java");

pub(super) const ANNOTATIONS: &[Annotation] = &[
    annotation!(Rep, QUALIFIER),
    annotation!(Peer, QUALIFIER),
    annotation!(Any, QUALIFIER),
    annotation!(Pure, EXECUTABLE),
    annotation!(RepRep, QUALIFIER),
    annotation!(RepOwn, QUALIFIER),
    annotation!(RepPar, QUALIFIER),
    annotation!(OwnOwn, QUALIFIER),
    annotation!(OwnPar, QUALIFIER),
    annotation!(ParPar, QUALIFIER),
    annotation!(RepNorep, QUALIFIER),
    annotation!(OwnNorep, QUALIFIER),
    annotation!(ParNorep, QUALIFIER),
    annotation!(NoRep, QUALIFIER),
    annotation!(OwnerParams, GENERIC_DECLARATION, Element::Text("value")),
    annotation!(Owned, &["TYPE_USE"], Element::Text("value")),
    annotation!(Where, GENERIC_DECLARATION, Element::Text("value")),
    annotation!(Reads, EXECUTABLE, Element::Text("value")),
    annotation!(Writes, EXECUTABLE, Element::Text("value")),
    annotation!(Transform, &["METHOD"], Element::Text("value"), Element::Flag("versions")),
    annotation!(Trigger, &["METHOD"], Element::Text("value")),
    annotation!(Dominator, QUALIFIER),
    annotation!(Modifier, QUALIFIER),
    annotation!(O, QUALIFIER),
    annotation!(World, QUALIFIER),
    annotation!(Mutable, QUALIFIER),
    annotation!(ReadOnly, QUALIFIER),
    annotation!(Immutable, QUALIFIER),
    annotation!(I, QUALIFIER),
    annotation!(AssignsFields, QUALIFIER),
    annotation!(Assignable, &["FIELD"]),
    annotation!(OI, QUALIFIER),
    annotation!(DominatorI, QUALIFIER),
    annotation!(OReadOnly, QUALIFIER),
    annotation!(OAssignsFields, QUALIFIER),
];
