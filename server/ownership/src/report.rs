//! What every discipline gives back. Texts are plain, with code in backquotes.

use tenure_java::{ClassId, FieldId, FileSpan, MethodId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: &'static str,
    pub severity: Severity,
    pub at: FileSpan,
    pub message: String,
    /// A few words to show under the place.
    pub label: Option<String>,
    pub help: Option<String>,
    /// From the annotation towards the place, which is not repeated here.
    pub route: Vec<Note>,
    pub remedies: Vec<Remedy>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub at: FileSpan,
    pub message: String,
}

/// A change that would end a diagnostic. Its spelling, imports and layout are the editor layer's to decide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    Annotate {
        title: String,
        proposals: Vec<Proposal>,
    },
    /// Replaces each range by its text.
    Rewrite {
        title: String,
        edits: Vec<(FileSpan, String)>,
    },
    /// The expression is returned, and a copy or a read-only view of it could be.
    ReturnCopy {
        value: FileSpan,
        ty: tenure_java::Ty,
    },
    /// The expression comes from outside and is kept, and a copy of it could be.
    CopyIn {
        value: FileSpan,
        ty: tenure_java::Ty,
    },
    /// The annotation with this simple name lacks its import.
    Import(&'static str),
    /// `clone` shares these owned fields with its copy.
    ConstructFrom {
        clone: MethodId,
        fields: Vec<FieldId>,
    },
    /// See [`crate::parametric::add_owner_parameters`].
    AddOwnerParameters(ClassId),
    /// Inference may know the owners that the code here lacks; see [`crate::parametric::fill_owner_arguments`].
    FillOwnerArguments(FileSpan),
}

/// An annotation that could be written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    pub target: Target,
    /// Its simple name in `tenure.qual`.
    pub annotation: &'static str,
    /// Its string, as in `@Owned("this, data")`.
    pub argument: Option<String>,
    /// A written annotation whose place it takes.
    pub replaces: Option<FileSpan>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// The anchor of a written type. An annotation goes at its start, an angle comment at its end.
    Type(FileSpan),
    /// A class, method or constructor. An annotation goes at the start of `whole`, an angle comment after `name`.
    Declaration { whole: FileSpan, name: FileSpan },
    /// The parameter list, with its parentheses, of a method whose receiver is not written; `ty` is the receiver's type.
    Receiver { params: FileSpan, ty: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotKind {
    Field,
    Parameter,
    Return,
    Local,
    New,
    /// The kinds from here on are shown as hints and written, but not listed by `infer`.
    Receiver,
    /// Effects and the like, on a class or a method.
    Declaration,
    /// A type argument, an array's element, a bound.
    Nested,
}

/// A place whose annotations are written or inferred.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    pub kind: SlotKind,
    pub name: String,
    /// The name, or `new`.
    pub at: FileSpan,
    /// As `Rep`, or `this, data`.
    pub qualifier: String,
    pub is_written: bool,
    /// What would have to be added to say it. Empty if it is written, or if there is nowhere to write it.
    pub proposals: Vec<Proposal>,
    /// Whether `infer --write` writes it: the place would mean something else without.
    pub differs_from_default: bool,
    /// Whether a hint for it would tell the reader something.
    pub is_notable: bool,
}

/// What hover and `explain` say of a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    pub at: FileSpan,
    /// One line of Java: the type as it is seen from here, with its qualifiers.
    pub headline: String,
    /// A sentence each.
    pub facts: Vec<String>,
    /// The steps through the source that the last fact refers to.
    pub route: Vec<Note>,
}

impl Diagnostic {
    pub fn new(code: &'static str, severity: Severity, at: FileSpan, message: String) -> Diagnostic {
        Diagnostic { code, severity, at, message, label: None, help: None, route: Vec::new(), remedies: Vec::new() }
    }

    pub fn error(code: &'static str, at: FileSpan, message: String) -> Diagnostic {
        Diagnostic::new(code, Severity::Error, at, message)
    }

    pub fn warning(code: &'static str, at: FileSpan, message: String) -> Diagnostic {
        Diagnostic::new(code, Severity::Warning, at, message)
    }

    pub fn labelled(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic { label: Some(label.into()), ..self }
    }

    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}
