//! The disciplines in which a type has one qualifier out of a few: `universe`, `classic` and `oigj`.
//!
//! `rules` declares each. `slots` and `generate` turn declarations and flows into `unit`s of constraints. For
//! diagnostics `slice` solves the units that annotations reach; for hints `inference` solves and ranks them all.
//! `present` puts either into words.

mod generate;
mod inference;
mod pieces;
mod present;
mod rules;
mod slice;
mod slots;
mod system;
mod unit;

use tenure_java::{Database, Db, File, Mark};

pub(crate) use self::inference::{Inference, infer_qualifiers, provisional};
pub(crate) use self::present::{alternatives, describe, slots};
pub(crate) use self::slice::Memory;
pub(crate) use self::slots::{behaviour_of, parts};
use crate::{Diagnostic, Discipline};

pub(crate) fn is_qualifier(discipline: Discipline, mark: &Mark) -> bool {
    rules::rules(discipline).meaning(&mark.name, rules::Role::Local).is_some()
}

pub(crate) fn prepare(db: &dyn Db, discipline: Discipline, file: File) {
    unit::units_in(db, discipline, file);
}

/// What is wrong in `files`, and perhaps elsewhere.
pub(crate) fn diagnostics(db: &Database, discipline: Discipline, files: &[File]) -> Vec<Diagnostic> {
    slice::prepare(db, discipline);
    let (solved, only) =
        (slice::check_annotations(db, discipline, ()), if let &[only] = files { Some(only) } else { None });
    let mut found = present::conflicts(db.par_map(solved, |db, solved| present::reports(db, discipline, solved, only)));
    let annotated = files.iter().filter(|&&file| crate::selection::uses(db, file, discipline));
    found.extend(annotated.flat_map(|&file| present::malformed(db, discipline, file)));
    match discipline {
        Discipline::Universe => found.extend(crate::purity::diagnostics(db, files)),
        Discipline::Oigj => found.extend(files.iter().flat_map(|&file| present::shallow_clones(db, file))),
        _ => {}
    }
    found
}
