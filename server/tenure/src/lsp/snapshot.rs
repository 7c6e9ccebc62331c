//! The workspace at one moment, and its places in the protocol's terms.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_ide::{self as ide, Analysis, Cancellable, FileEdit, LineIndex, Place, Severity, TextRange};
use tower_lsp::ls_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DocumentChanges, Location, NumberOrString, OneOf,
    OptionalVersionedTextDocumentIdentifier, Position, Range, TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::capabilities::Abilities;
use super::document::{self, Documents};
use super::progress::Busy;
use super::settings::Hints;
use super::uri;
use crate::severities::Severities;

/// What decides how an analysis is shown.
#[derive(Clone)]
pub struct View {
    pub abilities: Abilities,
    pub documents: Arc<Documents>,
    pub severities: Arc<Severities>,
    pub hints: Hints,
    pub shows_audit: bool,
    /// Rises with each change that can alter an answer.
    pub revision: u64,
}

/// The next edit waits for a snapshot to be dropped, so one is never kept across a wait.
pub struct Snapshot {
    pub analysis: Analysis,
    pub view: View,
    closed_files: RefCell<FxHashMap<PathBuf, Arc<LineIndex>>>,
    _busy: Busy,
}

/// One file's text, for turning offsets into positions and back.
pub struct Text {
    lines: Arc<LineIndex>,
    unit: ide::ColumnUnit,
}

impl View {
    pub fn uri(&self, path: &Path) -> Uri {
        self.documents.get(path).map_or_else(|| uri::from_path(path), |document| document.uri.clone())
    }

    pub fn version(&self, path: &Path) -> Option<i32> {
        self.documents.get(path).map(|document| document.version)
    }

    pub fn open_text(&self, path: &Path) -> Option<Text> {
        self.documents.get(path).map(|document| Text { lines: document.lines.clone(), unit: self.abilities.unit })
    }
}

impl Snapshot {
    pub fn new(analysis: Analysis, view: View, busy: Busy) -> Self {
        Self { analysis, view, closed_files: RefCell::default(), _busy: busy }
    }

    pub fn text(&self, path: &Path) -> Cancellable<Text> {
        if let Some(text) = self.view.open_text(path) {
            return Ok(text);
        }
        let mut closed_files = self.closed_files.borrow_mut();
        if !closed_files.contains_key(path) {
            closed_files.insert(path.into(), Arc::new(LineIndex::new(self.analysis.text(path)?.unwrap_or_default())));
        }
        Ok(Text { lines: closed_files[path].clone(), unit: self.view.abilities.unit })
    }

    pub fn location(&self, place: &Place) -> Cancellable<Location> {
        Ok(Location::new(self.view.uri(&place.path), self.text(&place.path)?.range(place.range)))
    }

    /// `None` if its code is switched off.
    pub fn diagnostic(&self, diagnostic: &ide::Diagnostic) -> Cancellable<Option<Diagnostic>> {
        let severity = match self.view.severities.of(diagnostic) {
            Some(Severity::Error) => DiagnosticSeverity::ERROR,
            Some(Severity::Warning) => DiagnosticSeverity::WARNING,
            Some(Severity::Info) => DiagnosticSeverity::INFORMATION,
            None => return Ok(None),
        };
        let related = diagnostic.related.iter().map(|related| {
            Ok(DiagnosticRelatedInformation {
                location: self.location(&related.place)?,
                message: related.message.clone(),
            })
        });
        let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        Ok(Some(Diagnostic {
            range: self.text(&diagnostic.place.path)?.range(diagnostic.place.range),
            severity: Some(severity),
            code: Some(NumberOrString::String(diagnostic.code.into())),
            source: Some("tenure".into()),
            message: format!("{}{help}", diagnostic.message),
            related_information: Some(related.collect::<Cancellable<_>>()?),
            ..Diagnostic::default()
        }))
    }

    pub fn workspace_edit(&self, files: &[FileEdit]) -> Cancellable<WorkspaceEdit> {
        let mut edited = Vec::new();
        for file in files {
            edited.push((
                self.view.uri(&file.path),
                self.view.version(&file.path),
                self.text(&file.path)?.edits(&file.edits),
            ));
        }
        if !self.view.abilities.versions_edits {
            return Ok(WorkspaceEdit::new(edited.into_iter().map(|(uri, _, edits)| (uri, edits)).collect()));
        }
        let documents = edited.into_iter().map(|(uri, version, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        Ok(WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(documents.collect())), ..Default::default() })
    }
}

impl Text {
    pub fn offset(&self, position: Position) -> u32 {
        document::offset(&self.lines, position, self.unit)
    }

    pub fn text_range(&self, range: Range) -> TextRange {
        document::text_range(&self.lines, range, self.unit)
    }

    pub fn position(&self, offset: u32) -> Position {
        let place = self.lines.line_column(offset, self.unit);
        Position::new(place.line, place.column)
    }

    pub fn range(&self, range: TextRange) -> Range {
        Range::new(self.position(range.start), self.position(range.end))
    }

    pub fn edit(&self, edit: &ide::TextEdit) -> TextEdit {
        TextEdit::new(self.range(edit.range), edit.new_text.clone())
    }

    pub fn edits(&self, edits: &[ide::TextEdit]) -> Vec<TextEdit> {
        edits.iter().map(|edit| self.edit(edit)).collect()
    }
}
