//! Classes, from source or from a library alike.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tenure_classfile::ClassSig;
use tenure_syntax::decl::{ClassDecl, ClassKind, Member, MethodKey, Modifiers, Nesting};
use tenure_syntax::{Name, name};

use crate::{Db, File, Role, Scope, Ty, TyKind, TypeVar, Workspace, library};

/// A class by its binary name. Where several files declare one name, all but the first have their path added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(Name);

const BEFORE_PATH: char = '\0';

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub file: File,
    pub decl: Arc<ClassDecl>,
}

/// What is known of a class without resolving any name.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub exists: bool,
    /// `None` for a class of a library.
    pub file: Option<File>,
    /// Whether its code is part of the workspace.
    pub is_source: bool,
    pub kind: ClassKind,
    pub nesting: Nesting,
    pub modifiers: Modifiers,
    pub outer: Option<ClassId>,
    pub within: Option<Member>,
    /// Whether instances have an enclosing instance of `outer`.
    pub is_inner: bool,
    /// Its own type variables, then those of its enclosing instances.
    pub params: Vec<Ty>,
    pub own_params: usize,
    pub member_classes: Vec<(Name, ClassId)>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// Of its own type variables.
    pub bounds: Vec<Ty>,
    /// The superclass, which for an interface is `Object`, and then the interfaces. Empty for `Object`.
    pub supertypes: Vec<Ty>,
}

#[salsa::tracked]
fn index(db: &dyn Db) -> FxHashMap<Name, SmallVec<[File; 1]>> {
    let mut index = FxHashMap::<Name, SmallVec<[File; 1]>>::default();
    let files = Workspace::get(db).files(db).iter();
    let (signatures, sources): (Vec<File>, Vec<File>) = files.partition(|file| file.role(db) == Role::Signatures);
    for file in sources.into_iter().chain(signatures) {
        file.class_names(db).iter().for_each(|&name| index.entry(name).or_default().push(file));
    }
    index
}

#[salsa::tracked(returns(deref))]
fn declaring_files(db: &dyn Db, name: Name, _: ()) -> Vec<File> {
    index(db).get(&name).map(|files| files.to_vec()).unwrap_or_default()
}

#[salsa::tracked(returns(copy))]
fn is_in_library(db: &dyn Db, name: Name, _: ()) -> bool {
    Workspace::get(db).libraries(db).contains(&name)
}

fn declaration<'db>(db: &'db dyn Db, class: ClassId, among: impl Fn(File) -> &'db [Arc<ClassDecl>]) -> Option<Source> {
    let name = Name::new(class.binary_name());
    let file = *declaring_files(db, name, ()).iter().find(|&&file| ClassId::declared_in(db, file, name) == class)?;
    Some(Source { file, decl: among(file).iter().find(|decl| decl.binary_name == name)?.clone() })
}

#[salsa::tracked(returns(as_ref))]
fn source(db: &dyn Db, class: ClassId, _: ()) -> Option<Source> {
    declaration(db, class, |file| file.classes(db))
}

/// As `source`, without the fields and methods.
#[salsa::tracked(returns(as_ref))]
pub(crate) fn head(db: &dyn Db, class: ClassId, _: ()) -> Option<Source> {
    declaration(db, class, |file| file.heads(db))
}

#[salsa::tracked]
fn outline(db: &dyn Db, class: ClassId, _: ()) -> Outline {
    let Some(Source { file, decl }) = head(db, class, ()) else {
        return class.signature(db).map(|signature| library::outline(db, class, &signature)).unwrap_or_default();
    };
    let id = |name| ClassId::declared_in(db, *file, name);
    let outer = decl.outer.map(id);
    let in_static_code = match decl.within {
        Some(Member::Method(key)) => outer
            .and_then(|outer| outer.source(db)?.decl.method(key))
            .is_some_and(|method| method.modifiers.is_static()),
        within => within == Some(Member::StaticInit),
    };
    let is_inner = outer.is_some() && !decl.modifiers.is_static() && !in_static_code;
    let mut params = class.type_vars(None, decl.type_params.iter().map(|param| param.name));
    if let Some(outer) = outer.filter(|_| is_inner) {
        params.extend(&tenure_syntax::with_stack(|| outer.outline(db)).params);
    }
    Outline {
        exists: true,
        file: Some(*file),
        is_source: file.role(db) != Role::Signatures,
        kind: decl.kind,
        nesting: decl.nesting,
        modifiers: decl.modifiers,
        outer,
        within: decl.within,
        is_inner,
        params,
        own_params: decl.type_params.len(),
        member_classes: decl.member_classes.iter().map(|&(name, binary)| (name, id(binary))).collect(),
    }
}

