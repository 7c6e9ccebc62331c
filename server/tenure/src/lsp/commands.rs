//! The commands of `workspace/executeCommand`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tenure_ide::Cancellable;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::ls_types::{ExecuteCommandParams, WorkspaceEdit};

use super::snapshot::Snapshot;
use super::uri;

const WRITE_INFERRED: &str = "tenure.writeInferred";
const AUDIT: &str = "tenure.audit";
const GRAPH: &str = "tenure.graph";
pub const NAMES: [&str; 3] = [WRITE_INFERRED, AUDIT, GRAPH];

pub enum Command {
    /// In one file, or in all.
    WriteInferred(Option<PathBuf>),
    /// Whether the audit's findings are to be shown among the diagnostics.
    Audit(bool),
    Graph(GraphScope),
}

pub enum GraphScope {
    Workspace,
    ClassesIn(PathBuf),
    PackageOf(PathBuf),
}

impl Command {
    pub fn parse(params: &ExecuteCommandParams) -> Result<Self> {
        let path = |text: &str| {
            let path = uri::normalise(text).parse().ok().and_then(|uri| uri::to_path(&uri));
            path.ok_or_else(|| Error::invalid_params(format!("`{text}` is not the URI of a file")))
        };
        let usage = |arguments| Err(Error::invalid_params(format!("`{}` takes {arguments}", params.command)));
        Ok(match (params.command.as_str(), params.arguments.as_slice()) {
            (WRITE_INFERRED, []) => Self::WriteInferred(None),
            (WRITE_INFERRED, [Value::String(file)]) => Self::WriteInferred(Some(path(file)?)),
            (WRITE_INFERRED, _) => return usage("nothing, or a file's URI"),
            (AUDIT, []) => Self::Audit(true),
            (AUDIT, [Value::Bool(is_shown)]) => Self::Audit(*is_shown),
            (AUDIT, _) => return usage("nothing, `true` or `false`"),
            (GRAPH, []) => Self::Graph(GraphScope::Workspace),
            (GRAPH, [Value::String(file), scope]) if scope == "class" => {
                Self::Graph(GraphScope::ClassesIn(path(file)?))
            }
            (GRAPH, [Value::String(file), scope]) if scope == "package" => {
                Self::Graph(GraphScope::PackageOf(path(file)?))
            }
            (GRAPH, _) => return usage("nothing, or a file's URI and `class` or `package`"),
            (unknown, _) => return Err(Error::invalid_params(format!("there is no command `{unknown}`"))),
        })
    }
}

/// The edit, and how many files it changes.
pub fn write_inferred(snapshot: &Snapshot, only: Option<&Path>) -> Cancellable<(WorkspaceEdit, usize)> {
    let files = snapshot.analysis.write_inferred(only, None)?;
    Ok((snapshot.workspace_edit(&files)?, files.len()))
}

pub fn audit(snapshot: &Snapshot) -> Cancellable<Value> {
    let mut findings = Vec::new();
    for finding in snapshot.analysis.audit()? {
        if let Some(diagnostic) = snapshot.diagnostic(&finding)? {
            findings.push(json!({"uri": snapshot.view.uri(&finding.place.path), "diagnostic": diagnostic}));
        }
    }
    Ok(json!({"findings": findings}))
}

/// The part of the graph in scope, with a title. Drawing it needs no snapshot, so it holds up no edit.
pub fn graph(snapshot: &Snapshot, scope: &GraphScope) -> Cancellable<(String, tenure_ide::graph::Graph)> {
    let graph = snapshot.analysis.graph()?;
    Ok(match scope {
        GraphScope::Workspace => ("the workspace".into(), graph.focus(|_| true)),
        GraphScope::ClassesIn(path) => {
            let title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            (title, graph.focus(|class| class.path.as_ref() == Some(path)))
        }
        GraphScope::PackageOf(path) => {
            let package =
                graph.classes.iter().find(|class| class.path.as_ref() == Some(path)).map(|class| &class.package);
            let title = package.filter(|name| !name.is_empty()).map_or("the unnamed package", String::as_str);
            (title.into(), graph.focus(|class| Some(&class.package) == package))
        }
    })
}
