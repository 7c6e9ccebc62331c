//! Finds and reads `tenure.toml`.

use std::path::{Path, PathBuf};

use super::{Settings, globs, values};
use crate::source;

pub const FILE_NAME: &str = "tenure.toml";

/// The nearest `tenure.toml` at or above `start`, and its settings with their paths made absolute.
///
/// # Errors
/// As [`load_file`].
pub fn load(start: &Path) -> Result<Option<(PathBuf, Settings)>, String> {
    let found = globs::absolute(start).ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file());
    found.map(|path| load_file(&path).map(|settings| (path, settings))).transpose()
}

/// The settings in one file, with their paths made absolute.
///
/// # Errors
/// `FILE:LINE:COLUMN: what is wrong`, followed by the line.
pub fn load_file(path: &Path) -> Result<Settings, String> {
    let saved = source::read(path, None)?.text;
    let text = saved.trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n");
    let settings: Settings = toml::from_str(&text).map_err(|error| {
        let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let (line, column) = (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1);
        let excerpt = text[line_start..].lines().next().unwrap_or_default();
        let advice = if error.message().contains("escape") { "; write paths with / or in 'single quotes'" } else { "" };
        let message = values::explain(error.message());
        format!("{}:{line}:{column}: {message}{advice}\n    {}", path.display(), excerpt.trim())
    })?;
    let file = globs::absolute(path);
    Ok(settings.relative_to(file.parent().unwrap_or(&file)))
}
