//! Finds a project's sources, libraries and JDK from its files alone. No build is ever run.

mod artifact;
mod catalog;
mod classpath;
mod eclipse;
mod gradle;
mod jars;
mod layout;
mod maven;
mod pom;
mod repositories;
mod script;
mod xml;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use globset::GlobSet;

use crate::config::Settings;
use crate::config::globs::{self, absolute};
use crate::source::{Encoding, encoding_named};
use layout::{Found, Layout};
pub use repositories::Repositories;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    /// As it was reached from the argument.
    pub path: PathBuf,
    /// Generated sources are analysed, but nothing is reported or written in them.
    pub generated: bool,
    /// What the settings or the build file name.
    pub encoding: Option<&'static Encoding>,
    /// What a `[[paths]]` rule names.
    pub discipline: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Project {
    /// Sorted by path. A file that several routes reach is listed once.
    pub sources: Vec<SourceFile>,
    pub classpath: Vec<PathBuf>,
    pub jdk: Option<PathBuf>,
    /// Stub files, with folders expanded.
    pub stubs: Vec<PathBuf>,
    /// What the user should know: missing dependencies, unreadable build files.
    pub notes: Vec<String>,
    layout: Layout,
    encoding: Option<&'static Encoding>,
    module_encodings: BTreeMap<PathBuf, &'static Encoding>,
    disciplines: Vec<(GlobSet, String)>,
}

impl Project {
    /// Discovers the project made of these files and folders; none means the working directory.
    ///
    /// # Errors
    /// A message that names the path or setting that is missing or wrong.
    pub fn discover(paths: &[PathBuf], settings: &Settings) -> Result<Project, String> {
        Project::discover_in(paths, settings, &Repositories::of_user())
    }

    /// Like [`Project::discover`], with dependencies taken from the given repositories.
    ///
    /// # Errors
    /// As [`Project::discover`].
    pub fn discover_in(paths: &[PathBuf], settings: &Settings, repositories: &Repositories) -> Result<Project, String> {
        let working_directory = [PathBuf::from(".")];
        let paths = if paths.is_empty() { &working_directory } else { paths };
        let anchors = pattern_anchors(paths);
        let rules = settings.paths.iter();
        let rules = rules.map(|rule| Ok((globs::matcher(&rule.include, &anchors)?, rule.discipline.clone())));
        let named = |name: &str| encoding_named(name).ok_or_else(|| format!("unknown encoding `{name}`"));
        let mut project = Project {
            layout: Layout::new(paths, globs::matcher(&settings.exclude, &anchors)?)?,
            disciplines: rules.collect::<Result<_, String>>()?,
            encoding: settings.encoding.as_deref().map(named).transpose()?,
            jdk: tenure_classfile::find_jdk(settings.jdk.as_deref())?,
            stubs: stub_files(&settings.stubs)?,
            ..Project::default()
        };

        let mut found = project.layout.walk(&mut project.notes);
        found.retain(|file| !project.is_stub(file));
        let modules: BTreeSet<&Path> = found.iter().map(|file| &*file.module).collect();
        let builds = classpath::read_builds(&modules, &project.layout, repositories, &mut project.notes);
        let mut seen = BTreeSet::new();
        let entries = settings.classpath.iter().flat_map(|entry| jars::expand(entry)).chain(builds.classpath);
        project.classpath = entries.filter(|entry| seen.insert(absolute(entry))).collect();
        project.module_encodings = builds.encodings;
        project.sources = found.into_iter().map(|file| project.describe(file)).collect();
        project.sources.sort_by(|a, b| a.path.cmp(&b.path));
        project.notes.sort();
        project.notes.dedup();
        Ok(project)
    }

    /// What a file is to this project, or `None` if it is outside, excluded or ignored. It need not exist yet.
    pub fn classify(&self, path: &Path) -> Option<SourceFile> {
        self.layout.locate(path).filter(|file| !self.is_stub(file)).map(|file| self.describe(file))
    }

    fn is_stub(&self, file: &Found) -> bool {
        self.stubs.iter().any(|stub| stub.file_name() == file.absolute.file_name() && absolute(stub) == file.absolute)
    }

    fn describe(&self, file: Found) -> SourceFile {
        let rule = self.disciplines.iter().rfind(|(include, _)| include.is_match(&file.absolute));
        SourceFile {
            encoding: self.encoding.or_else(|| self.module_encodings.get(&*file.module).copied()),
            discipline: rule.map(|(_, discipline)| discipline.clone()),
            generated: file.generated,
            path: file.path,
        }
    }
}

/// Whether a change to this file calls for discovering the project again.
pub fn is_project_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let names = [crate::config::FILE_NAME, ".gitignore", "pom.xml", ".classpath", "gradle.properties"];
    names.contains(&&*name)
        || [".gradle", ".gradle.kts", ".versions.toml", ".astub"].iter().any(|end| name.ends_with(end))
}

/// The folders from which a relative pattern may start: the arguments, and the working directory if they use it.
fn pattern_anchors(paths: &[PathBuf]) -> Vec<PathBuf> {
    let folder_of = |path: &PathBuf| if path.is_dir() { absolute(path) } else { absolute(&path.join("..")) };
    let working_directory = paths.iter().any(|path| path.is_relative()).then(|| absolute(Path::new(".")));
    paths.iter().map(folder_of).chain(working_directory).collect::<BTreeSet<_>>().into_iter().collect()
}

fn stub_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let mut files = Vec::new();
    for path in paths {
        match path.metadata() {
            Ok(metadata) if metadata.is_dir() => files.extend(jars::files_under(path, &["astub", "java"], None)),
            Ok(_) => files.push(path.clone()),
            Err(error) => return Err(format!("cannot read the stubs {}: {error}", path.display())),
        }
    }
    Ok(files)
}
