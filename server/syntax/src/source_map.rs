//! Everything about a file that depends on offsets.

use std::ops::Range;

/// A range of bytes in the file's text as it was given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn len(self) -> u32 {
        self.end - self.start
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Whether a cursor at `offset` is in the span or at one of its ends.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// An index into the spans of the class declaration or the body that holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SpanId(pub u32);

#[derive(Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    /// The spans of each class declaration, in the order of [`crate::Parsed::classes`].
    pub classes: Vec<Box<[Span]>>,
    /// The spans of each body, in the order of [`crate::Parsed::bodies`].
    pub bodies: Vec<Box<[Span]>>,
    pub package: Option<Span>,
    pub imports: Vec<Span>,
    pub suppressions: Vec<Suppression>,
    /// The first place that does not parse.
    pub syntax_error: Option<Span>,
    /// Why the file was not read at all.
    pub skipped: Option<String>,
}

/// A `@SuppressWarnings("tenure…")` or a `// tenure: ignore …` comment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suppression {
    pub written: Span,
    /// Diagnostics that start in here are silenced.
    pub scope: Span,
    /// `None` silences every code.
    pub code: Option<String>,
}
