//! Jars that lie in the project itself.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

const LIBRARY_FOLDERS: [&str; 6] = ["lib", "libs", "jars", "WEB-INF/lib", "web/WEB-INF/lib", "WebContent/WEB-INF/lib"];

/// The files with these extensions under a folder, sorted, whether or not Git ignores them.
pub(super) fn files_under(folder: &Path, extensions: &[&str], depth: Option<usize>) -> Vec<PathBuf> {
    let mut walk = WalkBuilder::new(folder);
    walk.standard_filters(false).hidden(true).follow_links(true).max_depth(depth).sort_by_file_name(Ord::cmp);
    let is_wanted = |path: &PathBuf| {
        path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)))
    };
    walk.build().flatten().map(ignore::DirEntry::into_path).filter(|path| is_wanted(path) && path.is_file()).collect()
}

pub(super) fn under(folder: &Path) -> Vec<PathBuf> {
    let mut jars = files_under(folder, &["jar"], None);
    jars.retain(|jar| !["-sources.jar", "-javadoc.jar"].iter().any(|end| jar.to_string_lossy().ends_with(end)));
    jars
}

/// The libraries of a folder that has no build file.
pub(super) fn of_bare_folder(folder: &Path) -> Vec<PathBuf> {
    LIBRARY_FOLDERS.iter().flat_map(|name| under(&folder.join(name))).collect()
}

/// A class path entry, where `lib/*` and `lib/*.jar` stand for the jars in `lib`, as for `javac`.
pub(super) fn expand(entry: &Path) -> Vec<PathBuf> {
    match entry.parent() {
        Some(folder) if entry.ends_with("*") || entry.ends_with("*.jar") => {
            files_under(if folder.as_os_str().is_empty() { Path::new(".") } else { folder }, &["jar"], Some(1))
        }
        _ => vec![entry.to_owned()],
    }
}
