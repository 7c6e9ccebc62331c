//! The ownership annotations on a class and its members, recognised by their resolved names.

use tenure_classfile::{AnnotationSig, AnnotationTarget, ClassSig};
use tenure_syntax::decl::{ClassDecl, ImportKind, MethodKey, Origin, TypeParamDecl};
use tenure_syntax::{
    Annotation, AnnotationArg, Form, MEMBER_ANNOTATIONS, Name, Position, SpanId, TYPE_QUALIFIERS, TypeRef, name,
};

use crate::{ClassId, Db, Scope, Source, library};

const HOME: &str = "tenure.qual";
const JML: &str = "org.jmlspecs.annotation";

/// An ownership annotation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    /// Its simple name in `tenure.qual`. An owner list in a comment is `Owned` or `OwnerParams`.
    pub name: Name,
    /// Where in a type it stands.
    pub position: Position,
    pub args: Box<[AnnotationArg]>,
    pub form: Form,
    /// In the spans of its class or body. In a library it means nothing.
    pub span: SpanId,
    /// A simple name that resolves to nothing is taken for ours.
    pub lacks_import: bool,
}

/// A part of a class that can be annotated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// The declaration itself.
    Class,
    /// An index into [`crate::Header::supertypes`].
    Supertype(u16),
    /// The bound of a type variable of the class or of a method.
    Bound(Option<MethodKey>, u16),
    /// The type; `@Assignable` is here too.
    Field(Name),
    /// The declaration itself. A constructor's qualifiers are here too.
    Method(MethodKey),
    Receiver(MethodKey),
    Param(MethodKey, u16),
    Result(MethodKey),
}

impl Mark {
    pub fn arg(&self, key: &str) -> Option<&AnnotationArg> {
        self.args.iter().find(|arg| &*arg.key == key)
    }

    pub fn is_type_qualifier(&self) -> bool {
        TYPE_QUALIFIERS.contains(&self.name.as_str())
    }
}

impl Place {
    pub fn method(self) -> Option<MethodKey> {
        match self {
            Place::Method(key) | Place::Receiver(key) | Place::Param(key, _) | Place::Result(key) => Some(key),
            Place::Bound(method, _) => method,
            _ => None,
        }
    }

    /// The type written at this place.
    pub fn written(self, class: &ClassDecl) -> Option<&TypeRef> {
        match self {
            Place::Supertype(0) => class.superclass.as_ref(),
            Place::Supertype(index) => class.interfaces.get(usize::from(index) - 1),
            Place::Bound(..) => self.type_param(class)?.bounds.first(),
            Place::Field(name) => Some(&class.field(name)?.ty),
            Place::Receiver(key) => class.method(key)?.receiver.as_ref(),
            Place::Param(key, index) => Some(&class.method(key)?.params.get(usize::from(index))?.ty),
            Place::Result(key) => class.method(key)?.result.as_ref(),
            Place::Class | Place::Method(_) => None,
        }
    }

    fn type_param(self, class: &ClassDecl) -> Option<&TypeParamDecl> {
        let Place::Bound(method, index) = self else { return None };
        method.map_or(Some(&class.type_params), |key| Some(&class.method(key)?.type_params))?.get(usize::from(index))
    }

    /// The name that the place declares or belongs to, and its span.
    pub fn name(self, class: &ClassDecl) -> Option<(Name, SpanId)> {
        match self {
            Place::Class | Place::Supertype(_) => Some((class.name, class.name_span)),
            Place::Bound(..) => self.type_param(class).map(|param| (param.name, param.name_span)),
            Place::Field(name) => Some((name, class.field(name)?.name_span)),
            Place::Param(key, index) => {
                class.method(key)?.params.get(usize::from(index)).map(|p| (p.name, p.name_span))
            }
            Place::Method(key) | Place::Receiver(key) | Place::Result(key) => {
                let method = class.method(key)?;
                Some((if method.result.is_none() { class.name } else { key.name }, method.name_span))
            }
        }
    }

