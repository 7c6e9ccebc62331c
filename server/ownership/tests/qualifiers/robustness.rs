//! Input that no person would write, and input that a person is halfway through writing.

use tenure_java::Database;
use tenure_ownership::{Discipline, Options, set_options};

use crate::{source, workspace};

const DISCIPLINES: [Discipline; 5] =
    [Discipline::Universe, Discipline::Classic, Discipline::Oigj, Discipline::Gradual, Discipline::Strict];

/// Asks everything of the workspace's last file, and gives the number of diagnostics.
fn ask_everything(db: &Database, offset: u32) -> usize {
    let file = *db.files().last().unwrap();
    let found = tenure_ownership::diagnostics(db);
    let places = found
        .iter()
        .chain(&tenure_ownership::audit(db))
        .map(|each| each.at)
        .chain(tenure_ownership::slots(db, file).iter().map(|slot| slot.at))
        .collect::<Vec<_>>();
    assert!(places.iter().all(|at| at.file.text(db).get(at.span.range()).is_some()));
    tenure_ownership::describe(db, file, offset);
    found.len()
}

fn assert_leak_is_found(members: &str) {
    let text = format!(
        "import java.util.*;\nclass Big {{\n/*@Rep*/ List<String> own;\nvoid leak(Big other) {{ other.own.clear(); }}\n{members}\n}}"
    );
    let mut db = workspace(Discipline::Universe, vec![source("Big.java", &text)]);
    assert_eq!(ask_everything(&db, text.len() as u32 / 2), 1);
    for discipline in &DISCIPLINES[1..] {
        set_options(&mut db, Options { discipline: Some(*discipline), ..Options::default() });
        assert_eq!(ask_everything(&db, text.len() as u32 / 2), 0);
    }
}

