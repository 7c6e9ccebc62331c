//! Parsing only the block that an edit falls in.
//!
//! A block parses alike wherever it stands, as long as nothing has a syntax error. Tree-sitter's own reuse would take
//! its whole tree to be kept, and may recover from errors otherwise than a fresh parse does.

use super::{Entry, Kind, Tree};
use crate::{MAX_NESTING, common_ends};

/// A text with no syntax error, and its tree.
pub(crate) struct Earlier {
    text: Box<str>,
    entries: Box<[Entry]>,
}

/// What a block of the kind needs before it to parse alone. A brace follows.
fn opening(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Block => Some("class C{void m()"),
        Kind::ConstructorBody => Some("class C{C()"),
        _ => None,
    }
}

impl Earlier {
    pub fn of(tree: &Tree<'_>) -> Option<Earlier> {
        tree.first_error.is_none().then(|| Earlier { text: tree.text.into(), entries: tree.entries[..].into() })
    }

    /// The tree of `text`, if that differs only inside one block, which is still a block.
    pub fn splice<'t>(&self, text: &'t str) -> Option<Tree<'t>> {
        if *self.text == *text {
            return Some(Tree { text, entries: self.entries.to_vec(), first_error: None });
        }
        let (same_start, same_end) = common_ends(self.text.as_bytes(), text.as_bytes());
        let (from, to) = (same_start as u32, (self.text.len() - same_end) as u32);
        let holds_edit = |entry: &Entry| entry.start < from && to < entry.end;
        let at = self.entries.iter().rposition(|entry| holds_edit(entry) && opening(entry.kind).is_some())?;
        let (old, opening) = (self.entries[at], opening(self.entries[at].kind)?);
        let block = text.get(old.start as usize..text.len() - (self.text.len() - old.end as usize))?;

        let alone = format!("{opening}{block}}}");
        let parsed = Tree::parse(&alone).filter(|parsed| parsed.first_error.is_none())?;
        let whole_block = (old.kind, opening.len() as u32, alone.len() as u32 - 1);
        let first = parsed.entries.iter().position(|entry| (entry.kind, entry.start, entry.end) == whole_block)?;
        let new = &parsed.entries[first..parsed.entries[first].next as usize];
        if self.entries.iter().filter(|entry| holds_edit(entry)).count() + new.len() > MAX_NESTING {
            return None;
        }

        let (new_end, new_next) = (old.start + block.len() as u32, (at + new.len()) as u32);
        let offset = |offset: u32| if offset >= old.end { offset - old.end + new_end } else { offset };
        let outside = |entry: &Entry| Entry {
            start: offset(entry.start),
            end: offset(entry.end),
            next: if entry.next >= old.next { entry.next - old.next + new_next } else { entry.next },
            ..*entry
        };
        let inside = |entry: &Entry| Entry {
            start: entry.start - new[0].start + old.start,
            end: entry.end - new[0].start + old.start,
            next: entry.next - first as u32 + at as u32,
            ..*entry
        };
        let before = self.entries[..=at].iter().map(outside);
        let after = self.entries[old.next as usize..].iter().map(outside);
        Some(Tree {
            text,
            entries: before.chain(new[1..].iter().map(inside)).chain(after).collect(),
            first_error: None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "class A{A(){this(1);}int f(){if(a){b();}else{}run(()->{c();});return 1;}int g;}";

    fn is_spliced(old: &str, new: &str) -> bool {
        let text = TEXT.replacen(old, new, 1);
        let spliced = Earlier::of(&Tree::parse(TEXT).unwrap()).unwrap().splice(&text);
        spliced.inspect(|spliced| assert_eq!(spliced.entries, Tree::parse(&text).unwrap().entries, "{text}")).is_some()
    }

    #[test]
    fn an_edit_inside_a_block_gives_the_tree_of_a_fresh_parse() {
        assert!(is_spliced("b();", "int é=b(1,2);"));
        assert!(is_spliced("b();", ""));
        assert!(is_spliced("else{}", "else{class L{void m(){}}}"));
        assert!(is_spliced("c();", "return;"));
        assert!(is_spliced("this(1);", "super();d();"));
    }

    #[test]
    fn any_other_edit_is_left_to_a_fresh_parse() {
        assert!(!is_spliced("int g", "long g"));
        assert!(!is_spliced("b();", "b("));
        assert!(!is_spliced("return 1;", "return 1;}void h(){"));
    }
}
