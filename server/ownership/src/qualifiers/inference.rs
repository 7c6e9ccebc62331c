//! The best typing of the whole workspace.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use tenure_java::Db;
use tenure_solver::{ConstraintId, Set, Var};

use super::rules::{Candidate, Role, Rule, rules};
use super::slots::SlotId;
use super::system::{Loaded, System};
use super::unit::{Test, UnitId, units_in};
use crate::purity::{self, Purity};
use crate::{Discipline, options};

pub(crate) struct Inference {
    pub system: System,
    /// What each slot could be before conflicts were settled, where the user may want another side.
    pub possible: FxHashMap<SlotId, Set>,
    arrivals: Arrivals,
    index: FxHashMap<UnitId, u32>,
}

/// For each variable, the step by which an object that the workspace did not allocate first reaches it.
type Arrivals = Vec<Option<(Var, ConstraintId)>>;

impl Inference {
    /// The constraints along which an object from elsewhere reaches `var`, last first.
    pub fn arrival(&self, var: Var) -> Vec<ConstraintId> {
        let steps = std::iter::successors(self.arrivals[var.0 as usize], |&(from, _)| self.arrivals[from.0 as usize]);
        steps.map(|(_, by)| by).collect()
    }

    pub fn unit(&self, id: UnitId) -> Option<&Loaded> {
        self.index.get(&id).map(|&at| &self.system.units[at as usize])
    }
}

const ALLOCATED: u8 = 1;
/// From a caller outside the workspace, or one that is yet to be written.
const OPEN: u8 = 2;
/// `this`, a static field's content, or a part of a library object.
const FOUND: u8 = 4;

/// For each variable, where the objects that flow into it come from.
fn provenance(system: &System) -> (Vec<u8>, Arrivals) {
    let mut edges = Vec::new();
    for (id, _, constraint) in system.constraints() {
        let [a, b, c] = system.solver.constraint(id).vars;
        match constraint.test {
            Test::Rule(Rule::Subtype | Rule::Pass | Rule::PassStatic) => edges.push((a, c, id)),
            Test::Rule(Rule::Adapt | Rule::AdaptNested) => edges.push((b, c, id)),
            Test::Rule(Rule::AdaptParam | Rule::AdaptStore) => edges.push((c, b, id)),
            Test::Rule(Rule::Argument | Rule::AdaptOwn | Rule::AdaptOuter) => edges.extend([(b, c, id), (c, b, id)]),
            Test::Rule(Rule::FunctionArgument | Rule::InvariantArgument) => edges.extend([(a, c, id), (c, a, id)]),
            _ => {}
        }
    }
    edges.sort_unstable();
    let count = system.all_vars().count() + 1;
    let mut is_fed = vec![false; count];
    edges.iter().for_each(|&(_, to, _)| is_fed[to.0 as usize] = true);
    let source = |var: Var| match system.variable(var) {
        variable if variable.is_exported => OPEN,
        variable if matches!(variable.role, Role::New | Role::Fresh) => ALLOCATED,
        variable if variable.role == Role::Param && !is_fed[var.0 as usize] => OPEN,
        variable if matches!(variable.role, Role::StaticField | Role::Receiver | Role::Constructor | Role::Bound) => {
            FOUND
        }
        variable if variable.role == Role::Seen && variable.domain.is_single() => FOUND,
        _ => 0,
    };
    let mut kinds: Vec<u8> = [0].into_iter().chain(system.all_vars().map(source)).collect();
    let mut first_edge = vec![edges.len() as u32; count];
    edges.iter().enumerate().rev().for_each(|(at, (from, ..))| first_edge[from.0 as usize] = at as u32);
    let mut arrivals = vec![None; count];
    let mut waiting: VecDeque<Var> = system.all_vars().filter(|var| kinds[var.0 as usize] != 0).collect();
    while let Some(var) = waiting.pop_front() {
        let kind = kinds[var.0 as usize];
        for &(_, to, by) in edges[first_edge[var.0 as usize] as usize..].iter().take_while(|&&(from, ..)| from == var) {
            if kinds[to.0 as usize] | kind != kinds[to.0 as usize] {
                if kinds[to.0 as usize] <= ALLOCATED && kind > ALLOCATED {
                    arrivals[to.0 as usize] = Some((var, by));
                }
                kinds[to.0 as usize] |= kind;
                waiting.push_back(to);
            }
        }
    }
    (kinds, arrivals)
}

fn rank(db: &dyn Db, discipline: Discipline, system: &mut System, kinds: &[u8]) {
    // Allocations and fields decide the shape of the heap, so they choose first.
    let urgency = |role| match role {
        Role::New => 0,
        Role::Field => 1,
        Role::Local => 3,
        _ => 2,
    };
    let mut open: Vec<_> = system
        .all_vars()
        .map(|var| (var, system.role(var)))
        .filter(|&(_, role)| !matches!(role, Role::Seen | Role::Context | Role::Fresh))
        .collect();
    open.sort_by_key(|&(_, role)| urgency(role));
    for preference in rules(discipline).ranking(options(db).paper_ranking) {
        open.retain(|&(var, _)| !system.solver.candidates(var).is_single());
        for &(var, role) in &open {
            db.unwind_if_revision_cancelled();
            let kind = kinds[var.0 as usize];
            if let Some(wanted) =
                preference(&Candidate { role, holds_own_objects: kind == ALLOCATED, is_open: kind & OPEN != 0 })
            {
                system.solver.prefer(var, wanted);
            }
        }
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn infer_qualifiers(db: &dyn Db, discipline: Discipline, _: ()) -> Inference {
    let units: Vec<_> = crate::sources(db).iter().flat_map(|&file| units_in(db, discipline, file)).cloned().collect();
    let index = units.iter().map(|&(id, _)| id).zip(0..).collect();
    let mut exact = Purity::new(db);
    let mut summaries = None;
    let mut system = System::check(db, discipline, units, false, |guard| {
        match summaries.get_or_insert_with(|| purity::summaries(db)).get(&guard.method) {
            Some(&summary) if !guard.is_exact || summary.is_pure() => guard.holds(&summary),
            _ => guard.holds(&exact.summary(guard.method, guard.is_exact)),
        }
    });
    let (kinds, arrivals) = provenance(&system);
    let possible = system
        .slots
        .iter()
        .map(|(&slot, &var)| (slot, system.solver.candidates(var)))
        .filter(|_| discipline == Discipline::Classic)
        .collect();
    rank(db, discipline, &mut system, &kinds);
    Inference { system, possible, arrivals, index }
}
