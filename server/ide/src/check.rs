//! The disciplines' findings, with paths for files.

use std::path::Path;

use tenure_java::{Database, Role};
use tenure_ownership::model::{StubProblem, stub_problems};
use tenure_ownership::{self as ownership, Note};

use crate::{Diagnostic, Place, Related, Severity, outline};

pub fn diagnostics(db: &Database, only: Option<&Path>) -> Vec<Diagnostic> {
    let is_wanted = |path: &Path| only.is_none_or(|only| only == path);
    let found = match only {
        Some(path) => {
            let file = db.file(path).filter(|file| file.role(db) != Role::Signatures);
            file.map(|file| ownership::file_diagnostics(db, file)).unwrap_or_default()
        }
        None => ownership::diagnostics(db),
    };
    let in_sources = found.iter().map(|it| located(db, it));
    let mut all: Vec<_> =
        in_sources.chain(stub_problems(db).iter().filter(|it| is_wanted(&it.path)).map(bad_stub)).collect();
    all.sort();
    all.dedup();
    all
}

pub fn audit(db: &Database) -> Vec<Diagnostic> {
    let mut all: Vec<_> = ownership::audit(db).iter().map(|finding| located(db, finding)).collect();
    all.sort();
    all.sort_by_key(|finding| finding.code != "modified-outside");
    all
}

pub fn located(db: &Database, found: &ownership::Diagnostic) -> Diagnostic {
    Diagnostic {
        place: Place::of(db, found.at),
        code: found.code,
        severity: match found.severity {
            ownership::Severity::Error => Severity::Error,
            ownership::Severity::Warning => Severity::Warning,
            ownership::Severity::Info => Severity::Info,
        },
        message: found.message.clone(),
        label: found.label.clone(),
        help: found.help.clone(),
        related: route(db, &found.route),
        member: outline::member_name(db, found.at.file, found.at.span.start),
    }
}

pub fn route(db: &Database, notes: &[Note]) -> Vec<Related> {
    notes.iter().map(|note| Related { place: Place::of(db, note.at), message: note.message.clone() }).collect()
}

fn bad_stub(problem: &StubProblem) -> Diagnostic {
    Diagnostic {
        place: Place { path: problem.path.clone(), range: problem.span.into() },
        code: "bad-stub",
        severity: Severity::Error,
        message: problem.message.clone(),
        label: None,
        help: problem.help.clone(),
        related: Vec::new(),
        member: String::new(),
    }
}
