//! One pass over a body, or over the declarations of a class, that gives every value its owners.
//!
//! Owners that are left out of local code are variables, bound by the first use that says something about them.
//! What then remains to be shown is kept as [`Claim`]s and judged at the end, when all variables are bound.

mod allocation;
mod calls;
mod casts;
mod convert;
mod declarations;
mod inside;
mod library;
mod locals;
mod members;
mod naming;
mod static_calls;
mod verdict;

use std::sync::LazyLock;

use tenure_java::flow::{FlowId, Flows, FrameId, LocalId, Marked, Op};
use tenure_java::{BodyId, ClassId, FieldId, MethodId, Place, Ty};
use tenure_syntax::decl::Member;

pub use self::inside::Proof;
use self::static_calls::{StaticCall, Summaries};
use super::Cx;
use super::elaborate::{Fill, Written};
use super::finding::{Anchor, Finding, Table};
use super::nesting::Fact;
use super::owner::{Head, Owner, Substitution, Type};
use super::scope::Scope;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Check,
    /// Also keeps what hover, effects and the instrumenter need.
    Detail,
    /// Finds what a static method demands of the owners that its signature leaves out.
    Summary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// Of a variable that is assigned more than once, and so cannot depend on any one value.
    Reassigned(LocalId),
    TypeArgument,
    /// Of a new object of a class with owner parameters.
    Allocation,
    /// What a downcast assumes and nothing checks.
    Assumed(FlowId),
    /// Left to the solver, as a [`super::owner::Hole`] is.
    Rigid,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub value: Option<Owner>,
    pub role: Role,
}

/// Where a value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Field(FieldId),
    Param(MethodId, usize),
    Result(MethodId),
    LambdaResult,
    Local(LocalId),
    Element,
    /// A container that a library method fills.
    Copy,
    Cast,
    /// The enclosing instance of a new object of this class.
    Outer(ClassId),
    Bound(Ty),
    /// The place, in the signature that is overridden.
    Override(MethodId, Place),
    /// The argument of a static method that does with it what the summary says.
    StaticMethod(MethodId),
}

#[derive(Clone, Copy)]
pub struct Site {
    pub at: Anchor,
    pub value: Option<FlowId>,
    pub target: Target,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    Top,
    /// A type argument; `is_element` if it is the only one of the outermost type.
    Argument {
        is_element: bool,
        is_invariant: bool,
    },
}

/// Why one owner must be inside another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    FirstOwner(Head),
    TypeArgument(Head),
    Pinned(ClassId, Ty, tenure_syntax::Name),
    Where(ClassId, Place),
    Receiver(MethodId),
    Kept(MethodId),
}

#[derive(Clone, Copy)]
pub enum Claim {
    /// `slot` counts the owners of `head`.
    Same { actual: Owner, expected: Owner, head: Head, slot: usize, depth: Depth, site: Site },
    /// `event` is the call or allocation at which a run can check it.
    Nests { fact: Fact, reason: Reason, at: Anchor, event: Option<FlowId> },
    /// The value, or each of its elements, goes into a container whose owner is `inner`.
    Contains { inner: Owner, outer: Owner, each: bool, site: Site },
}

/// What instrumented code must test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// The value has this owner at this place among the owners of `head`.
    Cast { head: Head, slot: usize, expected: Owner },
    /// The holder, or for a static field the world, may refer to the value.
    Boundary { holder: Option<FlowId> },
    /// The value's owner is outside this one.
    Outside(Owner),
    /// The value is the call or allocation that needs it.
    Nests(Fact),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    pub at: Anchor,
    /// `None` for the parameter of a lambda.
    pub value: Option<FlowId>,
    /// The variable that the value goes to.
    pub local: Option<LocalId>,
    /// Whether the test is of the value's elements.
    pub each: bool,
    pub test: Test,
}

/// How the declaration of a member was seen at one use.
pub struct Use {
    pub flow: FlowId,
    pub substitution: Substitution,
}

/// A hole as it is seen through a receiver: `result` is the image of whichever owner the hole turns out to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub hole: Owner,
    pub result: Owner,
    pub images: Vec<(Owner, Owner)>,
}

