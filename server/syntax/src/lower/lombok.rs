//! The members that Lombok generates: getters, setters, `with` methods, constructors, builders and loggers.

use super::Lowering;
use super::classes::OpenClass;
use super::generated::{Behaviour, Generated, parameter_for};
use crate::body::{ExprId, ExprKind, New, Stmt};
use crate::decl::{CONSTRUCTOR, ClassDecl, ClassKind, FieldDecl, ImportKind, Member, Modifiers, Nesting, Origin};
use crate::{Annotation, Name, Primitive, SpanId, TypeKind, TypeRef, name};

const LOGGERS: [(&str, &str); 4] = [
    ("Slf4j", "org.slf4j.Logger"),
    ("Log", "java.util.logging.Logger"),
    ("Log4j2", "org.apache.logging.log4j.Logger"),
    ("CommonsLog", "org.apache.commons.logging.Log"),
];

fn capitalized(prefix: &str, name: &str) -> Name {
    let mut letters = name.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    Name::new(&format!("{prefix}{first}{}", letters.as_str()))
}

/// `None` for `AccessLevel.NONE`.
fn access(annotation: &Annotation) -> Option<Modifiers> {
    match annotation.arg("access").or(annotation.arg("value")).map(|level| level.value.simple()) {
        Some("NONE") => None,
        Some("PRIVATE") => Some(Modifiers::PRIVATE),
        Some("PROTECTED") => Some(Modifiers::PROTECTED),
        Some("PACKAGE" | "MODULE") => Some(Modifiers::empty()),
        _ => Some(Modifiers::PUBLIC),
    }
}

fn type_with_params(name: Name, class: &ClassDecl, at: SpanId) -> TypeRef {
    TypeRef::named(name, class.type_params.iter().map(|param| TypeRef::named(param.name, Vec::new(), at)).collect(), at)
}

fn method(name: Name, modifiers: Modifiers, fields: &[&FieldDecl], result: Option<TypeRef>, at: SpanId) -> Generated {
    let params = fields.iter().map(|field| parameter_for(field)).collect();
    Generated { name, modifiers, params, result, origin: Origin::Generated, at }
}

