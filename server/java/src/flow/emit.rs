//! From typed syntax to flows.

use tenure_syntax::body::{self, Body, Code, Control, ExprId, ExprKind, Pattern, Stmt};
use tenure_syntax::decl::Member;
use tenure_syntax::{Position, Primitive, SpanId, TypeKind, TypeRef, name};

use super::{Access, Call, Flow, FlowId, Flows, Frame, FrameId, Local, LocalId, Marked, New, Op};
use crate::typing::{Callee, Resolution, Typed};
use crate::{ClassId, Db, File, Mark, MethodId, Scope, Ty, field_named, is_subclass, methods_named};

pub(super) struct Emitter<'a> {
    pub db: &'a dyn Db,
    file: File,
    pub body: &'a Body,
    pub typed: &'a Typed<'a>,
    pub frames: Vec<Frame>,
    pub locals: Vec<Local>,
    pub flows: Vec<Flow>,
    marks: Vec<(Marked, Mark)>,
    control: Vec<(FlowId, Control)>,
    pub frame: FrameId,
    /// The value of each expression emitted so far, for the subjects and results of switches.
    values: Vec<FlowId>,
}

pub(super) fn flows(db: &dyn Db, file: File, body: &Body, typed: &Typed<'_>) -> Flows {
    let frame = FrameId(0);
    let local = |(local, &ty): (&body::Local, &Ty)| Local {
        name: local.name,
        ty: ty.without_captures(),
        frame,
        param: None,
        is_final: local.is_final,
        is_written: local.ty.as_ref().is_some_and(|written| written.kind != TypeKind::Inferred),
        span: local.span,
    };
    let locals = body.locals.iter().zip(&typed.locals).map(local).collect();
    let values = vec![FlowId::PLAIN; body.exprs.len()];
    let flows = Vec::with_capacity(body.exprs.len() + 2);
    let (frames, marks, control) = Default::default();
    let mut emitter = Emitter { db, file, body, typed, frames, locals, flows, marks, control, frame, values };
    emitter.push(Op::Plain, Ty::primitive(Primitive::Void), body.code.span);
    emitter.push(Op::Null, Ty::null(), body.code.span);
    emitter.code(&body.code);
    let Emitter { frames, locals, flows, mut marks, control, .. } = emitter;
    marks.sort_by_key(|(on, _)| *on);
    Flows {
        frames: frames.into(),
        locals: locals.into(),
        flows: flows.into(),
        marks: marks.into(),
        control: control.into(),
        unresolved: typed.unresolved,
    }
}

impl<'a> Emitter<'a> {
    pub fn push(&mut self, op: Op, ty: Ty, span: SpanId) -> FlowId {
        self.flows.push(Flow { op, ty: ty.without_captures(), span, frame: self.frame });
        FlowId(self.flows.len() as u32 - 1)
    }

    pub fn effect(&mut self, op: Op, span: SpanId) {
        self.push(op, Ty::primitive(Primitive::Void), span);
    }

    fn control(&mut self, control: Control) {
        self.control.push((FlowId(self.flows.len() as u32), control));
    }

    pub fn current(&self) -> &Frame {
        &self.frames[self.frame.0 as usize]
    }

    fn scope(&self) -> Scope {
        Scope::of_class(self.file, self.current().class)
    }

    fn mark(&mut self, on: Marked, written: &TypeRef) {
        let marks = self.scope().marks_in(self.db, written);
        self.marks.extend(marks.into_iter().map(|mark| (on, mark)));
    }

    fn declare(&mut self, local: LocalId) {
        self.locals[local.0 as usize].frame = self.frame;
        if let Some(written) = self.body.locals.get(local.0 as usize).and_then(|local| local.ty.as_ref()) {
            self.mark(Marked::Local(local), written);
        }
    }

    pub fn in_frame(&mut self, frame: Frame, emit: impl FnOnce(&mut Self)) {
        let params = frame.params.clone();
        self.frames.push(frame);
        let outside = std::mem::replace(&mut self.frame, FrameId(self.frames.len() as u32 - 1));
        for (&param, index) in params.iter().zip(0..) {
            self.declare(param);
            self.locals[param.0 as usize].param = Some(index);
        }
        self.control(Control::Frame);
        emit(self);
        self.control(Control::End);
        self.frame = outside;
    }

    fn code(&mut self, code: &'a Code) {
        let class = ClassId::declared_in(self.db, self.file, code.class);
        let method =
            if let Member::Method(key) = code.member { MethodId { class, key }.get(self.db).cloned() } else { None };
        let frame = Frame {
            parent: (!self.frames.is_empty()).then_some(self.frame),
            class,
            member: code.member,
            is_static: code.member == Member::StaticInit || method.as_ref().is_some_and(|method| method.is_static()),
            method,
            lambda: None,
            params: code.params.clone(),
            span: code.span,
        };
        self.in_frame(frame, |this| this.stmts(&code.stmts));
    }

