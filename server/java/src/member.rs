//! Fields and methods with their signatures resolved.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tenure_syntax::decl::{CONSTRUCTOR, MethodDecl, MethodKey, Modifiers, Origin};
use tenure_syntax::{Name, Primitive, name};

use crate::{ClassId, Db, Scope, Source, Ty, library};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldId {
    pub class: ClassId,
    pub name: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MethodId {
    pub class: ClassId,
    pub key: MethodKey,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Field {
    pub id: FieldId,
    pub modifiers: Modifiers,
    pub ty: Ty,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Method {
    pub id: MethodId,
    pub modifiers: Modifiers,
    pub origin: Origin,
    pub type_params: Box<[Ty]>,
    pub bounds: Box<[Ty]>,
    pub params: Box<[Ty]>,
    /// `void` for a constructor.
    pub result: Ty,
}

/// What one class declares, in order.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Members {
    pub fields: Vec<Arc<Field>>,
    pub methods: Vec<Arc<Method>>,
    field_by_name: FxHashMap<Name, u32>,
    methods_by_name: FxHashMap<Name, SmallVec<[u32; 4]>>,
}

impl Members {
    pub(crate) fn new(fields: Vec<Arc<Field>>, methods: Vec<Arc<Method>>) -> Members {
        let field_by_name = fields.iter().zip(0..).map(|(field, index)| (field.id.name, index)).collect();
        let mut methods_by_name = FxHashMap::<Name, SmallVec<_>>::default();
        methods
            .iter()
            .zip(0..)
            .for_each(|(method, index)| methods_by_name.entry(method.id.key.name).or_default().push(index));
        Members { fields, methods, field_by_name, methods_by_name }
    }

    pub fn field(&self, name: Name) -> Option<&Arc<Field>> {
        self.field_by_name.get(&name).map(|&index| &self.fields[index as usize])
    }

    pub fn methods_named(&self, name: Name) -> impl Iterator<Item = &Arc<Method>> {
        self.methods_by_name.get(&name).into_iter().flatten().map(|&index| &self.methods[index as usize])
    }
}

fn method(db: &dyn Db, scope: Scope, decl: &MethodDecl) -> Method {
    let scope = Scope { method: Some(decl.key), ..scope };
    Method {
        id: MethodId { class: scope.class, key: decl.key },
        modifiers: decl.modifiers,
        origin: decl.origin,
        type_params: scope.class.type_vars(scope.method, decl.type_params.iter().map(|param| param.name)).into(),
        bounds: decl.type_params.iter().map(|param| scope.bound(db, param)).collect(),
        params: decl.params.iter().map(|param| scope.resolve(db, &param.ty)).collect(),
        result: decl.result.as_ref().map_or(Ty::primitive(Primitive::Void), |result| scope.resolve(db, result)),
    }
}

#[salsa::tracked]
fn members(db: &dyn Db, class: ClassId, _: ()) -> Members {
    let Some(Source { file, decl }) = class.source(db) else {
        return class.signature(db).map(|signature| library::members(db, class, &signature)).unwrap_or_default();
    };
    let scope = Scope::of_class(*file, class);
    let fields = decl.fields.iter().map(|field| Field {
        id: FieldId { class, name: field.name },
        modifiers: field.modifiers - Modifiers::VARARGS,
        ty: scope.resolve(db, &field.ty),
    });
    Members::new(
        fields.map(Arc::new).collect(),
        decl.methods.iter().map(|decl| Arc::new(method(db, scope, decl))).collect(),
    )
}

/// A query of its own, so that a body depends on the one method and not on its whole class.
#[salsa::tracked(returns(as_ref))]
fn declared_method(db: &dyn Db, id: MethodId, _: ()) -> Option<Arc<Method>> {
    id.class.members(db).methods_named(id.key.name).nth(id.key.overload.into()).cloned()
}

impl ClassId {
    pub fn members(self, db: &dyn Db) -> &Members {
        members(db, self, ())
    }
}

impl MethodId {
    pub fn get(self, db: &dyn Db) -> Option<&Arc<Method>> {
        declared_method(db, self, ())
    }

    pub fn is_constructor(self) -> bool {
        self.key.name == name!(CONSTRUCTOR)
    }

    /// As the source calls it: a constructor by its class.
    pub fn name(self) -> &'static str {
        if self.is_constructor() { self.class.simple_name() } else { self.key.name.as_str() }
    }
}

impl Method {
    pub fn is_static(&self) -> bool {
        self.modifiers.is_static()
    }

    pub fn is_varargs(&self) -> bool {
        self.modifiers.contains(Modifiers::VARARGS) && !self.params.is_empty()
    }

    pub fn is_abstract(&self) -> bool {
        self.modifiers.contains(Modifiers::ABSTRACT)
    }
}
