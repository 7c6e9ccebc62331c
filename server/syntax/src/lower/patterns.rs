//! Patterns, switches, and the scopes of pattern variables (JLS 6.3.1).

use std::mem;

use super::{Lowering, dotted, salvaged};
use crate::body::{Control, ExprId, ExprKind, LocalId, Pattern, Stmt};
use crate::tree::{Field, Kind, Node};

impl<'t> Lowering<'t> {
    /// The variables that `condition` introduces when it is `outcome`.
    pub(super) fn introduced(&self, condition: ExprId, outcome: bool) -> Vec<LocalId> {
        self.body.bindings.get(&condition).map(|both| both[usize::from(!outcome)].clone()).unwrap_or_default()
    }

    pub(super) fn assume(&mut self, condition: ExprId, outcome: bool) {
        self.introduced(condition, outcome).into_iter().for_each(|local| self.bind(local));
    }

    pub(super) fn assuming<R>(&mut self, condition: ExprId, outcome: bool, lower: impl FnOnce(&mut Self) -> R) -> R {
        self.scoped(|this| {
            this.assume(condition, outcome);
            lower(this)
        })
    }

    pub(super) fn introduce(&mut self, condition: ExprId, outcome: bool, locals: Vec<LocalId>) {
        if !locals.is_empty() {
            self.body.bindings.entry(condition).or_default()[usize::from(!outcome)] = locals;
        }
    }

    pub(super) fn instance_of(&mut self, node: Node<'t>) -> ExprId {
        let value = self.expr_in(node, Field::Left);
        let mut bound = Vec::new();
        let pattern = match node.field(Field::Pattern) {
            Some(record) => self.pattern(record, &mut bound),
            None => self.binding(node, node.field(Field::Right), node.field(Field::Name), &mut bound),
        };
        let span = self.span(node);
        let test = self.add(ExprKind::InstanceOf { value, pattern }, span);
        self.introduce(test, true, bound);
        test
    }

    fn binding(
        &mut self,
        node: Node<'t>,
        ty: Option<Node<'t>>,
        name: Option<Node<'t>>,
        bound: &mut Vec<LocalId>,
    ) -> Pattern {
        let Some(name) = name else { return Pattern::Ignored };
        let (modifiers, annotations) = self.modifiers(node, ty);
        let ty = self.declared_type(node, ty, &annotations);
        let span = self.span(name);
        let local = self.local(dotted(name), Some(ty), modifiers.is_final(), span);
        bound.push(local);
        Pattern::Binding(local)
    }

    fn pattern(&mut self, node: Node<'t>, bound: &mut Vec<LocalId>) -> Pattern {
        match (node.kind(), node.first(), node.children().last()) {
            (Kind::Pattern, Some(inner), _) => self.pattern(inner, bound),
            (Kind::TypePattern | Kind::PatternComponent, ..) => {
                self.binding(node, node.children().find(|child| child.is_type()), node.child(Kind::Identifier), bound)
            }
            (Kind::RecordPattern, Some(ty), Some(list)) => {
                let components = list.children().map(|part| crate::with_stack(|| self.pattern(part, bound))).collect();
                Pattern::Record { ty: Box::new(self.ty(ty)), components }
            }
            _ => Pattern::Ignored,
        }
    }

    pub(super) fn switch_expression(&mut self, node: Node<'t>) -> ExprKind {
        let outside = mem::take(&mut self.body.yielded);
        let stmts = self.collect_stmts(|this| this.switch(node, true));
        ExprKind::Switch { stmts, results: mem::replace(&mut self.body.yielded, outside).into() }
    }

    pub(super) fn switch(&mut self, node: Node<'t>, has_value: bool) {
        let subject = self.evaluate(node.field(Field::Condition), node);
        self.control(Control::Switch);
        for group in node.field(Field::Body).map(salvaged).unwrap_or_default() {
            let before = self.body.scope.len();
            let mut labels_end = before;
            for part in group.children() {
                match (part.kind(), part.first()) {
                    (Kind::SwitchLabel, _) => {
                        self.control(Control::Case { is_default: part.text().ends_with("default") });
                        self.label(part, subject);
                        labels_end = self.body.scope.len();
                    }
                    (Kind::ExprStatement, Some(value)) if has_value && group.kind() == Kind::SwitchRule => {
                        self.yield_value(value)
                    }
                    _ => self.stmt(part),
                }
            }
            if group.kind() == Kind::SwitchRule {
                self.control(Control::Break);
            }
            // A group's locals stay in scope for the next group; its pattern variables do not.
            self.body.scope.drain(before..labels_end);
        }
        self.control(Control::End);
    }

    pub(super) fn yield_value(&mut self, value: Node<'t>) {
        let value = self.expr(value);
        self.body.yielded.push(value);
        self.body.stmts.push(Stmt::Yield(value));
        self.control(Control::Break);
    }

    fn label(&mut self, label: Node<'t>, subject: ExprId) {
        for part in label.children() {
            match part.kind() {
                Kind::Pattern => {
                    let mut bound = Vec::new();
                    let pattern = self.pattern(part, &mut bound);
                    self.body.stmts.push(Stmt::Match { subject, pattern });
                    bound.into_iter().for_each(|local| self.bind(local));
                }
                Kind::Guard => {
                    let guard = self.evaluate(part.first(), part);
                    self.assume(guard, true);
                }
                // A bare name may be a constant of the subject's enum, which is in no scope.
                Kind::Identifier => {}
                _ => self.stmt(part),
            }
        }
    }
}
