//! The reads, writes and calls of a body, with the objects that each concerns.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use tenure_java::flow::{Call, FlowId, FrameId, Marked, Op};
use tenure_java::{BodyId, ClassId, Db, MethodId};
use tenure_syntax::decl::Member;

use super::limits::{Clause, Limit, limits};
use super::{Effects, has_clause};
use crate::model::{Gives, ReceiverUse, behaviour, is_data, is_exception};
use crate::parametric::finding::{Anchor, Finding};
use crate::parametric::owner::{Head, Owner};
use crate::parametric::walk::{Purpose, Walker};
use crate::parametric::{Cx, Policy};

/// An object, or an owner with all that it owns.
#[derive(Debug, PartialEq, Eq)]
pub struct Reach {
    /// Every owner that it is known to be inside.
    pub outside: Vec<Owner>,
    /// The innermost of those that the method's callers know.
    pub widened: Owner,
    pub description: String,
    pub clause_name: String,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Action {
    /// An index into the reaches, and whether it is written.
    Touch(usize, bool),
    /// `images` gives the reach of each owner of the callee; `None` is an object that only this method has.
    Call { class: ClassId, member: Member, is_exact: bool, images: Vec<(Owner, Option<usize>)> },
}

#[derive(Debug, PartialEq, Eq)]
pub struct Event {
    pub frame: FrameId,
    pub at: Anchor,
    /// The flow that its chain of receivers starts from, which the events of one expression share.
    pub chain: FlowId,
    /// Who does it, as a sentence names them.
    pub actor: String,
    pub actions: Vec<Action>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct BodyEffects {
    /// The first is the world.
    pub reaches: Vec<Reach>,
    pub events: Vec<Event>,
    pub limits: Vec<Limit>,
    /// The clauses of its methods, as callers see them.
    pub stated: Vec<(MethodId, Effects)>,
    pub findings: Vec<Finding>,
}

impl BodyEffects {
    /// The events of a frame and of the lambdas in it, whose effects count where they are written.
    pub fn events_within(&self, db: &dyn Db, body: BodyId, frame: FrameId) -> impl Iterator<Item = &Event> {
        let flows = body.flows(db);
        let around = |inner: &FrameId| flows[*inner].lambda.and(flows[*inner].parent);
        self.events
            .iter()
            .filter(move |event| std::iter::successors(Some(event.frame), around).any(|each| each == frame))
    }
}

struct Collector<'db> {
    walker: Walker<'db>,
    found: BodyEffects,
    /// What each reach was made for.
    keys: FxHashMap<(FrameId, Owner), usize>,
    /// Each call in a chain asks about all before it.
    scratch: RefCell<FxHashMap<(FrameId, FlowId), bool>>,
    frame: FrameId,
}

#[salsa::tracked]
pub fn body_effects(db: &dyn Db, body: BodyId, policy: Policy) -> BodyEffects {
    let walker = Walker::of_body(Cx { db, policy }, body, Purpose::Detail);
    let flows = walker.flows;
    let (found, keys, scratch) = Default::default();
    let mut collector = Collector { walker, found, keys, scratch, frame: FrameId(0) };
    collector.reach(Owner::World);
    for (frame, id) in flows.frames.iter().zip((0..).map(FrameId)) {
        collector.enter(id);
        let limits = limits(&collector.walker, id, &mut collector.found.findings);
        collector.found.limits.extend(limits);
        let Some(method) = frame.method.as_ref().filter(|_| frame.lambda.is_none()) else { continue };
        if let Some(clause) = Clause::of(collector.walker.scope) {
            let mut widened = Effects::default();
            clause.effects.iter().for_each(|(owner, writes)| widened.add(collector.widened(owner), writes));
            collector.found.stated.push((method.id, widened));
        }
        if method.id.is_constructor() {
            let images = collector.images(vec![(Owner::This(frame.class), None)], true);
            let actions =
                vec![Action::Call { class: frame.class, member: Member::InstanceInit, is_exact: true, images }];
            let at = collector.walker.table.at(frame.span);
            collector.found.events.push(Event {
                frame: id,
                at,
                chain: FlowId::PLAIN,
                actor: "a field initialiser".to_owned(),
                actions,
            });
        }
    }
    let mut chains = vec![FlowId::PLAIN, FlowId::NULL];
    for (id, flow) in flows.iter().skip(2) {
        let receiver = match &flow.op {
            Op::Read(access) | Op::Write(access, _) => access.receiver,
            Op::Call(call) => call.receiver,
            Op::ReadElement { array } | Op::WriteElement { array, .. } | Op::Next { iterable: array } => Some(*array),
            _ => None,
        };
        let earlier = receiver.filter(|&receiver| receiver > FlowId::NULL);
        let chain = earlier.and_then(|receiver| chains.get(receiver.0 as usize).copied()).unwrap_or(id);
        chains.push(chain);
        collector.enter(flow.frame);
        let (actor, actions) = collector.actions(id);
        if !actions.is_empty() {
            collector.found.events.push(Event {
                frame: flow.frame,
                chain,
                at: collector.walker.at(id),
                actor,
                actions,
            });
        }
    }
    collector.found
}

impl Collector<'_> {
    fn enter(&mut self, frame: FrameId) {
        (self.frame, self.walker.scope) = (frame, self.walker.scope_of(frame));
    }

