//! The state that existed before a call, in the few parts that summaries tell apart.

use std::ops::{BitAnd, BitOr, BitOrAssign};

/// A set of roots. The receiver (number 0) and each parameter (from 1) have three: the object itself, what it
/// refers to, and everything beyond. Three is enough to tell a new builder's own list from the items put in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Roots(u64);

/// Later parameters share the last one's roots.
pub(super) const MAX_PARAMS: usize = 20;
pub(super) const LEVELS: usize = 3;
const OBJECTS: u64 = 0o11_111_111_111_111_111_111;

impl Roots {
    pub const NONE: Roots = Roots(0);
    /// What the workspace's static fields hold. An object stored there belongs to the world.
    pub const STATIC: Roots = Roots(1 << 60);
    /// What libraries' static fields hold, and those that are written `@Any`.
    pub const OTHER_STATIC: Roots = Roots(1 << 61);
    /// Whatever code that Tenure cannot see may touch, and the world outside the program.
    pub const OUTSIDE: Roots = Roots(1 << 62);
    pub(super) const GLOBAL: Roots = Roots(7 << 60);

    pub fn at(param: usize, level: usize) -> Roots {
        Roots(1 << (param.min(MAX_PARAMS - 1) * LEVELS + level))
    }

    /// The parameter and all that it reaches.
    pub fn within(param: usize) -> Roots {
        Roots(Roots::at(param, 0).0 * 0b111)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn meets(self, other: Roots) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Roots) -> Roots {
        Roots(self.0 & !other.0)
    }

    /// The receiver and parameters themselves.
    pub(super) fn objects(self) -> Roots {
        Roots(self.0 & OBJECTS)
    }

    /// What the objects in these roots refer to.
    pub(super) fn deeper(self) -> Roots {
        Roots((self.0 & (OBJECTS * 0b011)) << 1 | self.0 & (OBJECTS << 2 | Roots::GLOBAL.0))
    }

    /// Each root other than the global ones, as its parameter and level.
    pub(super) fn each(self) -> impl Iterator<Item = (usize, usize)> {
        let mut rest = self.without(Roots::GLOBAL).0;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some((bit / LEVELS, bit % LEVELS))
        })
    }
}

impl BitOr for Roots {
    type Output = Roots;

    fn bitor(self, other: Roots) -> Roots {
        Roots(self.0 | other.0)
    }
}

impl BitAnd for Roots {
    type Output = Roots;

    fn bitand(self, other: Roots) -> Roots {
        Roots(self.0 & other.0)
    }
}

impl BitOrAssign for Roots {
    fn bitor_assign(&mut self, other: Roots) {
        self.0 |= other.0;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub changes: Roots,
    /// Cursors that it moves. That changes a cursor that was handed in, but not the collection under a new one.
    pub advances: Roots,
    /// The receiver and parameters that end up in a static field.
    pub escapes: Roots,
    /// What the result may be, what it may refer to, and what may lie beyond.
    pub returns: [Roots; LEVELS],
    /// What the result may be a live view of.
    pub returns_view: Roots,
    /// What the receiver comes to refer to, and to reach beyond that.
    pub keeps: [Roots; 2],
}

impl Summary {
    /// Of a method whose code is nowhere to be seen.
    pub(super) fn unseen(changes_receiver: bool) -> Summary {
        let changes = if changes_receiver { Roots::OUTSIDE | Roots::at(0, 0) } else { Roots::OUTSIDE };
        Summary { changes, returns: [Roots::at(0, 1), Roots::at(0, 2), Roots::at(0, 2)], ..Summary::default() }
    }

    pub(super) fn join(self, other: &Summary) -> Summary {
        Summary {
            changes: self.changes | other.changes,
            advances: self.advances | other.advances,
            escapes: self.escapes | other.escapes,
            returns: std::array::from_fn(|level| self.returns[level] | other.returns[level]),
            returns_view: self.returns_view | other.returns_view,
            keeps: std::array::from_fn(|level| self.keeps[level] | other.keeps[level]),
        }
    }

    pub(super) fn without_changes(self) -> Summary {
        Summary { changes: Roots::NONE, advances: Roots::NONE, ..self }
    }

    pub fn is_pure(&self) -> bool {
        (self.changes | self.advances).is_empty()
    }

    /// Whether it changes the receiver (0) or a parameter (from 1), or anything reached through it.
    pub fn changes_param(&self, param: usize) -> bool {
        (self.changes | self.advances).meets(Roots::within(param))
    }

    /// A method that changes nothing cannot have kept a new object anywhere else.
    pub fn gives_new_object(&self, levels: usize) -> bool {
        let levels = &self.returns[..levels.min(LEVELS)];
        self.is_pure() && self.returns_view.is_empty() && levels.iter().all(|roots| roots.is_empty())
    }

    pub fn changes_any_param(&self) -> bool {
        !(self.changes | self.escapes).without(Roots::GLOBAL).is_empty()
    }
}
