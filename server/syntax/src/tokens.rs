//! Java text cut into words, strings, comments and signs, for edits that must know which is which. Half-typed text
//! is fine: what is not closed runs to the end of its line, or of the file.

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Quoted,
    Comment,
    Sign,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub kind: TokenKind,
    pub text: &'t str,
    pub start: u32,
}

impl Token<'_> {
    pub fn end(self) -> u32 {
        self.start + self.text.len() as u32
    }

    pub fn span(self) -> Span {
        Span { start: self.start, end: self.end() }
    }
}

pub fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || "_$".contains(character)
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (kind, length) = match rest.chars().next()? {
            '/' if rest.starts_with("//") => (TokenKind::Comment, rest.find(['\r', '\n'])),
            '/' if rest.starts_with("/*") => (TokenKind::Comment, rest[2..].find("*/").map(|at| at + 4)),
            '"' if rest.starts_with("\"\"\"") => (TokenKind::Quoted, quoted_length(rest, "\"\"\"")),
            '"' | '\'' => (TokenKind::Quoted, quoted_length(rest, &rest[..1])),
            first if is_word_part(first) => (TokenKind::Word, rest.find(|character| !is_word_part(character))),
            first => (TokenKind::Sign, Some(first.len_utf8())),
        };
        let start = (text.len() - rest.len()) as u32;
        let (text, after) = rest.split_at(length.unwrap_or(rest.len()));
        rest = after;
        Some(Token { kind, text, start })
    })
}

/// The tokens that are not comments.
pub fn code(text: &str) -> impl Iterator<Item = Token<'_>> {
    tokens(text).filter(|token| token.kind != TokenKind::Comment)
}

fn quoted_length(text: &str, quote: &str) -> Option<usize> {
    let mut characters = text.char_indices().skip(quote.len());
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '\r' | '\n' if quote.len() == 1 => return Some(at),
            _ if text[at..].starts_with(quote) => return Some(at + quote.len()),
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_and_comments_hide_what_is_in_them() {
        let text = "é1 /*/ \" */ '\\'' \"//\\\"\" \"\"\"\n\"x\"\"\"; // c\r\"open\n/* open";
        let found: Vec<_> = super::tokens(text).map(|token| token.text).collect();
        let expected =
            ["é1", "/*/ \" */", "'\\''", "\"//\\\"\"", "\"\"\"\n\"x\"\"\"", ";", "// c", "\"open", "/* open"];
        assert_eq!(found, expected);
    }
}
