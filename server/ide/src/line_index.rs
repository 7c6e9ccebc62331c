//! Byte offsets to lines and columns, and back. As in Java and in the protocol, LF, CRLF and a bare CR each end a line.

use std::sync::Arc;

use crate::TextRange;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Utf8,
    Utf16,
    Character,
}

impl ColumnUnit {
    fn width(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Character => 1,
        }
    }
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

#[derive(Debug)]
pub struct LineIndex {
    text: Arc<str>,
    starts: Vec<u32>,
    is_ascii: bool,
}

impl LineIndex {
    pub fn new(text: Arc<str>) -> Self {
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| !bytes[at..].starts_with(b"\r\n");
        let mut starts = vec![0];
        starts.extend(memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line).map(|at| at as u32 + 1));
        Self { is_ascii: text.is_ascii(), text, starts }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// A line without its line end, or `None` past the last.
    pub fn line(&self, line: u32) -> Option<TextRange> {
        let start = *self.starts.get(line as usize)?;
        let next = self.starts.get(line as usize + 1).map_or(self.text.len(), |&next| next as usize);
        let length = self.text[start as usize..next].trim_end_matches(['\r', '\n']).len();
        Some(TextRange::new(start, start + length as u32))
    }

    pub fn line_column(&self, offset: u32, unit: ColumnUnit) -> LineColumn {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.starts.partition_point(|&start| start as usize <= offset) - 1;
        let before = &self.text[self.starts[line] as usize..offset];
        let column = if self.is_ascii || unit == ColumnUnit::Utf8 {
            before.len() as u32
        } else {
            before.chars().map(|c| unit.width(c)).sum()
        };
        LineColumn { line: line as u32, column }
    }

    /// A column past the line's end means the end, a line past the last means the text's end, and a column inside a
    /// character means its start.
    pub fn offset(&self, position: LineColumn, unit: ColumnUnit) -> u32 {
        let Some(line) = self.line(position.line) else { return self.text.len() as u32 };
        let mut column = 0;
        for (at, character) in self.text[line.within(&self.text)].char_indices() {
            column += unit.width(character);
            if column > position.column {
                return line.start + at as u32;
            }
        }
        line.end
    }
}

#[cfg(test)]
mod tests {
    use super::ColumnUnit::{Character, Utf8, Utf16};
    use super::*;

    fn at(line: u32, column: u32) -> LineColumn {
        LineColumn { line, column }
    }

    #[test]
    fn every_kind_of_line_end_ends_one_line() {
        let index = LineIndex::new("a\nb\r\nc\rd\r\r\ne".into());
        let places = [0, 2, 5, 7, 11].map(|offset| index.line_column(offset, Utf8));
        assert_eq!(places, [at(0, 0), at(1, 0), at(2, 0), at(3, 0), at(5, 0)]);
        assert_eq!(index.line(1), Some(TextRange::new(2, 3)));
        assert_eq!(index.line(6), None);
    }

    #[test]
    fn columns_count_in_the_unit_asked_for() {
        let index = LineIndex::new("\n😀漢x".into());
        for (unit, column) in [(Utf8, 7), (Utf16, 3), (Character, 2)] {
            assert_eq!(index.line_column(8, unit), at(1, column));
            assert_eq!(index.offset(at(1, column), unit), 8);
        }
    }

    #[test]
    fn positions_outside_the_text_are_clamped() {
        let index = LineIndex::new("😀\r\nb".into());
        assert_eq!(index.offset(at(0, 1), Utf16), 0);
        assert_eq!(index.offset(at(0, u32::MAX), Utf16), 4);
        assert_eq!(index.offset(at(9, 0), Utf16), 7);
        assert_eq!(index.line_column(99, Utf16), at(1, 1));
    }
}
