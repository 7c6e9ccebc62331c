//! Changes to source text.

use std::path::PathBuf;

use crate::TextRange;

/// How a qualifier is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Style {
    /// `@Rep`, with its import.
    Annotation,
    /// `/*@Rep*/`, which needs no dependency.
    Comment,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    /// Its line ends are the file's own.
    pub new_text: String,
}

/// Edits that do not overlap, all measured in the file's present text. Insertions at one offset keep their order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileEdit {
    pub path: PathBuf,
    pub edits: Vec<TextEdit>,
}

impl TextEdit {
    pub(crate) fn insert(offset: u32, text: impl Into<String>) -> Self {
        Self::replace(TextRange::empty(offset), text)
    }

    pub(crate) fn replace(range: TextRange, text: impl Into<String>) -> Self {
        Self { range, new_text: text.into() }
    }
}

impl FileEdit {
    pub fn apply(&self, text: &str) -> String {
        apply(&self.edits, text)
    }
}

pub(crate) fn apply(edits: &[TextEdit], text: &str) -> String {
    let mut edits: Vec<_> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.range);
    let mut edited = String::with_capacity(text.len());
    let mut copied = 0;
    for edit in edits {
        let range = edit.range.within(text);
        edited.push_str(&text[copied..range.start.max(copied)]);
        edited.push_str(&edit.new_text);
        copied = range.end.max(copied);
    }
    edited + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_apply_in_order_of_place_then_as_given() {
        let edit = |start, end, text: &str| TextEdit { range: TextRange::new(start, end), new_text: text.into() };
        let edits = vec![edit(5, 6, "ys"), edit(0, 0, "@O "), edit(0, 0, "@I ")];
        assert_eq!(FileEdit { path: PathBuf::new(), edits }.apply("List x;\r\n"), "@O @I List ys;\r\n");
    }
}
