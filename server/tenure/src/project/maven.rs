//! Maven's model of a project: parents, BOMs, the modules of a build, and transitive dependencies.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::artifact::{self, Dependency};
use super::classpath::Build;
use super::pom::Pom;
use super::repositories::Repositories;
use crate::config::globs::absolute;
use crate::source;

/// Entries of `dependencyManagement`, by [`Dependency::key`].
type Management = HashMap<String, Dependency>;

/// A POM with its parents and BOMs applied.
struct Effective {
    pom: Pom,
    management: Management,
}

pub(super) struct Resolver<'a> {
    repositories: &'a Repositories,
    /// `None` marks a file that is unreadable or still being read, which also ends a cycle.
    inherited: HashMap<PathBuf, Option<Rc<Pom>>>,
    effective: HashMap<PathBuf, Option<Rc<Effective>>>,
    /// The POMs of the builds that the workspace belongs to, by group and artifact.
    reactor: HashMap<(String, String), PathBuf>,
    registered: HashSet<PathBuf>,
    pub notes: Vec<String>,
    /// Direct dependencies that no repository has.
    pub missing: BTreeSet<String>,
    /// Direct dependencies for which another version stands in.
    pub substituted: BTreeSet<String>,
}

impl<'a> Resolver<'a> {
    pub fn new(repositories: &'a Repositories) -> Self {
        Resolver {
            repositories,
            inherited: HashMap::new(),
            effective: HashMap::new(),
            reactor: HashMap::new(),
            registered: HashSet::new(),
            notes: Vec::new(),
            missing: BTreeSet::new(),
            substituted: BTreeSet::new(),
        }
    }

    /// Learns of a module and of the others in its build, so that none is looked for in a repository.
    pub fn register(&mut self, folder: &Path) {
        let aggregators = folder.ancestors().take(4).map(|folder| folder.join("pom.xml"));
        let mut pending: Vec<PathBuf> = aggregators.filter(|path| path.is_file()).collect();
        while let Some(path) = pending.pop() {
            if self.registered.insert(path.canonicalize().unwrap_or_default())
                && let Some(pom) = self.inherited(&path)
            {
                let folder = folder_of(&path);
                pending
                    .extend(pom.modules.iter().map(|module| pom_at(&folder.join(module))).filter(|pom| pom.is_file()));
                self.reactor.entry(pom.interpolated(folder).id.name()).or_insert(path);
            }
        }
    }

    pub fn build(&mut self, folder: &Path) -> Build {
        let Some(module) = self.effective(&folder.join("pom.xml")) else { return Build::default() };
        let mut build = self.resolve(&module.pom.dependencies, &module.management);
        build.encoding = Some(module.pom.encoding.clone()).filter(|name| !name.contains('$'));
        build
    }

    fn pom_of(&self, dependency: &Dependency) -> Option<PathBuf> {
        self.reactor.get(&dependency.name()).cloned().or_else(|| self.repositories.pom(dependency))
    }

    fn inherited(&mut self, path: &Path) -> Option<Rc<Pom>> {
        if let Some(known) = self.inherited.get(path) {
            return known.clone();
        }
        self.inherited.insert(path.to_owned(), None);
        let mut pom = Pom::read(path).map_err(|why| self.notes.push(why)).ok()?;
        if let Some((parent, place)) = pom.parent.clone() {
            let beside = Some(pom_at(&folder_of(path).join(&place))).filter(|path| !place.is_empty() && path.is_file());
            let local = beside.and_then(|path| self.inherited(&path)).filter(|pom| pom.id.artifact == parent.artifact);
            match local.or_else(|| self.inherited(&self.pom_of(&parent)?)) {
                Some(parent) => pom.inherit(&parent),
                None if is_in_project(path) => drop(self.missing.insert(parent.to_string())),
                None => {}
            }
        }
        if is_in_project(path) {
            pom.properties.extend(command_line_properties(folder_of(path)));
        }
        let pom = Rc::new(pom);
        self.inherited.insert(path.to_owned(), Some(pom.clone()));
        Some(pom)
    }

    fn effective(&mut self, path: &Path) -> Option<Rc<Effective>> {
        if let Some(known) = self.effective.get(path) {
            return known.clone();
        }
        self.effective.insert(path.to_owned(), None);
        let mut pom = self.inherited(path)?.interpolated(folder_of(path));
        let management = self.management(&std::mem::take(&mut pom.managed));
        pom.dependencies.iter_mut().for_each(|dependency| complete(dependency, &management));
        let effective = Rc::new(Effective { pom, management });
        self.effective.insert(path.to_owned(), Some(effective.clone()));
        Some(effective)
    }

