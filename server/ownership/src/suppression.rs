//! Leaving out what the user has silenced, and saying when a suppression has nothing left to silence.

use rustc_hash::FxHashSet;
use tenure_java::{Db, File, FileSpan, Role};

use crate::{Diagnostic, Severity, codes};

/// `found` is all that there is in `files`, and `is_sought` tells whether this run looks for a code at all.
pub(crate) fn apply(
    db: &dyn Db,
    files: &[File],
    mut found: Vec<Diagnostic>,
    is_sought: impl Fn(&str) -> bool,
) -> Vec<Diagnostic> {
    let (mut used, mut seen) = (FxHashSet::default(), FxHashSet::default());
    found.retain(|diagnostic| {
        let FileSpan { file, span } = diagnostic.at;
        let covering = file.map(db).suppressions.iter().enumerate().filter(|(_, suppression)| {
            suppression.scope.touches(span.start)
                && suppression.code.as_deref().is_none_or(|code| code == diagnostic.code)
        });
        let covering: Vec<_> = covering.map(|(index, _)| (file, index)).collect();
        let is_shown =
            covering.is_empty() && file.role(db) == Role::Source && seen.insert((diagnostic.at, diagnostic.code));
        used.extend(covering);
        is_shown
    });
    for &file in files.iter().filter(|file| file.role(db) == Role::Source && is_sought("unused-suppression")) {
        for (index, suppression) in file.map(db).suppressions.iter().enumerate() {
            let code = suppression.code.as_deref();
            // One without a code may be there for `audit`, whose findings sit on private fields.
            let may_be_for_audit = code.is_none() && file.text(db)[suppression.scope.range()].contains("private ");
            if used.contains(&(file, index)) || may_be_for_audit || code.is_some_and(|code| !is_sought(code)) {
                continue;
            }
            let (message, help) = match code {
                Some(code) if codes::explain(code).is_none() => {
                    (format!("there is no diagnostic `{code}` to suppress"), codes::nearest(code))
                }
                Some(code) => (format!("there is no `{code}` here to suppress"), None),
                None => ("there is nothing here to suppress".to_owned(), None),
            };
            let note = Diagnostic::new(
                "unused-suppression",
                Severity::Info,
                FileSpan { file, span: suppression.written },
                message,
            );
            found.push(note.with_help(
                help.map_or_else(|| "remove the suppression".to_owned(), |code| format!("did you mean `{code}`?")),
            ));
        }
    }
    found
}
