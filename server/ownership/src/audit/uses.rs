//! Where the objects in a body come from and go to, with the locals between them taken out.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::flow::{Call, Control, FlowId, Flows, FrameId, Op};
use tenure_java::{BodyId, Db, FieldId, Method, MethodId, Ty, TyKind, field_named};
use tenure_syntax::SpanId;
use tenure_syntax::body::{ExprId, ExprKind};
use tenure_syntax::decl::Member;

use super::conditions::{Conditions, Flags, Subject};
use super::paths::Paths;
use super::state::{From, Origin, Origins, State, Variable};
use crate::model::{self, Gives, ReceiverUse};
use crate::wording::call_at;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum To {
    Return,
    /// And it is still there when the method ends.
    OwnField(FieldId),
    Argument {
        method: MethodId,
        index: u16,
        of_this: bool,
    },
    /// A method of the workspace is called on it.
    Receiver(MethodId),
    Change,
}

pub(super) struct Use {
    pub origin: Origin,
    pub to: To,
    pub flow: FlowId,
    /// The method that the use stands in; `None` in a lambda or an initialiser.
    pub method: Option<Arc<Method>>,
    /// The literal flags of the call that the object comes from, and of the call that it goes to.
    pub from_call: Flags,
    pub to_call: Flags,
}

struct Tracer<'db> {
    db: &'db dyn Db,
    flows: &'db Flows,
    conditions: Conditions<'db>,
    /// The calls that have literal flags, and the arrays that have no elements, by their spans.
    flagged: FxHashMap<SpanId, Flags>,
    empty_arrays: FxHashSet<SpanId>,
    paths: Paths,
    /// Those that are open, and how many have been.
    frames: Vec<FrameId>,
    frames_seen: u32,
    values: Vec<Origins>,
    /// What has left a frame: each store and return, with what it gave on any path.
    left: FxHashMap<Variable, Origins>,
    found: Vec<Use>,
}

fn is_this(flows: &Flows, receiver: Option<FlowId>) -> bool {
    receiver.is_some_and(|receiver| matches!(flows[receiver].op, Op::This(_)))
}

/// The fields that a method of the workspace always assigns, as `reset()` does.
#[salsa::tracked(returns(deref))]
fn replaced_by(db: &dyn Db, method: MethodId, _: ()) -> Vec<FieldId> {
    let body =
        BodyId::containing(db, method.class, Member::Method(method.key)).filter(|_| method.class.outline(db).is_source);
    let Some(flows) = body.map(|body| body.flows(db)) else { return Vec::new() };
    let (mut control, mut depth, mut replaced) = (flows.control.iter().peekable(), 0, Vec::new());
    for (id, flow) in flows.iter() {
        while let Some((_, step)) = control.next_if(|&&(before, _)| before <= id) {
            match step {
                Control::If(_) | Control::Loop | Control::Switch | Control::Try { .. } | Control::Frame => depth += 1,
                Control::End => depth -= 1,
                Control::Return => return replaced,
                _ => {}
            }
        }
        if let Op::Write(access, value) = &flow.op
            && (depth, flows[flow.frame].class) == (1, method.class)
            && is_this(flows, access.receiver)
            && !matches!(flows[*value].op, Op::Local(_) | Op::Join(_) | Op::Cast { .. })
        {
            replaced.push(access.field.id);
        }
    }
    replaced
}

