//! The questions that a snapshot of the workspace answers.

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use tenure_java::{Database, File, Role};

use crate::graph::Graph;
use crate::{
    CodeAction, Completion, Diagnostic, Explanation, FileEdit, Hover, Inference, InlayHint, InstrumentedFile,
    OwnerToken, Place, Resolve, ResolveFact, Stub, Style, Summary, TextRange, check, completion, explain, fixes, graph,
    hints, hover, listing, outline, owners, summary, write,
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

/// A snapshot of the workspace. A path that it does not hold gets an empty answer.
pub struct Analysis {
    pub(crate) database: Database,
    pub(crate) stubs: Arc<[Stub]>,
}

impl Analysis {
    fn query<T>(&self, query: impl FnOnce(&Database) -> T) -> Cancellable<T> {
        salsa::Cancelled::catch(AssertUnwindSafe(|| {
            salsa::Database::unwind_if_revision_cancelled(&self.database);
            query(&self.database)
        }))
        .map_err(|_| Cancelled)
    }

    fn in_file<T: Default>(&self, path: &Path, query: impl FnOnce(&Database, File) -> T) -> Cancellable<T> {
        self.query(|db| {
            let file = db.file(path).filter(|file| file.role(db) != Role::Signatures);
            file.map(|file| query(db, file)).unwrap_or_default()
        })
    }

    /// Does the work that the diagnostics need, or that inference needs, on all cores, and reports how far it is. Calling it is optional.
    pub fn prepare(&self, for_inference: bool, report: &(dyn Fn(Progress) + Sync)) -> Cancellable<()> {
        self.query(|db| {
            tenure_ownership::prepare(db, for_inference, &|done, total| {
                report(Progress { phase: "Analysing", done, total })
            })
        })
    }

    /// Infers the whole workspace. From then on, a hover after a change does not wait for a slow inference: it gives a
    /// provisional answer until this is called again.
    pub fn infer(&self) -> Cancellable<()> {
        self.query(tenure_ownership::infer)
    }

    /// Whether the last [`Self::infer`] is out of date, and the next would keep a user waiting.
    pub fn is_inference_behind(&self) -> Cancellable<bool> {
        self.query(tenure_ownership::is_inference_behind)
    }

    /// The text of a source or stub file, as it was given.
    pub fn text(&self, path: &Path) -> Cancellable<Option<Arc<str>>> {
        self.query(|db| {
            let stub = || self.stubs.iter().find(|stub| stub.path == path).map(|stub| stub.text.clone());
            db.file(path).map(|file| file.text(db).clone()).or_else(stub)
        })
    }

    /// All that is not suppressed, sorted.
    pub fn diagnostics(&self) -> Cancellable<Vec<Diagnostic>> {
        self.query(|db| check::diagnostics(db, None))
    }

    /// Those of [`Self::diagnostics`] that sit in one file.
    pub fn file_diagnostics(&self, path: &Path) -> Cancellable<Vec<Diagnostic>> {
        self.query(|db| check::diagnostics(db, Some(path)))
    }

    pub fn summary(&self) -> Cancellable<Summary> {
        self.query(summary::summary)
    }

    /// Private mutable state that gets out of its object; what is seen to be modified outside comes first.
    pub fn audit(&self) -> Cancellable<Vec<Diagnostic>> {
        self.query(check::audit)
    }

    pub fn inference(&self) -> Cancellable<Inference> {
        self.query(listing::inference)
    }

    /// The edits that write what is inferred and differs from the default, in one file or in all. With no style, each
    /// file keeps its own spelling, or takes comments if `tenure.qual` does not resolve.
    pub fn write_inferred(&self, only: Option<&Path>, style: Option<Style>) -> Cancellable<Vec<FileEdit>> {
        self.query(|db| {
            let mut files = outline::editable_files(db);
            files.retain(|file| only.is_none_or(|only| only == file.path(db)));
            write::inferred(db, &files, style)
        })
    }

    /// Explains each slot and method that touches the range, which is a whole line or a cursor.
    pub fn explain(&self, path: &Path, range: TextRange) -> Cancellable<Vec<Explanation>> {
        self.in_file(path, |db, file| explain::explain(db, file, range))
    }

    /// Every diagnostic code.
    pub fn codes() -> Vec<&'static str> {
        tenure_ownership::codes::all()
    }

    /// What a diagnostic code means, in Markdown. The first paragraph sums it up.
    pub fn explain_code(code: &str) -> Option<&'static str> {
        tenure_ownership::codes::explain(code)
    }

    pub fn graph(&self) -> Cancellable<Graph> {
        self.query(graph::of_workspace)
    }

    /// In order of place.
    pub fn resolve_facts(&self) -> Cancellable<Vec<ResolveFact>> {
        self.query(listing::resolve_facts)
    }

    /// Every source file with its run-time checks, and the runtime's sources; or else what cannot be instrumented.
    pub fn instrument(&self) -> Cancellable<Result<Vec<InstrumentedFile>, Vec<Diagnostic>>> {
        self.query(|db| match tenure_instrument::instrument(db) {
            Ok(files) => {
                Ok(files.into_iter().map(|(relative_path, text)| InstrumentedFile { relative_path, text }).collect())
            }
            Err(refusals) => Err(refusals.iter().map(|refusal| check::located(db, refusal)).collect()),
        })
    }

    pub fn hover(&self, path: &Path, offset: u32) -> Cancellable<Option<Hover>> {
        self.in_file(path, |db, file| hover::hover(db, file, offset))
    }

    /// In order of place.
    pub fn inlay_hints(&self, path: &Path) -> Cancellable<Vec<InlayHint>> {
        self.in_file(path, hints::inlay_hints)
    }

    /// `with_audit` adds the fixes for the findings of [`Self::audit`].
    pub fn code_actions(
        &self,
        path: &Path,
        range: TextRange,
        resolve: Resolve,
        with_audit: bool,
    ) -> Cancellable<Vec<CodeAction>> {
        self.in_file(path, |db, file| fixes::code_actions(db, file, range, resolve, with_audit))
    }

    pub fn completions(&self, path: &Path, offset: u32) -> Cancellable<Vec<Completion>> {
        self.in_file(path, |db, file| completion::completions(db, file, offset))
    }

    /// Where the owner name at the offset is declared.
    pub fn definition(&self, path: &Path, offset: u32) -> Cancellable<Option<Place>> {
        self.in_file(path, |db, file| owners::definition(db, file, offset))
    }

    /// Every mention of the owner name at the offset, its declaration included.
    pub fn references(&self, path: &Path, offset: u32) -> Cancellable<Vec<Place>> {
        self.in_file(path, |db, file| owners::references(db, file, offset))
    }

    /// The owner parameter at the offset, if there is one to rename.
    pub fn prepare_rename(&self, path: &Path, offset: u32) -> Cancellable<Option<TextRange>> {
        self.in_file(path, |db, file| owners::prepare_rename(db, file, offset))
    }

    /// The edits, or why the name will not do. No edits means that no owner parameter stands there.
    pub fn rename(&self, path: &Path, offset: u32, new_name: &str) -> Cancellable<Result<Vec<FileEdit>, String>> {
        let renamed = self.in_file(path, |db, file| owners::rename(db, file, offset, new_name))?;
        Ok(renamed.unwrap_or(Ok(Vec::new())))
    }

    /// In order of place.
    pub fn owner_tokens(&self, path: &Path) -> Cancellable<Vec<OwnerToken>> {
        self.in_file(path, owners::owner_tokens)
    }
}
