//! What is inferred, shown where its annotation would stand.

use tenure_java::{Database, File};
use tenure_ownership::{Target, pure_methods, slots};

use crate::InlayHint;

pub fn inlay_hints(db: &Database, file: File) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    for slot in slots(db, file).into_iter().chain(pure_methods(db, file)) {
        for proposal in &slot.proposals {
            let (Target::Type(at) | Target::Declaration { whole: at, .. } | Target::Receiver { params: at, .. }) = &proposal.target;
            hints.push(InlayHint { offset: at.span.start, label: format!("@{}", proposal.annotation), tooltip: None, edits: Vec::new(), space_before: false, space_after: true, is_default: !slot.is_notable });
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}
