//! The best typing of the whole workspace.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_java::{Db, File};
use tenure_solver::{ConstraintId, Set, Var};

use super::rules::{Candidate, Role, Rule, rules};
use super::slots::SlotId;
use super::system::{Abandoned, Loaded, System};
use super::unit::{Guard, Test, Unit, UnitId, units_in};
use crate::purity::Purity;
use crate::{Discipline, options};

pub(crate) struct Inference {
    pub system: System,
    /// What each slot could be before conflicts were settled, where the user may want another side.
    pub possible: FxHashMap<SlotId, Set>,
    /// Whether it covers a few units only, and takes the rest from before the last edit.
    pub is_provisional: bool,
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
fn provenance(db: &dyn Db, system: &System) -> (Vec<u8>, Arrivals) {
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
    db.unwind_if_revision_cancelled();
    edges.sort_unstable();
    db.unwind_if_revision_cancelled();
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

/// Solves `units`. Slots keep the values that they have in `earlier` where they can, and all else is ranked.
fn infer<'db>(
    db: &'db dyn Db,
    discipline: Discipline,
    units: impl Iterator<Item = &'db (UnitId, Arc<Unit>)>,
    mut holds: impl FnMut(&Guard) -> bool,
    earlier: Option<&System>,
) -> Inference {
    let (mut system, none) = (System::new(discipline), Abandoned::default());
    let pause = || db.unwind_if_revision_cancelled();
    for (id, unit) in units {
        pause();
        system.load(*id, unit, &none, &mut holds);
    }
    system.solver.check_pausing(&pause);
    let index = system.units.iter().map(|unit| unit.id).zip(0..).collect();
    let (kinds, arrivals) = provenance(db, &system);
    let slots = system.slots.iter().filter(|_| discipline == Discipline::Classic);
    let possible = slots.map(|(&slot, &var)| (slot, system.solver.candidates(var))).collect();
    if let Some(earlier) = earlier {
        for var in system.all_vars() {
            if let Some(&before) = system.variable(var).slot.and_then(|slot| earlier.slots.get(&slot)) {
                system.solver.prefer(var, Set::of(earlier.solver.value(before)));
            }
        }
    }
    rank(db, discipline, &mut system, &kinds);
    Inference { system, possible, is_provisional: earlier.is_some(), arrivals, index }
}

#[salsa::tracked(no_eq)]
pub(crate) fn infer_qualifiers(db: &dyn Db, discipline: Discipline, _: ()) -> Arc<Inference> {
    let mut purity = Purity::new(db);
    let units = crate::sources(db).iter().flat_map(|&file| units_in(db, discipline, file));
    Arc::new(infer(db, discipline, units, |guard| guard.holds(&mut purity), None))
}

/// The file's declarations and the body at `offset`, solved around an earlier inference. It reads no other body.
pub(crate) fn provisional(
    db: &dyn Db,
    discipline: Discipline,
    file: File,
    offset: u32,
    earlier: &Inference,
) -> Inference {
    let units = units_in(db, discipline, file).iter().filter(|(id, _)| match id {
        UnitId::Class(_) => true,
        UnitId::Body(body) => body.spans(db).first().is_some_and(|span| span.touches(offset)),
    });
    infer(db, discipline, units, |guard| guard.held(db), Some(&earlier.system))
}