    pub fn origin(self, class: &ClassDecl) -> Origin {
        let member = match self {
            Place::Field(name) => class.field(name).map(|field| field.origin),
            _ => self.method().and_then(|key| class.method(key)).map(|method| method.origin),
        };
        member.unwrap_or(Origin::Written)
    }
}

fn is_ours(simple: &str) -> bool {
    TYPE_QUALIFIERS.contains(&simple) || MEMBER_ANNOTATIONS.contains(&simple)
}

/// The name in `tenure.qual` of the annotation with this qualified name, if it is ours or another tool's for the same.
pub fn canonical_annotation(qualified: &str) -> Option<Name> {
    match qualified.rsplit_once('.')? {
        (JML | "universe.qual", "Readonly") => Some(name!("Any")),
        (JML, simple) => ["Rep", "Peer", "Pure"].contains(&simple).then(|| Name::new(simple)),
        (package, simple) => {
            (tenure_classfile::OWNERSHIP_PACKAGES.contains(&package) && is_ours(simple)).then(|| Name::new(simple))
        }
    }
}

impl Scope {
    /// The annotation's name in `tenure.qual`, and whether it lacks an import.
    fn recognise(self, db: &dyn Db, written: Name) -> Option<(Name, bool)> {
        let simple = written.simple();
        if !is_ours(simple) && simple != "Readonly" {
            return None;
        }
        let imports = &self.file.imports(db).list;
        let imported =
            imports.iter().find(|import| import.kind == ImportKind::Type && import.path.simple() == &*written);
        let known =
            self.class_named(db, written).map(ClassId::binary_name).or(imported.map(|import| import.path.as_str()));
        if let Some(qualified) = known.or(written.contains('.').then_some(written.as_str())) {
            return Some((canonical_annotation(qualified)?, false));
        }
        let mut open = imports.iter().filter(|import| import.kind == ImportKind::OnDemand);
        if let Some(name) = open.clone().find_map(|import| canonical_annotation(&format!("{}.{simple}", import.path))) {
            return Some((name, false));
        }
        // It may come from a package that is imported on demand and missing from the classpath.
        let may_be_foreign =
            ["Any", "Immutable", "Pure", "ReadOnly", "Mutable", "Where", "Trigger", "Transform", "Owned"]
                .contains(&simple)
                && open.any(|import| !crate::missing::package_is_known(db, self.file, import.path));
        Some((canonical_annotation(&format!("{HOME}.{simple}")).filter(|_| !may_be_foreign)?, true))
    }

    pub(crate) fn mark(self, db: &dyn Db, annotation: &Annotation, position: Position) -> Option<Mark> {
        let (name, lacks_import) = match annotation.form {
            Form::Java => self.recognise(db, annotation.name)?,
            Form::Comment | Form::Angle => (annotation.name, false),
        };
        Some(Mark {
            name,
            position,
            args: annotation.args.clone(),
            form: annotation.form,
            span: annotation.span,
            lacks_import,
        })
    }

    /// The qualifiers in a written type.
    pub(crate) fn marks_in(self, db: &dyn Db, written: &TypeRef) -> Vec<Mark> {
        let mut marks = Vec::new();
        written.each_annotation(Position::TOP, &mut |position, annotation| {
            marks.extend(self.mark(db, annotation, position).filter(Mark::is_type_qualifier));
        });
        marks
    }
}