pub struct Walker<'db> {
    pub cx: Cx<'db>,
    pub flows: &'db Flows,
    pub table: Table,
    pub scope: Scope<'db>,
    purpose: Purpose,
    /// By flow.
    pub types: Vec<Type>,
    pub locals: Vec<Option<Type>>,
    /// By local: the only value that it is ever given, if there is one.
    pub initializers: Vec<Option<FlowId>>,
    pub is_reassigned: Vec<bool>,
    /// Locals whose values have different owners, found by an earlier pass.
    relaxed: Vec<LocalId>,
    /// By frame.
    results: Vec<Type>,
    /// The flows of each frame.
    order: Vec<Vec<FlowId>>,
    /// Lambdas and anonymous classes wait until their own type is known, so that errors land in their code.
    ready: Vec<FrameId>,
    has_run: Vec<bool>,
    pub variables: Vec<Variable>,
    aliases: Vec<(Owner, Owner)>,
    /// Anonymous classes, with the type after `new`.
    pub anonymous: Vec<(ClassId, Type)>,
    static_calls: Vec<StaticCall>,
    summaries: Summaries,
    pub claims: Vec<(Scope<'db>, Claim)>,
    pub links: Vec<Link>,
    pub findings: Vec<Finding>,
    pub checks: Vec<Check>,
    /// Classes whose owners are known as a type argument in one place and `?` in another.
    pub loosened: Vec<ClassId>,
    /// Values that flow to `?`, with their owner.
    pub forgotten: Vec<(FlowId, Owner)>,
    pub uses: Vec<Use>,
}

