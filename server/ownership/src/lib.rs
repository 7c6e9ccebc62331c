//! The ownership disciplines, the library model and their diagnostics.
//!
//! Disciplines read declarations and flows, never syntax trees. `universe`, `classic` and `oigj` are tables over one
//! engine, in `qualifiers`; `gradual` and `strict` share another, in `parametric`.

mod audit;
pub mod codes;
mod describe;
mod disjoint_sets;
pub mod model;
pub mod parametric;
mod purity;
mod qualifiers;
mod references;
mod report;
mod retained;
mod selection;
mod settings;
mod suppression;
mod wording;

use std::sync::atomic::{AtomicUsize, Ordering};

use tenure_java::{Database, Db, File, Role, Workspace};

pub use crate::audit::audit;
pub use crate::describe::{describe, describe_promptly, infer, is_inference_behind};
pub use crate::references::{Reference, ReferenceKind, references};
pub use crate::report::{Description, Diagnostic, Note, Proposal, Remedy, Severity, Slot, SlotKind, Target};
pub use crate::selection::{disciplines, disciplines_of, has_annotations};
pub use crate::settings::{Discipline, Options, StubFile, database, options, set_disciplines_by_path, set_options};

impl Discipline {
    fn is_parametric(self) -> bool {
        matches!(self, Discipline::Gradual | Discipline::Strict)
    }
}

/// The files of the workspace, without those that stand in for a missing JDK.
#[salsa::tracked(returns(deref))]
pub fn sources(db: &dyn Db) -> Vec<File> {
    Workspace::get(db).files(db).iter().copied().filter(|file| file.role(db) != Role::Signatures).collect()
}

/// Does on all cores what the whole-workspace queries would do on one. `progress` is told files done, and in all.
pub fn prepare(db: &Database, for_inference: bool, progress: &(dyn Fn(usize, usize) + Sync)) {
    let prepared = &retained::retained(db).prepared[usize::from(for_inference)];
    let revision = Some(salsa::plumbing::current_revision(db));
    if *retained::lock(prepared) == revision {
        return;
    }
    let (files, done) = (sources(db), AtomicUsize::new(0));
    let step = || progress(done.fetch_add(1, Ordering::Relaxed).div_ceil(2), files.len());
    db.par_map(files, |db, &file| {
        selection::written_in(db, file);
        purity::prepare_overrides(db, file);
        step();
    });
    let mut needed = if for_inference { disciplines(db) } else { selection::checked(db) };
    needed.retain(|discipline| !discipline.is_parametric());
    if for_inference || needed.contains(&Discipline::Universe) {
        db.par_map(files, |db, &file| purity::prepare(db, file));
    }
    // The fixpoint takes one core, so it starts first and the others go on to the files.
    let jobs: Vec<_> = for_inference.then_some(None).into_iter().chain(files.iter().map(Some)).collect();
    db.par_map(&jobs, |db, &file| match file {
        None => purity::settle(db),
        Some(&file) => {
            needed.iter().for_each(|&discipline| qualifiers::prepare(db, discipline, file));
            step();
        }
    });
    *retained::lock(prepared) = revision;
}

/// Everything that is not suppressed, in no particular order. It never waits for the whole workspace's inference.
pub fn diagnostics(db: &Database) -> Vec<Diagnostic> {
    diagnostics_in(db, sources(db))
}

/// Those of [`diagnostics`] that sit in one file, without the time that it takes to put the others into words.
pub fn file_diagnostics(db: &Database, file: File) -> Vec<Diagnostic> {
    diagnostics_in(db, &[file])
}

fn diagnostics_in(db: &Database, files: &[File]) -> Vec<Diagnostic> {
    prepare(db, false, &|_, _| {});
    let (mut found, wanted) = (Vec::new(), rustc_hash::FxHashSet::from_iter(files));
    for discipline in selection::checked(db) {
        let own = if discipline.is_parametric() {
            parametric::diagnostics(db, discipline, files)
        } else {
            qualifiers::diagnostics(db, discipline, files)
        };
        let is_wanted = |file| wanted.contains(&file) && disciplines_of(db, file).contains(&discipline);
        found.extend(own.into_iter().filter(|diagnostic| is_wanted(diagnostic.at.file)));
    }
    found.extend(selection::notes(db, files));
    suppression::apply(db, files, found, |code| !codes::is_of_audit(code))
}

/// The slots of a file, in each of its disciplines. Call [`prepare`] first to use all cores.
pub fn slots(db: &Database, file: File) -> Vec<Slot> {
    let of = |discipline: Discipline| {
        if discipline.is_parametric() {
            parametric::slots(db, discipline, file)
        } else {
            qualifiers::slots(db, discipline, file)
        }
    };
    disciplines_of(db, file).into_iter().flat_map(of).collect()
}

pub fn pure_methods(db: &Database, file: File) -> Vec<Slot> {
    purity::pure_methods(db, file)
}

/// Other annotations that the declaration at `offset` could be given.
pub fn alternatives(db: &Database, file: File, offset: u32) -> Vec<Remedy> {
    let with_qualifiers = disciplines_of(db, file).into_iter().filter(|discipline| !discipline.is_parametric());
    with_qualifiers.flat_map(|discipline| qualifiers::alternatives(db, discipline, file, offset)).collect()
}
