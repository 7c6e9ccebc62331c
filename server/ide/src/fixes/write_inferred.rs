//! Writes what the hints show: at the cursor, in the file, or in the workspace.

use tenure_ownership::{Slot, SlotKind as Kind};
use tenure_syntax::tokens::is_word_part;

use super::Menu;
use crate::write::{self, Request, Writer};
use crate::{ActionKind, SlotKind, hints, outline};

/// A larger selection is better served by the action for the file.
const MAX_SINGLE_ACTIONS: usize = 4;

pub fn offer(menu: &mut Menu) {
    let (db, file) = (menu.db, menu.file);
    let slots = hints::shown_slots(db, file);
    let is_worth_it = |slot: &Slot| slot.is_notable || SlotKind::of(slot.kind).is_some() && menu.touches(slot.at);
    let is_here = |slot: &Slot| {
        menu.touches(slot.at) || slot.proposals.iter().any(|it| menu.touches(write::place_of(&it.target)))
    };
    let here: Vec<_> =
        slots.iter().filter(|slot| !slot.proposals.is_empty() && is_here(slot) && is_worth_it(slot)).collect();
    let is_at_hint = here.iter().any(|slot| slot.differs_from_default);
    for slot in here.into_iter().take(MAX_SINGLE_ACTIONS) {
        let mut writer = Writer::new(db, file, None);
        let labels: Vec<_> = slot.proposals.iter().map(|proposal| writer.label(proposal)).collect();
        let anchor = write::place_of(&slot.proposals[0].target).text(db);
        let ty = anchor.split(['<', '\r', '\n']).next().filter(|ty| ty.starts_with(is_word_part));
        let subject = match (slot.kind, ty) {
            (Kind::New, Some(ty)) => format!("the new `{ty}`"),
            (Kind::New, None) => "the new array".into(),
            (Kind::Nested, Some(ty)) => format!("`{ty}`"),
            (Kind::Nested, None) => format!("`{anchor}`"),
            (Kind::Return, _) => format!("the result of `{}()`", slot.name),
            _ => format!("`{}`", slot.name),
        };
        menu.offer(format!("Write `{}` on {subject}", labels.join(" ")), || {
            let edits = writer.annotate(&Vec::from_iter(Request::of_slot(slot)));
            writer.finish(edits)
        });
    }
    if slots.iter().any(|slot| slot.differs_from_default && !slot.proposals.is_empty()) {
        // Editors keep source actions out of the menu at the cursor.
        let kind = if is_at_hint { ActionKind::Rewrite } else { ActionKind::Source };
        menu.offer_as(kind, "Write the inferred annotations in this file".into(), || {
            write::inferred(db, &[file], None)
        });
        let everywhere = || write::inferred(db, &outline::editable_files(db), None);
        menu.offer_as(kind, "Write the inferred annotations in the workspace".into(), everywhere);
    }
}
