//! Code: the casts of the first stage, the boundary checks of the second, and what both need recorded.
//!
//! Insertions are first collected by flow, because the flows of a method reference have no text of their own.

mod allocations;
mod checks;
mod frames;
mod owners;
mod references;

use std::collections::BTreeMap;
use std::ops::Range;

use tenure_java::flow::{FlowId, Flows, FrameId, Op};
use tenure_java::{BodyId, ClassId, Db, FileSpan, is_subclass};
use tenure_ownership::parametric::runtime::{BodyChecks, Head, Test};
use tenure_syntax::body::{Body, ExprKind};
use tenure_syntax::decl::Origin;

use self::frames::Temporaries;
use crate::edits::Edits;
use crate::spelling::type_name;
use crate::tokens;

/// Why something cannot be instrumented, as in "cannot instrument a check whose …".
type Refusal = String;

/// The text before and after an expression.
type Wrapper = (String, String);

/// What is added before and after the arguments of a call or a `new`.
#[derive(Default)]
struct Arguments {
    front: Vec<String>,
    back: Vec<String>,
}

struct Translation<'a, 'db> {
    db: &'db dyn Db,
    edits: &'a mut Edits<'db>,
    body: BodyId,
    syntax: &'db Body,
    flows: &'db Flows,
    /// Innermost first.
    wrappers: BTreeMap<FlowId, Vec<Wrapper>>,
    arguments: BTreeMap<FlowId, Arguments>,
    /// Statements for the start of a frame, and for the end of a record's canonical constructor.
    prologues: BTreeMap<FrameId, String>,
    epilogues: BTreeMap<FrameId, String>,
    temporaries: Temporaries,
}

pub fn translate(edits: &mut Edits, body: BodyId, checks: &BodyChecks, loosened: &[ClassId]) {
    let db = edits.db;
    let Some(syntax) = body.syntax(db) else { return };
    let (wrappers, arguments, prologues, epilogues, temporaries) = Default::default();
    let mut code = Translation {
        db,
        edits,
        body,
        syntax,
        flows: body.flows(db),
        wrappers,
        arguments,
        prologues,
        epilogues,
        temporaries,
    };
    let nestings: Vec<_> = checks.checks.iter().filter(|check| matches!(check.test, Test::Nests(_))).collect();
    for (flow, owners) in &checks.allocations {
        code.attempt(*flow, |code| code.allocation(*flow, owners, &nestings));
    }
    let owner_arguments: BTreeMap<_, _> =
        checks.owner_arguments.iter().rev().map(|(call, owners)| (call, owners)).collect();
    for (flow, _) in code.flows.iter() {
        let owners = owner_arguments.get(&flow).map_or(&[][..], |owners| owners);
        code.attempt(flow, |code| code.call(flow, owners, &nestings));
    }
    checks.forgotten.iter().for_each(|&(flow, owner)| code.adopt(flow, owner));
    let is_loosened = |head| {
        let class = if let Head::Class(class) = head { class } else { ClassId::object() };
        loosened.iter().any(|&other| {
            other == class
                || other != ClassId::object()
                    && class != ClassId::object()
                    && (is_subclass(db, class, other) || is_subclass(db, other, class))
        })
    };
    let rechecks =
        checks.rechecks.iter().filter(|check| matches!(check.test, Test::Cast { head, .. } if is_loosened(head)));
    let (casts, boundaries): (Vec<_>, Vec<_>) =
        checks.checks.iter().partition(|check| matches!(check.test, Test::Cast { .. }));
    for check in rechecks.chain(casts).chain(boundaries).filter(|check| !matches!(check.test, Test::Nests(_))) {
        if let (Err(refusal), Some(at)) = (code.check(check), check.at.locate(db)) {
            code.refuse(at, &refusal);
        }
    }
    code.finish();
}

impl Translation<'_, '_> {
    fn span(&self, flow: FlowId) -> FileSpan {
        self.body.span(self.db, self.flows[flow].span)
    }

    fn range(&self, flow: FlowId) -> Range<usize> {
        self.span(flow).span.range()
    }

