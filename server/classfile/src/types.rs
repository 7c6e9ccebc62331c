//! What a class file says about a class, in the terms of its source.

/// A class, without its synthetic members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassSig {
    pub name: String,
    /// JVM access flags; for a nested class, those of its `InnerClasses` entry.
    pub flags: u16,
    pub is_record: bool,
    pub record_components: Vec<String>,
    /// The declaring class of a member class.
    pub outer: Option<String>,
    /// The simple name and the binary name of each member class.
    pub member_classes: Vec<(String, String)>,
    pub type_params: Vec<TypeParamSig>,
    pub superclass: Option<TypeSig>,
    pub interfaces: Vec<TypeSig>,
    pub fields: Vec<FieldSig>,
    pub methods: Vec<MethodSig>,
    pub annotations: Vec<AnnotationSig>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeParamSig {
    pub name: String,
    pub bounds: Vec<TypeSig>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldSig {
    pub name: String,
    pub flags: u16,
    pub ty: TypeSig,
    pub annotations: Vec<AnnotationSig>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MethodSig {
    /// `<init>` for a constructor.
    pub name: String,
    pub flags: u16,
    pub type_params: Vec<TypeParamSig>,
    /// As in the source: without the outer instance, or an enum constant's name and ordinal.
    pub params: Vec<TypeSig>,
    pub result: TypeSig,
    pub annotations: Vec<AnnotationSig>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeSig {
    /// The descriptor letter, `V` included.
    Primitive(char),
    Class {
        name: String,
        args: Vec<TypeSig>,
        /// Present only for a member of a parameterised type, `Outer<A>.Inner`.
        outer: Option<Box<TypeSig>>,
    },
    Array(Box<TypeSig>),
    Variable(String),
    Wildcard,
    Extends(Box<TypeSig>),
    Super(Box<TypeSig>),
}

/// An ownership annotation, and where it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnnotationSig {
    pub name: String,
    pub target: AnnotationTarget,
    /// Steps from the outermost type: `i` is type argument `i`, and `0` is also an array's element.
    pub path: Vec<u8>,
    /// String and boolean elements. An array gives one pair for each of its items.
    pub values: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AnnotationTarget {
    Declaration,
    /// A field's type, a method's result, or the object that a constructor makes.
    Type,
    Receiver,
    Parameter(u8),
    /// 0 is the superclass, and the interfaces count from 1.
    Supertype(u16),
    /// A type parameter, and an index into its bounds.
    Bound(u8, u8),
}
