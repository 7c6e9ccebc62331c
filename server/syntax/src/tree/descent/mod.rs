//! Recursive descent, giving the nodes of tree-sitter's grammar in a tenth of the time.
//!
//! Each rule returns `None` at the first thing that it does not expect, and the statement or declaration around that goes
//! to tree-sitter. The whole file does if it is a module's, nests very deeply, or is badly damaged.

mod declarations;
mod expressions;
mod gaps;
mod layout;
mod lexer;
mod lookahead;
mod patterns;
mod statements;
mod types;

use std::cell::OnceCell;

use self::gaps::{Damage, MAX_GAPS};
use self::layout::Standing;
use self::lexer::{Symbol, Token};
use super::{Entry, Field, Kind, Tree};
use crate::MAX_NESTING;
use crate::cook::Cooked;

/// Rules nest no deeper, which any thread's stack can hold.
const MAX_RECURSION: usize = 200;

pub(super) fn parse<'t>(original: &'t str, cooked: &'t Cooked) -> Option<Tree<'t>> {
    let (text, tokens) = (&*cooked.text, lexer::tokens(&cooked.text)?);
    let count = |symbol| tokens.iter().filter(|token| token.symbol == symbol).count() as isize;
    let unclosed = count(Symbol::OpenBrace) - count(Symbol::CloseBrace);
    let mut parser = Parser {
        original,
        cooked,
        text,
        damage: Damage { first_error: None, unclosed, owner_indent: None },
        finished: Vec::with_capacity(tokens.len() * 2),
        tokens,
        standings: OnceCell::new(),
        at: 0,
        item_start: 0,
        depth: 0,
        gaps_left: MAX_GAPS,
    };
    parser.compilation_unit()?;
    Some(Tree { text, entries: in_preorder(&parser.finished)?, first_error: parser.damage.first_error })
}

/// Where a node starts among the finished ones.
#[derive(Clone, Copy)]
struct Mark(u32);

struct Finished {
    kind: Kind,
    field: Field,
    start: u32,
    end: u32,
    first_descendant: u32,
}

/// Before a node in preorder come its ancestors, and whatever was finished before it began.
fn in_preorder(postorder: &[Finished]) -> Option<Vec<Entry>> {
    let unset = Entry { kind: Kind::Other, field: Field::Other, start: 0, end: 0, next: 0 };
    let mut entries = vec![unset; postorder.len()];
    let mut ancestors = Vec::new();
    for (index, &Finished { kind, field, start, end, first_descendant }) in postorder.iter().enumerate().rev() {
        while ancestors.pop_if(|&mut first| first as usize > index).is_some() {}
        let depth = ancestors.len();
        if depth > MAX_NESTING {
            return None;
        }
        entries[first_descendant as usize + depth] =
            Entry { kind, field, start, end, next: (index + depth + 1) as u32 };
        if (first_descendant as usize) < index {
            ancestors.push(first_descendant);
        }
    }
    Some(entries)
}

struct Parser<'t> {
    original: &'t str,
    cooked: &'t Cooked,
    text: &'t str,
    tokens: Vec<Token>,
    /// By token. Only a file with a syntax error needs them.
    standings: OnceCell<Vec<Standing>>,
    /// The index of the next token.
    at: usize,
    /// That of the first token of the innermost statement or declaration.
    item_start: usize,
    /// In postorder, so that a node can be put around an operand that is already read.
    finished: Vec<Finished>,
    depth: usize,
    damage: Damage,
    gaps_left: u32,
}

