//! Owner names are followed, renamed and coloured.

use tenure_ide::OwnerTokenKind::*;

use crate::workspace::Workspace;

const SOURCE: &str = "import tenure.qual.*;
class Node/*<owner, data>*/ { Node/*<owner, data>*/ next; }
@OwnerParams(\"owner, data\")
class Stack {
    Node/*<this, $0data>*/ head;
    int data;
    /*@Reads(\"this, data\")*/ boolean isEmpty() { return head == null; }
    class Cursor/*<c>*/ { Node/*<Stack.this, Stack.this.data>*/ at; }
}";

#[test]
fn an_owner_leads_to_its_declaration_and_uses() {
    let Workspace { host, path, cursor, .. } = Workspace::new(SOURCE);
    let declaration = host.analysis().definition(&path, cursor).unwrap().unwrap();
    assert_eq!(declaration.range.start as usize, SOURCE.find("data\")").unwrap());
    let references = host.analysis().references(&path, cursor).unwrap();
    assert_eq!((references.len(), &references[0]), (4, &declaration));
}

#[test]
fn renaming_touches_one_owner_and_refuses_bad_names() {
    let mut workspace = Workspace::new(SOURCE);
    let rename = |name| workspace.host.analysis().rename(&workspace.path, workspace.cursor, name).unwrap();
    for bad in ["", "1x", "a b", "x>*/", "world", "class", "owner", "c"] {
        assert!(rename(bad).is_err_and(|why| why.contains(&format!("`{bad}`"))), "{bad}");
    }
    let edits = rename("items").unwrap();
    workspace.apply(&edits);
    workspace.assert_has(&[
        "Node/*<owner, data>*/ next",
        "\"owner, items\"",
        "int data;",
        "\"this, items\"",
        "this.items>",
    ]);
    workspace.assert_compiles();
    assert_eq!(workspace.diagnostics(), []);
    assert_eq!(workspace.host.analysis().prepare_rename(&workspace.path, workspace.cursor - 4).unwrap(), None);
}

#[test]
fn owners_and_commented_annotations_are_coloured() {
    let workspace = Workspace::new(SOURCE);
    let (text, tokens) = (workspace.text(), workspace.host.analysis().owner_tokens(&workspace.path).unwrap());
    let words: Vec<_> = tokens.iter().map(|token| (&text[token.range.within(text)], token.kind)).collect();
    let expected = [("@Reads", Qualifier), ("this", Keyword), ("data", Parameter), ("c", Parameter), ("Stack", Class)];
    assert_eq!(words[8..13], expected);
    assert_eq!(tokens.iter().filter(|token| token.is_declaration).count(), 5);
}
