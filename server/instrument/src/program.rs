//! The workspace as a whole: whether it needs checks at all, and the files that are written.

use std::collections::BTreeMap;
use std::path::PathBuf;

use tenure_java::{BodyId, ClassId, Database, Db, File, FileSpan, Role, bodies_in, classes_in};
use tenure_ownership::parametric::runtime::{BodyChecks, body_checks};
use tenure_ownership::{Diagnostic, Discipline, Severity, options, parametric};
use tenure_syntax::Span;
use tenure_syntax::tokens::{self, Token};

use crate::edits::Edits;
use crate::{annotations, classes, code};

macro_rules! runtime {
    ($($name:literal)*) => {
        &[$((concat!("tenure/runtime/", $name, ".java"), include_str!(concat!("../java/tenure/runtime/", $name, ".java")))),*]
    };
}

const RUNTIME: &[(&str, &str)] = runtime!("Announcements" "Owned" "OwnedObject" "OwnerChecks" "Owners" "OwnershipError" "Records" "SideTable" "package-info");

/// Where a file goes: in the folder of its package.
pub fn output_path(db: &dyn Db, file: File) -> PathBuf {
    let folders = file.imports(db).package.as_str().split('.').filter(|folder| !folder.is_empty());
    folders.collect::<PathBuf>().join(file.path(db).file_name().unwrap_or_default())
}

fn is_silenced(db: &dyn Db, found: &Diagnostic) -> bool {
    let mut suppressions = found.at.file.map(db).suppressions.iter();
    found.at.file.role(db) == Role::Generated
        || suppressions.any(|each| {
            each.scope.touches(found.at.span.start) && each.code.as_ref().is_none_or(|code| code == found.code)
        })
}

fn translate(
    db: &dyn Db,
    file: File,
    checks: &[(BodyId, BodyChecks)],
    loosened: &[ClassId],
) -> Result<String, Vec<Diagnostic>> {
    let (mut edits, map) = (Edits::new(db, file), file.map(db));
    if let Some(span) = map.syntax_error.or(map.skipped.as_ref().map(|_| Span::default())) {
        edits.refuse(
            FileSpan { file, span },
            "a file that does not parse",
            "its objects and checks would be missed; mend the syntax first",
        );
        return Err(edits.refusals);
    }
    classes_in(db, file).iter().for_each(|&class| classes::translate(&mut edits, class));
    checks.iter().for_each(|(body, checks)| code::translate(&mut edits, *body, checks, loosened));
    let is_taken = |word: &Token| word.text == "OwnerChecks" || word.text.starts_with("tenure$");
    if let Some(word) = tokens::code(edits.text).find(is_taken).filter(|_| !edits.is_empty()) {
        let what = format!("a file that uses the name `{}`, as the inserted code does", word.text);
        edits.refuse(
            FileSpan { file, span: word.span() },
            &what,
            "rename it; if the file is instrumented already, name its original",
        );
    }
    if !edits.refusals.is_empty() {
        return Err(edits.refusals);
    }
    if !edits.is_empty() {
        let start = if edits.text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        edits.insert(map.package.map_or(start, |package| package.end as usize), "import tenure.runtime.OwnerChecks; ");
    }
    Ok(edits.apply())
}

/// Every source file with the checks that its `runtime-cast` and `boundary-check` warnings promise, and the runtime's
/// sources, by their paths in the output folder. A program without such warnings is left as it is written.
///
/// Fails with the ownership errors, or else with what cannot be instrumented.
pub fn instrument(db: &Database) -> Result<Vec<(PathBuf, String)>, Vec<Diagnostic>> {
    let files: Vec<File> = db.files().iter().copied().filter(|file| file.role(db) != Role::Signatures).collect();
    let is_used = || files.iter().any(|&file| parametric::is_used_in(db, file));
    let found = match options(db).discipline {
        Some(discipline @ (Discipline::Gradual | Discipline::Strict)) => {
            parametric::diagnostics(db, discipline, &files)
        }
        None if is_used() => parametric::diagnostics(db, Discipline::Gradual, &files),
        _ => Vec::new(),
    };
    let needs_checks = found.iter().any(|found| ["runtime-cast", "boundary-check"].contains(&found.code));
    let mut errors: Vec<_> =
        found.into_iter().filter(|found| found.severity == Severity::Error && !is_silenced(db, found)).collect();
    if !errors.is_empty() {
        return Err(errors);
    }
    let texts = if needs_checks {
        let checks = db.par_map(&files, |db, &file| {
            (file, bodies_in(db, file).iter().map(|&body| (body, body_checks(db, body))).collect::<Vec<_>>())
        });
        let mut loosened: Vec<_> =
            checks.iter().flat_map(|(_, bodies)| bodies).flat_map(|(_, checks)| &checks.loosened).copied().collect();
        loosened.sort();
        loosened.dedup();
        db.par_map(&checks, |db, (file, checks)| translate(db, *file, checks, &loosened))
    } else {
        files.iter().map(|file| Ok(file.text(db).to_string())).collect()
    };
    let mut written = BTreeMap::new();
    for (&file, text) in files.iter().zip(texts) {
        let path = output_path(db, file);
        match text.map(|text| written.insert(path.clone(), text)) {
            Ok(None) => {}
            Ok(Some(_)) => {
                let message = format!("cannot instrument two files that would both be written to `{}`", path.display());
                let clash = Diagnostic::error("cannot-instrument", FileSpan { file, span: Span::default() }, message);
                errors.push(clash.with_help("instrument each module by itself, or leave one out with `--exclude`"));
            }
            Err(refusals) => errors.extend(refusals),
        }
    }
    let has_annotations = written.values().any(|text| text.contains("tenure.qual"));
    let shipped = RUNTIME.iter().map(|&(path, text)| (path.to_owned(), text));
    for (path, text) in shipped.chain(annotations::sources().into_iter().filter(|_| has_annotations)) {
        written.entry(path.into()).or_insert_with(|| text.to_owned());
    }
    if errors.is_empty() { Ok(written.into_iter().collect()) } else { Err(errors) }
}
