//! Inference on modules of the JDK, unpacked from its `src.zip`.

use std::process::Command;

use tenure_testing::{jdk_home, jdk_sources};

use crate::folder::{Folder, Run};

const HTTP: &str = "java.net.http";
const STYLES: [&str; 2] = ["annotation", "comment"];

/// The module's sources, and their paths.
fn unpacked(module: &str) -> (Folder, Vec<String>) {
    let (folder, sources) = (Folder::with(&[]), jdk_sources(module));
    for (path, text) in &sources {
        folder.write(path, text);
    }
    (folder, sources.into_iter().map(|(path, _)| path).collect())
}

fn write_and_check(module: &str, discipline: &str, styles: &[&str]) {
    for &style in styles {
        let (folder, paths) = unpacked(module);
        let tenure = |command: &str| {
            let run = folder.run(&format!("{command} --discipline {discipline} {module}"));
            assert_eq!(run.status, 0, "{command}, {style}: {}{}", run.stdout, run.stderr);
            run
        };
        assert!(!tenure(&format!("infer --write --style {style}")).stderr.contains("Changed 0 "));
        tenure("check --unannotated default");
        assert_eq!(tenure(&format!("infer --diff --style {style}")).stdout, "");

        let mut javac = Command::new(jdk_home().join("bin/javac"));
        javac.current_dir(folder.root()).args(["-J-XX:TieredStopAtLevel=1", "-proc:none", "-d", "out"]);
        if style == "annotation" {
            assert_eq!(folder.run("annotations --out qual.jar").status, 0);
            javac.args(["-cp", "qual.jar", "--add-reads", &format!("{module}=ALL-UNNAMED")]);
        }
        let compiled = Run::of(javac.args(["--patch-module", &format!("{module}={module}")]).args(paths));
        assert_eq!(compiled.status, 0, "{style}: {}", compiled.stderr);
    }
}

#[test]
fn what_universe_writes_compiles_checks_and_stays() {
    write_and_check(HTTP, "universe", &STYLES);
}

#[test]
fn what_classic_writes_compiles_checks_and_stays() {
    write_and_check(HTTP, "classic", &STYLES);
}

#[test]
fn what_oigj_writes_compiles_checks_and_stays() {
    write_and_check(HTTP, "oigj", &STYLES);
}

#[test]
fn what_is_written_into_the_compiler_compiles_checks_and_stays() {
    write_and_check("jdk.compiler", "universe", &["annotation"]);
    write_and_check("jdk.compiler", "classic", &["annotation"]);
}

#[test]
fn output_depends_on_neither_threads_nor_the_order_of_files() {
    let (folder, mut paths) = unpacked(HTTP);
    for command in [
        "infer",
        "infer --discipline classic",
        "infer --discipline oigj",
        "infer --discipline gradual",
        "infer --discipline strict",
        "audit",
    ] {
        let outputs = ["1", "4"].map(|threads| {
            paths.reverse();
            Run::of(folder.command(command).args(&paths).env("RAYON_NUM_THREADS", threads)).stdout
        });
        let [one, many] = outputs.each_ref().map(|output| output.lines().filter(|line| !line.contains(" files (")));
        assert!(one.clone().count() > 0 && one.eq(many), "{command} differs");
    }
}
