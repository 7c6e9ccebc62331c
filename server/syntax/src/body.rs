//! The code of one member. Ownership does not depend on control flow, so statements are a flat list, and names
//! of locals are already bound. The [`SpanId`]s index the body's own spans.

use std::ops::Index;

use crate::decl::Member;
use crate::{Annotation, Name, Primitive, SpanId, TypeRef};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// A member of a top-level or member class, with the code of the local and anonymous classes in it.
#[derive(Debug, PartialEq, Eq)]
pub struct Body {
    pub code: Code,
    pub exprs: Box<[Expr]>,
    pub locals: Box<[Local]>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Code {
    pub class: Name,
    pub member: Member,
    pub params: Box<[LocalId]>,
    pub stmts: Box<[Stmt]>,
    pub span: SpanId,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Name,
    /// `None` for a method's parameter, whose type is in the signature, and for an implicit lambda's.
    pub ty: Option<TypeRef>,
    pub is_final: bool,
    /// The class whose code declares it. Fields inherited by classes nested deeper hide the local.
    pub class: Name,
    pub span: SpanId,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Stmt {
    Expr(ExprId),
    Declare {
        local: LocalId,
        value: Option<ExprId>,
    },
    /// `x = copy of x;`. From here on the name means `copy`, which has the type of `original`.
    Rebind {
        original: LocalId,
        copy: LocalId,
        value: ExprId,
    },
    InitField {
        name: Name,
        value: ExprId,
        span: SpanId,
    },
    ForEach {
        local: LocalId,
        iterable: ExprId,
    },
    Catch {
        local: LocalId,
        alternatives: Box<[TypeRef]>,
    },
    /// The implicit `close()` of a resource.
    Close(ExprId),
    /// A `case` pattern. The subject has been evaluated by an earlier statement.
    Match {
        subject: ExprId,
        pattern: Pattern,
    },
    Return {
        value: ExprId,
        span: SpanId,
    },
    Yield(ExprId),
    Throw(ExprId),
    /// The code of a local class.
    Class(Box<[Code]>),
    Control(Control),
}

/// Where control splits, joins or leaves, among the flat statements. Types ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    /// Opens the branch for a condition that has been evaluated.
    If(ExprId),
    Else,
    /// Opens code that runs any number of times.
    Loop,
    Switch,
    Case {
        is_default: bool,
    },
    Try {
        has_finally: bool,
    },
    Catch,
    Finally,
    /// Opens the code of a member or a lambda.
    Frame,
    /// Closes what was opened last.
    End,
    /// Also a `yield`, and the end of a `case … ->`.
    Break,
    Continue,
    Return,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Pattern {
    Binding(LocalId),
    Record { ty: Box<TypeRef>, components: Box<[Pattern]> },
    Ignored,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: SpanId,
}

#[derive(Debug, PartialEq, Eq)]
pub enum ExprKind {
    Literal(Primitive),
    String,
    Null,
    Name {
        name: Name,
        local: Option<LocalId>,
    },
    /// With the class of `C.this`.
    This(Option<Name>),
    Super(Option<Name>),
    /// A type where only a type can stand, or the name of a local class.
    Type(Box<TypeRef>),
    ClassLiteral(Box<TypeRef>),
    Field {
        object: ExprId,
        name: Name,
        name_span: SpanId,
    },
    Index {
        array: ExprId,
        index: ExprId,
    },
    Call(Box<Call>),
    /// `this(…)` or `super(…)`.
    Delegate {
        to_super: bool,
        outer: Option<ExprId>,
        args: Box<[ExprId]>,
        written: bool,
    },
    New(Box<New>),
    /// `ty` is `None` for a bare `{…}`.
    NewArray {
        ty: Option<Box<TypeRef>>,
        lengths: Box<[ExprId]>,
        elements: Box<[ExprId]>,
    },
    Cast {
        types: Box<[TypeRef]>,
        value: ExprId,
    },
    InstanceOf {
        value: ExprId,
        pattern: Pattern,
    },
    Unary {
        operand: ExprId,
    },
    Binary {
        op: Operator,
        left: ExprId,
        right: ExprId,
    },
    Assign {
        target: ExprId,
        value: ExprId,
    },
    /// `+=` and its like, or with no operand `++` and `--`.
    Update {
        target: ExprId,
        operand: Option<ExprId>,
    },
    Conditional {
        condition: ExprId,
        branches: [ExprId; 2],
    },
    /// `results` are the values of the `Yield`s among `stmts`.
    Switch {
        stmts: Box<[Stmt]>,
        results: Box<[ExprId]>,
    },
    Lambda(Box<Lambda>),
    /// `name` is the constructor's for `::new`.
    MethodRef {
        receiver: ExprId,
        name: Name,
    },
    Missing,
}

/// Operators, as far as they differ in the type that they give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Arithmetic,
    Shift,
    Test(Test),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Call {
    pub receiver: Option<ExprId>,
    pub type_args: Box<[TypeRef]>,
    pub name: Name,
    pub name_span: SpanId,
    /// The comment in `cursor/*<world>*/()`.
    pub owners: Option<Annotation>,
    pub args: Box<[ExprId]>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct New {
    pub outer: Option<ExprId>,
    pub ty: TypeRef,
    pub args: Box<[ExprId]>,
    /// The binary name and the code of an anonymous class.
    pub anonymous: Option<(Name, Box<[Code]>)>,
    /// The `new` itself; an enum constant has none.
    pub keyword: Option<SpanId>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Lambda {
    pub params: Box<[LocalId]>,
    /// Whether every parameter has a written type.
    pub explicit: bool,
    /// An expression body is one `Return`.
    pub stmts: Box<[Stmt]>,
    pub results: Box<[ExprId]>,
    pub is_expression: bool,
    pub fits_void: bool,
    pub fits_value: bool,
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Index<LocalId> for Body {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}
