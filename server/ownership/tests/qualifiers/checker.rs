//! Checks an inferred typing against the inference paper's Fig. 2, directly on the flows.
//!
//! It shares nothing with the solver or the constraint generator: it reads the qualifiers that `infer` prints, and
//! has its own adaptation and subtyping. It follows qualifiers into type arguments and array elements. What has none
//! in the listing, such as a wildcard, a method's type variable or a library's result, is unknown to it.

use std::collections::HashMap;

use tenure_java::flow::{Call, FlowId, Flows, LocalId, Marked, Op};
use tenure_java::{BodyId, ClassId, Database, FileSpan, MethodId, Place, Ty, TyKind, bodies_in, classes_in, overrides};
use tenure_ownership::model::{ReceiverUse, modelled};
use tenure_ownership::{Discipline, SlotKind, Target};
use tenure_syntax::decl::{Member, Origin};
use tenure_syntax::{Name, Position, SpanId, TypeRef};

use crate::types::{CLASSIC, Owner, Qualifier, Typed, adapt_classic, adapt_universe};

pub struct Checker<'db> {
    db: &'db Database,
    is_classic: bool,
    /// By the name, or the `new`, that each stands at.
    pub typing: HashMap<FileSpan, Qualifier>,
    /// Those of type arguments and elements, by the place where each would be written.
    pub nested: HashMap<FileSpan, Qualifier>,
    pub checks: usize,
    pub nested_checks: usize,
    faults: Vec<String>,
}

