//! The pieces that are yet to be looked at because a slot of theirs has changed, nearest first.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{Index, Mention, PieceRef};
use crate::qualifiers::slots::SlotId;

/// How many changes there have been.
type Moment = u32;

#[derive(Default)]
pub(super) struct Frontier {
    now: Moment,
    /// Lists, none empty, each with the change that it is queued for.
    pieces: VecDeque<(Arc<[Mention]>, Moment)>,
    /// How many of the first of those have had their turn.
    taken: usize,
    /// A slot may have thousands of mentions, and be at rest again by its turn, so they are looked up only then.
    slots: VecDeque<SlotId>,
    moved_at: FxHashMap<SlotId, Moment>,
    /// Slots move in crowds, and one look at a large piece serves for all that have moved by then.
    given_at: FxHashMap<PieceRef, Moment>,
    /// Every slot that has moved.
    pub followed: FxHashSet<SlotId>,
    /// Those whose mentions were queued.
    pub looked_up: FxHashSet<SlotId>,
    /// By moved slot, the pieces that hold with it and another moved, and may not hold without it.
    relying: FxHashMap<SlotId, Vec<Mention>>,
}

impl Frontier {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.slots.is_empty()
    }

    pub fn pieces_given(&self) -> usize {
        self.given_at.len()
    }

    pub fn moved(&mut self, slot: SlotId) {
        self.now += 1;
        self.followed.insert(slot);
        self.slots.extend(self.moved_at.insert(slot, self.now).is_none().then_some(slot));
    }

    pub fn came_to_rest(&mut self, slot: SlotId) {
        self.now += 1;
        self.pieces.extend(self.relying.remove(&slot).map(|pieces| (pieces.into(), self.now)));
    }

    pub fn holds_with(&mut self, piece: &Mention, moved: &[SlotId]) {
        if moved.len() > 1 {
            moved.iter().for_each(|&slot| self.relying.entry(slot).or_default().push(piece.clone()));
        }
    }

    /// Says that what was found of the pieces so far may no longer hold.
    pub fn doubt_earlier_looks(&mut self) {
        self.given_at.clear();
    }

    pub fn next(&mut self, index: &Index<'_>, is_moved: impl Fn(SlotId) -> bool) -> Option<Mention> {
        loop {
            while let Some((pieces, changed)) = self.pieces.front() {
                let given = self.given_at.entry(pieces[self.taken].at).or_default();
                let due = (*given < *changed).then(|| pieces[self.taken].clone());
                self.taken = (self.taken + 1) % pieces.len();
                if self.taken == 0 {
                    self.pieces.pop_front();
                }
                if due.is_some() {
                    *given = self.now;
                    return due;
                }
            }
            let slot = self.slots.pop_front()?;
            if let Some(moved) = self.moved_at.remove(&slot).filter(|_| is_moved(slot)) {
                self.looked_up.insert(slot);
                self.pieces.extend(Some((index.mentions(slot), moved)).filter(|(pieces, _)| !pieces.is_empty()));
            }
        }
    }
}
