//! Checks an inferred typing against the inference paper's Fig. 2, directly on the flows.
//!
//! It shares nothing with the solver or the constraint generator: it reads the qualifiers that `infer` prints, and
//! has its own adaptation and subtyping. It checks outermost qualifiers. What has none in the listing, such as a
//! type argument or a library's result, is unknown to it.

use std::collections::HashMap;

use tenure_java::flow::{Call, FlowId, Flows, Op};
use tenure_java::{BodyId, ClassId, Database, FileSpan, MethodId, Place, bodies_in, classes_in, overrides};
use tenure_ownership::model::{ReceiverUse, modelled};
use tenure_ownership::{Discipline, SlotKind};
use tenure_syntax::decl::Member;

pub type Qualifier = &'static str;
pub const CLASSIC: [Qualifier; 10] =
    ["RepRep", "RepOwn", "RepPar", "RepNorep", "OwnOwn", "OwnPar", "OwnNorep", "ParPar", "ParNorep", "NoRep"];

/// `None` where it is undefined.
pub fn adapt_classic(receiver: Qualifier, declared: Qualifier) -> Option<Qualifier> {
    let halves = |qualifier: Qualifier| if qualifier == "NoRep" { ("Norep", "Norep") } else { qualifier.split_at(3) };
    let seen = |half| match half {
        "Rep" => None,
        "Own" => Some(halves(receiver).0),
        "Par" => Some(halves(receiver).1),
        _ => Some("Norep"),
    };
    let seen = (seen(halves(declared).0)?, seen(halves(declared).1)?);
    CLASSIC.into_iter().find(|&qualifier| halves(qualifier) == seen)
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Unknown,
    This,
    Is(Qualifier),
}

pub struct Checker<'db> {
    db: &'db Database,
    is_classic: bool,
    /// By the name, or the `new`, that each stands at.
    pub typing: HashMap<FileSpan, Qualifier>,
    pub checks: usize,
    faults: Vec<String>,
}

