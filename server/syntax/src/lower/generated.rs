//! Members that nobody wrote, given bodies so that what flows through them is seen like anything else.

use super::Lowering;
use super::classes::OpenClass;
use crate::body::{ExprId, ExprKind, Stmt};
use crate::decl::{
    CONSTRUCTOR, ClassDecl, ClassKind, FieldDecl, Member, MethodDecl, Modifiers, Nesting, Origin, ParamDecl,
};
use crate::{Name, Span, SpanId, TypeKind, TypeRef, name};

/// The signature of a generated method.
pub(super) struct Generated {
    pub name: Name,
    pub modifiers: Modifiers,
    pub params: Vec<ParamDecl>,
    pub result: Option<TypeRef>,
    pub origin: Origin,
    /// The field's or class's name.
    pub at: SpanId,
}

/// What a generated method does.
#[derive(Clone, Copy)]
pub(super) enum Behaviour {
    Opaque,
    ReturnsField(Name),
    /// Stores each parameter in the field of its name.
    Stores {
        returns_this: bool,
    },
}

pub(super) fn parameter_for(field: &FieldDecl) -> ParamDecl {
    let ty = if field.origin == Origin::Component { field.ty.clone() } else { field.ty.without_annotations() };
    ParamDecl { name: field.name, is_final: false, annotations: Vec::new(), ty, name_span: field.name_span }
}

pub(super) fn canonical_params(record: &ClassDecl, modifiers: Modifiers) -> (Vec<ParamDecl>, Modifiers) {
    let components = record.fields.iter().filter(|field| field.origin == Origin::Component);
    let varargs = components.clone().next_back().map_or(Modifiers::empty(), |last| last.modifiers & Modifiers::VARARGS);
    (components.map(parameter_for).collect(), modifiers | varargs)
}

/// Whether two written types have the same erasure, as far as their spelling shows.
fn erase_alike(a: &TypeRef, b: &TypeRef) -> bool {
    match (&a.kind, &b.kind) {
        (TypeKind::Named { name: a, .. }, TypeKind::Named { name: b, .. }) => a.simple() == b.simple(),
        (TypeKind::Array(a), TypeKind::Array(b)) => erase_alike(a, b),
        (a, b) => a == b,
    }
}

