//! The constraints of each flow.

use tenure_java::flow::{Access, Flow, FlowId, Flows, FrameId, LocalId, Marked, New, Op};
use tenure_java::{ClassId, Place, Ty, as_super, overrides};
use tenure_syntax::{Position, name};

use super::fit::Fit;
use super::shapes::{Library, Seeing, Spelling, View};
use super::{FREE, Generated, Shape, ShapeId, Site};
use crate::Discipline;
use crate::qualifiers::rules::{Role, Rule};
use crate::qualifiers::slots::{class_facts, class_slots, facts_of, field_type, parts, signature, unwrapped};
use crate::qualifiers::unit::{Term, Why};

pub(super) struct Walk<'a, 'db> {
    pub out: &'a mut Generated<'db>,
    pub flows: &'db Flows,
    /// By frame: its `this`, and the type that it returns.
    this: Vec<Option<ShapeId>>,
    results: Vec<Option<ShapeId>>,
    frame: FrameId,
}

impl<'a, 'db> Walk<'a, 'db> {
    pub fn new(out: &'a mut Generated<'db>, flows: &'db Flows) -> Walk<'a, 'db> {
        out.locals = vec![None; flows.locals.len()];
        Walk {
            out,
            flows,
            this: vec![None; flows.frames.len()],
            results: vec![None; flows.frames.len()],
            frame: FrameId(0),
        }
    }

    pub fn run(mut self) {
        for (id, flow) in self.flows.iter() {
            self.frame = flow.frame;
            self.out.is_static = self.flows[flow.frame].is_static;
            self.out.at(Site::Flow(id), Why::Access);
            let shape = self.flow(id, flow);
            self.out.values.push(shape);
        }
        // One that is never used still has a type to show and to check.
        for (local, id) in self.flows.locals.iter().zip(0..).filter(|(local, _)| local.is_written) {
            self.out.is_static = self.flows[local.frame].is_static;
            self.local(LocalId(id));
        }
    }

    pub fn value(&self, id: FlowId) -> ShapeId {
        self.out.values[id.0 as usize]
    }

    /// The value as a receiver: a type variable stands for its bound.
    pub fn receiver(&mut self, id: FlowId) -> ShapeId {
        let this = self.this_term(self.frame);
        self.out.bounded(self.value(id), this)
    }

    fn this_of(&mut self, mut id: FrameId) -> ShapeId {
        while let (Some(_), Some(parent)) = (self.flows[id].lambda, self.flows[id].parent) {
            id = parent;
        }
        let (db, discipline, frame) = (self.out.db, self.out.discipline, &self.flows[id]);
        if frame.is_static {
            return FREE;
        }
        *self.this[id.0 as usize].get_or_insert_with(|| {
            let receiver = match &frame.method {
                Some(method) => signature(db, discipline, method.id).and_then(|signature| signature.receiver),
                None => class_slots(db, discipline, frame.class).initializer,
            };
            // Once it is built, `this` is all that its class says; only a private method may be part of the building.
            let is_built = frame
                .method
                .as_ref()
                .is_some_and(|method| !method.id.is_constructor() && !method.modifiers.is_private());
            let may_build = receiver.is_some_and(|variable| variable.written.meets(self.out.landmarks.modifiable_this));
            let marked = class_facts(db, discipline, frame.class).marked.filter(|_| is_built && !may_build);
            self.out.this_shape(
                frame.class,
                marked
                    .and_then(|marked| class_slots(db, discipline, marked).class)
                    .filter(|_| receiver.is_some())
                    .or(receiver),
            )
        })
    }

    /// What `@I` means in a frame, in a discipline that has it.
    pub fn this_term(&mut self, frame: FrameId) -> Option<Term> {
        let this = if self.out.has(Rule::AdaptOwn) { self.this_of(frame) } else { FREE };
        if let Some(View::Own(term)) = self.out.shape(this).own { term } else { None }
    }

    pub fn fit(&mut self, value: ShapeId, target: ShapeId, rule: Rule) {
        let fit = Fit::by(rule, self.this_term(self.frame));
        self.out.fit(value, target, fit);
    }

    fn this(&mut self, class: ClassId) -> ShapeId {
        let flows = self.flows;
        if let Some(frame) = std::iter::successors(Some(self.frame), |&frame| flows[frame].parent)
            .find(|&frame| flows[frame].class == class)
        {
            return self.this_of(frame);
        }
        let (db, discipline) = (self.out.db, self.out.discipline);
        let inner = flows.frames[0].class.enclosing(db).find(|inner| inner.outline(db).outer == Some(class));
        let place = inner.and_then(|inner| class_slots(db, discipline, inner).enclosing);
        let outer = self.out.this_shape(class, place.filter(|_| self.out.has(Rule::Receives)));
        let Some(place) = place.map(|variable| self.out.add(variable)) else { return outer };
        self.out.keep(Shape { own: Some(View::Outer(place)), ..self.out.shape(outer).clone() })
    }

