//! What is inferred, shown where its annotation would stand.

use rustc_hash::FxHashSet;
use tenure_java::{Database, File, Role};
use tenure_ownership::{Discipline, Proposal, Slot, SlotKind, Target, disciplines_of, pure_methods, slots};
use tenure_syntax::Form;

use crate::write::{Request, Writer};
use crate::{InlayHint, markdown, vocabulary};

/// Purity counts only in `universe`, which a written `@Pure` would switch on.
pub fn shown_slots(db: &Database, file: File) -> Vec<Slot> {
    let has_purity = disciplines_of(db, file).contains(&Discipline::Universe);
    let mut all = if has_purity { pure_methods(db, file) } else { Vec::new() };
    all.extend(slots(db, file));
    all
}

pub fn inlay_hints(db: &Database, file: File) -> Vec<InlayHint> {
    if file.role(db) != Role::Source {
        return Vec::new();
    }
    let mut writer = Writer::new(db, file, None);
    let mut hints = Vec::new();
    let slots = shown_slots(db, file);
    let variables = slots.iter().filter(|slot| matches!(slot.kind, SlotKind::Field | SlotKind::Local));
    let variables: FxHashSet<_> = variables.map(|slot| (slot.at.span.end as usize, &slot.qualifier)).collect();
    for slot in &slots {
        // In `@Rep Stock stock = new @Rep Stock()`, the second says nothing.
        let assigned = writer.layout.before(slot.at.span.start).trim_end().strip_suffix('=');
        let repeats = assigned.is_some_and(|name| variables.contains(&(name.trim_end().len(), &slot.qualifier)));
        let requests: Vec<_> = Request::of_slot(slot).collect();
        for together in requests.chunk_by(|one, next| one.proposal.target == next.proposal.target) {
            hints.push(hint(&mut writer, together, slot.is_notable && !repeats));
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    // The declarators of one statement share a type, and those that agree share a hint.
    hints.dedup_by(|next, first| (next.offset, &next.label) == (first.offset, &first.label));
    hints
}

fn hint(writer: &mut Writer, requests: &[Request], is_notable: bool) -> InlayHint {
    let first = requests[0].proposal;
    let offset = writer.offset(first);
    let mut label = requests.iter().map(|request| writer.label(request.proposal)).collect::<Vec<_>>().join(" ");
    let after = writer.layout.after(offset);
    let is_last_parameter = after.trim_start().starts_with(')');
    let is_receiver = matches!(first.target, Target::Receiver { .. });
    if is_receiver {
        label += if is_last_parameter { " this" } else { " this," };
    }
    let follows = writer.spelling.form(first.annotation) == Form::Angle && !is_receiver;
    let meanings: Vec<_> = requests.iter().filter_map(|request| meaning(writer, request.proposal)).collect();
    let edits = writer.annotate(requests);
    InlayHint {
        offset,
        label,
        tooltip: Some(markdown::sentence(&format!("Inferred {}", meanings.join(" ")))),
        edits: writer.with_imports(edits),
        space_before: !follows && after.starts_with(['[', '.']) && !writer.layout.before(offset).ends_with(' '),
        space_after: !follows && !is_last_parameter,
        is_default: !is_notable,
    }
}

fn meaning(writer: &Writer, proposal: &Proposal) -> Option<String> {
    Some(format!("`{}`: {}.", writer.label(proposal), vocabulary::find(proposal.annotation)?.meaning))
}
