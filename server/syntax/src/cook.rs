//! The text that the parsers see: unicode escapes translated, comments lifted out, string literals emptied and
//! white space collapsed. Tree-sitter gets each of these wrong or is slow on it.

use crate::Span;

pub(crate) struct Cooked {
    pub text: String,
    /// For each byte of `text`, the original offset of its character.
    starts: Vec<u32>,
    /// Comments that may be ours, in order.
    pub comments: Vec<Comment>,
}

pub(crate) struct Comment {
    pub span: Span,
    /// The cooked offset at which the token before it ends.
    pub after: u32,
    /// The cooked offset at which the token after it starts.
    pub before: u32,
}

impl Cooked {
    pub fn span(&self, start: u32, end: u32, original: &str) -> Span {
        let at = |offset: u32| self.starts.get(offset as usize).map_or(original.len(), |&at| at as usize);
        if start >= end {
            return Span::new(at(start), at(start));
        }
        let last = at(end - 1);
        Span::new(at(start), Reader { text: original, at: last }.peek().map_or(last, |(_, next)| next))
    }

    fn push(&mut self, character: char, at: usize) {
        self.text.push(character);
        self.starts.resize(self.text.len(), at as u32);
    }

    fn push_ascii(&mut self, run: &str, at: usize) {
        self.text.push_str(run);
        self.starts.extend(at as u32..(at + run.len()) as u32);
    }

    /// A parser pays for every byte. A space matters only between two words or two operators, and beside a comment of ours.
    fn drop_needless_space(&mut self, next: char) {
        let is_bracket = |byte: u8| b"(){}[];,".contains(&byte);
        let is_beside_comment = self.comments.last().is_some_and(|comment| comment.before as usize == self.text.len());
        if let [.., before, b' '] = *self.text.as_bytes()
            && (is_bracket(before) || next.is_ascii() && is_bracket(next as u8))
            && !is_beside_comment
        {
            self.text.pop();
            self.starts.pop();
        }
    }

    fn separate(&mut self, at: usize) {
        if !self.text.ends_with(' ') {
            self.push(' ', at);
        }
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Reader<'a> {
    /// The next character, an escape translated, and the offset after it.
    #[inline]
    fn peek(&self) -> Option<(char, usize)> {
        match *self.text.as_bytes().get(self.at)? {
            b'\\' => Some(self.escape().unwrap_or(('\\', self.at + 1))),
            byte if byte.is_ascii() => Some((byte as char, self.at + 1)),
            _ => self.text[self.at..].chars().next().map(|character| (character, self.at + character.len_utf8())),
        }
    }

    /// JLS 3.3: a backslash starts an escape only after an even number of backslashes.
    #[cold]
    fn escape(&self) -> Option<(char, usize)> {
        let (unit, end) = self.code_unit(self.at)?;
        if self.text[..self.at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
            return None;
        }
        if let Some(character) = char::from_u32(unit.into()) {
            return Some((character, end));
        }
        let pair =
            self.code_unit(end).and_then(|(low, end)| Some((char::decode_utf16([unit, low]).next()?.ok()?, end)));
        Some(pair.unwrap_or((char::REPLACEMENT_CHARACTER, end)))
    }

    fn code_unit(&self, at: usize) -> Option<(u16, usize)> {
        let digits = self.text[at..].strip_prefix("\\u")?.trim_start_matches('u');
        let hex = digits.get(..4).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
        Some((u16::from_str_radix(hex, 16).ok()?, self.text.len() - digits.len() + 4))
    }

    fn next(&mut self) -> Option<char> {
        let (character, next) = self.peek()?;
        self.at = next;
        Some(character)
    }

    fn eat(&mut self, expected: &str) -> bool {
        let mut ahead = *self;
        let found = expected.chars().all(|character| ahead.next() == Some(character));
        if found {
            *self = ahead;
        }
        found
    }

    fn at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some(('\n' | '\r', _)))
    }

    /// Gives what it has passed.
    fn skip_ascii(&mut self, is_passed: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let run = &rest[..rest.bytes().position(|byte| !is_passed(byte)).unwrap_or(rest.len())];
        self.at += run.len();
        run
    }

    /// Goes to the next of these bytes, or of the backslashes, which may stand for them.
    fn skip_to(&mut self, [first, second]: [u8; 2]) {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += memchr::memchr3(first, second, b'\\', rest).unwrap_or(rest.len());
    }

    fn skip_line(&mut self) {
        loop {
            self.skip_to(*b"\n\r");
            if self.at_line_end() {
                return;
            }
            self.next();
        }
    }

    fn skip_block_comment(&mut self) {
        loop {
            // Stars are frequent in comments, so the search is for the slash.
            let from = self.at;
            self.skip_to(*b"//");
            self.at -= usize::from(self.text[from..self.at].ends_with('*'));
            if self.eat("*/") || self.next().is_none() {
                return;
            }
        }
    }

    /// Returns the offset of the literal's last character. One left open ends with its line.
    fn skip_literal(&mut self, opener: usize, closer: &str) -> usize {
        let mut last = opener;
        loop {
            let at = self.at;
            if self.eat(closer) {
                let mut closing = Reader { at, ..*self };
                closing.eat(&closer[1..]);
                return closing.at;
            }
            if closer.len() == 1 && self.at_line_end() {
                return last;
            }
            match self.next() {
                None => return last,
                Some('\\') if closer.len() > 1 || !self.at_line_end() => drop(self.next()),
                Some(_) => {}
            }
            last = at;
        }
    }
}

