//! Each fix is applied; the result must compile, lack the diagnostic, and have no new one.

use tenure_ide::Discipline::*;
use tenure_ide::*;

use crate::workspace::Workspace;

impl Workspace {
    fn actions(&self, resolve: Resolve) -> Vec<CodeAction> {
        self.host.analysis().code_actions(&self.path, TextRange::empty(self.cursor), resolve, true).unwrap()
    }

    fn titles(&self) -> Vec<String> {
        self.actions(Resolve::None).into_iter().map(|action| action.title).collect()
    }

    /// Takes the action whose title starts so, which must mend a finding of the code, if one is given.
    #[track_caller]
    fn fix(mut self, title: &str, code: Option<&str>, expected: &[&str]) -> Self {
        let titles = self.titles();
        let title = titles.iter().find(|it| it.starts_with(title));
        let title = title.unwrap_or_else(|| panic!("only {titles:?}, for {:#?}", self.diagnostics()));
        let action = self.actions(Resolve::Titled(title)).into_iter().find(|action| action.title == *title).unwrap();
        assert_eq!(action.fixes.as_ref().map(|mended| mended.code), code);
        assert_eq!(action.caveat, None);
        let before = self.diagnostics();
        self.apply(&action.edits.unwrap());
        self.assert_has(expected);
        self.assert_compiles();
        let after = self.diagnostics();
        let was_there = |it: &Diagnostic| before.iter().any(|old| old.message == it.message) && Some(it.code) != code;
        assert!(after.iter().all(was_there), "{after:#?}\n{}", self.text());
        assert!(self.host.analysis().audit().unwrap().iter().all(|finding| Some(finding.code) != code));
        self
    }
}

const LEAK: &str = "//- Order.java
import java.util.LinkedList;
import java.util.List;

class Order {
    private final /*@Rep*/ List<String> items = new LinkedList<>();
    List<String> items() { return items; }
}
//- Shop.java
class Shop {
    void cancel(Order order) {
        order.items().$0clear();
    }
}
";

fn getter(ty: &str, value: &str) -> Workspace {
    Workspace::new(&format!(
        "import java.util.*;\npublic class A {{\n  private /*@Rep*/ {ty} state = {value};\n  public {ty} state() {{ return $0state; }}\n}}"
    ))
}

#[test]
fn a_copy_is_returned_from_another_file() {
    assert!(!Workspace::new(LEAK).titles().iter().any(|title| title.contains("view")), "`clear()` would throw");
    let expected = ["import java.util.ArrayList;\nimport java.util.LinkedList;", "return new ArrayList<>(items);"];
    Workspace::new(LEAK).fix("Return a copy from `Order.items()`", Some("foreign-write"), &expected);
}

#[test]
fn each_kind_of_data_has_its_copy() {
    for (ty, value, copy) in [
        ("Map<String, Integer>", "new HashMap<>()", "new LinkedHashMap<>(state)"),
        ("SortedSet<String>", "new TreeSet<>()", "new TreeSet<>(state)"),
        ("ArrayDeque<String>", "new ArrayDeque<>()", "new ArrayDeque<>(state)"),
        ("Date", "new Date()", "(Date) state.clone()"),
        ("StringBuilder", "new StringBuilder()", "new StringBuilder(state)"),
    ] {
        getter(ty, value).fix("Return a copy of `state`", Some("exposed-rep"), &[copy]);
    }
}

#[test]
fn an_array_is_cloned_whatever_the_expression() {
    let source = "public class A {\n int /*@Rep*/ [] a = {1}, b = {2};\n public int[] get(boolean first) { return $0first ? a : b; }\n}";
    Workspace::new(source).fix("Return a copy", Some("exposed-rep"), &["return (first ? a : b).clone();"]);
}

#[test]
fn a_view_is_returned_where_it_fits_the_result() {
    let view = "return Collections.unmodifiableSet(state);";
    getter("Set<String>", "new HashSet<>()").fix("Return a read-only view", Some("exposed-rep"), &[view]);
    assert!(!getter("HashSet<String>", "new HashSet<>()").titles().iter().any(|title| title.contains("view")));
}

#[test]
fn a_result_is_declared_read_only() {
    getter("List<String>", "new ArrayList<>()").fix("Declare that", Some("exposed-rep"), &["public /*@Any*/ List"]);
}

#[test]
fn an_argument_is_copied_on_the_way_in() {
    let source = "import java.util.List;
public class A {
    static class ArrayList {}
    private final /*@Rep*/ List<String> names;
    public A(List<String> names) { this.names = $0names; }
}";
    Workspace::new(source).fix("Copy `names`", Some("exposed-rep"), &["= new java.util.ArrayList<>(names);"]);
}

