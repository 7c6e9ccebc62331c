//! What is said of a place, exactly or at once.

use std::sync::Arc;

use salsa::plumbing::current_revision;
use tenure_java::{Database, File};

use crate::parametric::Proposals;
use crate::qualifiers::{self, infer_qualifiers};
use crate::retained::{Inferred, lock, retained};
use crate::{Description, Discipline, parametric, selection, sources};

/// Inference of qualifiers over fewer constraints, and of owners over fewer bodies, is over before anyone could notice.
const UNNOTICED_CONSTRAINTS: usize = 20_000;
const UNNOTICED_BODIES: usize = 1_000;

/// Infers the whole workspace, and keeps the qualifiers for [`describe_promptly`].
pub fn infer(db: &Database) {
    let (mut qualifiers, mut is_noticeable) = (Vec::new(), false);
    for discipline in selection::disciplines(db) {
        if discipline.is_parametric() {
            parametric::infer_owners(db, discipline);
            is_noticeable |= sources(db).iter().map(|file| file.bodies(db).len()).sum::<usize>() > UNNOTICED_BODIES;
        } else {
            let inference = infer_qualifiers(db, discipline, ()).clone();
            is_noticeable |= inference.system.solver.constraint_count() > UNNOTICED_CONSTRAINTS;
            qualifiers.push((discipline, inference));
        }
    }
    let inferred =
        Inferred { revision: current_revision(db), is_noticeable, general: selection::general(db), qualifiers };
    *lock(&retained(db).inferred) = Some(Arc::new(inferred));
}

fn outdated(db: &Database) -> Option<Arc<Inferred>> {
    lock(&retained(db).inferred).clone().filter(|last| last.is_noticeable && last.revision != current_revision(db))
}

/// Whether the workspace has changed since [`infer`] ran, and is so large that a user would notice it run again.
pub fn is_inference_behind(db: &Database) -> bool {
    outdated(db).is_some()
}

/// What each discipline of the file has to say of the place at `offset`.
pub fn describe(db: &Database, file: File, offset: u32) -> Vec<Description> {
    let of = |discipline| describe_in(db, discipline, file, offset);
    selection::disciplines_of(db, file).into_iter().filter_map(of).collect()
}

fn describe_in(db: &Database, discipline: Discipline, file: File, offset: u32) -> Option<Description> {
    if discipline.is_parametric() {
        parametric::describe(db, discipline, file, offset, Proposals::Included)
    } else {
        qualifiers::describe(db, discipline, infer_qualifiers(db, discipline, ()), file, offset)
    }
}

/// As [`describe`], but if [`is_inference_behind`], it builds on the last qualifiers and says so, and
/// proposes no owners.
pub fn describe_promptly(db: &Database, file: File, offset: u32) -> Vec<Description> {
    let Some(last) = outdated(db) else {
        return describe(db, file, offset);
    };
    let of = |discipline| match last.qualifiers.iter().find(|(inferred, _)| *inferred == discipline) {
        Some((_, earlier)) => {
            let inference = qualifiers::provisional(db, discipline, file, offset, earlier);
            qualifiers::describe(db, discipline, &inference, file, offset)
        }
        None if discipline.is_parametric() => parametric::describe(db, discipline, file, offset, Proposals::LeftOut),
        None => describe_in(db, discipline, file, offset),
    };
    selection::chosen_by_path(db, file).unwrap_or_else(|| last.general.clone()).into_iter().filter_map(of).collect()
}
