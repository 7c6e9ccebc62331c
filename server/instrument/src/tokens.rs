//! Finds punctuation in Java text, past comments and literals.

use std::ops::Range;

use tenure_syntax::tokens::{self, TokenKind};

/// The bytes of `text[range]` that are code and not white space, with their offsets. A literal gives only its quote.
fn significant(text: &str, range: Range<usize>) -> impl Iterator<Item = (usize, u8)> {
    let bytes = tokens::code(text.get(range.start..).unwrap_or_default()).flat_map(move |token| {
        let length = if token.kind == TokenKind::Quoted { 1 } else { token.text.len() };
        (range.start + token.start as usize..).zip(token.text.bytes().take(length))
    });
    bytes.take_while(move |&(at, _)| at < range.end)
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
