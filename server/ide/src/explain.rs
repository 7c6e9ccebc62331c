//! Why the places on a line have their qualifiers.

use tenure_java::{Database, File};
use tenure_ownership::{Description, describe, slots};

use crate::{Explanation, Place, SlotKind, TextRange, check, outline};

pub fn explain(db: &Database, file: File, range: TextRange) -> Vec<Explanation> {
    let mut descriptions = Vec::new();
    for description in offsets_in(db, file, range).into_iter().flat_map(|offset| describe(db, file, offset)) {
        if !descriptions.contains(&description) {
            descriptions.push(description);
        }
    }
    let explained = |Description { at, headline, facts, route }| Explanation {
        place: Place::of(db, at),
        headline,
        facts,
        route: check::route(db, &route),
    };
    descriptions.into_iter().map(explained).collect()
}

/// The cursor, or the declarations and allocations on a line; on a line that has none, the members that it uses.
fn offsets_in(db: &Database, file: File, range: TextRange) -> Vec<u32> {
    if range.start == range.end {
        return vec![range.start];
    }
    let listed = slots(db, file).into_iter().filter(|slot| SlotKind::of(slot.kind).is_some());
    let methods = outline::classes(db, file)
        .flat_map(|class| class.written_methods().map(move |method| class.span(method.name_span).start));
    let is_within = |offset: &u32| (range.start..range.end).contains(offset);
    let mut offsets: Vec<_> = listed.map(|slot| slot.at.span.start).chain(methods).filter(is_within).collect();
    if offsets.is_empty() {
        offsets.extend(tenure_java::facts(db, file).iter().map(|fact| fact.offset).filter(is_within));
    }
    offsets.sort_unstable();
    offsets.dedup();
    offsets
}
