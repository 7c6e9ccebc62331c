//! The texts that places point into.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use tenure_ide::{ColumnUnit, LineIndex, Place};

pub struct Sources {
    /// Most files have nothing to report, so lines are indexed on first use.
    files: FxHashMap<PathBuf, (Arc<str>, OnceLock<LineIndex>)>,
    empty: LineIndex,
}

/// Lines and characters count from 1. The end is the first character that is not part of it.
pub struct Span {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl Sources {
    pub fn new(texts: impl IntoIterator<Item = (PathBuf, Arc<str>)>) -> Self {
        let files = texts.into_iter().map(|(path, text)| (path, (text, OnceLock::new()))).collect();
        Self { files, empty: LineIndex::new("".into()) }
    }

    pub fn lines(&self, path: &Path) -> &LineIndex {
        self.files.get(path).map_or(&self.empty, |(text, lines)| lines.get_or_init(|| LineIndex::new(text.clone())))
    }

    pub fn text_at(&self, place: &Place) -> &str {
        let text = self.lines(&place.path).text();
        &text[place.range.within(text)]
    }

    pub fn span(&self, place: &Place) -> Span {
        let lines = self.lines(&place.path);
        let [start, end] = [place.range.start, place.range.end].map(|at| lines.line_column(at, ColumnUnit::Character));
        Span { line: start.line + 1, column: start.column + 1, end_line: end.line + 1, end_column: end.column + 1 }
    }

    /// As `src/Shop.java:12:9`.
    pub fn address(&self, place: &Place) -> String {
        let span = self.span(place);
        format!("{}:{}:{}", place.path.display(), span.line, span.column)
    }
}
