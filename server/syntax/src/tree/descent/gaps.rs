//! Statements and declarations that do not parse. Each goes to tree-sitter on its own.
//!
//! Given the whole file, tree-sitter may let one half-typed line swallow the members after it. That would change the
//! class's declarations at every keystroke, and with them what is reported far away.

use std::ops::Range;

use super::declarations::Place;
use super::layout::{Standing, standings};
use super::lexer::Symbol;
use super::{Field, Finished, Kind, Parser};
use crate::tree::{Node, recovery};

/// A file with more is left to tree-sitter whole.
pub(super) const MAX_GAPS: u32 = 32;
/// A `}` that is off by no more columns than this is only untidy.
const SLIP: u32 = 1;

/// What is known of the syntax errors so far. It is taken back with the nodes when a rule fails.
#[derive(Clone, Copy)]
pub(super) struct Damage {
    pub first_error: Option<(u32, u32)>,
    /// How many more `{` than `}` the file has, not counting those that are accounted for.
    pub unclosed: isize,
    /// Of the statement or declaration that has the innermost braces. Kept only while braces do not pair up.
    pub owner_indent: Option<u32>,
}

impl Place {
    /// What stands before and after a declaration or statement of this place, to make a file of it.
    fn surroundings(self) -> (&'static str, &'static str) {
        match self {
            Place::File => ("", ""),
            Place::Class | Place::Interface => ("class C{", "}"),
            Place::AnnotationType => ("@interface C{", "}"),
            Place::Block => ("class C{C(){", "}}"),
        }
    }
}

