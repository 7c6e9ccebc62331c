//! Class declarations of every kind and nesting.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Binding, Lowering, dotted, salvaged};
use crate::body::{Code, Stmt};
use crate::decl::{ClassDecl, ClassKind, Import, ImportKind, Member, MethodKey, Modifiers, Nesting};
use crate::tree::{Field, Kind, Node};
use crate::{Name, TypeRef, name};

/// A class whose members are being lowered.
#[derive(Default)]
pub(super) struct OpenClass {
    pub decl: ClassDecl,
    /// The code of its members, if it lies inside a body.
    pub code: Vec<Code>,
    overloads: FxHashMap<Name, u16>,
}

impl OpenClass {
    pub fn new(decl: ClassDecl) -> OpenClass {
        OpenClass { decl, ..OpenClass::default() }
    }

    pub fn next_overload(&mut self, name: Name) -> MethodKey {
        let count = self.overloads.entry(name).or_default();
        *count = count.wrapping_add(1);
        MethodKey { name, overload: count.wrapping_sub(1) }
    }
}

fn name_of(class: Node<'_>) -> Name {
    class.field(Field::Name).map(dotted).unwrap_or_default()
}

impl<'t> Lowering<'t> {
    fn top_level_name(&self, name: &str) -> String {
        let package = self.out.imports.package;
        if package.is_empty() { name.to_owned() } else { format!("{package}.{name}") }
    }

    /// Half-typed code can declare a class twice; the second must not pass for the first.
    pub(super) fn unique_name(&mut self, mut binary_name: String) -> Name {
        while !self.binary_names.insert(Name::new(&binary_name)) {
            binary_name += &format!("${}", self.binary_names.len());
        }
        Name::new(&binary_name)
    }

    fn local_name(&mut self, name: &str) -> (Name, Option<Name>, Option<Member>) {
        let Some((class, member)) = self.body.code else { return (self.unique_name(name.to_owned()), None, None) };
        self.body.local_classes += 1;
        let within = match member {
            Member::Method(key) => format!("{}{}", key.name, key.overload),
            Member::InstanceInit => "init".to_owned(),
            Member::StaticInit => "clinit".to_owned(),
        };
        let binary_name = self.unique_name(format!("{class}${}{within}-{name}", self.body.local_classes));
        (binary_name, Some(class), Some(member))
    }

    pub(super) fn top_level_class(&mut self, node: Node<'t>) {
        let binary_name = self.unique_name(self.top_level_name(&name_of(node)));
        self.declared_class(node, ClassDecl { binary_name, ..ClassDecl::default() });
    }

