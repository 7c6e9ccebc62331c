//! Answers to requests about one file.

use std::path::Path;

use serde::{Deserialize, Serialize};
use tenure_ide::{self as ide, ActionKind, Cancellable, CompletionKind, Resolve};
use tower_lsp::ls_types::*;

use super::capabilities::TOKEN_TYPES;
use super::settings::Hints;
use super::snapshot::{Snapshot, Text};

/// What a code action carries so that its edit can be computed once the user picks it.
#[derive(Serialize, Deserialize)]
pub struct ActionOrigin {
    pub uri: Uri,
    pub range: Range,
    pub version: Option<i32>,
}

pub fn hover(snapshot: &Snapshot, path: &Path, position: Position) -> Cancellable<Option<Hover>> {
    let text = snapshot.text(path)?;
    let kind = if snapshot.view.abilities.shows_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    Ok(snapshot.analysis.hover(path, text.offset(position))?.map(|hover| Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value: hover.markdown }),
        range: Some(text.range(hover.range)),
    }))
}

/// The hints that the user wants to see in a file.
pub fn wanted_hints(snapshot: &Snapshot, path: &Path) -> Cancellable<Vec<ide::InlayHint>> {
    if snapshot.view.hints == Hints::Off {
        return Ok(Vec::new());
    }
    let mut hints = snapshot.analysis.inlay_hints(path)?;
    hints.retain(|hint| !hint.is_default || snapshot.view.hints == Hints::All);
    Ok(hints)
}

pub fn hints_in(text: &Text, hints: &[ide::InlayHint], range: Range) -> Vec<InlayHint> {
    let range = text.text_range(range);
    let markdown = |value| InlayHintTooltip::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value });
    let hint = |hint: &ide::InlayHint| InlayHint {
        position: text.position(hint.offset),
        label: InlayHintLabel::String(hint.label.clone()),
        kind: Some(InlayHintKind::TYPE),
        text_edits: (!hint.edits.is_empty()).then(|| text.edits(&hint.edits)),
        tooltip: hint.tooltip.clone().map(markdown),
        padding_left: Some(hint.space_before),
        padding_right: Some(hint.space_after),
        data: None,
    };
    hints.iter().filter(|hint| (range.start..=range.end).contains(&hint.offset)).map(hint).collect()
}

pub fn code_actions(
    snapshot: &Snapshot,
    path: &Path,
    params: &CodeActionParams,
) -> Cancellable<Option<CodeActionResponse>> {
    let resolve = if snapshot.view.abilities.resolves_edits { Resolve::None } else { Resolve::All };
    let origin = ActionOrigin {
        uri: params.text_document.uri.clone(),
        range: params.range,
        version: snapshot.view.version(path),
    };
    let mut actions = Vec::new();
    for action in snapshot.analysis.code_actions(
        path,
        snapshot.text(path)?.text_range(params.range),
        resolve,
        snapshot.view.shows_audit,
    )? {
        let kind = match action.kind {
            ActionKind::QuickFix => CodeActionKind::QUICKFIX,
            ActionKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
            ActionKind::Source => CodeActionKind::SOURCE,
        };
        let is_of = |only: &CodeActionKind| format!("{}.", kind.as_str()).starts_with(&format!("{}.", only.as_str()));
        let fixes = action.fixes.as_ref().map(|fixed| snapshot.diagnostic(fixed)).transpose()?;
        let fixes_what_is_off = matches!(fixes, Some(None));
        if fixes_what_is_off || params.context.only.as_ref().is_some_and(|only| !only.iter().any(is_of)) {
            continue;
        }
        actions.push(CodeActionOrCommand::CodeAction(CodeAction {
            title: action.caveat.map_or_else(|| action.title.clone(), |caveat| format!("{} ({caveat})", action.title)),
            kind: Some(kind),
            diagnostics: fixes.flatten().map(|fixed| vec![fixed]),
            is_preferred: action.is_preferred.then_some(true),
            edit: action.edits.as_ref().map(|edits| snapshot.workspace_edit(edits)).transpose()?,
            data: action.edits.is_none().then(|| serde_json::json!(origin)),
            ..CodeAction::default()
        }));
    }
    Ok(Some(actions))
}

