//! The protocol's handlers. Each queues its event before it first waits, so events keep the order of the messages.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use serde_json::{Value, json};
use tenure_ide::{Cancellable, Cancelled};
use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::ls_types::request::RegisterCapability;
use tower_lsp::ls_types::*;
use tower_lsp::{Client, LanguageServer};

use super::capabilities::Abilities;
use super::commands::{self, Command};
use super::link::Link;
use super::requests::{self, ActionOrigin};
use super::session::{self, Event};
use super::snapshot::{Snapshot, View};
use super::{check, files, uri};

/// How long a request for hints waits for new ones before it takes the last.
const HINT_PATIENCE: Duration = Duration::from_millis(20);
const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

pub struct Backend {
    client: Client,
    session: OnceLock<(Sender<Event>, Abilities)>,
    was_shut_down: AtomicBool,
}

/// A question that is being answered on another thread.
struct Asked<T> {
    /// The editor's state when the question's turn came.
    view: View,
    /// Closed with no answer if the question panicked.
    answer: oneshot::Receiver<Cancellable<T>>,
}

fn failed(message: impl Into<String>) -> Error {
    Error { code: REQUEST_FAILED, message: message.into().into(), data: None }
}

fn panicked(_: oneshot::error::RecvError) -> Error {
    Error {
        message: "the request failed on a bug in Tenure; its log has the details".into(),
        ..Error::internal_error()
    }
}

impl Backend {
    pub fn new(client: Client) -> Self {
        Self { client, session: OnceLock::new(), was_shut_down: AtomicBool::new(false) }
    }

    pub fn was_shut_down(&self) -> bool {
        self.was_shut_down.load(Ordering::Relaxed)
    }

    /// The text that the server analyses for a file, for finding faults in a client's synchronisation.
    pub async fn document_text(&self, document: TextDocumentIdentifier) -> Result<Option<String>> {
        let Some(path) = uri::to_path(&document.uri) else { return Ok(None) };
        self.read(None, move |snapshot| Ok(snapshot.analysis.text(&path)?.map(|text| text.to_string()))).await
    }

    fn link(&self) -> Link {
        Link { client: self.client.clone(), runtime: Handle::current() }
    }

    fn can(&self, ability: impl Fn(&Abilities) -> bool) -> bool {
        self.session.get().is_some_and(|(_, abilities)| ability(abilities))
    }

    fn queue(&self, event: Event) {
        if let Some((events, _)) = self.session.get() {
            _ = events.send(event);
        }
    }

