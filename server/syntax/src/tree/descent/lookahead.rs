//! What the tokens ahead are, where the first does not tell. Positions are indexes of tokens.

use super::Parser;
use super::lexer::Symbol;

/// Type arguments are followed no deeper, so that a row of `a < b` is not scanned anew from each of them.
const MAX_TYPE_ARGUMENT_DEPTH: usize = 32;

impl Parser<'_> {
    pub(super) fn after_annotations(&self, mut at: usize) -> usize {
        while self.symbol_at(at) == Symbol::At && self.symbol_at(at + 1) == Symbol::Identifier {
            at += 2;
            while self.symbol_at(at) == Symbol::Dot && self.symbol_at(at + 1) == Symbol::Identifier {
                at += 2;
            }
            if self.symbol_at(at) == Symbol::OpenParen {
                at = self.tokens[at].after_group as usize;
            }
        }
        at
    }

    /// Past one `[]` and its annotations.
    pub(super) fn after_dimension(&self, at: usize) -> Option<usize> {
        let at = self.after_annotations(at);
        (self.symbol_at(at) == Symbol::OpenBracket && self.symbol_at(at + 1) == Symbol::CloseBracket).then_some(at + 2)
    }

    /// Past a dot and the annotations after it, if a name follows.
    pub(super) fn next_segment(&self, at: usize) -> Option<usize> {
        let name = (self.symbol_at(at) == Symbol::Dot).then(|| self.after_annotations(at + 1))?;
        (self.symbol_at(name) == Symbol::Identifier).then_some(name)
    }

    pub(super) fn after_type(&self, at: usize) -> Option<usize> {
        self.after_nested_type(at, 0)
    }

    fn after_nested_type(&self, at: usize, depth: usize) -> Option<usize> {
        let mut at = self.after_annotations(at);
        match self.symbol_at(at) {
            Symbol::Primitive(_) => at += 1,
            Symbol::Identifier => loop {
                at += 1;
                if self.symbol_at(at) == Symbol::Less {
                    at = self.after_type_arguments(at, depth + 1)?;
                }
                let Some(name) = self.next_segment(at) else { break };
                at = name;
            },
            _ => return None,
        }
        std::iter::successors(Some(at), |&at| self.after_dimension(at)).last()
    }

    fn after_type_arguments(&self, mut at: usize, depth: usize) -> Option<usize> {
        if depth > MAX_TYPE_ARGUMENT_DEPTH {
            return None;
        }
        loop {
            at = self.after_annotations(at + 1);
            at = match (self.symbol_at(at), self.symbol_at(at + 1)) {
                (Symbol::Question, Symbol::Extends | Symbol::Super) => self.after_nested_type(at + 2, depth)?,
                (Symbol::Question, _) => at + 1,
                _ => self.after_nested_type(at, depth)?,
            };
            match self.symbol_at(at) {
                Symbol::Comma => {}
                Symbol::Greater => return Some(at + 1),
                _ => return None,
            }
        }
    }

    /// What follows the type that starts here, if one does.
    pub(super) fn symbol_after_type(&self) -> Option<Symbol> {
        self.after_type(self.at).map(|after| self.symbol_at(after))
    }

    pub(super) fn is_at_variable(&self) -> bool {
        matches!(self.next(), Symbol::Modifier | Symbol::At) || self.symbol_after_type() == Some(Symbol::Identifier)
    }

    pub(super) fn is_at_record(&self) -> bool {
        self.ahead(1) == Symbol::Identifier
            && matches!(self.ahead(2), Symbol::OpenParen | Symbol::Less)
            && self.is_at_word("record")
    }

    pub(super) fn is_constructor_call_at(&self, at: usize) -> bool {
        matches!(self.symbol_at(at), Symbol::This | Symbol::Super) && self.symbol_at(at + 1) == Symbol::OpenParen
    }

    /// `this(…)`, `super(…)` or `outer.super(…)`.
    pub(super) fn is_at_delegation(&self) -> bool {
        let after_part_of_outer = |&at: &usize| match self.symbol_at(at) {
            Symbol::Identifier | Symbol::Dot | Symbol::This | Symbol::New => Some(at + 1),
            Symbol::OpenParen => Some(self.tokens[at].after_group as usize),
            _ => None,
        };
        self.next() == Symbol::Less
            || std::iter::successors(Some(self.at), after_part_of_outer).any(|at| self.is_constructor_call_at(at))
    }

    pub(super) fn is_at_lambda(&self) -> bool {
        match self.next() {
            Symbol::Identifier => self.ahead(1) == Symbol::Arrow,
            Symbol::OpenParen => self.symbol_at(self.tokens[self.at].after_group as usize) == Symbol::Arrow,
            _ => false,
        }
    }

    /// At `(`. JLS 15.16: only a primitive type may be followed by a sign.
    pub(super) fn is_at_cast(&self) -> bool {
        let Some(mut after) = self.after_type(self.at + 1) else { return false };
        let is_primitive = matches!(self.symbol_at(after - 1), Symbol::Primitive(_));
        while self.symbol_at(after) == Symbol::Ampersand {
            let Some(next) = self.after_type(after + 1) else { return false };
            after = next;
        }
        self.symbol_at(after) == Symbol::CloseParen && (is_primitive || starts_operand(self.symbol_at(after + 1)))
    }

    /// JLS 14.21. An older `yield()` is a call.
    pub(super) fn is_at_yield(&self) -> bool {
        self.is_at_word("yield")
            && match self.ahead(1) {
                Symbol::OpenParen => self.ahead(2) != Symbol::CloseParen || self.ahead(3) == Symbol::Arrow,
                Symbol::Step => self.ahead(2) != Symbol::Semicolon,
                next => next == Symbol::Sign || starts_operand(next),
            }
    }

    /// How many tokens make up `sealed` or `non-sealed`, if one is here as a modifier.
    pub(super) fn sealing_length(&self) -> Option<usize> {
        let length = if self.ahead(1) == Symbol::Sign { 3 } else { 1 };
        let is_before_class = matches!(
            self.ahead(length),
            Symbol::Class | Symbol::Interface | Symbol::Modifier | Symbol::Visibility | Symbol::At
        );
        let written =
            || &self.text[self.tokens[self.at].start as usize..self.tokens[self.at + length - 1].end as usize];
        (is_before_class && matches!(written(), "sealed" | "non-sealed")).then_some(length)
    }
}

/// Whether it starts an expression, and could not go on with one.
fn starts_operand(symbol: Symbol) -> bool {
    matches!(
        symbol,
        Symbol::Identifier
            | Symbol::Literal(_)
            | Symbol::Primitive(_)
            | Symbol::OpenParen
            | Symbol::Complement
            | Symbol::This
            | Symbol::Super
            | Symbol::New
            | Symbol::Switch
    )
}
