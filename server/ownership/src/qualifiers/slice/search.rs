//! Following one group of seeds outward, until nothing more moves.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenure_java::Db;
use tenure_solver::{Value, Var};

use super::cluster::{Cluster, Context, Guards};
use super::frontier::Frontier;
use super::index::{Index, Mention, PieceRef};
use super::rest::is_satisfied;
use super::{Solved, floods};
use crate::Discipline;
use crate::qualifiers::slots::{SlotId, Variable};
use crate::qualifiers::system::{Abandoned, Annotation, System};
use crate::qualifiers::unit::Guard;

/// How many pieces are loaded before the next solving, so that a flood is seen before it is everywhere.
const BATCH: usize = 128;

/// A trial ends when it has loaded more pieces than this, or looked at twice as many.
const TRIAL: usize = 100;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Ending {
    #[default]
    Complete,
    /// A trial that proved too large.
    TooLarge,
    /// A trial that met the reach of one that had.
    CutShort,
}

#[derive(Default)]
pub(super) struct Outcome {
    /// Unless it is complete, it holds only what it depends on.
    pub ending: Ending,
    pub solved: Vec<Solved>,
    /// What is reported of the annotations that were abandoned on the way.
    pub floods: Vec<Solved>,
    pub abandoned: Abandoned,
    pub moved: Vec<SlotId>,
    /// The slots of every piece that was solved or that mentions a moved slot.
    pub counted_on: FxHashSet<SlotId>,
    /// Every slot that moved on the way.
    pub followed: FxHashSet<SlotId>,
    /// Besides the seeds, it depends only on the pieces that mention these slots, and on these guards.
    pub looked_up: FxHashSet<SlotId>,
    pub guards: FxHashMap<Guard, bool>,
}

type ClusterId = usize;

pub(super) struct Search<'db> {
    context: Context<'db>,
    is_trial: bool,
    ending: Ending,
    seeds: FxHashSet<PieceRef>,
    /// One that was merged into another or dissolved stays here, empty.
    clusters: Vec<Cluster>,
    cluster_of: FxHashMap<PieceRef, ClusterId>,
    /// The slots that are not at rest, each with the one cluster that moves it.
    moved: FxHashMap<SlotId, (Value, ClusterId)>,
    /// Clusters with pieces that are yet to be solved.
    growing: BTreeSet<ClusterId>,
    /// Clusters with conflicts that are yet to be blamed and explained.
    unreviewed: BTreeSet<ClusterId>,
    /// How many conflicts the last review left.
    reviewed: usize,
    frontier: Frontier,
    floods: Vec<Solved>,
}

