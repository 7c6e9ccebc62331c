//! What is said of a place, exactly or at once.

use std::sync::Arc;

use salsa::plumbing::current_revision;
use tenure_java::{Database, File};

use crate::qualifiers::{self, infer_qualifiers};
use crate::retained::{Inferred, lock, retained};
use crate::{Description, Discipline, parametric, selection};

/// Inference over fewer constraints than this is over before anyone could notice.
const UNNOTICED: usize = 20_000;

/// Infers the qualifiers of the whole workspace, and keeps them for [`describe_promptly`].
pub fn infer(db: &Database) {
    let with_qualifiers = selection::disciplines(db).into_iter().filter(|discipline| !discipline.is_parametric());
    let qualifiers =
        with_qualifiers.map(|discipline| (discipline, infer_qualifiers(db, discipline, ()).clone())).collect();
    let inferred = Inferred { revision: current_revision(db), general: selection::general(db), qualifiers };
    *lock(&retained(db).inferred) = Some(Arc::new(inferred));
}

fn outdated(db: &Database) -> Option<Arc<Inferred>> {
    let last = lock(&retained(db).inferred).clone().filter(|last| last.revision != current_revision(db))?;
    let constraints = last.qualifiers.iter().map(|(_, inference)| inference.system.solver.constraint_count());
    (constraints.sum::<usize>() > UNNOTICED).then_some(last)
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
        parametric::describe(db, discipline, file, offset)
    } else {
        qualifiers::describe(db, discipline, infer_qualifiers(db, discipline, ()), file, offset)
    }
}

/// As [`describe`], but if [`is_inference_behind`], it builds on the last result and says so.
pub fn describe_promptly(db: &Database, file: File, offset: u32) -> Vec<Description> {
    let Some(last) = outdated(db) else {
        return describe(db, file, offset);
    };
    let of = |discipline| match last.qualifiers.iter().find(|(inferred, _)| *inferred == discipline) {
        Some((_, earlier)) => {
            let inference = qualifiers::provisional(db, discipline, file, offset, earlier);
            qualifiers::describe(db, discipline, &inference, file, offset)
        }
        None => describe_in(db, discipline, file, offset),
    };
    selection::chosen_by_path(db, file).unwrap_or_else(|| last.general.clone()).into_iter().filter_map(of).collect()
}