    /// The class that a compact source file declares implicitly.
    pub(super) fn compact_class(&mut self, root: Node<'t>, members: &[Node<'t>], stem: &str) {
        self.out.imports.list.push(Import { kind: ImportKind::Module, path: name!("java.base") });
        let binary_name = self.unique_name(self.top_level_name(stem));
        self.class(|this| {
            let span = this.span(root);
            let name_span = this.span_of(crate::Span::default());
            let name = Name::new(stem);
            let mut class = OpenClass::new(ClassDecl {
                binary_name,
                name,
                span,
                name_span,
                body_span: span,
                ..ClassDecl::default()
            });
            this.members(&mut class, members);
            class
        });
    }

    pub(super) fn member_class(&mut self, outer: &mut OpenClass, node: Node<'t>) {
        let binary_name = self.unique_name(format!("{}${}", outer.decl.binary_name, name_of(node)));
        outer.decl.member_classes.push((name_of(node), binary_name));
        let in_interface = outer.decl.kind == ClassKind::Interface;
        let modifiers = if in_interface { Modifiers::PUBLIC | Modifiers::STATIC } else { Modifiers::empty() };
        let decl = ClassDecl {
            binary_name,
            nesting: Nesting::Member,
            outer: Some(outer.decl.binary_name),
            modifiers,
            ..ClassDecl::default()
        };
        outer.code.extend(self.declared_class(node, decl));
    }

    pub(super) fn local_class(&mut self, node: Node<'t>) {
        let (binary_name, outer, within) = self.local_name(&name_of(node));
        self.body.scope.push((name_of(node), Binding::Class(binary_name)));
        let decl = ClassDecl { binary_name, nesting: Nesting::Local, outer, within, ..ClassDecl::default() };
        let code = self.inside_body(|this| this.declared_class(node, decl));
        self.body.stmts.push(Stmt::Class(code.into()));
    }

    /// `supertype` is lowered again here, because its spans must lie in the class's table.
    pub(super) fn anonymous_class(
        &mut self,
        head: Node<'t>,
        body: Node<'t>,
        supertype: impl FnOnce(&mut Self) -> TypeRef,
    ) -> (Name, Box<[Code]>) {
        let (binary_name, outer, within) = self.local_name("");
        let lower = |this: &mut Self| {
            let (span, name_span, body_span) = (this.span_between(head, body), this.span(head), this.span(body));
            let superclass = Some(supertype(this).without_annotations());
            let nesting = Nesting::Anonymous;
            let decl = ClassDecl {
                binary_name,
                nesting,
                outer,
                within,
                superclass,
                span,
                name_span,
                body_span,
                ..ClassDecl::default()
            };
            let mut class = OpenClass::new(decl);
            this.members(&mut class, &salvaged(body));
            class
        };
        (binary_name, self.inside_body(|this| this.class(lower)).into())
    }

    fn inside_body(&mut self, lower: impl FnOnce(&mut Self) -> Vec<Code>) -> Vec<Code> {
        self.body.parked_spans = mem::take(&mut self.spans);
        let code = lower(self);
        self.spans = mem::take(&mut self.body.parked_spans);
        code
    }

    /// Gives the class that `lower` makes a table of spans and a place before those that it encloses.
    pub(super) fn class(&mut self, lower: impl FnOnce(&mut Self) -> OpenClass) -> Vec<Code> {
        let index = self.out.classes.len();
        self.out.classes.push(Arc::default());
        self.out.map.classes.push(Box::default());
        let outside = mem::take(&mut self.spans);
        let OpenClass { mut decl, code, .. } = crate::with_stack(|| lower(self));
        decl.finish();
        self.out.classes[index] = Arc::new(decl);
        self.out.map.classes[index] = mem::replace(&mut self.spans, outside).into();
        code
    }

    fn declared_class(&mut self, node: Node<'t>, mut decl: ClassDecl) -> Vec<Code> {
        self.class(|this| {
            let name = node.field(Field::Name).unwrap_or(node);
            let body = node.field(Field::Body).unwrap_or(name);
            let (modifiers, annotations) = this.modifiers(node, Some(name));
            let keyword = node.tokens_and_children().find(|part| part.kind() == Kind::Token).unwrap_or(name);
            decl.name = name_of(node);
            decl.modifiers |= modifiers;
            decl.annotations = annotations;
            decl.annotations.extend(this.comments_before(keyword.start()..=name.start()));
            (decl.kind, decl.modifiers) = match node.kind() {
                Kind::Class => (ClassKind::Class, decl.modifiers),
                Kind::Enum => (ClassKind::Enum, decl.modifiers | Modifiers::STATIC),
                Kind::Record => (ClassKind::Record, decl.modifiers | Modifiers::STATIC | Modifiers::FINAL),
                _ => (ClassKind::Interface, decl.modifiers | Modifiers::STATIC | Modifiers::ABSTRACT),
            };
            for before_owners in [Some(name), node.field(Field::TypeParameters)].into_iter().flatten() {
                decl.annotations.extend(this.owners_after(before_owners, name!("OwnerParams")));
            }
            (decl.span, decl.name_span, decl.body_span) = (this.span(node), this.span(name), this.span(body));
            decl.type_params = this.type_params(node);
            decl.superclass = node.child(Kind::Superclass).and_then(Node::first).map(|ty| this.ty(ty));
            let interfaces =
                node.child(Kind::SuperInterfaces).or(node.child(Kind::ExtendsInterfaces)).and_then(Node::first);
            decl.interfaces = interfaces.into_iter().flat_map(Node::children).map(|ty| this.ty(ty)).collect();
            if node.kind() == Kind::AnnotationType {
                decl.interfaces.push(TypeRef::named(
                    name!("java.lang.annotation.Annotation"),
                    Vec::new(),
                    decl.name_span,
                ));
            }
            let mut class = OpenClass::new(decl);
            this.components(&mut class, node);
            let flatten =
                |member: Node<'t>| if member.kind() == Kind::EnumMembers { salvaged(member) } else { vec![member] };
            this.members(&mut class, &salvaged(body).into_iter().flat_map(flatten).collect::<Vec<_>>());
            class
        })
    }
}
