//! Lambdas, and method references as the lambdas that they stand for.

use tenure_syntax::body::{ExprId, ExprKind, Lambda};
use tenure_syntax::{Name, SpanId};

use super::emit::Emitter;
use super::{FlowId, Frame, FrameId, Local, LocalId, New, Op};
use crate::Ty;
use crate::typing::{Function, Referent, Resolution};

impl<'a> Emitter<'a> {
    fn function(&mut self, expr: ExprId, params: Box<[LocalId]>, emit: impl FnOnce(&mut Self)) -> FlowId {
        let span = self.body[expr].span;
        let implements = self.resolved_function(expr).map(|function| function.method.clone());
        let flow =
            self.push(Op::Lambda { frame: FrameId(self.frames.len() as u32), implements }, self.typed.ty(expr), span);
        let &Frame { class, member, is_static, ref method, .. } = self.current();
        let frame = Frame {
            parent: Some(self.frame),
            class,
            member,
            is_static,
            method: method.clone(),
            lambda: Some(flow),
            params,
            span,
        };
        self.in_frame(frame, emit);
        flow
    }

    fn resolved_function(&self, expr: ExprId) -> Option<&'a Function<'a>> {
        if let Resolution::Function(function) = self.typed.resolution(expr) { Some(function) } else { None }
    }

    pub(super) fn lambda(&mut self, expr: ExprId, lambda: &'a Lambda) -> FlowId {
        let discards =
            lambda.is_expression && self.resolved_function(expr).is_some_and(|function| function.result.is_void());
        self.function(expr, lambda.params.clone(), |this| match *lambda.results {
            [result] if discards => drop(this.expr(result)),
            _ => this.stmts(&lambda.stmts),
        })
    }

    fn unnamed_param(&mut self, ty: Ty, span: SpanId) -> LocalId {
        let (name, ty) = (Name::default(), ty.without_captures());
        self.locals.push(Local { name, ty, frame: self.frame, param: None, is_final: true, is_written: false, span });
        LocalId(self.locals.len() as u32 - 1)
    }

    pub(super) fn method_reference(&mut self, expr: ExprId, receiver: ExprId) -> FlowId {
        let (bound, span) = (self.expr(receiver), self.body[expr].span);
        let Some((function, (referent, ty))) =
            self.resolved_function(expr).and_then(|f| Some((f, f.referent.as_ref()?)))
        else {
            return self.push(Op::Unknown([bound].into()), self.typed.ty(expr), span);
        };
        let is_exact = matches!(self.body[receiver].kind, ExprKind::Super(_));
        let params: Box<[LocalId]> = function.params.iter().map(|&ty| self.unnamed_param(ty, span)).collect();
        self.function(expr, params.clone(), |this| {
            let read = |&param: &LocalId| this.push(Op::Local(param), this.locals[param.0 as usize].ty, span);
            let args: Box<[FlowId]> = params.iter().map(read).collect();
            let op = match referent {
                Referent::Method(callee) => {
                    Op::Call(Box::new(callee.call((!callee.method.is_static()).then_some(bound), args, is_exact, None)))
                }
                Referent::OnFirstArgument(callee) => {
                    Op::Call(Box::new(callee.call(Some(args[0]), args[1..].into(), false, None)))
                }
                Referent::Constructor(callee) => {
                    let (constructor, outer) =
                        (Some(callee.call(None, args, true, None)), this.implied_outer(callee.method.id.class, span));
                    Op::New(Box::new(New {
                        constructor,
                        outer,
                        anonymous: None,
                        written: None,
                        is_diamond: false,
                        keyword: None,
                    }))
                }
                Referent::NewArray => Op::NewArray { elements: Box::default(), written: None },
                Referent::CloneArray => Op::CloneArray { array: args.first().copied().unwrap_or(bound) },
            };
            let result = this.push(op, *ty, span);
            if !function.result.is_void() {
                this.effect(Op::Return(result), span);
            }
        })
    }
}
