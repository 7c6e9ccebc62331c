//! Fields, methods, constructors and initialisers.

use super::classes::OpenClass;
use super::{Lowering, dotted};
use crate::body::{ExprKind, New, Stmt};
use crate::decl::{CONSTRUCTOR, ClassKind, FieldDecl, Member, MethodDecl, Modifiers, Origin, ParamDecl};
use crate::tree::{Field, Kind, Node};
use crate::{Name, Span, TypeRef, name};

pub(super) enum Parameter {
    Receiver(TypeRef),
    Ordinary(ParamDecl),
}

impl<'t> Lowering<'t> {
    pub(super) fn members(&mut self, class: &mut OpenClass, members: &[Node<'t>]) {
        // Declarators, enum constants and blocks: first the instance ones, then the static ones.
        let mut initializers = [Vec::new(), Vec::new()];
        for &member in members {
            match member.kind() {
                Kind::FieldDecl | Kind::ConstantDecl | Kind::LocalDecl => self.fields(class, member, &mut initializers),
                Kind::EnumConstant => {
                    self.enum_constant_field(class, member);
                    initializers[1].push(member);
                }
                Kind::Block => initializers[0].push(member),
                Kind::StaticInitializer => initializers[1].extend(member.child(Kind::Block)),
                Kind::Method | Kind::Constructor | Kind::CompactConstructor | Kind::AnnotationElement => {
                    self.method(class, member)
                }
                _ if member.is_class() => self.member_class(class, member),
                _ => {}
            }
        }
        for (member, nodes) in [Member::InstanceInit, Member::StaticInit].into_iter().zip(initializers) {
            let (Some(&first), Some(&last)) = (nodes.first(), nodes.last()) else { continue };
            let span = Span { start: self.range(first).start, end: self.range(last).end };
            let name = class.decl.name;
            class.code.extend(self.code(&class.decl, member, span, &[], |this| {
                nodes.iter().for_each(|&node| this.initializer(name, node));
            }));
        }
        self.lombok_members(class);
        self.implicit_members(class);
    }

    fn fields(&mut self, class: &mut OpenClass, node: Node<'t>, initializers: &mut [Vec<Node<'t>>; 2]) {
        let (mut modifiers, annotations) = self.modifiers(node, node.field(Field::Type));
        if class.decl.kind == ClassKind::Interface {
            modifiers |= Modifiers::PUBLIC | Modifiers::STATIC | Modifiers::FINAL;
        }
        let shared = self.declared_type(node, node.field(Field::Type), &annotations);
        let span = self.span(node);
        for declarator in node.children().filter(|child| child.kind() == Kind::Declarator) {
            let Some(name) = declarator.field(Field::Name) else { continue };
            let has_initializer = declarator.field(Field::Value).is_some();
            if has_initializer {
                initializers[usize::from(modifiers.is_static())].push(declarator);
            }
            class.decl.fields.push(FieldDecl {
                name: dotted(name),
                modifiers,
                annotations: annotations.clone(),
                ty: self.with_trailing_dimensions(shared.clone(), declarator),
                origin: Origin::Written,
                has_initializer,
                span,
                name_span: self.span(name),
            });
        }
    }

    fn enum_constant_field(&mut self, class: &mut OpenClass, node: Node<'t>) {
        let Some(name) = node.field(Field::Name) else { return };
        let name_span = self.span(name);
        class.decl.fields.push(FieldDecl {
            name: dotted(name),
            modifiers: Modifiers::PUBLIC | Modifiers::STATIC | Modifiers::FINAL,
            annotations: Vec::new(),
            ty: self.own_type(class.decl.name, name_span),
            origin: Origin::Generated,
            has_initializer: true,
            span: self.span(node),
            name_span,
        });
    }

    /// The type called `name` in the class of that name, which may be local.
    pub(super) fn own_type(&self, name: Name, span: crate::SpanId) -> TypeRef {
        let mut ty = TypeRef::named(name, Vec::new(), span);
        if let crate::TypeKind::Named { local, .. } = &mut ty.kind {
            *local = self.find_local_class(&name);
        }
        ty
    }

    pub(super) fn components(&mut self, class: &mut OpenClass, record: Node<'t>) {
        for node in record.list(Field::Parameters) {
            let Some(Parameter::Ordinary(ParamDecl { name, annotations, ty, name_span, .. })) = self.parameter(node)
            else {
                continue;
            };
            let varargs = if node.kind() == Kind::SpreadParameter { Modifiers::VARARGS } else { Modifiers::empty() };
            let modifiers = Modifiers::PRIVATE | Modifiers::FINAL | varargs;
            let (origin, span) = (Origin::Component, self.span(node));
            class.decl.fields.push(FieldDecl {
                name,
                modifiers,
                annotations,
                ty,
                origin,
                has_initializer: false,
                span,
                name_span,
            });
        }
    }