impl<'db> Checker<'db> {
    pub fn new(db: &'db Database, discipline: Discipline) -> Checker<'db> {
        tenure_ownership::prepare(db, true, &|_, _| {});
        let slots = tenure_ownership::sources(db).iter().flat_map(|&file| tenure_ownership::slots(db, file));
        let listed = slots.filter(|slot| !matches!(slot.kind, SlotKind::Nested | SlotKind::Receiver));
        let typing = listed.map(|slot| (slot.at, tenure_syntax::Name::new(&slot.qualifier).as_str())).collect();
        Checker { db, is_classic: discipline == Discipline::Classic, typing, checks: 0, faults: Vec::new() }
    }

    /// Every place where the typing breaks a rule.
    pub fn faults(&mut self) -> Vec<String> {
        let db = self.db;
        for &file in tenure_ownership::sources(db) {
            bodies_in(db, file).iter().for_each(|&body| self.body(body));
            classes_in(db, file).iter().for_each(|&class| self.overriding(class));
        }
        std::mem::take(&mut self.faults)
    }

    fn require(&mut self, holds: bool, at: FileSpan, rule: &str) {
        self.checks += 1;
        if !holds {
            self.faults.push(format!("{rule} in {}: {}", at.file.path(self.db).display(), at.text(self.db)));
        }
    }

    fn declared(&self, class: ClassId, place: Place) -> Option<Qualifier> {
        let is_written = place.origin(&class.source(self.db)?.decl) != tenure_syntax::decl::Origin::Generated;
        self.typing.get(&class.name_span(self.db, place).filter(|_| is_written)?).copied()
    }

    fn adapt(&self, receiver: Qualifier, declared: Qualifier) -> Option<Qualifier> {
        Some(match (receiver, declared) {
            _ if self.is_classic => adapt_classic(receiver, declared)?,
            (_, "Any") => "Any",
            ("Peer" | "Rep", "Peer") => receiver,
            _ => "Lost",
        })
    }

    fn is_subtype(&self, value: Qualifier, target: Qualifier) -> bool {
        target != "Lost" && (value == target || target == "Any")
    }

    fn seen(&mut self, receiver: Value, declared: Option<Qualifier>, at: FileSpan) -> Value {
        let (Value::Is(receiver), Some(declared)) = (receiver, declared) else {
            return declared.filter(|_| receiver == Value::This).map_or(Value::Unknown, Value::Is);
        };
        let adapted = self.adapt(receiver, declared);
        self.require(adapted.is_some(), at, "static visibility");
        adapted.map_or(Value::Unknown, Value::Is)
    }

    fn flow(&mut self, value: Value, target: Value, this: Value, at: FileSpan, rule: &str) {
        if let (Value::Is(value), Value::Is(target)) = (if value == Value::This { this } else { value }, target) {
            self.require(self.is_subtype(value, target), at, rule);
        }
    }

    fn modify(&mut self, receiver: Value, at: FileSpan) {
        self.require(!matches!(receiver, Value::Is("Any" | "Lost")), at, "owner-as-modifier");
    }

    /// Whether the method itself assigns a field of `this`.
    fn assigns_own_field(&self, method: MethodId) -> bool {
        let body = BodyId::containing(self.db, method.class, Member::Method(method.key))
            .filter(|_| modelled(self.db, method).is_none());
        let assigns = |flows: &Flows| {
            flows.flows.iter().any(|flow| match &flow.op {
                Op::Write(access, _) => {
                    (flows[flow.frame].class, flows[flow.frame].member) == (method.class, Member::Method(method.key))
                        && access.receiver.is_some_and(|receiver| matches!(flows[receiver].op, Op::This(_)))
                }
                _ => false,
            })
        };
        body.is_some_and(|body| assigns(body.flows(self.db)))
    }

    fn call(&mut self, call: &Call, receiver: Option<Value>, values: &[Value], this: Value, at: FileSpan) -> Value {
        let MethodId { class, key } = call.method.id;
        let is_library = !class.outline(self.db).is_source;
        let changes = if is_library {
            modelled(self.db, call.method.id).is_none_or(|behaviour| behaviour.receiver == ReceiverUse::Modifies)
        } else {
            self.assigns_own_field(call.method.id)
        };
        if changes && !call.method.id.is_constructor() {
            self.modify(receiver.unwrap_or(Value::Unknown), at);
        }
        let fixed = call
            .args
            .iter()
            .zip(0..)
            .filter(|&(_, index)| call.param_for(usize::from(index)).is_some_and(|(_, is_spread)| !is_spread));
        let passed: Vec<_> = fixed
            .map(|(arg, index)| (values[arg.0 as usize], self.declared(class, Place::Param(key, index))))
            .collect();
        let Some(receiver) = receiver else {
            // A static method takes its caller's context, whichever that is.
            let fits = |context: Qualifier| {
                passed.iter().all(|&(value, param)| match (if value == Value::This { this } else { value }, param) {
                    (Value::Is(value), Some(param)) => self
                        .adapt(context, param)
                        .is_some_and(|target| target == "Lost" && param == "Peer" || self.is_subtype(value, target)),
                    _ => true,
                })
            };
            let holds = if self.is_classic {
                CLASSIC.into_iter().any(fits)
            } else {
                ["Peer", "Rep", "Any"].into_iter().any(fits)
            };
            self.require(holds, at, "static call");
            return Value::Unknown;
        };
        for (value, param) in passed.into_iter().filter(|&(value, _)| value != Value::Unknown) {
            let target = self.seen(receiver, param, at);
            self.flow(value, target, this, at, "TCALL");
        }
        self.seen(receiver, self.declared(class, Place::Result(key)).filter(|_| !call.method.id.is_constructor()), at)
    }

    fn body(&mut self, body: BodyId) {
        let (db, flows) = (self.db, body.flows(self.db));
        let mut values: Vec<Value> = Vec::new();
        for flow in &flows.flows {
            let (at, frame) = (body.span(db, flow.span), &flows[flow.frame]);
            let has_owner = |class| {
                !tenure_ownership::model::is_value(db, class) && !tenure_ownership::model::is_exception(db, class)
            };
            let own =
                if self.is_classic { self.declared(frame.class, Place::Class).unwrap_or("OwnPar") } else { "Peer" };
            let this = if has_owner(frame.class) && !frame.class.simple_name().contains(' ') {
                Value::Is(own)
            } else {
                Value::Unknown
            };
            let of = |id: FlowId| values[id.0 as usize];
            let at_span =
                |span| self.typing.get(&body.span(db, span)).map_or(Value::Unknown, |&qualifier| Value::Is(qualifier));
            let local = |id: tenure_java::flow::LocalId| {
                if flows[id].name.is_empty() { Value::Unknown } else { at_span(flows[id].span) }
            };
            let value = match &flow.op {
                Op::This(class) if *class == frame.class => Value::This,
                Op::Local(id) => local(*id),
                Op::Cast { value, .. }
                    if flow.ty.as_class().is_some_and(|(class, _)| has_owner(class)) && of(*value) != Value::This =>
                {
                    of(*value)
                }
                Op::Assign { local: id, value, .. } => {
                    self.flow(of(*value), local(*id), this, at, "TASSIGN");
                    Value::Unknown
                }
                Op::Read(access) => self.seen(
                    access.receiver.map_or(Value::Unknown, of),
                    self.declared(access.field.id.class, Place::Field(access.field.id.name)),
                    at,
                ),
                Op::Write(access, value) => {
                    let receiver = access.receiver.map_or(Value::This, of);
                    let target = self.seen(
                        receiver,
                        self.declared(access.field.id.class, Place::Field(access.field.id.name)),
                        at,
                    );
                    self.flow(of(*value), target, this, at, "TWRITE");
                    self.modify(receiver, at);
                    Value::Unknown
                }
                Op::WriteElement { array, .. } => {
                    self.modify(of(*array), at);
                    Value::Unknown
                }
                Op::Call(call) => self.call(call, call.receiver.map(of), &values, this, at),
                Op::New(new) => {
                    let object = new.keyword.map_or(Value::Unknown, at_span);
                    self.require(object != Value::Is("Any"), at, "TNEW");
                    new.constructor.iter().for_each(|call| _ = self.call(call, Some(object), &values, this, at));
                    object
                }
                Op::Return(value) if let (None, Member::Method(key)) = (frame.lambda, frame.member) => {
                    self.flow(
                        of(*value),
                        self.declared(frame.class, Place::Result(key)).map_or(Value::Unknown, Value::Is),
                        this,
                        at,
                        "return",
                    );
                    Value::Unknown
                }
                _ => Value::Unknown,
            };
            values.push(value);
        }
    }

    fn overriding(&mut self, class: ClassId) {
        for pair in overrides(self.db, class) {
            let (own, other) = (pair.method.id, pair.overridden.id);
            let Some(at) = own.class.name_span(self.db, Place::Method(own.key)) else { continue };
            let params = (0..pair.method.params.len() as u16).map(|index| {
                [(other.class, Place::Param(other.key, index)), (own.class, Place::Param(own.key, index))]
            });
            for ends in params.chain([[(own.class, Place::Result(own.key)), (other.class, Place::Result(other.key))]]) {
                if let [Some(value), Some(target)] = ends.map(|(class, place)| self.declared(class, place)) {
                    self.require(self.is_subtype(value, target), at, "overriding");
                }
            }
        }
    }
}
