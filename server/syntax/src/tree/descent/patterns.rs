//! Switches and patterns.

use super::declarations::Place;
use super::lexer::Symbol;
use super::{Field, Kind, Parser};

impl Parser<'_> {
    pub(super) fn switch(&mut self) -> Option<()> {
        self.after_keyword(Kind::Switch, |this| {
            this.field(Field::Condition, Self::parenthesized)?;
            let mut first_separator = None;
            this.field(Field::Body, |this| this.braced(Kind::Other, |this| this.case(&mut first_separator)))
        })
    }

    /// The cases of a switch have arrows or colons, but not both.
    fn case(&mut self, first_separator: &mut Option<Symbol>) -> Option<()> {
        let mark = self.mark();
        self.node(Kind::SwitchLabel, Self::switch_label)?;
        let separator = *first_separator.get_or_insert(self.next());
        if separator == Symbol::Arrow {
            self.expect(Symbol::Arrow)?;
            match self.next() {
                Symbol::OpenBrace | Symbol::Throw => self.statement()?,
                _ => self.expression_statement()?,
            }
            return self.finish(mark, Kind::SwitchRule);
        }
        self.expect(Symbol::Colon)?;
        while !matches!(self.next(), Symbol::Case | Symbol::Default | Symbol::CloseBrace) {
            self.item(Place::Block, Self::statement)?;
        }
        self.finish(mark, Kind::Other)
    }

    fn switch_label(&mut self) -> Option<()> {
        if self.eat(Symbol::Default) {
            return Some(());
        }
        self.expect(Symbol::Case)?;
        if self.is_at_variable() || self.is_at_record_pattern() {
            self.separated(Symbol::Comma, |this| this.node(Kind::Pattern, |this| this.pattern(Kind::TypePattern)))?;
        } else {
            self.separated(Symbol::Comma, |this| {
                this.expect_as(Symbol::Default, Kind::Identifier).or_else(|| this.nested(Self::conditional))
            })?;
        }
        if self.is_at_word("when") {
            self.after_keyword(Kind::Guard, |this| this.nested(Self::conditional))?;
        }
        Some(())
    }

    /// After the keyword.
    pub(super) fn instance_test(&mut self) -> Option<()> {
        self.modifiers()?;
        if self.is_at_record_pattern() {
            return self.field(Field::Pattern, Self::record_pattern);
        }
        self.field(Field::Right, Self::unannotated_type)?;
        self.field_if(Symbol::Identifier, Field::Name, Self::identifier)
    }

    fn is_at_record_pattern(&self) -> bool {
        self.next() == Symbol::Identifier && self.symbol_after_type() == Some(Symbol::OpenParen)
    }

    /// One that declares a variable is a node of the kind `binding`.
    fn pattern(&mut self, binding: Kind) -> Option<()> {
        if self.is_at_record_pattern() {
            return self.record_pattern();
        }
        self.node(binding, |this| {
            if this.is_at_word("_") {
                return this.expect_as(Symbol::Identifier, Kind::Other);
            }
            this.modifiers()?;
            this.unannotated_type()?;
            this.identifier()
        })
    }

    fn record_pattern(&mut self) -> Option<()> {
        self.node(Kind::RecordPattern, |this| {
            if this.ahead(1) == Symbol::OpenParen { this.identifier() } else { this.element_type() }?;
            this.parenthesized_list(|this| this.nested(|this| this.pattern(Kind::PatternComponent)))
        })
    }
}
