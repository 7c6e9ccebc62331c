//! Arguments, exit statuses and guards.

use std::process::Stdio;

use crate::folder::{Folder, Run};

fn project() -> Folder {
    Folder::with(&[("src/A.java", "class A {\n}\n"), ("empty/notes.txt", ""), ("future.json", r#"{"version": 9}"#)])
}

#[test]
fn a_clean_check_says_what_it_covered() {
    let run = project().run("check");
    assert_eq!(run.status, 0, "{}", run.stderr);
    assert!(run.stdout.starts_with("No findings in 1 file (2 lines"), "{}", run.stdout);
    assert!(run.stderr.contains("no ownership annotation to check"), "{}", run.stderr);
    assert_eq!(project().run("audit --format json src").json()["summary"]["files"], 1);
    assert_eq!(project().run("check --format sarif").json()["version"], "2.1.0");
}

#[test]
fn a_job_that_cannot_be_done_exits_2_and_names_the_cause() {
    let folder = project();
    for (arguments, cause) in [
        ("check nowhere", "nowhere"),
        ("check empty", "no Java files in empty"),
        ("check --formt json", "--formt"),
        ("check --discipline univers", "univers"),
        ("check --encoding klingon", "klingon"),
        ("check --jdk no-jdk", "no-jdk"),
        ("check --stubs no-stubs", "no-stubs"),
        ("check --baseline none.json", "none.json"),
        ("check --baseline src/A.java", "not a Tenure baseline"),
        ("check --baseline future.json", "version 9"),
        ("check --write-baseline src/A.java", "not overwritten"),
        ("explain no-such-code", "no-such-code"),
        ("explain src/A.java", "lacks a line"),
        ("explain src/A.java:0", "no line 0"),
        ("explain src/A.java:99:1", "no line 99"),
        ("explain src/B.java:1", "B.java"),
        ("graph --out a.png", ".svg, .html or .dot"),
        ("graph --out a.svg --focus Nothing", "`Nothing`"),
        ("instrument src --out src", "overlaps"),
        ("instrument src --out .", "overlaps"),
        ("instrument src --out src/checked", "overlaps"),
        ("instrument src --out new/../src", "overlaps"),
    ] {
        let run = folder.run(arguments);
        assert!(run.status == 2 && run.stderr.contains(cause), "{arguments}: {} {}", run.status, run.stderr);
    }
    assert_eq!(folder.read("src/A.java"), "class A {\n}\n");
}

#[test]
#[cfg(unix)]
fn a_link_does_not_hide_an_overlap() {
    let folder = project();
    std::os::unix::fs::symlink(folder.path("src"), folder.path("link")).unwrap();
    assert!(folder.run("instrument src --out link").stderr.contains("overlaps"));
    assert!(folder.run("instrument src --out link/new").stderr.contains("overlaps"));
    assert_eq!(folder.run("instrument src --out out").status, 0);
}

#[test]
fn a_baseline_can_be_written_renewed_and_read() {
    let folder = project();
    for arguments in
        ["check --write-baseline ci/b.json", "check --write-baseline ci/b.json", "check --baseline ci/b.json"]
    {
        assert_eq!(folder.run(arguments).status, 0, "{arguments}");
    }
    assert!(folder.read("ci/b.json").contains(r#""version": 1"#));
}

#[test]
fn a_damaged_baseline_is_used_or_refused_by_name() {
    let leak = "class A { int /*@Rep*/ [] own; void leak(A other) { other.own[0] = 1; } }";
    let (folder, mut random) = (Folder::with(&[("A.java", leak)]), fastrand::Rng::with_seed(1));
    folder.run("check --write-baseline b.json");
    let (original, mut statuses) = (folder.read("b.json"), std::collections::BTreeSet::new());
    for _ in 0..150 {
        std::fs::write(folder.path("b.json"), crate::mutation::mutated(original.as_bytes(), &mut random)).unwrap();
        let run = folder.run("check --baseline b.json");
        assert!(run.status < 2 || run.stderr.contains("b.json"), "{}", run.stderr);
        statuses.insert(run.status);
    }
    assert_eq!(Vec::from_iter(statuses), [0, 1, 2]);
}

#[test]
fn a_code_is_explained_without_the_directives_of_its_tests() {
    let page = project().run("explain escapes").stdout;
    assert!(page.contains("members; // escapes") && !page.contains("//!"), "{page}");
}

#[test]
fn unresolved_names_are_traced_to_a_package_or_else_to_a_file() {
    let note = |text| Folder::with(&[("A.java", "class A { Gone one; }"), ("B.java", text)]).run("check").stderr;
    assert!(note("import org.lost.Lib; class B { Lib one; }").contains("most from org.lost (1)"));
    assert!(note("class B { Gone one, two; }").contains("most in B.java"));
}

#[test]
fn without_a_jdk_it_runs_and_says_what_it_lacks() {
    let run = Run::of(project().command("check").env_remove("JAVA_HOME").env("PATH", ""));
    assert!(run.status == 0 && run.stderr.contains("no JDK was found"), "{}", run.stderr);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = project();
    for arguments in ["check --format json", "completions zsh", "infer"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(folder.command(arguments).stdout(Stdio::from(writer)));
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{arguments}");
    }
}

#[test]
fn colour_is_for_terminals_and_never_under_no_color() {
    let folder = project();
    let has_colour = |variables: &[&str]| {
        let mut command = folder.command("check nowhere");
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").envs(variables.iter().map(|name| (name, "1")));
        Run::of(&mut command).stderr.contains('\x1b')
    };
    assert_eq!([&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(has_colour), [false, true, false]);
}

#[test]
fn graphs_and_annotations_are_written_in_the_format_that_the_name_asks_for() {
    let folder = project();
    for (name, start) in [("g/a.svg", "<svg"), ("a.html", "<!DOCTYPE html>"), ("a.dot", "digraph")] {
        assert_eq!(folder.run(&format!("graph --out {name}")).status, 0);
        assert!(folder.read(name).starts_with(start));
    }
    assert_eq!(folder.run("annotations --out qual").status, 0);
    assert!(folder.read("qual/tenure/qual/Rep.java").contains("@interface Rep"));
}
