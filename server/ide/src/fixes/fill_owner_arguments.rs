//! Writes the inferred owners that a piece of code lacks, and those that must agree with them.
//!
//! `new Node()` becomes `new Node/*<this>*/()`.

use tenure_java::FileSpan;
use tenure_ownership::parametric::fill_owner_arguments;

use super::Menu;
use crate::{owners, write};

pub fn offer(menu: &mut Menu, at: FileSpan) {
    let db = menu.db;
    let proposals = owners::discipline(db, menu.file).map(|discipline| fill_owner_arguments(db, discipline, at));
    if let Some(proposals) = proposals.filter(|proposals| !proposals.is_empty()) {
        menu.offer("Fill in the owner arguments".into(), || write::annotate(db, &proposals, None));
    }
}
