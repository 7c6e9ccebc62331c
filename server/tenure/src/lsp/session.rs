//! The one thread that changes the workspace. It takes events in the order in which the client sent them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use serde_json::Value;
use tenure_ide::{InlayHint, Summary};
use tower_lsp::ls_types::request::{InlayHintRefreshRequest, SemanticTokensRefresh, WorkspaceDiagnosticRefresh};
use tower_lsp::ls_types::{DidChangeTextDocumentParams, TextDocumentItem, WorkspaceFoldersChangeEvent};

use super::capabilities::Abilities;
use super::check::{self, Finding};
use super::document::Document;
use super::files::Files;
use super::link::Link;
use super::progress::Activity;
use super::publish::{Publisher, Status};
use super::settings::EditorSettings;
use super::snapshot::{Snapshot, View};
use super::uri;
use crate::report::summary;

pub enum Event {
    /// The client is ready to hear from the server.
    Start,
    Open(TextDocumentItem),
    Edit(DidChangeTextDocumentParams),
    Close(PathBuf),
    ChangedOnDisk(Vec<PathBuf>),
    Folders(WorkspaceFoldersChangeEvent),
    Settings(Value),
    ShowAudit(bool),
    /// Runs on the session's thread, with every earlier event applied. It must hand the snapshot on, or drop it.
    Read(Box<dyn FnOnce(Snapshot) + Send>),
    HintsServed {
        revision: u64,
        path: PathBuf,
        hints: Vec<InlayHint>,
    },
    Checked {
        revision: u64,
        finding: Finding,
    },
}

struct Session {
    link: Link,
    events: Sender<Event>,
    files: Files,
    view: View,
    publisher: Publisher,
    activity: Activity,
    last_edited: Option<PathBuf>,
    /// The revision whose check is running or done.
    checked: Option<u64>,
    /// Something other than an edit changed, which the client cannot know to ask about.
    needs_refresh: bool,
}

pub fn spawn(
    link: Link,
    abilities: Abilities,
    folders: Vec<PathBuf>,
    settings: Value,
) -> std::io::Result<Sender<Event>> {
    let (events, queue) = channel();
    let settings = EditorSettings::parse(settings);
    let session = Session {
        view: View {
            abilities,
            documents: Arc::default(),
            severities: Arc::default(),
            hints: settings.hints,
            shows_audit: false,
            revision: 0,
        },
        files: Files::new(folders, settings),
        publisher: Publisher::new(link.clone()),
        activity: Activity::new(&link, abilities.shows_progress),
        events: events.clone(),
        link,
        last_edited: None,
        checked: None,
        needs_refresh: false,
    };
    std::thread::Builder::new().name("session".into()).stack_size(crate::STACK_SIZE).spawn(|| session.run(queue))?;
    Ok(events)
}

