//! Written types, with each annotation put where Java says that it applies.

use super::{Lowering, dotted};
use crate::decl::TypeParamDecl;
use crate::tree::{Field, Kind, Node};
use crate::{Annotation, Name, OWNER_LIST, Primitive, SpanId, TypeKind, TypeRef, Variance, name};

/// Types that nest deeper are read as unknown. The JVM allows no more array dimensions.
const MAX_TYPE_DEPTH: usize = 255;

/// One pair of brackets, or an ellipsis.
pub(super) struct Dimension {
    annotations: Vec<Annotation>,
    anchor: SpanId,
}

/// The parts of `a.b.C<X>.D<Y>`.
#[derive(Default)]
struct Segments<'t> {
    names: Vec<Node<'t>>,
    /// Each list of type arguments, after the number of names before it.
    args: Vec<(usize, Node<'t>)>,
    annotations: Vec<Node<'t>>,
}

impl<'t> Segments<'t> {
    fn read(&mut self, node: Node<'t>) {
        match node.kind() {
            Kind::ScopedType | Kind::GenericType => {
                crate::with_stack(|| node.children().for_each(|part| self.read(part)))
            }
            Kind::TypeArguments => self.args.push((self.names.len(), node)),
            Kind::TypeIdentifier | Kind::Identifier => self.names.push(node),
            _ if node.is_annotation() => self.annotations.push(node),
            _ => {}
        }
    }
}

impl TypeRef {
    pub(super) fn named(name: Name, args: Vec<TypeRef>, span: SpanId) -> TypeRef {
        TypeRef::bare(
            TypeKind::Named { name, local: None, args: args.into(), outer_args: [].into(), diamond: false },
            span,
        )
    }

    pub(super) fn bare(kind: TypeKind, span: SpanId) -> TypeRef {
        TypeRef { kind, annotations: Vec::new(), span, anchor: span }
    }

    /// The first dimension written is the outermost array.
    pub(super) fn with_dimensions(self, dimensions: Vec<Dimension>, span: SpanId) -> TypeRef {
        dimensions.into_iter().take(MAX_TYPE_DEPTH).rev().fold(self, |element, Dimension { annotations, anchor }| {
            TypeRef { kind: TypeKind::Array(Box::new(element)), annotations, span, anchor }
        })
    }
}

impl<'t> Lowering<'t> {
    pub(super) fn ty(&mut self, node: Node<'t>) -> TypeRef {
        self.nested_type(node, Vec::new(), 0)
    }

    /// The type of a declaration, whose leading `annotations` qualify it too.
    pub(super) fn declared_type(
        &mut self,
        declaration: Node<'t>,
        ty: Option<Node<'t>>,
        annotations: &[Annotation],
    ) -> TypeRef {
        let Some(node) = ty else { return TypeRef::bare(TypeKind::Inferred, self.span(declaration)) };
        let ellipsis = if declaration.kind() == Kind::SpreadParameter {
            self.dimensions(declaration.tokens_and_children().skip_while(|part| part.start() < node.end()))
        } else {
            Vec::new()
        };
        let mut ty = self.nested_type(node, ellipsis, 0);
        let qualifiers = annotations.iter().filter(|annotation| annotation.form != crate::Form::Angle);
        ty.innermost_mut().annotations.splice(0..0, qualifiers.cloned());
        ty
    }

    /// `ty` with the brackets that follow the name in `declarator`, as in `Object a[]`.
    pub(super) fn with_trailing_dimensions(&mut self, ty: TypeRef, declarator: Node<'t>) -> TypeRef {
        let Some(brackets) = declarator.field(Field::Dimensions) else { return ty };
        let span = ty.span;
        ty.with_dimensions(self.dimensions(brackets.tokens_and_children()), span)
    }

    pub(super) fn dimensions(&mut self, parts: impl Iterator<Item = Node<'t>>) -> Vec<Dimension> {
        let mut dimensions = Vec::new();
        let mut annotations = Vec::new();
        let mut open = None;
        for part in parts {
            if part.is_annotation() {
                annotations.push(self.annotation(part));
            }
            let token = if part.kind() == Kind::Token { part.text() } else { "" };
            if matches!(token, "[" | "...") {
                annotations.extend(self.comments_before(part.start()..=part.start()));
                open = Some(part);
            }
            if let ("]" | "...", Some(open)) = (token, open) {
                annotations.extend(self.owners_after(part, name!(OWNER_LIST)));
                let anchor = self.span_between(open, part);
                dimensions.push(Dimension { annotations: std::mem::take(&mut annotations), anchor });
            }
        }
        dimensions
    }

