//! What outlives a revision outside salsa, because salsa would compute all of it again or throw it away.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use salsa::{Durability, Revision};
use tenure_java::Db;

use crate::Discipline;
use crate::purity::Graph;
use crate::qualifiers::{Inference, Memory};

#[derive(Default)]
pub(crate) struct Retained {
    pub call_graph: Mutex<Graph>,
    /// By discipline.
    pub checks: [Memory; 5],
    /// When all files were last prepared for diagnostics, and for inference.
    pub prepared: [Mutex<Option<Revision>>; 2],
    pub inferred: Mutex<Option<Arc<Inferred>>>,
}

/// The last inference over the whole workspace that ran to its end.
pub(crate) struct Inferred {
    pub revision: Revision,
    /// Whether a user would notice it run again.
    pub is_noticeable: bool,
    /// The disciplines of files for which none was chosen by path.
    pub general: Vec<Discipline>,
    pub qualifiers: Vec<(Discipline, Arc<Inference>)>,
}

#[salsa::input(singleton)]
struct Holder {
    retained: Retained,
}

pub(crate) fn install(db: &dyn Db) {
    let _ = Holder::builder(Retained::default()).durability(Durability::HIGH).new(db);
}

pub(crate) fn retained(db: &dyn Db) -> &Retained {
    Holder::get(db).retained(db)
}

/// A cancellation poisons a lock, and leaves what it guards whole.
pub(crate) fn lock<T>(retained: &Mutex<T>) -> MutexGuard<'_, T> {
    retained.lock().unwrap_or_else(PoisonError::into_inner)
}