    pub fn spelled(&mut self, ty: Ty, role: Role, on: Marked, takes_default: [bool; 2]) -> ShapeId {
        let spelling = Spelling { flows: self.flows, on, this: self.this_term(self.frame), takes_default };
        self.out.spelled_shape(ty, role, &spelling)
    }

    fn local(&mut self, id: LocalId) -> ShapeId {
        if let Some(shape) = self.out.locals[id.0 as usize] {
            return shape;
        }
        let (local, outside) = (&self.flows[id], (self.out.site, self.out.why));
        let (frame, this) = (&self.flows[local.frame], self.this_term(local.frame));
        self.out.at(Site::Local(id), Why::Declaration);
        let shape = match (local.param, &frame.method, frame.lambda) {
            _ if local.ty.as_primitive().is_some() => FREE,
            (Some(index), Some(method), None) => {
                let declared = signature(self.out.db, self.out.discipline, method.id)
                    .and_then(|signature| signature.params.get(usize::from(index)));
                declared.map_or(FREE, |declared| self.out.seen(declared, Seeing::own(this)))
            }
            _ => {
                let shape = self.out.spelled_shape(
                    local.ty,
                    Role::Local,
                    &Spelling { flows: self.flows, on: Marked::Local(id), this, takes_default: [false; 2] },
                );
                if self.flows.marks_on(Marked::Local(id)).any(|mark| mark.position != Position::TOP) {
                    self.out.within_written_bounds(shape, this);
                }
                shape
            }
        };
        self.out.at(outside.0, outside.1);
        *self.out.locals[id.0 as usize].insert(shape)
    }

    fn result(&mut self, id: FrameId) -> ShapeId {
        if let Some(shape) = self.results[id.0 as usize] {
            return shape;
        }
        let declared =
            self.flows[id].method.as_ref().and_then(|method| signature(self.out.db, self.out.discipline, method.id));
        let this = self.this_term(id);
        let shape = declared.map_or(FREE, |signature| {
            self.out.because(Why::Declaration, |out| out.seen(&signature.result, Seeing::own(this)))
        });
        *self.results[id.0 as usize].insert(shape)
    }

    /// Requires that the object may be changed through `shape`.
    pub fn modify(&mut self, shape: ShapeId, guard: Option<crate::qualifiers::unit::Guard>) {
        let is_enforced = self.out.discipline != Discipline::Universe || crate::options(self.out.db).modifier;
        let &Shape { term: Some(term), own, .. } = self.out.shape(shape) else { return };
        if is_enforced {
            self.out.restrict(
                term,
                if own.is_some() { self.out.landmarks.modifiable_this } else { self.out.landmarks.modifiable },
                guard,
            );
        }
    }

    fn field(&mut self, access: &Access, rule: Rule) -> (ShapeId, ShapeId) {
        let id = access.field.id;
        let declared = field_type(self.out.db, self.out.discipline, id.class, id.name);
        let receiver = access.receiver.map_or(FREE, |receiver| self.receiver(receiver));
        if access.field.ty.as_primitive().is_some() {
            return (receiver, FREE);
        }
        let (view, term) = if access.receiver.is_some() {
            let receiver = self.out.or_world(receiver, id.class);
            self.out.view_of(receiver, rule)
        } else {
            let world = self.out.constant(self.out.landmarks.world);
            (View::Through(world, rule), Some(world))
        };
        let substitution =
            if access.field.ty.has_var() { self.out.arguments_as(receiver, id.class) } else { Default::default() };
        let library = [Library::Declared(self.out.landmarks.library_part); 2];
        (receiver, self.out.seen(declared, Seeing { view, receiver: term, substitution: &substitution, library }))
    }

    fn write(&mut self, access: &Access, value: FlowId) {
        self.out.why = if access.receiver.is_some() { Why::Store } else { Why::StaticStore };
        let (receiver, field) = self.field(access, Rule::AdaptStore);
        let rule = if self.out.shape(receiver).own.is_some() { Rule::Subtype } else { Rule::Pass };
        self.fit(self.value(value), field, rule);
        let id = access.field.id;
        let is_assignable = || {
            self.out.has(Rule::Receives)
                && id.class.marks_at(self.out.db, Place::Field(id.name)).any(|mark| mark.name == name!("Assignable"))
        };
        if !is_assignable() {
            self.out.why = Why::Modify;
            self.modify(receiver, None);
        }
    }

    fn element(&mut self, array: FlowId) -> (ShapeId, ShapeId) {
        let array = self.receiver(array);
        let shape = self.out.shape(array);
        (array, shape.args.first().copied().filter(|_| shape.ty.element().is_some()).unwrap_or(FREE))
    }

