//! The declarations of a file. Their [`SpanId`]s index the spans of their own class.

use rustc_hash::FxHashMap;

use crate::{Annotation, Name, SpanId, TypeRef};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Imports {
    pub package: Name,
    pub list: Vec<Import>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub kind: ImportKind,
    /// Without a trailing `.*`.
    pub path: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportKind {
    Type,
    OnDemand,
    Static,
    StaticOnDemand,
    Module,
}

bitflags::bitflags! {
    /// Implicit ones included. The bits that the class file format has are the same here.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Modifiers: u32 {
        const PUBLIC = 0x1;
        const PRIVATE = 0x2;
        const PROTECTED = 0x4;
        const STATIC = 0x8;
        const FINAL = 0x10;
        const VARARGS = 0x80;
        const NATIVE = 0x100;
        const ABSTRACT = 0x400;
        /// Of a method whose name or `return` suggests that its result is a new object.
        const MAY_COPY = 0x1_0000;
        /// Of a method that calls `super.clone()`.
        const CLONES_ITSELF = 0x2_0000;
    }
}

impl Modifiers {
    pub fn is_static(self) -> bool {
        self.contains(Modifiers::STATIC)
    }

    pub fn is_private(self) -> bool {
        self.contains(Modifiers::PRIVATE)
    }

    pub fn is_final(self) -> bool {
        self.contains(Modifiers::FINAL)
    }

    /// Whether code in other packages can use the member.
    pub fn is_exported(self) -> bool {
        self.intersects(Modifiers::PUBLIC | Modifiers::PROTECTED)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ClassKind {
    #[default]
    Class,
    Interface,
    Enum,
    Record,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Nesting {
    #[default]
    TopLevel,
    Member,
    Local,
    Anonymous,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ClassDecl {
    /// As `java.util.Map$Entry`. A local class is numbered within its body, so edits elsewhere keep its name.
    pub binary_name: Name,
    pub name: Name,
    pub kind: ClassKind,
    pub nesting: Nesting,
    pub modifiers: Modifiers,
    pub annotations: Vec<Annotation>,
    pub outer: Option<Name>,
    /// The member of `outer` in whose code a local or anonymous class stands.
    pub within: Option<Member>,
    pub type_params: Vec<TypeParamDecl>,
    /// For an anonymous class, the type after `new`, which may be an interface.
    pub superclass: Option<TypeRef>,
    pub interfaces: Vec<TypeRef>,
    /// A record's components come first.
    pub fields: Vec<FieldDecl>,
    pub methods: Vec<MethodDecl>,
    /// Simple and binary names.
    pub member_classes: Vec<(Name, Name)>,
    pub span: SpanId,
    pub name_span: SpanId,
    /// With the braces.
    pub body_span: SpanId,
    pub(crate) index: Option<Box<MemberIndex>>,
}

/// Kept only for a class with many members, as generated ones have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MemberIndex {
    fields: FxHashMap<Name, usize>,
    methods: FxHashMap<MethodKey, usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeParamDecl {
    pub name: Name,
    pub annotations: Vec<Annotation>,
    pub bounds: Vec<TypeRef>,
    pub name_span: SpanId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldDecl {
    pub name: Name,
    pub modifiers: Modifiers,
    pub annotations: Vec<Annotation>,
    /// The declarators of one statement share the spans of the type.
    pub ty: TypeRef,
    pub origin: Origin,
    pub has_initializer: bool,
    /// The whole statement.
    pub span: SpanId,
    pub name_span: SpanId,
}

/// Where a member comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    /// Declared by a record's header: the field, its accessor, or a canonical constructor with no parameter list.
    Component,
    /// Supplied by the compiler or by Lombok; its spans are those of the field or class that it comes from.
    Generated,
}

/// A method by its name and its place among the class's overloads of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MethodKey {
    pub name: Name,
    pub overload: u16,
}

/// A piece of a class that has code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Member {
    Method(MethodKey),
    /// All instance field initialisers and initialiser blocks.
    InstanceInit,
    /// All static ones, and the enum constants.
    StaticInit,
}

pub const CONSTRUCTOR: &str = "<init>";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MethodDecl {
    pub key: MethodKey,
    pub modifiers: Modifiers,
    pub annotations: Vec<Annotation>,
    pub type_params: Vec<TypeParamDecl>,
    /// The type in `void m(@ReadOnly Foo this)`.
    pub receiver: Option<TypeRef>,
    pub params: Vec<ParamDecl>,
    /// `None` for a constructor.
    pub result: Option<TypeRef>,
    pub origin: Origin,
    pub has_body: bool,
    pub span: SpanId,
    pub name_span: SpanId,
    /// With the parentheses. It and `body_span` are `name_span` where the source has no such part.
    pub params_span: SpanId,
    /// With the braces; the name's span if no body is written.
    pub body_span: SpanId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParamDecl {
    pub name: Name,
    pub is_final: bool,
    pub annotations: Vec<Annotation>,
    pub ty: TypeRef,
    pub name_span: SpanId,
}

impl ClassDecl {
    pub(crate) fn finish(&mut self) {
        const MANY: usize = 48;
        self.fields.shrink_to_fit();
        self.methods.shrink_to_fit();
        self.index = (self.fields.len() + self.methods.len() > MANY).then(|| {
            let fields = self.fields.iter().enumerate().rev().map(|(at, field)| (field.name, at)).collect();
            let methods = self.methods.iter().enumerate().map(|(at, method)| (method.key, at)).collect();
            Box::new(MemberIndex { fields, methods })
        });
    }

    /// The declaration without its fields and methods.
    pub fn head(&self) -> ClassDecl {
        ClassDecl {
            annotations: self.annotations.clone(),
            type_params: self.type_params.clone(),
            superclass: self.superclass.clone(),
            interfaces: self.interfaces.clone(),
            member_classes: self.member_classes.clone(),
            fields: Vec::new(),
            methods: Vec::new(),
            index: None,
            ..*self
        }
    }

    pub fn field(&self, name: Name) -> Option<&FieldDecl> {
        match &self.index {
            Some(index) => Some(&self.fields[*index.fields.get(&name)?]),
            None => self.fields.iter().find(|field| field.name == name),
        }
    }

    pub fn method(&self, key: MethodKey) -> Option<&MethodDecl> {
        match &self.index {
            Some(index) => Some(&self.methods[*index.methods.get(&key)?]),
            None => self.methods.iter().find(|method| method.key == key),
        }
    }
}
