//! A typed body as the few things that matter to ownership. Disciplines read these and never the syntax.
//!
//! Each [`Flow`] is one step, in the order of evaluation, and its [`FlowId`] names the value that it gives.
//! Control flow is set apart. For-each loops, patterns, resources and method references are spelled out.

mod emit;
mod functions;

use std::ops::Index;
use std::sync::Arc;

use tenure_syntax::body::{Body, ExprId, ExprKind};
pub use tenure_syntax::body::{Control, LocalId};
use tenure_syntax::decl::Member;
use tenure_syntax::{Name, SpanId, TypeRef};

use crate::{BodyId, ClassId, Db, Field, File, Mark, Method, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FlowId(pub u32);

impl FlowId {
    /// Every primitive, string and class literal, and the result of every operator.
    pub const PLAIN: FlowId = FlowId(0);
    pub const NULL: FlowId = FlowId(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FrameId(pub u32);

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Flows {
    /// The first is the member's own.
    pub frames: Box<[Frame]>,
    /// Those of the syntax, and then the parameters of method references.
    pub locals: Box<[Local]>,
    pub flows: Box<[Flow]>,
    /// Sorted by what they stand on.
    pub marks: Box<[(Marked, Mark)]>,
    /// In order, each with the flow that it comes before.
    pub control: Box<[(FlowId, Control)]>,
    /// How many types, names and calls did not resolve.
    pub unresolved: u32,
}

/// Code with parameters and a result of its own: the member, a member of a local class, or a lambda.
#[derive(Debug, PartialEq, Eq)]
pub struct Frame {
    pub parent: Option<FrameId>,
    /// The class of `this`, and its member. A lambda has those of the code around it.
    pub class: ClassId,
    pub member: Member,
    pub is_static: bool,
    /// The signature of `member`, if that is a method.
    pub method: Option<Arc<Method>>,
    /// For a lambda or a method reference, the flow that makes it, which comes before those of its body.
    pub lambda: Option<FlowId>,
    pub params: Box<[LocalId]>,
    pub span: SpanId,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Name,
    pub ty: Ty,
    pub frame: FrameId,
    /// Its place among the parameters of `frame`.
    pub param: Option<u16>,
    pub is_final: bool,
    /// Whether the body spells its type out. That of a method's parameter is in the signature.
    pub is_written: bool,
    pub span: SpanId,
}

/// What an annotation in a body stands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Marked {
    Local(LocalId),
    /// The type of a `new` or a cast, or the owner list of a call.
    Flow(FlowId),
    TypeArgument(FlowId, u16),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Flow {
    pub op: Op,
    /// Of the value that it gives, without captures.
    pub ty: Ty,
    pub span: SpanId,
    pub frame: FrameId,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Op {
    Plain,
    Null,
    /// Something that did not resolve, with the values that it was given.
    Unknown(Box<[FlowId]>),
    /// Of the frame's class or of one around it. `super` is `this` too.
    This(ClassId),
    Local(LocalId),
    /// `declares` is set for an initialiser, a loop variable and a pattern variable.
    Assign {
        local: LocalId,
        value: FlowId,
        declares: bool,
    },
    Read(Box<Access>),
    Write(Box<Access>, FlowId),
    ReadElement {
        array: FlowId,
    },
    WriteElement {
        array: FlowId,
        value: FlowId,
    },
    /// `array.length`.
    Length {
        array: FlowId,
    },
    /// `array.clone()`.
    CloneArray {
        array: FlowId,
    },
    /// The element that a for-each loop takes from an `Iterable`.
    Next {
        iterable: FlowId,
    },
    /// A method, or with a constructor `this(…)` or `super(…)`.
    Call(Box<Call>),
    New(Box<New>),
    /// `written` is the expression, if it spells the type out.
    NewArray {
        elements: Box<[FlowId]>,
        written: Option<ExprId>,
    },
    /// `written` is `None` for the test of a pattern.
    Cast {
        value: FlowId,
        written: Option<ExprId>,
    },
    /// One of the branches of a conditional or a switch.
    Join(Box<[FlowId]>),
    /// A lambda or method reference; the flow's type is the functional interface, without wildcards.
    Lambda {
        frame: FrameId,
        implements: Option<Arc<Method>>,
    },
    /// From the flow's frame.
    Return(FlowId),
    Throw(FlowId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    /// `None` for a static field.
    pub receiver: Option<FlowId>,
    pub field: Arc<Field>,
    /// The span of the name, if a dot precedes it.
    pub name: Option<SpanId>,
    /// Set for the store in a field's own declaration.
    pub initializes: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Call {
    /// `None` for a static method and for the constructor of a [`New`].
    pub receiver: Option<FlowId>,
    pub method: Arc<Method>,
    /// For the method's own type variables, written or inferred.
    pub type_args: Box<[Ty]>,
    pub args: Box<[FlowId]>,
    /// Whether the arguments from the last parameter on are the elements of an implicit array.
    pub spreads: bool,
    /// Whether it runs exactly `method`, as `super.m()` does, and no override.
    pub is_exact: bool,
    /// The span of the name, if the source has this call as such.
    pub name: Option<SpanId>,
}

/// The flow's type is the one written after `new`, a diamond filled in.
#[derive(Debug, PartialEq, Eq)]
pub struct New {
    /// For an anonymous class, its superclass's. `None` if there is none or it did not resolve.
    pub constructor: Option<Call>,
    /// The enclosing instance of an inner class, written or not.
    pub outer: Option<FlowId>,
    /// The frames of its members follow this flow.
    pub anonymous: Option<ClassId>,
    pub written: Option<ExprId>,
    pub is_diamond: bool,
    pub keyword: Option<SpanId>,
}

fn lower(db: &dyn Db, file: File, syntax: &Body) -> Flows {
    emit::flows(db, file, syntax, &crate::typing::type_body(db, file, syntax))
}

#[salsa::tracked]
fn lower_body(db: &dyn Db, body: BodyId, _: ()) -> Flows {
    body.syntax(db).map(|syntax| lower(db, body.file, syntax)).unwrap_or_default()
}

#[salsa::tracked(returns(deref))]
fn lower_file(db: &dyn Db, file: File) -> Vec<Flows> {
    file.bodies(db).iter().map(|syntax| lower(db, file, syntax)).collect()
}

impl BodyId {
    pub fn flows(self, db: &dyn Db) -> &Flows {
        match (!self.file.is_edited(db)).then(|| self.index(db)).flatten() {
            Some(index) => &lower_file(db, self.file)[index],
            None => lower_body(db, self, ()),
        }
    }
}

impl Call {
    /// The parameter that takes argument `index`, and whether it takes it as an element.
    pub fn param_for(&self, index: usize) -> Option<(usize, bool)> {
        let last = self.method.params.len().checked_sub(1)?;
        if self.spreads && index >= last { Some((last, true)) } else { (index <= last).then_some((index, false)) }
    }
}

impl Flows {
    pub fn iter(&self) -> impl Iterator<Item = (FlowId, &Flow)> {
        (0..).map(FlowId).zip(&self.flows)
    }

    pub fn marks_on(&self, marked: Marked) -> impl Iterator<Item = &Mark> {
        let first = self.marks.partition_point(|(on, _)| *on < marked);
        self.marks[first..].iter().take_while(move |(on, _)| *on == marked).map(|(_, mark)| mark)
    }

    /// The type as `syntax`, the body of these flows, spells it.
    pub fn written_type<'b>(&self, syntax: &'b Body, of: Marked) -> Option<&'b TypeRef> {
        let expr = match of {
            Marked::Local(local) => return syntax[self[local].is_written.then_some(local)?].ty.as_ref(),
            Marked::TypeArgument(..) => return None,
            Marked::Flow(flow) => match &self[flow].op {
                Op::New(new) => new.written?,
                Op::NewArray { written, .. } | Op::Cast { written, .. } => (*written)?,
                _ => return None,
            },
        };
        match &syntax[expr].kind {
            ExprKind::New(new) => Some(&new.ty),
            ExprKind::NewArray { ty, .. } => ty.as_deref(),
            ExprKind::Cast { types, .. } => types.first(),
            _ => None,
        }
    }
}

macro_rules! index_by {
    ($($id:ty => $list:ident: $item:ty),*) => {$(
        impl Index<$id> for Flows {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0 as usize]
            }
        }
    )*};
}

index_by!(FlowId => flows: Flow, FrameId => frames: Frame, LocalId => locals: Local);