impl<'db> Walker<'db> {
    fn new(scope: Scope<'db>, flows: &'db Flows, table: Table, purpose: Purpose) -> Walker<'db> {
        let (mut initializers, mut is_reassigned) = (vec![None; flows.locals.len()], vec![false; flows.locals.len()]);
        let mut order = vec![Vec::new(); flows.frames.len()];
        for (id, flow) in flows.iter().skip(2) {
            order[flow.frame.0 as usize].push(id);
            if let Op::Assign { local, value, declares } = flow.op {
                initializers[local.0 as usize] = declares.then_some(value);
                is_reassigned[local.0 as usize] |= !declares && !flows[local].is_final;
            }
        }
        Walker {
            cx: scope.cx,
            flows,
            table,
            scope,
            purpose,
            types: vec![Type::default(); flows.flows.len()],
            locals: vec![None; flows.locals.len()],
            initializers,
            is_reassigned,
            relaxed: Vec::new(),
            results: vec![Type::default(); flows.frames.len()],
            order,
            ready: Vec::new(),
            has_run: vec![false; flows.frames.len()],
            variables: Vec::new(),
            aliases: Vec::new(),
            anonymous: Vec::new(),
            static_calls: Vec::new(),
            summaries: Summaries::default(),
            claims: Vec::new(),
            links: Vec::new(),
            findings: Vec::new(),
            checks: Vec::new(),
            loosened: Vec::new(),
            forgotten: Vec::new(),
            uses: Vec::new(),
        }
    }

    /// For the declarations of a class.
    pub fn without_code(scope: Scope<'db>) -> Walker<'db> {
        static NONE: LazyLock<Flows> = LazyLock::new(Flows::default);
        Walker::new(scope, &NONE, Table::Class(scope.class), Purpose::Check)
    }

    pub fn of_class(cx: Cx<'db>, class: ClassId) -> Walker<'db> {
        let mut walker = Walker::without_code(Scope::of_class(cx, class));
        walker.declarations(class);
        walker.finish();
        walker
    }

    pub fn of_body(cx: Cx<'db>, body: BodyId, purpose: Purpose) -> Walker<'db> {
        let mut walker = Walker::walk(cx, body, purpose, Summaries::default());
        walker.finish();
        walker
    }

    fn walk(cx: Cx<'db>, body: BodyId, purpose: Purpose, mut summaries: Summaries) -> Walker<'db> {
        let (flows, mut relaxed) = (body.flows(cx.db), Vec::new());
        let scope = Scope::of_member(cx, body.class(cx.db), body.member);
        loop {
            let known = relaxed.len();
            let mut walker = Walker { relaxed, summaries, ..Walker::new(scope, flows, Table::Body(body), purpose) };
            (0..flows.frames.len() as u32).for_each(|frame| walker.run(FrameId(frame)));
            if walker.relaxed.len() == known {
                walker.local_declarations();
                return walker;
            }
            (relaxed, summaries) = (walker.relaxed, walker.summaries);
        }
    }

    pub fn scope_of(&self, frame: FrameId) -> Scope<'db> {
        let frame = &self.flows[frame];
        let method = frame.method.as_ref().map(|method| method.id);
        Scope { cx: self.cx, class: frame.class, method, is_static: frame.is_static, flows: Some(self.flows) }
    }

    fn run(&mut self, frame: FrameId) {
        if std::mem::replace(&mut self.has_run[frame.0 as usize], true) {
            return;
        }
        let inside = self.scope_of(frame);
        let outside = std::mem::replace(&mut self.scope, inside);
        match (self.flows[frame].lambda, self.flows[frame].member) {
            (Some(lambda), _) => self.enter_lambda(frame, lambda),
            (None, Member::Method(_)) => self.enter_method(frame),
            _ => {}
        }
        for id in std::mem::take(&mut self.order[frame.0 as usize]) {
            self.types[id.0 as usize] = self.step(id);
            for ready in std::mem::take(&mut self.ready) {
                tenure_syntax::with_stack(|| self.run(ready));
            }
        }
        self.scope = outside;
    }

    fn step(&mut self, id: FlowId) -> Type {
        let flow = &self.flows[id];
        let site = |value, target| Site { at: self.table.at(flow.span), value: Some(value), target };
        match &flow.op {
            Op::Plain | Op::Null | Op::Unknown(_) | Op::Length { .. } | Op::Throw(_) => {}
            Op::This(class) => return self.cx.this_type(self.instance(*class)),
            Op::Local(local) => return self.read_local(*local),
            Op::Assign { local, value, declares } => {
                self.assign(*local, *declares, site(*value, Target::Local(*local)))
            }
            Op::Read(access) => return self.read(id, access),
            Op::Write(access, value) => self.write(id, access, site(*value, Target::Field(access.field.id))),
            Op::ReadElement { array } => return self.read_element(id, *array),
            Op::WriteElement { array, value } => self.write_element(*array, site(*value, Target::Element)),
            Op::CloneArray { array } => return self.clone_array(id, *array),
            Op::Next { iterable } => return self.next(id, *iterable),
            Op::Call(call) => return self.call(id, call, None),
            Op::New(new) => return self.new_object(id, new),
            Op::NewArray { elements, written } => return self.new_array(id, elements, written.is_some()),
            Op::Cast { value, .. } => return self.cast(id, *value),
            Op::Join(branches) => return self.join(id, branches),
            Op::Lambda { .. } => return self.template(flow.ty, Role::Plain),
            Op::Return(value) => {
                let frame = &self.flows[flow.frame];
                let method = frame.method.as_ref().filter(|_| frame.lambda.is_none());
                let site = site(*value, method.map_or(Target::LambdaResult, |method| Target::Result(method.id)));
                self.convert(site, &self.results[flow.frame.0 as usize].clone());
            }
        }
        Type::default()
    }

    /// The class of the object that `C.this` or `C.super` means.
    fn instance(&self, class: ClassId) -> ClassId {
        let own = self.scope.class;
        if class == own || own.enclosing(self.cx.db).any(|around| around == class) { class } else { own }
    }

    pub fn type_of(&self, flow: FlowId) -> &Type {
        &self.types[flow.0 as usize]
    }

    pub fn at(&self, flow: FlowId) -> Anchor {
        self.table.at(self.flows[flow].span)
    }

    pub fn written(&self, on: Marked) -> Written<'db> {
        Written { marks: self.flows.marks_on(on).collect(), table: self.table }
    }

    fn fresh(&mut self, role: Role) -> Owner {
        fresh(&mut self.variables, role)
    }

    /// `ty` as it is written on `on`. A gap that `fill` does not close becomes a variable.
    fn elaborate(
        &mut self,
        ty: Ty,
        on: Option<Marked>,
        mut fill: impl FnMut(super::elaborate::Gap) -> Result<Owner, Role>,
    ) -> Type {
        let written = on.map_or(Written { marks: Vec::new(), table: self.table }, |on| self.written(on));
        let variables = &mut self.variables;
        let fill: &mut Fill = &mut |gap| fill(gap).unwrap_or_else(|role| fresh(variables, role));
        self.scope.elaborate(ty, &written, fill, &mut self.findings)
    }

    /// `ty` with a variable for each owner.
    fn template(&mut self, ty: Ty, role: Role) -> Type {
        self.elaborate(ty, None, |_| Err(role))
    }

    /// What a variable or an alias stands for, as far as that is known.
    pub fn resolve(&self, mut owner: Owner) -> Owner {
        loop {
            let next = match owner {
                Owner::World => None,
                Owner::Var(id) => self.variables[id as usize].value,
                _ => self.aliases.iter().find(|(alias, _)| *alias == owner).map(|&(_, meant)| meant),
            };
            match next {
                Some(next) => owner = next,
                None => return owner,
            }
        }
    }

    pub fn resolved(&self, ty: &Type) -> Type {
        ty.clone().replaced(|owner| self.resolve(owner))
    }

    /// The owner of an object of this type.
    pub fn owner_of(&self, ty: &Type) -> Owner {
        self.resolve(self.cx.owner_of(ty))
    }
}

fn fresh(variables: &mut Vec<Variable>, role: Role) -> Owner {
    variables.push(Variable { value: None, role });
    Owner::Var(variables.len() as u32 - 1)
}
