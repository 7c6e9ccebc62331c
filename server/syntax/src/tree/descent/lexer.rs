//! The tokens of a cooked text.

use crate::tree::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    /// Contextual keywords too.
    Identifier,
    Literal(Kind),
    Primitive(Kind),
    Visibility,
    /// The modifiers that start nothing else.
    Modifier,
    Assert,
    Break,
    Case,
    Catch,
    Class,
    Continue,
    Default,
    Do,
    Else,
    Enum,
    Extends,
    Finally,
    For,
    If,
    Implements,
    Import,
    InstanceOf,
    Interface,
    New,
    Package,
    Return,
    Super,
    Switch,
    Synchronized,
    This,
    Throw,
    Throws,
    Try,
    While,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
    Semicolon,
    Comma,
    Dot,
    Ellipsis,
    At,
    Colon,
    DoubleColon,
    Arrow,
    Question,
    Assign,
    CompoundAssign,
    /// `++` or `--`.
    Step,
    /// `!` or `~`.
    Complement,
    Or,
    And,
    Bar,
    Caret,
    Ampersand,
    Equality,
    Less,
    AtMost,
    /// Always alone, since it may close type arguments. The parser joins the operators that start with it.
    Greater,
    ShiftLeft,
    /// `+` or `-`.
    Sign,
    /// `*`, `/` or `%`.
    Multiplicative,
    /// Nothing that Java allows.
    Invalid,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub symbol: Symbol,
    pub start: u32,
    pub end: u32,
    /// For `(`, the index of the token after its `)`, or one past all tokens.
    pub after_group: u32,
}

/// `None` if a word has a character that only the tables of tree-sitter can judge.
pub(super) fn tokens(text: &str) -> Option<Vec<Token>> {
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 3);
    let mut open = Vec::new();
    let mut at = 0;
    while let Some(&first) = text.as_bytes().get(at) {
        if first == b' ' {
            at += 1;
            continue;
        }
        let (symbol, length) = token(text, at)?;
        match symbol {
            Symbol::OpenParen => open.push(tokens.len()),
            Symbol::CloseParen if let Some(opener) = open.pop() => tokens[opener].after_group = tokens.len() as u32 + 1,
            _ => {}
        }
        tokens.push(Token { symbol, start: at as u32, end: (at + length) as u32, after_group: text.len() as u32 });
        at += length;
    }
    Some(tokens)
}

fn token(text: &str, at: usize) -> Option<(Symbol, usize)> {
    Some(match &text.as_bytes()[at..] {
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' | 0x80.., ..] => {
            let word = word(&text[at..])?;
            (keyword(word).unwrap_or(Symbol::Identifier), word.len())
        }
        digits @ ([b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) => number(digits).unwrap_or((Symbol::Invalid, 1)),
        [b'"', b'"', ..] => (Symbol::Literal(Kind::String), 2),
        [b'\'', _, b'\'', ..] => (Symbol::Literal(Kind::Character), 3),
        [b'(', ..] => (Symbol::OpenParen, 1),
        [b')', ..] => (Symbol::CloseParen, 1),
        [b'{', ..] => (Symbol::OpenBrace, 1),
        [b'}', ..] => (Symbol::CloseBrace, 1),
        [b'[', ..] => (Symbol::OpenBracket, 1),
        [b']', ..] => (Symbol::CloseBracket, 1),
        [b';', ..] => (Symbol::Semicolon, 1),
        [b',', ..] => (Symbol::Comma, 1),
        [b'.', b'.', b'.', ..] => (Symbol::Ellipsis, 3),
        [b'.', ..] => (Symbol::Dot, 1),
        [b'@', ..] => (Symbol::At, 1),
        [b':', b':', ..] => (Symbol::DoubleColon, 2),
        [b':', ..] => (Symbol::Colon, 1),
        [b'-', b'>', ..] => (Symbol::Arrow, 2),
        [b'?', ..] => (Symbol::Question, 1),
        [b'=' | b'!', b'=', ..] => (Symbol::Equality, 2),
        [b'=', ..] => (Symbol::Assign, 1),
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^', b'=', ..] => (Symbol::CompoundAssign, 2),
        [b'<', b'<', b'=', ..] => (Symbol::CompoundAssign, 3),
        [b'+', b'+', ..] | [b'-', b'-', ..] => (Symbol::Step, 2),
        [b'!' | b'~', ..] => (Symbol::Complement, 1),
        [b'|', b'|', ..] => (Symbol::Or, 2),
        [b'&', b'&', ..] => (Symbol::And, 2),
        [b'|', ..] => (Symbol::Bar, 1),
        [b'^', ..] => (Symbol::Caret, 1),
        [b'&', ..] => (Symbol::Ampersand, 1),
        [b'<', b'<', ..] => (Symbol::ShiftLeft, 2),
        [b'<', b'=', ..] => (Symbol::AtMost, 2),
        [b'<', ..] => (Symbol::Less, 1),
        [b'>', ..] => (Symbol::Greater, 1),
        [b'+' | b'-', ..] => (Symbol::Sign, 1),
        [b'*' | b'/' | b'%', ..] => (Symbol::Multiplicative, 1),
        _ => (Symbol::Invalid, 1),
    })
}

