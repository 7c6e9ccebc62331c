//! Pieces that are solved together, because one moves a slot that another mentions.
//!
//! New pieces are added to the solution so far, which costs only as much as they are large but may blame the wrong
//! constraint. A cluster that has gained conflicts in this way is therefore reviewed: solved afresh, in the order of blame.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::Db;
use tenure_solver::{Step, Var};

use super::index::{Index, PieceRef};
use crate::Discipline;
use crate::purity::Purity;
use crate::qualifiers::system::{Abandoned, Source, System};
use crate::qualifiers::unit::{Doing, Guard};

/// Answers whether guards hold, and keeps the answers.
pub(super) struct Guards<'db> {
    purity: Purity<'db>,
    pub known: FxHashMap<Guard, bool>,
}

impl<'db> Guards<'db> {
    pub fn new(db: &'db dyn Db) -> Guards<'db> {
        Guards { purity: Purity::new(db), known: FxHashMap::default() }
    }

    pub fn holds(&mut self, guard: &Guard) -> bool {
        *self.known.entry(*guard).or_insert_with(|| guard.holds(&mut self.purity))
    }
}

/// What all clusters of a search share.
pub(super) struct Context<'db> {
    pub db: &'db dyn Db,
    pub discipline: Discipline,
    pub index: &'db Index<'db>,
    pub guards: Guards<'db>,
    pub abandoned: Abandoned,
}

#[derive(Default)]
pub(super) struct Cluster {
    /// Those of the system in its order, and then those that are yet to be added.
    pub pieces: Vec<PieceRef>,
    /// An outcome may share it.
    pub system: Option<Arc<System>>,
    /// Arguments that are blamed as if the method changed them.
    blamed: FxHashSet<Guard>,
    /// How many constraints the last review set aside.
    reviewed: usize,
}

impl Cluster {
    pub fn absorb(&mut self, other: Cluster) {
        self.pieces.extend(other.pieces);
        self.blamed.extend(other.blamed);
    }

    /// How many constraints it has set aside since the last review.
    pub fn unreviewed(&self) -> usize {
        self.system.as_ref().map_or(0, |system| system.solver.set_aside_count()) - self.reviewed
    }

    /// Solves the pieces that are new. Gives the variables whose values may be new.
    pub fn grow(&mut self, context: &mut Context<'_>) -> Vec<Var> {
        let first = self.system.as_ref().map_or(0, |system| system.units.len());
        let system = self.load(context);
        let mut changed = system.solver.check(false);
        changed.extend(system.vars_from(first));
        changed
    }

    /// The system, with all the pieces in it.
    fn load(&mut self, Context { discipline, index, guards, abandoned, .. }: &mut Context<'_>) -> &mut System {
        let system = Arc::make_mut(self.system.get_or_insert_with(|| Arc::new(System::new(*discipline))));
        let known_vars = system.solver.var_count() as u32;
        for (id, piece) in self.pieces[system.units.len()..].iter().map(|&piece| index.piece(piece)) {
            system.load(id, piece, abandoned, |guard| guards.holds(guard) || self.blamed.contains(guard));
        }
        for var in (known_vars..system.solver.var_count() as u32).map(Var) {
            if system.variable(var).slot.is_some() {
                system.solver.share(var);
            }
        }
        system
    }

    pub fn review(&mut self, context: &mut Context<'_>) {
        let mut by_path = Vec::from_iter(0..self.pieces.len());
        by_path.sort_unstable_by_key(|&at| self.pieces[at]);
        loop {
            context.db.unwind_if_revision_cancelled();
            let blamed = self.blamed.clone();
            let system = self.load(context);
            if !blamed.is_empty() {
                system.postpone_arguments(|guard| blamed.contains(guard));
            }
            system.solver.check_afresh(by_path.iter().flat_map(|&at| system.constraints_of(at)).collect());
            self.reviewed = system.solver.set_aside_count();
            if !self.blame_calls(&mut context.guards) {
                return;
            }
        }
    }

    /// Moves the blame to an argument that causes several conflicts, as when it is kept in a field that many methods
    /// change. Tells whether it moved any.
    fn blame_calls(&mut self, guards: &mut Guards<'_>) -> bool {
        let Some(system) = &self.system else { return false };
        let passed = |step: &Step| {
            let Source::Unit(loaded, index) = system.source(step.constraint?) else { return None };
            let (_, guard) = loaded.unit.guard_of(index as u32)?;
            matches!(guard.does, Doing::ChangesParam(_)).then_some((step.constraint, *guard))
        };
        let conflicts = system.solver.conflicts().iter();
        let routes: Vec<Vec<_>> =
            conflicts.map(|conflict| conflict.route.iter().filter_map(passed).collect()).collect();
        let mut counts = FxHashMap::<_, usize>::default();
        routes.iter().flatten().for_each(|&(constraint, _)| *counts.entry(constraint).or_default() += 1);
        let common = routes.iter().filter_map(|route| route.iter().find(|(constraint, _)| counts[constraint] > 1));
        common.filter(|(_, guard)| !guards.holds(guard) && self.blamed.insert(*guard)).count() > 0
    }
}
