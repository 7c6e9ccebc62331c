//! Imports an annotation whose simple name resolves to nothing; or, where there is nothing to import it from, moves
//! the file's annotations into comments.
//!
//! `@Rep` gains `import tenure.qual.Rep;`, or becomes `/*@Rep*/`.

use tenure_java::{FileSpan, bodies_in, classes_in};

use super::Menu;
use crate::TextEdit;
use crate::write::Writer;

pub fn offer(menu: &mut Menu, annotation: &str) {
    let (db, file) = (menu.db, menu.file);
    let mut writer = Writer::new(db, file, None);
    let class = writer.spelling.class_of(annotation);
    if class.is_none() {
        let in_comment = |at: FileSpan| TextEdit::replace(at.span.into(), format!("/*{}*/", at.text(db)));
        let edits = unimported(menu).into_iter().map(in_comment).collect();
        menu.offer("Write the annotations in comments, which need no dependency".into(), || {
            Writer::new(db, file, None).finish(edits)
        });
    }
    let class = class.unwrap_or_else(|| format!("tenure.qual.{annotation}"));
    writer.imports.add(&class);
    menu.offer(format!("Import `{class}`"), || writer.finish(Vec::new()));
}

fn unimported(&Menu { db, file, .. }: &Menu) -> Vec<FileSpan> {
    let mut found = Vec::new();
    for class in classes_in(db, file) {
        let marks = class.marks(db).iter().filter(|(_, mark)| mark.lacks_import);
        found.extend(marks.filter_map(|(_, mark)| class.span(db, mark.span)));
    }
    for body in bodies_in(db, file) {
        let marks = body.flows(db).marks.iter().filter(|(_, mark)| mark.lacks_import);
        found.extend(marks.map(|(_, mark)| body.span(db, mark.span)));
    }
    found
}
