//! The patterns of `exclude` and `include`. They are matched against absolute paths.

use std::path::{Component, Path, PathBuf};

use globset::{Glob, GlobBuilder, GlobSet, GlobSetBuilder};

/// The absolute path without `.` and `..`. Links are not followed, so the path need not exist.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    let mut normal = PathBuf::new();
    for component in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        if component == Component::ParentDir {
            normal.pop();
        } else {
            normal.push(component);
        }
    }
    normal
}

pub(super) fn parse(pattern: &str) -> Result<Glob, String> {
    let glob = GlobBuilder::new(&pattern.replace('\\', "/")).literal_separator(true).backslash_escape(false).build();
    glob.map_err(|error| format!("`{pattern}` is not a valid pattern: {}", error.kind()))
}

/// Makes a pattern absolute. As in `.gitignore`, one without an inner `/` matches a name at any depth.
pub(crate) fn anchor(pattern: &str, mut folder: &Path) -> String {
    let pattern = pattern.replace('\\', "/");
    let mut pattern = pattern.trim_end_matches('/');
    if Path::new(pattern).is_absolute() {
        return pattern.to_owned();
    }
    let depth = if pattern.contains('/') { "" } else { "**/" };
    while let Some((step @ ("." | ".."), rest)) = pattern.split_once('/') {
        folder = if step == ".." { folder.parent().unwrap_or(folder) } else { folder };
        pattern = rest;
    }
    let folder = globset::escape(&folder.to_string_lossy().replace('\\', "/"));
    format!("{}/{depth}{pattern}", folder.trim_end_matches('/'))
}

/// Matches what any pattern names from any of the folders, and everything below that.
pub(crate) fn matcher(patterns: &[String], folders: &[PathBuf]) -> Result<GlobSet, String> {
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        parse(pattern)?;
        for anchored in folders.iter().map(|folder| anchor(pattern, folder)) {
            set.add(parse(&anchored)?).add(parse(&format!("{anchored}/**"))?);
        }
    }
    set.build().map_err(|error| error.to_string())
}
