//! Hover, owner names, remedies and plans.

use tenure_java::ClassId;
use tenure_ownership::parametric::{self, OwnerKind, Proposals};
use tenure_ownership::{Remedy, SlotKind};
use tenure_syntax::Name;

use crate::workspace::{Workspace, java_files};

const STACK: &str = r#"
import tenure.qual.*;
class Item/*<owner>*/ {}
class Node/*<owner, data>*/ { Node/*<owner, data>*/ next; Item/*<data>*/ item; int n; void bump() { n++; } }
class Stack/*<owner, data>*/ {
    Node/*<this, data>*/ head;
    Node loose;
    class Walker/*<c, data>*/ { Node/*<Stack.this, Stack.this.data>*/ at; }
    void push/*<o>*/(final Item/*<data>*/ item, int count) {
        { final Node/*<this, data>*/ gone = head; }
        final Node/*<this, data>*/ node = new Node/*<this, data>*/();
        node.next = head;
        head.bump();
        loose = head;
        Item/*<node>*/ inside = null;
    }
}
"#;

fn hover(workspace: &Workspace, context: &str) -> String {
    let offset = workspace.offset(context);
    let found =
        parametric::describe(&workspace.db, workspace.discipline, workspace.file(), offset, Proposals::Included);
    found.map_or(String::new(), |found| [vec![found.headline], found.facts].concat().join("\n"))
}

#[test]
fn hover_spells_out_the_adaptation() {
    let workspace = Workspace::of(STACK);
    assert_eq!(
        hover(&workspace, "node.ne|xt ="),
        "Node/*<this, data>*/ next\n\
         `Node` declares it as `Node/*<owner, data>*/`.\n\
         Here its `owner` is `this` and its `data` is `data`.\n\
         It is owned by `this`: only objects inside that may keep it in a field.\n\
         Known nesting, innermost first: `this ≺ owner ≼ data ≼ world` and `owner ≼ o ≼ world`."
    );
    assert!(hover(&workspace, "head.bu|mp").contains("It writes `head` (inferred)."));
    assert!(hover(&workspace, "Node lo|ose").contains("inference proposes `this, data`"));
    assert_eq!(hover(&workspace, "int co|unt"), "");
}

#[test]
fn hover_and_completion_survive_every_prefix_of_a_file() {
    for (_, text) in [java_files("tests/cases/gradual"), java_files("tests/cases/strict")].concat() {
        let mut workspace = Workspace::of(&text);
        for end in (0..text.len()).step_by(23).filter(|&end| text.is_char_boundary(end)) {
            workspace.set_text(workspace.file(), &text[..end]);
            let (db, discipline, file, offset) =
                (&workspace.db, workspace.discipline, workspace.file(), end.saturating_sub(9) as u32);
            let found = workspace.diagnostics().into_iter().map(|found| found.at);
            let slots = parametric::slots(db, discipline, file).into_iter().map(|slot| slot.at);
            let mentions = parametric::mentions(db, discipline, file).into_iter().map(|mention| mention.at);
            let described =
                parametric::describe(db, discipline, file, offset, Proposals::Included).map(|found| found.at);
            parametric::owners_in_scope(db, discipline, file, offset);
            assert!(
                found
                    .chain(slots)
                    .chain(mentions)
                    .chain(described)
                    .all(|at| text[..end].get(at.span.range()).is_some())
            );
        }
    }
}

#[test]
fn completion_offers_the_owners_in_scope() {
    let workspace = Workspace::of(STACK);
    let names = |context| {
        let found = parametric::owners_in_scope(
            &workspace.db,
            workspace.discipline,
            workspace.file(),
            workspace.offset(context),
        );
        found.into_iter().map(|owner| owner.name).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names("Item/*<|node>"), "o this owner data world item node ?");
    assert_eq!(names("Node/*<|Stack.this"), "this c data owner world Stack.this ?");
}

