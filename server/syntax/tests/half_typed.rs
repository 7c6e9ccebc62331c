//! A half-typed line leaves the rest of its file as it was.

use tenure_syntax::body::Stmt;
use tenure_syntax::{Name, Parsed, parse};
use tenure_testing::{jdk_sources, random};

/// The names of the classes, of their members, and of the variables in their bodies.
fn declared(parsed: &Parsed) -> Vec<Name> {
    let mut names = Vec::new();
    for class in &parsed.classes {
        names.push(class.binary_name);
        names.extend(class.fields.iter().map(|field| field.name));
        names.extend(class.methods.iter().map(|method| method.key.name));
    }
    names.extend(parsed.bodies.iter().flat_map(|body| &body.locals).map(|local| local.name));
    names
}

fn prefixes(line: &str) -> impl Iterator<Item = &str> {
    (1..=line.len()).map(|end| &line[..end])
}

/// Whether `typed`, as a line of its own before the one at `offset`, takes none of the names away.
fn keeps_the_rest(source: &str, offset: usize, typed: &str) -> bool {
    let (before, after) = source.split_at(offset);
    let indent = &after[..after.len() - after.trim_start().len()];
    let mut now = declared(&parse(&format!("{before}{indent}{typed}\n{after}"), "A")).into_iter();
    declared(&parse(source, "A")).into_iter().all(|name| now.any(|kept| kept == name))
}

const SOURCE: &str = "package p;
import java.util.*;
class A {
    private int count;
    A() {
        for (int at = 0; at < 1; at++) {
            final int inner = at;
        }
        final Object last = new Object() { int own; };
    }
    @Override
    public String toString() { return null; }
    static class B { int size; }
}
";

#[test]
fn a_statement_a_member_or_an_import_is_typed() {
    let statement = "if (a[0] != null) { b(\"c\", 'd', e -> { f.g(0x1, 2.5e3); }); } else { h = (List<I>) j; }";
    for indent in ["    ", "\t"] {
        let source = SOURCE.replace("    ", indent);
        for (typed, next) in [
            (statement, "for ("),
            (statement, "final int inner"),
            (statement, "final Object"),
            ("@Owned(\"this\") <T> Map<T, T[]> m(int a, T... b) throws E { return null; }", "@Override"),
            ("private int[] more = { 1, 2 };", "static class"),
            ("import static java.util.Map.*;", "import"),
        ] {
            let offset = source[..source.find(next).unwrap()].rfind('\n').unwrap() + 1;
            for prefix in prefixes(typed) {
                assert!(keeps_the_rest(&source, offset, prefix), "`{prefix}` before `{next}`");
            }
        }
    }
}

#[test]
fn a_brace_is_deleted_or_left_over() {
    for (old, new) in
        [("at++) {", "at++)"), ("        }\n", ""), ("        for (int at = 0; at < 1; at++) {", "int at;")]
    {
        let parsed = parse(&SOURCE.replacen(old, new, 1), "A");
        assert!(parsed.map.syntax_error.is_some());
        assert_eq!(declared(&parsed), declared(&parse(SOURCE, "A")), "{old}");
    }
}

#[test]
fn untidy_braces_elsewhere_are_not_blamed() {
    let untidy = "    void untidy() {
        if (count > 0) {
        int flush;
        }
        if (count > 1) {
            int deep;
            }
    }
    A() {";
    let source = SOURCE.replace("    A() {", untidy);
    for typed in ["if (count > 2) {", "}"] {
        let offset = source.find("        final Object").unwrap();
        let text = format!("{}        {typed}\n{}", &source[..offset], &source[offset..]);
        let blamed = parse(&text, "A").map.syntax_error.unwrap().end as usize;
        assert_eq!(blamed, offset + "        ".len() + typed.len(), "{typed}");
        assert!(keeps_the_rest(&source, offset, typed), "{typed}");
    }
}

#[test]
fn a_half_typed_declaration_declares_and_the_error_is_on_its_line() {
    let text = SOURCE.replace("        for (", "        int more = f(count,\n        for (");
    let parsed = parse(&text, "A");
    let is_declared = |stmt: &Stmt| matches!(stmt, Stmt::Declare { value: Some(_), .. });
    assert!(is_declared(&parsed.bodies[0].code.stmts[0]) && &*parsed.bodies[0].locals[0].name == "more");
    assert_eq!(parsed.map.syntax_error.unwrap().end as usize, text.find("\n        for (").unwrap());
}

#[test]
fn a_statement_is_typed_anywhere_in_real_files() {
    let (mut random, mut lost) = (random(), Vec::new());
    let sources = jdk_sources("java.base/java/util/");
    let mut tried = 0;
    while tried < 1_000 {
        let (path, source) = random.choice(&sources).unwrap();
        let Some((line_end, _)) = random.choice(Vec::from_iter(source.match_indices(";\n        return "))) else {
            continue;
        };
        let typed = random.choice(Vec::from_iter(prefixes("while (a(b[0])) { c(() -> { d.e(); }); }"))).unwrap();
        lost.extend(
            (!keeps_the_rest(source, line_end + 2, typed)).then(|| format!("`{typed}` at {line_end} of {path}")),
        );
        tried += 1;
    }
    assert_eq!(lost, [""; 0]);
}
