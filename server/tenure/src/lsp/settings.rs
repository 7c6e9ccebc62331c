//! The editor's settings: the keys of `tenure.toml`, and a few of its own.

use serde::Deserialize;
use serde_json::Value;

use crate::config::Settings;

/// Keys in the same section that only the editor's plugin reads.
const CLIENT_KEYS: [&str; 2] = ["server", "trace"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Hints {
    /// Those that differ from the default.
    #[default]
    Informative,
    All,
    Off,
}

#[derive(Clone, Default, PartialEq)]
pub struct EditorSettings {
    pub project: Settings,
    pub hints: Hints,
    pub problems: Vec<String>,
}

impl EditorSettings {
    /// A wrong setting is named and left out; the others still count.
    pub fn parse(value: Value) -> Self {
        let mut settings = Self::default();
        let section = value.get("tenure").unwrap_or(&value).as_object().into_iter().flatten();
        for (key, value) in section.filter(|(key, value)| !is_unset(value) && !CLIENT_KEYS.contains(&key.as_str())) {
            let outcome = if key == "hints" {
                Hints::deserialize(value).map(|hints| settings.hints = hints).map_err(|error| error.to_string())
            } else {
                Settings::from_json(serde_json::json!({key: value}))
                    .map(|one| settings.project = std::mem::take(&mut settings.project).overlay(one))
            };
            settings
                .problems
                .extend(outcome.err().map(|error| format!("the editor setting `{key}` is ignored: {error}")));
        }
        settings
    }
}

/// Settings pages write these for a field left blank, and Lua writes an empty table as a list.
fn is_unset(value: &Value) -> bool {
    value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty)
}
