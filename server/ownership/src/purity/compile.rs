//! From flows to programs.

use rustc_hash::FxHashMap;
use tenure_java::flow::{Access, Call, FlowId, Flows, FrameId, LocalId, New, Op};
use tenure_java::{ClassId, Db, MethodId, Place, Ty, functional_method};
use tenure_syntax::decl::{Member, Nesting};
use tenure_syntax::name;

use super::Roots;
use super::program::{Callee, NOTHING, Node, Program, Step};
use crate::disjoint_sets::DisjointSets;
use crate::model;

pub(super) struct Compiler<'a> {
    pub db: &'a dyn Db,
    flows: &'a Flows,
    frame: FrameId,
    /// The frames whose doings are this program's.
    is_inlined: Vec<bool>,
    steps: Vec<Step>,
    sites: Vec<FlowId>,
    site: FlowId,
    callees: Vec<Callee>,
    /// The nodes that stand for the same contents.
    same: DisjointSets,
    contents: Vec<Node>,
    values: FxHashMap<FlowId, Node>,
    locals: FxHashMap<LocalId, Node>,
    /// The object that each inlined frame belongs to.
    functions: FxHashMap<ClassId, Node>,
    this: Node,
    result: Node,
}

/// An anonymous class that could have been a lambda is treated as one.
fn is_function(db: &dyn Db, class: ClassId) -> bool {
    let supertype = || class.header(db).supertypes.first()?.as_class();
    class.outline(db).nesting == Nesting::Anonymous
        && supertype().is_some_and(|(interface, _)| functional_method(db, interface).is_some())
}

/// One program for each method in the body, with the flow behind each step.
pub(super) fn programs(db: &dyn Db, flows: &Flows) -> Vec<(Program, Vec<FlowId>)> {
    let inlines: Vec<_> = flows
        .frames
        .iter()
        .map(|frame| frame.lambda.is_some() || frame.parent.is_some() && is_function(db, frame.class))
        .collect();
    let mut own_flows = vec![Vec::new(); flows.frames.len()];
    for (id, flow) in flows.iter() {
        let around =
            std::iter::successors(Some(flow.frame), |&frame| flows[frame].parent.filter(|_| inlines[frame.0 as usize]));
        around.filter(|&frame| flows[frame].lambda.is_none()).for_each(|frame| own_flows[frame.0 as usize].push(id));
    }
    let methods = (0..).map(FrameId).zip(own_flows).filter(|&(frame, _)| flows[frame].lambda.is_none());
    methods.map(|(frame, own)| Compiler::new(db, flows, frame, &inlines).compile(&own)).collect()
}

