//! Findings, and what a check could and could not cover.

use std::path::PathBuf;

use serde::Serialize;

use crate::{Discipline, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Info,
}

/// Ordered by place, then by code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Diagnostic {
    pub place: Place,
    pub code: &'static str,
    pub severity: Severity,
    /// One line of plain text, with code in backquotes.
    pub message: String,
    /// A few words to show under the place.
    pub label: Option<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// The route, in order, from the annotation or field towards the place, which is not repeated here.
    pub related: Vec<Related>,
    /// The enclosing declaration, as `Shop.cancel`, or empty. Baselines tell like findings apart by it.
    pub member: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Related {
    pub place: Place,
    pub message: String,
}

/// Why a place has its qualifier and not a better one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub place: Place,
    /// One line of Java: the type with its qualifiers.
    pub headline: String,
    /// A sentence each.
    pub facts: Vec<String>,
    /// The steps through the source that rule the better one out.
    pub route: Vec<Related>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub files: usize,
    pub lines: usize,
    /// How many names did not resolve.
    pub unresolved: usize,
    /// The packages that those names are imported from, with their counts, the most missed first.
    pub missing_packages: Vec<(String, usize)>,
    /// The first of the files that have the most.
    pub most_unresolved: Option<PathBuf>,
    pub files_with_syntax_errors: usize,
    pub skipped: Vec<Skipped>,
    /// The disciplines that ran.
    pub disciplines: Vec<Discipline>,
    pub has_annotations: bool,
}

/// A file that was not analysed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skipped {
    pub path: PathBuf,
    /// Names the limit, as in "it nests deeper than the limit of 100,000".
    pub reason: String,
}
