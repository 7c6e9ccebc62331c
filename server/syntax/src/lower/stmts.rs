//! Statements, flattened.

use super::control::completes_normally;
use super::{Lowering, dotted, salvaged};
use crate::body::{Control, ExprId, ExprKind, LocalId, Stmt};
use crate::tree::{Field, Kind, Node};
use crate::{TypeKind, TypeRef};

impl<'t> Lowering<'t> {
    pub(super) fn stmt(&mut self, node: Node<'t>) {
        crate::with_stack(|| match node.kind() {
            Kind::Block => self.scoped(|this| this.statements(node, this.body.scope.len())),
            Kind::Try | Kind::TryWith => self.scoped(|this| {
                let has_finally = node.child(Kind::Finally).is_some();
                this.within(Control::Try { has_finally }, |this| this.all(node));
            }),
            Kind::Finally => {
                self.control(Control::Finally);
                self.all(node);
            }
            Kind::ExprStatement | Kind::Assert | Kind::Synchronized | Kind::Resources | Kind::Error => self.all(node),
            Kind::Labeled => node.children().skip(1).for_each(|inner| self.stmt(inner)),
            Kind::LocalDecl => self.declare(node),
            Kind::If => self.branch(node),
            Kind::While | Kind::Do | Kind::For => self.repeat(node),
            Kind::ForEach => self.scoped(|this| this.for_each(node)),
            Kind::Switch => self.scoped(|this| this.switch(node, false)),
            Kind::Resource => self.resource(node),
            Kind::Catch => self.scoped(|this| this.catch(node)),
            Kind::Return => {
                self.give_back(node.first(), node);
                self.control(Control::Return);
            }
            Kind::Break => self.control(Control::Break),
            Kind::Continue => self.control(Control::Continue),
            Kind::Yield => node.first().into_iter().for_each(|value| self.yield_value(value)),
            Kind::Throw => {
                let thrown = node.first().map(|value| Stmt::Throw(self.expr(value)));
                self.body.stmts.extend(thrown);
            }
            _ if node.is_class() => self.local_class(node),
            _ if node.is_expression() || node.kind() == Kind::Delegate => drop(self.evaluate(Some(node), node)),
            _ => {}
        });
    }

    pub(super) fn control(&mut self, control: Control) {
        self.body.stmts.push(Stmt::Control(control));
    }

    fn within(&mut self, opening: Control, lower: impl FnOnce(&mut Self)) {
        self.control(opening);
        lower(self);
        self.control(Control::End);
    }

    fn all(&mut self, node: Node<'t>) {
        node.children().for_each(|child| self.stmt(child));
    }

    fn stmt_in(&mut self, node: Node<'t>, field: Field) {
        node.field(field).into_iter().for_each(|inner| self.stmt(inner));
    }

    pub(super) fn evaluate(&mut self, node: Option<Node<'t>>, parent: Node<'t>) -> ExprId {
        let value = self.expr_or_missing(node, parent);
        self.body.stmts.push(Stmt::Expr(value));
        value
    }

    pub(super) fn give_back(&mut self, value: Option<Node<'t>>, statement: Node<'t>) {
        let Some(value) = value else { return self.body.returns_nothing = true };
        let (value, span) = (self.expr(value), self.span(statement));
        self.body.returned.push(value);
        self.body.stmts.push(Stmt::Return { value, span });
    }

    /// The written type of the variables that `node` declares, and whether they are final.
    fn variable_type(&mut self, node: Node<'t>) -> (TypeRef, bool) {
        let (modifiers, annotations) = self.modifiers(node, node.field(Field::Type));
        let mut ty = self.declared_type(node, node.field(Field::Type), &annotations);
        let is_val = matches!(ty.kind, TypeKind::Named { name, .. } if name.simple() == "val")
            && self.out.imports.list.iter().any(|import| import.path.starts_with("lombok"));
        if is_val {
            ty.kind = TypeKind::Inferred;
        }
        (ty, modifiers.is_final() || is_val)
    }

    fn variable(&mut self, declarator: Node<'t>, ty: TypeRef, is_final: bool) -> LocalId {
        let name = declarator.field(Field::Name).unwrap_or(declarator);
        let ty = self.with_trailing_dimensions(ty, declarator);
        let span = self.span(name);
        let local = self.local(dotted(name), Some(ty), is_final, span);
        self.bind(local);
        local
    }

    fn declare(&mut self, node: Node<'t>) {
        let (ty, is_final) = self.variable_type(node);
        for declarator in salvaged(node).into_iter().filter(|child| child.kind() == Kind::Declarator) {
            let local = self.variable(declarator, ty.clone(), is_final);
            let value = declarator.field(Field::Value).map(|value| self.expr(value));
            self.body.stmts.push(Stmt::Declare { local, value });
        }
    }

    fn branch(&mut self, node: Node<'t>) {
        let condition = self.evaluate(node.field(Field::Condition), node);
        self.within(Control::If(condition), |this| {
            this.assuming(condition, true, |this| this.stmt_in(node, Field::Consequence));
            this.control(Control::Else);
            this.assuming(condition, false, |this| this.stmt_in(node, Field::Alternative));
        });
        if self.body.bindings.contains_key(&condition) {
            let completes = |field| node.field(field).is_none_or(completes_normally);
            let (then, otherwise) = (completes(Field::Consequence), completes(Field::Alternative));
            if then != otherwise {
                self.assume(condition, then);
            }
        }
    }

    fn repeat(&mut self, node: Node<'t>) {
        let mut condition = None;
        self.scoped(|this| {
            for part in node.children() {
                if part.role() == Field::Condition {
                    let test = this.evaluate(Some(part), node);
                    this.assume(test, true);
                    condition = Some(test);
                } else {
                    this.within(Control::Loop, |this| this.stmt(part));
                }
            }
        });
        condition.into_iter().for_each(|condition| self.assume(condition, false));
    }

    fn for_each(&mut self, node: Node<'t>) {
        let (ty, is_final) = self.variable_type(node);
        let iterable = self.expr_in(node, Field::Value);
        let local = self.variable(node, ty, is_final);
        self.body.stmts.push(Stmt::ForEach { local, iterable });
        self.within(Control::Loop, |this| this.stmt_in(node, Field::Body));
    }

    fn resource(&mut self, node: Node<'t>) {
        let closed = if let Some(name) = node.field(Field::Name).filter(|_| node.field(Field::Type).is_some()) {
            let (ty, _) = self.variable_type(node);
            let local = self.variable(node, ty, true);
            let value = Some(self.expr_in(node, Field::Value));
            self.body.stmts.push(Stmt::Declare { local, value });
            let span = self.span(node);
            self.add(ExprKind::Name { name: dotted(name), local: Some(local) }, span)
        } else {
            self.expr_or_missing(node.first(), node)
        };
        self.body.stmts.push(Stmt::Close(closed));
    }

    fn catch(&mut self, node: Node<'t>) {
        self.control(Control::Catch);
        if let Some((parameter, types)) = node.first().and_then(|first| Some((first, first.child(Kind::CatchType)?))) {
            let alternatives: Box<[TypeRef]> = types.children().map(|ty| self.ty(ty)).collect();
            let span = self.span(types);
            let local = self.variable(parameter, TypeRef::bare(TypeKind::Inferred, span), false);
            self.body.stmts.push(Stmt::Catch { local, alternatives });
        }
        self.stmt_in(node, Field::Body);
    }
}