    pub fn stmts(&mut self, stmts: &'a [Stmt]) {
        stmts.iter().for_each(|stmt| self.stmt(stmt));
    }

    fn initialize(&mut self, local: LocalId, value: FlowId) {
        self.declare(local);
        self.effect(Op::Assign { local, value, declares: true }, self.body[local].span);
    }

    fn stmt(&mut self, stmt: &'a Stmt) {
        match *stmt {
            Stmt::Expr(expr) | Stmt::Yield(expr) => drop(self.expr(expr)),
            Stmt::Declare { local, value: None } | Stmt::Catch { local, .. } => self.declare(local),
            Stmt::Declare { local, value: Some(value) } | Stmt::Rebind { copy: local, value, .. } => {
                let value = self.expr(value);
                self.initialize(local, value);
            }
            Stmt::InitField { name, value, span } => {
                let (value, class) = (self.expr(value), self.current().class);
                let Some(field) = field_named(self.db, class, name).cloned() else { return };
                let receiver = (!field.modifiers.is_static()).then(|| self.this(class, span));
                self.effect(
                    Op::Write(Box::new(Access { receiver, field, name: None, initializes: true }), value),
                    span,
                );
            }
            Stmt::ForEach { local, iterable: expr } => {
                let (iterable, ty) = (self.expr(expr), self.typed.ty(expr));
                let op = if ty.upper(self.db).element().is_some() {
                    Op::ReadElement { array: iterable }
                } else {
                    Op::Next { iterable }
                };
                let element = self.push(op, crate::typing::element_type(self.db, ty), self.body[expr].span);
                self.initialize(local, element);
            }
            Stmt::Close(resource) => {
                let receiver = self.expr(resource);
                let mut methods = self
                    .typed
                    .ty(resource)
                    .classes(self.db)
                    .flat_map(|class| methods_named(self.db, class, name!("close")));
                if let Some(close) = methods.find(|method| method.params.is_empty()) {
                    self.implicit_call(receiver, close, close.result, self.body[resource].span);
                }
            }
            Stmt::Match { subject, ref pattern } => self.pattern(self.values[subject.0 as usize], pattern),
            Stmt::Return { value, span } => {
                let value = self.expr(value);
                self.effect(Op::Return(value), span);
            }
            Stmt::Throw(expr) => {
                let value = self.expr(expr);
                self.effect(Op::Throw(value), self.body[expr].span);
            }
            Stmt::Class(ref members) => members.iter().for_each(|code| self.code(code)),
            Stmt::Control(control) => self.control(control),
        }
    }

    fn implicit_call(
        &mut self,
        receiver: FlowId,
        method: &std::sync::Arc<crate::Method>,
        ty: Ty,
        span: SpanId,
    ) -> FlowId {
        let (type_args, args) = (Box::default(), Box::default());
        let call = Call {
            receiver: Some(receiver),
            method: method.clone(),
            type_args,
            args,
            spreads: false,
            is_exact: false,
            name: None,
        };
        self.push(Op::Call(Box::new(call)), ty, span)
    }

    fn pattern(&mut self, value: FlowId, pattern: &'a Pattern) {
        match pattern {
            Pattern::Binding(local) => {
                let narrowed = self.push(
                    Op::Cast { value, written: None },
                    self.locals[local.0 as usize].ty,
                    self.body[*local].span,
                );
                self.initialize(*local, narrowed);
            }
            Pattern::Record { ty: written, components } => {
                let (ty, accessors) = self.typed.record_pattern(written.span);
                let record = self.push(Op::Cast { value, written: None }, ty, written.span);
                for (index, component) in components.iter().enumerate() {
                    let part = match accessors.get(index) {
                        Some(&(accessor, ty)) => self.implicit_call(record, accessor, ty, written.span),
                        None => self.push(Op::Unknown([record].into()), Ty::unknown(), written.span),
                    };
                    tenure_syntax::with_stack(|| self.pattern(part, component));
                }
            }
            Pattern::Ignored => {}
        }
    }

    pub fn this(&mut self, class: ClassId, span: SpanId) -> FlowId {
        self.push(Op::This(class), class.this_type(self.db), span)
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = &'a ExprId>) -> Box<[FlowId]> {
        exprs.into_iter().map(|&expr| self.expr(expr)).collect()
    }

    fn plain(&mut self, operands: impl IntoIterator<Item = &'a ExprId>) -> FlowId {
        for &operand in operands {
            self.expr(operand);
        }
        FlowId::PLAIN
    }

    pub fn expr(&mut self, expr: ExprId) -> FlowId {
        let value = tenure_syntax::with_stack(|| self.value_of(expr));
        self.values[expr.0 as usize] = value;
        value
    }