impl Parser<'_> {
    fn symbol_at(&self, at: usize) -> Symbol {
        self.tokens.get(at).map_or(Symbol::End, |token| token.symbol)
    }

    fn next(&self) -> Symbol {
        self.symbol_at(self.at)
    }

    fn ahead(&self, tokens: usize) -> Symbol {
        self.symbol_at(self.at + tokens)
    }

    fn is_word_at(&self, at: usize, word: &str) -> bool {
        self.tokens.get(at).is_some_and(|token| &self.text[token.start as usize..token.end as usize] == word)
    }

    fn is_at_word(&self, word: &str) -> bool {
        self.is_word_at(self.at, word)
    }

    /// Makes one leaf of the next `count` tokens, which have been looked at.
    fn take_joined(&mut self, count: usize, kind: Kind) {
        let (start, end) = (self.tokens[self.at].start, self.tokens[self.at + count - 1].end);
        self.finished.push(Finished { kind, field: Field::Other, start, end, first_descendant: self.mark().0 });
        self.at += count;
    }

    fn take_as(&mut self, kind: Kind) {
        self.take_joined(1, kind);
    }

    fn take(&mut self) {
        self.take_as(Kind::Token);
    }

    fn expect_as(&mut self, symbol: Symbol, kind: Kind) -> Option<()> {
        (self.next() == symbol).then(|| self.take_as(kind))
    }

    fn expect(&mut self, symbol: Symbol) -> Option<()> {
        self.expect_as(symbol, Kind::Token)
    }

    fn eat(&mut self, symbol: Symbol) -> bool {
        self.expect(symbol).is_some()
    }

    fn identifier(&mut self) -> Option<()> {
        self.expect_as(Symbol::Identifier, Kind::Identifier)
    }

    fn mark(&self) -> Mark {
        Mark(self.finished.len() as u32)
    }

    /// Puts a node around all that was read since `mark`, which must be something.
    fn finish(&mut self, Mark(first_descendant): Mark, kind: Kind) -> Option<()> {
        let (start, end) = (self.finished.get(first_descendant as usize)?.start, self.finished.last()?.end);
        self.finished.push(Finished { kind, field: Field::Other, start, end, first_descendant });
        Some(())
    }

    fn node(&mut self, kind: Kind, rule: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let mark = self.mark();
        rule(self)?;
        self.finish(mark, kind)
    }

    fn last_kind(&self) -> Kind {
        self.finished.last().map_or(Kind::Other, |last| last.kind)
    }

    /// Gives the node that was finished last its role.
    fn label(&mut self, field: Field) {
        if let Some(last) = self.finished.last_mut() {
            last.field = field;
        }
    }

    fn field(&mut self, field: Field, rule: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        rule(self)?;
        self.label(field);
        Some(())
    }

    fn field_if(&mut self, first: Symbol, field: Field, rule: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        if self.next() == first { self.field(field, rule) } else { Some(()) }
    }

    /// Every cycle among the rules passes through this.
    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.depth += 1;
        if self.depth > MAX_RECURSION {
            return self.give_up();
        }
        rule(self)?;
        self.depth -= 1;
        Some(())
    }

    /// One item or more.
    fn separated(&mut self, separator: Symbol, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        item(self)?;
        while self.eat(separator) {
            item(self)?;
        }
        Some(())
    }

    /// Any number of items with commas between them, and then `close`.
    fn list_until(&mut self, close: Symbol, item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        if self.next() != close {
            self.separated(Symbol::Comma, item)?;
        }
        self.expect(close)
    }

    fn parenthesized_list(&mut self, item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.node(Kind::Other, |this| {
            this.expect(Symbol::OpenParen)?;
            this.list_until(Symbol::CloseParen, item)
        })
    }

    /// Items in braces, with commas between them and perhaps one after.
    fn braced_list(&mut self, kind: Kind, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        self.braced(kind, |this| {
            this.nested(&mut item)?;
            (this.eat(Symbol::Comma) || this.next() == Symbol::CloseBrace).then_some(())
        })
    }

    fn braced(&mut self, kind: Kind, mut item: impl FnMut(&mut Self) -> Option<()>) -> Option<()> {
        let (mark, open) = (self.mark(), self.at);
        self.sparing_sound_braces(|this| {
            this.expect(Symbol::OpenBrace)?;
            loop {
                this.mind_indentation(open)?;
                if this.eat(Symbol::CloseBrace) {
                    return this.finish(mark, kind);
                }
                item(this)?;
            }
        })
    }
}