#[test]
fn an_audit_finding_is_mended() {
    let source = "public class A {\n  private final int[] $0counts = new int[3];\n  void add() { counts[0]++; }\n  public int[] counts() { return counts; }\n}";
    Workspace::new(source).fix("Return a copy", Some("escapes"), &["return counts.clone();"]);
}

#[test]
fn suppression_adds_a_comment_or_extends_one() {
    let expected = ["        // tenure: ignore foreign-write\n        order"];
    Workspace::new(LEAK).fix("Suppress", Some("foreign-write"), &expected);
    let source = LEAK.replace("        order.", "        // tenure: ignore exposed-rep\n        order.");
    Workspace::new(&source).fix("Suppress", Some("foreign-write"), &["ignore foreign-write, exposed-rep\n"]);
    let source = LEAK.replace("        order.", "        String s = \"\"\"\n x\"\"\"; order.");
    Workspace::new(&source).fix("Suppress", Some("foreign-write"), &[" x\"\"\" /* tenure: ignore foreign-write */;"]);
}

#[test]
fn a_missing_import_is_added_or_made_needless() {
    let source = "package p; // ours\n\nclass A { @$0Rep Object a = new @Rep Object(); }";
    Workspace::new(source).fix("Import", Some("missing-import"), &["// ours\n\nimport tenure.qual.Rep;\n\nclass"]);
    let expected = ["/*@Rep*/ Object a = new /*@Rep*/ Object()"];
    Workspace::without_annotations(source).fix("Write the annotations in comments", Some("missing-import"), &expected);
}

#[test]
fn inferred_annotations_are_written_here_in_the_file_and_everywhere() {
    let source = "//- A.java
class A {
    private StringBuilder $0log = new StringBuilder();
    void add() { log.append(1); }
}
//- B.java
class B {
    private int[] counts = new int[1];
    void add() { counts[0]++; }
}";
    let here = ["import tenure.qual.Rep;\n\nclass A", "@Rep StringBuilder log = new StringBuilder", "int[] counts"];
    Workspace::new(source).fix("Write `@Rep` on `log`", None, &here);
    let in_file = ["new @Rep StringBuilder", "int[] counts"];
    Workspace::new(source).fix("Write the inferred annotations in this file", None, &in_file);
    let everywhere = ["new /*@Rep*/ StringBuilder", "int /*@Rep*/ [] counts = new int /*@Rep*/ [1]"];
    Workspace::without_annotations(source).fix("Write the inferred annotations in the workspace", None, &everywhere);
}

#[test]
fn purity_is_written_on_a_line_of_its_own() {
    let source = "class A {\n\tint n;\n\t/** Doc. */\n\tpublic int $0size() { return n; }\n}";
    Workspace::new(source).fix("Write `@Pure`", None, &["\t/** Doc. */\n\t@Pure\n\tpublic int size"]);
}

#[test]
fn one_field_of_a_statement_is_made_owned() {
    let source = "class A {
    @Deprecated(since = \"1\") private StringBuilder a, // shared
            $0b, c[];
    void set(A other) { other.a.append(1); }
}";
    let head = "\n    @Deprecated(since = \"1\") private";
    let expected = format!("{head} StringBuilder a; // shared{head} @Rep StringBuilder b;{head} StringBuilder c[];");
    Workspace::new(source).options(Universe, true).fix("Make `b`", None, &[&expected]);
}

#[test]
fn the_other_side_of_a_conflict_is_picked() {
    // Either `spare` or `item` can be owned, but not both.
    let source = "class Cell { Object value; Object back; }
class A {
    Cell cell = new Cell();
    Cell spare = new Cell();
    Object item = new Object();
    void fill(/*@OwnOwn*/ Object given) { cell.value = item; cell.back = given; spare.value = given; }
}";
    let at = |field: &str| Workspace::new(&source.replacen(field, &format!("$0{field}"), 1)).options(Classic, true);
    let lost =
        ["spare", "item"].map(at).into_iter().find(|it| it.titles().iter().any(|title| title.starts_with("Make")));
    lost.unwrap().fix("Make", None, &["    /*@Rep"]);
}

const STACK: &str = "//- Node.java
class Link {}
class $0Node extends Link { String value; Node next; }
//- Stack.java
class Stack {
    private Node head;
    void push(String value) { Node node = new Node(); node.value = value; node.next = head; head = node; }
}";

