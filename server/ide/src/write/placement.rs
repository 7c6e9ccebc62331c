//! Where Java wants an annotation, and the text that goes there.

use tenure_ownership::{Proposal, Target};
use tenure_syntax::tokens;
use tenure_syntax::{Form, MEMBER_ANNOTATIONS, Span};

use super::Writer;
use crate::{TextEdit, TextRange, vocabulary};

impl Writer<'_> {
    /// Where the annotation would stand.
    pub fn offset(&self, proposal: &Proposal) -> u32 {
        let is_angle = self.spelling.form(proposal.annotation) == Form::Angle;
        match &proposal.target {
            Target::Type(anchor) if is_angle => anchor.span.end,
            Target::Type(anchor) => anchor.span.start,
            Target::Declaration { name, .. } if is_angle => name.span.end,
            Target::Declaration { whole, name } => self.among_modifiers(proposal, whole.span, name.span),
            Target::Receiver { params, .. } => params.span.start + 1,
        }
    }

    /// A qualifier follows the modifiers of a constructor or class, as it follows those of a field.
    fn among_modifiers(&self, proposal: &Proposal, whole: Span, name: Span) -> u32 {
        let header = self.layout.before(name.start).get(whole.start as usize..).unwrap_or_default();
        match tokens::code(header).last() {
            _ if MEMBER_ANNOTATIONS.contains(&proposal.annotation) => whole.start,
            Some(last) if ["class", "interface", "enum", "record"].contains(&last.text) => {
                whole.start + last.start - u32::from(header[..last.start as usize].ends_with('@'))
            }
            Some(last) if last.text == ">" => whole.start,
            _ => name.start,
        }
    }

    /// The annotations of one target, which are not rivals.
    pub(super) fn place(&mut self, proposals: &[&Proposal]) -> Vec<TextEdit> {
        let (replacing, added): (Vec<&Proposal>, Vec<_>) = proposals.iter().partition(|it| it.replaces.is_some());
        let mut edits: Vec<_> = replacing.into_iter().filter_map(|proposal| self.replacement(proposal)).collect();
        edits.dedup_by(|next, first| {
            let is_same_place = next.range == first.range;
            if is_same_place {
                first.new_text += &format!(" {}", next.new_text);
            }
            is_same_place
        });
        if let Some(Target::Receiver { params, ty }) = added.first().map(|proposal| &proposal.target) {
            edits.push(self.receiver(params.span, ty, &added));
            return edits;
        }
        for proposal in added {
            let (offset, form) = (self.offset(proposal), self.spelling.form(proposal.annotation));
            let text = self.spelled(proposal, form);
            let (before, after) = (self.layout.before(offset), self.layout.after(offset));
            let is_first = edits.last().is_none_or(|edit| edit.range != TextRange::empty(offset));
            let is_tight = is_first && after.starts_with(['[', '.']) && !before.ends_with(char::is_whitespace);
            let has_own_line = MEMBER_ANNOTATIONS.contains(&proposal.annotation) && proposal.annotation != "Assignable";
            let text = match form {
                Form::Angle => text,
                _ if has_own_line => text + &self.layout.separator(offset),
                _ if is_tight => format!(" {text} "),
                _ => text + " ",
            };
            edits.push(TextEdit::insert(offset, text));
        }
        edits
    }

    fn receiver(&mut self, params: Span, ty: &str, proposals: &[&Proposal]) -> TextEdit {
        let (mut before, mut after) = (String::new(), String::new());
        for proposal in proposals {
            match self.spelling.form(proposal.annotation) {
                Form::Angle => after += &self.spelled(proposal, Form::Angle),
                form => before += &(self.spelled(proposal, form) + " "),
            }
        }
        let (outer, own) = ty.split_at(ty.rfind('.').map_or(0, |dot| dot + 1));
        let rest = self.layout.after(params.start + 1);
        let comma = match tokens::code(rest).next() {
            Some(token) if token.text == ")" => "",
            _ if rest.starts_with(char::is_whitespace) => ",",
            _ => ", ",
        };
        TextEdit::insert(params.start + 1, format!("{outer}{before}{own}{after} this{comma}"))
    }

    /// Keeps the form of what is replaced, and in a comment with several annotations the others.
    fn replacement(&mut self, proposal: &Proposal) -> Option<TextEdit> {
        let old = proposal.replaces?;
        let written = old.text(self.db);
        let Some(inside) = written.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")) else {
            let form = if self.spelling.class_of(proposal.annotation).is_some() { Form::Java } else { Form::Comment };
            return Some(TextEdit::replace(old.span.into(), self.spelled(proposal, form)));
        };
        let starts: Vec<_> =
            tokens::code(inside).filter(|token| token.text == "@").map(|at| at.start as usize).collect();
        let parts = starts.iter().zip(starts.iter().skip(1).copied().chain([inside.len()]));
        let mut parts = parts.map(|(&start, end)| (old.span.start + 2 + start as u32, inside[start..end].trim_end()));
        let is_rival =
            |part: &str| tokens::code(part).any(|word| vocabulary::are_rivals(word.text, proposal.annotation));
        Some(match parts.find(|(_, part)| starts.len() > 1 && is_rival(part)) {
            Some((start, part)) => TextEdit::replace(TextRange::new(start, start + part.len() as u32), bare(proposal)),
            None if inside.starts_with('<') => TextEdit::replace(old.span.into(), self.spelled(proposal, Form::Angle)),
            None => TextEdit::replace(old.span.into(), self.spelled(proposal, Form::Comment)),
        })
    }

    fn spelled(&mut self, proposal: &Proposal, form: Form) -> String {
        self.spelled_as(proposal.annotation, proposal.argument.as_deref(), form)
    }

    pub fn qualifier(&mut self, name: &str) -> String {
        self.spelled_as(name, None, self.spelling.form(name))
    }

    fn spelled_as(&mut self, name: &str, argument: Option<&str>, form: Form) -> String {
        match (form, self.spelling.class_of(name)) {
            (Form::Java, Some(class)) => annotation(&self.imports.name(&class), argument),
            (Form::Angle, _) => format!("/*<{}>*/", argument.unwrap_or_default()),
            _ => format!("/*{}*/", annotation(name, argument)),
        }
    }

    /// The annotation as a hint or a title shows it.
    pub fn label(&self, proposal: &Proposal) -> String {
        match (self.spelling.form(proposal.annotation), &proposal.argument) {
            (Form::Angle, Some(owners)) => format!("<{owners}>"),
            _ => bare(proposal),
        }
    }
}

fn bare(proposal: &Proposal) -> String {
    annotation(proposal.annotation, proposal.argument.as_deref())
}

fn annotation(name: &str, argument: Option<&str>) -> String {
    argument.map_or_else(|| format!("@{name}"), |argument| format!("@{name}(\"{argument}\")"))
}
