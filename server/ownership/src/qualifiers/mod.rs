//! The disciplines in which a type has one qualifier out of a few: `universe`, `classic` and `oigj`.
//!
//! `rules` declares each. `slots` and `generate` turn declarations and flows into `unit`s of constraints. For
//! diagnostics `slice` solves the units that annotations reach; for hints `inference` solves and ranks them all.
//! `present` puts either into words.

mod generate;
mod inference;
mod present;
mod rules;
mod slice;
mod slots;
mod system;
mod unit;

use tenure_java::{Db, File, Mark};

pub(crate) use self::present::{alternatives, describe, slots};
pub(crate) use self::slots::{behaviour_of, parts};
use crate::{Diagnostic, Discipline};

pub(crate) fn is_qualifier(discipline: Discipline, mark: &Mark) -> bool {
    rules::rules(discipline).meaning(&mark.name, rules::Role::Local).is_some()
}

pub(crate) fn prepare(db: &dyn Db, discipline: Discipline, file: File) {
    unit::units_in(db, discipline, file);
}

pub(crate) fn diagnostics(db: &dyn Db, discipline: Discipline) -> Vec<Diagnostic> {
    let files: Vec<_> =
        crate::sources(db).iter().copied().filter(|&file| crate::selection::uses(db, file, discipline)).collect();
    let mut found = present::conflicts(db, discipline, slice::check_annotations(db, discipline, ()));
    found.extend(files.iter().flat_map(|&file| present::malformed(db, discipline, file)));
    match discipline {
        Discipline::Universe => found.extend(crate::purity::diagnostics(db, crate::sources(db))),
        Discipline::Oigj => found.extend(crate::sources(db).iter().flat_map(|&file| present::shallow_clones(db, file))),
        _ => {}
    }
    found
}
