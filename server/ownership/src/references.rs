//! The fields of a file as edges between classes, for drawing who owns whom.

use tenure_java::{ClassId, Database, File, Place, Ty, classes_in};

use crate::{Slot, SlotKind, model};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reference {
    pub from: ClassId,
    /// The edge to a container's elements is named as `items[]`.
    pub field: String,
    pub to: ClassId,
    pub kind: ReferenceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceKind {
    Owning,
    Peer,
    Crossing,
}

fn kind(db: &Database, class: ClassId, slot: &Slot) -> ReferenceKind {
    let owner = slot.qualifier.split([',', ' ']).next().unwrap_or_default();
    let params =
        class.marks_at(db, Place::Class).find(|mark| &*mark.name == "OwnerParams").and_then(|mark| mark.arg("value"));
    let is_own_owner = params.is_some_and(|params| params.value.split(',').next().map(str::trim) == Some(owner));
    match owner {
        "this" | "Dominator" | "Modifier" => ReferenceKind::Owning,
        _ if owner.starts_with("Rep") => ReferenceKind::Owning,
        _ if is_own_owner || owner.starts_with("Own") || owner == "Peer" || owner == "O" => ReferenceKind::Peer,
        _ => ReferenceKind::Crossing,
    }
}

/// The last class of the workspace among the type's arguments or elements: a map's values rather than its keys.
fn element_class(db: &Database, ty: Ty) -> Option<ClassId> {
    crate::qualifiers::parts(&ty).into_iter().rev().find_map(|part| {
        let part = part.upper(db);
        let own = part
            .as_class()
            .map(|(class, _)| class)
            .filter(|&class| class.outline(db).is_source && !model::is_value(db, class));
        own.or_else(|| element_class(db, part).filter(|_| !part.has_var()))
    })
}

pub fn references(db: &Database, file: File) -> Vec<Reference> {
    let slots = crate::slots(db, file);
    let mut found = Vec::new();
    for &from in classes_in(db, file) {
        for field in from.members(db).fields.iter().filter(|field| !field.modifiers.is_static()) {
            let at = from.name_span(db, Place::Field(field.id.name));
            let of_kind = |wanted| slots.iter().filter(move |slot| slot.kind == wanted && Some(slot.at) == at);
            let Some(slot) = of_kind(SlotKind::Field).next() else { continue };
            let name = field.id.name;
            found.extend(field.ty.as_class().map(|(to, _)| Reference {
                from,
                field: name.to_string(),
                to,
                kind: kind(db, from, slot),
            }));
            let elements = (!field.ty.has_var())
                .then(|| element_class(db, field.ty))
                .flatten()
                .zip(of_kind(SlotKind::Nested).next_back());
            found.extend(elements.map(|(to, slot)| Reference {
                from,
                field: format!("{name}[]"),
                to,
                kind: kind(db, from, slot),
            }));
        }
    }
    found
}
