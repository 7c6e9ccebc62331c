//! Sets of candidates.

use std::ops::{BitAnd, BitOr, Sub};

/// One of at most 32 candidates.
pub type Value = u8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Set(pub u32);

impl Set {
    pub const EMPTY: Set = Set(0);
    pub const ALL: Set = Set(u32::MAX);

    pub const fn of(value: Value) -> Set {
        Set(1 << value)
    }

    pub const fn of_all(values: &[Value]) -> Set {
        match values {
            [] => Set::EMPTY,
            [first, rest @ ..] => Set(1 << *first | Set::of_all(rest).0),
        }
    }

    pub fn contains(self, value: Value) -> bool {
        self.0 >> value & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn is_single(self) -> bool {
        self.0.is_power_of_two()
    }

    pub fn meets(self, other: Set) -> bool {
        self.0 & other.0 != 0
    }

    /// The least value.
    pub fn first(self) -> Option<Value> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as Value)
    }

    pub fn iter(mut self) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || {
            let value = self.first()?;
            self.0 &= self.0 - 1;
            Some(value)
        })
    }
}

impl FromIterator<Value> for Set {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Set {
        values.into_iter().fold(Set::EMPTY, |set, value| set | Set::of(value))
    }
}

impl BitAnd for Set {
    type Output = Set;

    fn bitand(self, other: Set) -> Set {
        Set(self.0 & other.0)
    }
}

impl BitOr for Set {
    type Output = Set;

    fn bitor(self, other: Set) -> Set {
        Set(self.0 | other.0)
    }
}

impl Sub for Set {
    type Output = Set;

    fn sub(self, other: Set) -> Set {
        Set(self.0 & !other.0)
    }
}
