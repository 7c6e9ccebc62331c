//! The checks of a workspace, and their findings as diagnostics.

use tenure_java::{BodyId, ClassId, Database, Db, File, FileSpan, Place, bodies_in, classes_in};
use tenure_syntax::Span;

use super::finding::{Cure, Finding};
use super::plain::{is_plain_body, is_plain_class};
use super::walk::{Purpose, Walker};
use super::{Cx, Policy, effects, upgrades};
use crate::{Diagnostic, Discipline, Note, Proposal, Remedy, Severity, Target};

#[salsa::tracked(returns(deref))]
fn check_body_owners(db: &dyn Db, body: BodyId, policy: Policy) -> Vec<Finding> {
    if is_plain_body(db, body) { Vec::new() } else { Walker::of_body(Cx { db, policy }, body, Purpose::Check).findings }
}

#[salsa::tracked(returns(deref))]
fn check_class_owners(db: &dyn Db, class: ClassId, policy: Policy) -> Vec<Finding> {
    if is_checked_in_body(db, class) || is_plain_class(db, class) {
        Vec::new()
    } else {
        Walker::of_class(Cx { db, policy }, class).findings
    }
}

/// The owners of a local class can be those of the code around it.
pub(super) fn is_checked_in_body(db: &dyn Db, class: ClassId) -> bool {
    !class.is_interface(db) && class.enclosing(db).any(|around| around.outline(db).within.is_some())
}

#[salsa::tracked(returns(deref))]
fn check_file_owners(db: &dyn Db, file: File, policy: Policy) -> Vec<Finding> {
    let of_classes = classes_in(db, file).iter().flat_map(|&class| check_class_owners(db, class, policy));
    let of_bodies = bodies_in(db, file).iter().flat_map(|&body| check_body_owners(db, body, policy));
    let mut found: Vec<Finding> = of_classes.chain(of_bodies).cloned().collect();
    let cx = Cx { db, policy };
    if effects::are_used(db) {
        found.extend(effects::findings(cx, file));
        found.extend(upgrades::findings(db, file));
    }
    found
}

/// Suppressions and generated files are filtered out by the caller.
pub fn diagnostics(db: &Database, discipline: Discipline, files: &[File]) -> Vec<Diagnostic> {
    let found = db.par_map(files, |db, &file| {
        let cx = Cx::new(db, discipline);
        let mut found: Vec<_> =
            check_file_owners(db, file, cx.policy).iter().filter_map(|finding| diagnostic(cx, finding)).collect();
        found.sort_by_key(|diagnostic| (diagnostic.at.span, diagnostic.code));
        // A record component is a field, a parameter and a result at once.
        found.dedup_by(|a, b| (a.at, a.code) == (b.at, b.code));
        found
    });
    found.concat()
}

fn diagnostic(cx: Cx, finding: &Finding) -> Option<Diagnostic> {
    let severity = if finding.is_error() { Severity::Error } else { Severity::Warning };
    let at = finding.at.locate(cx.db)?;
    let note = |(anchor, message): &(super::finding::Anchor, String)| {
        Some(Note { at: anchor.locate(cx.db)?, message: message.clone() })
    };
    Some(Diagnostic {
        help: finding.help.clone(),
        route: finding.related.iter().filter_map(note).filter(|note| note.at != at).collect(),
        remedies: finding.cures.iter().filter_map(|cure| remedy(cx, cure, at)).collect(),
        ..Diagnostic::new(finding.code, severity, at, finding.message.clone())
    })
}

pub(super) fn declaration_target(db: &dyn Db, class: ClassId, place: Place) -> Option<Target> {
    let decl = &class.source(db)?.decl;
    let whole = place.method().map_or(Some(decl.span), |key| Some(decl.method(key)?.span))?;
    Some(Target::Declaration { whole: class.span(db, whole)?, name: class.name_span(db, place)? })
}

fn remedy(cx: Cx, cure: &Cure, at: FileSpan) -> Option<Remedy> {
    let db = cx.db;
    Some(match cure {
        Cure::Replace(anchor, text) => {
            Remedy::Rewrite { title: format!("Change to `{text}`"), edits: vec![(anchor.locate(db)?, text.clone())] }
        }
        &Cure::Clause { class, place, annotation, ref item } => {
            let title = format!("Add `{item}` to `@{annotation}`");
            let written =
                class.marks_at(db, place).find(|mark| &*mark.name == annotation).and_then(|mark| mark.arg("value"));
            if let Some(arg) = written {
                let text =
                    if arg.value.trim().is_empty() { item.clone() } else { format!("{}, {item}", arg.value.trim()) };
                return Some(Remedy::Rewrite { title, edits: vec![(class.span(db, arg.span)?, text)] });
            }
            let proposal = Proposal {
                target: declaration_target(db, class, place)?,
                annotation,
                argument: Some(item.clone()),
                replaces: None,
            };
            Remedy::Annotate { title: format!("Add `@{annotation}(\"{item}\")`"), proposals: vec![proposal] }
        }
        Cure::FillOwners => Remedy::FillOwnerArguments(at),
        Cure::AddOwnerParams(class) => Remedy::AddOwnerParameters(*class),
        Cure::KeepVersions(method) => {
            let mark = method.class.marks_at(db, Place::Method(method.key)).find(|mark| &*mark.name == "Transform")?;
            let edits = match (mark.arg("versions"), mark.arg("value")) {
                (Some(versions), _) => vec![(method.class.span(db, versions.span)?, "true".to_owned())],
                (None, name) => {
                    let (whole, name) = (method.class.span(db, mark.span)?, method.class.span(db, name?.span)?);
                    let before = whole.file.text(db).get(whole.span.start as usize..name.span.start as usize)?;
                    let after = whole.file.text(db).get(name.span.end as usize..whole.span.end as usize)?;
                    let (open, close) =
                        (whole.span.start as usize + before.rfind('(')? + 1, name.span.end as usize + after.find(')')?);
                    let value = if after.starts_with('"') {
                        format!("\"{}\"", name.text(db))
                    } else {
                        name.text(db).to_owned()
                    };
                    vec![(
                        FileSpan { span: Span::new(open, close), ..whole },
                        format!("value = {value}, versions = true"),
                    )]
                }
            };
            Remedy::Rewrite { title: "Keep old versions for this transform".to_owned(), edits }
        }
    })
}