impl Session {
    fn run(mut self, queue: Receiver<Event>) {
        while let Ok(first) = queue.recv() {
            // A burst is applied as one change and checked once. Nothing waits for more to come.
            for event in std::iter::once(first).chain(queue.try_iter()) {
                _ = catch_unwind(AssertUnwindSafe(|| self.take(event)));
            }
            _ = catch_unwind(AssertUnwindSafe(|| self.start_check()));
        }
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Start => {}
            Event::Open(item) => {
                let Some(path) = uri::to_path(&item.uri) else { return };
                let is_java = item.language_id == "java" || path.extension().is_some_and(|end| end == "java");
                if is_java {
                    let document = Document::new(item.uri, item.version, &item.text);
                    Arc::make_mut(&mut self.view.documents).insert(path.clone(), document);
                    self.edited(path);
                }
            }
            Event::Edit(params) => {
                let Some(path) = uri::to_path(&params.text_document.uri) else { return };
                let Some(document) = Arc::make_mut(&mut self.view.documents).get_mut(&path) else { return };
                document.version = params.text_document.version;
                params.content_changes.iter().for_each(|change| document.edit(change, self.view.abilities.unit));
                self.edited(path);
            }
            Event::Close(path) => {
                Arc::make_mut(&mut self.view.documents).remove(&path);
                self.files.touch(path);
            }
            Event::ChangedOnDisk(paths) => paths.into_iter().for_each(|path| self.files.changed_on_disk(path)),
            Event::Folders(change) => {
                let [added, removed] = [change.added, change.removed]
                    .map(|folders| folders.iter().filter_map(|folder| uri::to_path(&folder.uri)).collect());
                self.files.change_folders(added, removed);
            }
            Event::Settings(settings) => {
                let settings = EditorSettings::parse(settings);
                if std::mem::replace(&mut self.view.hints, settings.hints) != settings.hints {
                    self.view_changed();
                }
                self.files.configure(settings);
            }
            Event::ShowAudit(is_shown) => {
                self.view.shows_audit = is_shown;
                self.view_changed();
            }
            Event::Read(read) => read(self.snapshot()),
            Event::HintsServed { revision, path, hints } if self.is_current(revision) => {
                _ = self.keep_hints(&path, hints)
            }
            Event::Checked { revision, finding } if self.is_current(revision) => self.publish(finding),
            // The editor now shows hints that are out of date, and that no check will compare its own with.
            Event::HintsServed { .. } if self.view.abilities.refreshes_hints => {
                self.link.ask::<InlayHintRefreshRequest>(())
            }
            Event::HintsServed { .. } | Event::Checked { .. } => {}
        }
    }

    fn edited(&mut self, path: PathBuf) {
        self.files.touch(path.clone());
        self.last_edited = Some(path);
    }

    fn view_changed(&mut self) {
        self.view.revision += 1;
        self.needs_refresh = true;
    }

    fn is_current(&self, revision: u64) -> bool {
        revision == self.view.revision && !self.files.is_behind()
    }

    fn catch_up(&mut self) {
        if self.files.needs_loading() {
            self.publisher.loading();
            self.activity.begin("Reading the project");
            self.needs_refresh |= self.checked.is_some();
        }
        if self.files.is_behind() {
            self.view.revision += 1;
            self.files.catch_up(&self.view.documents);
            self.view.severities = self.files.severities();
        }
    }

    fn snapshot(&mut self) -> Snapshot {
        self.catch_up();
        Snapshot::new(self.files.analysis(), self.view.clone(), self.activity.busy())
    }

    fn start_check(&mut self) {
        self.catch_up();
        let revision = self.view.revision;
        if self.checked.replace(revision) == Some(revision) {
            return;
        }
        self.activity.begin("Checking");
        let (snapshot, events, activity) = (self.snapshot(), self.events.clone(), self.activity.clone());
        let last_edited = self.last_edited.clone();
        self.link.runtime.spawn_blocking(move || {
            let report = |finding| _ = events.send(Event::Checked { revision, finding });
            match catch_unwind(AssertUnwindSafe(|| check::run(&snapshot, last_edited.as_deref(), &activity, report))) {
                Ok(Ok(())) => {}
                Ok(Err(_)) => report(Finding::Cancelled),
                Err(_) => report(Finding::Panicked),
            }
        });
    }

    fn publish(&mut self, finding: Finding) {
        match finding {
            Finding::OpenFile(path, diagnostics) => self.publisher.open_file(&self.view, &path, diagnostics),
            Finding::Hints(by_file) => {
                let changed =
                    by_file.into_iter().map(|(path, hints)| self.keep_hints(&path, hints)).filter(|&it| it).count();
                self.refresh(changed > 0);
            }
            Finding::ClosedFiles(by_file) => self.publisher.closed_files(&self.view, by_file),
            Finding::Done(summary) => self.finish(&summary, None),
            // No edit did this, or the revision would not be current: a query that it waited for panicked.
            Finding::Cancelled => self.checked = None,
            Finding::Panicked => {
                self.finish(&Summary::default(), Some("the check failed on a bug in Tenure; its log has the details"));
            }
        }
    }

    /// Returns whether they differ from those that the editor shows.
    fn keep_hints(&mut self, path: &PathBuf, hints: Vec<InlayHint>) -> bool {
        let Some(document) = Arc::make_mut(&mut self.view.documents).get_mut(path) else { return false };
        let differ = document.hints.as_deref() != Some(&hints);
        document.hints = Some(hints.into());
        differ
    }

    fn refresh(&mut self, hints_changed: bool) {
        let (all, abilities) = (std::mem::take(&mut self.needs_refresh), self.view.abilities);
        if (all || hints_changed) && abilities.refreshes_hints {
            self.link.ask::<InlayHintRefreshRequest>(());
        }
        if all && abilities.refreshes_tokens {
            self.link.ask::<SemanticTokensRefresh>(());
        }
        if all && abilities.pulls_diagnostics {
            self.link.ask::<WorkspaceDiagnosticRefresh>(());
        }
    }

    fn finish(&mut self, summary: &Summary, failure: Option<&str>) {
        self.activity.end();
        let skipped = summary.skipped.iter().map(summary::skipped);
        self.publisher.status(Status {
            loading: false,
            disciplines: summary.disciplines.iter().map(|discipline| discipline.name().into()).collect(),
            files: summary.files,
            unresolved: summary.unresolved,
            problems: self.files.problems().into_iter().chain(skipped).chain(failure.map(String::from)).collect(),
            notes: self.files.notes().into_iter().chain(summary::unresolved(summary)).collect(),
        });
    }
}
