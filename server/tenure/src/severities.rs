//! The severity that the settings give each code.

use std::collections::BTreeMap;

use tenure_ide::{Diagnostic, Severity};

#[derive(Default)]
pub struct Severities(BTreeMap<String, Option<Severity>>);

impl Severities {
    pub fn new(table: &BTreeMap<String, String>) -> Self {
        let severity = |name: &str| match name {
            "error" => Some(Severity::Error),
            "warning" => Some(Severity::Warning),
            "info" => Some(Severity::Info),
            _ => None,
        };
        Self(table.iter().map(|(code, name)| (code.clone(), severity(name))).collect())
    }

    /// `None` if its code is switched off.
    pub fn of(&self, diagnostic: &Diagnostic) -> Option<Severity> {
        self.0.get(diagnostic.code).copied().unwrap_or(Some(diagnostic.severity))
    }

    pub fn apply(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        diagnostics.into_iter().filter_map(|found| Some(Diagnostic { severity: self.of(&found)?, ..found })).collect()
    }
}

/// Says that there is no such code, and names the nearest one.
pub fn unknown_code(code: &str) -> String {
    let likeness = |known: &str| strsim::jaro_winkler(code, known);
    match tenure_ide::Analysis::codes().into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.75 => {
            format!("`{code}` is not a diagnostic code; did you mean `{nearest}`?")
        }
        _ => format!("`{code}` is not a diagnostic code; `tenure explain` lists them"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::tests::leak;

    #[test]
    fn a_code_is_lowered_switched_off_or_left() {
        let under = |code: &str, name: &str| Severities::new(&[(code.into(), name.into())].into()).of(&leak().1);
        assert_eq!(under("foreign-write", "warning"), Some(Severity::Warning));
        assert_eq!(under("foreign-write", "off"), None);
        assert_eq!(under("syntax", "off"), Some(Severity::Error));
    }
}
