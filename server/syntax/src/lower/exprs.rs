//! Expressions. Parentheses leave no trace.

use std::mem;

use super::control::completes_normally;
use super::members::Parameter;
use super::{Lowering, dotted};
use crate::body::{Call, ExprId, ExprKind, Lambda, New, Operator, Test};
use crate::decl::CONSTRUCTOR;
use crate::tree::{Field, Kind, Node};
use crate::{OWNER_LIST, Primitive, TypeKind, TypeRef, name};

impl<'t> Lowering<'t> {
    pub(super) fn expr_in(&mut self, node: Node<'t>, field: Field) -> ExprId {
        self.expr_or_missing(node.field(field), node)
    }

    pub(super) fn expr_or_missing(&mut self, node: Option<Node<'t>>, parent: Node<'t>) -> ExprId {
        match node {
            Some(node) => self.expr(node),
            None => self.add_at(ExprKind::Missing, parent),
        }
    }

    fn add_at(&mut self, kind: ExprKind, node: Node<'t>) -> ExprId {
        let span = self.span(node);
        self.add(kind, span)
    }

    pub(super) fn arguments(&mut self, node: Node<'t>) -> Box<[ExprId]> {
        node.list(Field::Arguments).map(|arg| self.expr(arg)).collect()
    }

    pub(super) fn expr(&mut self, node: Node<'t>) -> ExprId {
        crate::with_stack(|| match node.kind() {
            Kind::Parenthesized => self.expr_or_missing(node.first(), node),
            Kind::Binary => self.binary(node),
            Kind::InstanceOf => self.instance_of(node),
            Kind::Unary => {
                let operand = self.expr_in(node, Field::Operand);
                let unary = self.add_at(ExprKind::Unary { operand }, node);
                for outcome in [true, false] {
                    self.introduce(unary, outcome, self.introduced(operand, !outcome));
                }
                unary
            }
            _ => {
                let kind = self.expr_kind(node);
                self.add_at(kind, node)
            }
        })
    }

    fn expr_kind(&mut self, node: Node<'t>) -> ExprKind {
        let suffixed = |letters: [char; 2], with, without| {
            ExprKind::Literal(if node.text().ends_with(letters) { with } else { without })
        };
        match node.kind() {
            Kind::DecimalInt | Kind::HexInt | Kind::OctalInt | Kind::BinaryInt => {
                suffixed(['l', 'L'], Primitive::Long, Primitive::Int)
            }
            Kind::DecimalFloat | Kind::HexFloat => suffixed(['f', 'F'], Primitive::Float, Primitive::Double),
            Kind::True | Kind::False => ExprKind::Literal(Primitive::Boolean),
            Kind::Character => ExprKind::Literal(Primitive::Char),
            Kind::String => ExprKind::String,
            Kind::Null => ExprKind::Null,
            Kind::This => ExprKind::This(None),
            Kind::Super => ExprKind::Super(None),
            Kind::Identifier | Kind::TypeIdentifier => self.name(node),
            Kind::ClassLiteral => {
                node.first().map_or(ExprKind::Missing, |ty| ExprKind::ClassLiteral(Box::new(self.ty(ty))))
            }
            Kind::FieldAccess => self.field_access(node),
            Kind::ScopedType if !node.text().contains(['<', '@']) => match (node.first(), node.children().last()) {
                (Some(class), Some(name)) if name.text() == "super" => ExprKind::Super(Some(dotted(class))),
                (Some(object), Some(name)) => {
                    ExprKind::Field { object: self.expr(object), name: dotted(name), name_span: self.span(name) }
                }
                _ => ExprKind::Missing,
            },
            Kind::ArrayAccess => {
                ExprKind::Index { array: self.expr_in(node, Field::Array), index: self.expr_in(node, Field::Index) }
            }
            Kind::Call => self.call(node),
            Kind::Delegate => ExprKind::Delegate {
                to_super: node.field(Field::Constructor).is_some_and(|keyword| keyword.kind() == Kind::Super),
                outer: node.field(Field::Object).map(|outer| self.expr(outer)),
                args: self.arguments(node),
                written: true,
            },
            Kind::New => self.new_object(node),
            Kind::NewArray => self.new_array(node),
            Kind::ArrayInitializer => {
                ExprKind::NewArray { ty: None, lengths: [].into(), elements: self.elements(Some(node)) }
            }
            Kind::Cast => self.cast(node),
            Kind::Assign => {
                let (target, value) = (self.expr_in(node, Field::Left), self.expr_in(node, Field::Right));
                if node.token("=").is_some() {
                    ExprKind::Assign { target, value }
                } else {
                    ExprKind::Update { target, operand: Some(value) }
                }
            }
            Kind::Update => ExprKind::Update { target: self.expr_or_missing(node.first(), node), operand: None },
            Kind::Ternary => {
                let condition = self.expr_in(node, Field::Condition);
                let then = self.assuming(condition, true, |this| this.expr_in(node, Field::Consequence));
                let otherwise = self.assuming(condition, false, |this| this.expr_in(node, Field::Alternative));
                ExprKind::Conditional { condition, branches: [then, otherwise] }
            }
            Kind::Switch => self.switch_expression(node),
            Kind::Lambda => self.lambda(node),
            Kind::MethodRef => {
                let named = node.children().skip(1).find(|child| child.kind() == Kind::Identifier);
                ExprKind::MethodRef {
                    receiver: self.expr_or_missing(node.first(), node),
                    name: named.map_or(name!(CONSTRUCTOR), dotted),
                }
            }
            _ if node.is_type() => ExprKind::Type(Box::new(self.ty(node))),
            _ => ExprKind::Missing,
        }
    }

