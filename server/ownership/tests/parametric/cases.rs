//! The marked cases of `tests/cases`, held to their markers without the binary.

use std::collections::BTreeSet;

use tenure_ownership::{Severity, SlotKind, parametric};

use crate::workspace::{Workspace, java_files};

pub fn faults(workspace: &Workspace) -> Vec<String> {
    let (mut wanted, mut faults) = (BTreeSet::new(), Vec::new());
    let slots = parametric::slots(&workspace.db, workspace.discipline, workspace.file());
    for (line, number) in workspace.text().lines().zip(1..) {
        for marker in line.split("//!").skip(1) {
            match marker.split_whitespace().collect::<Vec<_>>()[..] {
                ["error"] => drop(wanted.insert((number, "error"))),
                ["warning", code] => drop(wanted.insert((number, code))),
                ["infer", claim] => {
                    let (name, qualifier) = claim.split_once('=').unwrap();
                    let is_named = |slot: &&tenure_ownership::Slot| match slot.kind {
                        SlotKind::Nested | SlotKind::Declaration => false,
                        kind => {
                            if kind == SlotKind::New {
                                name == "new"
                            } else {
                                slot.name == name
                            }
                        }
                    };
                    let slot = slots.iter().filter(is_named).find(|slot| workspace.line(slot.at) == number);
                    let found = slot.map_or("nothing".to_owned(), |slot| slot.qualifier.replace(' ', ""));
                    faults
                        .extend((found != qualifier).then(|| format!("{number}: {name} is {found}, not {qualifier}")));
                }
                _ => {}
            }
        }
    }
    let mut met = BTreeSet::new();
    for found in workspace.diagnostics() {
        let key = (workspace.line(found.at), if found.severity == Severity::Error { "error" } else { found.code });
        if !wanted.contains(&key) {
            faults.push(format!("{}: unexpected {}: {}", key.0, found.code, found.message));
        } else if !met.insert(key) && key.1 == "error" {
            faults.push(format!("{}: a second error: {}", key.0, found.message));
        }
    }
    faults.extend(wanted.difference(&met).map(|(line, what)| format!("{line}: missing {what}")));
    faults
}

fn run(folder: &str) {
    let of_file = |(path, text): (std::path::PathBuf, String)| {
        let name = path.file_name().unwrap().display().to_string();
        faults(&Workspace::of_files(vec![(path, text)])).into_iter().map(move |fault| format!("{name}:{fault}"))
    };
    let faults: Vec<_> = java_files(folder).into_iter().flat_map(of_file).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn gradual() {
    run("tests/cases/gradual");
}

#[test]
fn strict() {
    run("tests/cases/strict");
}

#[test]
fn runtime() {
    run("tests/cases/runtime");
}
