//! Generated code is ordinary input, in every discipline and for every command, up to the stated limits.

use serde_json::json;

use crate::client::{Client, range};
use crate::folder::Folder;

fn repeated(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

/// Members through which an owned `Part` flows.
fn generated_members() -> String {
    let nested = |open: &str| format!("{}own{}", open.repeat(40), ")".repeat(40));
    [
        format!("String concatenation(String t) {{ return t{}; }}", "\n+ t".repeat(20_000)),
        format!("Big with(Part part) {{ loose = part; return this; }} void chain() {{ this{}; }}", "\n.with(null)".repeat(20_000)),
        format!("void pick(int n) {{ if (n < 0) {{}} {} }}", repeated(5_000, |n| format!("else if (n == {n}) loose = own;\n"))),
        repeated(20_000, |n| format!("private Part f{n};\n")),
        format!("void generic() {{ {}; {}; }}", nested("java.util.List.of("), nested("twice(")),
        "static <T> java.util.Map<T, T> twice(T t) { return null; }".to_owned(),
        "static class Hen extends Egg { Part lay() { return hatch(); } } static class Egg extends Hen { Part hatch() { return lay(); } }".to_owned(),
    ]
    .join("\n")
}

fn is_ordinary_input(discipline: &str, owned: &str) {
    let parameters = if owned.contains("this") { "/*<o>*/" } else { "" };
    let head = format!("class Part{parameters} {{ int size; }} class Big{parameters} {{ {owned} own; Part loose;\n");
    let (members, leak) = (generated_members(), "static Part shared; void leak() { shared = own; shared.size++; }\n");
    let settings = format!("discipline = '{discipline}'");
    let folder = Folder::with(&[("src/Big.java", &format!("{head}{leak}{members}}}")), ("tenure.toml", &settings)]);
    let file = folder.uri("src/Big.java");

    let checked = folder.run("check --format json");
    assert_eq!(checked.status, 1, "{}", checked.stderr);
    let inferred = folder.run("infer");
    assert!(inferred.status == 1 && inferred.stdout.contains("field f19999"), "{}", inferred.stderr);

    let mut client = Client::start(folder.root());
    let found = client.diagnostics("Big.java")["diagnostics"].take();
    assert!(found.as_array().unwrap().iter().any(|it| it["severity"] == 1 && it["range"]["start"]["line"] == 1));
    let at = json!({"textDocument": {"uri": file}, "position": {"line": 0, "character": head.find("loose")}, "range": range((0, 0), (60_000, 0))});
    assert!(client.request("textDocument/hover", at.clone()).is_object());
    assert!(client.request("textDocument/inlayHint", at).is_array());

    folder.write("src/Big.java", &format!("{head}{members}}}"));
    match discipline {
        "universe" => assert_eq!(folder.run("audit").status, 0),
        "gradual" => {
            assert_eq!(folder.run("instrument src --out out").status, 0);
            assert_eq!(folder.read("out/Big.java").matches("loose = OwnerChecks.storePart(own").count(), 5_000);
        }
        _ => {}
    }
}

#[test]
fn universe() {
    is_ordinary_input("universe", "/*@Rep*/ Part");
}

#[test]
fn classic() {
    is_ordinary_input("classic", "/*@RepPar*/ Part");
}

#[test]
fn oigj() {
    is_ordinary_input("oigj", "/*@Dominator*/ Part");
}

#[test]
fn gradual() {
    is_ordinary_input("gradual", "Part/*<this>*/");
}

#[test]
fn strict() {
    is_ordinary_input("strict", "Part/*<this>*/");
}

#[test]
fn past_a_limit_a_file_is_skipped_and_no_command_claims_success() {
    let deep = format!("class Big {{ int n = {}1{}; }}", "(".repeat(100_001), ")".repeat(100_001));
    for (text, limit) in [(deep, "limit of 100000 levels"), (" ".repeat((32 << 20) + 1), "limit of 32 MiB")] {
        let folder = Folder::with(&[("src/Big.java", &text), ("src/A.java", "class A { private int[] a = {}; }")]);
        for command in [
            "check",
            "check --format sarif",
            "check --write-baseline out",
            "infer --write",
            "audit",
            "instrument src --out out",
        ] {
            let run = folder.run(command);
            assert!(
                run.status == 2 && run.stderr.contains("Big.java") && run.stderr.contains(limit),
                "{command}: {}",
                run.stderr
            );
        }
        assert!(!folder.path("out").exists() && !folder.read("src/A.java").contains('@'));
        Client::start(folder.root())
            .called("window/showMessage", |shown| shown["message"].as_str().unwrap().contains(limit));
    }
}

#[test]
#[cfg(unix)]
fn a_file_larger_than_memory_is_not_read() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("Big.java")).and_then(|sparse| sparse.set_len(1 << 38)).unwrap();
    let run = folder.run("check");
    assert!(run.status == 2 && run.stderr.contains("limit of 32 MiB"), "{}", run.stderr);
}