fn source_marks(db: &dyn Db, scope: Scope, class: &ClassDecl) -> Vec<(Place, Mark)> {
    let mut marks = Vec::new();
    let mut typed =
        |place, written: &TypeRef| marks.extend(scope.marks_in(db, written).into_iter().map(|mark| (place, mark)));
    let mut declarations = vec![(Place::Class, &class.annotations, true)];
    let generics = class.methods.iter().map(|method| (Some(method.key), &method.type_params));
    for (owner, params) in generics.chain([(None, &class.type_params)]) {
        for (param, index) in params.iter().zip(0..) {
            param.bounds.first().into_iter().for_each(|bound| typed(Place::Bound(owner, index), bound));
            declarations.push((Place::Bound(owner, index), &param.annotations, true));
        }
    }
    class.superclass.iter().for_each(|written| typed(Place::Supertype(0), written));
    class.interfaces.iter().zip(1..).for_each(|(written, index)| typed(Place::Supertype(index), written));
    for field in &class.fields {
        typed(Place::Field(field.name), &field.ty);
        declarations.push((Place::Field(field.name), &field.annotations, false));
    }
    for method in &class.methods {
        method.receiver.iter().for_each(|written| typed(Place::Receiver(method.key), written));
        method.result.iter().for_each(|written| typed(Place::Result(method.key), written));
        method.params.iter().zip(0..).for_each(|(param, index)| typed(Place::Param(method.key, index), &param.ty));
        declarations.push((Place::Method(method.key), &method.annotations, method.result.is_none()));
    }
    for (place, annotations, takes_qualifiers) in declarations {
        let found = annotations.iter().filter_map(|annotation| scope.mark(db, annotation, Position::TOP));
        marks.extend(found.filter(|mark| takes_qualifiers || !mark.is_type_qualifier()).map(|mark| (place, mark)));
    }
    marks
}

fn library_marks(class: &ClassSig) -> Vec<(Place, Mark)> {
    let mut marks = Vec::new();
    let mut add = |annotations: &[AnnotationSig], declaration: Place, typed: Place| {
        for annotation in annotations {
            let place = match (&annotation.target, declaration.method()) {
                (AnnotationTarget::Declaration, _) => declaration,
                (AnnotationTarget::Type, _) => typed,
                (AnnotationTarget::Supertype(index), _) => Place::Supertype(*index),
                (AnnotationTarget::Bound(param, 0), method) => Place::Bound(method, (*param).into()),
                (AnnotationTarget::Receiver, Some(key)) => Place::Receiver(key),
                (AnnotationTarget::Parameter(index), Some(key)) => Place::Param(key, (*index).into()),
                _ => continue,
            };
            let position =
                annotation.path.iter().try_fold(Position::TOP, |position, &step| position.child(step.into()));
            let (Some(name), Some(position)) = (canonical_annotation(&annotation.name), position) else { continue };
            let span = SpanId::default();
            let args = annotation.values.iter().map(|(key, value)| AnnotationArg {
                key: Name::new(key),
                value: Name::new(value),
                span,
                locals: Box::default(),
            });
            let mark =
                (place, Mark { name, position, args: args.collect(), form: Form::Java, span, lacks_import: false });
            if !marks.contains(&mark) {
                marks.push(mark);
            }
        }
    };
    add(&class.annotations, Place::Class, Place::Class);
    for field in class.fields.iter().filter(|field| !field.annotations.is_empty()) {
        let place = Place::Field(Name::new(&field.name));
        add(&field.annotations, place, place);
    }
    for (method, key) in class.methods.iter().zip(library::method_keys(class)) {
        add(
            &method.annotations,
            Place::Method(key),
            if method.name == "<init>" { Place::Method(key) } else { Place::Result(key) },
        );
    }
    marks
}

#[salsa::tracked(returns(deref))]
fn marks(db: &dyn Db, class: ClassId, _: ()) -> Vec<(Place, Mark)> {
    let mut marks = match class.source(db) {
        Some(_) if !class.outline(db).is_source => Vec::new(),
        Some(Source { file, decl }) => source_marks(db, Scope::of_class(*file, class), decl),
        None => class.signature(db).map(|signature| library_marks(&signature)).unwrap_or_default(),
    };
    marks.sort_by_key(|&(place, _)| place);
    marks
}

impl ClassId {
    /// Ordered by place.
    pub fn marks(self, db: &dyn Db) -> &[(Place, Mark)] {
        marks(db, self, ())
    }

    pub fn marks_at(self, db: &dyn Db, place: Place) -> impl Iterator<Item = &Mark> {
        let marks = self.marks(db);
        let from = marks.partition_point(|&(other, _)| other < place);
        marks[from..].iter().take_while(move |(other, _)| *other == place).map(|(_, mark)| mark)
    }
}
