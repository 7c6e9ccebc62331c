//! One marked file, held against what the binary says of it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub fn tenure() -> Command {
    Command::new(env!("CARGO_BIN_EXE_tenure"))
}

pub struct Case {
    pub name: String,
    pub path: PathBuf,
    /// The line, the kind and the words of each marker.
    marks: Vec<(u64, String, Vec<String>)>,
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl Case {
    pub fn read(name: String, path: PathBuf) -> Case {
        let source = std::fs::read_to_string(&path).unwrap();
        let marks = source.lines().zip(1..).flat_map(|(line, number)| {
            line.split("//!").skip(1).map(move |mark| {
                let mut words = mark.split_whitespace().map(str::to_owned);
                (number, words.next().unwrap(), words.collect())
            })
        });
        Case { name, path, marks: marks.collect() }
    }

    fn marked<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = (u64, &'a [String])> {
        self.marks.iter().filter(move |(_, own, _)| own == kind).map(|(line, _, words)| (*line, &words[..]))
    }

    fn has(&self, kind: &str) -> bool {
        self.marked(kind).next().is_some()
    }

    pub fn should_compile(&self) -> bool {
        !self.has("does-not-compile")
    }

    fn command(&self, name: &str) -> Command {
        let mut command = tenure();
        command.arg(name).args(self.marked("args").flat_map(|(_, words)| words)).arg(&self.path);
        command
    }

    fn ask(&self, name: &str) -> Value {
        let output = self.command(name).args(["--format", "json"]).output().unwrap();
        assert!(
            matches!(output.status.code(), Some(0 | 1)),
            "{}: {}",
            self.name,
            String::from_utf8_lossy(&output.stderr)
        );
        serde_json::from_slice(&output.stdout).unwrap()
    }

    pub fn faults(&self) -> Vec<String> {
        if self.has("audit-only") {
            return self.diagnostics("audit");
        }
        [self.diagnostics("check"), self.inference(), self.execution()].concat()
    }

    fn diagnostics(&self, command: &str) -> Vec<String> {
        let answer = self.ask(command);
        let found = answer["diagnostics"].as_array().unwrap();
        let matching = |line: u64, severity: &str, code: Option<&String>| -> Vec<usize> {
            let fits = |d: &Value| {
                d["line"] == line
                    && (severity == "audit" || d["severity"] == severity)
                    && code.is_none_or(|code| d["code"] == **code)
            };
            (0..found.len()).filter(|&index| fits(&found[index])).collect()
        };
        let (mut faults, mut expected, mut groups) = (Vec::new(), BTreeSet::new(), BTreeMap::<_, usize>::new());
        for severity in ["error", "warning", "info", "audit"] {
            for (line, words) in self.marked(severity) {
                let hits = matching(line, severity, words.first());
                faults.extend(hits.is_empty().then(|| format!("line {line}: missing {severity} {}", words.join(" "))));
                expected.extend(hits);
            }
            for (line, words) in self.marked(&format!("{severity}-in")) {
                let hits = matching(line, severity, words.get(1));
                *groups.entry(words[0].clone()).or_default() += usize::from(!hits.is_empty());
                expected.extend(hits);
            }
        }
        faults.extend(
            groups
                .iter()
                .filter(|(_, count)| **count != 1)
                .map(|(tag, count)| format!("{tag}: {count} reports, not 1")),
        );
        for (line, words) in self.marked("says") {
            let said: String = found
                .iter()
                .filter(|d| d["line"] == line)
                .flat_map(|d| [text(&d["message"]), " ", text(&d["help"])])
                .collect();
            faults.extend((!said.contains(&words.join(" "))).then(|| format!("line {line}: says {said:?}")));
        }
        let is_error_line = |d: &Value| self.marked("error").any(|(line, _)| d["line"] == line);
        let unexpected = found
            .iter()
            .enumerate()
            .filter(|(index, d)| !expected.contains(index) && d["severity"] != "info" && !is_error_line(d));
        faults.extend(
            unexpected.map(|(_, d)| format!("line {}: unexpected {}: {}", d["line"], d["code"], text(&d["message"]))),
        );
        faults
    }

    fn inference(&self) -> Vec<String> {
        if !["infer", "pure", "impure"].iter().any(|kind| self.has(kind)) {
            return Vec::new();
        }
        let answer = self.ask("infer");
        let on_line =
            |list: &str, line: u64| answer[list].as_array().unwrap().iter().filter(move |each| each["line"] == line);
        let mut faults = Vec::new();
        for (line, words) in self.marked("infer") {
            let (name, wanted) = words[0].split_once('=').unwrap();
            let slot = on_line("slots", line).rfind(|slot| slot[if name == "new" { "kind" } else { "name" }] == name);
            let got = slot.map_or("nothing", |slot| text(&slot["qualifier"])).replace(' ', "");
            if !wanted.strip_suffix('*').map_or(got == wanted, |start| got.starts_with(start)) {
                faults.push(format!("line {line}: {name} is {got}, not {wanted}"));
            }
        }
        for kind in ["pure", "impure"] {
            let wrong = self.marked(kind).filter(|&(line, words)| {
                on_line("pure", line).any(|method| method["name"] == words[0]) != (kind == "pure")
            });
            faults.extend(wrong.map(|(line, words)| format!("line {line}: {} should be {kind}", words[0])));
        }
        faults
    }

    fn execution(&self) -> Vec<String> {
        if !self.has("run") {
            return Vec::new();
        }
        let scratch = tempfile::tempdir().unwrap();
        let (sources, classes) = (scratch.path().join("src"), scratch.path().join("classes"));
        let mut built = self.command("instrument").arg("--out").arg(&sources).output().unwrap();
        if built.status.success() {
            built = Command::new("javac")
                .arg("-d")
                .arg(&classes)
                .args(crate::files_under(&sources, "java"))
                .output()
                .unwrap();
        }
        if !built.status.success() {
            return vec![format!(
                "does not build: {}{}",
                String::from_utf8_lossy(&built.stdout),
                String::from_utf8_lossy(&built.stderr)
            )];
        }
        let ran = Command::new("java").arg("-cp").arg(&classes).arg(self.path.file_stem().unwrap()).output().unwrap();
        let (printed, failure) = (String::from_utf8_lossy(&ran.stdout), String::from_utf8_lossy(&ran.stderr));
        let frame = format!("({}:", self.path.file_name().unwrap().display());
        let thrown = failure
            .split(&frame)
            .nth(1)
            .filter(|_| failure.contains("OwnershipError"))
            .and_then(|rest| rest.split(')').next()?.parse().ok());
        let prints_right = printed.lines().eq(self.marked("prints").map(|(_, words)| words.join(" ")));
        let ends_right =
            thrown == self.marked("throws").next().map(|(line, _)| line) && thrown.is_none() == ran.status.success();
        [
            (!prints_right).then(|| format!("printed {printed:?}")),
            (!ends_right).then(|| format!("ended with {failure:?}")),
        ]
        .into_iter()
        .flatten()
        .collect()
    }
}
