//! Java source text to declarations and bodies that carry no offsets.
//!
//! [`parse`] gives three things that change at different rates: the declarations, the bodies, and the
//! [`SourceMap`] that turns their [`SpanId`]s into byte ranges. Moving code changes only the last.

mod annotation;
pub mod body;
mod comment;
mod cook;
pub mod decl;
mod lower;
mod name;
mod source_map;
pub mod tokens;
mod tree;
mod type_ref;

use std::sync::Arc;

pub use annotation::{Annotation, AnnotationArg, Form, MEMBER_ANNOTATIONS, OWNER_LIST, TYPE_QUALIFIERS};
pub use name::Name;
pub use source_map::{SourceMap, Span, SpanId, Suppression};
pub use type_ref::{Position, Primitive, TypeKind, TypeRef, Variance};

use tree::Tree;

/// Files larger than this many bytes are skipped.
pub const MAX_FILE_BYTES: usize = 32 << 20;
/// Files whose syntax nests deeper than this are skipped.
pub const MAX_NESTING: usize = 100_000;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Parsed {
    pub imports: decl::Imports,
    /// Every class of the file, local and anonymous ones too, each before those that it encloses.
    pub classes: Vec<Arc<decl::ClassDecl>>,
    pub bodies: Vec<Arc<body::Body>>,
    pub map: SourceMap,
}

/// Reads as much of `text` as parses. `stem` is the file's name without `.java`, which names the class of a
/// compact source file.
pub fn parse(text: &str, stem: &str) -> Parsed {
    let skipped =
        |limit: String| Parsed { map: SourceMap { skipped: Some(limit), ..Default::default() }, ..Default::default() };
    if text.len() > MAX_FILE_BYTES {
        return skipped(format!("it is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20));
    }
    let cooked = cook::cook(text);
    match Tree::parse(text, &cooked) {
        Some(tree) => lower::file(text, &cooked, &tree, stem),
        None => skipped(format!("its syntax nests deeper than the limit of {MAX_NESTING} levels")),
    }
}

/// Runs one level of a recursion whose depth the input decides, on a new stack segment if need be.
pub fn with_stack<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
