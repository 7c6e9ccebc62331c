//! Purity, through reference immutability.
//!
//! A method's [`Summary`] says of its receiver and each parameter whether it is `mutable` (changed through),
//! `polyread` (handed back, so that the caller decides) or `readonly`. A method is pure if none is mutable and it
//! changes no static state. Summaries are the least fixpoint over the call graph, computed only as far as asked.

mod code;
mod compile;
mod evaluate;
mod graph;
mod library;
mod listing;
mod program;
mod roots;
mod written;

use std::sync::{Mutex, MutexGuard, TryLockError};

use rustc_hash::FxHashMap;
use tenure_java::{Db, File, MethodId, Place, classes_in};
use tenure_syntax::name;

pub(crate) use self::graph::Graph;
pub(crate) use self::library::is_excused;
pub(crate) use self::listing::{describe, pure_methods};
use self::program::Callee;
pub(crate) use self::roots::{Roots, Summary};
pub(crate) use self::written::{diagnostics, first_impurity};
use crate::retained::{lock, retained};

/// Finds a file's overrides. The code of any file takes those of all, so this is best done for all first.
pub(crate) fn prepare_overrides(db: &dyn Db, file: File) {
    code::overrides_in(db, file);
}

/// Compiles a file's bodies, so that this can be done in parallel before the fixpoint.
pub(crate) fn prepare(db: &dyn Db, file: File) {
    code::code_in(db, file);
}

/// Works out the summaries of all methods.
pub(crate) fn settle(db: &dyn Db) {
    all_summaries(db).for_each(drop);
}

fn all_summaries(db: &dyn Db) -> impl Iterator<Item = (MethodId, Summary)> {
    let (classes, mut purity) = (crate::sources(db).iter().flat_map(|&file| classes_in(db, file)), Purity::new(db));
    let methods = classes.flat_map(|class| &class.members(db).methods);
    methods.map(move |method| (method.id, purity.summary(method.id, false)))
}

pub(crate) fn is_written_pure(db: &dyn Db, method: MethodId) -> bool {
    method.class.marks_at(db, Place::Method(method.key)).any(|mark| mark.name == name!("Pure"))
}

/// Answers from the workspace's call graph. Until the first question, the query that holds it depends on no code.
pub(crate) struct Purity<'db> {
    db: &'db dyn Db,
    graph: Option<&'db Mutex<Graph>>,
}

impl<'db> Purity<'db> {
    pub fn new(db: &'db dyn Db) -> Purity<'db> {
        Purity { db, graph: None }
    }

    /// What a call of `method` may do, through any of its overriders unless the call `is_exact`.
    pub fn summary(&mut self, method: MethodId, is_exact: bool) -> Summary {
        self.of(Callee::of(method, is_exact))
    }

    /// `None` for a library's method.
    fn of_source(&mut self, method: MethodId) -> Option<Summary> {
        let is_source = self.graph().has(Callee::of(method, false));
        is_source.then(|| self.summary(method, false))
    }

    fn of(&mut self, callee: Callee) -> Summary {
        let db = self.db;
        self.graph().summary(callee, || db.unwind_if_revision_cancelled())
    }

    fn graph(&mut self) -> MutexGuard<'db, Graph> {
        lock(self.graph.get_or_insert_with(|| {
            let (graph, files) = (&retained(self.db).call_graph, code::workspace_code(self.db));
            lock(graph).update(files);
            graph
        }))
    }
}

/// What the graph has for a method, without bringing it up to date or waiting for it.
pub(crate) fn last_known(db: &dyn Db, method: MethodId, is_exact: bool) -> Summary {
    let known = |graph: &Graph| graph.last_known(Callee::of(method, is_exact));
    match retained(db).call_graph.try_lock() {
        Ok(graph) => known(&graph),
        Err(TryLockError::Poisoned(graph)) => known(graph.get_ref()),
        Err(TryLockError::WouldBlock) => Summary::default(),
    }
}

/// The summary of every method in the workspace.
#[salsa::tracked]
pub(crate) fn summaries(db: &dyn Db) -> FxHashMap<MethodId, Summary> {
    all_summaries(db).collect()
}