fn word(text: &str) -> Option<&str> {
    let is_part = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..);
    let word = &text[..text.bytes().position(|byte| !is_part(byte)).unwrap_or(text.len())];
    (word.is_ascii() || word.chars().all(|character| character.is_ascii() || character.is_alphabetic())).then_some(word)
}

fn keyword(word: &str) -> Option<Symbol> {
    Some(match word {
        "true" => Symbol::Literal(Kind::True),
        "false" => Symbol::Literal(Kind::False),
        "null" => Symbol::Literal(Kind::Null),
        "byte" | "short" | "int" | "long" | "char" => Symbol::Primitive(Kind::IntegralType),
        "float" | "double" => Symbol::Primitive(Kind::FloatType),
        "boolean" => Symbol::Primitive(Kind::BooleanType),
        "void" => Symbol::Primitive(Kind::VoidType),
        "public" | "protected" | "private" => Symbol::Visibility,
        "abstract" | "static" | "final" | "strictfp" | "native" | "transient" | "volatile" => Symbol::Modifier,
        "assert" => Symbol::Assert,
        "break" => Symbol::Break,
        "case" => Symbol::Case,
        "catch" => Symbol::Catch,
        "class" => Symbol::Class,
        "continue" => Symbol::Continue,
        "default" => Symbol::Default,
        "do" => Symbol::Do,
        "else" => Symbol::Else,
        "enum" => Symbol::Enum,
        "extends" => Symbol::Extends,
        "finally" => Symbol::Finally,
        "for" => Symbol::For,
        "if" => Symbol::If,
        "implements" => Symbol::Implements,
        "import" => Symbol::Import,
        "instanceof" => Symbol::InstanceOf,
        "interface" => Symbol::Interface,
        "new" => Symbol::New,
        "package" => Symbol::Package,
        "return" => Symbol::Return,
        "super" => Symbol::Super,
        "switch" => Symbol::Switch,
        "synchronized" => Symbol::Synchronized,
        "this" => Symbol::This,
        "throw" => Symbol::Throw,
        "throws" => Symbol::Throws,
        "try" => Symbol::Try,
        "while" => Symbol::While,
        _ => return None,
    })
}

/// JLS 3.10.1 and 3.10.2.
fn number(text: &[u8]) -> Option<(Symbol, usize)> {
    let (radix, prefix) = match text {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', b'b' | b'B', ..] => (2, 2),
        _ => (10, 0),
    };
    let after_digits = |from: usize, radix: u32| {
        let is_digit = |byte: &u8| char::from(*byte).is_digit(radix);
        let run = text[from..].split(|byte| !is_digit(byte) && *byte != b'_').next().unwrap_or_default();
        (run.first().is_none_or(is_digit) && run.last().is_none_or(is_digit)).then_some(from + run.len())
    };
    let is_one_of = |at: usize, letters: &[u8]| text.get(at).is_some_and(|byte| letters.contains(byte));
    let whole = after_digits(prefix, radix)?;
    let mut end = if radix != 2 && is_one_of(whole, b".") { after_digits(whole + 1, radix)? } else { whole };
    if !text[prefix..end].iter().any(u8::is_ascii_hexdigit) {
        return None;
    }
    if radix != 2 && is_one_of(end, if radix == 16 { b"pP" } else { b"eE" }) {
        let exponent = end + 1 + usize::from(is_one_of(end + 1, b"+-"));
        end = after_digits(exponent, 10).filter(|&end| end > exponent)?;
    }
    let is_float = end > whole || radix == 10 && is_one_of(end, b"fFdD");
    let kind = match (radix, is_float) {
        (16, true) => Kind::HexFloat,
        (16, false) => Kind::HexInt,
        (2, _) => Kind::BinaryInt,
        (_, true) => Kind::DecimalFloat,
        _ if text[0] != b'0' || whole == 1 => Kind::DecimalInt,
        _ if after_digits(0, 8) == Some(whole) => Kind::OctalInt,
        _ => return None,
    };
    Some((Symbol::Literal(kind), end + usize::from(is_one_of(end, if is_float { b"fFdD" } else { b"lL" }))))
}
