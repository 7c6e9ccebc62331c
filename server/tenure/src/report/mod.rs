//! Findings in the formats that people and CI systems read.

pub mod github;
pub mod json;
pub mod sarif;
mod sources;
pub mod summary;
pub mod text;

use tenure_ide::{Diagnostic, Severity, Summary};

pub use sources::Sources;

pub struct Report<'a> {
    pub diagnostics: &'a [Diagnostic],
    pub sources: &'a Sources,
    pub summary: &'a Summary,
    /// One message for each file that went unchecked. With any, the run is not a clean one.
    pub failures: Vec<String>,
    pub notes: Vec<String>,
    /// How many findings a baseline left out.
    pub accepted: usize,
}

impl Report<'_> {
    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }
}

/// With `/` on every system.
fn slashed(path: &std::path::Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

#[cfg(test)]
pub mod tests;
