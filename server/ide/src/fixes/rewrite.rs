//! Replaces text as a discipline dictates, such as a misspelt owner or the list of a `@Writes`.

use std::collections::BTreeMap;

use tenure_java::{File, FileSpan};

use super::Menu;
use crate::TextEdit;
use crate::write::Writer;

pub fn offer(menu: &mut Menu, title: &str, replacements: &[(FileSpan, String)]) {
    let db = menu.db;
    menu.offer(title.into(), || {
        let mut by_path = BTreeMap::<_, (File, Vec<TextEdit>)>::new();
        for (at, text) in replacements {
            let (_, edits) = by_path.entry(at.file.path(db)).or_insert((at.file, Vec::new()));
            edits.push(TextEdit::replace(at.span.into(), text));
        }
        by_path.into_values().filter_map(|(file, edits)| Writer::new(db, file, None).finish(edits))
    });
}
