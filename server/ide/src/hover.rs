//! The type under the cursor as it is seen from there, and why.

use tenure_java::{Database, File};
use tenure_ownership::{Description, Note, describe_promptly};

use crate::{ColumnUnit, Hover, LineIndex, markdown};

/// A longer route is cut in the middle; `tenure explain` prints all of it.
const MAX_STEPS: usize = 5;

pub fn hover(db: &Database, file: File, offset: u32) -> Option<Hover> {
    let descriptions = describe_promptly(db, file, offset);
    let sections: Vec<_> = descriptions.iter().map(|description| section(db, description)).collect();
    Some(Hover { range: descriptions.first()?.at.span.into(), markdown: sections.join("\n\n---\n\n") })
}

fn section(db: &Database, description: &Description) -> String {
    let facts: Vec<_> = description.facts.iter().map(|fact| markdown::sentence(fact)).collect();
    let mut steps: Vec<_> = description.route.iter().map(|note| step(db, note)).collect();
    if steps.len() > MAX_STEPS {
        let left_out = steps.len() - (MAX_STEPS - 1);
        steps.splice(2..2 + left_out, [format!("- … {left_out} more steps")]);
    }
    let parts = [markdown::java_block(&description.headline), facts.join("\n\n"), steps.join("\n")];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn step(db: &Database, Note { at, message }: &Note) -> String {
    let line = LineIndex::new(at.file.text(db).clone()).line_column(at.span.start, ColumnUnit::Character).line + 1;
    let name = at.file.path(db).file_name().unwrap_or_default().to_string_lossy().replace('`', "'");
    format!("- {}", markdown::sentence(&format!("`{name}:{line}` {message}")))
}
