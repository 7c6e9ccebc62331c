//! What the client can do, and what the server offers it.

use serde_json::{Value, json};
use tenure_ide::{ColumnUnit, OwnerTokenKind};
use tower_lsp::ls_types::{ClientCapabilities, ServerCapabilities};

use super::commands;

pub const TOKEN_TYPES: [(OwnerTokenKind, &str); 5] = [
    (OwnerTokenKind::Parameter, "typeParameter"),
    (OwnerTokenKind::Keyword, "keyword"),
    (OwnerTokenKind::Variable, "variable"),
    (OwnerTokenKind::Class, "class"),
    (OwnerTokenKind::Qualifier, "decorator"),
];

#[derive(Clone, Copy)]
pub struct Abilities {
    pub unit: ColumnUnit,
    /// Open files' diagnostics are pulled only by a client that can be told to pull again, since an edit in one file
    /// changes those of another. Closed files' are always pushed.
    pub pulls_diagnostics: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub resolves_edits: bool,
    pub versions_edits: bool,
    pub watches_files: bool,
    pub answers_configuration: bool,
    pub shows_progress: bool,
    pub shows_markdown: bool,
}

impl Abilities {
    pub fn of(client: &ClientCapabilities) -> Self {
        let client = json!(client);
        let has = |pointer| client.pointer(pointer) == Some(&Value::Bool(true));
        let lists = |pointer, item: &str| {
            client.pointer(pointer).and_then(Value::as_array).map(|items| items.iter().any(|listed| listed == item))
        };
        let takes_utf8 = lists("/general/positionEncodings", "utf-8") == Some(true);
        Self {
            unit: if takes_utf8 { ColumnUnit::Utf8 } else { ColumnUnit::Utf16 },
            pulls_diagnostics: client.pointer("/textDocument/diagnostic").is_some()
                && has("/workspace/diagnostics/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            resolves_edits: lists("/textDocument/codeAction/resolveSupport/properties", "edit") == Some(true),
            versions_edits: has("/workspace/workspaceEdit/documentChanges"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            answers_configuration: has("/workspace/configuration"),
            shows_progress: has("/window/workDoneProgress"),
            shows_markdown: lists("/textDocument/hover/contentFormat", "markdown") != Some(false),
        }
    }

    pub fn offer(&self) -> ServerCapabilities {
        let mut offer = json!({
            "positionEncoding": if self.unit == ColumnUnit::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": {"openClose": true, "change": 2, "save": true},
            "hoverProvider": true,
            "inlayHintProvider": true,
            "codeActionProvider": {
                "codeActionKinds": ["quickfix", "refactor.rewrite", "source"],
                "resolveProvider": true,
            },
            "completionProvider": {"triggerCharacters": ["@", "<", ",", "\""]},
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": {"prepareProvider": true},
            "semanticTokensProvider": {
                "legend": {"tokenTypes": TOKEN_TYPES.map(|(_, name)| name), "tokenModifiers": ["declaration"]},
                "full": true,
            },
            "executeCommandProvider": {"commands": commands::NAMES},
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        });
        if self.pulls_diagnostics {
            offer["diagnosticProvider"] =
                json!({"identifier": "tenure", "interFileDependencies": true, "workspaceDiagnostics": false});
        }
        serde_json::from_value(offer).expect("the offer follows the protocol")
    }
}