#[test]
fn owner_parameters_that_bring_errors_say_so() {
    let mut workspace =
        Workspace::new("class $0Node { static Object last; void show() { last = this; } }").options(Gradual, true);
    let action = workspace.actions(Resolve::All).into_iter().find(|it| it.title.starts_with("Add owner")).unwrap();
    assert!(action.caveat.is_some_and(|caveat| caveat.contains("new errors")) && workspace.diagnostics().is_empty());
    workspace.apply(&action.edits.unwrap());
    assert!(workspace.diagnostics().iter().any(|found| found.severity == Severity::Error));
}

#[test]
fn owner_parameters_are_carried_through_the_workspace() {
    let expected = ["class Link/*<owner>*/", "class Node/*<owner>*/", "Node/*<this>*/ head", "new Node/*<this>*/()"];
    let workspace = Workspace::without_annotations(STACK).fix("Add owner parameters to `Node`", None, &expected);
    assert!(!workspace.titles().iter().any(|title| title.starts_with("Add owner parameters")));
    let expected =
        ["@OwnerParams(\"owner\")\nclass Node", "private @Owned(\"this\") Node head", "import tenure.qual.Owned;"];
    Workspace::new(STACK).options(Strict, true).fix("Add owner parameters to `Node`", None, &expected);
}

#[test]
fn owner_arguments_are_filled_in_as_the_file_spells_them() {
    let source = "class Node/*<owner>*/ {}\nclass A/*<owner>*/ {\n  Node/*<this>*/ head;\n  void reset() { head = $0new Node(); }\n}";
    let workspace = Workspace::new(source);
    let code = workspace.diagnostics()[0].code;
    workspace.fix("Fill in", Some(code), &["new Node/*<this>*/()"]);
}

#[test]
fn clauses_are_added_and_extended() {
    let clause = |source: &str, title, expected| {
        let workspace = Workspace::new(&format!("import tenure.qual.*;\n{source}")).options(Strict, true);
        let code = workspace.diagnostics()[0].code;
        workspace.fix(title, Some(code), &[expected]);
    };
    let cell = "class Cell/*<o>*/ { int n; }\nclass A/*<o, d>*/ {\n  int n;\n  Cell/*<d>*/ cell;\n";
    clause(
        &format!("{cell}  @Reads(\"this, d\")\n  void m() {{ $0n = 1; }}\n}}"),
        "Add `@Writes",
        "  @Writes(\"this\")\n  @Reads",
    );
    clause(
        &format!("{cell}  @Writes(\"this\")\n  void m() {{ $0cell.n = 1; }}\n}}"),
        "Add `d`",
        "@Writes(\"this, d\")",
    );
    clause(&format!("{cell}  @Writes(\"this\")\n  void m() {{ n = $0cell.n; }}\n}}"), "Add `@Reads", "@Reads(\"d\")");
    let pair = "class Pair/*<a, b>*/ {}\nclass A/*<o, x, y>*/ { $0Pair/*<x, y>*/ pair; }";
    clause(pair, "Add `@Where", "/*@Where(\"x <= y\")*/\nclass A");
}

#[test]
fn a_misspelt_owner_is_corrected() {
    let workspace = Workspace::new("class A/*<owner>*/ { A/*<this>*/ a; A/*<$0ownr>*/ b; }");
    let code = workspace.diagnostics()[0].code;
    workspace.fix("Change to `owner`", Some(code), &["A/*<owner>*/ b"]);
}

#[test]
fn a_shallow_clone_builds_its_own_state() {
    let returned = "import java.util.*;
import tenure.qual.*;
class Tune implements Cloneable {
    @Dominator @I List<String> notes;
    @Override public Tune clone() throws CloneNotSupportedException {
        return (Tune) $0super.clone();
    }
}";
    let expected = [
        "        copy.constructFrom(this);\n        return copy;\n    }\n\n    protected void constructFrom(@AssignsFields Tune this",
        "if (this.notes != null) this.notes = new @Dominator @I ArrayList<>(this.notes);",
    ];
    for infers in [true, false] {
        Workspace::new(returned).options(Oigj, infers).fix("Let the clone", Some("shallow-clone"), &expected);
    }
    let stored = "class Grid implements Cloneable {
  private final int /*@Dominator*/ [] cells = new int[9];
  public Object clone() {
    try {
      Grid grid = (Grid) $0super.clone();
      return grid;
    } catch (CloneNotSupportedException e) { throw new AssertionError(e); }
  }
}";
    let expected =
        ["private int /*", "      grid.constructFrom(this);\n", "\n    this.cells = this.cells.clone();\n  }"];
    Workspace::without_annotations(stored).fix("Let the clone", Some("shallow-clone"), &expected);
}
