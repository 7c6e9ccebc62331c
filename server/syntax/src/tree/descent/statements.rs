//! Blocks and statements.

use super::declarations::Place;
use super::lexer::Symbol;
use super::{Field, Kind, Parser};

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Option<()> {
        self.braced(Kind::Block, |this| this.item(Place::Block, Self::statement))
    }

    pub(super) fn constructor_body(&mut self) -> Option<()> {
        self.braced(Kind::ConstructorBody, |this| {
            this.item(Place::Block, |this| {
                if this.is_at_delegation() { this.node(Kind::Delegate, Self::delegation) } else { this.statement() }
            })
        })
    }

    fn delegation(&mut self) -> Option<()> {
        if self.next() != Symbol::Less && !self.is_constructor_call_at(self.at) {
            self.field(Field::Object, Self::primary)?;
            self.expect(Symbol::Dot)?;
        }
        self.field_if(Symbol::Less, Field::TypeArguments, Self::type_arguments)?;
        self.expect_as(Symbol::This, Kind::This).or_else(|| self.expect_as(Symbol::Super, Kind::Super))?;
        self.label(Field::Constructor);
        self.field(Field::Arguments, Self::arguments)?;
        self.expect(Symbol::Semicolon)
    }

    pub(super) fn statement(&mut self) -> Option<()> {
        self.nested(|this| match this.next() {
            Symbol::Semicolon => this.expect(Symbol::Semicolon),
            Symbol::OpenBrace => this.block(),
            Symbol::If => this.after_keyword(Kind::If, Self::branch),
            Symbol::While => this.after_keyword(Kind::While, Self::while_loop),
            Symbol::Do => this.after_keyword(Kind::Do, Self::do_loop),
            Symbol::For => this.for_loop(),
            Symbol::Switch => this.switch(),
            Symbol::Try if this.ahead(1) == Symbol::OpenParen => this.after_keyword(Kind::TryWith, Self::try_with),
            Symbol::Try => this.after_keyword(Kind::Try, Self::plain_try),
            Symbol::Synchronized => this.after_keyword(Kind::Synchronized, Self::synchronized),
            Symbol::Assert => this.after_keyword(Kind::Assert, Self::assertion),
            Symbol::Break => this.after_keyword(Kind::Break, Self::jump),
            Symbol::Continue => this.after_keyword(Kind::Continue, Self::jump),
            Symbol::Throw => this.after_keyword(Kind::Throw, Self::terminated_expression),
            Symbol::Return => this.after_keyword(Kind::Return, |this| {
                this.expect(Symbol::Semicolon).or_else(|| this.terminated_expression())
            }),
            Symbol::Class | Symbol::Interface | Symbol::Enum => this.declaration(Place::Block),
            Symbol::Identifier if this.ahead(1) == Symbol::Colon => this.node(Kind::Labeled, Self::labeled),
            Symbol::Identifier if this.is_at_yield() => this.after_keyword(Kind::Yield, Self::terminated_expression),
            _ if this.is_at_variable() => this.declaration(Place::Block),
            _ => this.expression_statement(),
        })
    }

    pub(super) fn after_keyword(&mut self, kind: Kind, rest: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.node(kind, |this| {
            this.take();
            rest(this)
        })
    }

    pub(super) fn expression_statement(&mut self) -> Option<()> {
        self.node(Kind::ExprStatement, Self::terminated_expression)
    }

    fn terminated_expression(&mut self) -> Option<()> {
        self.expression()?;
        self.expect(Symbol::Semicolon)
    }

    fn labeled(&mut self) -> Option<()> {
        self.identifier()?;
        self.expect(Symbol::Colon)?;
        self.statement()
    }

    fn jump(&mut self) -> Option<()> {
        if self.next() == Symbol::Identifier {
            self.identifier()?;
        }
        self.expect(Symbol::Semicolon)
    }

    fn assertion(&mut self) -> Option<()> {
        self.expression()?;
        if self.eat(Symbol::Colon) {
            self.expression()?;
        }
        self.expect(Symbol::Semicolon)
    }

    fn synchronized(&mut self) -> Option<()> {
        self.parenthesized()?;
        self.field(Field::Body, Self::block)
    }

    fn branch(&mut self) -> Option<()> {
        self.field(Field::Condition, Self::parenthesized)?;
        self.field(Field::Consequence, Self::statement)?;
        if self.eat(Symbol::Else) { self.field(Field::Alternative, Self::statement) } else { Some(()) }
    }

    fn while_loop(&mut self) -> Option<()> {
        self.field(Field::Condition, Self::parenthesized)?;
        self.field(Field::Body, Self::statement)
    }

    fn do_loop(&mut self) -> Option<()> {
        self.field(Field::Body, Self::statement)?;
        self.expect(Symbol::While)?;
        self.field(Field::Condition, Self::parenthesized)?;
        self.expect(Symbol::Semicolon)
    }

    fn for_loop(&mut self) -> Option<()> {
        let mark = self.mark();
        self.take();
        self.expect(Symbol::OpenParen)?;
        let kind = self.for_header()?;
        self.field(Field::Body, Self::statement)?;
        self.finish(mark, kind)
    }

    /// Gives the kind of the loop.
    fn for_header(&mut self) -> Option<Kind> {
        let first = self.mark();
        if self.is_at_variable() {
            self.variable_type()?;
            let after_name = std::iter::successors(Some(self.at + 1), |&at| self.after_dimension(at)).last()?;
            if self.symbol_at(after_name) == Symbol::Colon {
                self.variable_name()?;
                self.expect(Symbol::Colon)?;
                self.field(Field::Value, Self::expression)?;
                return self.expect(Symbol::CloseParen).map(|()| Kind::ForEach);
            }
            self.declarators()?;
            self.finish(first, Kind::LocalDecl)?;
        } else {
            self.list_until(Symbol::Semicolon, Self::expression)?;
        }
        if self.next() != Symbol::Semicolon {
            self.field(Field::Condition, Self::expression)?;
        }
        self.expect(Symbol::Semicolon)?;
        self.list_until(Symbol::CloseParen, Self::expression).map(|()| Kind::For)
    }

    fn plain_try(&mut self) -> Option<()> {
        self.guarded_block()?;
        matches!(self.last_kind(), Kind::Catch | Kind::Finally).then_some(())
    }

    fn try_with(&mut self) -> Option<()> {
        self.after_keyword(Kind::Resources, |this| {
            this.node(Kind::Resource, Self::resource)?;
            while this.eat(Symbol::Semicolon) && this.next() != Symbol::CloseParen {
                this.node(Kind::Resource, Self::resource)?;
            }
            this.expect(Symbol::CloseParen)
        })?;
        self.guarded_block()
    }

    fn resource(&mut self) -> Option<()> {
        if !self.is_at_variable() {
            self.expression()?;
            return matches!(self.last_kind(), Kind::Identifier | Kind::FieldAccess).then_some(());
        }
        self.variable_type()?;
        self.variable_name()?;
        self.expect(Symbol::Assign)?;
        self.field(Field::Value, Self::expression)
    }

    fn guarded_block(&mut self) -> Option<()> {
        self.field(Field::Body, Self::block)?;
        while self.next() == Symbol::Catch {
            self.after_keyword(Kind::Catch, Self::catch)?;
        }
        if self.next() == Symbol::Finally { self.after_keyword(Kind::Finally, Self::block) } else { Some(()) }
    }

    fn catch(&mut self) -> Option<()> {
        self.expect(Symbol::OpenParen)?;
        self.node(Kind::Other, |this| {
            this.modifiers()?;
            this.node(Kind::CatchType, |this| this.separated(Symbol::Bar, Self::ty))?;
            this.variable_name()
        })?;
        self.expect(Symbol::CloseParen)?;
        self.field(Field::Body, Self::block)
    }
}