#[test]
fn mentions_lead_to_one_declaration() {
    let workspace = Workspace::of(STACK);
    let mentions = parametric::mentions(&workspace.db, workspace.discipline, workspace.file());
    let at = |context| mentions.iter().find(|mention| mention.at.span.start == workspace.offset(context)).unwrap();
    let declared = at("Stack/*<owner, |data");
    assert!(declared.is_declaration);
    let lines: Vec<_> = mentions
        .iter()
        .filter(|each| each.declaration == Some(declared.at))
        .map(|each| workspace.line(each.at))
        .collect();
    assert_eq!(lines, [5, 6, 8, 8, 9, 10, 11, 11]);
    let variable = at("Item/*<|node>");
    assert_eq!(
        (variable.kind, variable.declaration.unwrap().span.start),
        (OwnerKind::Variable, workspace.offset("|node = new"))
    );
}

#[test]
fn a_faulty_list_is_one_error_at_its_word() {
    let faults = [
        ("this, dta>", "dta", "there is no owner `dta` here; the nearest is `data`"),
        ("thi, data>", "thi", "there is no owner `thi` here; the nearest is `this`"),
        ("this, da", "da", "there is no owner `da` here; the nearest is `data`"),
        ("this, data", "data", "this owner list lacks its closing `>`"),
        ("this data>", "data", "expected a comma before `data`"),
        ("this, >", "", "an owner is missing here"),
        ("this>", "this", "`Node` takes 2 owners (`owner, data`), but this list has 1"),
        ("this, data, world>", "world", "`Node` takes 2 owners (`owner, data`), but this list has 3"),
    ];
    for (list, word, message) in faults {
        let workspace = Workspace::of(
            &STACK.replace("this, data>*/ head", &format!("{list}*/ head")).replace("inside = null", "inside = item"),
        );
        let errors: Vec<_> =
            workspace.diagnostics().into_iter().filter(|found| found.code != "boundary-check").collect();
        assert_eq!(
            errors.iter().map(|found| found.code).collect::<Vec<_>>(),
            ["owner-list", "owner-mismatch"],
            "{list}"
        );
        assert_eq!((errors[0].at.text(&workspace.db), &*errors[0].message), (word, message));
    }
}

/// Applies the first remedy of the first diagnostic, which must leave none.
fn mended(text: &str) -> String {
    let mut workspace = Workspace::of(text);
    match workspace.diagnostics()[0].remedies[0].clone() {
        Remedy::Annotate { proposals, .. } => workspace.annotate(&proposals),
        Remedy::Rewrite { edits, .. } => workspace.edit(edits),
        Remedy::FillOwnerArguments(at) => {
            workspace.annotate(&parametric::fill_owner_arguments(&workspace.db, workspace.discipline, at))
        }
        Remedy::AddOwnerParameters(class) => workspace
            .annotate(&parametric::add_owner_parameters(&workspace.db, workspace.discipline, class).unwrap().proposals),
        other => panic!("unexpected remedy {other:?}"),
    }
    assert_eq!(workspace.report(), [""; 0], "{}", workspace.text());
    workspace.text().to_owned()
}

#[test]
fn remedies_end_their_diagnostics() {
    let cases = [
        ("class A/*<o, a, b>*/ { A/*<a, b, b>*/ f; }", "/*@Where(\"a <= b\")*/ class A"),
        ("class A/*<o, d>*/ { /*@Where(\"o <= d\")*/ void m/*<c>*/() { new A/*<c, d>*/(); } }", "\"o <= d, c <= d\""),
        ("class A/*<o>*/ { int n; /*@Reads(\"this\")*/ void m(A/*<o>*/ a) { a.n = n; } }", "/*@Writes(\"a\")*/"),
        ("class A/*<o>*/ { static int s; /*@Reads(\"this\")*/ int m() { return s; } }", "\"this, world\""),
        ("class A/*<o>*/ { A/*<wrld>*/ f; }", "A/*<world>*/ f"),
        (
            "class A/*<o>*/ { static int s; /*@Transform(\"v\")*/ void m(A/*<o>*/ a) { int n = s; } }",
            "(value = \"v\", versions = true)",
        ),
        ("class A/*<o>*/ { A f; void m() { f = new A/*<this>*/(); } }", "A/*<this>*/ f"),
        ("class A/*<o>*/ { A/*<this>*/ f = new A(); }", "new A/*<this>*/()"),
        ("class A/*<o>*/ { java.util.Date/*<this>*/ f = new java.util.Date(); }", "Date/*<this>*/()"),
        ("class B { int n; } class A/*<o>*/ extends B {}", "class B/*<owner>*/"),
    ];
    for (text, wanted) in cases {
        let mended = mended(text);
        assert!(mended.contains(wanted), "{mended}");
    }
}

