//! Modifiers and annotations, in Java and in comments.

use std::ops::RangeInclusive;

use super::{Lowering, dotted};
use crate::decl::Modifiers;
use crate::tree::{Field, Kind, Node};
use crate::{Annotation, AnnotationArg, Form, Name, Span, Suppression, comment, name};

impl<'t> Lowering<'t> {
    /// The modifiers of a declaration, and the annotations that stand before `head`, its type or name.
    pub(super) fn modifiers(&mut self, declaration: Node<'t>, head: Option<Node<'t>>) -> (Modifiers, Vec<Annotation>) {
        let mut modifiers = Modifiers::empty();
        let mut annotations = Vec::new();
        let head = head.map_or(declaration.start(), Node::start);
        let list = declaration.child(Kind::Modifiers);
        let loose = declaration.children().take_while(|node| node.start() < head).filter(|node| node.is_annotation());
        for node in list.into_iter().flat_map(Node::children).chain(loose) {
            modifiers |= match node.text() {
                "public" => Modifiers::PUBLIC,
                "private" => Modifiers::PRIVATE,
                "protected" => Modifiers::PROTECTED,
                "static" => Modifiers::STATIC,
                "final" => Modifiers::FINAL,
                "native" => Modifiers::NATIVE,
                "abstract" => Modifiers::ABSTRACT,
                _ => Modifiers::empty(),
            };
            match node.field(Field::Name).filter(|_| node.is_annotation()).map(|name| dotted(name).simple()) {
                None | Some("Override" | "Deprecated") => {}
                Some("SuppressWarnings") => self.suppress(node, declaration),
                Some(_) => annotations.push(self.annotation(node)),
            }
        }
        annotations.extend(self.comments_before(declaration.start()..=head));
        (modifiers, annotations)
    }

    fn suppress(&mut self, annotation: Node<'t>, declaration: Node<'t>) {
        for string in annotation.descendants().filter(|node| node.kind() == Kind::String) {
            let value = &self.text[self.value_range(string).range()];
            let code = value.strip_prefix("tenure:").map(|code| code.trim().to_owned());
            let suppression = Suppression { written: self.range(string), scope: self.range(declaration), code };
            if (suppression.code.is_some() || value == "tenure") && !self.out.map.suppressions.contains(&suppression) {
                self.out.map.suppressions.push(suppression);
            }
        }
    }

    fn value_range(&self, value: Node<'t>) -> Span {
        let span = self.range(value);
        let inner = self.text[span.range()].strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        if inner.is_some() && value.kind() == Kind::String {
            Span { start: span.start + 1, end: span.end - 1 }
        } else {
            span
        }
    }

    fn argument(&mut self, key: Name, value: Span) -> AnnotationArg {
        let text = &self.text[value.range()];
        let words = text.split(|c: char| !c.is_alphanumeric() && !"_$".contains(c));
        let named = |word: &str| self.body.scope.iter().find(|(name, _)| &**name == word).map(|&(name, _)| name);
        let locals = words.filter_map(|word| self.find_local(named(word)?)).collect();
        AnnotationArg { key, value: Name::new(text), span: self.span_of(value), locals }
    }

    pub(super) fn annotation(&mut self, node: Node<'t>) -> Annotation {
        let mut args = Vec::new();
        for arg in node.list(Field::Arguments) {
            let (key, value) = match (arg.kind(), arg.field(Field::Key), arg.field(Field::Value)) {
                (Kind::Pair, Some(key), Some(value)) => (dotted(key), value),
                _ => (name!("value"), arg),
            };
            let values = if value.kind() == Kind::ValueArray { value.children().collect() } else { vec![value] };
            for value in values {
                args.push(self.argument(key, self.value_range(value)));
            }
        }
        let name = node.field(Field::Name).map(dotted).unwrap_or_default();
        Annotation { name, args: args.into(), form: Form::Java, span: self.span(node) }
    }

    /// The annotations among the children of `node`.
    pub(super) fn annotations_in(&mut self, node: Node<'t>) -> Vec<Annotation> {
        node.children().filter(|child| child.is_annotation()).map(|child| self.annotation(child)).collect()
    }

    /// Takes the annotations of the comments that stand before a token that starts within `tokens`.
    pub(super) fn comments_before(&mut self, tokens: RangeInclusive<u32>) -> Vec<Annotation> {
        let comments = &self.cooked.comments;
        let mut annotations = Vec::new();
        let first = comments.partition_point(|comment| comment.before < *tokens.start());
        for (index, written) in comments.iter().enumerate().skip(first).take_while(|(_, c)| c.before <= *tokens.end()) {
            let Some(found) = comment::annotations(self.text, written.span).filter(|_| !self.taken[index]) else {
                continue;
            };
            self.taken[index] = true;
            for annotation in found {
                let args = annotation.args.iter().map(|&(key, value)| self.argument(Name::new(key), value)).collect();
                let span = self.span_of(written.span);
                annotations.push(Annotation { name: Name::new(annotation.name), args, form: Form::Comment, span });
            }
        }
        annotations
    }

    /// The `/*<…>*/` comment right after `node`, as an annotation called `name`.
    pub(super) fn owners_after(&mut self, node: Node<'t>, name: Name) -> Option<Annotation> {
        let comments = &self.cooked.comments;
        let first = comments.partition_point(|comment| comment.after < node.end());
        let mut following = comments[first..].iter().take_while(|comment| comment.after == node.end());
        let (span, list) = following.find_map(|c| Some((c.span, comment::owner_list(self.text, c.span)?)))?;
        let mut args = vec![self.argument(name!("value"), list)];
        if !self.text[list.end as usize..].starts_with('>') {
            args.push(self.argument(name!("unclosed"), list));
        }
        Some(Annotation { name, args: args.into(), form: Form::Angle, span: self.span_of(span) })
    }
}