    fn value_of(&mut self, expr: ExprId) -> FlowId {
        let (ty, span) = (self.typed.ty(expr), self.body[expr].span);
        let op = match (&self.body[expr].kind, self.typed.resolution(expr)) {
            (ExprKind::Null, _) => return FlowId::NULL,
            (ExprKind::Literal(_) | ExprKind::String | ExprKind::ClassLiteral(_) | ExprKind::Type(_), _) => {
                return FlowId::PLAIN;
            }
            (_, Resolution::Type | Resolution::Package(_)) => return FlowId::PLAIN,
            (_, Resolution::Local(_)) if ty.as_primitive().is_some() => return FlowId::PLAIN,
            (_, Resolution::Local(local)) => Op::Local(*local),
            (_, Resolution::This(class)) => return self.this(*class, span),
            (_, Resolution::Field { .. }) => Op::Read(self.access(expr).expect("it resolved to a field")),
            (ExprKind::Field { object, .. }, Resolution::Length) => Op::Length { array: self.expr(*object) },
            (ExprKind::Field { object, .. }, _) => Op::Unknown(self.all([object])),
            (ExprKind::Index { array, index }, _) => Op::ReadElement { array: self.all([array, index])[0] },
            (ExprKind::Call(call), Resolution::Method(callee)) => return self.call(expr, call, callee),
            (ExprKind::Call(call), Resolution::CloneArray) => Op::CloneArray { array: self.all(&call.receiver)[0] },
            (ExprKind::Call(call), _) => Op::Unknown(self.all(call.receiver.iter().chain(&call.args))),
            (ExprKind::Delegate { outer, args, .. }, Resolution::Method(callee)) => {
                self.plain(outer);
                let (args, receiver) = (self.all(args), self.this(self.current().class, span));
                Op::Call(Box::new(callee.call(Some(receiver), args, true, None)))
            }
            (ExprKind::Delegate { outer, args, .. }, _) => Op::Unknown(self.all(outer.iter().chain(args))),
            (ExprKind::New(new), _) => return self.new_object(expr, new),
            (ExprKind::NewArray { ty: written, lengths, elements }, _) => {
                self.plain(lengths);
                let op = Op::NewArray { elements: self.all(elements), written: written.as_ref().map(|_| expr) };
                return self.push_marked(op, expr, written.as_deref());
            }
            (ExprKind::Cast { value, .. }, _) if ty.as_primitive().is_some() => return self.plain([value]),
            (ExprKind::Cast { types, value }, _) => {
                let op = Op::Cast { value: self.expr(*value), written: Some(expr) };
                return self.push_marked(op, expr, types.first());
            }
            (ExprKind::InstanceOf { value, pattern }, _) => {
                let value = self.expr(*value);
                self.pattern(value, pattern);
                return FlowId::PLAIN;
            }
            (ExprKind::Unary { operand }, _) => return self.plain([operand]),
            (ExprKind::Binary { left, right, .. }, _) => return self.plain([left, right]),
            (ExprKind::Assign { target, value }, _) => {
                return self.store(expr, *target, false, |this| this.expr(*value));
            }
            (ExprKind::Update { target, operand }, _) => {
                return self.store(expr, *target, true, |this| this.plain(operand));
            }
            (ExprKind::Conditional { condition, branches }, _) => {
                self.expr(*condition);
                let values =
                    [(Control::If(*condition), branches[0]), (Control::Else, branches[1])].map(|(opening, branch)| {
                        self.control(opening);
                        self.expr(branch)
                    });
                self.control(Control::End);
                Op::Join(values.into())
            }
            (ExprKind::Switch { stmts, results }, _) => {
                self.stmts(stmts);
                Op::Join(results.iter().map(|result| self.values[result.0 as usize]).collect())
            }
            (ExprKind::Lambda(lambda), _) => return self.lambda(expr, lambda),
            (ExprKind::MethodRef { receiver, .. }, _) => return self.method_reference(expr, *receiver),
            (ExprKind::Name { .. } | ExprKind::This(_) | ExprKind::Super(_) | ExprKind::Missing, _) => {
                Op::Unknown(Box::default())
            }
        };
        self.push(op, ty, span)
    }

    fn push_marked(&mut self, op: Op, expr: ExprId, written: Option<&TypeRef>) -> FlowId {
        let ty = self.typed.anonymous.get(&expr).copied().unwrap_or(self.typed.ty(expr));
        let flow = self.push(op, ty, self.body[expr].span);
        written.into_iter().for_each(|written| self.mark(Marked::Flow(flow), written));
        flow
    }

