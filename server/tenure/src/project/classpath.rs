//! Joins what the build files of all modules say into one class path.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::layout::Layout;
use super::maven::Resolver;
use super::repositories::Repositories;
use super::{eclipse, gradle, jars};
use crate::source::{Encoding, encoding_named};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BuildTool {
    Maven,
    Gradle,
    Eclipse,
    /// Its script is not read; its libraries are found as those of a bare folder are.
    Ant,
}

impl BuildTool {
    pub fn of(folder: &Path) -> Option<BuildTool> {
        let tools: [(_, &[&str]); 4] = [
            (BuildTool::Maven, &["pom.xml"]),
            (BuildTool::Gradle, &gradle::SCRIPTS),
            (BuildTool::Eclipse, &[".classpath"]),
            (BuildTool::Ant, &["build.xml"]),
        ];
        tools.into_iter().find(|(_, files)| files.iter().any(|file| folder.join(file).is_file())).map(|(tool, _)| tool)
    }

    fn classes(self, module: &Path) -> PathBuf {
        module.join(match self {
            BuildTool::Maven => "target/classes",
            BuildTool::Gradle => "build/classes/java/main",
            BuildTool::Eclipse => "bin",
            BuildTool::Ant => "build/classes",
        })
    }
}

/// What one module's build file says.
#[derive(Default)]
pub(super) struct Build {
    pub jars: Vec<PathBuf>,
    /// The other modules of the build that it depends on, each with its installed jar, if any.
    pub modules: Vec<(PathBuf, Option<PathBuf>)>,
    pub encoding: Option<String>,
}

#[derive(Default)]
pub(super) struct Builds {
    pub classpath: Vec<PathBuf>,
    pub encodings: BTreeMap<PathBuf, &'static Encoding>,
}

pub(super) fn read_builds(
    modules: &BTreeSet<&Path>,
    layout: &Layout,
    repositories: &Repositories,
    notes: &mut Vec<String>,
) -> Builds {
    let mut resolver = Resolver::new(repositories);
    let modules: Vec<_> = modules.iter().map(|&folder| (folder, BuildTool::of(folder))).collect();
    for (folder, _) in modules.iter().filter(|(_, tool)| *tool == Some(BuildTool::Maven)) {
        resolver.register(folder);
    }
    let mut builds = Builds::default();
    for (folder, tool) in modules {
        let build = match tool {
            Some(BuildTool::Maven) => resolver.build(folder),
            Some(BuildTool::Gradle) => gradle::build(folder, &mut resolver),
            Some(BuildTool::Eclipse) => eclipse::build(folder, repositories, notes),
            Some(BuildTool::Ant) | None => Build { jars: jars::of_bare_folder(folder), ..Build::default() },
        };
        // Compiled classes stand in for the sources that the arguments leave out.
        for (module, installed) in [(folder.to_owned(), None)].into_iter().chain(build.modules) {
            if let Some(tool) = tool.filter(|_| !layout.covers(&module)) {
                builds.classpath.extend(Some(tool.classes(&module)).filter(|classes| classes.is_dir()).or(installed));
            }
        }
        builds.classpath.extend(build.jars);
        if let Some(name) = build.encoding.filter(|name| !name.is_empty()) {
            match encoding_named(&name) {
                Some(encoding) => drop(builds.encodings.insert(folder.to_owned(), encoding)),
                None => notes.push(format!("the build in {} names the unknown encoding `{name}`", folder.display())),
            }
        }
    }
    notes.append(&mut resolver.notes);
    if let Some(list) = some_of(&resolver.missing) {
        notes.push(format!(
            "dependencies not in the local Maven or Gradle cache: {list}; build the project once, or use --classpath"
        ));
    }
    if let Some(list) = some_of(&resolver.substituted) {
        notes.push(format!("dependencies installed only in another version: {list}"));
    }
    builds
}

fn some_of(items: &BTreeSet<String>) -> Option<String> {
    const SHOWN: usize = 5;
    let shown = items.iter().take(SHOWN).cloned().collect::<Vec<_>>().join(", ");
    match items.len() {
        0 => None,
        1..=SHOWN => Some(shown),
        count => Some(format!("{shown} and {} more", count - SHOWN)),
    }
}
