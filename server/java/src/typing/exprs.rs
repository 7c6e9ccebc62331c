//! Expressions other than names, calls and functions.

use std::mem;

use tenure_syntax::body::{ExprId, ExprKind, Operator};
use tenure_syntax::{Primitive, name};

use super::lub::promoted;
use super::{Arg, Resolution, Typer};
use crate::scope::intersection;
use crate::ty::Types;
use crate::{ClassId, Ty};

impl Typer<'_> {
    /// The type of an expression that has no target.
    pub(super) fn standalone(&mut self, expr: ExprId) -> Ty {
        let arg = self.closed(|this| this.arg(expr));
        self.without_target(&arg)
    }

    pub(super) fn without_target(&mut self, arg: &Arg) -> Ty {
        match arg {
            Arg::Typed(ty) => self.vars.settled(*ty),
            Arg::Choice(expr, branches) => {
                let types: Types =
                    branches.iter().map(|branch| tenure_syntax::with_stack(|| self.without_target(branch))).collect();
                let numbers: Vec<_> = types.iter().map(|&ty| (ty, false)).collect();
                let ty = self.numeric_choice(&numbers).unwrap_or_else(|| self.lub(&types));
                self.record(*expr, ty)
            }
            _ => {
                self.closed(|this| this.fits(arg, Ty::unknown(), true));
                Ty::unknown()
            }
        }
    }

    pub(super) fn args(&mut self, exprs: &[ExprId]) -> Vec<Arg> {
        exprs.iter().map(|&expr| self.arg(expr)).collect()
    }

    pub(super) fn arg(&mut self, expr: ExprId) -> Arg {
        tenure_syntax::with_stack(|| match &self.body[expr].kind {
            ExprKind::Conditional { condition, branches } => {
                self.standalone(*condition);
                let args = self.args(branches);
                self.choice(expr, branches, args)
            }
            ExprKind::Switch { stmts, results } => {
                let outside = mem::take(&mut self.yields);
                self.stmts(stmts);
                let args = mem::replace(&mut self.yields, outside);
                self.choice(expr, results, args)
            }
            ExprKind::Lambda(lambda) => {
                Arg::Lambda(expr, self.scope, lambda.explicit.then(|| self.lambda_body(lambda, &[])))
            }
            ExprKind::MethodRef { receiver, .. } => {
                self.qualifier(*receiver);
                Arg::MethodRef(expr, self.scope)
            }
            ExprKind::NewArray { ty: None, elements, .. } => Arg::Initializer(expr, self.args(elements)),
            _ => {
                let ty = self.type_of(expr);
                Arg::Typed(self.record(expr, ty))
            }
        })
    }

    fn choice(&mut self, expr: ExprId, branches: &[ExprId], args: Vec<Arg>) -> Arg {
        let typed = |(&branch, arg): (&ExprId, &Arg)| match arg {
            Arg::Typed(ty) => Some((self.vars.current(*ty), self.is_int_constant(branch))),
            _ => None,
        };
        let types: Option<Vec<_>> = branches.iter().zip(&args).map(typed).collect();
        match types.and_then(|types| self.numeric_choice(&types)) {
            Some(ty) => Arg::Typed(self.record(expr, ty)),
            None => Arg::Choice(expr, args),
        }
    }

    fn is_int_constant(&self, expr: ExprId) -> bool {
        let is_constant = match (&self.body[expr].kind, self.out.resolution(expr)) {
            (_, Resolution::Field { field, .. }) => field.modifiers.is_static() && field.modifiers.is_final(),
            (kind, _) => matches!(kind, ExprKind::Literal(_)),
        };
        is_constant && self.out.ty(expr).as_primitive() == Some(Primitive::Int)
    }

    fn type_of(&mut self, expr: ExprId) -> Ty {
        let boolean = Ty::primitive(Primitive::Boolean);
        match &self.body[expr].kind {
            ExprKind::Literal(primitive) => Ty::primitive(*primitive),
            ExprKind::String => Ty::string(),
            ExprKind::Null => Ty::null(),
            ExprKind::Name { .. }
            | ExprKind::Field { .. }
            | ExprKind::Type(_)
            | ExprKind::This(_)
            | ExprKind::Super(_) => self.variable(expr),
            ExprKind::ClassLiteral(written) => {
                let ty = self.resolve(written).erased(self.db).boxed();
                Ty::class(ClassId::named(name!("java.lang.Class")), &[ty])
            }
            ExprKind::Index { array, index } => {
                let ty = self.standalone(*array);
                self.standalone(*index);
                ty.upper(self.db).element().unwrap_or_else(Ty::unknown)
            }
            ExprKind::Call(call) => self.call(expr, call),
            ExprKind::Delegate { to_super, outer, args, written } => {
                self.delegate(expr, *to_super, *outer, args, *written)
            }
            ExprKind::New(new) => self.new_object(expr, new),
            ExprKind::NewArray { ty, lengths, elements } => {
                let ty = ty.as_ref().map_or_else(Ty::unknown, |written| self.resolve(written));
                lengths.iter().for_each(|&length| self.check(length, Ty::primitive(Primitive::Int)));
                elements.iter().for_each(|&element| self.check(element, ty.element().unwrap_or_else(Ty::unknown)));
                ty
            }
            ExprKind::Cast { types, value } => {
                let ty = intersection(&types.iter().map(|written| self.resolve(written)).collect::<Types>());
                match self.body[*value].kind {
                    ExprKind::Lambda(_) | ExprKind::MethodRef { .. } => self.check(*value, ty),
                    _ => drop(self.standalone(*value)),
                }
                ty
            }
            ExprKind::InstanceOf { value, pattern } => {
                let subject = self.standalone(*value);
                self.pattern(subject, pattern);
                boolean
            }
            ExprKind::Unary { operand } => {
                let ty = self.standalone(*operand);
                self.arithmetic(ty, ty)
            }
            ExprKind::Binary { op, left, right } => match (op, self.standalone(*left), self.standalone(*right)) {
                (Operator::Test(_), ..) => boolean,
                (Operator::Add, left, right) if [left, right].iter().any(|ty| ty.upper(self.db) == Ty::string()) => {
                    Ty::string()
                }
                (Operator::Shift, left, _) => self.arithmetic(left, left),
                (_, left, right) => self.arithmetic(left, right),
            },
            ExprKind::Assign { target, value } => {
                let ty = self.standalone(*target);
                self.check(*value, ty);
                ty
            }
            ExprKind::Update { target, operand } => {
                let ty = self.standalone(*target);
                if let Some(operand) = operand {
                    self.standalone(*operand);
                }
                ty
            }
            _ => Ty::unknown(),
        }
    }

    fn arithmetic(&self, left: Ty, right: Ty) -> Ty {
        self.unboxed(left)
            .zip(self.unboxed(right))
            .map_or_else(Ty::unknown, |(left, right)| Ty::primitive(promoted(left, right)))
    }
}