/// The edit and the caveat, or `None` if the action is no longer on offer.
pub fn action_edit(
    snapshot: &Snapshot,
    path: &Path,
    origin: &ActionOrigin,
    title: &str,
) -> Cancellable<Option<(WorkspaceEdit, Option<&'static str>)>> {
    if snapshot.view.version(path) != origin.version {
        return Ok(None);
    }
    let range = snapshot.text(path)?.text_range(origin.range);
    let actions = snapshot.analysis.code_actions(path, range, Resolve::Titled(title), snapshot.view.shows_audit)?;
    let Some(action) = actions.into_iter().find(|action| action.title == title) else { return Ok(None) };
    action.edits.map(|edits| Ok((snapshot.workspace_edit(&edits)?, action.caveat))).transpose()
}

pub fn completions(snapshot: &Snapshot, path: &Path, position: Position) -> Cancellable<Option<CompletionResponse>> {
    let text = snapshot.text(path)?;
    let item = |completion: ide::Completion| CompletionItem {
        label: completion.label,
        kind: Some(match completion.kind {
            CompletionKind::Qualifier => CompletionItemKind::INTERFACE,
            CompletionKind::Owner => CompletionItemKind::TYPE_PARAMETER,
        }),
        detail: completion.detail,
        text_edit: Some(CompletionTextEdit::Edit(text.edit(&completion.edit))),
        additional_text_edits: completion.import.map(|import| vec![text.edit(&import)]),
        ..CompletionItem::default()
    };
    let items: Vec<_> = snapshot.analysis.completions(path, text.offset(position))?.into_iter().map(item).collect();
    Ok((!items.is_empty()).then_some(CompletionResponse::Array(items)))
}

pub fn definition(snapshot: &Snapshot, path: &Path, position: Position) -> Cancellable<Option<GotoDefinitionResponse>> {
    let place = snapshot.analysis.definition(path, snapshot.text(path)?.offset(position))?;
    place.map(|place| snapshot.location(&place).map(GotoDefinitionResponse::Scalar)).transpose()
}

pub fn references(snapshot: &Snapshot, path: &Path, params: &ReferenceParams) -> Cancellable<Option<Vec<Location>>> {
    let offset = snapshot.text(path)?.offset(params.text_document_position.position);
    let mut places = snapshot.analysis.references(path, offset)?;
    if !params.context.include_declaration {
        let declaration = snapshot.analysis.definition(path, offset)?;
        places.retain(|place| Some(place) != declaration.as_ref());
    }
    (!places.is_empty()).then(|| places.iter().map(|place| snapshot.location(place)).collect()).transpose()
}

pub fn prepare_rename(
    snapshot: &Snapshot,
    path: &Path,
    position: Position,
) -> Cancellable<Option<PrepareRenameResponse>> {
    let text = snapshot.text(path)?;
    let range = snapshot.analysis.prepare_rename(path, text.offset(position))?;
    Ok(range.map(|range| PrepareRenameResponse::Range(text.range(range))))
}

pub fn rename(
    snapshot: &Snapshot,
    path: &Path,
    params: &RenameParams,
) -> Cancellable<Option<Result<WorkspaceEdit, String>>> {
    let offset = snapshot.text(path)?.offset(params.text_document_position.position);
    Ok(match snapshot.analysis.rename(path, offset, &params.new_name)? {
        Ok(edits) if edits.is_empty() => None,
        Ok(edits) => Some(Ok(snapshot.workspace_edit(&edits)?)),
        Err(reason) => Some(Err(reason)),
    })
}

pub fn semantic_tokens(snapshot: &Snapshot, path: &Path) -> Cancellable<Option<SemanticTokensResult>> {
    let text = snapshot.text(path)?;
    let mut previous = Position::default();
    let encode = |token: ide::OwnerToken| {
        let Range { start, end } = text.range(token.range);
        let previous = std::mem::replace(&mut previous, start);
        SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
            length: end.character - start.character,
            token_type: TOKEN_TYPES.iter().take_while(|(kind, _)| *kind != token.kind).count() as u32,
            token_modifiers_bitset: token.is_declaration.into(),
        }
    };
    let data = snapshot.analysis.owner_tokens(path)?.into_iter().map(encode).collect();
    Ok(Some(SemanticTokensResult::Tokens(SemanticTokens { result_id: None, data })))
}
