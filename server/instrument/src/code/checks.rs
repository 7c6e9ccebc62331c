//! Casts (E-CAST) and boundary checks (E-BOUNDARY), and where each can stand.

use tenure_java::flow::{FlowId, LocalId, Op};
use tenure_java::{ClassId, is_subclass};
use tenure_ownership::parametric::runtime::{Check, Head, Owner, Test, slot_name};
use tenure_syntax::body::ExprKind;
use tenure_syntax::decl::Origin;

use super::frames::Keeping;
use super::owners::position;
use super::{Refusal, Translation, Wrapper};
use crate::spelling::{class_key, literal};
use crate::tokens;

impl Translation<'_, '_> {
    /// The call of the runtime around the value. `at` is the flow after which it runs.
    fn test(&mut self, check: &Check, at: FlowId) -> Result<Wrapper, Refusal> {
        let place = self.edits.place(check.at.locate(self.db).unwrap_or(self.span(at)));
        let (function, arguments) = match check.test {
            Test::Cast { head, slot, expected } => {
                let class = if let Head::Class(class) = head { class } else { ClassId::object() };
                let (index, expected) = (position(self.db, class, slot), self.owner(expected, at)?);
                let name = literal(&if index == 0 {
                    "owner".to_owned()
                } else {
                    format!("`{}`", slot_name(self.db, class, slot))
                });
                match (check.each, index) {
                    (false, 0) => ("cast", format!("{expected}, {place}")),
                    (each, _) => (
                        if each { "castEach" } else { "cast" },
                        format!("{}, {index}, {name}, {expected}, {place}", class_key(class)),
                    ),
                }
            }
            Test::Boundary { holder: None } => ("contain", format!("OwnerChecks.WORLD, {place}")),
            Test::Boundary { holder: Some(holder) } => {
                let named = match self.object(Owner::Value(holder), at)? {
                    Some(named) => named,
                    None => self.temporary(holder, Keeping::Object, at)?,
                };
                let inner = if let Op::This(class) = self.flows[holder].op { Some(class) } else { None };
                let around = inner
                    .into_iter()
                    .flat_map(|class| class.enclosing(self.db))
                    .take_while(|class| class.outline(self.db).is_inner);
                let outers: Vec<_> =
                    around.filter_map(|class| self.instance(class.outline(self.db).outer?, at).ok()).collect();
                if outers.is_empty() {
                    // Links join objects of one class, and parts are mostly of another.
                    let class_of_value = check.value.and_then(|value| self.flows[value].ty.as_class());
                    let is_part =
                        inner.zip(class_of_value).is_some_and(|(own, (class, _))| !is_subclass(self.db, own, class));
                    (if is_part { "storePart" } else { "store" }, format!("{named}, {place}"))
                } else {
                    ("storeWithin", format!("{place}, {named}, {}", outers.join(", ")))
                }
            }
            Test::Outside(inner) => {
                (if check.each { "containEach" } else { "contain" }, format!("{}, {place}", self.owner(inner, at)?))
            }
            Test::Nests(_) => unreachable!("a nesting is checked by the call or allocation that needs it"),
        };
        Ok((format!("OwnerChecks.{function}("), format!(", {arguments})")))
    }

    /// The variable that a loop or a pattern binds to a value.
    fn binding(&self, mut value: FlowId) -> Option<LocalId> {
        loop {
            let next = FlowId(value.0 + 1);
            match self.flows.flows.get(next.0 as usize)?.op {
                Op::Assign { local, value: given, declares: true } if given == value => return Some(local),
                Op::Cast { value: given, written: None } if given == value => value = next,
                _ => return None,
            }
        }
    }

    pub(super) fn check(&mut self, check: &Check) -> Result<(), Refusal> {
        let around = |(prefix, suffix): Wrapper, name: String| format!("{prefix}{name}{suffix}");
        let Some(value) = check.value else {
            let param = check.local.ok_or("a check that belongs to no one value")?;
            let frame = self.flows[param].frame;
            let Some((first, _)) = self.flows.iter().find(|(_, flow)| flow.frame == frame) else { return Ok(()) };
            let statement = around(self.test(check, first)?, self.local_name(param));
            *self.prologues.entry(frame).or_default() += &format!(" {statement};");
            return Ok(());
        };
        // The destination of `System.arraycopy` is evaluated after its source.
        if let Test::Outside(Owner::Dependent(&Owner::Value(array), _, 0)) = check.test
            && check.each
            && array > value
        {
            let (source, place) = (self.temporary(value, Keeping::Object, array)?, self.edits.place(self.span(value)));
            return self.wrap(array, ("OwnerChecks.receiveEach(".to_owned(), format!(", {source}, {place})")));
        }
        let (test, frame) = (self.test(check, value)?, self.flows[value].frame);
        if self.is_expression(value) {
            return self.wrap(value, test);
        }
        let is_canonical = self.flows[frame]
            .method
            .as_ref()
            .is_some_and(|method| method.id.is_constructor() && method.origin == Origin::Component);
        if let (Op::Local(component), true) = (&self.flows[value].op, is_canonical) {
            *self.epilogues.entry(frame).or_default() +=
                &format!(" {};", around(test, self.flows[*component].name.to_string()));
            return Ok(());
        }
        let Some(local) = self.binding(value) else { return self.wrap(value, test) };
        let (name, passed) = (
            self.body.span(self.db, self.flows[local].span).span,
            format!("OwnerChecks.passed({})", around(test.clone(), self.local_name(local))),
        );
        if matches!(self.flows[value].op, Op::Next { .. } | Op::ReadElement { .. }) {
            let (close, ..) = tokens::nested(self.edits.text, name.end as usize..self.edits.text.len())
                .find(|&(.., depth)| depth < 0)
                .ok_or("this loop")?;
            self.edits.insert(close + 1, format!(" if (!{passed}) {{}} else"));
            return Ok(());
        }
        let span_of = |expr: &tenure_syntax::body::Expr| self.body.span(self.db, expr.span).span;
        let mut tests = self.syntax.exprs.iter().filter_map(|expr| match expr.kind {
            ExprKind::InstanceOf { value, .. } if span_of(&self.syntax[value]).end <= name.start => Some(span_of(expr)),
            _ => None,
        });
        if let Some(instance_test) = tests.find(|span| span.contains(name)) {
            self.edits.wrap(instance_test.range(), "(", format!(" && {passed})"));
            return Ok(());
        }
        // A `case` has no room for a check in Java 17, so each use of its variable makes it.
        let uses: Vec<_> =
            self.flows.iter().filter(|(_, flow)| flow.op == Op::Local(local)).map(|(id, _)| id).collect();
        uses.into_iter().try_for_each(|used| self.test(check, used).and_then(|test| self.wrap(used, test)))
    }
}
