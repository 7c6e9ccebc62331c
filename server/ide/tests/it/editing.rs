//! Hover, hints and completion, on whole and on half-typed code.

use tenure_ide::*;

use crate::workspace::{Workspace, set};

const ORDER: &str = "import java.util.*;
class Order {
    private final /*@Rep*/ List<String> items = new ArrayList<>();
    private int[] counts = new int[2];
    List<String> items() { counts[0]++; return items; }
    int size(Order other) { return other.$0items.size(); } // é😀
}
";

fn completions(workspace: &Workspace) -> Vec<Completion> {
    workspace.host.analysis().completions(&workspace.path, workspace.cursor).unwrap()
}

fn labels(source: &str) -> Vec<String> {
    completions(&Workspace::new(source)).into_iter().map(|completion| completion.label).collect()
}

#[test]
fn hover_spells_out_the_adaptation_even_in_broken_code() {
    for source in [ORDER.into(), ORDER.replace("size(); }", "size(); other.\n }")] {
        let workspace = Workspace::new(&source);
        let hover = workspace.host.analysis().hover(&workspace.path, workspace.cursor).unwrap().unwrap();
        assert!(hover.markdown.starts_with("```java\n"), "{}", hover.markdown);
        assert!(hover.markdown.contains("`other`") && hover.markdown.contains("`@Rep`"), "{}", hover.markdown);
    }
}

#[test]
fn a_hint_writes_itself_and_goes() {
    let mut workspace = Workspace::new(&ORDER.replace("/*@Rep*/ ", ""));
    let offset = workspace.text().find("[] counts").unwrap() as u32;
    let hints = |workspace: &Workspace| workspace.host.analysis().inlay_hints(&workspace.path).unwrap();
    let before = hints(&workspace);
    let hint = before.iter().find(|hint| hint.offset == offset).unwrap();
    assert_eq!((hint.label.as_str(), hint.space_before, hint.is_default), ("@Rep", true, false));
    assert!(hint.tooltip.as_ref().unwrap().contains("owned by this object"));
    let allocation = workspace.text().find("[2]").unwrap() as u32;
    assert!(before.iter().any(|hint| hint.offset == allocation && hint.label == "@Rep" && hint.is_default));
    workspace.apply_here(hint.edits.clone());
    workspace.assert_has(&["import tenure.qual.Rep;", "int @Rep [] counts"]);
    assert_eq!(hints(&workspace).len(), before.len() - 1);
}

#[test]
fn purity_is_hinted_only_where_it_counts() {
    for (discipline, is_hinted) in [(Discipline::Universe, true), (Discipline::Gradual, false)] {
        let workspace = Workspace::new("class A { int n; int size() { return n; } }").options(discipline, true);
        let hints = workspace.host.analysis().inlay_hints(&workspace.path).unwrap();
        assert_eq!(hints.iter().any(|hint| hint.label == "@Pure"), is_hinted);
    }
}

#[test]
fn a_diagnostic_knows_its_member() {
    let workspace = Workspace::new(&ORDER.replace("items.size()", "items.add(\"\") ? 1 : 0"));
    assert_eq!(Vec::from_iter(workspace.diagnostics().into_iter().map(|found| found.member)), ["Order.size"]);
}

#[test]
fn a_qualifier_is_completed_with_its_import_or_in_a_comment() {
    let source = "class A { @Re$0 Object a; }";
    for (mut workspace, expected) in [
        (Workspace::new(source), "import tenure.qual.Rep;\n\nclass A { @Rep Object"),
        (Workspace::without_annotations(source), "class A { /*@Rep*/ Object"),
        (Workspace::new("class A { /*@R$0*/ Object a; }"), "class A { /*@Rep*/ Object"),
    ] {
        let Completion { import, edit, .. } =
            completions(&workspace).into_iter().find(|it| it.label == "@Rep").unwrap();
        workspace.apply_here(import.into_iter().chain([edit]).collect());
        assert!(workspace.text().starts_with(expected), "{}", workspace.text());
    }
    assert_eq!(labels("class A { @$0 }"), ["@Rep", "@Peer", "@Any", "@Pure"]);
    assert!(labels("class A { @Dom$0 }").contains(&"@Dominator".into()));
}

#[test]
fn owners_are_completed_in_lists_and_strings() {
    for member in ["A/*<this, $0>*/ a;", "@Owned(\"$0\") A a;", "/*@Writes(\"this, d$0\")*/ void m() {}"] {
        let found = labels(&format!("class A/*<owner, data>*/ {{\n A/*<this, data>*/ b;\n {member}\n}}"));
        assert!(["this", "owner", "data", "world"].iter().all(|owner| found.contains(&(*owner).into())), "{found:?}");
    }
}

#[test]
fn nothing_is_completed_in_other_text() {
    for member in
        ["/** @$0 */", "// @$0\n", "String s = \"@$0\";", "@Named(\"$0\") A a;", "A/*<this>*/$0 a;", "int $0;"]
    {
        assert_eq!(labels(&format!("class A {{ {member} }}")), [""; 0], "{member}");
    }
}

#[test]
fn every_prefix_of_a_file_gets_every_answer() {
    let text = ORDER.replace("$0", "")
        + "class N/*<o>*/ { N/*<this>*/ a, b; @Writes(\"N.this.o\") void m() { a = new N(); } }";
    let Workspace { mut host, path, .. } = Workspace::new("");
    let mut answers = 0;
    for (end, _) in text.char_indices() {
        host.apply(vec![set(&path, &text[..end])]);
        let (analysis, end) = (host.analysis(), end as u32);
        answers += analysis.inlay_hints(&path).unwrap().len() + analysis.owner_tokens(&path).unwrap().len();
        for offset in [end.saturating_sub(2), end, end + 1] {
            answers += analysis.hover(&path, offset).unwrap().iter().len();
            answers += analysis.completions(&path, offset).unwrap().len();
            answers += analysis.references(&path, offset).unwrap().len();
        }
        answers += analysis.code_actions(&path, TextRange::new(0, end), Resolve::All, true).unwrap().len();
    }
    assert!(answers > text.len());
}