    fn refuse(&mut self, at: FileSpan, refusal: &str) {
        self.edits.refuse(
            at,
            refusal,
            "write the owners that make the check needless, or keep the value in a `final` local variable first",
        );
    }

    fn attempt(&mut self, flow: FlowId, step: impl FnOnce(&mut Self) -> Result<(), Refusal>) {
        if let Err(refusal) = step(self) {
            self.refuse(self.span(flow), &refusal);
        }
    }

    fn is_reference(&self, frame: FrameId) -> bool {
        let span = self.flows[frame].span;
        self.flows[frame].lambda.is_some()
            && self.syntax.exprs.iter().any(|expr| expr.span == span && matches!(expr.kind, ExprKind::MethodRef { .. }))
    }

    /// Whether the flow is an expression of the source, or of the lambda that a method reference becomes.
    fn is_expression(&self, id: FlowId) -> bool {
        let (flow, frame) = (&self.flows[id], &self.flows[self.flows[id].frame]);
        let is_generated = frame.method.as_ref().is_some_and(|method| {
            let written = frame.class.source(self.db).and_then(|source| source.decl.method(method.id.key));
            let body = written.and_then(|written| frame.class.span(self.db, written.body_span));
            method.origin != Origin::Written
                && body
                    .is_none_or(|body| !body.span.contains(self.span(id).span) || !body.text(self.db).starts_with('{'))
        });
        let text = self.span(id).text(self.db);
        match &flow.op {
            _ if id <= FlowId::NULL || is_generated => false,
            _ if self.is_reference(flow.frame) => true,
            Op::This(_) => text.ends_with("this"),
            Op::Next { .. } | Op::Cast { written: None, .. } => false,
            Op::ReadElement { array } => text.ends_with(']') && self.flows[*array].span != flow.span,
            Op::Call(call) => call.name.is_some(),
            Op::New(new) => new.keyword.is_some(),
            _ => true,
        }
    }

    fn wrap(&mut self, flow: FlowId, wrapper: Wrapper) -> Result<(), Refusal> {
        if !self.is_expression(flow) {
            return Err("a check of a value that has no expression in the source, as in generated code".to_owned());
        }
        self.wrappers.entry(flow).or_default().push(wrapper);
        Ok(())
    }

    fn finish(mut self) {
        let references: Vec<_> =
            (0..self.flows.frames.len() as u32).map(FrameId).filter(|&frame| self.is_reference(frame)).collect();
        references.into_iter().for_each(|frame| self.expand_reference(frame));
        let switches = self.prepare_temporaries();
        for (flow, Arguments { front, back }) in std::mem::take(&mut self.arguments) {
            let Some(list) = tokens::last_parentheses(self.edits.text, self.range(flow)) else { continue };
            // The declaration's translation has put the new object's owners there.
            let is_begun = match &self.flows[flow].op {
                Op::Call(call) => {
                    call.method.id.is_constructor()
                        && crate::classes::passes_owners(
                            self.db,
                            self.flows[self.flows[flow].frame].class,
                            call.method.id.class,
                        )
                }
                _ => false,
            };
            match is_begun && list.is_empty {
                true => self.edits.insert(list.close, format!(", {}", [front, back].concat().join(", "))),
                false => self.edits.extend_list(list, &front, &back),
            }
        }
        for (flow, wrappers) in std::mem::take(&mut self.wrappers) {
            let range = self.range(flow);
            if self.edits.text[range.clone()].starts_with('{') {
                match type_name(self.db, self.flows[flow].ty.erased(self.db)) {
                    Some(name) => self.edits.wrap(range.clone(), format!("new {name} "), ""),
                    None => self.refuse(self.span(flow), "an array initialiser whose type is not known"),
                }
            }
            wrappers.into_iter().for_each(|(prefix, suffix)| self.edits.wrap(range.clone(), prefix, suffix));
        }
        switches.into_iter().for_each(|(range, prefix)| self.edits.wrap(range, prefix, "; } }"));
        self.write_frames();
    }
}
