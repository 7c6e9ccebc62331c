//! Silences one diagnostic, with `// tenure: ignore CODE` on the line above it.

use tenure_ownership::Diagnostic;
use tenure_syntax::tokens::tokens;

use super::Menu;
use crate::TextEdit;
use crate::write::{Layout, Writer};

pub fn offer(menu: &mut Menu, diagnostic: &Diagnostic) {
    let (db, file, code) = (menu.db, menu.file, diagnostic.code);
    if !["syntax", "unused-suppression", "missing-import"].contains(&code) {
        let edit = || comment(Layout(file.text(db)), diagnostic.at.span.start, code);
        menu.offer(format!("Suppress `{code}` on this line"), || Writer::new(db, file, None).finish(vec![edit()]));
    }
}

fn comment(layout: Layout, offset: u32, code: &str) -> TextEdit {
    let line_start = layout.start_of_line(offset);
    let previous = tokens(layout.0).take_while(|token| token.start < line_start).last();
    if let Some(previous) = previous {
        // The line starts inside a text block or a comment.
        if previous.end() > line_start {
            return TextEdit::insert(previous.end(), format!(" /* tenure: ignore {code} */"));
        }
        // A second comment would come between this one and its line.
        let start = "// tenure: ignore ";
        if previous.text.starts_with(start) && layout.starts_line(previous.start) {
            return TextEdit::insert(previous.start + start.len() as u32, format!("{code}, "));
        }
    }
    TextEdit::insert(line_start, format!("{}// tenure: ignore {code}{}", layout.indentation(offset), layout.line_end()))
}
