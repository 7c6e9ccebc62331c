//! Relations as tables.

use std::sync::Arc;

use crate::{Set, Value};

const VALUES: usize = 32;

/// For each pair of values of the first two variables, the values that the third may have.
#[derive(Clone, Debug)]
pub struct Relation(Arc<[[Set; VALUES]; VALUES]>);

impl Relation {
    /// Over the values below `count`.
    pub fn ternary(count: Value, holds: impl Fn(Value, Value, Value) -> bool) -> Relation {
        Relation::from_rows(count, |a, b| (0..count).filter(|&c| holds(a, b, c)).collect())
    }

    /// The third variable is what `function` gives for the other two, which must be something.
    pub fn function(count: Value, function: impl Fn(Value, Value) -> Option<Value>) -> Relation {
        Relation::from_rows(count, |a, b| function(a, b).into_iter().collect())
    }

    pub fn binary(count: Value, holds: impl Fn(Value, Value) -> bool) -> Relation {
        Relation::from_rows(count, |a, unused| (0..count).filter(|&c| unused == 0 && holds(a, c)).collect())
    }

    pub fn unary(allowed: Set) -> Relation {
        Relation::from_rows(1, |_, _| allowed)
    }

    fn from_rows(count: Value, row: impl Fn(Value, Value) -> Set) -> Relation {
        let mut table = [[Set::EMPTY; VALUES]; VALUES];
        for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            table[usize::from(a)][usize::from(b)] = row(a, b);
        }
        Relation(Arc::new(table))
    }

    /// What the third variable may be.
    pub fn row(&self, a: Value, b: Value) -> Set {
        self.0[usize::from(a) % VALUES][usize::from(b) % VALUES]
    }

    pub fn holds(&self, [a, b, c]: [Value; 3]) -> bool {
        self.row(a, b).contains(c)
    }

    /// The candidates of each variable for which the others have candidates that fit: the paper's transfer function.
    pub fn supported(&self, [first, second, third]: [Set; 3]) -> [Set; 3] {
        let mut kept = [Set::EMPTY; 3];
        for a in first.iter() {
            for b in second.iter() {
                let fitting = self.row(a, b) & third;
                if !fitting.is_empty() {
                    kept = [kept[0] | Set::of(a), kept[1] | Set::of(b), kept[2] | fitting];
                }
            }
        }
        kept
    }
}
