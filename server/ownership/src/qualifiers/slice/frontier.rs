//! The pieces that are yet to be looked at because a slot of theirs has changed, nearest first.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{Index, Mention};
use crate::qualifiers::slots::SlotId;

#[derive(Default)]
pub(super) struct Frontier {
    pieces: VecDeque<Mention>,
    /// A slot may have thousands of mentions, and be at rest again by its turn, so they are looked up only then.
    slots: VecDeque<SlotId>,
    is_queued: FxHashSet<SlotId>,
    /// Every slot that has moved.
    pub followed: FxHashSet<SlotId>,
    /// By moved slot, the pieces that hold with it and another moved, and may not hold without it.
    relying: FxHashMap<SlotId, Vec<Mention>>,
}

impl Frontier {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.slots.is_empty()
    }

    pub fn moved(&mut self, slot: SlotId) {
        self.followed.insert(slot);
        self.slots.extend(self.is_queued.insert(slot).then_some(slot));
    }

    pub fn came_to_rest(&mut self, slot: SlotId) {
        self.pieces.extend(self.relying.remove(&slot).into_iter().flatten());
    }

    pub fn holds_with(&mut self, piece: &Mention, moved: &[SlotId]) {
        if moved.len() > 1 {
            moved.iter().for_each(|&slot| self.relying.entry(slot).or_default().push(piece.clone()));
        }
    }

    pub fn next(&mut self, index: &Index<'_>, is_moved: impl Fn(SlotId) -> bool) -> Option<Mention> {
        while self.pieces.is_empty() {
            let slot = self.slots.pop_front()?;
            self.is_queued.remove(&slot);
            if is_moved(slot) {
                self.pieces.extend(index.mentions(slot).iter().cloned());
            }
        }
        self.pieces.pop_front()
    }
}
