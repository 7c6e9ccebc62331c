//! Code actions, a file for each.

mod add_import;
mod add_owner_parameters;
mod annotate;
mod construct_from;
mod copies;
mod copy_in;
mod fill_owner_arguments;
mod return_copy;
mod rewrite;
mod suppress;
mod write_inferred;

use tenure_java::{Database, File, FileSpan, Role};
use tenure_ownership::{self as ownership, Remedy};

use crate::{ActionKind, CodeAction, Diagnostic, FileEdit, Resolve, Severity, TextRange, check};

/// The actions at one place, as they are gathered.
struct Menu<'a> {
    db: &'a Database,
    file: File,
    range: TextRange,
    resolve: Resolve<'a>,
    /// What the actions now being added mend.
    mended: Option<Diagnostic>,
    actions: Vec<CodeAction>,
}

impl Menu<'_> {
    fn touches(&self, at: FileSpan) -> bool {
        at.file == self.file && self.range.touches(at.span.into())
    }

    /// Adds a quick fix for the present diagnostic, or else a rewrite.
    fn offer<E: IntoIterator<Item = FileEdit>>(&mut self, title: String, edits: impl FnOnce() -> E) {
        self.offer_as(if self.mended.is_some() { ActionKind::QuickFix } else { ActionKind::Rewrite }, title, edits);
    }

    fn offer_as<E: IntoIterator<Item = FileEdit>>(
        &mut self,
        kind: ActionKind,
        title: String,
        edits: impl FnOnce() -> E,
    ) {
        if self.actions.iter().any(|action| action.title == title) {
            return;
        }
        let is_asked = self.resolve == Resolve::All || self.resolve == Resolve::Titled(&title);
        let edits = is_asked.then(|| Vec::from_iter(edits()));
        if edits.as_ref().is_none_or(|edits| !edits.is_empty()) {
            let fixes = self.mended.clone();
            self.actions.push(CodeAction { title, kind, fixes, is_preferred: false, edits, caveat: None });
        }
    }

    fn offer_remedy(&mut self, remedy: &Remedy) {
        match remedy {
            Remedy::Annotate { title, proposals } => annotate::offer(self, title, proposals),
            Remedy::Rewrite { title, edits } => rewrite::offer(self, title, edits),
            Remedy::ReturnCopy { value, ty } => return_copy::offer(self, *value, *ty),
            Remedy::CopyIn { value, ty } => copy_in::offer(self, *value, *ty),
            Remedy::Import(annotation) => add_import::offer(self, annotation),
            Remedy::ConstructFrom { clone, fields } => construct_from::offer(self, *clone, fields),
            Remedy::AddOwnerParameters(class) => add_owner_parameters::offer(self, *class),
            Remedy::FillOwnerArguments(at) => fill_owner_arguments::offer(self, *at),
        }
    }

    /// A copy is also offered where it would be made, which may be far from the diagnostic.
    fn mend(&mut self, diagnostic: &ownership::Diagnostic) {
        let is_here = self.touches(diagnostic.at);
        let is_made_here = |remedy: &Remedy| matches!(remedy, Remedy::ReturnCopy { value, .. } | Remedy::CopyIn { value, .. } if self.touches(*value));
        let remedies: Vec<_> = diagnostic.remedies.iter().filter(|remedy| is_here || is_made_here(remedy)).collect();
        if !is_here && remedies.is_empty() {
            return;
        }
        self.mended = Some(check::located(self.db, diagnostic));
        let first = self.actions.len();
        remedies.into_iter().for_each(|remedy| self.offer_remedy(remedy));
        self.actions.get_mut(first).into_iter().for_each(|action| action.is_preferred = action.caveat.is_none());
        if is_here {
            suppress::offer(self, diagnostic);
        }
        self.mended = None;
    }
}

pub fn code_actions(
    db: &Database,
    file: File,
    range: TextRange,
    resolve: Resolve,
    with_audit: bool,
) -> Vec<CodeAction> {
    if file.role(db) != Role::Source {
        return Vec::new();
    }
    let mut menu = Menu { db, file, range, resolve, mended: None, actions: Vec::new() };
    let audit = if with_audit { ownership::audit(db) } else { Vec::new() };
    ownership::diagnostics(db).iter().chain(&audit).for_each(|diagnostic| menu.mend(diagnostic));
    add_owner_parameters::offer_at_declaration(&mut menu);
    // The rest needs inference over the whole workspace, which the fix for an error should not wait for.
    if !menu.actions.iter().filter_map(|action| action.fixes.as_ref()).any(|mended| mended.severity == Severity::Error)
    {
        ownership::alternatives(db, file, range.start).iter().for_each(|remedy| menu.offer_remedy(remedy));
        write_inferred::offer(&mut menu);
    }
    menu.actions
}