    /// Evaluates the receiver of a field.
    fn access(&mut self, expr: ExprId) -> Option<Box<Access>> {
        let Resolution::Field { field, of_this } = *self.typed.resolution(expr) else { return None };
        let (object, name) = match self.body[expr].kind {
            ExprKind::Field { object, name_span, .. } => (Some(self.expr(object)), Some(name_span)),
            _ => (None, None),
        };
        let receiver = match of_this {
            _ if field.modifiers.is_static() => None,
            Some(class) => Some(self.this(class, self.body[expr].span)),
            None => object,
        };
        Some(Box::new(Access { receiver, field: field.clone(), name, initializes: false }))
    }

    /// The value of an assignment is the value assigned.
    fn store(&mut self, expr: ExprId, target: ExprId, reads: bool, value: impl FnOnce(&mut Self) -> FlowId) -> FlowId {
        let (span, ty) = (self.body[expr].span, self.typed.ty(target));
        let (op, value) = match (&self.body[target].kind, self.typed.resolution(target), self.access(target)) {
            (_, _, Some(access)) => {
                if reads {
                    self.push(Op::Read(access.clone()), ty, self.body[target].span);
                }
                let value = value(self);
                (Op::Write(access, value), value)
            }
            (_, &Resolution::Local(local), _) => match value(self) {
                _ if ty.as_primitive().is_some() => return FlowId::PLAIN,
                value => (Op::Assign { local, value, declares: false }, value),
            },
            (ExprKind::Index { array, index }, ..) => {
                let (array, value) = (self.all([array, index])[0], value(self));
                (Op::WriteElement { array, value }, value)
            }
            _ => {
                let (target, value) = (self.expr(target), value(self));
                (Op::Unknown([target, value].into()), value)
            }
        };
        self.effect(op, span);
        value
    }

    fn call(&mut self, expr: ExprId, call: &'a body::Call, callee: &Callee<'_>) -> FlowId {
        let span = self.body[expr].span;
        let written = call.receiver.map(|receiver| self.expr(receiver));
        let receiver = match callee.of_this {
            _ if callee.method.is_static() => None,
            Some(class) => Some(self.this(class, call.name_span)),
            None => written,
        };
        let is_exact = call.receiver.is_some_and(|receiver| matches!(self.body[receiver].kind, ExprKind::Super(_)));
        let op = Op::Call(Box::new(callee.call(receiver, self.all(&call.args), is_exact, Some(call.name_span))));
        let flow = self.push(op, self.typed.ty(expr), span);
        call.type_args
            .iter()
            .zip(0..)
            .for_each(|(written, index)| self.mark(Marked::TypeArgument(flow, index), written));
        let owners = call.owners.as_ref().and_then(|owners| self.scope().mark(self.db, owners, Position::TOP));
        self.marks.extend(owners.map(|mark| (Marked::Flow(flow), mark)));
        flow
    }

    /// The enclosing instance that a new object of `class` gets when none is written.
    pub fn implied_outer(&mut self, class: ClassId, span: SpanId) -> Option<FlowId> {
        let outline = class.outline(self.db);
        let outer = outline.outer.filter(|_| outline.is_inner)?;
        let holder = self.current().class.enclosing(self.db).find(|&around| is_subclass(self.db, around, outer))?;
        Some(self.this(holder, span))
    }

    fn new_object(&mut self, expr: ExprId, new: &'a body::New) -> FlowId {
        let anonymous = new.anonymous.as_ref().map(|&(name, _)| ClassId::declared_in(self.db, self.file, name));
        let created = anonymous.or(self.typed.ty(expr).as_class().map(|(class, _)| class));
        let outer = match new.outer {
            Some(outer) => Some(self.expr(outer)),
            None => created.and_then(|class| self.implied_outer(class, self.body[expr].span)),
        };
        let args = self.all(&new.args);
        let constructor = match self.typed.resolution(expr) {
            Resolution::Method(callee) => Some(callee.call(None, args, true, None)),
            _ if args.is_empty() => None,
            _ => {
                self.effect(Op::Unknown(args), self.body[expr].span);
                None
            }
        };
        let op = Op::New(Box::new(New {
            constructor,
            outer,
            anonymous,
            written: new.keyword.map(|_| expr),
            is_diamond: matches!(new.ty.kind, TypeKind::Named { diamond: true, .. }),
            keyword: new.keyword,
        }));
        let flow = self.push_marked(op, expr, Some(&new.ty));
        new.anonymous.iter().flat_map(|(_, members)| members).for_each(|code| self.code(code));
        flow
    }
}

impl Callee<'_> {
    pub(super) fn call(
        &self,
        receiver: Option<FlowId>,
        args: Box<[FlowId]>,
        is_exact: bool,
        name: Option<SpanId>,
    ) -> Call {
        let type_args = self.type_args.iter().map(|ty| ty.without_captures()).collect();
        Call { receiver, method: self.method.clone(), type_args, args, spreads: self.spreads, is_exact, name }
    }
}