impl<'a> Compiler<'a> {
    fn new(db: &'a dyn Db, flows: &'a Flows, frame: FrameId, inlines: &[bool]) -> Compiler<'a> {
        let mut is_inlined = vec![false; flows.frames.len()];
        for (index, each) in flows.frames.iter().enumerate().skip(frame.0 as usize) {
            is_inlined[index] = index == frame.0 as usize
                || inlines[index] && each.parent.is_some_and(|parent| is_inlined[parent.0 as usize]);
        }
        let (steps, sites, callees, values, locals, functions) = Default::default();
        let (same, contents) = (DisjointSets::new(1), vec![NOTHING]);
        Compiler {
            db,
            flows,
            frame,
            is_inlined,
            steps,
            sites,
            site: FlowId::PLAIN,
            callees,
            same,
            contents,
            values,
            locals,
            functions,
            this: NOTHING,
            result: NOTHING,
        }
    }

    fn compile(mut self, own: &[FlowId]) -> (Program, Vec<FlowId>) {
        let frame = &self.flows[self.frame];
        let is_constructor = frame.method.as_ref().is_some_and(|method| method.id.is_constructor());
        (self.this, self.result) = (self.root(Roots::at(0, 0)), self.node());
        if is_constructor {
            self.call(
                Callee { class: frame.class, member: Member::InstanceInit, is_exact: true },
                vec![self.this],
                NOTHING,
                false,
            );
        }
        for &id in own {
            self.site = id;
            let node = self.flow(id);
            if node != NOTHING {
                self.values.insert(id, node);
            }
        }
        let contents = (0..self.contents.len())
            .map(|node| {
                let first = self.same.first(node);
                self.find(self.contents[first])
            })
            .collect();
        let mut steps = std::mem::take(&mut self.steps);
        for step in &mut steps {
            if let Step::Copy { to: a, from: b } | Step::Load { to: a, from: b } | Step::Keep { holder: a, value: b } =
                step
            {
                (*a, *b) = (self.find(*a), self.find(*b));
            }
        }
        let (class, member, constructs) =
            (frame.class, frame.member, is_constructor || frame.member == Member::InstanceInit);
        (
            Program {
                class,
                member,
                constructs,
                steps: steps.into(),
                callees: self.callees.into(),
                contents,
                this: self.this,
                result: self.result,
            },
            self.sites,
        )
    }

    pub fn node(&mut self) -> Node {
        self.same.push();
        self.contents.push(NOTHING);
        self.contents.len() as Node - 1
    }

    /// A node for a reference of this type, unless nothing behind it can change.
    pub fn node_for(&mut self, ty: Ty) -> Node {
        let is_value = |(class, args): (ClassId, &[Ty])| {
            args.is_empty()
                && model::is_value(self.db, class)
                && class.outline(self.db).kind != tenure_syntax::decl::ClassKind::Enum
        };
        if ty.as_primitive().is_some() || ty == Ty::string() || ty.as_class().is_some_and(is_value) {
            NOTHING
        } else {
            self.node()
        }
    }

    pub fn root(&mut self, roots: Roots) -> Node {
        let node = self.node();
        self.step(Step::Root(node, roots));
        node
    }

    pub fn step(&mut self, step: Step) {
        self.steps.push(step);
        self.sites.push(self.site);
    }

    fn find(&mut self, node: Node) -> Node {
        self.same.first(node as usize) as Node
    }

    pub fn inside(&mut self, node: Node) -> Node {
        let node = self.find(node) as usize;
        if node != NOTHING as usize && self.contents[node] == NOTHING {
            self.contents[node] = self.node();
        }
        self.find(self.contents[node])
    }

    /// Makes two references share their contents.
    pub fn alias(&mut self, a: Node, b: Node) {
        let (mut a, mut b) = (self.inside(a), self.inside(b));
        while a != b && a != NOTHING && b != NOTHING {
            let (kept, merged) = (a.min(b) as usize, a.max(b) as usize);
            self.same.join(kept, merged);
            (a, b) = (self.find(self.contents[kept]), self.find(self.contents[merged]));
            self.contents[kept] = if a == NOTHING { b } else { a };
        }
    }

    pub fn copy(&mut self, to: Node, from: Node) {
        if to != NOTHING && from != NOTHING {
            self.alias(to, from);
            self.step(Step::Copy { to, from });
        }
    }

    pub fn load(&mut self, to: Node, from: Node) {
        if to != NOTHING && from != NOTHING {
            let inside = self.inside(from);
            self.alias(to, inside);
            self.step(Step::Load { to, from });
        }
    }

    /// Makes `holder` refer to `value`, which is no change if the holder is new.
    pub fn hold(&mut self, holder: Node, value: Node) {
        if holder != NOTHING && value != NOTHING {
            let inside = self.inside(holder);
            self.copy(inside, value);
            self.step(Step::Keep { holder, value });
        }
    }

    pub fn change(&mut self, node: Node) {
        if node != NOTHING {
            self.step(Step::Change(node));
        }
    }

    pub fn reach_outside(&mut self) {
        let outside = self.root(Roots::OUTSIDE);
        self.change(outside);
    }

    fn call(&mut self, callee: Callee, args: Vec<Node>, result: Node, is_excused: bool) {
        for node in [args[0], result] {
            let inside = self.inside(node);
            self.inside(inside);
        }
        let known = self.callees.iter().rev().take(32).position(|&known| known == callee);
        let index = known.map_or(self.callees.len(), |back| self.callees.len() - 1 - back);
        self.callees.extend(known.is_none().then_some(callee));
        self.step(Step::Call { callee: index as u32, args: args.into(), result, is_excused });
    }

    pub fn value(&self, id: FlowId) -> Node {
        self.values.get(&id).copied().unwrap_or(NOTHING)
    }

    /// What the class has captured from the code around it, which it holds like a field.
    fn captured(&mut self, to: Node) -> Node {
        self.load(to, self.this);
        to
    }

    fn local(&mut self, id: LocalId) -> Node {
        if let Some(&node) = self.locals.get(&id) {
            return node;
        }
        let local = &self.flows[id];
        let node = self.node_for(local.ty);
        self.locals.insert(id, node);
        match local.param {
            _ if node == NOTHING => {}
            _ if !self.is_inlined[local.frame.0 as usize] => drop(self.captured(node)),
            Some(index) if local.frame == self.frame => {
                self.step(Step::Root(node, Roots::at(usize::from(index) + 1, 0)))
            }
            // A function is given what it is handed along with.
            Some(_) => self.load(node, self.function_of(local.frame)),
            None => {}
        }
        node
    }

    fn function_of(&self, frame: FrameId) -> Node {
        let frame = &self.flows[frame];
        frame
            .lambda
            .map_or_else(|| self.functions.get(&frame.class).copied().unwrap_or(NOTHING), |lambda| self.value(lambda))
    }

    fn holder(&mut self, access: &Access) -> Node {
        let field = access.field.id;
        let is_any = || field.class.marks_at(self.db, Place::Field(field.name)).any(|mark| mark.name == name!("Any"));
        match access.receiver {
            Some(receiver) => self.value(receiver),
            None if field.class.outline(self.db).is_source && !is_any() => self.root(Roots::STATIC),
            None => self.root(Roots::OTHER_STATIC),
        }
    }

    fn flow(&mut self, id: FlowId) -> Node {
        let flow = &self.flows[id];
        let node = match &flow.op {
            Op::Local(local) => return self.local(*local),
            Op::This(class) if *class == self.flows[self.frame].class => return self.this,
            Op::This(class) if self.functions.contains_key(class) => return self.functions[class],
            Op::Plain | Op::Null | Op::Throw(_) | Op::Length { .. } => return NOTHING,
            _ => self.node_for(flow.ty),
        };
        match flow.op {
            Op::This(_) => return self.captured(node),
            Op::Unknown(_) => self.reach_outside(),
            Op::Assign { local, value, .. } => {
                let local = self.local(local);
                self.copy(local, self.value(value));
            }
            Op::Read(ref access) if node != NOTHING => {
                let holder = self.holder(access);
                self.load(node, holder);
            }
            Op::Write(ref access, value) => {
                let holder = self.holder(access);
                self.change(holder);
                self.hold(holder, self.value(value));
            }
            Op::WriteElement { array, value } => {
                self.change(self.value(array));
                self.hold(self.value(array), self.value(value));
            }
            Op::ReadElement { array } | Op::Next { iterable: array } => self.load(node, self.value(array)),
            Op::CloneArray { array } => {
                let element = self.node();
                self.load(element, self.value(array));
                self.hold(node, element);
            }
            Op::NewArray { ref elements, .. } => {
                elements.iter().for_each(|&element| self.hold(node, self.value(element)))
            }
            Op::Cast { value, .. } => self.copy(node, self.value(value)),
            Op::Join(ref values) => values.iter().for_each(|&value| self.copy(node, self.value(value))),
            Op::Return(value) if flow.frame == self.frame => self.copy(self.result, self.value(value)),
            Op::Return(value) => self.hold(self.function_of(flow.frame), self.value(value)),
            Op::Call(ref call) => {
                self.invoke(call, call.receiver.map_or(NOTHING, |receiver| self.value(receiver)), node)
            }
            Op::New(ref new) => self.create(new, node),
            _ => {}
        }
        node
    }

    fn create(&mut self, new: &New, node: Node) {
        if let Some(constructor) = &new.constructor {
            self.invoke(constructor, node, NOTHING);
        }
        let Some(class) = new.anonymous.filter(|&class| is_function(self.db, class)) else {
            new.outer.into_iter().for_each(|outer| self.hold(node, self.value(outer)));
            return self.hold_captures(new, node);
        };
        self.functions.insert(class, node);
    }

    fn hold_captures(&mut self, new: &New, node: Node) {
        let created = new.anonymous.or(new.constructor.as_ref().map(|call| call.method.id.class));
        let Some(class) = created.filter(|&class| self.flows.frames.iter().skip(1).any(|frame| frame.class == class))
        else {
            return;
        };
        let flows = self.flows;
        for flow in flows.flows.iter().filter(|flow| flows[flow.frame].class == class) {
            if let Op::Local(local) = flow.op
                && flows[flows[local].frame].class != class
            {
                let captured = self.local(local);
                self.hold(node, captured);
            }
        }
        if new.anonymous.is_some() {
            self.call(Callee { class, member: Member::InstanceInit, is_exact: true }, vec![node], NOTHING, false);
        }
    }

    /// The node of each parameter: the argument, or a new array of those that are spread.
    pub fn params(&mut self, call: &Call) -> Vec<Node> {
        let mut params = vec![NOTHING; call.method.params.len()];
        for (index, &arg) in call.args.iter().enumerate() {
            match (call.param_for(index), self.value(arg)) {
                (Some((param, true)), arg) if arg != NOTHING => {
                    if params[param] == NOTHING {
                        params[param] = self.node();
                    }
                    self.hold(params[param], arg);
                }
                (Some((param, false)), arg) => params[param] = arg,
                _ => {}
            }
        }
        params
    }

    fn invoke(&mut self, call: &Call, receiver: Node, result: Node) {
        let MethodId { class, key } = call.method.id;
        // The model is also the contract of the JDK's own sources.
        let by_contract = model::has_entry(self.db, class) && model::modelled(self.db, call.method.id).is_some();
        if by_contract || !class.outline(self.db).is_source {
            return self.library_call(call, receiver, result);
        }
        let args = [vec![receiver], self.params(call)].concat();
        let is_exact = call.is_exact && !call.method.id.is_constructor();
        self.call(
            Callee { class, member: Member::Method(key), is_exact },
            args,
            result,
            super::library::is_excused(self.db, &call.method),
        );
    }
}