impl Parser<'_> {
    /// One statement or declaration of a list: by `rule`, or else as a gap.
    pub(super) fn item(&mut self, place: Place, rule: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let (first, mark, depth, damage) = (self.at, self.mark(), self.depth, self.damage);
        let around = std::mem::replace(&mut self.item_start, first);
        let parsed = rule(self);
        self.item_start = around;
        if parsed.is_some() {
            return parsed;
        }
        self.gaps_left = self.gaps_left.checked_sub(1).filter(|_| first < self.tokens.len())?;
        let surprise = self.at;
        self.finished.truncate(mark.0 as usize);
        (self.at, self.depth, self.damage) = (first, depth, damage);
        self.gap(place, surprise)
    }

    /// Leaves the whole file to tree-sitter.
    pub(super) fn give_up(&mut self) -> Option<()> {
        self.gaps_left = 0;
        None
    }

    fn standing(&self, at: usize) -> Standing {
        let all = self.standings.get_or_init(|| standings(self.original, self.cooked, &self.tokens));
        all.get(at).copied().unwrap_or_default()
    }

    /// Reads the braces that open here by `rule`. With a `{` too many between them, they would end further left, and
    /// with a `}` too many further right. If they do not, nothing in them is blamed, however untidy.
    pub(super) fn sparing_sound_braces(&mut self, rule: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let Damage { unclosed, owner_indent: around, .. } = self.damage;
        if unclosed == 0 {
            return rule(self);
        }
        let (own, closer) = (Some(self.standing(self.item_start).indent), self.standing(self.at).closer_indent);
        let is_sound = if unclosed > 0 { own > around && closer >= own } else { closer <= own };
        let elsewhere = if is_sound { unclosed } else { 0 };
        (self.damage.unclosed, self.damage.owner_indent) = (unclosed - elsewhere, own);
        let parsed = rule(self);
        (self.damage.unclosed, self.damage.owner_indent) = (self.damage.unclosed + elsewhere, around);
        parsed
    }

    /// Before each item between braces, and before their end. If the file's braces do not pair up, the indentation
    /// tells whether these are the ones to blame. `open` is the `{`.
    pub(super) fn mind_indentation(&mut self, open: usize) -> Option<()> {
        while self.damage.unclosed < 0 && self.is_at_stray_brace(open) {
            self.blame(self.at);
            self.take_as(Kind::Error);
            self.damage.unclosed += 1;
        }
        match self.next() {
            Symbol::End => self.give_up(),
            _ if self.damage.unclosed > 0 && self.has_left_braces() => None,
            _ => Some(()),
        }
    }

    fn is_at_stray_brace(&self, open: usize) -> bool {
        let Standing { indent, starts_line, .. } = self.standing(self.at);
        let expected = self.standing(self.item_start).indent.max(self.standing(open).indent);
        self.next() == Symbol::CloseBrace && starts_line && indent > expected + SLIP
    }

    fn has_left_braces(&self) -> bool {
        let (Standing { indent, starts_line, .. }, around) =
            (self.standing(self.at), self.standing(self.item_start).indent);
        let is_label = matches!(self.next(), Symbol::Case | Symbol::Default) || self.ahead(1) == Symbol::Colon;
        match self.next() {
            Symbol::CloseBrace => starts_line && indent + SLIP < around,
            _ => starts_line && indent == around && indent > 0 && !is_label,
        }
    }

    fn blame(&mut self, at: usize) {
        self.damage.first_error.get_or_insert((self.tokens[at].start, self.tokens[at].end));
    }

    /// The index after the item that starts here, as its lines tell it, and the brackets that it leaves open.
    fn extent(&self) -> (usize, Vec<char>) {
        let head = Some(self.after_annotations(self.at)).filter(|&head| head < self.tokens.len()).unwrap_or(self.at);
        let (own_indent, mut open, mut braces) = (self.standing(self.at).indent, Vec::new(), 0);
        for at in self.at..self.tokens.len() {
            let (symbol, Standing { indent, starts_line, .. }) = (self.symbol_at(at), self.standing(at));
            let goes_on = match symbol {
                Symbol::CloseBrace | Symbol::CloseParen | Symbol::CloseBracket => !open.is_empty(),
                _ => matches!(symbol, Symbol::OpenBrace | Symbol::Else | Symbol::Catch | Symbol::Finally),
            };
            let is_next_item = at > head && starts_line && (indent < own_indent || indent == own_indent && !goes_on);
            let is_end_of_list = at > self.at && symbol == Symbol::CloseBrace && braces == 0;
            if is_end_of_list || is_next_item && braces <= self.damage.unclosed.max(0) {
                return (at, open);
            }
            match symbol {
                Symbol::OpenParen => open.push(')'),
                Symbol::OpenBracket => open.push(']'),
                Symbol::CloseParen | Symbol::CloseBracket => _ = open.pop_if(|last| *last != '}'),
                Symbol::OpenBrace => {
                    open.push('}');
                    braces += 1;
                }
                Symbol::CloseBrace if braces > 0 => {
                    while open.pop().is_some_and(|closer| closer != '}') {}
                    braces -= 1;
                }
                _ => {}
            }
        }
        (self.tokens.len(), open)
    }

    /// Has tree-sitter read the item that starts here, with its brackets closed for it.
    fn gap(&mut self, place: Place, surprise: usize) -> Option<()> {
        let (after, open) = self.extent();
        let bytes = self.tokens[self.at].start..self.tokens[after - 1].end;
        let (before, behind) = place.surroundings();
        let mut text = format!("{before}{}", &self.text[bytes.start as usize..bytes.end as usize]);
        let within = before.len() as u32..text.len() as u32;
        for &closer in open.iter().rev() {
            text.extend((closer == '}').then_some(';').into_iter().chain([closer]));
        }
        text.extend((!text.ends_with([';', '}'])).then_some(';'));
        let is_whole = text.len() == within.end as usize;
        text.push_str(behind);

        let Some(tree) = recovery::parse(&text) else { return self.give_up() };
        if !is_whole || tree.first_error.is_some() {
            self.blame(surprise.min(after - 1));
        }
        let first_descendant = self.mark().0;
        tree.root().tokens_and_children().for_each(|node| self.graft(node, &within, bytes.start));
        let (start, end) = (bytes.start, bytes.end);
        self.finished.push(Finished { kind: Kind::Error, field: Field::Other, start, end, first_descendant });
        self.damage.unclosed -= open.iter().filter(|&&closer| closer == '}').count() as isize;
        self.at = after;
        Some(())
    }

    /// Takes over the nodes that start `within` their text, which stands at `offset` in ours.
    fn graft(&mut self, node: Node<'_>, within: &Range<u32>, offset: u32) {
        let first_descendant = self.mark().0;
        crate::with_stack(|| node.tokens_and_children().for_each(|child| self.graft(child, within, offset)));
        if within.contains(&node.start()) {
            let [start, end] = [node.start(), node.end().min(within.end)].map(|at| at - within.start + offset);
            self.finished.push(Finished { kind: node.kind(), field: node.role(), start, end, first_descendant });
        }
    }
}
