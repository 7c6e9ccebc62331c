//! A method reference that needs a check or owners becomes the lambda that it stands for.

use tenure_java::flow::{FlowId, FrameId, Op};

use super::{Arguments, Translation};
use crate::tokens;

impl Translation<'_, '_> {
    /// The call or allocation that a reference stands for.
    fn referent(&self, frame: FrameId) -> Option<FlowId> {
        self.flows
            .iter()
            .find(|(_, flow)| flow.frame == frame && matches!(flow.op, Op::Call(_) | Op::New(_)))
            .map(|(id, _)| id)
    }

    /// The expression before the `::`, if it must be evaluated once, when the reference is.
    pub(super) fn bound_receiver(&self, frame: FrameId) -> Option<FlowId> {
        let Op::Call(call) = &self.flows[self.referent(frame).filter(|_| self.is_reference(frame))?].op else {
            return None;
        };
        call.receiver
            .filter(|&receiver| self.flows[receiver].frame != frame && !matches!(self.flows[receiver].op, Op::This(_)))
    }

    fn wrapped(&mut self, flow: FlowId) -> (String, String) {
        let wrappers = self.wrappers.remove(&flow).unwrap_or_default().into_iter();
        wrappers.fold(Default::default(), |(before, after): (String, String), (prefix, suffix)| {
            (prefix + &before, after + &suffix)
        })
    }

    fn argument(&mut self, flow: FlowId) -> String {
        let ((prefix, suffix), Op::Local(local)) = (self.wrapped(flow), &self.flows[flow].op) else {
            return String::new();
        };
        format!("{prefix}{}{suffix}", self.local_name(*local))
    }

    pub(super) fn expand_reference(&mut self, frame: FrameId) {
        let flows = self.flows;
        let is_touched = self.wrappers.keys().chain(self.arguments.keys()).any(|&flow| flows[flow].frame == frame);
        let Some(lambda) = flows[frame].lambda.filter(|_| is_touched) else { return };
        let (range, text) = (self.range(lambda), self.edits.text);
        let colons = tokens::nested(text, range.clone())
            .filter(|&(at, _, depth)| depth == 0 && text.as_bytes()[at..].starts_with(b"::"))
            .last();
        let (Some(referent), Some((colons, ..))) = (self.referent(frame), colons) else {
            self.wrappers.retain(|&flow, _| flows[flow].frame != frame);
            return self.refuse(self.span(lambda), "a check in this method reference; write it as a lambda");
        };
        let (call, created) = match &flows[referent].op {
            Op::Call(call) => (Some(&**call), None),
            Op::New(new) => (new.constructor.as_ref(), flows[referent].ty.as_class()),
            _ => (None, None),
        };
        let Arguments { front, back } = self.arguments.remove(&referent).unwrap_or_default();
        let given: Vec<_> = call.into_iter().flat_map(|call| &call.args).map(|&arg| self.argument(arg)).collect();
        let ((before, after), arguments) = (self.wrapped(referent), [front, given, back].concat().join(", "));
        let params: Vec<_> = flows[frame].params.iter().map(|&param| self.local_name(param)).collect();
        let (head, tail) = (format!("({}) -> {before}", params.join(", ")), format!("({arguments}){after}"));
        let unbound = call.and_then(|call| call.receiver).filter(|&receiver| flows[receiver].frame == frame);
        // Comments and line breaks stay.
        let blank = |code: &mut Self, part: std::ops::Range<usize>| {
            let tokens: Vec<_> = tokens::nested(text, part)
                .filter(|&(at, ..)| text.is_char_boundary(at))
                .map(|(at, ..)| at..text.ceil_char_boundary(at + 1))
                .collect();
            tokens.into_iter().for_each(|token| code.edits.replace(token, ""));
        };
        match (created, unbound, self.bound_receiver(frame)) {
            (Some((class, _)), ..) => {
                let needs_diamond = class.outline(self.db).own_params > 0
                    && tokens::nested(text, range.start..colons).all(|(_, byte, _)| byte != b'<');
                blank(self, colons..range.end);
                self.edits.wrap(
                    range,
                    format!("{head}new "),
                    format!("{}{tail}", if needs_diamond { "<>" } else { "" }),
                );
            }
            (_, Some(first), _) => {
                let receiver = self.argument(first);
                blank(self, range.start..colons + 2);
                self.edits.wrap(range, format!("{head}{receiver}."), tail);
            }
            (_, _, Some(receiver)) => {
                let name = format!("tenure$receiver{}", receiver.0);
                self.edits.replace(colons..colons + 2, format!("); yield {head}{name}."));
                self.edits.wrap(
                    range,
                    format!("switch (0) {{ default -> {{ final var {name} = OwnerChecks.bound("),
                    format!("{tail}; }} }}"),
                );
            }
            _ => {
                self.edits.replace(colons..colons + 2, ".");
                self.edits.wrap(range, head, tail);
            }
        }
    }
}
