//! A unit cut into parts that share nothing but slots. A moved slot mostly disturbs a small part of a body, and only
//! that part has to be solved.

use std::sync::{Arc, OnceLock};

use super::slots::SlotId;
use super::unit::{Constraint, Term, UNUSED, Unit};
use crate::disjoint_sets::DisjointSets;

/// Where a piece's terms and constraints stand in the whole unit.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct InWhole {
    /// Only those of the body's own annotations, so that an edit elsewhere in the unit leaves the piece equal.
    terms: Box<[Term]>,
    constraints: Box<[u32]>,
}

#[derive(Debug)]
pub(crate) struct Pieces {
    pub all: Box<[Arc<Unit>]>,
    mentions: Box<[(SlotId, u32)]>,
}

/// Most units are never cut, so it is done on first use. It follows from the rest of the unit, and equality ignores it.
#[derive(Debug, Default)]
pub(crate) struct LazyPieces(OnceLock<Box<Pieces>>);

impl PartialEq for LazyPieces {
    fn eq(&self, _: &LazyPieces) -> bool {
        true
    }
}

impl Eq for LazyPieces {}

impl Pieces {
    pub fn mentioning(&self, slot: SlotId) -> impl Iterator<Item = u32> {
        self.mentions.iter().filter(move |(each, _)| *each == slot).map(|&(_, piece)| piece)
    }
}

impl Unit {
    pub fn pieces(&self) -> &Pieces {
        self.pieces.0.get_or_init(|| {
            let mut renumbered = vec![UNUSED; self.variables.len()];
            let all: Box<[_]> =
                self.connected().iter().map(|indices| Arc::new(self.piece(indices, &mut renumbered))).collect();
            let mentions =
                all.iter().zip(0..).flat_map(|(piece, at)| piece.slots().map(move |slot| (slot, at))).collect();
            Box::new(Pieces { all, mentions })
        })
    }

    pub fn term_in_whole(&self, term: Term) -> Term {
        self.in_whole.as_ref().map_or(term, |whole| whole.terms[term as usize])
    }

    pub fn constraint_in_whole(&self, index: usize) -> usize {
        self.in_whole.as_ref().map_or(index, |whole| whole.constraints[index] as usize)
    }

    /// The indices of the constraints, in groups that the unit's own variables tie together.
    fn connected(&self) -> Vec<Vec<u32>> {
        let ties = |&term: &Term| {
            self.variables[term as usize].slot.is_none() && !self.variables[term as usize].domain.is_single()
        };
        let (mut sets, mut first_use) = (DisjointSets::new(self.constraints.len()), vec![None; self.variables.len()]);
        for (index, constraint) in self.constraints.iter().enumerate() {
            for term in constraint.terms.into_iter().filter(ties) {
                sets.join(index, *first_use[term as usize].get_or_insert(index));
            }
        }
        let mut groups = vec![Vec::new(); self.constraints.len()];
        (0..groups.len()).for_each(|index| groups[sets.first(index)].push(index as u32));
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// `renumbered` is all [`UNUSED`] before and after.
    fn piece(&self, indices: &[u32], renumbered: &mut [Term]) -> Unit {
        let mut terms = vec![UNUSED];
        let mut renumber = |term: Term| {
            if term != UNUSED && renumbered[term as usize] == UNUSED {
                renumbered[term as usize] = terms.len() as Term;
                terms.push(term);
            }
            renumbered[term as usize]
        };
        let whole = indices.iter().map(|&index| self.constraints[index as usize]);
        let constraints =
            whole.map(|constraint| Constraint { terms: constraint.terms.map(&mut renumber), ..constraint }).collect();
        terms.iter().for_each(|&term| renumbered[term as usize] = UNUSED);
        let mut guards: Vec<_> = indices.iter().filter_map(|&index| self.guard_of(index)).collect();
        guards.dedup();
        let own_annotation = |&term: &Term| {
            let variable = &self.variables[term as usize];
            if variable.is_written() && variable.slot.is_none() { term } else { UNUSED }
        };
        let place = |index| indices.partition_point(|&each| each < index) as u32;
        Unit {
            variables: terms.iter().map(|&term| self.variables[term as usize]).collect(),
            constraints,
            guards: guards.into_iter().map(|(range, guard)| (place(range.start)..place(range.end), *guard)).collect(),
            in_whole: Some(Box::new(InWhole {
                terms: terms.iter().map(own_annotation).collect(),
                constraints: indices.into(),
            })),
            pieces: LazyPieces::default(),
        }
    }
}