    /// `inner` are dimensions that follow the type, and so lie inside its own.
    fn nested_type(&mut self, node: Node<'t>, mut inner: Vec<Dimension>, depth: usize) -> TypeRef {
        let span = self.span(node);
        let mut annotations = self.comments_before(node.start()..=node.start());
        let last_type = || node.children().filter(|child| child.is_type()).last();
        let mut ty = match node.kind() {
            _ if depth > MAX_TYPE_DEPTH => TypeRef::bare(TypeKind::Inferred, span),
            Kind::AnnotatedType | Kind::ArrayType => {
                annotations.extend(self.annotations_in(node));
                let brackets = node.field(Field::Dimensions).into_iter().flat_map(Node::tokens_and_children);
                inner.splice(0..0, self.dimensions(brackets));
                match last_type() {
                    Some(element) => self.nested_type(element, std::mem::take(&mut inner), depth + 1),
                    None => TypeRef::bare(TypeKind::Inferred, span),
                }
            }
            Kind::Wildcard => {
                annotations.extend(self.annotations_in(node));
                let variance = if node.child(Kind::Super).is_some() { Variance::Super } else { Variance::Extends };
                let bound =
                    last_type().map(|bound| (variance, Box::new(self.nested_type(bound, Vec::new(), depth + 1))));
                TypeRef::bare(TypeKind::Wildcard(bound), span)
            }
            Kind::TypeIdentifier | Kind::Identifier if node.text() == "var" => TypeRef::bare(TypeKind::Inferred, span),
            Kind::TypeIdentifier | Kind::Identifier | Kind::ScopedType | Kind::GenericType => {
                self.named_type(node, span, depth)
            }
            _ => {
                let primitive = Primitive::ALL.into_iter().find(|primitive| primitive.keyword() == node.text());
                TypeRef::bare(primitive.map_or(TypeKind::Inferred, TypeKind::Primitive), span)
            }
        };
        ty.innermost_mut().annotations.splice(0..0, annotations);
        ty.span = span;
        ty.with_dimensions(inner, span)
    }

    fn named_type(&mut self, node: Node<'t>, span: SpanId, depth: usize) -> TypeRef {
        let mut segments = Segments::default();
        segments.read(node);
        let (Some(&first), Some(&last)) = (segments.names.first(), segments.names.last()) else {
            return TypeRef::bare(TypeKind::Inferred, span);
        };
        let mut annotations: Vec<_> = segments.annotations.iter().map(|&node| self.annotation(node)).collect();
        let (name, anchor) = if segments.names.len() == 1 {
            (dotted(first), span)
        } else {
            annotations.extend(self.comments_before(last.start()..=last.start()));
            let names: Vec<_> = segments.names.iter().map(|name| name.text()).collect();
            (Name::new(&names.join(".")), self.span_between(last, node))
        };
        annotations.extend(self.owners_after(node, name!(OWNER_LIST)));
        let (mut args, mut outer_args, mut diamond) = (Vec::new(), Vec::new(), false);
        for &(after, list) in segments.args.iter().rev() {
            let own = after == segments.names.len();
            let types = list.children().map(|arg| self.nested_type(arg, Vec::new(), depth + 1));
            if own { &mut args } else { &mut outer_args }.extend(types);
            diamond |= own && args.is_empty();
        }
        let local = self.find_local_class(first.text());
        let kind = TypeKind::Named { name, local, args: args.into(), outer_args: outer_args.into(), diamond };
        TypeRef { kind, annotations, span, anchor }
    }

    pub(super) fn type_params(&mut self, declaration: Node<'t>) -> Vec<TypeParamDecl> {
        let mut params = Vec::new();
        for param in declaration.list(Field::TypeParameters).filter(|node| node.kind() == Kind::TypeParameter) {
            let Some(name) = param.child(Kind::TypeIdentifier) else { continue };
            let mut annotations = self.annotations_in(param);
            annotations.extend(self.comments_before(param.start()..=name.start()));
            annotations.extend(self.owners_after(name, name!(OWNER_LIST)));
            let bounds =
                param.child(Kind::TypeBound).into_iter().flat_map(Node::children).map(|b| self.ty(b)).collect();
            params.push(TypeParamDecl { name: dotted(name), annotations, bounds, name_span: self.span(name) });
        }
        params
    }
}