impl Lowering<'_> {
    fn lombok<'a>(&self, annotations: &'a [Annotation], simple: &str) -> Option<&'a Annotation> {
        let imported = || {
            let from_lombok =
                self.out.imports.list.iter().filter(|import| import.path.split('.').next() == Some("lombok"));
            from_lombok.into_iter().any(|import| import.kind == ImportKind::OnDemand || import.path.simple() == simple)
        };
        annotations
            .iter()
            .find(|a| a.name.simple() == simple && (a.name.starts_with("lombok.") || &*a.name == simple && imported()))
    }

    pub(super) fn lombok_members(&mut self, class: &mut OpenClass) {
        let annotations = class.decl.annotations.clone();
        if annotations.is_empty() && class.decl.fields.iter().all(|field| field.annotations.is_empty()) {
            return;
        }
        if self.lombok(&annotations, "Value").is_some() {
            class.decl.modifiers |= Modifiers::FINAL;
            for field in class.decl.fields.iter_mut().filter(|field| !field.modifiers.is_static()) {
                field.modifiers |= Modifiers::FINAL;
                field.modifiers.set(Modifiers::PRIVATE, !field.modifiers.is_exported());
            }
        }
        let fields = class.decl.fields.clone();
        fields.iter().for_each(|field| self.accessors(class, &annotations, field));
        let settable = |field: &&FieldDecl| {
            let has_default = field.annotations.iter().any(|annotation| annotation.name.ends_with("Default"));
            !field.modifiers.is_static() && (!field.modifiers.is_final() || !field.has_initializer || has_default)
        };
        let settable: Vec<_> = fields.iter().filter(settable).collect();
        self.constructors(class, &annotations, &settable);
        if self.lombok(&annotations, "Builder").is_some() && class.decl.nesting != Nesting::Local {
            self.builder(class, &settable);
        }
        for (_, logger) in LOGGERS.iter().filter(|(annotation, _)| self.lombok(&annotations, annotation).is_some()) {
            let at = class.decl.name_span;
            class.decl.fields.push(FieldDecl {
                name: name!("log"),
                modifiers: Modifiers::PRIVATE | Modifiers::STATIC | Modifiers::FINAL,
                annotations: Vec::new(),
                ty: TypeRef::named(Name::new(logger), Vec::new(), at),
                origin: Origin::Generated,
                has_initializer: true,
                span: at,
                name_span: at,
            });
        }
    }

    fn accessors(&mut self, class: &mut OpenClass, on_class: &[Annotation], field: &FieldDecl) {
        let inherited = if field.modifiers.is_static() { &[] } else { on_class };
        let asked = |names: &[&str]| {
            let own = self.lombok(&field.annotations, names[0]);
            own.or_else(|| names.iter().find_map(|name| self.lombok(inherited, name))).and_then(access)
        };
        let (getter, setter, with) =
            (asked(&["Getter", "Data", "Value"]), asked(&["Setter", "Data"]), asked(&["With"]));
        let style = self.lombok(&field.annotations, "Accessors").or(self.lombok(on_class, "Accessors"));
        let is_set = |key| style.and_then(|style| style.arg(key)).is_some_and(|arg| &*arg.value == "true");
        let (fluent, at) = (is_set("fluent"), field.name_span);
        let is_boolean = field.ty.kind == TypeKind::Primitive(Primitive::Boolean);
        let stem = field.name.strip_prefix("is").filter(|rest| is_boolean && rest.starts_with(char::is_uppercase));
        let named = |prefix| if fluent { field.name } else { capitalized(prefix, stem.unwrap_or(&field.name)) };
        let scope = field.modifiers & Modifiers::STATIC;
        let own = type_with_params(class.decl.name, &class.decl, at);
        if let Some(access) = getter {
            let name = named(if is_boolean { "is" } else { "get" });
            let getter = method(name, access | scope, &[], Some(field.ty.without_annotations()), at);
            self.generate_unless_written(class, getter, Behaviour::ReturnsField(field.name));
        }
        if let Some(access) = setter.filter(|_| !field.modifiers.is_final()) {
            let returns_this = (fluent || is_set("chain")) && scope.is_empty();
            let result =
                if returns_this { own.clone() } else { TypeRef::bare(TypeKind::Primitive(Primitive::Void), at) };
            let setter = method(named("set"), access | scope, &[field], Some(result), at);
            self.generate_unless_written(class, setter, Behaviour::Stores { returns_this });
        }
        if let Some(access) = with {
            let with = method(capitalized("with", &field.name), access, &[field], Some(own), at);
            self.generate_unless_written(class, with, Behaviour::Opaque);
        }
    }

    fn constructors(&mut self, class: &mut OpenClass, annotations: &[Annotation], settable: &[&FieldDecl]) {
        let is_required = |field: &&FieldDecl| {
            !field.has_initializer
                && (field.modifiers.is_final() || self.lombok(&field.annotations, "NonNull").is_some())
        };
        let required: Vec<_> = settable.iter().copied().filter(is_required).collect();
        let asked = |choices: &[(&str, &[&'_ FieldDecl])]| -> Vec<_> {
            let found = |(index, (name, _)): (usize, &(&str, _))| Some((index, self.lombok(annotations, name)?));
            choices.iter().enumerate().filter_map(found).collect()
        };
        let explicit =
            [("NoArgsConstructor", &[][..]), ("RequiredArgsConstructor", &required), ("AllArgsConstructor", settable)];
        let implied = [("Builder", settable), ("Value", settable), ("Data", &required)];
        let mut wanted: Vec<_> = asked(&explicit).into_iter().map(|(index, by)| (explicit[index].1, by)).collect();
        let has_constructor =
            class.decl.kind == ClassKind::Record || class.decl.methods.iter().any(|m| m.result.is_none());
        if wanted.is_empty() && !has_constructor {
            wanted.extend(asked(&implied).first().map(|&(index, by)| (implied[index].1, by)));
        }
        let at = class.decl.name_span;
        for (fields, annotation) in wanted {
            let access = if annotation.name.simple() == "Builder" { None } else { access(annotation) };
            let constructor = method(name!(CONSTRUCTOR), access.unwrap_or_default(), fields, None, at);
            self.generate(class, constructor, Behaviour::Stores { returns_this: false });
            if let Some(factory) = annotation.arg("staticName").or(annotation.arg("staticConstructor")) {
                let own = type_with_params(class.decl.name, &class.decl, at);
                self.generic_factory(
                    class,
                    method(factory.value, Modifiers::PUBLIC | Modifiers::STATIC, fields, Some(own), at),
                );
            }
        }
    }

    /// A static method that repeats the class's type parameters.
    fn generic_factory(&mut self, class: &mut OpenClass, factory: Generated) {
        let before = class.decl.methods.len();
        self.generate_unless_written(class, factory, Behaviour::Opaque);
        if let Some(generated) = class.decl.methods.get_mut(before) {
            generated.type_params = class.decl.type_params.clone();
        }
    }

    fn builder(&mut self, class: &mut OpenClass, fields: &[&FieldDecl]) {
        let (at, name) = (class.decl.name_span, Name::new(&format!("{}Builder", class.decl.name)));
        let own = type_with_params(name, &class.decl, at);
        self.generic_factory(
            class,
            method(name!("builder"), Modifiers::PUBLIC | Modifiers::STATIC, &[], Some(own.clone()), at),
        );
        self.generate_unless_written(
            class,
            method(name!("toBuilder"), Modifiers::PUBLIC, &[], Some(own.clone()), at),
            Behaviour::Opaque,
        );
        if class.decl.member_classes.iter().any(|&(written, _)| written == name) {
            return;
        }
        let binary_name = self.unique_name(format!("{}${name}", class.decl.binary_name));
        class.decl.member_classes.push((name, binary_name));
        let (outer, outer_spans) = (&class.decl, self.spans.clone());
        let copy = |field: &&FieldDecl| FieldDecl {
            modifiers: Modifiers::PRIVATE,
            annotations: Vec::new(),
            ty: field.ty.without_annotations(),
            origin: Origin::Generated,
            has_initializer: false,
            ..(*field).clone()
        };
        let code = self.class(|this| {
            this.spans = outer_spans;
            let mut builder = OpenClass::new(ClassDecl {
                binary_name,
                name,
                nesting: Nesting::Member,
                modifiers: Modifiers::PUBLIC | Modifiers::STATIC,
                outer: Some(outer.binary_name),
                type_params: outer.type_params.clone(),
                fields: fields.iter().map(copy).collect(),
                span: at,
                name_span: at,
                body_span: at,
                ..ClassDecl::default()
            });
            for field in builder.decl.fields.clone() {
                let setter = method(field.name, Modifiers::PUBLIC, &[&field], Some(own.clone()), field.name_span);
                this.generate(&mut builder, setter, Behaviour::Stores { returns_this: true });
            }
            this.build_method(&mut builder, outer);
            builder
        });
        class.code.extend(code);
    }

    /// `Outer build() { return new Outer<>(a, b); }`
    fn build_method(&mut self, builder: &mut OpenClass, outer: &ClassDecl) {
        let at = builder.decl.name_span;
        let built = type_with_params(outer.name, outer, at);
        self.generate(builder, method(name!("build"), Modifiers::PUBLIC, &[], Some(built), at), Behaviour::Opaque);
        let Some(build) = builder.decl.methods.last_mut() else { return };
        build.has_body = true;
        let member = Member::Method(build.key);
        let places: Vec<_> =
            builder.decl.fields.iter().map(|field| (field.name, self.spans[field.name_span.0 as usize])).collect();
        let place = self.spans[at.0 as usize];
        builder.code.extend(self.code(&builder.decl, member, place, &[], |this| {
            let span = this.span_of(place);
            let read = |&(name, place)| -> ExprId {
                let span = this.span_of(place);
                this.add(ExprKind::Name { name, local: None }, span)
            };
            let args = places.iter().map(read).collect();
            let new = New {
                outer: None,
                ty: type_with_params(outer.name, outer, span),
                args,
                anonymous: None,
                keyword: None,
            };
            let value = this.add(ExprKind::New(Box::new(new)), span);
            this.body.stmts.push(Stmt::Return { value, span });
        }));
    }
}