    fn widened(&self, owner: Owner) -> Owner {
        let walker = &self.walker;
        let is_known = |&(owner, _): &(Owner, bool)| match owner {
            Owner::Arg(method, _) => Some(method) == walker.scope.method,
            _ => matches!(owner, Owner::This(_) | Owner::Param(..) | Owner::MethodParam(..) | Owner::OfVariable(_)),
        };
        walker.outside(owner, &[]).into_iter().find(is_known).map_or(Owner::World, |(owner, _)| owner)
    }

    fn reach(&mut self, owner: Owner) -> usize {
        let owner = self.walker.resolve(owner);
        if let Some(&known) = self.keys.get(&(self.frame, owner)) {
            return known;
        }
        let (walker, widened) = (&self.walker, self.widened(owner));
        let description = match owner {
            Owner::World => "objects of the world".to_owned(),
            Owner::This(_) => format!("`{}`", walker.name(owner)),
            _ if !owner.is_object() => format!("objects inside {}", walker.phrase(owner)),
            _ if walker.owner_of_object(owner).is_undefined() => {
                format!("`{}`, whose owner is not known", walker.name(owner))
            }
            _ => format!("`{}`, an object of {}", walker.name(owner), walker.phrase(walker.owner_of_object(owner))),
        };
        let clause_name =
            if matches!(widened, Owner::OfVariable(_)) { "world".to_owned() } else { walker.name(widened) };
        let outside = walker.outside(owner, &walker.scope.facts()).into_iter().map(|(owner, _)| owner).collect();
        self.keys.insert((self.frame, owner), self.keys.len());
        self.found.reaches.push(Reach { outside, widened, description, clause_name });
        self.keys.len() - 1
    }

    /// Whether the method made the object and gave it no owner of its own choosing, as with a `StringBuilder`.
    fn is_scratch(&self, flow: FlowId) -> bool {
        if let Some(&known) = self.scratch.borrow().get(&(self.frame, flow)) {
            return known;
        }
        let (walker, db) = (&self.walker, self.walker.cx.db);
        let is_bare = || walker.flows.marks_on(Marked::Flow(flow)).next().is_none();
        let is_library = |call: &Call| !call.method.id.class.outline(db).is_source;
        let wraps = |call: &Call| {
            let does = behaviour(db, &call.method);
            is_library(call)
                && does
                    .params
                    .iter()
                    .zip(&call.args)
                    .any(|(param, &arg)| param.is_kept && arg < flow && !self.is_untouchable(arg))
        };
        let is_scratch = tenure_syntax::with_stack(|| match &walker.flows[flow].op {
            Op::New(new) => is_bare() && !new.constructor.as_ref().is_some_and(wraps),
            Op::NewArray { .. } | Op::CloneArray { .. } | Op::Lambda { .. } => is_bare(),
            Op::Local(local) => {
                walker.initializers[local.0 as usize].is_some_and(|value| value < flow && self.is_scratch(value))
            }
            Op::This(class) => {
                let frame = &walker.flows[self.frame];
                let builds = frame.member == Member::InstanceInit
                    || frame.method.as_ref().is_some_and(|method| method.id.is_constructor());
                builds && frame.class == *class
            }
            Op::Call(call) if is_library(call) => match behaviour(db, &call.method).result {
                Gives::Fresh | Gives::Immutable => !wraps(call),
                Gives::View | Gives::ReadOnlyView => {
                    call.receiver.map_or_else(|| !wraps(call), |receiver| self.is_scratch(receiver))
                }
                Gives::Part => false,
            },
            _ => false,
        });
        self.scratch.borrow_mut().insert((self.frame, flow), is_scratch);
        is_scratch
    }

