//! How the tokens stand on their lines, which tells what was meant where the brackets do not.

use super::lexer::{Symbol, Token};
use crate::cook::Cooked;

const TAB_WIDTH: u32 = 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// Of the token's line.
    pub indent: u32,
    pub starts_line: bool,
    /// For a `{`, the indent of the `}` that counting pairs it with.
    pub closer_indent: Option<u32>,
}

pub(super) fn standings(original: &str, cooked: &Cooked, tokens: &[Token]) -> Vec<Standing> {
    let (mut indent, mut after_last) = (0, 0);
    let standing = |token: &Token| {
        let span = cooked.span(token.start, token.end, original).range();
        let gap = original.as_bytes().get(after_last..span.start).unwrap_or_default();
        let line = gap.iter().rposition(|byte| b"\n\r".contains(byte)).map(|end| &gap[end + 1..]);
        let line = line.or((after_last == 0).then_some(gap));
        (indent, after_last) = (line.map_or(indent, indent_of), span.end);
        Standing { indent, starts_line: line.is_some(), closer_indent: None }
    };
    let (mut all, mut open) = (Vec::from_iter(tokens.iter().map(standing)), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        if token.symbol == Symbol::OpenBrace {
            open.push(at);
        } else if let Some(opener) = open.pop_if(|_| token.symbol == Symbol::CloseBrace) {
            all[opener].closer_indent = Some(all[at].indent);
        }
    }
    all
}

fn indent_of(line: &[u8]) -> u32 {
    let blanks = line.iter().take_while(|byte| b" \t".contains(byte));
    blanks.fold(0, |width, &byte| if byte == b'\t' { (width + 1).next_multiple_of(TAB_WIDTH) } else { width + 1 })
}
