//! Where the objects in a body come from and go to, with the locals between them taken out.

use std::sync::Arc;

use tenure_java::flow::{Call, FlowId, Flows, LocalId, Op};
use tenure_java::{BodyId, Db, FieldId, Method, MethodId, TyKind};

use crate::model::{self, Gives, ReceiverUse};
use crate::wording::call_at;

/// No more values are followed back from one use.
const MAX_VISITED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum From {
    /// A field of `this`, or of an enclosing instance.
    OwnField(FieldId),
    Param(MethodId, u16),
    Result {
        method: MethodId,
        of_this: bool,
    },
    /// A new object that can be changed, by the flow that makes it.
    New(FlowId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum To {
    Return,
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

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Use {
    pub from: From,
    pub to: To,
    pub flow: FlowId,
    /// The method that the use stands in; `None` in a lambda or an initialiser.
    pub method: Option<Arc<Method>>,
}

struct Tracer<'a> {
    db: &'a dyn Db,
    flows: &'a Flows,
    /// By local: the assignments to it, each with its value.
    assignments: Vec<Vec<(FlowId, FlowId)>>,
}

impl Tracer<'_> {
    fn is_this(&self, receiver: Option<FlowId>) -> bool {
        receiver.is_some_and(|receiver| matches!(self.flows[receiver].op, Op::This(_)))
    }

    /// What the model says of a call, which for the JDK's own sources too is their contract.
    fn behaviour(&self, call: &Call) -> Option<&model::Behaviour> {
        model::modelled(self.db, call.method.id).filter(|_| {
            !call.method.id.class.outline(self.db).is_source || model::has_entry(self.db, call.method.id.class)
        })
    }

    /// Whether `value` is made from `local`, as in `items = new ArrayList<>(items)`.
    fn is_made_from(&self, value: FlowId, local: LocalId, depth: usize) -> bool {
        let operands: Vec<FlowId> = match &self.flows[value].op {
            Op::Local(read) => return *read == local && depth > 0,
            Op::CloneArray { array: operand } | Op::Cast { value: operand, .. } => vec![*operand],
            Op::Join(values) => values.to_vec(),
            _ => call_at(self.flows, value)
                .iter()
                .flat_map(|call| call.receiver.iter().chain(&call.args))
                .copied()
                .collect(),
        };
        let passes_through =
            matches!(self.flows[value].op, Op::Cast { .. } | Op::Join(_)) || self.same_objects(value).is_some();
        depth < 8
            && operands
                .into_iter()
                .any(|operand| self.is_made_from(operand, local, if passes_through { depth } else { depth + 1 }))
    }

    /// The operand that a library call gives back, or gives a live view of.
    fn same_objects(&self, flow: FlowId) -> Option<FlowId> {
        let Op::Call(call) = &self.flows[flow].op else { return None };
        let behaviour = self.behaviour(call)?;
        let argument = |wanted: &dyn Fn(usize) -> bool| {
            (0..call.args.len().min(behaviour.params.len()))
                .find(|&index| wanted(index) && !call.spreads)
                .map(|index| call.args[index])
        };
        let is_identity = call.method.is_static() && matches!(call.method.result.kind(), TyKind::Var(_));
        match behaviour.result {
            _ if is_identity => argument(&|index| call.method.params[index] == call.method.result),
            Gives::View if !matches!(call.method.result.kind(), TyKind::Var(_)) => {
                call.receiver.or_else(|| argument(&|index| behaviour.params[index].is_kept))
            }
            _ => None,
        }
    }

    fn origins(&self, value: FlowId) -> Vec<From> {
        let (mut found, mut values, mut next) = (Vec::new(), vec![value], 0);
        while let Some(&id) = values.get(next).filter(|_| next < MAX_VISITED) {
            next += 1;
            let mut follow = |value| values.extend((!values.contains(&value)).then_some(value));
            let flow = &self.flows[id];
            match &flow.op {
                Op::Local(local) => {
                    let earlier = self.assignments[local.0 as usize].iter().filter(|&&(at, _)| at < id);
                    let copied =
                        earlier.clone().rfind(|&&(_, value)| self.is_made_from(value, *local, 0)).map(|&(at, _)| at);
                    earlier.filter(|&&(at, _)| Some(at) >= copied).for_each(|&(_, value)| follow(value));
                    let (local, frame) = (&self.flows[*local], &self.flows[self.flows[*local].frame]);
                    let param =
                        local.param.zip(frame.method.as_ref()).filter(|_| frame.lambda.is_none() && copied.is_none());
                    found.extend(param.map(|(index, method)| From::Param(method.id, index)));
                }
                Op::Cast { value, .. } => follow(*value),
                Op::Join(branches) => branches.iter().copied().for_each(follow),
                Op::Read(access) if self.is_this(access.receiver) => found.push(From::OwnField(access.field.id)),
                Op::New(_) | Op::NewArray { .. } | Op::CloneArray { .. } => found.push(From::New(id)),
                Op::Call(call) => match (self.same_objects(id), self.behaviour(call)) {
                    (Some(operand), _) => follow(operand),
                    (None, Some(behaviour)) if behaviour.result != Gives::Part => {
                        found.extend((behaviour.result == Gives::Fresh).then_some(From::New(id)))
                    }
                    _ => found.push(From::Result { method: call.method.id, of_this: self.is_this(call.receiver) }),
                },
                _ => {}
            }
        }
        found
    }

    fn sinks(&self, id: FlowId) -> Vec<(FlowId, To)> {
        let mut sinks = Vec::new();
        match &self.flows[id].op {
            Op::Return(value) => sinks.push((*value, To::Return)),
            Op::Write(access, value) if self.is_this(access.receiver) => {
                sinks.push((*value, To::OwnField(access.field.id)))
            }
            Op::Write(access, _) => sinks.extend(access.receiver.map(|receiver| (receiver, To::Change))),
            Op::WriteElement { array, .. } => sinks.push((*array, To::Change)),
            _ => {}
        }
        let Some(call) = call_at(self.flows, id) else { return sinks };
        let (method, behaviour) = (call.method.id, self.behaviour(call));
        let args = call
            .args
            .iter()
            .enumerate()
            .filter_map(|(index, &arg)| Some((arg, call.param_for(index).filter(|&(_, is_spread)| !is_spread)?.0)));
        if let Some(behaviour) = behaviour {
            sinks.extend(
                call.receiver
                    .filter(|_| behaviour.receiver == ReceiverUse::Modifies)
                    .map(|receiver| (receiver, To::Change)),
            );
            sinks.extend(
                args.filter(|&(_, param)| behaviour.params[param].is_modified).map(|(arg, _)| (arg, To::Change)),
            );
        } else {
            sinks.extend(call.receiver.map(|receiver| (receiver, To::Receiver(method))));
            sinks.extend(args.map(|(arg, param)| {
                (arg, To::Argument { method, index: param as u16, of_this: self.is_this(call.receiver) })
            }));
        }
        sinks
    }
}

/// In the order of the body.
#[salsa::tracked(returns(deref))]
pub(super) fn uses(db: &dyn Db, body: BodyId, _: ()) -> Vec<Use> {
    let flows = body.flows(db);
    let mut tracer = Tracer { db, flows, assignments: vec![Vec::new(); flows.locals.len()] };
    for (id, flow) in flows.iter() {
        if let Op::Assign { local, value, .. } = flow.op {
            tracer.assignments[local.0 as usize].push((id, value));
        }
    }
    let mut found = Vec::new();
    for (flow, step) in flows.iter() {
        let method = flows[step.frame].method.as_ref().filter(|_| flows[step.frame].lambda.is_none());
        for (value, to) in tracer.sinks(flow).into_iter().filter(|&(value, _)| {
            flows[value].ty.as_primitive().is_none() && flows[value].ty != tenure_java::Ty::string()
        }) {
            found.extend(tracer.origins(value).into_iter().map(|from| Use { from, to, flow, method: method.cloned() }));
        }
    }
    found
}
