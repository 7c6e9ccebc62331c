//! The findings that a team has accepted, so that only new ones fail.
//!
//! A finding is known by its file, code, enclosing member and source text less white space. No line number and no
//! message is part of that, so it survives moved lines, reformatting and new wording.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use tenure_ide::{Diagnostic, Severity};

use crate::report::Sources;
use crate::source;

const VERSION: u64 = 1;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Identity {
    /// From the baseline's folder, so that it does not matter where Tenure is run.
    pub path: String,
    pub member: String,
    pub code: String,
    pub text: String,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    #[serde(flatten)]
    identity: Identity,
    count: usize,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    version: u64,
    findings: Vec<Entry>,
}

pub struct Baseline {
    file: PathBuf,
    counts: BTreeMap<Identity, usize>,
}

impl Identity {
    pub fn of(diagnostic: &Diagnostic, sources: &Sources, base: &Path) -> Self {
        Self {
            path: relative(&diagnostic.place.path, base),
            member: diagnostic.member.clone(),
            code: diagnostic.code.into(),
            text: sources.text_at(&diagnostic.place).split_whitespace().collect(),
        }
    }
}

impl Baseline {
    /// Notes fail no run, so they are not recorded.
    pub fn of(file: &Path, diagnostics: &[Diagnostic], sources: &Sources) -> Self {
        let mut counts = BTreeMap::new();
        for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Info) {
            *counts.entry(Identity::of(diagnostic, sources, folder(file))).or_default() += 1;
        }
        Self { file: file.into(), counts }
    }

    pub fn read(file: &Path) -> Result<Self, String> {
        let malformed = |error| format!("{} is not a Tenure baseline: {error}", file.display());
        let json: serde_json::Value = serde_json::from_str(&source::read(file, None)?.text).map_err(malformed)?;
        if let Some(version) = json["version"].as_u64().filter(|&version| version != VERSION) {
            return Err(format!("the baseline {} has version {version}; this Tenure reads {VERSION}", file.display()));
        }
        let mut counts = BTreeMap::<_, usize>::new();
        for entry in Saved::deserialize(json).map_err(malformed)?.findings {
            let count = counts.entry(entry.identity).or_default();
            *count = count.saturating_add(entry.count);
        }
        Ok(Self { file: file.into(), counts })
    }

    pub fn to_json(&self) -> String {
        let findings =
            self.counts.iter().map(|(identity, &count)| Entry { identity: identity.clone(), count }).collect();
        serde_json::to_string_pretty(&Saved { version: VERSION, findings }).expect("it is plain data") + "\n"
    }

    /// Takes the accepted findings out of `diagnostics`. Returns how many those were, and how many no longer occur.
    pub fn subtract(mut self, diagnostics: &mut Vec<Diagnostic>, sources: &Sources) -> (usize, usize) {
        let before = diagnostics.len();
        diagnostics.retain(|diagnostic| {
            let count = self.counts.get_mut(&Identity::of(diagnostic, sources, folder(&self.file)));
            count.filter(|count| **count > 0).map(|count| *count -= 1).is_none()
        });
        (before - diagnostics.len(), self.counts.into_values().fold(0, usize::saturating_add))
    }
}

fn folder(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The way from the folder `base` to `path`, with `/` on every system.
pub fn relative(path: &Path, base: &Path) -> String {
    let [path, base] = [path, base].map(crate::config::globs::absolute);
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let steps = base.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared));
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

#[cfg(test)]
mod tests {
    use tenure_ide::{Place, TextRange};

    use super::*;
    use crate::report::tests::leak;

    /// A finding for each statement.
    fn findings(path: &Path, text: &str) -> (Sources, Vec<Diagnostic>) {
        let statement = |statement: &str| {
            let start = (statement.as_ptr().addr() - text.as_ptr().addr()) as u32;
            let place = Place { path: path.into(), range: TextRange::new(start, start + statement.len() as u32) };
            Diagnostic { place, ..leak().1 }
        };
        (Sources::new([(path.into(), text.into())]), text.split(';').map(statement).collect())
    }

    #[test]
    fn only_new_findings_remain_after_reformatting_in_another_checkout() {
        let [first, second] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let (sources, old) = findings(&first.path().join("src/A.java"), "a.clear(); b.add(x, y); c.sort()");
        let file = second.path().join("ci/baseline.json");
        std::fs::create_dir(folder(&file)).unwrap();
        std::fs::write(&file, Baseline::of(&first.path().join("ci/baseline.json"), &old, &sources).to_json()).unwrap();

        let (sources, mut new) =
            findings(&second.path().join("src/A.java"), "\r\nb\r\n  .add(x,y);a.clear();a.clear()");
        assert_eq!(Baseline::read(&file).unwrap().subtract(&mut new, &sources), (2, 1));
        assert_eq!(new.iter().map(|left| sources.text_at(&left.place)).collect::<Vec<_>>(), ["a.clear()"]);
    }
}
