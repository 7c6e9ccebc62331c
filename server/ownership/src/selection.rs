//! Which disciplines run where, and the notes that belong to none.

use tenure_java::flow::Op;
use tenure_java::{ClassId, Db, File, FileSpan, Mark, bodies_in, classes_in};
use tenure_syntax::name;

use crate::settings::Settings;
use crate::{Diagnostic, Discipline, Remedy, Severity, options, parametric, qualifiers, sources};

const WITH_QUALIFIERS: [Discipline; 3] = [Discipline::Universe, Discipline::Classic, Discipline::Oigj];

fn discipline_of(mark: &Mark) -> Option<Discipline> {
    match mark.name {
        name if name == name!("Pure") => Some(Discipline::Universe),
        name if name == name!("Assignable") => Some(Discipline::Oigj),
        _ => WITH_QUALIFIERS.into_iter().find(|&discipline| qualifiers::is_qualifier(discipline, mark)),
    }
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Written {
    /// Those whose annotations the file has, or uses through a library.
    disciplines: Vec<Discipline>,
    lacks_import: bool,
}

#[salsa::tracked]
pub(crate) fn written_in(db: &dyn Db, file: File) -> Written {
    let mut written = Written::default();
    let mut libraries = rustc_hash::FxHashSet::<ClassId>::default();
    let mut marks: Vec<&Mark> =
        classes_in(db, file).iter().flat_map(|class| class.marks(db)).map(|(_, mark)| mark).collect();
    libraries.extend(
        classes_in(db, file)
            .iter()
            .flat_map(|class| &class.header(db).supertypes)
            .filter_map(|ty| Some(ty.as_class()?.0)),
    );
    for flows in bodies_in(db, file).iter().map(|body| body.flows(db)) {
        marks.extend(flows.marks.iter().map(|(_, mark)| mark));
        libraries.extend(flows.flows.iter().filter_map(|flow| match &flow.op {
            Op::Call(call) => Some(call.method.id.class),
            Op::New(new) => new.constructor.as_ref().map(|call| call.method.id.class),
            Op::Read(access) | Op::Write(access, _) => Some(access.field.id.class),
            _ => None,
        }));
    }
    let annotated =
        libraries.into_iter().filter(|class| !class.binary_name().starts_with("java.") && !class.outline(db).is_source);
    marks.extend(annotated.flat_map(|class| class.marks(db)).map(|(_, mark)| mark));
    written.lacks_import = marks.iter().any(|mark| mark.lacks_import);
    written.disciplines = marks.into_iter().filter_map(discipline_of).collect();
    written.disciplines.extend(parametric::is_used_in(db, file).then_some(Discipline::Gradual));
    written.disciplines.sort();
    written.disciplines.dedup();
    written
}

#[salsa::tracked(returns(deref))]
fn written(db: &dyn Db) -> Vec<Discipline> {
    let mut all: Vec<_> = sources(db).iter().flat_map(|&file| &written_in(db, file).disciplines).copied().collect();
    all.sort();
    all.dedup();
    all
}

pub fn has_annotations(db: &dyn Db) -> bool {
    !written(db).is_empty()
}

/// The disciplines of files for which none is chosen by path.
pub(crate) fn general(db: &dyn Db) -> Vec<Discipline> {
    match options(db).discipline {
        Some(chosen) => vec![chosen],
        None if written(db).is_empty() => vec![Discipline::Universe],
        None => written(db).to_vec(),
    }
}

pub(crate) fn chosen_by_path(db: &dyn Db, file: File) -> Option<Vec<Discipline>> {
    let by_path = Settings::get(db).by_path(db);
    by_path.binary_search_by(|(path, _)| path.as_path().cmp(file.path(db))).ok().map(|index| vec![by_path[index].1])
}

pub fn disciplines_of(db: &dyn Db, file: File) -> Vec<Discipline> {
    chosen_by_path(db, file).unwrap_or_else(|| general(db))
}

/// All that run somewhere in the workspace.
pub fn disciplines(db: &dyn Db) -> Vec<Discipline> {
    let mut all: Vec<_> = general(db)
        .into_iter()
        .chain(Settings::get(db).by_path(db).iter().map(|&(_, discipline)| discipline))
        .collect();
    all.sort();
    all.dedup();
    all
}

/// Those that can find anything: code with no annotation gets no error and no warning.
pub(crate) fn checked(db: &dyn Db) -> Vec<Discipline> {
    disciplines(db)
        .into_iter()
        .filter(|discipline| discipline.is_parametric() || written(db).contains(discipline))
        .collect()
}

fn missing_imports(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let in_classes = classes_in(db, file)
        .iter()
        .flat_map(|class| class.marks(db).iter().filter_map(|(_, mark)| Some((mark, class.span(db, mark.span)?))));
    let in_bodies = bodies_in(db, file)
        .iter()
        .flat_map(|body| body.flows(db).marks.iter().map(|(_, mark)| (mark, body.span(db, mark.span))));
    let mut lacking: Vec<_> = in_classes
        .chain(in_bodies)
        .filter(|(mark, _)| mark.lacks_import)
        .map(|(mark, at)| (mark.name.as_str(), at))
        .collect();
    lacking.sort_by_key(|&(name, at)| (name, at.span));
    lacking.dedup_by_key(|&mut (name, _)| name);
    let note = |(name, at)| Diagnostic {
        remedies: vec![Remedy::Import(name)],
        ..Diagnostic::new(
            "missing-import",
            Severity::Info,
            at,
            format!("`@{name}` is not imported; it is read as `tenure.qual.{name}`"),
        )
    };
    lacking.into_iter().map(note).collect()
}

pub(crate) fn notes(db: &dyn Db, files: &[File]) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    for &file in files {
        if let Some(mut span) = file.map(db).syntax_error {
            // The parser may give up on a whole class, and the note is meant to be quiet.
            let rest = file.text(db).get(span.range()).unwrap_or_default();
            span.end = span.start + rest.find(['\n', '\r']).unwrap_or(rest.len()) as u32;
            let message = "this does not parse, so the file is checked only as far as it does".to_owned();
            notes.push(Diagnostic::new("syntax", Severity::Info, FileSpan { file, span }, message));
        }
        if written_in(db, file).lacks_import {
            notes.extend(missing_imports(db, file));
        }
    }
    notes
}

pub(crate) fn uses(db: &dyn Db, file: File, discipline: Discipline) -> bool {
    written_in(db, file).disciplines.contains(&discipline)
}
