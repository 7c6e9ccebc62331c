//! Finds punctuation in Java text, past comments and literals.

use std::ops::Range;

/// The characters of `text[range]` that are code and not white space, with their offsets.
fn significant(text: &str, range: Range<usize>) -> impl Iterator<Item = (usize, u8)> {
    let (bytes, mut at) = (text.as_bytes(), range.start);
    let past = move |from: usize, end: &[u8], escapes: bool| {
        let mut at = from;
        while at < bytes.len() && !bytes[at..].starts_with(end) && (end != b"\n" || bytes[at] != b'\r') {
            at += if escapes && bytes[at] == b'\\' { 2 } else { 1 };
        }
        at + end.len()
    };
    std::iter::from_fn(move || {
        while at < range.end.min(bytes.len()) {
            let start = at;
            at = match &bytes[at..] {
                [b'/', b'/', ..] => past(at, b"\n", false),
                [b'/', b'*', ..] => past(at + 2, b"*/", false),
                [b'"', b'"', b'"', ..] => past(at + 3, b"\"\"\"", true),
                [b'"' | b'\'', ..] => past(at + 1, &bytes[at..=at], true),
                _ => at + 1,
            };
            let is_comment = bytes[start] == b'/' && at > start + 1;
            if !is_comment && !bytes[start].is_ascii_whitespace() {
                return Some((start, bytes[start]));
            }
        }
        None
    })
}

/// The same with the number of brackets around each; a bracket counts as outside itself.
pub fn nested(text: &str, range: Range<usize>) -> impl Iterator<Item = (usize, u8, i32)> {
    significant(text, range).scan(0, |depth, (at, byte)| {
        *depth -= i32::from(b")]}".contains(&byte));
        let own = *depth;
        *depth += i32::from(b"([{".contains(&byte));
        Some((at, byte, own))
    })
}

/// The first significant character from `from` on.
pub fn next(text: &str, from: usize) -> Option<(usize, u8)> {
    significant(text, from..text.len()).next()
}

#[derive(Clone, Copy)]
pub struct Parentheses {
    pub open: usize,
    pub close: usize,
    pub is_empty: bool,
}

/// The last parentheses in `range` that no other bracket encloses: the arguments of a call or a `new`.
pub fn last_parentheses(text: &str, range: Range<usize>) -> Option<Parentheses> {
    let outermost: Vec<_> =
        nested(text, range).filter(|&(_, byte, depth)| depth == 0 && b"()".contains(&byte)).collect();
    let [.., (open, ..), (close, ..)] = outermost[..] else { return None };
    Some(Parentheses { open, close, is_empty: next(text, open + 1)?.0 == close })
}

/// The end of the type parameters that follow a class's name, or else that of the name.
pub fn after_type_parameters(text: &str, name_end: usize) -> usize {
    if !matches!(next(text, name_end), Some((_, b'<'))) {
        return name_end;
    }
    let mut depth = 0;
    let closes = |&(_, byte): &(usize, u8)| {
        depth += i32::from(byte == b'<') - i32::from(byte == b'>');
        depth == 0
    };
    significant(text, name_end..text.len()).find(closes).map_or(name_end, |(at, _)| at + 1)
}

/// The code of `range` without its comments and line breaks. `None` if it has a literal.
pub fn on_one_line(text: &str, range: Range<usize>) -> Option<String> {
    let (mut line, mut expected) = (Vec::new(), range.start);
    for (at, byte) in significant(text, range) {
        line.extend((at != expected).then_some(b' ').into_iter().chain([byte]));
        expected = at + 1;
    }
    String::from_utf8(line).ok().filter(|line| !line.contains(['"', '\'']))
}