    fn name(&mut self, node: Node<'t>) -> ExprKind {
        let name = dotted(node);
        match self.find_local(name) {
            None if self.find_local_class(&name).is_some() => ExprKind::Type(Box::new(self.ty(node))),
            local => ExprKind::Name { name, local },
        }
    }

    /// The object of a field access or call, `C.super` included.
    fn object(&mut self, node: Node<'t>) -> Option<ExprId> {
        let object = node.field(Field::Object)?;
        Some(match node.children().skip(1).find(|child| child.kind() == Kind::Super) {
            Some(keyword) => {
                let span = self.span_between(object, keyword);
                self.add(ExprKind::Super(Some(dotted(object))), span)
            }
            None => self.expr(object),
        })
    }

    fn field_access(&mut self, node: Node<'t>) -> ExprKind {
        let Some(name) = node.field(Field::Member) else { return ExprKind::Missing };
        match name.text() {
            "this" => return ExprKind::This(node.field(Field::Object).map(dotted)),
            // In `C.super::m`.
            "super" => return ExprKind::Super(node.field(Field::Object).map(dotted)),
            _ => {}
        }
        let Some(object) = self.object(node) else { return ExprKind::Missing };
        ExprKind::Field { object, name: dotted(name), name_span: self.span(name) }
    }

    fn call(&mut self, node: Node<'t>) -> ExprKind {
        let Some(name) = node.field(Field::Name) else { return ExprKind::Missing };
        ExprKind::Call(Box::new(Call {
            receiver: self.object(node),
            type_args: node.list(Field::TypeArguments).map(|ty| self.ty(ty)).collect(),
            name: dotted(name),
            name_span: self.span(name),
            owners: self.owners_after(name, name!(OWNER_LIST)),
            args: self.arguments(node),
        }))
    }

    /// The type after `new`, with the annotations between the two.
    fn created_type(&mut self, node: Node<'t>, keyword: Node<'t>, written: Node<'t>) -> TypeRef {
        let mut annotations = self.annotations_in(node);
        annotations.extend(self.comments_before(keyword.end()..=written.start()));
        self.declared_type(node, Some(written), &annotations)
    }

    fn new_object(&mut self, node: Node<'t>) -> ExprKind {
        let (Some(keyword), Some(written)) = (node.token("new"), node.field(Field::Type)) else {
            return ExprKind::Missing;
        };
        ExprKind::New(Box::new(New {
            outer: node.first().filter(|first| first.start() < keyword.start()).map(|outer| self.expr(outer)),
            ty: self.created_type(node, keyword, written),
            args: self.arguments(node),
            anonymous: node
                .child(Kind::ClassBody)
                .map(|body| self.anonymous_class(written, body, |this| this.ty(written))),
            keyword: Some(self.span(keyword)),
        }))
    }

    fn new_array(&mut self, node: Node<'t>) -> ExprKind {
        let (Some(keyword), Some(written)) = (node.token("new"), node.field(Field::Type)) else {
            return ExprKind::Missing;
        };
        let element = self.created_type(node, keyword, written);
        let brackets =
            || node.children().filter(|child| matches!(child.kind(), Kind::DimensionExpr | Kind::Dimensions));
        let dimensions = self.dimensions(brackets().flat_map(Node::tokens_and_children));
        let lengths = brackets()
            .flat_map(Node::children)
            .filter(|part| part.is_expression())
            .map(|length| self.expr(length))
            .collect();
        let ty = element.with_dimensions(dimensions, self.span_between(written, brackets().last().unwrap_or(written)));
        ExprKind::NewArray { ty: Some(Box::new(ty)), lengths, elements: self.elements(node.field(Field::Value)) }
    }

