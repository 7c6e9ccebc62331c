//! PLACEHOLDER: keeps the files and answers every question with nothing. The real queries replace this file whole.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tenure_classfile::Libraries;

use crate::graph::Graph;
use crate::*;

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    texts: Arc<BTreeMap<PathBuf, Arc<str>>>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[rustfmt::skip]
impl Database {
    pub fn new(_: Options, _: Arc<Libraries>, _: Vec<Stub>) -> Self { Self::default() }
    pub fn set_options(&mut self, _: Options) { salsa::Database::trigger_cancellation(self) }
    pub fn apply(&mut self, changes: Vec<Change>) {
        let texts = Arc::make_mut(&mut self.texts);
        for change in changes {
            match change {
                Change::Set(file) => texts.insert(file.path, file.text),
                Change::Remove(path) => texts.remove(&path),
            };
        }
    }
    pub fn text(&self, path: &Path) -> Option<Arc<str>> { self.texts.get(path).cloned() }
    pub fn summary(&self) -> Summary {
        let lines = self.texts.values().map(|text| text.lines().count()).sum();
        Summary { files: self.texts.len(), lines, ..Summary::default() }
    }
    pub fn prepare(&self, _: &(dyn Fn(Progress) + Sync)) {}
    pub fn diagnostics(&self) -> Vec<Diagnostic> { Vec::new() }
    pub fn file_diagnostics(&self, _: &Path) -> Vec<Diagnostic> { Vec::new() }
    pub fn audit(&self) -> Vec<Diagnostic> { Vec::new() }
    pub fn inference(&self) -> Inference { Inference::default() }
    pub fn write_inferred(&self, _: Option<&Path>, _: Option<Style>) -> Vec<FileEdit> { Vec::new() }
    pub fn explain(&self, _: &Path, _: TextRange) -> Vec<Explanation> { Vec::new() }
    pub fn codes() -> Vec<&'static str> { Vec::new() }
    pub fn explain_code(_: &str) -> Option<&'static str> { None }
    pub fn graph(&self) -> Graph { Graph::default() }
    pub fn resolve_facts(&self) -> Vec<ResolveFact> { Vec::new() }
    pub fn instrument(&self) -> Result<Vec<InstrumentedFile>, Vec<Diagnostic>> { Ok(Vec::new()) }
    pub fn hover(&self, _: &Path, _: u32) -> Option<Hover> { None }
    pub fn inlay_hints(&self, _: &Path) -> Vec<InlayHint> { Vec::new() }
    pub fn code_actions(&self, _: &Path, _: TextRange, _: Resolve) -> Vec<CodeAction> { Vec::new() }
    pub fn completions(&self, _: &Path, _: u32) -> Vec<Completion> { Vec::new() }
    pub fn definition(&self, _: &Path, _: u32) -> Option<Place> { None }
    pub fn references(&self, _: &Path, _: u32) -> Vec<Place> { Vec::new() }
    pub fn prepare_rename(&self, _: &Path, _: u32) -> Option<TextRange> { None }
    pub fn rename(&self, _: &Path, _: u32, _: &str) -> Result<Vec<FileEdit>, String> { Ok(Vec::new()) }
    pub fn owner_tokens(&self, _: &Path) -> Vec<OwnerToken> { Vec::new() }
}
