//! Eclipse's `.classpath`, and the project's encoding.

use std::path::{Path, PathBuf};

use super::classpath::Build;
use super::repositories::Repositories;
use super::xml;
use crate::config::globs::absolute;
use crate::source;

pub(super) fn build(folder: &Path, repositories: &Repositories, notes: &mut Vec<String>) -> Build {
    let file = folder.join(".classpath");
    let entries = xml::read(&file, |root| {
        let entries = xml::all(root, "classpathentry").into_iter();
        let owned = |value: Option<&str>| value.unwrap_or_default().to_owned();
        entries.map(|entry| (owned(entry.attribute("kind")), owned(entry.attribute("path")))).collect::<Vec<_>>()
    });
    let mut build = Build { encoding: encoding(folder), ..Build::default() };
    // A path that starts with `/` names a project of the Eclipse workspace, unless it is a real path.
    let in_workspace = |path: &str| absolute(&folder.join("..").join(path.trim_start_matches('/')));
    for (kind, path) in entries.map_err(|why| notes.push(why)).unwrap_or_default() {
        let candidates: Vec<PathBuf> = match (kind.as_str(), path.strip_prefix("M2_REPO/")) {
            ("lib", _) => vec![absolute(&folder.join(&path)), in_workspace(&path)],
            ("var", Some(path)) => repositories.maven.iter().map(|root| root.join(path)).collect(),
            ("src", _) if path.starts_with('/') => {
                build.modules.push((in_workspace(&path), None));
                continue;
            }
            _ => continue,
        };
        match candidates.into_iter().find(|candidate| candidate.exists()) {
            Some(jar) => build.jars.push(jar),
            None => notes.push(format!("{} names {path}, which does not exist", file.display())),
        }
    }
    build
}

fn encoding(folder: &Path) -> Option<String> {
    let preferences = source::read(&folder.join(".settings/org.eclipse.core.resources.prefs"), None).ok()?;
    preferences.text.lines().find_map(|line| line.strip_prefix("encoding/<project>=")).map(str::to_owned)
}
