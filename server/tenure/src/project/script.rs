//! Splits a Gradle script, Groovy or Kotlin, into statements. It is read, never run, so only plain ones are understood.

use std::iter::Peekable;
use std::str::Chars;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A name, with its dots: `libs.guava`.
    Word(String),
    /// A string. `$name` in it is spelt `${name}`.
    Text(String),
    /// `=` or `:`.
    Binds,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Statement {
    /// The words that open each enclosing block, outermost first.
    pub blocks: Vec<String>,
    pub tokens: Vec<Token>,
}

impl Statement {
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().filter_map(|token| if let Token::Word(word) = token { Some(word.as_str()) } else { None })
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().filter_map(|token| if let Token::Text(text) = token { Some(text.as_str()) } else { None })
    }

    pub fn head(&self) -> &str {
        self.words().next().unwrap_or_default()
    }

    pub fn is_within(&self, block: &str) -> bool {
        self.blocks.iter().any(|words| words.split([' ', '.']).any(|word| word == block))
    }

    /// Each `name = value` and `name: value`, with a value that is a variable spelt `${variable}`.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, String)> {
        self.tokens.windows(3).filter_map(|window| match window {
            [Token::Word(name) | Token::Text(name), Token::Binds, value] => Some((name.as_str(), value.as_value()?)),
            _ => None,
        })
    }

    pub fn argument(&self, name: &str) -> Option<String> {
        self.bindings().find(|(found, _)| *found == name).map(|(_, value)| value)
    }
}

impl Token {
    pub fn as_value(&self) -> Option<String> {
        match self {
            Token::Word(variable) => Some(format!("${{{variable}}}")),
            Token::Text(text) => Some(text.clone()),
            Token::Binds => None,
        }
    }
}

pub(super) fn statements(script: &str) -> Vec<Statement> {
    const MAX_DEPTH: usize = 64;
    let mut input = script.chars().peekable();
    let mut statements = Vec::new();
    let mut current = Statement::default();
    let (mut open_brackets, mut continues) = (0_usize, false);
    while let Some(c) = input.next() {
        match c {
            '/' if input.peek() == Some(&'/') => {
                while input.next_if(|c| !matches!(c, '\n' | '\r')).is_some() {}
                continue;
            }
            '/' if input.next_if_eq(&'*').is_some() => {
                while input.next().is_some_and(|c| c != '*' || input.next_if_eq(&'/').is_none()) {}
                continue;
            }
            '\n' | '\r' if open_brackets > 0 || continues => continue,
            '\n' | '\r' | ';' | '{' | '}' => {
                let mut blocks = current.blocks.clone();
                if c == '{' && blocks.len() < MAX_DEPTH {
                    blocks.push(current.words().collect::<Vec<_>>().join(" "));
                } else if c == '}' {
                    blocks.pop();
                }
                statements.push(std::mem::replace(&mut current, Statement { blocks, tokens: Vec::new() }));
                open_brackets = 0;
            }
            '(' | '[' => open_brackets += 1,
            ')' | ']' => open_brackets = open_brackets.saturating_sub(1),
            '=' | ':' => current.tokens.push(Token::Binds),
            '"' | '\'' => current.tokens.push(Token::Text(string(c, &mut input))),
            _ if is_in_name(c) => current.tokens.push(Token::Word(format!("{c}{}", name(&mut input)))),
            _ if c.is_whitespace() => continue,
            _ => {}
        }
        continues = matches!(c, ',' | '=');
    }
    statements.push(current);
    statements.retain(|statement| !statement.tokens.is_empty());
    statements
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

fn name(input: &mut Peekable<Chars>) -> String {
    std::iter::from_fn(|| input.next_if(|&c| is_in_name(c))).collect()
}

/// Reads a string after its opening quote. One that is not closed ends with its line.
fn string(quote: char, input: &mut Peekable<Chars>) -> String {
    let mut text = String::new();
    if input.next_if_eq(&quote).is_some() {
        if input.next_if_eq(&quote).is_some() {
            let end = quote.to_string().repeat(3);
            while !text.ends_with(&end) && input.next().map(|c| text.push(c)).is_some() {}
        }
        return text.trim_end_matches(quote).to_owned();
    }
    while let Some(c) = input.next_if(|c| !matches!(c, '\n' | '\r')).filter(|&c| c != quote) {
        match c {
            '\\' => text.extend(input.next()),
            '$' if input.next_if_eq(&'{').is_some() => {
                text.extend("${".chars().chain(std::iter::from_fn(|| input.next_if(|c| !matches!(c, '}' | '\n')))));
            }
            '$' => text.push_str(&format!("${{{}}}", name(input))),
            _ => text.push(c),
        }
    }
    text
}
