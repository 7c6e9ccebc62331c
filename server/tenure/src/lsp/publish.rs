//! Keeps the editor's diagnostics and status equal to the last check's, and sends only what changed.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tower_lsp::ls_types::notification::{Notification, PublishDiagnostics};
use tower_lsp::ls_types::request::WorkspaceDiagnosticRefresh;
use tower_lsp::ls_types::{Diagnostic, PublishDiagnosticsParams, Uri};

use super::check::DiagnosticsByFile;
use super::link::Link;
use super::snapshot::View;

const MAX_WARNINGS_AT_ONCE: usize = 3;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    /// The project is being read and checked for the first time.
    pub loading: bool,
    pub disciplines: Vec<String>,
    pub files: usize,
    pub unresolved: usize,
    /// What keeps the check from being complete. The user is told of each once.
    pub problems: Vec<String>,
    pub notes: Vec<String>,
}

impl Notification for Status {
    type Params = Self;
    const METHOD: &'static str = "tenure/status";
}

pub struct Publisher {
    link: Link,
    /// What was last pushed for each file, unless it was nothing and the file is closed.
    pushed: FxHashMap<PathBuf, PublishDiagnosticsParams>,
    /// What the last check found in the open files of a client that pulls.
    pulled: FxHashMap<PathBuf, (Option<i32>, Vec<Diagnostic>)>,
    status: Status,
}

impl Publisher {
    pub fn new(link: Link) -> Self {
        Self { link, pushed: <_>::default(), pulled: <_>::default(), status: <_>::default() }
    }

    pub fn open_file(&mut self, view: &View, path: &Path, diagnostics: Vec<Diagnostic>) {
        if !view.abilities.pulls_diagnostics {
            return self.push(path, PublishDiagnosticsParams::new(view.uri(path), diagnostics, view.version(path)));
        }
        self.withdraw(path);
        // The client pulls by itself when it opens or edits a file.
        let version = view.version(path);
        if self.pulled.get(path).is_some_and(|(before, known)| *before == version && *known != diagnostics) {
            self.link.ask::<WorkspaceDiagnosticRefresh>(());
        }
        self.pulled.insert(path.into(), (version, diagnostics));
    }

    pub fn closed_files(&mut self, view: &View, by_file: DiagnosticsByFile) {
        let is_open = |path: &PathBuf| view.documents.contains_key(path);
        self.pulled.retain(|path, _| is_open(path));
        let mended: Vec<_> =
            self.pushed.keys().filter(|path| !is_open(path) && !by_file.contains_key(*path)).cloned().collect();
        mended.iter().for_each(|path| self.withdraw(path));
        for (path, diagnostics) in by_file.into_iter().filter(|(path, _)| !is_open(path)) {
            self.push(&path, PublishDiagnosticsParams::new(view.uri(&path), diagnostics, None));
        }
    }

    fn push(&mut self, path: &Path, params: PublishDiagnosticsParams) {
        match self.pushed.insert(path.into(), params.clone()) {
            Some(before) if before == params => return,
            // A client that keys files by URI would keep both spellings.
            Some(before) if before.uri != params.uri => self.clear(before.uri),
            _ => {}
        }
        self.link.notify::<PublishDiagnostics>(params);
    }

    fn withdraw(&mut self, path: &Path) {
        if let Some(before) = self.pushed.remove(path) {
            self.clear(before.uri);
        }
    }

    fn clear(&self, uri: Uri) {
        self.link.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
    }

    pub fn loading(&mut self) {
        self.status(Status { loading: true, ..self.status.clone() });
    }

    pub fn status(&mut self, status: Status) {
        if status == self.status {
            return;
        }
        let new_problems = status.problems.iter().filter(|problem| !self.status.problems.contains(problem));
        new_problems.take(MAX_WARNINGS_AT_ONCE).for_each(|problem| self.link.warn(problem));
        self.link.notify::<Status>(status.clone());
        self.status = status;
    }
}
