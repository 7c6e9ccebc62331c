//! Runs the marked Java files under `tests/cases`, and the Java examples in the docs, through the built binary.
//!
//! A marker is a comment on the line that it speaks of. An error or warning that no marker expects is a failure.
//!
//! | marker | meaning |
//! |---|---|
//! | `//! args FLAGS` | flags for every command run on this file |
//! | `//! error [CODE]`, `//! warning CODE`, `//! info CODE` | such a diagnostic starts on this line |
//! | `//! says WORDS` | a diagnostic on this line has these words in its message or help |
//! | `//! error-in TAG`, `//! warning-in TAG CODE` | exactly one of the lines with this tag has one |
//! | `//! infer NAME=QUALIFIER` | the slot `NAME`, or `new`, on this line; a final `*` matches anything |
//! | `//! pure NAME`, `//! impure NAME` | the method on this line |
//! | `//! audit-only`, `//! audit CODE` | run `audit` in place of `check`, and expect a finding |
//! | `//! run`, `//! prints TEXT`, `//! throws` | instrument, compile and run it |
//! | `//! does-not-compile` | every other case must compile with javac |

mod case;
mod inputs;
mod resolution;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use case::Case;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        paths.flat_map(|path| if path.is_dir() { files_under(&path, extension) } else { vec![path] }).collect();
    files.retain(|file| file.extension().is_some_and(|own| own == extension));
    files.sort();
    files
}

fn cases_in(folder: &str) -> Vec<Case> {
    files_under(&root().join("tests/cases").join(folder), "java")
        .into_iter()
        .map(|path| Case::read(path.display().to_string(), path))
        .collect()
}

/// The `java` blocks of the docs, each written to a file under `scratch`. A block that is only a part of a file, or
/// a stub, says so by another word after `java`.
fn doc_examples(scratch: &Path) -> Vec<Case> {
    let mut cases = Vec::new();
    for page in files_under(&root().join("docs"), "md").into_iter().chain([root().join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        for (start, fence) in text.match_indices("```java\n") {
            let code = text[start + fence.len()..].split("```").next().unwrap();
            let public = code
                .lines()
                .find_map(|line| line.strip_prefix("public class ").or(line.strip_prefix("public final class ")));
            let name = public.and_then(|rest| rest.split(|c: char| !c.is_alphanumeric()).next()).unwrap_or("Example");
            let path = scratch.join(cases.len().to_string()).join(format!("{name}.java"));
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, code).unwrap();
            cases.push(Case::read(format!("{}:{}", page.display(), text[..start].lines().count() + 1), path));
        }
    }
    cases
}

fn assert_pass(cases: &[Case]) {
    assert!(!cases.is_empty(), "there are no cases");
    let faults: Vec<_> = cases
        .iter()
        .flat_map(|case| case.faults().into_iter().map(|fault| format!("{}: {fault}", case.name)))
        .collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

macro_rules! folders {
    ($($folder:ident)*) => {$(
        #[test]
        fn $folder() {
            assert_pass(&cases_in(stringify!($folder)));
        }
    )*};
}

folders!(universe classic oigj gradual strict runtime audit);

#[test]
fn the_examples_in_the_docs_hold() {
    assert_pass(&doc_examples(tempfile::tempdir().unwrap().path()));
}

#[test]
fn every_case_is_ordinary_java() {
    let scratch = tempfile::tempdir().unwrap();
    let jar = scratch.path().join("qualifiers.jar");
    assert!(case::tenure().args(["annotations", "--out"]).arg(&jar).output().unwrap().status.success());
    let cases: Vec<_> =
        cases_in("").into_iter().chain(doc_examples(scratch.path())).filter(Case::should_compile).collect();
    let compiler = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/CompileEach.java");
    let output =
        Command::new("java").arg(compiler).arg(&jar).args(cases.iter().map(|case| &case.path)).output().unwrap();
    let mut said = String::from_utf8_lossy(&output.stderr).into_owned();
    cases.iter().for_each(|case| said = said.replace(&case.path.display().to_string(), &case.name));
    assert!(output.status.success(), "{said}");
}
