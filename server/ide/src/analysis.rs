//! The two handles on a workspace: one that changes it, and snapshots that read it.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use tenure_classfile::Libraries;

use crate::database::Database;
use crate::graph::Graph;
use crate::{
    Change, CodeAction, Completion, Diagnostic, Explanation, FileEdit, Hover, Inference, InlayHint, InstrumentedFile,
    Options, OwnerToken, Place, Resolve, ResolveFact, Stub, Style, Summary, TextRange,
};

/// The workspace changed while the question was being answered. Drop the snapshot and take a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl std::fmt::Display for Cancelled {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("the workspace changed during the analysis")
    }
}

impl std::error::Error for Cancelled {}

pub type Cancellable<T> = Result<T, Cancelled>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// Such as "Parsing".
    pub phase: &'static str,
    pub done: usize,
    pub total: usize,
}

/// Owns the workspace. Each change cancels the running snapshots and waits until all are dropped, so a thread must
/// not hold an [`Analysis`] while it makes one.
pub struct Host {
    database: Database,
}

impl Host {
    pub fn new(options: Options, libraries: Arc<Libraries>, stubs: Vec<Stub>) -> Self {
        Self { database: Database::new(options, libraries, stubs) }
    }

    pub fn set_options(&mut self, options: Options) {
        self.database.set_options(options);
    }

    /// Applies a batch, in order. Setting a file to what it is, or removing one that is not there, recomputes nothing;
    /// but even an empty batch cancels the running snapshots.
    pub fn apply(&mut self, changes: Vec<Change>) {
        salsa::Database::trigger_cancellation(&mut self.database);
        self.database.apply(changes);
    }

    pub fn analysis(&self) -> Analysis {
        Analysis { database: self.database.clone() }
    }
}

/// A snapshot of the workspace. A path that it does not hold gets an empty answer.
pub struct Analysis {
    database: Database,
}

impl Analysis {
    fn query<T>(&self, query: impl FnOnce(&Database) -> T) -> Cancellable<T> {
        salsa::Cancelled::catch(AssertUnwindSafe(|| {
            salsa::Database::unwind_if_revision_cancelled(&self.database);
            query(&self.database)
        }))
        .map_err(|_| Cancelled)
    }

    /// Does the work that most questions share, on all cores, and reports how far it is. Calling it is optional.
    pub fn prepare(&self, report: &(dyn Fn(Progress) + Sync)) -> Cancellable<()> {
        self.query(|database| database.prepare(report))
    }

    /// The text of a source or stub file, as it was given.
    pub fn text(&self, path: &Path) -> Cancellable<Option<Arc<str>>> {
        self.query(|database| database.text(path))
    }

    /// All that is not suppressed, sorted.
    pub fn diagnostics(&self) -> Cancellable<Vec<Diagnostic>> {
        self.query(Database::diagnostics)
    }

    /// Those of [`Self::diagnostics`] that sit in one file, with no more work than they need.
    pub fn file_diagnostics(&self, path: &Path) -> Cancellable<Vec<Diagnostic>> {
        self.query(|database| database.file_diagnostics(path))
    }

    pub fn summary(&self) -> Cancellable<Summary> {
        self.query(Database::summary)
    }

    /// Private mutable state that gets out of its object; what is seen to be modified outside comes first.
    pub fn audit(&self) -> Cancellable<Vec<Diagnostic>> {
        self.query(Database::audit)
    }

    pub fn inference(&self) -> Cancellable<Inference> {
        self.query(Database::inference)
    }

    /// The edits that write what is inferred and differs from the default, in one file or in all. With no style, each
    /// file keeps its own spelling, or takes comments if `tenure.qual` does not resolve.
    pub fn write_inferred(&self, only: Option<&Path>, style: Option<Style>) -> Cancellable<Vec<FileEdit>> {
        self.query(|database| database.write_inferred(only, style))
    }

    /// Explains each slot and method that touches the range, which is a whole line or a cursor.
    pub fn explain(&self, path: &Path, range: TextRange) -> Cancellable<Vec<Explanation>> {
        self.query(|database| database.explain(path, range))
    }

    /// Every diagnostic code.
    pub fn codes() -> Vec<&'static str> {
        Database::codes()
    }

    /// What a diagnostic code means, in Markdown. The first paragraph sums it up.
    pub fn explain_code(code: &str) -> Option<&'static str> {
        Database::explain_code(code)
    }

    pub fn graph(&self) -> Cancellable<Graph> {
        self.query(Database::graph)
    }

    /// In order of place.
    pub fn resolve_facts(&self) -> Cancellable<Vec<ResolveFact>> {
        self.query(Database::resolve_facts)
    }

    /// Every source file with its run-time checks, and the runtime's sources; or else what cannot be instrumented.
    pub fn instrument(&self) -> Cancellable<Result<Vec<InstrumentedFile>, Vec<Diagnostic>>> {
        self.query(Database::instrument)
    }

    pub fn hover(&self, path: &Path, offset: u32) -> Cancellable<Option<Hover>> {
        self.query(|database| database.hover(path, offset))
    }

    /// In order of place.
    pub fn inlay_hints(&self, path: &Path) -> Cancellable<Vec<InlayHint>> {
        self.query(|database| database.inlay_hints(path))
    }

    pub fn code_actions(&self, path: &Path, range: TextRange, resolve: Resolve) -> Cancellable<Vec<CodeAction>> {
        self.query(|database| database.code_actions(path, range, resolve))
    }

    pub fn completions(&self, path: &Path, offset: u32) -> Cancellable<Vec<Completion>> {
        self.query(|database| database.completions(path, offset))
    }

    /// Where the owner name at the offset is declared.
    pub fn definition(&self, path: &Path, offset: u32) -> Cancellable<Option<Place>> {
        self.query(|database| database.definition(path, offset))
    }

    /// Every mention of the owner name at the offset, its declaration included.
    pub fn references(&self, path: &Path, offset: u32) -> Cancellable<Vec<Place>> {
        self.query(|database| database.references(path, offset))
    }

    /// The owner parameter at the offset, if there is one to rename.
    pub fn prepare_rename(&self, path: &Path, offset: u32) -> Cancellable<Option<TextRange>> {
        self.query(|database| database.prepare_rename(path, offset))
    }

    /// The edits, or why the name will not do. No edits means that no owner parameter stands there.
    pub fn rename(&self, path: &Path, offset: u32, new_name: &str) -> Cancellable<Result<Vec<FileEdit>, String>> {
        self.query(|database| database.rename(path, offset, new_name))
    }

    /// In order of place.
    pub fn owner_tokens(&self, path: &Path) -> Cancellable<Vec<OwnerToken>> {
        self.query(|database| database.owner_tokens(path))
    }
}