    async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Snapshot) -> Cancellable<T> + Send + 'static,
    ) -> Result<Asked<T>> {
        let (start, started) = oneshot::channel();
        let runtime = Handle::current();
        self.queue(Event::Read(Box::new(move |snapshot| {
            let (reply, answer) = oneshot::channel();
            // A request that the client has cancelled by now is not worked on.
            if start.send(Asked { view: snapshot.view.clone(), answer }).is_ok() {
                runtime.spawn_blocking(move || _ = reply.send(question(&snapshot)));
            }
        })));
        started.await.map_err(panicked)
    }

    /// Asks again each time an edit cancels the question, unless the edit was to `pinned`, the file whose positions
    /// the question holds.
    async fn read<T: Send + 'static>(
        &self,
        pinned: Option<&Path>,
        question: impl Fn(&Snapshot) -> Cancellable<T> + Send + Sync + 'static,
    ) -> Result<T> {
        let question = Arc::new(question);
        let mut first_version = None;
        loop {
            let question = question.clone();
            let asked = self.ask(move |snapshot| question(snapshot)).await?;
            let version = pinned.and_then(|path| asked.view.version(path));
            if *first_version.get_or_insert(version) != version {
                return Err(Error::content_modified());
            }
            if let Ok(answer) = asked.answer.await.map_err(panicked)? {
                return Ok(answer);
            }
        }
    }

    async fn read_file<T: Send + 'static>(
        &self,
        uri: &Uri,
        question: impl Fn(&Snapshot, &Path) -> Cancellable<Option<T>> + Send + Sync + 'static,
    ) -> Result<Option<T>> {
        let Some(path) = uri::to_path(uri) else { return Ok(None) };
        self.read(Some(&path.clone()), move |snapshot| question(snapshot, &path)).await
    }

    async fn read_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        question: fn(&Snapshot, &Path, Position) -> Cancellable<Option<T>>,
    ) -> Result<Option<T>> {
        self.read_file(&at.text_document.uri, move |snapshot, path| question(snapshot, path, at.position)).await
    }

    /// New hints if they come at once, else the last ones; the check asks for a refresh if those turn out wrong.
    async fn hints(&self, path: PathBuf, range: Range) -> Result<Vec<InlayHint>> {
        let question = |path: PathBuf, may_give_up: bool| {
            move |snapshot: &Snapshot| {
                let has_last = snapshot.view.documents.get(&path).is_some_and(|document| document.hints.is_some());
                if may_give_up
                    && has_last
                    && snapshot.view.abilities.refreshes_hints
                    && snapshot.analysis.is_inference_behind()?
                {
                    return Err(Cancelled);
                }
                Ok((snapshot.view.revision, snapshot.text(&path)?, requests::wanted_hints(snapshot, &path)?))
            }
        };
        let Asked { view, answer } = self.ask(question(path.clone(), true)).await?;
        let last = view.documents.get(&path).and_then(|document| document.hints.clone()).zip(view.open_text(&path));
        let (revision, text, hints) = match last.filter(|_| view.abilities.refreshes_hints) {
            Some((last, text)) => match tokio::time::timeout(HINT_PATIENCE, answer).await {
                Ok(Ok(Ok(fresh))) => fresh,
                Ok(Err(error)) => return Err(panicked(error)),
                Ok(Ok(Err(Cancelled))) | Err(_) => return Ok(requests::hints_in(&text, &last, range)),
            },
            None => match answer.await.map_err(panicked)? {
                Ok(fresh) => fresh,
                Err(Cancelled) => self.read(None, question(path.clone(), false)).await?,
            },
        };
        let shown = requests::hints_in(&text, &hints, range);
        self.queue(Event::HintsServed { revision, path, hints });
        Ok(shown)
    }

    fn pull_settings(&self) {
        let Some((events, _)) = self.session.get().filter(|_| self.can(|client| client.answers_configuration)) else {
            return;
        };
        let (client, events) = (self.client.clone(), events.clone());
        tokio::spawn(async move {
            let section = ConfigurationItem { scope_uri: None, section: Some("tenure".into()) };
            let sections = client.configuration(vec![section]).await.unwrap_or_default();
            if let Some(settings) = sections.into_iter().find(Value::is_object) {
                _ = events.send(Event::Settings(settings));
            }
        });
    }

    async fn write_inferred(&self, only: Option<PathBuf>) -> Result<Value> {
        let (edit, files) =
            self.read(None, move |snapshot| commands::write_inferred(snapshot, only.as_deref())).await?;
        if files > 0 {
            let outcome = self.client.apply_edit(edit).await?;
            if !outcome.applied {
                return Err(failed(outcome.failure_reason.unwrap_or("the editor did not apply the edit".into())));
            }
        }
        Ok(json!({"files": files}))
    }
}

impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let mut folders: Vec<_> = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri).collect();
        #[expect(deprecated, reason = "clients without workspace folders name their root this way")]
        folders.extend(params.root_uri.filter(|_| folders.is_empty()));
        let folders = folders.iter().filter_map(uri::to_path).collect();
        let events = session::spawn(self.link(), abilities, folders, params.initialization_options.unwrap_or_default())
            .map_err(|error| failed(format!("cannot start a thread: {error}")))?;
        _ = self.session.set((events, abilities));
        Ok(InitializeResult {
            capabilities: abilities.offer(),
            server_info: Some(ServerInfo { name: "tenure".into(), version: Some(env!("CARGO_PKG_VERSION").into()) }),
            ..InitializeResult::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.queue(Event::Start);
        self.pull_settings();
        if self.can(|client| client.watches_files) {
            self.link().ask::<RegisterCapability>(RegistrationParams { registrations: vec![files::watchers()] });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.was_shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.queue(Event::Open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.queue(Event::Edit(params));
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.queue(Event::ChangedOnDisk(Vec::from_iter(uri::to_path(&params.text_document.uri))));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        if let Some(path) = uri::to_path(&params.text_document.uri) {
            self.queue(Event::Close(path));
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.queue(Event::ChangedOnDisk(
            params.changes.iter().filter_map(|change| uri::to_path(&change.uri)).collect(),
        ));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.queue(Event::Folders(params.event));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.get("tenure") {
            Some(settings) => self.queue(Event::Settings(settings.clone())),
            None => self.pull_settings(),
        }
    }

    async fn diagnostic(&self, params: DocumentDiagnosticParams) -> Result<DocumentDiagnosticReportResult> {
        let items = match uri::to_path(&params.text_document.uri) {
            Some(path) => self.read(None, move |snapshot| check::file_diagnostics(snapshot, &path)).await?,
            None => Vec::new(),
        };
        let full_document_diagnostic_report = FullDocumentDiagnosticReport { result_id: None, items };
        let report = RelatedFullDocumentDiagnosticReport { related_documents: None, full_document_diagnostic_report };
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.read_at(params.text_document_position_params, requests::hover).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let Some(path) = uri::to_path(&params.text_document.uri) else { return Ok(None) };
        self.hints(path, params.range).await.map(Some)
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        self.read_file(&uri, move |snapshot, path| requests::code_actions(snapshot, path, &params)).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(data) = action.data.clone() else { return Ok(action) };
        let origin: ActionOrigin =
            serde_json::from_value(data).map_err(|error| Error::invalid_params(error.to_string()))?;
        let (uri, title) = (origin.uri.clone(), action.title.clone());
        match self.read_file(&uri, move |snapshot, path| requests::action_edit(snapshot, path, &origin, &title)).await?
        {
            Some((edit, caveat)) => {
                // The title has been shown by now, and the protocol does not let it change.
                if let Some(caveat) = caveat {
                    let message = format!("Tenure: \"{}\" {caveat}", action.title);
                    self.client.show_message(MessageType::WARNING, message).await;
                }
                Ok(CodeAction { edit: Some(edit), ..action })
            }
            None => Err(failed("the code has changed, and this action no longer applies")),
        }
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.read_at(params.text_document_position, requests::completions).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.read_at(params.text_document_position_params, requests::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.read_file(&uri, move |snapshot, path| requests::references(snapshot, path, &params)).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.read_at(params, requests::prepare_rename).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let uri = params.text_document_position.text_document.uri.clone();
        let outcome = self.read_file(&uri, move |snapshot, path| requests::rename(snapshot, path, &params)).await?;
        outcome.transpose().map_err(failed)
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.read_file(&params.text_document.uri, requests::semantic_tokens).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        Ok(Some(match Command::parse(&params)? {
            Command::WriteInferred(only) => self.write_inferred(only).await?,
            Command::Audit(is_shown) => {
                self.queue(Event::ShowAudit(is_shown));
                if is_shown { self.read(None, commands::audit).await? } else { Value::Null }
            }
            Command::Graph(scope) => {
                let (title, graph) = self.read(None, move |snapshot| commands::graph(snapshot, &scope)).await?;
                let draw = move || json!({"html": graph.to_html(&title), "title": format!("Ownership in {title}")});
                tokio::task::spawn_blocking(draw).await.map_err(|_| Error::internal_error())?
            }
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_costs_one_request_and_a_cancelled_one_is_asked_again() {
        let (service, socket) = tower_lsp::LspService::new(Backend::new);
        drop(socket);
        let backend = service.inner();
        backend.initialize(InitializeParams::default()).await.unwrap();

        let outcome: Result<()> = backend.read(None, |_| panic!("a bug")).await;
        assert_eq!(outcome.unwrap_err().code, ErrorCode::InternalError);

        let uri: Uri = "untitled:a".parse().unwrap();
        backend.queue(Event::Open(TextDocumentItem::new(uri.clone(), "java".into(), 1, "class A {}".into())));
        let was_asked = AtomicBool::new(false);
        let files = backend.read(None, move |snapshot| {
            if was_asked.swap(true, Ordering::Relaxed) {
                Ok(snapshot.analysis.summary()?.files)
            } else {
                Err(Cancelled)
            }
        });
        assert_eq!(files.await, Ok(1));
    }
}
