//! Statements that declare several variables with one type, and how to part those that need different annotations.

use std::collections::BTreeMap;

use tenure_java::{Db, File, bodies_in};
use tenure_syntax::decl::Origin;
use tenure_syntax::tokens::{self, Token};
use tenure_syntax::{Name, Span};

use super::Layout;
use crate::{TextEdit, TextRange, outline};

pub struct Statement {
    /// The type that the variables share.
    pub ty: Span,
    pub variables: Vec<(Name, Span)>,
    /// The whole statement, if it declares fields.
    pub fields: Option<Span>,
}

/// In order of place.
pub fn shared_types(db: &dyn Db, file: File) -> Vec<Statement> {
    let mut by_type = BTreeMap::<Span, Statement>::new();
    let mut add = |ty, fields, variable| {
        let statement = by_type.entry(ty).or_insert_with(|| Statement { ty, variables: Vec::new(), fields });
        if statement.variables.last() != Some(&variable) {
            statement.variables.push(variable);
        }
    };
    for class in outline::classes(db, file) {
        for field in class.decl.fields.iter().filter(|field| field.origin == Origin::Written) {
            add(class.span(field.ty.span), Some(class.span(field.span)), (field.name, class.span(field.name_span)));
        }
    }
    for &body in bodies_in(db, file) {
        for local in body.syntax(db).into_iter().flat_map(|syntax| &syntax.locals) {
            let span = |id| body.span(db, id).span;
            local.ty.iter().for_each(|ty| add(span(ty.span), None, (local.name, span(local.span))));
        }
    }
    by_type.into_values().filter(|statement| statement.variables.len() > 1).collect()
}

const MODIFIERS: [&str; 7] = ["public", "protected", "private", "static", "final", "transient", "volatile"];

impl Statement {
    /// Whether annotations at these sorted offsets would crash javac (17 and 25 alike), as one does in the initialiser
    /// of a field whose statement has an earlier initialiser.
    pub fn crashes_javac(&self, text: &str, offsets: &[u32]) -> bool {
        let Some(whole) = self.fields else { return false };
        let ends = self.variables.iter().skip(1).map(|(_, name)| name.start).chain([whole.end]);
        let initialisers = self.variables.iter().zip(ends).filter_map(|((_, name), end)| {
            Some((name.end + text.get(name.end as usize..end as usize)?.find('=')? as u32, end))
        });
        let before = |end| offsets.partition_point(|&offset| offset < end);
        initialisers.skip(1).any(|(start, end)| before(start) < before(end))
    }

    /// The modifiers and the type; `None` in the header of a `for`, which takes only one statement.
    pub fn head(&self, text: &str, code: &[Token]) -> Option<TextRange> {
        let mut before = &code[..code.partition_point(|token| token.start < self.ty.start)];
        let mut start = self.ty.start;
        while let Some(length) = modifier_length(before) {
            start = before[before.len() - length].start;
            before = &before[..before.len() - length];
        }
        let gap_start = before.last().map_or(0, |token| token.end());
        let mut comments = tokens::tokens(&text[gap_start as usize..start as usize]);
        let ours = comments.find(|comment| comment.text.starts_with("/*@") && !comment.text.starts_with("/*@ "));
        let start = ours.map_or(start, |comment| gap_start + comment.start);
        let (_, name) = self.variables.first()?;
        let end = text[..name.start as usize].trim_end().len() as u32;
        // An owner list follows the type; any other comment there stays behind.
        let end = if Layout(text).after(self.ty.end).trim_start().starts_with("/*<") { end } else { self.ty.end };
        before.last().is_none_or(|token| token.text != "(").then_some(TextRange::new(start, end))
    }
}

/// How many of the last tokens make a modifier or an annotation.
fn modifier_length(tokens: &[Token]) -> Option<usize> {
    let mut rest = tokens.iter().rev().map(|token| token.text).peekable();
    if MODIFIERS.contains(rest.peek()?) {
        return Some(1);
    }
    let mut depth = usize::from(rest.next_if_eq(&")").is_some());
    while depth > 0 {
        match rest.next()? {
            ")" => depth += 1,
            "(" => depth -= 1,
            _ => {}
        }
    }
    loop {
        rest.next().filter(|word| word.starts_with(tokens::is_word_part))?;
        match rest.next()? {
            "@" => return Some(tokens.len() - rest.len()),
            "." => {}
            _ => return None,
        }
    }
}

/// Ends the statement at the comma before `name`, and starts another with `head`.
pub fn split_before(layout: Layout, code: &[Token], start: u32, name: Span, head: &str) -> Vec<TextEdit> {
    let before = code[..code.partition_point(|token| token.start < name.start)].last();
    let Some(comma) = before.filter(|token| token.text == ",") else { return Vec::new() };
    let separator = layout.separator(start);
    if layout.before(name.start)[comma.end() as usize..].trim().is_empty() {
        return vec![TextEdit::replace(TextRange::new(comma.start, name.start), format!(";{separator}{head} "))];
    }
    let own_line = layout.start_of_line(name.start);
    let head = match layout.starts_line(name.start) {
        true => {
            TextEdit::replace(TextRange::new(own_line, name.start), format!("{}{head} ", layout.indentation(start)))
        }
        false => TextEdit::insert(name.start, format!("{head} ")),
    };
    vec![TextEdit::replace(comma.span().into(), ";"), head]
}