#[salsa::tracked]
fn header(db: &dyn Db, class: ClassId, _: ()) -> Header {
    let Some(Source { file, decl }) = head(db, class, ()) else {
        return class.signature(db).map(|signature| library::header(db, class, &signature)).unwrap_or_default();
    };
    let scope = Scope { file: *file, class, method: None, in_header: true };
    let implied = match decl.kind {
        ClassKind::Enum => Ty::class(ClassId(name!("java.lang.Enum")), &[class.this_type(db)]),
        ClassKind::Record => Ty::class(ClassId(name!("java.lang.Record")), &[]),
        _ => Ty::object(),
    };
    let mut supertypes = vec![decl.superclass.as_ref().map_or(implied, |written| scope.resolve(db, written))];
    supertypes.extend(decl.interfaces.iter().map(|written| scope.resolve(db, written)));
    if class == ClassId::object() {
        supertypes.clear();
    }
    Header { bounds: decl.type_params.iter().map(|param| scope.bound(db, param)).collect(), supertypes }
}

impl ClassId {
    /// The class of that name that a library sees. It need not exist.
    pub fn named(binary_name: Name) -> ClassId {
        ClassId(binary_name)
    }

    pub fn object() -> ClassId {
        ClassId(name!("java.lang.Object"))
    }

    pub fn declared_in(db: &dyn Db, file: File, binary_name: Name) -> ClassId {
        if declaring_files(db, binary_name, ()).first().is_none_or(|&first| first == file) {
            return ClassId(binary_name);
        }
        ClassId(Name::new(&format!("{binary_name}{BEFORE_PATH}{}", file.path(db).display())))
    }

    /// The class of that name as seen from `file`: of several, the one whose path is nearest, which is the one
    /// in the same module.
    pub(crate) fn find(db: &dyn Db, from: File, binary_name: &str) -> Option<ClassId> {
        let name = Name::new(binary_name);
        let shared = |file: &&File| file.path(db).iter().zip(from.path(db)).take_while(|(a, b)| a == b).count();
        match declaring_files(db, name, ()) {
            [] => is_in_library(db, name, ()).then_some(ClassId(name)),
            [_] => Some(ClassId(name)),
            files => files.iter().rev().max_by_key(shared).map(|&file| ClassId::declared_in(db, file, name)),
        }
    }

    pub fn binary_name(self) -> &'static str {
        self.0.as_str().split(BEFORE_PATH).next().unwrap_or_default()
    }

    pub fn package(self) -> &'static str {
        self.binary_name().rsplit_once('.').map_or("", |(package, _)| package)
    }

    /// The name in its declaration; for an anonymous class, "anonymous class".
    pub fn simple_name(self) -> &'static str {
        match self.binary_name().rsplit(['.', '$', '-']).next() {
            None | Some("") => "anonymous class",
            Some(name) => name,
        }
    }

    /// Its declaration, if it is in a source or in a file of signatures.
    pub fn source(self, db: &dyn Db) -> Option<&Source> {
        source(db, self, ())
    }

    pub(crate) fn signature(self, db: &dyn Db) -> Option<Arc<ClassSig>> {
        Workspace::get(db).libraries(db).class(self.binary_name())
    }

    pub fn outline(self, db: &dyn Db) -> &Outline {
        outline(db, self, ())
    }

    pub fn header(self, db: &dyn Db) -> &Header {
        header(db, self, ())
    }

    pub fn is_interface(self, db: &dyn Db) -> bool {
        self.outline(db).kind == ClassKind::Interface
    }

    /// The type of `this` in the class.
    pub fn this_type(self, db: &dyn Db) -> Ty {
        Ty::class(self, &self.outline(db).params)
    }

    /// The class and those around it, innermost first.
    pub fn enclosing(self, db: &dyn Db) -> impl Iterator<Item = ClassId> {
        // Most searches end at the class itself, so the next one is looked up only when it is asked for.
        let outer = move |class: &ClassId| class.outline(db).outer;
        std::iter::once(self).chain(std::iter::once_with(move || std::iter::successors(outer(&self), outer)).flatten())
    }

    pub(crate) fn type_vars(self, method: Option<MethodKey>, names: impl Iterator<Item = Name>) -> Vec<Ty> {
        names.zip(0..).map(|(name, index)| Ty::new(TyKind::Var(TypeVar { class: self, method, index, name }))).collect()
    }
}

impl TypeVar {
    pub fn bound(self, db: &dyn Db) -> Ty {
        let bounds = match self.method {
            None => Some(&self.class.header(db).bounds[..]),
            Some(key) => crate::MethodId { class: self.class, key }.get(db).map(|method| &method.bounds[..]),
        };
        bounds.and_then(|bounds| bounds.get(self.index as usize).copied()).unwrap_or_else(Ty::object)
    }
}
