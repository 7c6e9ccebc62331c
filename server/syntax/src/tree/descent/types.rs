//! Types, annotations and modifiers.

use super::lexer::Symbol;
use super::{Field, Kind, Parser};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Option<()> {
        if self.next() != Symbol::At {
            return self.unannotated_type();
        }
        self.node(Kind::AnnotatedType, |this| {
            this.annotations()?;
            this.unannotated_type()
        })
    }

    pub(super) fn unannotated_type(&mut self) -> Option<()> {
        let mark = self.mark();
        self.element_type()?;
        if self.after_dimension(self.at).is_some() {
            self.label(Field::Element);
            self.dimensions()?;
            self.finish(mark, Kind::ArrayType)?;
        }
        Some(())
    }

    pub(super) fn element_type(&mut self) -> Option<()> {
        if let Symbol::Primitive(kind) = self.next() {
            self.take_as(kind);
            return Some(());
        }
        let mark = self.mark();
        self.expect_as(Symbol::Identifier, Kind::TypeIdentifier)?;
        loop {
            if self.next() == Symbol::Less {
                self.type_arguments()?;
                self.finish(mark, Kind::GenericType)?;
            }
            if self.next_segment(self.at).is_none() {
                return Some(());
            }
            self.take();
            self.annotations()?;
            self.expect_as(Symbol::Identifier, Kind::TypeIdentifier)?;
            self.finish(mark, Kind::ScopedType)?;
        }
    }

    /// Empty brackets, if there are any.
    pub(super) fn dimensions(&mut self) -> Option<()> {
        if self.after_dimension(self.at).is_none() {
            return Some(());
        }
        let mark = self.mark();
        while self.after_dimension(self.at).is_some() {
            self.annotations()?;
            self.expect(Symbol::OpenBracket)?;
            self.expect(Symbol::CloseBracket)?;
        }
        self.field(Field::Dimensions, |this| this.finish(mark, Kind::Dimensions))
    }

    pub(super) fn type_arguments(&mut self) -> Option<()> {
        self.node(Kind::TypeArguments, |this| {
            this.expect(Symbol::Less)?;
            this.list_until(Symbol::Greater, |this| this.nested(Self::type_argument))
        })
    }

    fn type_argument(&mut self) -> Option<()> {
        if self.symbol_at(self.after_annotations(self.at)) != Symbol::Question {
            return self.ty();
        }
        self.node(Kind::Wildcard, |this| {
            this.annotations()?;
            this.expect(Symbol::Question)?;
            let is_bounded = this.eat(Symbol::Extends) || this.expect_as(Symbol::Super, Kind::Super).is_some();
            if is_bounded { this.ty() } else { Some(()) }
        })
    }

    /// Those that are declared here, if any.
    pub(super) fn type_parameters(&mut self) -> Option<()> {
        self.field_if(Symbol::Less, Field::TypeParameters, |this| {
            this.node(Kind::Other, |this| {
                this.take();
                this.separated(Symbol::Comma, |this| this.node(Kind::TypeParameter, Self::type_parameter))?;
                this.expect(Symbol::Greater)
            })
        })
    }

    fn type_parameter(&mut self) -> Option<()> {
        self.annotations()?;
        self.expect_as(Symbol::Identifier, Kind::TypeIdentifier)?;
        let bound = self.mark();
        if self.eat(Symbol::Extends) {
            self.separated(Symbol::Ampersand, Self::ty)?;
            self.finish(bound, Kind::TypeBound)?;
        }
        Some(())
    }

    pub(super) fn qualified_name(&mut self) -> Option<()> {
        let mark = self.mark();
        self.identifier()?;
        while self.next() == Symbol::Dot && self.ahead(1) == Symbol::Identifier {
            self.take();
            self.field(Field::Name, Self::identifier)?;
            self.finish(mark, Kind::ScopedIdentifier)?;
        }
        Some(())
    }

    /// Those that are here, if any.
    pub(super) fn modifiers(&mut self) -> Option<()> {
        let (mark, first) = (self.mark(), self.at);
        loop {
            match self.next() {
                Symbol::Visibility => self.take_as(Kind::Word),
                Symbol::Modifier | Symbol::Default | Symbol::Synchronized => self.take_as(Kind::Modifier),
                Symbol::At if self.ahead(1) != Symbol::Interface => self.annotation()?,
                Symbol::Identifier if let Some(length) = self.sealing_length() => {
                    self.take_joined(length, Kind::Modifier)
                }
                _ if self.at == first => return Some(()),
                _ => return self.finish(mark, Kind::Modifiers),
            }
        }
    }

    pub(super) fn annotations(&mut self) -> Option<()> {
        while self.next() == Symbol::At {
            self.annotation()?;
        }
        Some(())
    }

    fn annotation(&mut self) -> Option<()> {
        let mark = self.mark();
        self.take();
        self.field(Field::Name, Self::qualified_name)?;
        if self.next() != Symbol::OpenParen {
            return self.finish(mark, Kind::Marker);
        }
        self.field(Field::Arguments, |this| this.parenthesized_list(|this| this.nested(Self::annotation_argument)))?;
        self.finish(mark, Kind::Annotation)
    }

    fn annotation_argument(&mut self) -> Option<()> {
        if self.ahead(1) != Symbol::Assign {
            self.element_value()?;
            return (self.next() == Symbol::CloseParen).then_some(());
        }
        self.node(Kind::Pair, |this| {
            this.field(Field::Key, Self::identifier)?;
            this.take();
            this.field(Field::Value, Self::element_value)
        })
    }

    pub(super) fn element_value(&mut self) -> Option<()> {
        match self.next() {
            Symbol::At => self.annotation(),
            Symbol::OpenBrace => self.braced_list(Kind::ValueArray, Self::element_value),
            _ => self.expression(),
        }
    }
}