impl<'db> Search<'db> {
    pub fn new(db: &'db dyn Db, discipline: Discipline, index: &'db Index<'db>, is_trial: bool) -> Search<'db> {
        let context = Context { db, discipline, index, guards: Guards::new(db), abandoned: Abandoned::default() };
        let (seeds, clusters, cluster_of, moved, growing, unreviewed, reviewed, frontier, floods) = Default::default();
        Search {
            context,
            is_trial,
            ending: Ending::Complete,
            seeds,
            clusters,
            cluster_of,
            moved,
            growing,
            unreviewed,
            reviewed,
            frontier,
            floods,
        }
    }

    /// Adds the seeds, and goes on until nothing more moves. A trial also ends if it moves one of `large_reaches`.
    pub fn run(&mut self, seeds: &[PieceRef], large_reaches: &FxHashSet<SlotId>) {
        self.seeds.extend(seeds);
        seeds.iter().for_each(|&piece| self.load(piece));
        self.ending = loop {
            self.context.db.unwind_if_revision_cancelled();
            if self.is_too_large() {
                break Ending::TooLarge;
            } else if self.is_trial && !self.frontier.followed.is_disjoint(large_reaches) {
                break Ending::CutShort;
            } else if let Some(id) = self.growing.pop_first() {
                self.grow(id);
            } else if !self.frontier.is_empty() && !self.may_hold_a_flood() {
                self.load_disturbed();
            } else if !self.unreviewed.is_empty() {
                self.review();
            } else {
                break Ending::Complete;
            }
        };
    }

    fn is_too_large(&self) -> bool {
        let size = self.cluster_of.len().max(self.frontier.pieces_given() / 2);
        self.is_trial && (size > TRIAL || !self.context.abandoned.is_empty())
    }

    pub fn outcome(&self) -> Outcome {
        let so_far = Outcome {
            ending: self.ending,
            followed: self.frontier.followed.clone(),
            looked_up: self.frontier.looked_up.clone(),
            guards: self.context.guards.known.clone(),
            ..Outcome::default()
        };
        if self.ending != Ending::Complete {
            return so_far;
        }
        let (index, moved) = (self.context.index, Vec::from_iter(self.moved.keys().copied()));
        let mut counted_on: FxHashSet<_> = self.systems().flat_map(|system| system.slots.keys()).copied().collect();
        for &slot in &moved {
            counted_on.extend(index.mentions(slot).iter().flat_map(|mention| mention.piece.slots()));
        }
        let whole = |system: &Arc<System>| Solved {
            conflicts: (0..system.solver.conflicts().len()).collect(),
            system: system.clone(),
            abandoned: None,
        };
        let solved = self.clusters.iter().filter_map(|cluster| cluster.system.as_ref()).map(whole).collect();
        let (floods, abandoned) = (self.floods.clone(), self.context.abandoned.clone());
        Outcome { solved, floods, abandoned, moved, counted_on, ..so_far }
    }

    /// The number that it takes rises, so that reviews stay few.
    fn may_hold_a_flood(&self) -> bool {
        let gained: usize = self.unreviewed.iter().map(|&id| self.clusters[id].unreviewed()).sum();
        gained > floods::FLOOD.max(self.reviewed / 2)
    }

    /// The clusters that move slots of the piece.
    fn movers(&self, piece: PieceRef) -> impl Iterator<Item = ClusterId> {
        self.context.index.slots(piece).filter_map(|slot| Some(self.moved.get(&slot)?.1))
    }

    /// Puts the piece into one cluster with all that move its slots.
    fn load(&mut self, piece: PieceRef) {
        let mut joined: Vec<_> = self.movers(piece).chain(self.cluster_of.get(&piece).copied()).collect();
        joined.sort_unstable();
        joined.dedup();
        let largest = joined.iter().copied().max_by_key(|&id| self.clusters[id].pieces.len());
        let into = largest.unwrap_or_else(|| {
            self.clusters.push(Cluster::default());
            self.clusters.len() - 1
        });
        for id in joined.into_iter().filter(|&id| id != into) {
            let other = self.take(id);
            for &piece in &other.pieces {
                self.cluster_of.insert(piece, into);
                for slot in self.context.index.slots(piece) {
                    self.moved.get_mut(&slot).into_iter().filter(|(_, by)| *by == id).for_each(|(_, by)| *by = into);
                }
            }
            self.clusters[into].absorb(other);
        }
        if self.cluster_of.insert(piece, into).is_none() {
            self.clusters[into].pieces.push(piece);
        }
        self.growing.insert(into);
    }

    fn take(&mut self, id: ClusterId) -> Cluster {
        self.growing.remove(&id);
        self.unreviewed.remove(&id);
        std::mem::take(&mut self.clusters[id])
    }

    /// Loads pieces that the moves break, and joins those that are solved apart from a slot's mover.
    fn load_disturbed(&mut self) {
        let mut left = BATCH;
        while let Some(mention) = self.frontier.next(self.context.index, |slot| self.moved.contains_key(&slot)) {
            if self.is_disturbed(&mention) {
                self.load(mention.at);
                left -= 1;
            }
            if left == 0 || self.is_too_large() {
                break;
            }
        }
    }

    fn is_disturbed(&mut self, mention: &Mention) -> bool {
        if let Some(own) = self.cluster_of.get(&mention.at) {
            return self.movers(mention.at).any(|mover| mover != *own);
        }
        let Context { discipline, guards, abandoned, .. } = &mut self.context;
        let mut moved = SmallVec::<[_; 4]>::new();
        let value = |variable: &Variable| match variable.slot {
            Some(slot) if let Some(&(value, _)) = self.moved.get(&slot) => {
                moved.push(slot);
                value
            }
            Some(slot) if variable.is_written() && abandoned.contains(&Annotation::Slot(slot)) => variable.flat,
            _ => variable.at_rest(),
        };
        let values = mention.piece.variables.iter().map(value).collect();
        if moved.is_empty() {
            return false;
        }
        let holds = is_satisfied(*discipline, &mention.piece, values, |guard| guards.holds(guard));
        if holds {
            self.frontier.holds_with(mention, &moved);
        }
        !holds
    }

    fn grow(&mut self, id: ClusterId) {
        let cluster = &mut self.clusters[id];
        let changed = cluster.grow(&mut self.context);
        if cluster.unreviewed() > 0 {
            self.unreviewed.insert(id);
        }
        self.publish(id, changed);
    }

    fn review(&mut self) {
        let reviewed = std::mem::take(&mut self.unreviewed);
        reviewed.iter().for_each(|&id| self.clusters[id].review(&mut self.context));
        let flooding = floods::flooding(self.systems());
        if !flooding.is_empty() {
            self.abandon(flooding);
        }
        self.reviewed = self.systems().map(|system| system.solver.conflicts().len()).sum();
        for id in reviewed {
            self.publish(id, self.clusters[id].system.iter().flat_map(|system| system.all_vars()).collect());
        }
    }

    fn systems(&self) -> impl Iterator<Item = &System> {
        self.clusters.iter().filter_map(|cluster| cluster.system.as_deref())
    }

    /// Makes known what the cluster has made of these variables.
    fn publish(&mut self, id: ClusterId, vars: Vec<Var>) {
        let Cluster { pieces, system: Some(system), .. } = &self.clusters[id] else { return };
        let mut contested = Vec::new();
        for var in vars {
            let (variable, value) = (system.variable(var), system.solver.value(var));
            let Some(slot) = variable.slot.filter(|slot| !variable.is_written() || system.slots.contains_key(slot))
            else {
                continue;
            };
            let now = (value != variable.at_rest()).then_some((value, id));
            match self.moved.get(&slot).copied() {
                Some((_, by)) if by != id => contested.push(pieces[system.home_index(var)]),
                before if before == now => {}
                _ => {
                    self.moved.remove(&slot);
                    self.moved.extend(now.map(|now| (slot, now)));
                    if now.is_some() { self.frontier.moved(slot) } else { self.frontier.came_to_rest(slot) }
                }
            }
        }
        contested.into_iter().for_each(|piece| self.load(piece));
    }

    /// Keeps what is known against the annotations, and starts their clusters afresh without them.
    fn abandon(&mut self, annotations: Vec<Annotation>) {
        let is_involved = |system: &System| annotations.iter().any(|&each| system.var_of(each).is_some());
        let (mut systems, mut restarted) = (Vec::new(), Vec::new());
        for id in 0..self.clusters.len() {
            if !self.clusters[id].system.as_deref().is_some_and(is_involved) {
                continue;
            }
            let cluster = self.take(id);
            systems.extend(cluster.system);
            for piece in cluster.pieces {
                self.cluster_of.remove(&piece);
                for slot in self.context.index.slots(piece) {
                    if self.moved.get(&slot).is_some_and(|&(_, by)| by == id) {
                        self.moved.remove(&slot);
                        self.frontier.came_to_rest(slot);
                    }
                }
                restarted.extend(self.seeds.get(&piece));
            }
        }
        self.floods.extend(annotations.iter().flat_map(|&annotation| floods::nearest(&systems, annotation)));
        self.context.abandoned.extend(annotations);
        self.frontier.doubt_earlier_looks();
        restarted.sort_unstable();
        restarted.into_iter().for_each(|piece| self.load(piece));
    }
}
