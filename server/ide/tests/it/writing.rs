//! Inferred annotations land where Java wants them, and nothing else changes.

use tenure_ide::Discipline::*;
use tenure_ide::*;

use crate::workspace::Workspace;

impl Workspace {
    /// The result must compile, need no inference, and be written once and for all.
    #[track_caller]
    fn write(mut self, discipline: Discipline, style: Option<Style>, expected: &[&str]) -> Self {
        self = self.options(discipline, true);
        let edits = self.host.analysis().write_inferred(None, style).unwrap();
        self.apply(&edits);
        self.assert_has(expected);
        self.assert_compiles();
        assert_eq!(self.host.analysis().write_inferred(None, style).unwrap(), [], "{}", self.text());
        self = self.options(discipline, false);
        assert_eq!(self.diagnostics(), [], "{}", self.text());
        self
    }
}

const OWNER: &str = "class A { private StringBuilder log = new StringBuilder(); void add() { log.append(1); } }";

#[test]
fn annotations_stand_before_simple_names_brackets_and_ellipses() {
    let source = "import java.util.*;
class A {
    private java.util.List<String> names = new java.util.ArrayList<>();
    private Map.Entry<String, String> entry = new AbstractMap.SimpleEntry<>(\"\", \"\");
    private int counts[] = new int[1];
    private long[][] grid = {{1}};
    void change() {
        names.add(\"\");
        entry.setValue(\"\");
        counts[0]++;
        var row = grid[0];
        row[0] = sum(counts);
    }
    int sum(int... terms) { return terms.length; }
}";
    let expected = [
        "java.util.@Rep List<String> names = new java.util.@Rep ArrayList<>()",
        "Map.@Rep Entry<String, String> entry = new AbstractMap.@Rep SimpleEntry<>",
        "int counts @Rep [] = new int @Rep [1]",
        "long @Rep []",
        "  var row",
        "int @Any ... terms",
        "import java.util.*;\nimport tenure.qual.Any;\nimport tenure.qual.Rep;\nclass",
    ];
    Workspace::new(source).write(Universe, None, &expected);
    let expected = ["Map./*@Rep*/ Entry", "counts /*@Rep*/ []", "int /*@Any*/ ... terms", "java.util.*;\nclass"];
    Workspace::new(source).write(Universe, Some(Style::Comment), &expected);
}

#[test]
fn declarators_share_an_annotation_unless_javac_cannot_bear_it() {
    let source = "class A {
    private StringBuilder a = new StringBuilder(), b = new StringBuilder();
    private int c[] = new int[1], d[];
    void change(A other) { a.append(1); b.append(1); c[0]++; other.d[0]++; }
}";
    let expected =
        ["Builder();\n    private @Rep StringBuilder b = new @Rep", "int c @Rep [] = new int @Rep [1], d[];"];
    Workspace::new(source).write(Universe, None, &expected);
    let expected = ["private /*@Rep*/ StringBuilder a = new /*@Rep*/ StringBuilder(), b ="];
    Workspace::without_annotations(source).write(Universe, None, &expected);
}

#[test]
fn var_lambda_parameters_and_diamonds_stay_inferred() {
    let source = "import java.util.*;
class Seat { int uses; }
class A {
    private final List<Seat> seats = new ArrayList<>();
    void fill() {
        var seat = new Seat();
        Seat same = seat;
        seats.add(same);
        seats.forEach(each -> each.uses++);
        seats.forEach((Seat each) -> each.uses++);
        seats.forEach((var each) -> each.uses++);
        for (var each : seats) each.uses++;
    }
}";
    let untouched = ["  Seat same", "(each ->", "((Seat each)", "((var each)", "(var each :"];
    let expected = ["@Rep List<@Rep Seat> seats = new @Rep ArrayList<>()", "  var seat = new @Rep Seat()"];
    Workspace::new(source).write(Universe, None, &[&untouched[..], &expected].concat());
    Workspace::new(source).write(Classic, None, &[&untouched[..], &["  var seat = new @Rep"]].concat());
}

#[test]
fn imports_follow_the_file() {
    let after =
        |header: &str, expected| _ = Workspace::new(&format!("{header}{OWNER}")).write(Universe, None, &[expected]);
    after("import tenure.qual.*;\n", "import tenure.qual.*;\nclass A { private @Rep");
    after("/* Licence. */\n\n/** Doc. */\n", "/* Licence. */\n\nimport tenure.qual.Rep;\n\n/** Doc. */\nclass");
    after("package p;\r\n\r\n", "package p;\r\n\r\nimport tenure.qual.Rep;\r\n\r\nclass");
    after("class B { /*@Any*/ Object seen; }\n", "private /*@Rep*/ StringBuilder");
}

#[test]
fn a_name_that_is_taken_is_qualified() {
    let qualified = ["private @tenure.qual.Rep StringBuilder"];
    Workspace::new(&format!("class B<Rep> {{}}\n{OWNER}")).write(Universe, None, &qualified);
    let in_package = format!("//- A.java\nimport tenure.qual.*;\n{OWNER}\n//- Rep.java\nclass Rep {{}}");
    Workspace::new(&in_package).write(Universe, None, &qualified);
    let on_demand = format!(
        "//- A.java\nimport q.*;\nimport tenure.qual.*;\n{OWNER}\n//- q/Rep.java\npackage q; public class Rep {{}}"
    );
    Workspace::new(&on_demand).write(Universe, None, &qualified);
}

#[test]
fn another_tools_package_is_kept() {
    let annotation = |name| {
        format!(
            "//- universe/qual/{name}.java\npackage universe.qual;\nimport java.lang.annotation.*;\n@Target(ElementType.TYPE_USE) public @interface {name} {{}}\n"
        )
    };
    let source = format!(
        "//- A.java\nimport universe.qual.Any;\nclass B {{ @Any Object seen; }}\n{OWNER}\n{}{}",
        annotation("Any"),
        annotation("Rep")
    );
    Workspace::new(&source).write(Universe, None, &["import universe.qual.Rep;", "private @Rep StringBuilder"]);
}

#[test]
fn receivers_and_constructors_take_their_qualifiers() {
    let source = "class A<T> {
    private int n;
    public <U> A(U u) { n = 1; }
    int get() { return n; }
    int plus(int more) { return n + more; }
    class Inner { int m; int get() { return m; } }
    @interface Tag { int value(); }
}";
    let expected = [
        "int value();",
        "get(@ReadOnly A<T> this)",
        "plus(@ReadOnly A<T> this, int more)",
        "get(@ReadOnly Inner this)",
    ];
    Workspace::new(source).write(Oigj, None, &expected);
    Workspace::without_annotations(source).write(Oigj, None, &["plus(/*@ReadOnly*/ A<T> this, int more)"]);
}

#[test]
fn no_receiver_is_written_where_the_name_of_its_class_means_something_else() {
    let source = "class A<T> {
    interface Sink { interface Of {} }
    interface Of extends Sink { int first(); }
    class Sub<K> extends A<Sub<K>> { int second() { return 2; } }
    static class Leaf extends A<String> { int third() { return 3; } }
}";
    Workspace::new(source).write(Oigj, None, &["first()", "second()", "third(@ReadOnly Leaf this)"]);
}

#[test]
fn what_an_allocation_cannot_spell_needs_no_annotation() {
    let source = "import java.util.*; class A<T> {
    static List<?>[] lists = new List<?>[1];
    static A<Object> outer;
    static Object inner = outer.new Inner();
    class Inner {}
}";
    Workspace::new(source).write(Classic, None, &["new List<?> @NoRep [1]", "outer.new @NoRep Inner()"]);
}

#[test]
fn generated_files_are_left_alone() {
    let mut workspace = Workspace::new(OWNER);
    let file = File { path: workspace.path.clone(), text: OWNER.into(), generated: true, discipline: None };
    workspace.host.apply(vec![Change::Set(file)]);
    assert_eq!(workspace.host.analysis().write_inferred(None, None).unwrap(), []);
}
