//! What an editor shows and offers.

use crate::{Diagnostic, FileEdit, TextEdit, TextRange};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    /// Any of the user's text in it is escaped or in a code span.
    pub markdown: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    /// Where the annotation would stand.
    pub offset: u32,
    pub label: String,
    /// Markdown.
    pub tooltip: Option<String>,
    /// What writes the annotation, and its import, into this file.
    pub edits: Vec<TextEdit>,
    pub space_before: bool,
    pub space_after: bool,
    /// The hint only states the default, as `@Peer` does, or repeats its neighbour, so it is hidden unless the user asks for all.
    pub is_default: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeAction {
    /// Unique among the actions at one place.
    pub title: String,
    pub kind: ActionKind,
    /// The diagnostic that it mends.
    pub fixes: Option<Diagnostic>,
    pub is_preferred: bool,
    /// `None` only if [`Resolve`] did not ask for it.
    pub edits: Option<Vec<FileEdit>>,
    /// What the user should hear before taking it, such as "brings new errors". It is known only with the edits.
    pub caveat: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    QuickFix,
    Rewrite,
    /// Concerns the whole file or workspace, not the cursor.
    Source,
}

/// Which actions must come with their edits. Editors ask for actions at every move of the cursor, and some edits
/// span the workspace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolve<'a> {
    None,
    Titled(&'a str),
    All,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// One line on what it means.
    pub detail: Option<String>,
    /// Replaces the word at the cursor.
    pub edit: TextEdit,
    pub import: Option<TextEdit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Qualifier,
    Owner,
}

/// A word to colour inside an ownership comment or an annotation's string. It lies on one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OwnerToken {
    pub range: TextRange,
    pub kind: OwnerTokenKind,
    pub is_declaration: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnerTokenKind {
    /// An owner parameter of a class or method.
    Parameter,
    /// `this`, `world` or `?`.
    Keyword,
    /// A final variable or field that stands as an owner.
    Variable,
    /// The `C` of `C.this`.
    Class,
    /// An annotation written in a comment.
    Qualifier,
}
