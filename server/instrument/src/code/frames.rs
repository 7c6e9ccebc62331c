//! Statements at the start and end of a method or lambda, and the temporaries that they declare.
//!
//! A check may need a receiver that has no name, as in `next().link = value`. It is kept in an array as it is
//! evaluated, which changes neither its type nor the order of evaluation.

use std::ops::Range;

use tenure_java::flow::{FlowId, FrameId, Op};
use tenure_syntax::Span;
use tenure_syntax::body::ExprKind;
use tenure_syntax::decl::{Member, MethodDecl};

use super::{Refusal, Translation};
use crate::classes::{Storage, delegation, storage};
use crate::tokens;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    /// Until its one use.
    Object,
    Owners,
    AsOwner,
}

/// The code that one array of temporaries serves.
#[derive(Clone, PartialEq, Eq)]
enum Home {
    Frame(FrameId),
    /// An initialiser block, by its opening brace.
    Block(usize),
    /// A field's initialiser, or an argument of `this(…)` or `super(…)`; with its flow if it is a bare `{…}`.
    Expression(Range<usize>, Option<FlowId>),
}

#[derive(Default)]
pub struct Temporaries(Vec<(Home, Vec<(FlowId, Keeping)>)>);

impl<'db> Translation<'_, 'db> {
    fn declaration(&self, frame: FrameId) -> Option<&'db MethodDecl> {
        let frame = &self.flows[frame];
        frame.class.source(self.db)?.decl.method(frame.method.as_ref()?.id.key)
    }

    fn home(&self, flow: FlowId) -> Option<Home> {
        let (id, at) = (self.flows[flow].frame, self.span(flow).span);
        let frame = &self.flows[id];
        if frame.lambda.is_some() {
            return Some(Home::Frame(id));
        }
        let is_own = |span: Span| self.body.span(self.db, frame.span).span.contains(span) && span.contains(at);
        let arguments = self.syntax.exprs.iter().flat_map(|expr| match &expr.kind {
            ExprKind::Delegate { args, .. } => &args[..],
            ExprKind::New(new) if new.keyword.is_none() => &new.args,
            _ => &[],
        });
        if let Some(argument) =
            arguments.map(|&arg| self.body.span(self.db, self.syntax[arg].span).span).find(|&span| is_own(span))
        {
            return Some(Home::Expression(argument.range(), None));
        }
        for each in self.flows.flows.iter().filter(|each| each.frame == id) {
            if let Op::Write(access, value) = &each.op
                && access.initializes
                && let declarator = self.body.span(self.db, each.span).span
                && declarator.contains(at)
            {
                let (equals, ..) = tokens::nested(self.edits.text, declarator.range())
                    .find(|&(_, byte, depth)| byte == b'=' && depth == 0)?;
                let (start, first) = tokens::next(self.edits.text, equals + 1)?;
                return Some(Home::Expression(start..declarator.end as usize, (first == b'{').then_some(*value)));
            }
        }
        if let Member::Method(_) = frame.member {
            let call = delegation(self.db, frame.class, self.declaration(id)?);
            return call.is_none_or(|(call, _)| call.end <= at.start as usize).then_some(Home::Frame(id));
        }
        let members = frame.class.span(self.db, frame.class.source(self.db)?.decl.body_span)?.span;
        let (open, byte, _) = tokens::nested(self.edits.text, members.start as usize..at.start as usize)
            .filter(|&(.., depth)| depth == 1)
            .last()?;
        (byte == b'{').then_some(Home::Block(open))
    }

    /// An expression for what was kept of `flow`, to stand just after the flow `at`.
    pub(super) fn temporary(&mut self, flow: FlowId, keeping: Keeping, at: FlowId) -> Result<String, Refusal> {
        let home = self.home(flow).filter(|home| flow < at && Some(home) == self.home(at).as_ref());
        let home = home.ok_or("a check that depends on an object which has no name where the check runs")?;
        let homes = &mut self.temporaries.0;
        let array = homes
            .iter()
            .position(|(known, _)| *known == home)
            .unwrap_or_else(|| (homes.len(), homes.push((home, Vec::new()))).0);
        let kept = &mut homes[array].1;
        let known = kept.iter().position(|&known| known == (flow, keeping) && keeping != Keeping::Object);
        let (index, array) = (known.unwrap_or(kept.len()), format!("tenure$kept{array}"));
        if known.is_none() {
            kept.push((flow, keeping));
            let keep = match keeping {
                Keeping::Object => "keep",
                Keeping::Owners => "keepOwners",
                Keeping::AsOwner => "keepSelf",
            };
            self.wrap(flow, (format!("OwnerChecks.{keep}({array}, {index}, "), ")".to_owned()))?;
        }
        Ok(format!("OwnerChecks.{}({array}, {index})", if keeping == Keeping::Object { "take" } else { "kept" }))
    }

    /// Gives back the expressions that must declare their own, each with the text that goes before it.
    pub(super) fn prepare_temporaries(&mut self) -> Vec<(Range<usize>, String)> {
        let mut around = Vec::new();
        for (array, (home, kept)) in std::mem::take(&mut self.temporaries.0).into_iter().enumerate() {
            let declaration =
                format!(" final java.lang.Object[] tenure$kept{array} = new java.lang.Object[{}];", kept.len());
            match home {
                Home::Frame(frame) => self.prologues.entry(frame).or_default().insert_str(0, &declaration),
                Home::Block(open) => self.edits.insert(open + 1, declaration),
                Home::Expression(range, braces) => {
                    // An empty list of wrappers still gives the braces their `new`.
                    if let Some(flow) = braces {
                        self.wrappers.entry(flow).or_default();
                    }
                    around.push((range, format!("switch (0) {{ default -> {{{declaration} yield ")));
                }
            }
        }
        around
    }

    fn lambda_body(&self, lambda: FlowId) -> Option<Range<usize>> {
        let (range, text) = (self.range(lambda), self.edits.text);
        let (arrow, ..) = tokens::nested(text, range.clone())
            .find(|&(at, _, depth)| depth == 0 && text.as_bytes()[at..].starts_with(b"->"))?;
        Some(tokens::next(text, arrow + 2)?.0..range.end)
    }

    fn returns(&self, frame: FrameId) -> bool {
        self.flows.flows.iter().any(|flow| flow.frame == frame && matches!(flow.op, Op::Return(_)))
    }

    pub(super) fn write_frames(&mut self) {
        for (id, prologue) in std::mem::take(&mut self.prologues) {
            let frame = &self.flows[id];
            let whole = self.body.span(self.db, frame.span);
            let start_of_method = || {
                let method = self.declaration(id)?;
                let body =
                    frame.class.span(self.db, method.body_span).filter(|body| body.text(self.db).starts_with('{'))?;
                Some(
                    delegation(self.db, frame.class, method).map_or(body.span.start as usize + 1, |(call, _)| call.end),
                )
            };
            match frame.lambda.map(|lambda| self.lambda_body(lambda)) {
                Some(Some(body)) if self.edits.text[body.clone()].starts_with('{') => {
                    self.edits.insert(body.start + 1, prologue)
                }
                Some(Some(body)) => {
                    // It goes around the wrappers of the body, and inside those of the lambda.
                    self.edits.wrap(
                        body,
                        format!("{{{prologue} {}", if self.returns(id) { "return " } else { "" }),
                        "; }",
                    );
                }
                None if let Some(start) = start_of_method() => self.edits.insert(start, prologue),
                _ => self.refuse(whole, "a check that needs a variable in code that has no block"),
            }
        }
        for (id, frame) in (0..).map(FrameId).zip(&self.flows.frames).filter(|(_, frame)| frame.lambda.is_none()) {
            let Some(method) = self
                .declaration(id)
                .filter(|method| method.result.is_none() && method.origin == tenure_syntax::decl::Origin::Component)
            else {
                continue;
            };
            let (class, epilogue) = (frame.class, self.epilogues.remove(&id).unwrap_or_default());
            let (Some(body), Some(source)) = (class.span(self.db, method.body_span), class.source(self.db)) else {
                continue;
            };
            if body.text(self.db).starts_with('{') {
                self.edits.insert(body.span.end as usize - 1, epilogue);
            } else if let Some(members) = class.span(self.db, source.decl.body_span) {
                let (adoption, access) =
                    (crate::classes::adoption_of_announced(class), crate::classes::access(method.modifiers));
                let adoption = if storage(self.db, class) == Storage::Record { &adoption } else { "" };
                if !adoption.is_empty() || !epilogue.is_empty() {
                    self.edits.insert(
                        members.span.start as usize + 1,
                        format!(" {access}{} {{{adoption}{epilogue} }}", source.decl.name),
                    );
                }
            }
        }
    }
}