    fn flow(&mut self, id: FlowId, flow: &'db Flow) -> ShapeId {
        match flow.op {
            Op::This(class) => return self.this(class),
            Op::Local(local) => return self.local(local),
            Op::Read(ref access) => {
                let (_, field) = self.field(access, Rule::Adapt);
                return self.out.produced(field);
            }
            Op::ReadElement { array } => return self.element(array).1,
            Op::Next { iterable } => {
                let iterable = self.receiver(iterable);
                let args = self.out.arguments_as(iterable, ClassId::named(name!("java.lang.Iterable")));
                return args.first().map_or(FREE, |&(_, element)| self.out.produced(element));
            }
            Op::CloneArray { array } => {
                let (element, copy) = (self.element(array).1, self.out.inferred(flow.ty, Role::Fresh));
                self.out.why = Why::Join;
                self.fit(element, self.out.shape(copy).args.first().copied().unwrap_or(FREE), Rule::Subtype);
                return copy;
            }
            Op::Join(ref values) => return self.join(values, flow.ty),
            Op::Cast { value, written } => return self.cast(id, value, written.is_some()),
            Op::Call(ref call) => {
                let receiver = call.receiver.map(|receiver| self.receiver(receiver));
                return self.call(id, call, receiver);
            }
            Op::New(ref new) => return self.create(id, new),
            Op::NewArray { ref elements, written } => {
                let array = self.spelled(flow.ty, Role::New, Marked::Flow(id), [written.is_some(); 2]);
                let element = self.out.shape(array).args.first().copied().unwrap_or(FREE);
                self.out.why = Why::Store;
                elements.iter().for_each(|&value| self.fit(self.value(value), element, Rule::Subtype));
                return array;
            }
            Op::Lambda { frame, ref implements } => return self.lambda(flow.ty, frame, implements.as_deref()),
            Op::Assign { local, value, .. } => {
                // A pattern's annotation is a claim, as a cast's is.
                let is_claim = matches!(self.flows[value].op, Op::Cast { written: None, .. })
                    && self.flows.marks_on(Marked::Local(local)).next().is_some();
                let local = self.local(local);
                self.out.why = if is_claim { Why::Cast } else { Why::Assign };
                self.fit(self.value(value), local, Rule::Subtype);
            }
            Op::Write(ref access, value) => self.write(access, value),
            Op::WriteElement { array, value } => {
                let (array, element) = self.element(array);
                self.out.why = Why::Store;
                self.fit(self.value(value), element, Rule::Subtype);
                self.out.why = Why::Modify;
                self.modify(array, None);
            }
            Op::Return(value) if self.value(value) != FREE => {
                let result = self.result(flow.frame);
                self.out.why = Why::Return;
                self.fit(self.value(value), result, Rule::Subtype);
            }
            Op::Plain | Op::Null | Op::Unknown(_) | Op::Length { .. } | Op::Return(_) | Op::Throw(_) => {}
        }
        FREE
    }

    fn join(&mut self, values: &[FlowId], ty: Ty) -> ShapeId {
        let mut owned = values.iter().map(|&value| self.value(value)).filter(|&shape| shape != FREE);
        let (Some(first), second) = (owned.next(), owned.next()) else { return FREE };
        if second.is_none() && self.out.shape(first).own.is_none() {
            return first;
        }
        let joined = self.out.at(self.out.site, Why::Join).inferred(ty, Role::Argument);
        values.iter().for_each(|&value| self.fit(self.value(value), joined, Rule::Subtype));
        joined
    }

