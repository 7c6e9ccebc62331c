//! Tree-sitter, which makes a tree of any text. Its nodes are copied out in one pass, so that reading them costs no
//! calls into C.

use std::cell::RefCell;
use std::sync::LazyLock;

use super::{Entry, Field, Kind, Tree};
use crate::MAX_NESTING;

impl Kind {
    /// Whether its text says all that is read of it.
    fn is_opaque(self) -> bool {
        matches!(
            self,
            Kind::Token
                | Kind::Identifier
                | Kind::TypeIdentifier
                | Kind::IntegralType
                | Kind::FloatType
                | Kind::String
                | Kind::Word
                | Kind::Modifier
                | Kind::Asterisk
        )
    }
}

struct Grammar {
    language: tree_sitter::Language,
    kinds: Vec<Kind>,
    fields: Vec<Field>,
}

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    let language = tree_sitter::Language::new(tree_sitter_java::LANGUAGE);
    let kind =
        |id| if language.node_kind_is_named(id) { Kind::named(language.node_kind_for_id(id)) } else { Kind::Token };
    let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
    let fields = (0..=language.field_count() as u16).map(|id| Field::named(language.field_name_for_id(id))).collect();
    Grammar { language, kinds, fields }
});

thread_local! {
    static PARSER: RefCell<tree_sitter::Parser> = RefCell::new({
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&GRAMMAR.language).expect("the grammar is built for this tree-sitter");
        parser
    });
}

/// `None` if the text nests too deep.
pub(super) fn parse(text: &str) -> Option<Tree<'_>> {
    let parsed = PARSER.with_borrow_mut(|parser| parser.parse(text, None))?;
    let has_error = parsed.root_node().has_error();
    let mut tree = Tree { text, entries: Vec::with_capacity(text.len() / 2), first_error: None };
    let grammar = &*GRAMMAR;
    let mut cursor = parsed.walk();
    let mut open = Vec::new();
    loop {
        let node = cursor.node();
        let kind = grammar.kinds.get(node.kind_id() as usize).copied().unwrap_or(Kind::Error);
        let field = grammar.fields[cursor.field_id().map_or(0, |id| id.get() as usize)];
        let (start, end) = (node.start_byte() as u32, node.end_byte() as u32);
        if has_error && tree.first_error.is_none() && (kind == Kind::Error || node.is_missing()) {
            tree.first_error = Some((start, end));
        }
        let index = tree.entries.len();
        tree.entries.push(Entry { kind, field, start, end, next: index as u32 + 1 });
        if !kind.is_opaque() && cursor.goto_first_child() {
            open.push(index);
            if open.len() > MAX_NESTING {
                return None;
            }
            continue;
        }
        while !cursor.goto_next_sibling() {
            let Some(parent) = open.pop() else {
                tree.first_error = tree.first_error.or(has_error.then_some((0, 0)));
                return Some(tree);
            };
            cursor.goto_parent();
            tree.entries[parent].next = tree.entries.len() as u32;
        }
    }
}