    /// Indexes managed dependencies. Those of imported BOMs yield to those that are stated.
    fn management(&mut self, managed: &[Dependency]) -> Management {
        let (imports, stated): (Vec<_>, Vec<_>) = managed.iter().partition(|entry| entry.scope == "import");
        let boms: Vec<_> = imports.into_iter().filter_map(|bom| self.effective(&self.pom_of(bom)?)).collect();
        let mut management = Management::new();
        for entry in stated.into_iter().chain(boms.iter().flat_map(|bom| bom.management.values())) {
            management.entry(entry.key()).or_insert_with(|| entry.clone());
        }
        management
    }

    /// The class path of dependencies that were declared outside a POM.
    pub fn resolve_declared(&mut self, mut dependencies: Vec<Dependency>, managed: &[Dependency]) -> Build {
        let management = self.management(managed);
        dependencies.iter_mut().for_each(|dependency| complete(dependency, &management));
        self.resolve(&dependencies, &management)
    }

    /// Breadth first, because the version nearest to the project wins.
    fn resolve(&mut self, direct: &[Dependency], management: &Management) -> Build {
        let mut build = Build::default();
        let mut seen = HashSet::new();
        let mut pending: VecDeque<_> = direct.iter().map(|dependency| (dependency.clone(), true)).collect();
        while let Some((mut dependency, is_direct)) = pending.pop_front() {
            if !seen.insert(dependency.key()) {
                continue;
            }
            let jar = self.add(&mut dependency, is_direct, &mut build);
            let found = self.pom_of(&dependency).and_then(|path| self.effective(&path));
            let needs_jar = dependency.has_jar() && found.as_ref().is_none_or(|found| found.pom.id.kind != "pom");
            if is_direct && needs_jar && !jar {
                self.missing.insert(dependency.to_string());
            }
            for next in found.iter().flat_map(|found| &found.pom.dependencies) {
                if matches!(next.scope.as_str(), "" | "compile" | "runtime")
                    && !next.is_optional
                    && !dependency.excludes(next)
                {
                    let mut next = next.clone();
                    next.exclusions.extend_from_slice(&dependency.exclusions);
                    if let Some(managed) = management.get(&next.key()).filter(|managed| !managed.version.is_empty()) {
                        next.version.clone_from(&managed.version);
                    }
                    pending.push_back((next, false));
                }
            }
        }
        build
    }

    /// Adds the classes of one dependency and settles its version. Returns whether they were found.
    fn add(&mut self, dependency: &mut Dependency, is_direct: bool, build: &mut Build) -> bool {
        if !dependency.system_path.is_empty() {
            let jar = absolute(Path::new(&dependency.system_path));
            return jar.is_file().then(|| build.jars.push(jar)).is_some();
        }
        let installed = dependency.has_jar().then(|| self.repositories.jar(dependency)).flatten();
        if let Some(pom) = self.reactor.get(&dependency.name()) {
            build.modules.push((folder_of(pom).to_owned(), installed.map(|(_, jar)| jar)));
            return true;
        }
        let Some((version, jar)) = installed else { return false };
        if is_direct && version != dependency.version && !artifact::is_open(&dependency.version) {
            self.substituted.insert(format!("{dependency} (read {version})"));
        }
        dependency.version = version;
        build.jars.push(jar);
        true
    }
}

fn complete(dependency: &mut Dependency, management: &Management) {
    let Some(managed) = management.get(&dependency.key()) else { return };
    let Dependency { version, scope, system_path, exclusions, .. } = dependency;
    for (own, default) in [(version, &managed.version), (scope, &managed.scope), (system_path, &managed.system_path)] {
        if own.is_empty() {
            own.clone_from(default);
        }
    }
    exclusions.extend_from_slice(&managed.exclusions);
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn pom_at(path: &Path) -> PathBuf {
    absolute(&if path.is_dir() { path.join("pom.xml") } else { path.to_owned() })
}

/// A repository's POMs end in `.pom`.
fn is_in_project(pom: &Path) -> bool {
    pom.extension().is_some_and(|extension| extension == "xml")
}

/// The `-Dname=value` options in `.mvn/maven.config`.
fn command_line_properties(folder: &Path) -> Vec<(String, String)> {
    let config = folder.ancestors().find_map(|folder| source::read(&folder.join(".mvn/maven.config"), None).ok());
    let options = config.iter().flat_map(|config| config.text.split_whitespace());
    let properties = options.filter_map(|option| option.strip_prefix("-D")?.split_once('='));
    properties.map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
}
