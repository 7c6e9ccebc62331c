//! Insertions into one file, which may nest.

use std::cmp::Reverse;
use std::ops::Range;

use tenure_java::{Db, File, FileSpan};
use tenure_ownership::Diagnostic;

use crate::tokens::Parentheses;

/// What stands at one offset, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Order {
    /// The innermost first.
    Suffix(Reverse<usize>, usize),
    Point(usize),
    /// The outermost first.
    Prefix(Reverse<usize>, Reverse<usize>),
}

pub struct Edits<'db> {
    pub db: &'db dyn Db,
    pub file: File,
    pub text: &'db str,
    line_starts: Vec<usize>,
    insertions: Vec<(usize, Order, String)>,
    removals: Vec<Range<usize>>,
    pub refusals: Vec<Diagnostic>,
}

impl<'db> Edits<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Edits<'db> {
        let text: &str = file.text(db);
        let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect();
        Edits { db, file, text, line_starts, insertions: Vec::new(), removals: Vec::new(), refusals: Vec::new() }
    }

    /// As `shop/Order.java:12:9`.
    pub fn place_name(&self, at: FileSpan) -> String {
        let offset = self.text.floor_char_boundary(at.span.start as usize);
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = 1 + self.text[self.line_starts[line - 1]..offset].chars().count();
        let path = crate::program::output_path(self.db, self.file).display().to_string().replace('\\', "/");
        format!("{path}:{line}:{column}")
    }

    /// The same as a literal.
    pub fn place(&self, at: FileSpan) -> String {
        crate::spelling::literal(&self.place_name(at))
    }

    pub fn is_empty(&self) -> bool {
        self.insertions.is_empty()
    }

    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.insertions.push((at, Order::Point(self.insertions.len()), text.into()));
    }

    /// Of two wrappers of one range, the later goes around the earlier.
    pub fn wrap(&mut self, range: Range<usize>, prefix: impl Into<String>, suffix: impl Into<String>) {
        let age = self.insertions.len();
        self.insertions.push((range.start, Order::Prefix(Reverse(range.end), Reverse(age)), prefix.into()));
        self.insertions.push((range.end, Order::Suffix(Reverse(range.start), age), suffix.into()));
    }

    /// `range` must be a single token.
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.insert(range.start, text);
        self.removals.push(range);
    }

    /// Adds items at both ends of a list of arguments or parameters.
    pub fn extend_list(&mut self, list: Parentheses, front: &[String], back: &[String]) {
        if list.is_empty {
            return self.insert(list.close, [front, back].concat().join(", "));
        }
        self.insert(list.open + 1, front.iter().map(|item| format!("{item}, ")).collect::<String>());
        self.insert(list.close, back.iter().map(|item| format!(", {item}")).collect::<String>());
    }

    pub fn refuse(&mut self, at: FileSpan, what: &str, help: &str) {
        let refusal = Diagnostic::error("cannot-instrument", at, format!("cannot instrument {what}")).with_help(help);
        if self.refusals.iter().all(|earlier| earlier.at != at) {
            self.refusals.push(refusal);
        }
    }

    pub fn apply(mut self) -> String {
        self.insertions.sort();
        let (mut result, mut done) = (String::with_capacity(self.text.len()), 0);
        for (at, _, inserted) in &self.insertions {
            result += &self.text[done.min(*at)..*at];
            result += inserted;
            done =
                self.removals.iter().find(|removed| removed.start == *at).map_or(done.max(*at), |removed| removed.end);
        }
        result + &self.text[done..]
    }
}
