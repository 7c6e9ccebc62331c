//! The defensive copy `items = new ArrayList<>(items);`, after which `items` is another variable.
//!
//! Types do not follow control flow, so without this the copy would have to share a qualifier with its original.

use super::{Binding, Lowering, dotted};
use crate::body::Stmt;
use crate::tree::{Field, Kind, Node};

const COPYING_METHODS: [&str; 8] =
    ["clone", "copy", "copyOf", "copyOfRange", "deepCopy", "collect", "toList", "toArray"];

/// The target and the value of `statement`, if it is `x = …;` or `if (x != null) x = …;`.
fn replacement(statement: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    match statement.kind() {
        Kind::ExprStatement => {
            let assignment =
                statement.first().filter(|node| node.kind() == Kind::Assign && node.token("=").is_some())?;
            assignment
                .field(Field::Left)
                .filter(|target| target.kind() == Kind::Identifier)
                .zip(assignment.field(Field::Right))
        }
        Kind::If if statement.field(Field::Alternative).is_none() => {
            let then = statement.field(Field::Consequence)?;
            let only =
                if then.kind() == Kind::Block { then.first().filter(|_| then.children().count() == 1)? } else { then };
            let (target, value) = replacement(Some(only).filter(|only| only.kind() == Kind::ExprStatement)?)?;
            (statement.field(Field::Condition)?.text().replace(' ', "") == format!("({}!=null)", target.text()))
                .then_some((target, value))
        }
        _ => None,
    }
}

fn copies(value: Node<'_>, name: &str) -> bool {
    let is_copying = |node: Node<'_>| {
        node.kind() == Kind::New
            || node.kind() == Kind::Call
                && node.field(Field::Name).is_some_and(|method| COPYING_METHODS.contains(&method.text()))
    };
    let mut parts =
        [value].into_iter().chain(value.descendants().filter(|_| matches!(value.kind(), Kind::Ternary | Kind::Cast)));
    parts.any(is_copying) && value.descendants().any(|node| node.kind() == Kind::Identifier && node.text() == name)
}

impl<'t> Lowering<'t> {
    /// The statements of a block. The variables in scope from `first_own` on are used nowhere after it.
    pub(super) fn statements(&mut self, block: Node<'t>, first_own: usize) {
        for statement in block.children() {
            if self.rebind(statement, first_own).is_none() {
                self.stmt(statement);
            }
        }
    }

    fn rebind(&mut self, statement: Node<'t>, first_own: usize) -> Option<()> {
        let (target, value) = replacement(statement).filter(|&(target, value)| copies(value, target.text()))?;
        let name = dotted(target);
        let &(_, Binding::Local(original)) = self.body.scope[first_own..].iter().rfind(|&&(bound, _)| bound == name)?
        else {
            return None;
        };
        // An annotation on a local speaks of all that it will hold; one on a parameter, of what is passed.
        let mut is_annotated = false;
        if let Some(written) = &self.body.locals[original.0 as usize].ty {
            written.each_annotation(crate::Position::TOP, &mut |_, _| is_annotated = true);
        }
        if is_annotated {
            return None;
        }
        let (value, span) = (self.expr(value), self.span(target));
        let copy = self.local(name, None, false, span);
        self.bind(copy);
        self.body.stmts.push(Stmt::Rebind { original, copy, value });
        Some(())
    }
}