fn repeated(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

#[test]
fn long_chains() {
    assert_leak_is_found(&format!("String s(String t) {{ return t{}; }}", " + t".repeat(20_000)));
    assert_leak_is_found(&format!("void chain() {{ new StringBuilder(){}; }}", ".append(1)".repeat(20_000)));
    assert_leak_is_found(&format!("Big next; Big far() {{ return this{}; }}", ".next".repeat(20_000)));
    assert_leak_is_found(&format!(
        "Big pick(int n) {{ if (n < 0) return null; {} return this; }}",
        repeated(5_000, |n| format!("else if (n == {n}) return new Big();"))
    ));
}

#[test]
fn many_members() {
    assert_leak_is_found(&repeated(20_000, |n| format!("Object f{n} = new Object();")));
    assert_leak_is_found(&repeated(3_000, |n| format!("Object m{n}(Object o) {{ return m{}(o); }}", (n + 1) % 3_000)));
}

#[test]
fn a_visitor_with_a_thousand_overloads() {
    let visits = |body: &str| repeated(1_000, |n| format!("public void visit(N{n} node) {body}\n"));
    let nodes =
        repeated(1_000, |n| format!("class N{n} {{ void accept(Visitor visitor) {{ visitor.visit(this); }} }}\n"));
    assert_leak_is_found(&format!(
        "interface Visitor {{ {} }} class Base implements Visitor {{ {} }} {nodes}",
        visits(";"),
        visits("{}")
    ));
}

#[test]
fn deep_generic_calls() {
    let nested =
        |open: &str, close: &str| format!("Object deep() {{ return {}1{}; }}", open.repeat(40), close.repeat(40));
    assert_leak_is_found(&nested("List.of(", ")"));
    assert_leak_is_found(&nested("Map.of(1, new ArrayList<>(List.of(", ")))"));
    assert_leak_is_found(&(nested("twice(", ")") + "<T> Map<T, T> twice(T t) { return null; }"));
    assert_leak_is_found(
        &(nested("run(() -> ", ")")
            + "<T> T run(java.util.function.Supplier<T> s) { return null; } int run(Runnable r) { return 0; }"),
    );
    assert_leak_is_found(&format!(
        "Object deep() {{ return {}1{}; }}",
        repeated(40, |n| format!("Optional.of(1).map(x{n} -> ")),
        ")".repeat(40)
    ));
}

#[test]
fn cycles() {
    assert_leak_is_found(
        "class A<T> extends B<List<T>> { void m() { n(this); f.m(); } } class B<T> extends A<B<T>> { B<T> f; void n(A<?> a) {} }
        interface I extends J.K {} interface J extends I { interface K extends J {} } class S extends S.S2 {} record R(R r) {}
        <T extends U, U extends T, V extends V[], W extends W & List<W>> void v(T t, V v, W w) { t.toString(); v[0].clone(); w.get(0); for (var x : v) x.hashCode(); }
        interface N<Z> {} class C<X> implements N<N<? super C<C<X>>>> { N<? super C<X>> grow(C<X> c) { return c; } }
        class D { D() { this(); } } class Twice {} class Twice {}",
    );
}

fn marked_cases() -> Vec<String> {
    let cases = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases");
    ["universe/Leaks", "classic/Rules", "oigj/Rules", "gradual/Mixed", "strict/Cursor"]
        .map(|name| std::fs::read_to_string(cases.join(format!("{name}.java"))).unwrap())
        .into()
}

#[test]
fn every_prefix_of_a_file() {
    for (text, discipline) in marked_cases().iter().zip(DISCIPLINES) {
        let mut db = workspace(discipline, Vec::new());
        let mut counts = Vec::new();
        for end in (0..=text.len()).filter(|&end| text.is_char_boundary(end)) {
            db.set_files(vec![source("Cut.java", &text[..end])]);
            counts.push(ask_everything(&db, end.saturating_sub(3) as u32));
        }
        assert!(counts[0] == 0 && counts.last() > Some(&2), "{discipline:?}");
    }
}

#[test]
fn every_prefix_of_a_real_file() {
    let real = crate::jdk::sources("java.logging").into_iter().find(|file| file.path.ends_with("MemoryHandler.java"));
    let real = real.unwrap().text;
    let is_code = |line: &&str| !line.trim_start().starts_with(['/', '*']);
    let code: String = real.lines().filter(is_code).map(|line| format!("{}\n", line.trim())).collect();
    let owned = ["/*@Rep*/ Handler", "/*@RepPar*/ Handler", "/*@Dominator*/ Handler", "Handler/*<this>*/"];
    for (discipline, owned) in DISCIPLINES.into_iter().zip(owned.into_iter().chain([owned[3]])) {
        let leak = "static Handler shared; void leak() { shared = target; shared.setLevel(null); }";
        let text = code.replace("private Handler target;", &format!("private {owned} target; {leak}"));
        let (mut db, mut findings) = (workspace(discipline, Vec::new()), 0);
        for end in 0..=text.len() {
            db.set_files(vec![source("MemoryHandler.java", &text[..end])]);
            findings = ask_everything(&db, end.saturating_sub(3) as u32);
        }
        assert!(findings > 0, "{discipline:?}");
    }
}

#[test]
fn random_cuts_in_real_files() {
    let real = crate::jdk::sources("java.logging")
        .into_iter()
        .map(|file| file.text.to_string())
        .filter(|text| text.is_ascii() && text.len() < 30_000);
    let texts: Vec<_> = real.chain(marked_cases()).collect();
    let scraps = [
        "/*@Rep*/",
        "/*<this, ",
        "/*@Writes(\"",
        "/*@",
        "*/",
        "\"\"\"",
        "'",
        "\\u00",
        "\\u000a",
        "->",
        "::",
        "<",
        "{",
        "}",
        "@",
        "new ",
        "é",
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for discipline in DISCIPLINES {
        let mut db = workspace(discipline, Vec::new());
        for round in 0..200 {
            let mut text = texts
                [if round % 2 == 0 { random.usize(..texts.len()) } else { texts.len() - 1 - random.usize(..5) }]
            .clone();
            for _ in 0..3 {
                let start = text.floor_char_boundary(random.usize(..text.len()));
                text.replace_range(
                    start..text.floor_char_boundary(start + random.usize(..60)),
                    scraps[random.usize(..scraps.len())],
                );
            }
            db.set_files(vec![source("Cut.java", &text)]);
            ask_everything(&db, random.u32(..text.len() as u32));
        }
    }
}