fn planned(text: &str, class: &str) -> String {
    let mut workspace = Workspace::of(text);
    let plan = parametric::add_owner_parameters(&workspace.db, workspace.discipline, ClassId::named(Name::new(class)))
        .unwrap();
    workspace.annotate(&plan.proposals);
    assert_eq!(workspace.report(), [""; 0], "{}", workspace.text());
    workspace.text().to_owned()
}

#[test]
fn parameters_go_to_supertypes_and_through_uses() {
    let before = "import java.util.*;
interface Named { String name(); }
class Cart implements Named { private final List<String> lines = new ArrayList<>(); public String name() { return lines.get(0); } }
class Shop { static Cart demo = new Cart(); private Cart cart = new Cart(); List<String> log; int size() { Named named = cart; return named.name().length(); } }";
    let after = "import java.util.*;
interface Named/*<owner>*/ { String name(); }
class Cart/*<owner>*/ implements Named { private final List<String>/*<this>*/ lines = new ArrayList<>/*<this>*/(); public String name() { return lines.get(0); } }
class Shop { static Cart demo = new Cart/*<world>*/(); private Cart/*<this>*/ cart = new Cart/*<this>*/(); List<String> log; int size() { Named/*<this>*/ named = cart; return named.name().length(); } }";
    assert_eq!(planned(before, "Cart"), after);
}

#[test]
fn a_second_parameter_is_added_only_where_it_is_needed() {
    let text = "class Item/*<owner>*/ {}
class Link { Link next; Item item; }
class Chain/*<owner, data>*/ { Link head; void add(Item/*<data>*/ item) { Link link = new Link(); link.item = item; link.next = head; head = link; } }";
    let planned = planned(text, "Link");
    assert!(
        planned.contains("class Link/*<owner, data>*/ { Link/*<owner, data>*/ next; Item/*<data>*/ item; }"),
        "{planned}"
    );
    assert!(planned.contains("Link/*<this, data>*/ head;"), "{planned}");
}

#[test]
fn effects_are_proposed() {
    let workspace = Workspace::of(STACK);
    let slots = parametric::slots(&workspace.db, workspace.discipline, workspace.file());
    let effects: Vec<_> = slots
        .iter()
        .filter(|slot| slot.kind == SlotKind::Declaration)
        .map(|slot| (&*slot.name, &*slot.qualifier))
        .collect();
    assert_eq!(effects, [("bump", "Writes(\"this\")"), ("push", "Writes(\"this\")")]);
}

#[test]
fn inference_completes_the_list_of_the_gradual_paper() {
    let mut workspace = Workspace::of(
        &std::fs::read_to_string(crate::workspace::project_root().join("tests/cases/gradual/PaperList.java")).unwrap(),
    );
    workspace.write_inferred();
    assert_eq!(workspace.report(), [""; 0]);
}

#[test]
fn typing_in_a_body_checks_that_body_alone() {
    let ran = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let log = ran.clone();
    let db =
        tenure_java::Database::observed(crate::workspace::libraries(), move |query| log.lock().unwrap().push(query));
    let mut workspace = Workspace::in_database(db, vec![("Test.java".into(), STACK.to_owned())]);
    workspace.db.expect_edits(&["Test.java".as_ref()]);
    let mut count = |text: &str| {
        ran.lock().unwrap().clear();
        workspace.set_text(workspace.file(), text);
        workspace.diagnostics();
        let ran = ran.lock().unwrap();
        ["check_body_owners", "check_class_owners", "signature"]
            .map(|name| ran.iter().filter(|query| *query == name).count())
    };
    assert!(count(STACK).iter().all(|&runs| runs > 1));
    assert_eq!(count(&format!("\n\n{STACK}")), [0, 0, 0]);
    assert_eq!(count(&STACK.replace("head.bump();", "head.next.bump();")), [1, 0, 0]);
}
