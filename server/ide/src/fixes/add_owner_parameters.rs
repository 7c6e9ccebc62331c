//! Gives a class owner parameters, with the supertypes that need them too, and fills in the owners of its uses
//! throughout the workspace.
//!
//! `class Node { Node next; }` becomes `class Node/*<owner>*/ { Node/*<owner>*/ next; }`, and a stack's `Node head`
//! becomes `Node/*<this>*/ head`.

use tenure_java::{ClassId, FileSpan, Place};
use tenure_ownership::model::is_exception;
use tenure_ownership::parametric::add_owner_parameters;
use tenure_syntax::decl::{ClassKind, Nesting};

use super::Menu;
use crate::{outline, owners, write};

pub fn offer(menu: &mut Menu, class: ClassId) {
    let db = menu.db;
    let Some(discipline) = owners::discipline(db, menu.file) else { return };
    let (place, mut adds_errors) = (menu.actions.len(), false);
    menu.offer(format!("Add owner parameters to `{}`", class.simple_name()), || {
        let Some(plan) = add_owner_parameters(db, discipline, class) else { return Vec::new() };
        adds_errors = plan.adds_errors;
        write::annotate(db, &plan.proposals, None)
    });
    if let Some(action) = menu.actions.get_mut(place) {
        action.caveat = adds_errors.then_some("brings new errors, where the code does what an owned object may not");
    }
}

pub fn offer_at_declaration(menu: &mut Menu) {
    let (db, file) = (menu.db, menu.file);
    for class in outline::classes(db, file) {
        if menu.touches(FileSpan { file, span: class.span(class.decl.name_span) })
            && class.decl.kind != ClassKind::Enum
            && class.decl.nesting != Nesting::Anonymous
            && !is_exception(db, class.id)
            && class.id.marks_at(db, Place::Class).all(|mark| &*mark.name != "OwnerParams")
        {
            offer(menu, class.id);
        }
    }
}