    /// An unannotated cast keeps its operand's qualifier, and those of the type arguments that the two types share.
    fn cast(&mut self, id: FlowId, value: FlowId, is_written: bool) -> ShapeId {
        let (db, ty) = (self.out.db, unwrapped(self.flows[id].ty).1);
        if matches!(ty.kind(), tenure_java::TyKind::Var(_)) {
            return self.out.inferred(ty, Role::Argument);
        }
        let operand = self.receiver(value);
        let Shape { term, ty: from, args: given, .. } = self.out.shape(operand).clone();
        let mut args: smallvec::SmallVec<_> = parts(&ty).iter().map(|_| FREE).collect();
        match (ty.as_class(), from.as_class()) {
            (Some((target, [_, ..])), Some((class, _))) => {
                match as_super(db, target.this_type(db), class).and_then(Ty::as_class) {
                    Some((_, shared)) => {
                        for (arg, param) in args.iter_mut().zip(&target.outline(db).params) {
                            *arg = shared
                                .iter()
                                .zip(&given)
                                .find(|(each, _)| *each == param)
                                .map_or(FREE, |(_, &given)| given);
                        }
                    }
                    None => args = self.out.arguments_as(operand, target).into_iter().map(|(_, arg)| arg).collect(),
                }
            }
            (None, None) if ty.element().is_some() && from.element().is_some() => args = given,
            _ => {}
        }
        let term = term.filter(|_| facts_of(db, self.out.discipline, ty).has_owner);
        let kept = self.out.keep(Shape::new(ty, term, args));
        let marks: Vec<_> = self
            .flows
            .marks_on(Marked::Flow(id))
            .filter_map(|mark| Some((mark, self.out.rules.meaning(&mark.name, Role::Local)?)))
            .collect();
        if !is_written || marks.is_empty() {
            return kept;
        }
        // In `classic`, two qualifiers read "from, to".
        if let (&[(_, from), (_, to)], Discipline::Classic) = (&marks[..], self.out.discipline)
            && marks[0].0.position == marks[1].0.position
        {
            let (from, to) = (self.out.among(from, 0, Role::Seen), self.out.among(to, 0, Role::Seen));
            term.into_iter().for_each(|term| self.out.at(Site::Flow(id), Why::Assign).relate(Rule::Same, term, from));
            self.out.at(Site::Flow(id), Why::Cast).relate(Rule::Same, from, to);
            return self.out.keep(Shape { ty, term: Some(to), ..self.out.shape(kept).clone() });
        }
        let claimed = self.spelled(ty, Role::Local, Marked::Flow(id), [false; 2]);
        self.out.why = Why::Cast;
        self.fit(kept, claimed, Rule::Subtype);
        claimed
    }

    fn create(&mut self, id: FlowId, new: &'db New) -> ShapeId {
        let (db, ty) = (self.out.db, self.flows[id].ty);
        let object = self.spelled(
            ty,
            Role::New,
            Marked::Flow(id),
            [new.written.is_some(), new.written.is_some() && !new.is_diamond],
        );
        let this = self.this_term(self.frame);
        self.out.well_bounded(object, None, this);
        let class = new.anonymous.or(ty.as_class().map(|(class, _)| class));
        if let Some((class, term)) = class.zip(self.out.shape(object).term) {
            self.out.why = Why::Construct;
            if new.anonymous.is_some() && !self.out.has(Rule::Receives) {
                self.out.instance_of(class, term);
            }
            let outer = new.outer.and_then(|outer| self.out.shape(self.value(outer)).term);
            if let Some((place, outer)) = class_slots(db, self.out.discipline, class).enclosing.zip(outer) {
                let place = self.out.add(place);
                self.out.require(Rule::Encloses, [place, outer, term]);
            }
        }
        if let Some(constructor) = &new.constructor {
            self.call(id, constructor, Some(object));
        }
        if let Some(class) = new.anonymous {
            let (own, supertype) = (
                self.out.this_shape(class, None),
                self.out.keep(Shape { own: Some(View::Own(this)), ..self.out.shape(object).clone() }),
            );
            if let Some(declared) = class_slots(db, self.out.discipline, class).supertypes.first() {
                let declared = self.out.at(Site::Flow(id), Why::Assign).seen(declared, Seeing::own(this));
                self.out.equate(object, declared);
            }
            overrides(db, class).iter().for_each(|pair| self.out.override_pair(class, pair, own, supertype));
        }
        object
    }

    /// A lambda goes anywhere, and its code sees the interface's types as its enclosing object would.
    fn lambda(&mut self, ty: Ty, frame: FrameId, implements: Option<&tenure_java::Method>) -> ShapeId {
        let args = parts(&ty).into_iter().map(|arg| self.out.inferred(arg, Role::Argument)).collect();
        let this = self.this_term(self.frame);
        let function =
            self.out.keep(Shape { is_function: true, own: Some(View::Own(this)), ..Shape::new(ty, None, args) });
        let signature =
            implements.and_then(|method| Some((method, signature(self.out.db, self.out.discipline, method.id)?)));
        self.results[frame.0 as usize] = Some(FREE);
        if let Some((method, signature)) = signature {
            let mut substitution = self.out.arguments_as(function, method.id.class);
            substitution.extend(method.type_params.iter().map(|&param| (param, FREE)));
            let seeing = Seeing { substitution: &substitution, ..Seeing::own(this) };
            self.out.why = Why::Assign;
            for (&param, declared) in self.flows[frame].params.iter().zip(&signature.params) {
                let given = self.out.seen(declared, seeing);
                if self.flows[param].is_written {
                    let local = self.local(param);
                    self.fit(given, local, Rule::Subtype);
                } else {
                    self.out.locals[param.0 as usize] = Some(given);
                }
            }
            self.results[frame.0 as usize] = Some(self.out.seen(&signature.result, seeing));
        }
        self.out.keep(Shape { own: None, ..self.out.shape(function).clone() })
    }
}
