//! Names resolve as javac has them.

use std::process::Command;

use crate::case::tenure;
use crate::root;

#[test]
fn all_of_javacs_facts_agree_on_awkward_java_and_on_two_modules_of_the_jdk() {
    let output = Command::new(root().join("bench/compare_with_javac.py"))
        .arg(tenure().get_program())
        .arg(root().join("tests/resolution/java17"))
        .args(["java.logging", "java.net.http"])
        .output()
        .unwrap();
    let said = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap()).concat();
    assert_eq!(said.matches(": 100.000% of").count(), 3, "{said}");
}

/// The expected facts are javac 25's, which the machine need not have: `bench/JavacFacts.java` prints them.
#[test]
fn the_newest_java_resolves() {
    let folder = root().join("tests/resolution");
    let output = tenure().current_dir(&folder).args(["debug", "resolve", "java25"]).output().unwrap();
    let sorted = |text: String| {
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        lines.sort();
        lines
    };
    assert_eq!(
        sorted(String::from_utf8(output.stdout).unwrap()),
        sorted(std::fs::read_to_string(folder.join("java25.facts")).unwrap())
    );
}