impl<'db> Checker<'db> {
    pub fn new(db: &'db Database, discipline: Discipline) -> Checker<'db> {
        tenure_ownership::prepare(db, true, &|_, _| {});
        let slots = tenure_ownership::sources(db).iter().flat_map(|&file| tenure_ownership::slots(db, file));
        let (mut typing, mut nested) = (HashMap::new(), HashMap::new());
        for slot in slots {
            let qualifier = Name::new(&slot.qualifier).as_str();
            match (slot.kind, slot.proposals.first().map(|proposal| &proposal.target)) {
                (SlotKind::Nested, Some(Target::Type(anchor))) => _ = nested.insert(*anchor, qualifier),
                (SlotKind::Nested | SlotKind::Receiver, _) => {}
                _ => _ = typing.insert(slot.at, qualifier),
            }
        }
        let is_classic = discipline == Discipline::Classic;
        Checker { db, is_classic, typing, nested, checks: 0, nested_checks: 0, faults: Vec::new() }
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

    /// The qualifiers inside `ty`, from `position` down.
    fn parts(&self, ty: Ty, position: Position, at: &dyn Fn(Position) -> Option<FileSpan>) -> Vec<Typed> {
        let parts = ty.as_class().map_or_else(|| Vec::from_iter(ty.element()), |(_, args)| args.to_vec());
        let part = |(index, ty): (usize, Ty)| {
            let position = position.child(index).filter(|_| !matches!(ty.kind(), TyKind::Wildcard(_)))?;
            let owner = at(position).and_then(|at| self.nested.get(&at)).map_or(Owner::Unknown, |&it| Owner::Is(it));
            Some(Typed { ty, owner, parts: self.parts(ty, position, at) })
        };
        parts.into_iter().enumerate().map(|each| part(each).unwrap_or_else(Typed::unknown)).collect()
    }

    fn typed(
        &self,
        ty: Ty,
        name: Option<FileSpan>,
        written: Option<&TypeRef>,
        span: impl Fn(SpanId) -> Option<FileSpan>,
    ) -> Typed {
        let owner = name.and_then(|name| self.typing.get(&name)).map_or(Owner::Unknown, |&it| Owner::Is(it));
        Typed { ty, owner, parts: self.parts(ty, Position::TOP, &|position| span(written?.at(position)?.anchor)) }
    }

    fn declared(&self, class: ClassId, place: Place, ty: Ty) -> Typed {
        let decl =
            class.source(self.db).map(|source| &source.decl).filter(|decl| place.origin(decl) != Origin::Generated);
        let name = decl.and_then(|_| class.name_span(self.db, place));
        self.typed(ty, name, decl.and_then(|decl| place.written(decl)), |span| class.span(self.db, span))
    }

    fn adapt(&self, receiver: Qualifier, declared: Qualifier) -> Option<Qualifier> {
        if self.is_classic { adapt_classic(receiver, declared) } else { Some(adapt_universe(receiver, declared)) }
    }

    fn is_subtype(&self, value: Qualifier, target: Qualifier) -> bool {
        target != "Lost" && (value == target || target == "Any")
    }

    /// A member's type through `receiver`, with the type variables of its class replaced.
    fn seen(&mut self, receiver: &Typed, declared: &Typed, at: FileSpan) -> Typed {
        self.seen_through(receiver.owner, receiver, declared, at)
    }

    fn seen_through(&mut self, view: Owner, receiver: &Typed, declared: &Typed, at: FileSpan) -> Typed {
        if let TyKind::Var(var) = declared.ty.kind() {
            let arguments = if var.method.is_none() { receiver.arguments_as(self.db, var.class) } else { Vec::new() };
            return arguments.into_iter().nth(var.index.into()).unwrap_or_else(Typed::unknown);
        }
        let owner = match (view, declared.owner) {
            (Owner::Is(view), Owner::Is(declared)) => {
                let adapted = self.adapt(view, declared);
                self.require(adapted.is_some(), at, "static visibility");
                adapted.map_or(Owner::Unknown, Owner::Is)
            }
            (Owner::This, declared) => declared,
            _ => Owner::Unknown,
        };
        // In `classic` an element is a field of its array.
        let view = if self.is_classic && declared.ty.element().is_some() { owner } else { view };
        let parts = declared.parts.iter().map(|part| self.seen_through(view, receiver, part, at)).collect();
        Typed { ty: declared.ty, owner, parts }
    }

    fn flow(&mut self, value: &Typed, target: &Typed, this: Owner, at: FileSpan, rule: &str) {
        let owner = if value.owner == Owner::This { this } else { value.owner };
        if let (Owner::Is(value), Owner::Is(target)) = (owner, target.owner) {
            self.require(self.is_subtype(value, target), at, rule);
        }
        self.match_parts(value, target, at, rule);
    }

    /// Arguments match exactly, unless nothing can be put into the container.
    fn match_parts(&mut self, value: &Typed, target: &Typed, at: FileSpan, rule: &str) {
        let given = match target.ty.as_class() {
            Some((class, _)) => value.arguments_as(self.db, class),
            None if value.ty.element().is_some() => value.parts.clone(),
            None => Vec::new(),
        };
        for (given, wanted) in given.iter().zip(&target.parts) {
            if let (Owner::Is(container), Owner::Is(given), Owner::Is(wanted)) =
                (target.owner, given.owner, wanted.owner)
            {
                let holds = match container {
                    "Lost" => true,
                    "Any" => self.is_subtype(given, wanted),
                    _ => given == wanted && wanted != "Lost",
                };
                self.nested_checks += 1;
                self.require(holds, at, &format!("{rule}, {given} for the argument {wanted}"));
            }
            self.match_parts(given, wanted, at, rule);
        }
    }

    fn modify(&mut self, receiver: &Typed, at: FileSpan) {
        self.require(!matches!(receiver.owner, Owner::Is("Any" | "Lost")), at, "owner-as-modifier");
    }

    fn flows_of(&self, method: MethodId) -> Option<&'db Flows> {
        let body = BodyId::containing(self.db, method.class, Member::Method(method.key));
        body.map(|body| body.flows(self.db))
    }

    /// Whether the result may be new, and so the caller's to place: not if the method returns a field or `this` as it is.
    fn may_give_new(&self, method: MethodId) -> bool {
        let returns_old = |flows: &Flows| {
            flows.flows.iter().any(|flow| {
                flow.frame.0 == 0
                    && flows[flow.frame].member == Member::Method(method.key)
                    && matches!(flow.op, Op::Return(value) if matches!(flows[value].op, Op::Read(_) | Op::This(_)))
            })
        };
        !self.is_classic && !self.flows_of(method).is_some_and(returns_old)
    }

    /// Whether the method itself assigns a field of `this`.
    fn assigns_own_field(&self, method: MethodId) -> bool {
        let assigns = |flows: &Flows| {
            flows.flows.iter().any(|flow| match &flow.op {
                Op::Write(access, _) => {
                    (flows[flow.frame].class, flows[flow.frame].member) == (method.class, Member::Method(method.key))
                        && access.receiver.is_some_and(|receiver| matches!(flows[receiver].op, Op::This(_)))
                }
                _ => false,
            })
        };
        modelled(self.db, method).is_none() && self.flows_of(method).is_some_and(assigns)
    }

    fn static_call(&mut self, passed: &[(&Typed, Typed)], this: Owner, at: FileSpan) {
        // A static method takes its caller's context, whichever that is.
        let fits = |context: Qualifier| {
            passed.iter().all(|(value, param)| {
                match (if value.owner == Owner::This { this } else { value.owner }, param.owner) {
                    (Owner::Is(value), Owner::Is(param)) => self
                        .adapt(context, param)
                        .is_some_and(|target| target == "Lost" && param == "Peer" || self.is_subtype(value, target)),
                    _ => true,
                }
            })
        };
        let holds =
            if self.is_classic { CLASSIC.into_iter().any(fits) } else { ["Peer", "Rep", "Any"].into_iter().any(fits) };
        self.require(holds, at, "static call");
    }

    fn call(&mut self, call: &Call, receiver: Option<&Typed>, values: &[Typed], this: Owner, at: FileSpan) -> Typed {
        let (method, MethodId { class, key }) = (&call.method, call.method.id);
        let is_library = !class.outline(self.db).is_source;
        let changes = if is_library {
            modelled(self.db, method.id).is_none_or(|behaviour| behaviour.receiver == ReceiverUse::Modifies)
        } else {
            self.assigns_own_field(method.id)
        };
        let fixed = call
            .args
            .iter()
            .zip(0..)
            .filter(|&(_, index)| call.param_for(usize::from(index)).is_some_and(|(_, is_spread)| !is_spread));
        let param = |index| self.declared(class, Place::Param(key, index), method.params[usize::from(index)]);
        let passed: Vec<_> = fixed.map(|(arg, index)| (&values[arg.0 as usize], param(index))).collect();
        let Some(receiver) = receiver else {
            self.static_call(&passed, this, at);
            return Typed::unknown();
        };
        if changes && !method.id.is_constructor() {
            self.modify(receiver, at);
        }
        // A library method that stores nothing, such as `getOrDefault`, may be given anything.
        for (value, param) in
            passed.into_iter().filter(|(value, _)| value.owner != Owner::Unknown && (changes || !is_library))
        {
            let target = self.seen(receiver, &param, at);
            self.flow(value, &target, this, at, "TCALL");
        }
        if method.id.is_constructor() || is_library && !changes && method.params.contains(&method.result) {
            return Typed::unknown();
        }
        let result = self.seen(receiver, &self.declared(class, Place::Result(key), method.result), at);
        let is_new = !is_library
            && receiver.owner != Owner::This
            && !matches!(method.result.kind(), TyKind::Var(_))
            && result.owner != Owner::Is("Any")
            && self.may_give_new(method.id);
        if is_new { Typed { owner: Owner::Unknown, ..result } } else { result }
    }

    /// A type that the body spells out, whose outermost qualifier is listed at `name`.
    fn spelled(&mut self, body: BodyId, of: Marked, ty: Ty, name: FileSpan) -> Typed {
        let written = body.syntax(self.db).and_then(|syntax| body.flows(self.db).written_type(syntax, of));
        let typed = self.typed(ty, Some(name), written, |span| Some(body.span(self.db, span)));
        self.own(&typed, name)
    }

    /// A type as its own class sees it.
    fn own(&mut self, declared: &Typed, at: FileSpan) -> Typed {
        self.seen(&Typed::bare(Owner::This), declared, at)
    }

    fn local(&mut self, body: BodyId, id: LocalId) -> Typed {
        let flows = body.flows(self.db);
        let (local, frame, at) = (&flows[id], &flows[flows[id].frame], body.span(self.db, flows[id].span));
        match (local.param, frame.member, frame.lambda) {
            _ if local.name.is_empty() => Typed::unknown(),
            (Some(index), Member::Method(key), None) => {
                self.own(&self.declared(frame.class, Place::Param(key, index), local.ty), at)
            }
            _ => self.spelled(body, Marked::Local(id), local.ty, at),
        }
    }

    fn has_owner(&self, class: ClassId) -> bool {
        !tenure_ownership::model::is_value(self.db, class) && !tenure_ownership::model::is_exception(self.db, class)
    }

    /// Checks one flow, and gives its value.
    fn step(&mut self, body: BodyId, id: FlowId, values: &[Typed]) -> Option<Typed> {
        let (db, flows) = (self.db, body.flows(self.db));
        let (flow, of) = (&flows[id], |id: FlowId| &values[id.0 as usize]);
        let (at, frame) = (body.span(db, flow.span), &flows[flow.frame]);
        let this = match self.declared(frame.class, Place::Class, Ty::unknown()).owner {
            _ if !self.has_owner(frame.class) || frame.class.simple_name().contains(' ') => Owner::Unknown,
            _ if !self.is_classic => Owner::Is("Peer"),
            Owner::Unknown => Owner::Is("OwnPar"),
            written => written,
        };
        let field = |field: &tenure_java::Field| self.declared(field.id.class, Place::Field(field.id.name), field.ty);
        match &flow.op {
            Op::This(class) if *class == frame.class => return Some(Typed::bare(Owner::This)),
            Op::Local(local) => return Some(self.local(body, *local)),
            Op::Cast { value, .. }
                if flow.ty.as_class().is_some_and(|(class, _)| self.has_owner(class))
                    && of(*value).owner != Owner::This =>
            {
                return Some(Typed::bare(of(*value).owner));
            }
            Op::Assign { local, value, .. } => {
                let local = self.local(body, *local);
                self.flow(of(*value), &local, this, at, "TASSIGN");
            }
            Op::Read(access) => return Some(self.seen(of(access.receiver?), &field(&access.field), at)),
            Op::Write(access, value) => {
                let receiver = access.receiver.map_or(Typed::bare(Owner::This), |receiver| of(receiver).clone());
                let target = self.seen(&receiver, &field(&access.field), at);
                self.flow(of(*value), &target, this, at, "TWRITE");
                self.modify(&receiver, at);
            }
            Op::ReadElement { array } => return Some(of(*array).part(0)),
            Op::Next { iterable } => {
                return of(*iterable).arguments_as(db, ClassId::named(Name::new("java.lang.Iterable"))).pop();
            }
            Op::WriteElement { array, value } => {
                self.flow(of(*value), &of(*array).part(0), this, at, "element");
                self.modify(of(*array), at);
            }
            Op::Call(call) => return Some(self.call(call, call.receiver.map(of), values, this, at)),
            Op::New(new) => {
                let name = new.keyword.map(|keyword| body.span(db, keyword));
                let object =
                    name.map_or_else(Typed::unknown, |name| self.spelled(body, Marked::Flow(id), flow.ty, name));
                self.require(object.owner != Owner::Is("Any"), at, "TNEW");
                new.constructor.iter().for_each(|call| _ = self.call(call, Some(&object), values, this, at));
                return Some(object);
            }
            Op::NewArray { elements, written: Some(_) } => {
                let keyword = FileSpan { span: tenure_syntax::Span { end: at.span.start + 3, ..at.span }, ..at };
                let array = self.spelled(body, Marked::Flow(id), flow.ty, keyword);
                elements.iter().for_each(|&value| self.flow(of(value), &array.part(0), this, at, "element"));
                return Some(array);
            }
            Op::Return(value) if let (None, Some(method)) = (frame.lambda, &frame.method) => {
                let result = self.own(&self.declared(frame.class, Place::Result(method.id.key), method.result), at);
                self.flow(of(*value), &result, this, at, "return");
            }
            _ => {}
        }
        None
    }

    fn body(&mut self, body: BodyId) {
        let mut values = Vec::new();
        for (id, _) in body.flows(self.db).iter() {
            values.push(self.step(body, id, &values).unwrap_or_else(Typed::unknown));
        }
    }

    fn overriding(&mut self, class: ClassId) {
        for pair in overrides(self.db, class) {
            let (own, other) = (&pair.method, &pair.overridden);
            let Some(at) = own.id.class.name_span(self.db, Place::Method(own.id.key)) else { continue };
            let param = |method: &tenure_java::Method, index: usize| {
                self.declared(method.id.class, Place::Param(method.id.key, index as u16), method.params[index])
            };
            let results = [own, other].map(|it| self.declared(it.id.class, Place::Result(it.id.key), it.result));
            let params = (0..own.params.len()).map(|index| [param(other, index), param(own, index)]);
            for ends in params.chain([results]).collect::<Vec<_>>() {
                let [value, target] = ends.map(|end| self.own(&end, at));
                self.flow(&value, &target, Owner::Unknown, at, "overriding");
            }
        }
    }
}
