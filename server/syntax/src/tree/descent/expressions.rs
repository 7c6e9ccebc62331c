//! Expressions, by precedence climbing.

use super::lexer::Symbol;
use super::{Field, Kind, Mark, Parser};

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Assignment,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relation,
    Shift,
    Sum,
    Product,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Option<()> {
        self.nested(|this| if this.is_at_lambda() { this.lambda() } else { this.assignment() })
    }

    pub(super) fn parenthesized(&mut self) -> Option<()> {
        self.node(Kind::Parenthesized, |this| {
            this.expect(Symbol::OpenParen)?;
            this.expression()?;
            this.expect(Symbol::CloseParen)
        })
    }

    pub(super) fn arguments(&mut self) -> Option<()> {
        self.parenthesized_list(Self::expression)
    }

    fn lambda(&mut self) -> Option<()> {
        let mark = self.mark();
        match (self.next(), self.ahead(2)) {
            (Symbol::Identifier, _) => self.identifier()?,
            (_, Symbol::Comma | Symbol::CloseParen) => self.parenthesized_list(Self::identifier)?,
            _ => self.parameters()?,
        }
        self.label(Field::Parameters);
        self.expect(Symbol::Arrow)?;
        self.field(Field::Body, if self.next() == Symbol::OpenBrace { Self::block } else { Self::expression })?;
        self.finish(mark, Kind::Lambda)
    }

    /// The operator that is next, and how many tokens make it up.
    fn operator(&self) -> Option<(Precedence, usize)> {
        let precedence = match self.next() {
            Symbol::Assign | Symbol::CompoundAssign => Precedence::Assignment,
            Symbol::Or => Precedence::Or,
            Symbol::And => Precedence::And,
            Symbol::Bar => Precedence::BitOr,
            Symbol::Caret => Precedence::BitXor,
            Symbol::Ampersand => Precedence::BitAnd,
            Symbol::Equality => Precedence::Equality,
            Symbol::Less | Symbol::AtMost | Symbol::InstanceOf => Precedence::Relation,
            Symbol::ShiftLeft => Precedence::Shift,
            Symbol::Sign => Precedence::Sum,
            Symbol::Multiplicative => Precedence::Product,
            Symbol::Greater => {
                return match self.text.as_bytes()[self.tokens[self.at].end as usize..] {
                    [b'=', b'=', ..] | [b'>', b'=', b'=', ..] | [b'>', b'>', b'=', b'=', ..] => None,
                    [b'>', b'>', b'=', ..] => Some((Precedence::Assignment, 4)),
                    [b'>', b'=', ..] => Some((Precedence::Assignment, 3)),
                    [b'>', b'>', ..] => Some((Precedence::Shift, 3)),
                    [b'>', ..] => Some((Precedence::Shift, 2)),
                    [b'=', ..] => Some((Precedence::Relation, 2)),
                    _ => Some((Precedence::Relation, 1)),
                };
            }
            _ => return None,
        };
        Some((precedence, 1))
    }

    /// After the left operand.
    fn infix(&mut self, length: usize, right: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.label(Field::Left);
        self.take_joined(length, Kind::Token);
        self.label(Field::Operator);
        self.field(Field::Right, right)
    }

    fn assignment(&mut self) -> Option<()> {
        let mark = self.mark();
        self.conditional()?;
        let Some((Precedence::Assignment, length)) = self.operator() else { return Some(()) };
        if !matches!(self.last_kind(), Kind::Identifier | Kind::FieldAccess | Kind::ArrayAccess | Kind::Parenthesized) {
            return None;
        }
        self.infix(length, Self::expression)?;
        self.finish(mark, Kind::Assign)
    }

    pub(super) fn conditional(&mut self) -> Option<()> {
        let mark = self.mark();
        self.binary(Precedence::Assignment)?;
        if self.next() != Symbol::Question {
            return Some(());
        }
        self.label(Field::Condition);
        self.take();
        self.field(Field::Consequence, Self::expression)?;
        self.expect(Symbol::Colon)?;
        self.nested(if self.is_at_lambda() { Self::lambda } else { Self::conditional })?;
        self.label(Field::Alternative);
        self.finish(mark, Kind::Ternary)
    }

    /// Operands, joined by the operators that bind more tightly than `outer`.
    fn binary(&mut self, outer: Precedence) -> Option<()> {
        let mark = self.mark();
        self.unary()?;
        while let Some((precedence, length)) = self.operator().filter(|&(precedence, _)| precedence > outer) {
            if self.next() == Symbol::InstanceOf {
                self.label(Field::Left);
                self.take();
                self.instance_test()?;
                self.finish(mark, Kind::InstanceOf)?;
            } else {
                self.infix(length, |this| this.nested(|this| this.binary(precedence)))?;
                self.finish(mark, Kind::Binary)?;
            }
        }
        Some(())
    }

    fn unary(&mut self) -> Option<()> {
        match self.next() {
            Symbol::Sign | Symbol::Complement => self.after_keyword(Kind::Unary, |this| {
                this.label(Field::Operator);
                this.field(Field::Operand, |this| this.nested(Self::unary))
            }),
            Symbol::Step => self.after_keyword(Kind::Update, Self::primary),
            Symbol::Switch => self.switch(),
            Symbol::OpenParen if self.is_at_cast() => self.after_keyword(Kind::Cast, |this| {
                this.separated(Symbol::Ampersand, |this| this.field(Field::Type, Self::ty))?;
                let is_primitive = matches!(this.symbol_at(this.at - 1), Symbol::Primitive(_));
                this.expect(Symbol::CloseParen)?;
                // In `case (int) A -> b` there is no lambda.
                let value = if !is_primitive && this.is_at_lambda() { Self::lambda } else { Self::unary };
                this.field(Field::Value, |this| this.nested(value))
            }),
            _ => {
                let mark = self.mark();
                self.primary()?;
                if self.eat(Symbol::Step) { self.finish(mark, Kind::Update) } else { Some(()) }
            }
        }
    }

    pub(super) fn primary(&mut self) -> Option<()> {
        let mark = self.mark();
        self.atom(mark)?;
        loop {
            let kind = match (self.next(), self.ahead(1)) {
                (Symbol::Dot, Symbol::New) if self.last_kind() != Kind::Super => {
                    self.take();
                    self.creation().filter(|&kind| kind == Kind::New)?
                }
                (Symbol::Dot, Symbol::Super) if self.is_constructor_call_at(self.at + 1) => return Some(()),
                (Symbol::Dot, _) => self.selection()?,
                (Symbol::OpenBracket, _) => self.index().map(|()| Kind::ArrayAccess)?,
                (Symbol::DoubleColon, _) => self.referenced_method().map(|()| Kind::MethodRef)?,
                _ => return Some(()),
            };
            self.finish(mark, kind)?;
        }
    }

    fn atom(&mut self, mark: Mark) -> Option<()> {
        match (self.next(), self.ahead(1)) {
            (Symbol::Literal(kind), _) => self.take_as(kind),
            (Symbol::This, _) => self.take_as(Kind::This),
            (Symbol::Super, Symbol::Dot | Symbol::DoubleColon) => self.take_as(Kind::Super),
            (Symbol::OpenParen, _) => self.parenthesized()?,
            (Symbol::New, _) => self.creation().and_then(|kind| self.finish(mark, kind))?,
            (Symbol::Identifier, Symbol::OpenParen) => self.node(Kind::Call, Self::call)?,
            _ if self.is_at_type_operand() => {
                self.ty()?;
                if self.eat(Symbol::Dot) {
                    self.expect(Symbol::Class)?;
                    self.finish(mark, Kind::ClassLiteral)?;
                }
            }
            _ => self.identifier()?,
        }
        Some(())
    }

    /// A type before `.class`, or before `::` if it could not be a value.
    fn is_at_type_operand(&self) -> bool {
        self.after_type(self.at).is_some_and(|after| match self.symbol_at(after) {
            Symbol::Dot => self.symbol_at(after + 1) == Symbol::Class,
            Symbol::DoubleColon => {
                (self.at..after).any(|at| !matches!(self.symbol_at(at), Symbol::Identifier | Symbol::Dot))
            }
            _ => false,
        })
    }

    fn call(&mut self) -> Option<()> {
        self.field(Field::Name, Self::identifier)?;
        self.field(Field::Arguments, Self::arguments)
    }

    /// From the dot after an object. Gives the kind of the whole.
    fn selection(&mut self) -> Option<Kind> {
        self.label(Field::Object);
        self.take();
        if self.next() == Symbol::Super && self.ahead(1) == Symbol::Dot {
            self.take_as(Kind::Super);
            self.take();
        }
        match (self.next(), self.ahead(1)) {
            (Symbol::Less, _) | (Symbol::Identifier, Symbol::OpenParen) => {
                self.field_if(Symbol::Less, Field::TypeArguments, Self::type_arguments)?;
                return self.call().map(|()| Kind::Call);
            }
            (Symbol::This, _) => self.take_as(Kind::This),
            (Symbol::Identifier, _) | (Symbol::Super, Symbol::DoubleColon) => self.take_as(Kind::Identifier),
            _ => return None,
        }
        self.label(Field::Member);
        Some(Kind::FieldAccess)
    }

    fn index(&mut self) -> Option<()> {
        self.label(Field::Array);
        self.take();
        self.field(Field::Index, Self::expression)?;
        self.expect(Symbol::CloseBracket)
    }

    fn referenced_method(&mut self) -> Option<()> {
        self.take();
        if self.next() == Symbol::Less {
            self.type_arguments()?;
        }
        self.expect(Symbol::New).or_else(|| self.identifier())
    }

    /// From `new`. Gives the kind of the whole.
    fn creation(&mut self) -> Option<Kind> {
        self.take();
        self.field_if(Symbol::Less, Field::TypeArguments, Self::type_arguments)?;
        self.annotations()?;
        self.field(Field::Type, Self::element_type)?;
        if self.next() == Symbol::OpenParen {
            self.field(Field::Arguments, Self::arguments)?;
            return self.field_if(Symbol::OpenBrace, Field::Other, Self::class_body).map(|()| Kind::New);
        }
        if self.after_dimension(self.at).is_some() {
            self.dimensions()?;
            (self.next() == Symbol::OpenBrace).then_some(())?;
            return self.field(Field::Value, Self::initializer).map(|()| Kind::NewArray);
        }
        loop {
            self.field(Field::Dimensions, |this| this.node(Kind::DimensionExpr, Self::length))?;
            if !matches!(self.next(), Symbol::At | Symbol::OpenBracket) || self.after_dimension(self.at).is_some() {
                return self.dimensions().map(|()| Kind::NewArray);
            }
        }
    }

    fn length(&mut self) -> Option<()> {
        self.annotations()?;
        self.expect(Symbol::OpenBracket)?;
        self.expression()?;
        self.expect(Symbol::CloseBracket)
    }
}
