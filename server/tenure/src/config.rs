//! Settings, from `tenure.toml`, the editor or the command line.

mod file;
pub(crate) mod globs;
mod values;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use file::{FILE_NAME, load, load_file};
pub use values::{DISCIPLINES, RANKINGS, SEVERITIES, UNANNOTATED};

/// What one source of settings says. `None` and empty mean that it is silent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    #[serde(deserialize_with = "values::version")]
    pub version: Option<u32>,
    /// One of [`DISCIPLINES`].
    #[serde(deserialize_with = "values::optional_discipline")]
    pub discipline: Option<String>,
    /// One of [`UNANNOTATED`].
    #[serde(deserialize_with = "values::unannotated")]
    pub unannotated: Option<String>,
    pub modifier: Option<bool>,
    /// One of [`RANKINGS`].
    #[serde(deserialize_with = "values::ranking")]
    pub ranking: Option<String>,
    pub classpath: Vec<PathBuf>,
    pub jdk: Option<PathBuf>,
    #[serde(deserialize_with = "values::encoding")]
    pub encoding: Option<String>,
    #[serde(deserialize_with = "values::patterns")]
    pub exclude: Vec<String>,
    pub stubs: Vec<PathBuf>,
    /// From a diagnostic code to one of [`SEVERITIES`].
    #[serde(deserialize_with = "values::severities")]
    pub severity: BTreeMap<String, String>,
    /// Of several rules that match a file, the last counts.
    pub paths: Vec<PathRule>,
}

/// The discipline for some of the sources.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct PathRule {
    #[serde(deserialize_with = "values::patterns")]
    pub include: Vec<String>,
    #[serde(deserialize_with = "values::discipline")]
    pub discipline: String,
}

impl Settings {
    /// Reads an editor's settings, which have the keys of `tenure.toml`.
    ///
    /// # Errors
    /// A message that names the wrong key or value, and the nearest right one.
    pub fn from_json(value: serde_json::Value) -> Result<Settings, String> {
        serde_json::from_value(value).map_err(|error| values::explain(&error.to_string()))
    }

    /// Combines two sources. Single values of `stronger` win; lists are joined so that its items take precedence.
    #[must_use]
    pub fn overlay(self, stronger: Settings) -> Settings {
        Settings {
            version: stronger.version.or(self.version),
            discipline: stronger.discipline.or(self.discipline),
            unannotated: stronger.unannotated.or(self.unannotated),
            modifier: stronger.modifier.or(self.modifier),
            ranking: stronger.ranking.or(self.ranking),
            classpath: [stronger.classpath, self.classpath].concat(),
            jdk: stronger.jdk.or(self.jdk),
            encoding: stronger.encoding.or(self.encoding),
            exclude: [self.exclude, stronger.exclude].concat(),
            stubs: [self.stubs, stronger.stubs].concat(),
            severity: self.severity.into_iter().chain(stronger.severity).collect(),
            paths: [self.paths, stronger.paths].concat(),
        }
    }

    /// Makes every relative path and pattern start from an absolute `folder`.
    #[must_use]
    pub fn relative_to(mut self, folder: &Path) -> Settings {
        for path in self.classpath.iter_mut().chain(&mut self.jdk).chain(&mut self.stubs) {
            *path = match (path.strip_prefix("~"), std::env::home_dir()) {
                (Ok(below_home), Some(home)) => home.join(below_home),
                _ => globs::absolute(&folder.join(&*path)),
            };
        }
        for pattern in self.exclude.iter_mut().chain(self.paths.iter_mut().flat_map(|rule| &mut rule.include)) {
            *pattern = globs::anchor(pattern, folder);
        }
        self
    }
}