    fn is_untouchable(&self, flow: FlowId) -> bool {
        self.walker.type_of(flow).head == Head::Free
            || self.walker.owner_of_flow(flow) == Owner::Free
            || self.is_scratch(flow)
    }

    fn object(&mut self, flow: FlowId) -> Option<usize> {
        (!self.is_untouchable(flow)).then(|| self.reach(self.walker.object(flow, false)))
    }

    fn touch(&mut self, flow: FlowId, writes: bool) -> Option<Action> {
        Some(Action::Touch(self.object(flow)?, writes))
    }

    /// With `shares_scope`, the callee's other owners are those of the same names here.
    fn images(&mut self, mut images: Vec<(Owner, Option<usize>)>, shares_scope: bool) -> Vec<(Owner, Option<usize>)> {
        for (_, owner) in self.walker.scope.owners().into_iter().filter(|_| shares_scope) {
            images.push((owner, Some(self.reach(owner))));
        }
        images
    }

    fn actions(&mut self, flow: FlowId) -> (String, Vec<Action>) {
        let flows = self.walker.flows;
        let action = match &flows[flow].op {
            Op::Read(access) | Op::Write(access, _) => {
                let writes = matches!(flows[flow].op, Op::Write(..));
                match access.receiver {
                    Some(receiver) => self.touch(receiver, writes),
                    None => (!access.field.modifiers.is_final()).then_some(Action::Touch(0, writes)),
                }
            }
            Op::ReadElement { array: read } | Op::CloneArray { array: read } | Op::Next { iterable: read } => {
                self.touch(*read, false)
            }
            Op::WriteElement { array, .. } => self.touch(*array, true),
            Op::Call(call) => return (format!("`{}()`", call.method.id.name()), self.call(flow, call)),
            Op::New(new) => {
                let mut actions = new.constructor.as_ref().map(|call| self.call(flow, call)).unwrap_or_default();
                if let Some(class) = new.anonymous {
                    let images = self.images(vec![(Owner::This(class), None)], true);
                    actions.push(Action::Call { class, member: Member::InstanceInit, is_exact: true, images });
                }
                return (format!("`{}`", self.walker.expression(flow)), actions);
            }
            _ => None,
        };
        ("this expression".to_owned(), action.into_iter().collect())
    }

    fn call(&mut self, flow: FlowId, call: &Call) -> Vec<Action> {
        let (db, id) = (self.walker.cx.db, call.method.id);
        if id.class.outline(db).is_source || has_clause(db, id) {
            let mut images = vec![(Owner::This(id.class), call.receiver.and_then(|receiver| self.object(receiver)))];
            for (&arg, at) in call.args.iter().take(call.method.params.len() - usize::from(call.spreads)).zip(0..) {
                images.push((Owner::Arg(id, at), self.object(arg)));
            }
            images.extend(call.spreads.then(|| (Owner::Arg(id, call.method.params.len() as u8 - 1), None)));
            let used =
                self.walker.uses.iter().find(|used| used.flow == flow).map(|used| used.substitution.owners.clone());
            // A call that is refused has its error already.
            let Some(used) = used else { return Vec::new() };
            for (formal, actual) in used.into_iter().filter(|(formal, _)| !matches!(formal, Owner::Implicit(_))) {
                images.push((formal, (self.walker.resolve(actual) != Owner::Free).then(|| self.reach(actual))));
            }
            let is_this = call.receiver.is_some_and(|receiver| matches!(self.walker.flows[receiver].op, Op::This(_)));
            let images = self.images(images, is_this || id.class.outline(db).within.is_some());
            return vec![Action::Call {
                class: id.class,
                member: Member::Method(id.key),
                is_exact: call.is_exact,
                images,
            }];
        }
        let does = behaviour(db, &call.method);
        let is_harmless = id.is_constructor() && (id.class == ClassId::object() || is_exception(db, id.class));
        if does.has_effect || !does.is_modelled && !is_harmless {
            return vec![Action::Touch(0, true)];
        }
        let mut actions: Vec<_> = call
            .receiver
            .and_then(|receiver| self.touch(receiver, does.receiver == ReceiverUse::Modifies))
            .into_iter()
            .collect();
        for (index, &arg) in call.args.iter().enumerate() {
            let Some((at, false)) = call.param_for(index) else { continue };
            let is_modified = does.params.get(at).is_some_and(|param| param.is_modified);
            if is_modified || is_data(db, call.method.params[at]) {
                actions.extend(self.touch(arg, is_modified));
            }
        }
        actions
    }
}