    fn elements(&mut self, initializer: Option<Node<'t>>) -> Box<[ExprId]> {
        initializer.into_iter().flat_map(Node::children).map(|element| self.expr(element)).collect()
    }

    fn cast(&mut self, node: Node<'t>) -> ExprKind {
        let signed = node
            .field(Field::Value)
            .filter(|value| value.kind() == Kind::Unary && value.text().starts_with(['+', '-']));
        let name = node.first().filter(|ty| matches!(ty.kind(), Kind::TypeIdentifier | Kind::ScopedType));
        if let (Some(name), Some(signed)) = (name, signed) {
            // The grammar can read `(a) + b` as a cast, which only a primitive type allows (JLS 15.16).
            return ExprKind::Binary {
                op: Operator::Add,
                left: self.expr(name),
                right: self.expr_in(signed, Field::Operand),
            };
        }
        let types = node.children().filter(|child| child.role() == Field::Type).map(|ty| self.ty(ty)).collect();
        ExprKind::Cast { types, value: self.expr_in(node, Field::Value) }
    }

    fn binary(&mut self, node: Node<'t>) -> ExprId {
        let operator = node.field(Field::Operator).map_or("", Node::text);
        let op = match operator {
            "+" => Operator::Add,
            "-" | "*" | "/" | "%" | "&" | "|" | "^" => Operator::Arithmetic,
            "<<" | ">>" | ">>>" => Operator::Shift,
            "&&" => Operator::Test(Test::And),
            "||" => Operator::Test(Test::Or),
            "==" => Operator::Test(Test::Equal),
            "<" => Operator::Test(Test::Less),
            "<=" => Operator::Test(Test::AtMost),
            ">" => Operator::Test(Test::Greater),
            ">=" => Operator::Test(Test::AtLeast),
            _ => Operator::Test(Test::NotEqual),
        };
        let goes_on = operator != "||";
        let left = self.expr_in(node, Field::Left);
        let right = self.assuming(left, goes_on, |this| this.expr_in(node, Field::Right));
        let binary = self.add_at(ExprKind::Binary { op, left, right }, node);
        if matches!(operator, "&&" | "||") {
            self.introduce(binary, goes_on, [self.introduced(left, goes_on), self.introduced(right, goes_on)].concat());
        }
        binary
    }

    fn lambda(&mut self, node: Node<'t>) -> ExprKind {
        let (Some(list), Some(body)) = (node.field(Field::Parameters), node.field(Field::Body)) else {
            return ExprKind::Missing;
        };
        let written = if list.kind() == Kind::Identifier { vec![list] } else { list.children().collect() };
        let (mut params, mut explicit) = (Vec::new(), true);
        for param in written {
            let (name, ty, is_final, span) = match self.parameter(param) {
                Some(Parameter::Ordinary(param)) => (param.name, Some(param.ty), param.is_final, param.name_span),
                _ => (dotted(param), None, false, self.span(param)),
            };
            explicit &= ty.as_ref().is_some_and(|ty| ty.kind != TypeKind::Inferred);
            params.push(self.local(name, ty, is_final, span));
        }
        let outside = (mem::take(&mut self.body.returned), mem::take(&mut self.body.returns_nothing));
        let is_expression = body.kind() != Kind::Block;
        let stmts = self.collect_stmts(|this| {
            params.iter().for_each(|&param| this.bind(param));
            if is_expression { this.give_back(Some(body), body) } else { this.stmt(body) }
        });
        let results: Box<[ExprId]> = mem::replace(&mut self.body.returned, outside.0).into();
        let returns_nothing = mem::replace(&mut self.body.returns_nothing, outside.1);
        let is_statement = matches!(body.kind(), Kind::Call | Kind::New | Kind::Assign | Kind::Update);
        let fits_void = if is_expression { is_statement } else { results.is_empty() };
        let fits_value = !results.is_empty() || !returns_nothing && !completes_normally(body);
        ExprKind::Lambda(Box::new(Lambda {
            params: params.into(),
            explicit,
            stmts,
            results,
            is_expression,
            fits_void,
            fits_value,
        }))
    }
}
