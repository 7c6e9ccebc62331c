//! Files, classes, members and variables.

use super::lexer::Symbol;
use super::{Field, Finished, Kind, Mark, Parser};

/// Where a declaration stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    File,
    Class,
    Interface,
    AnnotationType,
    Block,
}

impl Parser<'_> {
    pub(super) fn compilation_unit(&mut self) -> Option<()> {
        while self.next() != Symbol::End {
            self.item(Place::File, |this| {
                let head = this.after_annotations(this.at);
                match this.symbol_at(head) {
                    Symbol::Package => this.node(Kind::Package, Self::package),
                    Symbol::Import => this.node(Kind::Import, Self::import),
                    _ if this.is_word_at(head, "module") || this.is_word_at(head, "open") => this.give_up(),
                    _ => this.member_by_rule(Place::File),
                }
            })?;
        }
        let end = self.text.len() as u32;
        let start = self.finished.first().map_or(end, |first| first.start);
        self.finished.push(Finished { kind: Kind::Other, field: Field::Other, start, end, first_descendant: 0 });
        Some(())
    }

    fn package(&mut self) -> Option<()> {
        self.annotations()?;
        self.expect(Symbol::Package)?;
        self.qualified_name()?;
        self.expect(Symbol::Semicolon)
    }

    fn import(&mut self) -> Option<()> {
        self.expect(Symbol::Import)?;
        let is_module = self.is_at_word("module") && self.ahead(1) == Symbol::Identifier;
        if is_module || self.is_at_word("static") {
            self.take();
        }
        self.qualified_name()?;
        if !is_module && self.eat(Symbol::Dot) {
            self.is_at_word("*").then(|| self.take_as(Kind::Asterisk))?;
        }
        self.expect(Symbol::Semicolon)
    }

    fn member(&mut self, place: Place) -> Option<()> {
        self.item(place, |this| this.member_by_rule(place))
    }

    fn member_by_rule(&mut self, place: Place) -> Option<()> {
        match self.next() {
            Symbol::Semicolon => self.expect(Symbol::Semicolon),
            Symbol::OpenBrace if place == Place::Class => self.block(),
            Symbol::Modifier if place == Place::Class && self.ahead(1) == Symbol::OpenBrace => {
                self.node(Kind::StaticInitializer, |this| {
                    this.is_at_word("static").then(|| this.take())?;
                    this.block()
                })
            }
            _ => self.nested(|this| this.declaration(place)),
        }
    }

    pub(super) fn declaration(&mut self, place: Place) -> Option<()> {
        let mark = self.mark();
        self.modifiers()?;
        let kind = match self.next() {
            Symbol::Class => Kind::Class,
            Symbol::Interface => Kind::Interface,
            Symbol::Enum => Kind::Enum,
            Symbol::At => Kind::AnnotationType,
            _ if self.is_at_record() => Kind::Record,
            _ => return self.variables_or_method(mark, place),
        };
        self.class(kind)?;
        self.finish(mark, kind)
    }

    fn class(&mut self, kind: Kind) -> Option<()> {
        self.take();
        if kind == Kind::AnnotationType {
            self.expect(Symbol::Interface)?;
        }
        self.field(Field::Name, Self::identifier)?;
        if matches!(kind, Kind::Class | Kind::Interface | Kind::Record) {
            self.type_parameters()?;
        }
        if kind == Kind::Record {
            self.parameters()?;
        }
        let superclass = self.mark();
        if kind == Kind::Class && self.eat(Symbol::Extends) {
            self.ty()?;
            self.finish(superclass, Kind::Superclass)?;
        }
        match (kind, self.next()) {
            (Kind::Interface, Symbol::Extends) => self.type_list(Kind::ExtendsInterfaces)?,
            (Kind::Class | Kind::Enum | Kind::Record, Symbol::Implements) => self.type_list(Kind::SuperInterfaces)?,
            _ => {}
        }
        if matches!(kind, Kind::Class | Kind::Interface) && self.is_at_word("permits") {
            self.type_list(Kind::Other)?;
        }
        self.field(Field::Body, |this| match kind {
            Kind::Interface => this.braced(Kind::Other, |this| this.member(Place::Interface)),
            Kind::AnnotationType => this.braced(Kind::Other, |this| this.member(Place::AnnotationType)),
            Kind::Enum => this.node(Kind::Other, Self::enum_body),
            _ => this.class_body(),
        })
    }

    /// With the keyword before it.
    fn type_list(&mut self, kind: Kind) -> Option<()> {
        self.node(kind, |this| {
            this.take();
            this.node(Kind::Other, |this| this.separated(Symbol::Comma, Self::ty))
        })
    }

    pub(super) fn class_body(&mut self) -> Option<()> {
        self.braced(Kind::ClassBody, |this| this.member(Place::Class))
    }

    fn enum_body(&mut self) -> Option<()> {
        self.expect(Symbol::OpenBrace)?;
        while !matches!(self.next(), Symbol::Semicolon | Symbol::CloseBrace) {
            self.node(Kind::EnumConstant, Self::enum_constant)?;
            if !self.eat(Symbol::Comma) {
                break;
            }
        }
        let members = self.mark();
        if self.eat(Symbol::Semicolon) {
            while self.next() != Symbol::CloseBrace {
                self.member(Place::Class)?;
            }
            self.finish(members, Kind::EnumMembers)?;
        }
        self.expect(Symbol::CloseBrace)
    }

    fn enum_constant(&mut self) -> Option<()> {
        self.modifiers()?;
        self.field(Field::Name, Self::identifier)?;
        self.field_if(Symbol::OpenParen, Field::Arguments, Self::arguments)?;
        self.field_if(Symbol::OpenBrace, Field::Body, Self::class_body)
    }

    /// After the modifiers.
    fn variables_or_method(&mut self, mark: Mark, place: Place) -> Option<()> {
        let is_generic = self.next() == Symbol::Less;
        self.type_parameters()?;
        if place == Place::Class && matches!(self.ahead(1), Symbol::OpenParen | Symbol::OpenBrace) {
            return self.constructor(mark);
        }
        self.annotations()?;
        self.field(Field::Type, Self::unannotated_type)?;
        let kind = match (place, self.ahead(1) == Symbol::OpenParen) {
            (Place::AnnotationType, true) => self.annotation_element().map(|()| Kind::AnnotationElement),
            (Place::File | Place::Class | Place::Interface, true) => self.method().map(|()| Kind::Method),
            _ if is_generic => None,
            (Place::Class, _) => self.declarators().map(|()| Kind::FieldDecl),
            (Place::Interface | Place::AnnotationType, _) => self.declarators().map(|()| Kind::ConstantDecl),
            (Place::File | Place::Block, _) => self.declarators().map(|()| Kind::LocalDecl),
        }?;
        self.finish(mark, kind)
    }

    fn constructor(&mut self, mark: Mark) -> Option<()> {
        self.field(Field::Name, Self::identifier)?;
        if self.next() == Symbol::OpenBrace {
            self.field(Field::Body, Self::block)?;
            return self.finish(mark, Kind::CompactConstructor);
        }
        self.parameters()?;
        self.throws()?;
        self.field(Field::Body, Self::constructor_body)?;
        self.finish(mark, Kind::Constructor)
    }

    fn method(&mut self) -> Option<()> {
        self.field(Field::Name, Self::identifier)?;
        self.parameters()?;
        self.dimensions()?;
        self.throws()?;
        self.expect(Symbol::Semicolon).or_else(|| self.field(Field::Body, Self::block))
    }

    fn annotation_element(&mut self) -> Option<()> {
        self.field(Field::Name, Self::identifier)?;
        self.expect(Symbol::OpenParen)?;
        self.expect(Symbol::CloseParen)?;
        self.dimensions()?;
        if self.eat(Symbol::Default) {
            self.field(Field::Value, Self::element_value)?;
        }
        self.expect(Symbol::Semicolon)
    }

    fn throws(&mut self) -> Option<()> {
        let mark = self.mark();
        if self.eat(Symbol::Throws) {
            self.separated(Symbol::Comma, Self::ty)?;
            self.finish(mark, Kind::Other)?;
        }
        Some(())
    }

    pub(super) fn parameters(&mut self) -> Option<()> {
        self.field(Field::Parameters, |this| this.parenthesized_list(Self::parameter))
    }

    fn parameter(&mut self) -> Option<()> {
        let mark = self.mark();
        self.variable_type()?;
        if self.symbol_at(self.after_annotations(self.at)) == Symbol::Ellipsis {
            self.annotations()?;
            self.expect(Symbol::Ellipsis)?;
            self.node(Kind::Declarator, Self::variable_name)?;
            return self.finish(mark, Kind::SpreadParameter);
        }
        match self.next() {
            Symbol::This => self.field(Field::Name, |this| this.expect_as(Symbol::This, Kind::Identifier))?,
            // `Outer.this`, which is rare.
            Symbol::Identifier if self.ahead(1) == Symbol::Dot && self.ahead(2) == Symbol::This => self.give_up()?,
            _ => self.variable_name()?,
        }
        self.finish(mark, Kind::Parameter)
    }

    /// With the modifiers before it.
    pub(super) fn variable_type(&mut self) -> Option<()> {
        self.modifiers()?;
        self.field(Field::Type, Self::unannotated_type)
    }

    /// With the brackets after it.
    pub(super) fn variable_name(&mut self) -> Option<()> {
        let kind = if self.is_at_word("_") { Kind::Other } else { Kind::Identifier };
        self.field(Field::Name, |this| this.expect_as(Symbol::Identifier, kind))?;
        self.dimensions()
    }

    /// With the semicolon after them.
    pub(super) fn declarators(&mut self) -> Option<()> {
        self.separated(Symbol::Comma, |this| {
            this.node(Kind::Declarator, |this| {
                this.variable_name()?;
                if this.eat(Symbol::Assign) { this.field(Field::Value, Self::initializer) } else { Some(()) }
            })
        })?;
        self.expect(Symbol::Semicolon)
    }

    pub(super) fn initializer(&mut self) -> Option<()> {
        match self.next() {
            Symbol::OpenBrace => self.braced_list(Kind::ArrayInitializer, Self::initializer),
            _ => self.expression(),
        }
    }
}