impl Lowering<'_> {
    pub(super) fn implicit_members(&mut self, class: &mut OpenClass) {
        let at = class.decl.name_span;
        let access = class.decl.modifiers & (Modifiers::PUBLIC | Modifiers::PROTECTED | Modifiers::PRIVATE);
        let (params, modifiers) = canonical_params(&class.decl, access);
        let is_canonical = |method: &MethodDecl| {
            method.params.len() == params.len()
                && method.params.iter().zip(&params).all(|(a, b)| erase_alike(&a.ty, &b.ty))
        };
        let mut constructors = class.decl.methods.iter().filter(|method| method.result.is_none());
        let (needs_constructor, origin) = match class.decl.kind {
            ClassKind::Interface => (false, Origin::Generated),
            ClassKind::Record => (!constructors.any(is_canonical), Origin::Component),
            _ => (class.decl.nesting != Nesting::Anonymous && constructors.next().is_none(), Origin::Generated),
        };
        for component in &params {
            let (name, result, at) = (component.name, Some(component.ty.clone()), component.name_span);
            let accessor = Generated { name, modifiers: Modifiers::PUBLIC, params: Vec::new(), result, origin, at };
            self.generate_unless_written(class, accessor, Behaviour::ReturnsField(name));
        }
        if needs_constructor {
            let constructor = Generated { name: name!(CONSTRUCTOR), modifiers, params, result: None, origin, at };
            self.generate(class, constructor, Behaviour::Stores { returns_this: false });
        }
        let public = |name, modifiers, params, result| Generated {
            name,
            modifiers: Modifiers::PUBLIC | modifiers,
            params,
            result: Some(result),
            origin: Origin::Generated,
            at,
        };
        let param = |name, ty| ParamDecl { name, is_final: false, annotations: Vec::new(), ty, name_span: at };
        let string = || TypeRef::named(name!("java.lang.String"), Vec::new(), at);
        if class.decl.kind == ClassKind::Enum {
            let own = self.own_type(class.decl.name, at);
            let all = TypeRef::bare(TypeKind::Array(Box::new(own.clone())), at);
            self.generate(class, public(name!("values"), Modifiers::STATIC, Vec::new(), all), Behaviour::Opaque);
            let by_name = public(name!("valueOf"), Modifiers::STATIC, vec![param(name!("name"), string())], own);
            self.generate(class, by_name, Behaviour::Opaque);
        }
        if class.decl.kind == ClassKind::Record {
            let primitive = |primitive| TypeRef::bare(TypeKind::Primitive(primitive), at);
            let other = param(name!("other"), TypeRef::named(name!("java.lang.Object"), Vec::new(), at));
            for method in [
                public(name!("toString"), Modifiers::FINAL, Vec::new(), string()),
                public(name!("hashCode"), Modifiers::FINAL, Vec::new(), primitive(crate::Primitive::Int)),
                public(name!("equals"), Modifiers::FINAL, vec![other], primitive(crate::Primitive::Boolean)),
            ] {
                self.generate_unless_written(class, method, Behaviour::Opaque);
            }
        }
    }

    pub(super) fn generate_unless_written(&mut self, class: &mut OpenClass, method: Generated, behaviour: Behaviour) {
        let same =
            |written: &MethodDecl| written.key.name == method.name && written.params.len() == method.params.len();
        if !class.decl.methods.iter().any(same) {
            self.generate(class, method, behaviour);
        }
    }

    pub(super) fn generate(&mut self, class: &mut OpenClass, method: Generated, behaviour: Behaviour) {
        let Generated { name, modifiers, params, result, origin, at } = method;
        let calls_super = result.is_none() && class.decl.superclass.is_some();
        let method = MethodDecl {
            key: class.next_overload(name),
            modifiers,
            annotations: Vec::new(),
            type_params: Vec::new(),
            receiver: None,
            params,
            result,
            origin,
            has_body: !matches!(behaviour, Behaviour::Opaque),
            span: at,
            name_span: at,
            params_span: at,
            body_span: at,
        };
        let (place, params) = (self.spans[at.0 as usize], self.params_of(&method));
        let lower = |this: &mut Self| {
            if calls_super {
                this.implicit_super(place);
            }
            let span = this.span_of(place);
            let returned = match behaviour {
                Behaviour::ReturnsField(field) => Some(this.own_field(field, span)),
                Behaviour::Stores { returns_this } => {
                    params.iter().for_each(|&(name, _, span)| this.store_parameter(name, span));
                    returns_this.then(|| this.add(ExprKind::This(None), span))
                }
                Behaviour::Opaque => None,
            };
            this.body.stmts.extend(returned.map(|value| Stmt::Return { value, span }));
        };
        if method.has_body {
            class.code.extend(self.code(&class.decl, Member::Method(method.key), place, &params, lower));
        }
        class.decl.methods.push(method);
    }

    fn own_field(&mut self, name: Name, span: SpanId) -> ExprId {
        self.add(ExprKind::Name { name, local: None }, span)
    }

    pub(super) fn implicit_super(&mut self, place: Span) {
        let span = self.span_of(place);
        let call = self.add(ExprKind::Delegate { to_super: true, outer: None, args: [].into(), written: false }, span);
        self.body.stmts.push(Stmt::Expr(call));
    }

    /// `this.name = name;`
    pub(super) fn store_parameter(&mut self, name: Name, place: Span) {
        let span = self.span_of(place);
        let target = self.own_field(name, span);
        let value = self.add(ExprKind::Name { name, local: self.find_local(name) }, span);
        let store = self.add(ExprKind::Assign { target, value }, span);
        self.body.stmts.push(Stmt::Expr(store));
    }
}