    fn initializer(&mut self, class_name: Name, node: Node<'t>) {
        let Some(name) = node.field(Field::Name) else { return self.stmt(node) };
        let span = self.span(node);
        let value = if node.kind() == Kind::EnumConstant {
            let args = self.arguments(node);
            let anonymous = node.field(Field::Body).map(|body| {
                self.anonymous_class(name, body, |this| {
                    let span = this.span(name);
                    this.own_type(class_name, span)
                })
            });
            let ty = self.own_type(class_name, span);
            self.add(ExprKind::New(Box::new(New { outer: None, ty, args, anonymous, keyword: None })), span)
        } else {
            self.expr_in(node, Field::Value)
        };
        self.body.stmts.push(Stmt::InitField { name: dotted(name), value, span });
    }

    pub(super) fn parameter(&mut self, node: Node<'t>) -> Option<Parameter> {
        let written = node.children().find(|child| child.is_type())?;
        let (modifiers, annotations) = self.modifiers(node, Some(written));
        let ty = self.declared_type(node, Some(written), &annotations);
        let declarator = node.child(Kind::Declarator).unwrap_or(node);
        let name = declarator.field(Field::Name).filter(|name| name.text() != "this");
        match (node.kind(), name) {
            (Kind::Parameter | Kind::SpreadParameter, Some(name)) => {
                let ty = self.with_trailing_dimensions(ty, declarator);
                let (name, name_span) = (dotted(name), self.span(name));
                Some(Parameter::Ordinary(ParamDecl {
                    name,
                    is_final: modifiers.is_final(),
                    annotations,
                    ty,
                    name_span,
                }))
            }
            (Kind::Parameter | Kind::ReceiverParameter, _) => Some(Parameter::Receiver(ty)),
            _ => None,
        }
    }

    fn method(&mut self, class: &mut OpenClass, node: Node<'t>) {
        let Some(name) = node.field(Field::Name) else { return };
        let (written_result, body) = (node.field(Field::Type), node.field(Field::Body));
        let is_constructor = matches!(node.kind(), Kind::Constructor | Kind::CompactConstructor);
        // First, so that a comment on a bound is not taken for one among the modifiers.
        let type_params = self.type_params(node);
        let (mut modifiers, mut annotations) = self.modifiers(node, written_result.or(Some(name)));
        if class.decl.kind == ClassKind::Interface {
            modifiers.set(Modifiers::PUBLIC, !modifiers.is_private());
            modifiers.set(Modifiers::ABSTRACT, body.is_none() && !modifiers.is_static() && !is_default(node));
        }
        let result = (!is_constructor).then(|| {
            let ty = self.declared_type(node, written_result, &annotations);
            self.with_trailing_dimensions(ty, node)
        });
        annotations.extend(self.owners_after(name, name!("OwnerParams")));
        let (mut receiver, mut params) = (None, Vec::new());
        for parameter in node.list(Field::Parameters) {
            modifiers.set(Modifiers::VARARGS, parameter.kind() == Kind::SpreadParameter);
            match self.parameter(parameter) {
                Some(Parameter::Receiver(ty)) => receiver = Some(ty),
                Some(Parameter::Ordinary(param)) => params.push(param),
                None => {}
            }
        }
        let compact = node.kind() == Kind::CompactConstructor;
        if compact {
            (params, modifiers) = super::generated::canonical_params(&class.decl, modifiers);
        }
        params.shrink_to_fit();
        let name_span = self.span(name);
        let method = MethodDecl {
            key: class.next_overload(if is_constructor { name!(CONSTRUCTOR) } else { dotted(name) }),
            modifiers,
            annotations,
            type_params,
            receiver,
            params,
            result,
            origin: if compact { Origin::Component } else { Origin::Written },
            has_body: body.is_some(),
            span: self.span(node),
            name_span,
            params_span: node.field(Field::Parameters).map_or(name_span, |list| self.span(list)),
            body_span: body.map_or(name_span, |body| self.span(body)),
        };
        let (name_range, params) = (self.range(name), self.params_of(&method));
        if let Some(body) = body {
            let extends = class.decl.superclass.is_some();
            class.code.extend(self.code(&class.decl, Member::Method(method.key), self.range(node), &params, |this| {
                if is_constructor && extends && body.child(Kind::Delegate).is_none() {
                    this.implicit_super(name_range);
                }
                this.statements(body, this.body.scope.len() - params.len());
                if compact {
                    params.iter().for_each(|&(name, _, span)| this.store_parameter(name, span));
                }
            }));
        }
        class.decl.methods.push(method);
    }

    pub(super) fn params_of(&self, method: &MethodDecl) -> Vec<(Name, bool, Span)> {
        method.params.iter().map(|param| (param.name, param.is_final, self.spans[param.name_span.0 as usize])).collect()
    }
}

/// In a stub, a default method has no body.
fn is_default(method: Node<'_>) -> bool {
    method.child(Kind::Modifiers).is_some_and(|modifiers| modifiers.children().any(|word| word.text() == "default"))
}
