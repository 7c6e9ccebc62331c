//! Keeps a copy of what comes from outside.
//!
//! `this.items = items;` becomes `this.items = new ArrayList<>(items);`.

use tenure_java::{FileSpan, Ty};

use super::{Menu, copies};

pub fn offer(menu: &mut Menu, value: FileSpan, ty: Ty) {
    let db = menu.db;
    if let Some(copy) = copies::copy(db, ty) {
        menu.offer(format!("Copy {} on the way in", copies::subject(db, value)), || copy.apply(db, value));
    }
}
