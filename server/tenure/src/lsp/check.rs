//! The check that follows every change.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tenure_ide::{self as ide, Cancellable, InlayHint, Summary};
use tower_lsp::ls_types::Diagnostic;

use super::progress::Activity;
use super::requests;
use super::snapshot::Snapshot;

const PAUSE_IN_TYPING: Duration = Duration::from_millis(200);

pub type DiagnosticsByFile = BTreeMap<PathBuf, Vec<Diagnostic>>;

/// A check's results, in the order in which it gives them: what the user looks at comes first.
pub enum Finding {
    OpenFile(PathBuf, Vec<Diagnostic>),
    ClosedFiles(DiagnosticsByFile),
    Hints(Vec<(PathBuf, Vec<InlayHint>)>),
    Done(Summary),
    Cancelled,
    Panicked,
}

pub fn run(
    snapshot: &Snapshot,
    last_edited: Option<&Path>,
    activity: &Activity,
    report: impl Fn(Finding),
) -> Cancellable<()> {
    snapshot.analysis.prepare(false, &|progress| activity.report(progress))?;
    let is_first = |path: &&Path| snapshot.view.documents.contains_key(*path) && !snapshot.view.shows_audit;
    if let Some(path) = last_edited.filter(is_first) {
        report(Finding::OpenFile(path.into(), file_diagnostics(snapshot, path)?));
    }
    let mut by_file = workspace_diagnostics(snapshot)?;
    let mut open: Vec<_> = snapshot.view.documents.iter().collect();
    open.sort_by_key(|(path, _)| (Some(path.as_path()) != last_edited, *path));
    for (path, _) in &open {
        report(Finding::OpenFile(path.to_path_buf(), by_file.remove(*path).unwrap_or_default()));
    }

    report(Finding::ClosedFiles(by_file));

    // Hints need inference over the whole workspace, and the summary needs every body: no diagnostic waits for them.
    if !open.is_empty() {
        await_pause_in_typing(snapshot)?;
        snapshot.analysis.prepare(true, &|progress| activity.report(progress))?;
        snapshot.analysis.infer()?;
    }
    let mut hints = Vec::new();
    for (path, _) in open.iter().filter(|(_, document)| document.hints.is_some()) {
        hints.push((path.to_path_buf(), requests::wanted_hints(snapshot, path)?));
    }
    report(Finding::Hints(hints));

    report(Finding::Done(snapshot.analysis.summary()?));
    Ok(())
}

/// Inference that the next keystroke would cancel only takes a core from the user.
fn await_pause_in_typing(snapshot: &Snapshot) -> Cancellable<()> {
    let started = Instant::now();
    // An edit waits until the snapshot is dropped, so this keeps asking whether one has come.
    while snapshot.analysis.is_inference_behind()? && started.elapsed() < PAUSE_IN_TYPING {
        std::thread::sleep(Duration::from_millis(1));
    }
    Ok(())
}

pub fn file_diagnostics(snapshot: &Snapshot, path: &Path) -> Cancellable<Vec<Diagnostic>> {
    let mut found = snapshot.analysis.file_diagnostics(path)?;
    found.extend(audit(snapshot)?.into_iter().filter(|finding| finding.place.path == path));
    found.iter().filter_map(|diagnostic| snapshot.diagnostic(diagnostic).transpose()).collect()
}

pub fn workspace_diagnostics(snapshot: &Snapshot) -> Cancellable<DiagnosticsByFile> {
    let mut by_file = DiagnosticsByFile::new();
    for found in snapshot.analysis.diagnostics()?.into_iter().chain(audit(snapshot)?) {
        if let Some(diagnostic) = snapshot.diagnostic(&found)? {
            by_file.entry(found.place.path).or_default().push(diagnostic);
        }
    }
    Ok(by_file)
}

fn audit(snapshot: &Snapshot) -> Cancellable<Vec<ide::Diagnostic>> {
    if snapshot.view.shows_audit { snapshot.analysis.audit() } else { Ok(Vec::new()) }
}