impl Tracer<'_> {
    /// What the model says of a call, which for the JDK's own sources too is their contract.
    fn behaviour(&self, call: &Call) -> Option<&model::Behaviour> {
        model::modelled(self.db, call.method.id).filter(|_| {
            !call.method.id.class.outline(self.db).is_source || model::has_entry(self.db, call.method.id.class)
        })
    }

    fn value(&self, flow: FlowId) -> &Origins {
        &self.values[flow.0 as usize]
    }

    fn read(&self, variable: Variable) -> Origins {
        self.paths.state.get(variable).under(self.paths.state.flags).collect()
    }

    fn result(&self, id: FlowId, call: &Call) -> Origins {
        let one = |from| Origins::default().with(Origin::new(from, Some(id)));
        let unknown = || one(From::Result { method: call.method.id, of_this: is_this(self.flows, call.receiver) });
        let Some(behaviour) = self.behaviour(call) else { return unknown() };
        let argument = |wanted: &dyn Fn(usize) -> bool| {
            let index = (0..call.args.len().min(behaviour.params.len())).find(|&index| wanted(index) && !call.spreads);
            index.map(|index| call.args[index])
        };
        let is_generic = matches!(call.method.result.kind(), TyKind::Var(_));
        let same = argument(&|index| call.method.params[index] == call.method.result);
        match (same.filter(|_| is_generic && call.method.is_static()), behaviour.result) {
            (Some(same), _) => self.value(same).clone(),
            (_, Gives::View) if !is_generic => {
                let viewed = call.receiver.or_else(|| argument(&|index| behaviour.params[index].is_kept));
                let origins = viewed.into_iter().flat_map(|viewed| self.value(viewed).iter());
                // A builder's `append` and a buffer's `flip` give the receiver itself.
                let is_view = behaviour.receiver == ReceiverUse::Reads
                    || viewed.is_some_and(|viewed| self.flows[viewed].ty != self.flows[id].ty);
                origins.map(|origin| Origin { is_view: origin.is_view || is_view, ..origin }).collect()
            }
            (_, Gives::Part) => unknown(),
            (_, Gives::Fresh) => one(From::New),
            _ => Origins::default(),
        }
    }

    fn origins(&self, id: FlowId) -> Origins {
        let flow = &self.flows[id];
        if flow.ty.as_primitive().is_some() || flow.ty == Ty::string() || self.paths.state.is_dead {
            return Origins::default();
        }
        match &flow.op {
            Op::Local(local) => self.read(Variable::Local(*local)),
            Op::Read(access) if is_this(self.flows, access.receiver) => self.read(Variable::OwnField(access.field.id)),
            Op::Cast { .. } if flow.ty.as_class().is_some_and(|(class, _)| model::is_value(self.db, class)) => {
                Origins::default()
            }
            Op::Cast { value, .. } => self.value(*value).clone(),
            Op::Join(branches) => branches.iter().flat_map(|&branch| self.value(branch).iter()).collect(),
            Op::NewArray { .. } if self.empty_arrays.contains(&flow.span) => Origins::default(),
            Op::New(_) | Op::NewArray { .. } | Op::CloneArray { .. } => {
                Origins::default().with(Origin::new(From::New, Some(id)))
            }
            Op::Call(call) => self.result(id, call),
            _ => Origins::default(),
        }
    }

    fn record(&mut self, flow: FlowId, origins: &Origins, to: To) {
        let frame = &self.flows[self.flows[flow].frame];
        let method = frame.method.as_ref().filter(|_| frame.lambda.is_none());
        let flags = |call: FlowId| self.flagged.get(&self.flows[call].span).copied().unwrap_or_default();
        let uses = origins.iter().map(|origin| {
            let from_call = origin.at.map(flags).unwrap_or_default();
            Use { origin, to, flow, method: method.cloned(), from_call, to_call: flags(flow) }
        });
        self.found.extend(uses);
    }

    fn used(&mut self, flow: FlowId, value: FlowId, to: To) {
        self.record(flow, &self.value(value).clone(), to);
    }

    /// Whether the value is known to have nothing that can be changed.
    fn is_inert(&self, value: FlowId) -> bool {
        match &self.flows[value].op {
            Op::Null => true,
            Op::NewArray { .. } => self.empty_arrays.contains(&self.flows[value].span),
            Op::Call(call) => {
                self.behaviour(call).is_some_and(|it| matches!(it.result, Gives::Immutable | Gives::ReadOnlyView))
            }
            Op::Cast { value, .. } => tenure_syntax::with_stack(|| self.is_inert(*value)),
            _ => false,
        }
    }

    fn store(&mut self, id: FlowId, field: FieldId, value: FlowId) {
        let origins: Origins = self.value(value).under(self.paths.state.flags).collect();
        let is_inert = self.is_inert(value);
        let (alias, state) = (Origin::new(From::OwnField(field), Some(id)), &mut self.paths.state);
        if origins.iter().all(|origin| origin.from != alias.from) {
            state.replace(field);
        }
        state.share(&origins, alias);
        state.set(Variable::Stored(field, id), origins.clone());
        if is_inert {
            state.set(Variable::OwnField(field), origins);
        } else if value != FlowId::PLAIN {
            state.set(Variable::OwnField(field), origins.with(alias));
            self.values[value.0 as usize] = origins.with(alias);
        }
    }

    fn call(&mut self, id: FlowId, call: &Call) {
        let (method, of_this) = (call.method.id, is_this(self.flows, call.receiver));
        let behaviour = self.behaviour(call).cloned();
        match (call.receiver, &behaviour) {
            (Some(receiver), None) => self.used(id, receiver, To::Receiver(method)),
            (Some(receiver), Some(behaviour)) if behaviour.receiver == ReceiverUse::Modifies => {
                self.used(id, receiver, To::Change)
            }
            _ => {}
        }
        for (index, &arg) in call.args.iter().enumerate() {
            let Some((param, false)) = call.param_for(index) else { continue };
            match &behaviour {
                Some(behaviour) if behaviour.params[param].is_modified => self.used(id, arg, To::Change),
                Some(_) => {}
                None => {
                    self.used(id, arg, To::Argument { method, index: param as u16, of_this });
                    if !of_this && model::is_data(self.db, self.flows[arg].ty) {
                        self.give(arg, Origin::new(From::Given(method, param as u16), Some(id)));
                    }
                }
            }
        }
        if of_this {
            let state = &mut self.paths.state;
            replaced_by(self.db, method, ()).iter().for_each(|&field| state.replace(field));
            // The callee may fill a field that was seen to be empty.
            state.variables.retain(|_, held| held.iter().next().is_some());
        }
    }

    fn give(&mut self, arg: FlowId, alias: Origin) {
        if let Op::Read(access) = &self.flows[arg].op
            && is_this(self.flows, access.receiver)
        {
            let variable = Variable::OwnField(access.field.id);
            self.paths.state.set(variable, self.paths.state.get(variable));
        }
        self.paths.state.share(&self.values[arg.0 as usize], alias);
    }

    fn flow(&mut self, id: FlowId) {
        self.values.push(self.origins(id));
        let flows = self.flows;
        match &flows[id].op {
            _ if self.paths.state.is_dead => {}
            Op::Assign { local, value, .. } => {
                self.paths.state.set(Variable::Local(*local), self.value(*value).clone())
            }
            Op::Return(value) => self.paths.state.set(Variable::Returned(id), self.value(*value).clone()),
            Op::Throw(_) => self.paths.throw(),
            Op::Write(access, value) if is_this(flows, access.receiver) => self.store(id, access.field.id, *value),
            Op::Write(access, _) => access.receiver.into_iter().for_each(|object| self.used(id, object, To::Change)),
            Op::WriteElement { array, .. } => self.used(id, *array, To::Change),
            _ => call_at(flows, id).into_iter().for_each(|call| self.call(id, call)),
        }
    }

    fn variable(&self, subject: Subject) -> Option<Variable> {
        match subject {
            Subject::Local(local) => Some(Variable::Local(local)),
            Subject::OwnField(name) => {
                let mut around = self.flows[*self.frames.last()?].class.enclosing(self.db);
                around.find_map(|class| field_named(self.db, class, name)).map(|field| Variable::OwnField(field.id))
            }
        }
    }

    fn assume(&mut self, condition: ExprId, outcome: bool) {
        let facts = self.conditions.facts(condition, outcome);
        self.paths.state.flags = self.paths.state.flags.and(facts.flags);
        if let Some([Some(one), Some(other)]) = facts.distinct.map(|both| both.map(|each| self.variable(each))) {
            self.paths.state.tell_apart(one, other);
            self.paths.state.tell_apart(other, one);
        }
        for variable in facts.empty.into_iter().filter_map(|subject| self.variable(subject)).collect::<Vec<_>>() {
            if let Variable::OwnField(field) = variable {
                self.paths.state.forget_stores(field);
            }
            self.paths.state.set(variable, Origins::default());
        }
    }

    fn enter(&mut self) {
        let id = FrameId(self.frames_seen);
        self.frames.push(id);
        self.frames_seen += 1;
        let frame = &self.flows[id];
        let Some(method) = frame.method.as_ref().filter(|_| frame.lambda.is_none()) else { return };
        for (&param, index) in frame.params.iter().zip(0..) {
            let origin = Origin::new(From::Param(method.id, index), None);
            self.paths.state.set(Variable::Local(param), Origins::default().with(origin));
        }
    }

    fn leave(&mut self, state: &State) {
        for (&variable, origins) in state.variables.iter().filter(|_| !state.is_dead) {
            if matches!(variable, Variable::Stored(..) | Variable::Returned(_)) {
                let known = self.left.entry(variable).or_default();
                *known = known.iter().chain(origins.under(state.flags)).collect();
            }
        }
    }

    fn control(&mut self, control: Control) {
        let within = self.paths.current();
        self.paths.step(control).into_iter().for_each(|state| self.leave(&state));
        match (control, within) {
            (Control::If(condition), _) => self.assume(condition, true),
            (Control::Else, Some(Control::If(condition))) => self.assume(condition, false),
            (Control::Frame, _) => self.enter(),
            (Control::End, Some(Control::Frame)) => drop(self.frames.pop()),
            _ => {}
        }
    }

    fn note_literals(&mut self) {
        for (expr, id) in self.conditions.syntax.exprs.iter().zip((0..).map(ExprId)) {
            let flags = self.conditions.flags_among(match &expr.kind {
                ExprKind::Call(call) => &call.args,
                ExprKind::New(new) => &new.args,
                ExprKind::Delegate { args, .. } => args,
                _ => &[],
            });
            self.flagged.extend((flags != Flags::default()).then_some((expr.span, flags)));
            self.empty_arrays.extend(self.conditions.makes_empty_array(id).then_some(expr.span));
        }
    }
}

/// In the order of the body.
pub(super) fn uses(db: &dyn Db, body: BodyId) -> Vec<Use> {
    let (flows, Some(conditions)) = (body.flows(db), Conditions::of(db, body)) else { return Vec::new() };
    let (flagged, empty_arrays, paths, frames, values, left, found) = Default::default();
    let mut tracer =
        Tracer { db, flows, conditions, flagged, empty_arrays, paths, frames, frames_seen: 0, values, left, found };
    tracer.note_literals();
    let mut control = flows.control.iter().peekable();
    for (id, _) in flows.iter() {
        while let Some(&(_, step)) = control.next_if(|&&(before, _)| before <= id) {
            tracer.control(step);
        }
        tracer.flow(id);
    }
    control.for_each(|&(_, step)| tracer.control(step));
    for (variable, origins) in std::mem::take(&mut tracer.left) {
        match variable {
            Variable::Stored(field, flow) => tracer.record(flow, &origins, To::OwnField(field)),
            Variable::Returned(flow) => tracer.record(flow, &origins, To::Return),
            Variable::Local(_) | Variable::OwnField(_) => {}
        }
    }
    tracer.found.sort_by_key(|each| each.flow);
    tracer.found
}
