//! Writes the annotations that a discipline proposes: makes a field owned, takes another side of a conflict, or adds
//! a `@Where`, `@Reads` or `@Writes`.
//!
//! `private List<Item> items;` becomes `private @Rep List<Item> items;`.

use tenure_ownership::Proposal;

use super::Menu;
use crate::{outline, write};

pub fn offer(menu: &mut Menu, title: &str, proposals: &[Proposal]) {
    let (db, cursor) = (menu.db, menu.range.start);
    let field = outline::classes_around(db, menu.file, cursor).last().and_then(|class| class.field_at(cursor));
    let variable = field.filter(|_| menu.mended.is_none()).map(|field| field.name.as_str());
    menu.offer(title.into(), || write::annotate(db, proposals, variable));
}
