//! The marked programs of `tests/cases/runtime`, and what is refused.

use crate::java::{Compiled, database, instrumented, sources};

#[test]
fn programs_print_and_throw_as_marked() {
    for case in sources("tests/cases/runtime") {
        let (name, text) = (case.0.file_stem().unwrap().to_str().unwrap(), &case.1);
        let written = instrumented(std::slice::from_ref(&case));
        let translated = &written.iter().find(|(path, _)| *path == case.0).unwrap().1;
        let comments = |text: &str| {
            text.lines().map(|line| line.split_once("//").map(|(_, comment)| comment.to_owned())).collect::<Vec<_>>()
        };
        assert_eq!(comments(translated), comments(text), "{name} keeps its comments and lines");
        let output = Compiled::new(&written).run(&[name]);
        let (printed, failure) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let wanted: Vec<_> = text.lines().filter_map(|line| Some(line.split_once("//! prints ")?.1)).collect();
        assert_eq!(printed.lines().collect::<Vec<_>>(), wanted, "{name}: {failure}");
        let frame =
            failure.split_once(&format!("({name}.java:")).filter(|_| failure.contains("tenure.runtime.OwnershipError"));
        let thrown = frame.map(|(_, rest)| rest.split(')').next().unwrap().parse::<usize>().unwrap());
        assert_eq!(
            thrown,
            text.lines().position(|line| line.contains("//! throws")).map(|index| index + 1),
            "{name}: {failure}"
        );
        assert_eq!(output.status.success(), thrown.is_none(), "{name}: {failure}");
        if name == "Cast" {
            let message = "Cast.java:10:9: expected the owner of the Coin created at Cast.java:7:26 to be \
                           the Purse created at Cast.java:16:28, but it is the Purse created at Cast.java:17:29";
            assert!(failure.contains(message), "{failure}");
        }
    }
}

fn refusals(text: &str) -> Vec<(&'static str, String)> {
    let db = database(&[("A.java".into(), text.to_owned())]);
    let errors = tenure_instrument::instrument(&db).expect_err(text);
    errors.iter().map(|error| (error.code, error.at.text(&db).to_owned())).collect()
}

#[test]
fn what_cannot_be_checked_is_refused_at_its_place() {
    let checked = "class A/*<o>*/ { A f; A/*<this>*/ own; void set(A a) { f = a; }";
    let cases = [
        ("A/*<world>*/ leak() { return own; } }", "owner-mismatch", "return own;"),
        ("interface I/*<o>*/ { void m/*<p>*/(); } I/*<o>*/ i = () -> {}; }", "cannot-instrument", "() -> {}"),
        ("A(A/*<this>*/ part) {} void m(A a) { new A/*<o>*/(a); } }", "cannot-instrument", "a"),
        ("int OwnerChecks; }", "cannot-instrument", "OwnerChecks"),
        ("@lombok.Setter A other; }", "cannot-instrument", "other"),
    ];
    for (rest, code, place) in cases {
        assert_eq!(refusals(&format!("{checked} {rest}")), [(code, place.to_owned())]);
    }
    assert_eq!(refusals(&format!("{checked} void m( }}"))[0].0, "cannot-instrument");
}

#[test]
fn packages_odd_names_and_odd_text_survive() {
    let text = "package a.b; // é\r\nimport tenure.qual.*;\r\n@OwnerParams(\"o\") public class É {\r\n  int tenure; É f;\r\n  \
                public static void main(String[] x) { É e = new @Owned(\"world\") É(/* ) */); e.f = e; System.out.print(\"(\" + e.tenure); }\r\n}";
    let text = text.replace("public class", "class").replace('É', "E$");
    let written = instrumented(&[("src/My \"File\".java".into(), text)]);
    assert!(written.iter().any(|(path, _)| path.to_str() == Some("a/b/My \"File\".java")));
    assert_eq!(Compiled::new(&written).prints(&["a.b.E$"]), "(0");
}
