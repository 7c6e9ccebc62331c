//! What the checks find, without offsets, so that it can be memoised.

use tenure_java::{BodyId, ClassId, Db, FileSpan, MethodId, Place};
use tenure_syntax::{AnnotationArg, Span, SpanId};

use super::list::Word;

pub const OWNER_LIST: &str = "owner-list";
pub const MISSING_OWNERS: &str = "missing-owners";
pub const OWNER_NESTING: &str = "owner-nesting";
pub const OWNER_MISMATCH: &str = "owner-mismatch";
pub const OWNED_ACCESS: &str = "owned-access";
pub const OVERRIDE_MISMATCH: &str = "override-mismatch";
pub const UNDECLARED_EFFECT: &str = "undeclared-effect";
pub const UNSAFE_UPGRADE: &str = "unsafe-upgrade";
pub const INCOMPLETE_UPGRADE: &str = "incomplete-upgrade";
pub const RUNTIME_CAST: &str = "runtime-cast";
pub const BOUNDARY_CHECK: &str = "boundary-check";
pub const UNCHECKED_CAST: &str = "unchecked-cast";

/// Whose spans a [`SpanId`] indexes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    Class(ClassId),
    Body(BodyId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Anchor {
    pub table: Table,
    pub span: SpanId,
    /// A part of the span, counted from its start.
    pub part: Option<Span>,
}

impl Table {
    pub fn at(self, span: SpanId) -> Anchor {
        Anchor { table: self, span, part: None }
    }

    pub fn word(self, arg: &AnnotationArg, word: Word) -> Anchor {
        Anchor { table: self, span: arg.span, part: Some(Span::new(word.at, word.at + word.text.len())) }
    }
}

impl Anchor {
    /// The name that a place of a class in the workspace declares.
    pub fn of_place(db: &dyn Db, class: ClassId, place: Place) -> Option<Anchor> {
        let source = class.source(db).filter(|_| class.outline(db).is_source)?;
        Some(Table::Class(class).at(place.name(&source.decl)?.1))
    }

    pub fn locate(self, db: &dyn Db) -> Option<FileSpan> {
        let FileSpan { file, span } = match self.table {
            Table::Class(class) => class.span(db, self.span)?,
            Table::Body(body) => body.span(db, self.span),
        };
        let part = self.part.map(|part| Span { start: span.start + part.start, end: span.start + part.end });
        Some(FileSpan { file, span: part.unwrap_or(span) })
    }
}

/// A change that would make a finding go away.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cure {
    Replace(Anchor, String),
    /// Add an item to the `@Where`, `@Reads` or `@Writes` of a class or method.
    Clause {
        class: ClassId,
        place: Place,
        annotation: &'static str,
        item: String,
    },
    /// Write the owners that inference proposes.
    FillOwners,
    AddOwnerParams(ClassId),
    KeepVersions(MethodId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub code: &'static str,
    pub at: Anchor,
    pub message: String,
    pub help: Option<String>,
    pub related: Vec<(Anchor, String)>,
    pub cures: Vec<Cure>,
}

impl Finding {
    pub fn new(code: &'static str, at: Anchor, message: impl Into<String>) -> Finding {
        Finding { code, at, message: message.into(), help: None, related: Vec::new(), cures: Vec::new() }
    }

    pub fn help(self, help: impl Into<String>) -> Finding {
        Finding { help: Some(help.into()), ..self }
    }

    pub fn related(mut self, at: Option<Anchor>, message: impl Into<String>) -> Finding {
        self.related.extend(at.map(|at| (at, message.into())));
        self
    }

    pub fn cure(mut self, cure: impl Into<Option<Cure>>) -> Finding {
        self.cures.extend(cure.into());
        self
    }

    pub fn is_error(&self) -> bool {
        ![RUNTIME_CAST, BOUNDARY_CHECK, UNCHECKED_CAST].contains(&self.code)
    }
}

/// As in "1 owner" and "2 owners".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
