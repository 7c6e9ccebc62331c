//! Places in source text.

use std::ops::Range;
use std::path::PathBuf;

use tenure_java::{Db, FileSpan};
use tenure_syntax::Span;

/// Bytes of a file's text, from `start` up to but not including `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TextRange {
    pub start: u32,
    pub end: u32,
}

impl TextRange {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub fn empty(offset: u32) -> Self {
        Self::new(offset, offset)
    }

    /// Whether the ranges overlap or meet, as a cursor meets the word that it stands after.
    pub fn touches(self, other: Self) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    /// The range as indices that are sure to slice `text`.
    pub fn within(self, text: &str) -> Range<usize> {
        let start = text.floor_char_boundary(self.start as usize);
        start..text.ceil_char_boundary(self.end as usize).max(start)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub path: PathBuf,
    pub range: TextRange,
}

impl From<Span> for TextRange {
    fn from(span: Span) -> Self {
        Self::new(span.start, span.end)
    }
}

impl Place {
    pub(crate) fn of(db: &dyn Db, at: FileSpan) -> Self {
        Self { path: at.file.path(db).into(), range: at.span.into() }
    }
}