pub(crate) fn cook(text: &str) -> Cooked {
    let expected = text.len() / 2;
    let mut cooked =
        Cooked { text: String::with_capacity(expected), starts: Vec::with_capacity(expected), comments: Vec::new() };
    let mut reader = Reader { text, at: 0 };
    loop {
        let at = reader.at;
        let Some(character) = reader.next() else { return cooked };
        match character {
            ' ' | '\t' | '\n' | '\r' | '\u{c}' | '\u{1a}' | '\u{feff}' => {
                cooked.separate(at);
                reader.skip_ascii(|byte| byte == b' ');
            }
            '/' if matches!(reader.peek(), Some(('/' | '*', _))) => {
                if reader.next() == Some('*') {
                    reader.skip_block_comment();
                } else {
                    reader.skip_line();
                }
                cooked.separate(at);
                if crate::comment::may_be_ours(&text[at..reader.at]) {
                    let before = cooked.text.len() as u32;
                    cooked.comments.push(Comment { span: Span::new(at, reader.at), after: before - 1, before });
                }
            }
            '"' => {
                let closer = if reader.eat("\"\"") { "\"\"\"" } else { "\"" };
                let last = reader.skip_literal(at, closer);
                cooked.push('"', at);
                cooked.push('"', last);
                cooked.separate(reader.at);
            }
            '\'' => {
                let last = reader.skip_literal(at, "'");
                cooked.push('\'', at);
                cooked.push('c', at);
                cooked.push('\'', last);
            }
            _ => {
                cooked.drop_needless_space(character);
                cooked.push(character, at);
                let word = reader.at;
                cooked.push_ascii(reader.skip_ascii(|byte| byte.is_ascii_alphanumeric() || byte == b'_'), word);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn comments_end_where_javac_ends_them() {
        for comment in [
            "/**/",
            "/*/ * / \\ é*/",
            "/* **\\n*/",
            "/* \\u002a/",
            "/* *\\u002f",
            "/* \\u002a\\u002f",
            "/* \\\\u002a/ */",
            "// \\ é */\n",
            "//\r",
            "// \\u000a",
            "// \\\\u000a x\n",
        ] {
            assert_eq!(super::cook(&format!("int{comment}a\\u0062c  ;")).text, "int abc;", "{comment}");
        }
    }
}
