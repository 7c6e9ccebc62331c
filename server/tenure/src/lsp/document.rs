//! A file that is open in the editor, whose text there counts in place of the disk's.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_ide::{ColumnUnit, InlayHint, LineColumn, LineIndex, TextRange};
use tower_lsp::ls_types::{Position, Range, TextDocumentContentChangeEvent, Uri};

pub type Documents = FxHashMap<PathBuf, Document>;

#[derive(Clone)]
pub struct Document {
    /// As the client spells it.
    pub uri: Uri,
    pub version: i32,
    pub lines: Arc<LineIndex>,
    /// The hints that the editor shows, moved along with the edits since. They stand in while new ones are computed.
    pub hints: Option<Arc<[InlayHint]>>,
}

pub fn offset(lines: &LineIndex, position: Position, unit: ColumnUnit) -> u32 {
    lines.offset(LineColumn { line: position.line, column: position.character }, unit)
}

pub fn text_range(lines: &LineIndex, range: Range, unit: ColumnUnit) -> TextRange {
    let (start, end) = (offset(lines, range.start, unit), offset(lines, range.end, unit));
    TextRange::new(start.min(end), start.max(end))
}

impl Document {
    pub fn new(uri: Uri, version: i32, text: &str) -> Self {
        Self { uri, version, lines: Arc::new(LineIndex::new(text.into())), hints: None }
    }

    pub fn edit(&mut self, change: &TextDocumentContentChangeEvent, unit: ColumnUnit) {
        let old = self.lines.text();
        let (replaced, inserted) = match change.range {
            Some(range) => (text_range(&self.lines, range, unit), change.text.as_str()),
            None => difference(old, &change.text),
        };
        let text = [&old[..replaced.start as usize], inserted, &old[replaced.end as usize..]].concat();
        self.lines = Arc::new(LineIndex::new(text.into()));
        if let Some(hints) = &mut self.hints {
            *hints = hints.iter().filter_map(|hint| shift(hint, replaced, inserted.len() as u32)).collect();
        }
    }
}

/// The part of `old` that `new` changes, and what it puts there.
fn difference<'a>(old: &str, new: &'a str) -> (TextRange, &'a str) {
    let shared = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
    let prefix: usize = old.chars().zip(new.chars()).map_while(shared).sum();
    let suffix: usize = old[prefix..].chars().rev().zip(new[prefix..].chars().rev()).map_while(shared).sum();
    (TextRange::new(prefix as u32, (old.len() - suffix) as u32), &new[prefix..new.len() - suffix])
}

/// The hint after an edit, unless the edit swallowed its place.
fn shift(hint: &InlayHint, replaced: TextRange, inserted: u32) -> Option<InlayHint> {
    // A hint that stands before a type moves with the type when text is typed at its place.
    let moved = |offset: u32| {
        if offset >= replaced.end && (offset > replaced.start || hint.space_after) {
            Some(offset - replaced.end + replaced.start + inserted)
        } else {
            (offset <= replaced.start).then_some(offset)
        }
    };
    let edits = hint.edits.iter().map(|edit| {
        let is_cut = edit.range.start < replaced.end && replaced.start < edit.range.end;
        let range = TextRange::new(moved(edit.range.start)?, moved(edit.range.end)?);
        (!is_cut).then(|| tenure_ide::TextEdit { range, new_text: edit.new_text.clone() })
    });
    Some(InlayHint {
        offset: moved(hint.offset)?,
        edits: edits.collect::<Option<_>>().unwrap_or_default(),
        ..hint.clone()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Replaces the text of a document that has a hint at each `|`, and shows where the hints and their edits go.
    fn hints_after(marked: &str, new_text: &str) -> String {
        let hint = |(earlier, (at, _)): (usize, (usize, &str))| InlayHint {
            offset: (at - earlier) as u32,
            label: "@Rep".into(),
            tooltip: None,
            edits: vec![tenure_ide::TextEdit { range: TextRange::empty((at - earlier) as u32), new_text: "|".into() }],
            space_before: false,
            space_after: true,
            is_default: false,
        };
        let mut document = Document::new("file:///A.java".parse().unwrap(), 0, &marked.replace('|', ""));
        document.hints = Some(marked.match_indices('|').enumerate().map(hint).collect());
        let change = TextDocumentContentChangeEvent { range: None, range_length: None, text: new_text.into() };
        document.edit(&change, ColumnUnit::Utf16);
        let hints = document.hints.unwrap();
        assert!(hints.iter().all(|hint| hint.edits[0].range.start == hint.offset));
        let edits = hints.iter().flat_map(|hint| hint.edits.clone()).collect();
        tenure_ide::FileEdit { path: PathBuf::new(), edits }.apply(document.lines.text())
    }

    #[test]
    fn hints_follow_their_types() {
        assert_eq!(hints_after("|A a; |B b;", "A é😀a; B b;"), "|A é😀a; |B b;");
        assert_eq!(hints_after("|A a; |B b;", "A a; final B b;"), "|A a; final |B b;");
    }

    #[test]
    fn a_hint_goes_with_the_text_around_it() {
        assert_eq!(hints_after("|A a; |B b; |C c;", "A x; C c;"), "|A x; |C c;");
    }
}
