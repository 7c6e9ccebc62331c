//! Keeps the database equal to the disk, overlaid with the open documents.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;
use tenure_classfile::Libraries;
use tenure_ide::{Analysis, Change, Host, Options, Stub};
use tower_lsp::ls_types::Registration;

use super::document::Documents;
use super::settings::EditorSettings;
use crate::config::{self, Settings};
use crate::project::{Project, SourceFile, is_project_file};
use crate::setup;
use crate::severities::Severities;

pub fn watchers() -> Registration {
    const CREATED_OR_DELETED: u8 = 1 | 4;
    let watchers = json!([
        {"globPattern": "**/*.{java,astub,jar,gradle,kts,toml}"},
        {"globPattern": "**/{pom.xml,gradle.properties,.classpath,.gitignore}"},
        // A folder that is moved or deleted is reported alone, without its files.
        {"globPattern": "**/*", "kind": CREATED_OR_DELETED},
    ]);
    let (id, method) = ("tenure/files".into(), "workspace/didChangeWatchedFiles".into());
    Registration { id, method, register_options: Some(json!({"watchers": watchers})) }
}

/// What a [`Host`] is made with, and cannot be given later.
#[derive(PartialEq)]
struct Foundation {
    jdk: Option<PathBuf>,
    classpath: Vec<PathBuf>,
    stubs: Vec<Stub>,
}

/// All folders share one database, since one's classes may use another's.
pub struct Files {
    folders: Vec<PathBuf>,
    editor: EditorSettings,
    projects: Vec<Project>,
    /// Those of the first folder that has a `tenure.toml`, under the editor's.
    settings: Settings,
    foundation: Option<Foundation>,
    libraries: Arc<Libraries>,
    host: Host,
    needs_loading: bool,
    /// The paths in the database.
    known: BTreeSet<PathBuf>,
    /// The paths whose entry in the database may be out of date.
    touched: BTreeSet<PathBuf>,
    unreadable: BTreeMap<PathBuf, String>,
    problems: Vec<String>,
}

impl Files {
    pub fn new(folders: Vec<PathBuf>, editor: EditorSettings) -> Self {
        let libraries = Arc::new(Libraries::open(None, &[]));
        Self {
            folders,
            editor,
            projects: Vec::new(),
            settings: Settings::default(),
            foundation: None,
            host: Host::new(Options::default(), libraries.clone(), Vec::new()),
            libraries,
            needs_loading: true,
            known: BTreeSet::new(),
            touched: BTreeSet::new(),
            unreadable: BTreeMap::new(),
            problems: Vec::new(),
        }
    }

    pub fn analysis(&self) -> Analysis {
        self.host.analysis()
    }

    pub fn severities(&self) -> Arc<Severities> {
        Arc::new(Severities::new(&self.settings.severity))
    }

    pub fn problems(&self) -> Vec<String> {
        let own = self.editor.problems.iter().chain(&self.problems).chain(self.unreadable.values()).cloned();
        own.chain(setup::problems(&self.libraries, &self.settings)).collect()
    }

    pub fn notes(&self) -> Vec<String> {
        self.projects.iter().flat_map(|project| project.notes.clone()).collect()
    }

    pub fn needs_loading(&self) -> bool {
        self.needs_loading
    }

    pub fn is_behind(&self) -> bool {
        self.needs_loading || !self.touched.is_empty()
    }

    pub fn touch(&mut self, path: PathBuf) {
        self.touched.insert(path);
    }

    pub fn configure(&mut self, editor: EditorSettings) {
        self.needs_loading |= editor.project != self.editor.project || editor.problems != self.editor.problems;
        self.editor = editor;
    }

    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: Vec<PathBuf>) {
        self.folders.retain(|folder| !removed.contains(folder) && !added.contains(folder));
        self.folders.extend(added);
        self.needs_loading = true;
    }

    /// The disk is asked what happened, since events come late and merged.
    pub fn changed_on_disk(&mut self, path: PathBuf) {
        if self.foundation.take_if(|foundation| foundation.classpath.contains(&path)).is_some()
            || is_project_file(&path)
            || self.settings.stubs.iter().any(|stubs| path.starts_with(stubs))
        {
            self.needs_loading = true;
        } else if path.is_dir() {
            if self.classify(&path.join("Any.java")).is_some() {
                let entries = ignore::WalkBuilder::new(&path).build().flatten().map(ignore::DirEntry::into_path);
                self.touched.extend(entries.filter(|entry| is_java(entry)));
            }
        } else if is_java(&path) {
            self.touch(path);
        } else {
            self.touched.extend(self.known.range(path.clone()..).take_while(|known| known.starts_with(&path)).cloned());
        }
    }

    pub fn catch_up(&mut self, documents: &Documents) {
        let mut sources = BTreeMap::new();
        if std::mem::take(&mut self.needs_loading) {
            self.load();
            let found = self.projects.iter().flat_map(|project| &project.sources);
            sources.extend(found.map(|source| (source.path.clone(), source.clone())));
            self.touched.extend(self.known.iter().chain(documents.keys()).chain(sources.keys()).cloned());
            self.unreadable.clear();
        }

        let (mut changes, mut on_disk) = (Vec::new(), Vec::new());
        for path in std::mem::take(&mut self.touched) {
            self.unreadable.remove(&path);
            let source = sources.remove(&path).or_else(|| self.classify(&path));
            match (documents.get(&path), source) {
                (Some(open), Some(source)) => {
                    changes.push(Change::Set(setup::file(&source, open.lines.text().clone())))
                }
                (Some(open), None) if !self.is_left_out(&path) => {
                    let stray = SourceFile { path, generated: false, encoding: None, discipline: None };
                    changes.push(Change::Set(setup::file(&stray, open.lines.text().clone())));
                }
                (None, Some(source)) if path.is_file() => on_disk.push(source),
                _ => changes.push(Change::Remove(path)),
            }
        }
        for (read, source) in setup::read_files(&on_disk).into_iter().zip(on_disk) {
            changes.push(read.map(Change::Set).unwrap_or_else(|problem| {
                self.unreadable.insert(source.path.clone(), problem);
                Change::Remove(source.path)
            }));
        }
        for change in &changes {
            match change {
                Change::Set(file) => self.known.insert(file.path.clone()),
                Change::Remove(path) => self.known.remove(path),
            };
        }
        self.host.apply(changes);
        self.host.expect_edits(&Vec::from_iter(documents.keys().map(PathBuf::as_path)));
    }

    /// Files are keyed by the editor's path, whatever route the project takes to them.
    fn classify(&self, path: &Path) -> Option<SourceFile> {
        let source = self.projects.iter().find_map(|project| project.classify(path))?;
        Some(SourceFile { path: path.into(), ..source })
    }

    /// An open file outside every folder is analysed; one that a folder excludes or ignores is not.
    fn is_left_out(&self, path: &Path) -> bool {
        self.folders.iter().any(|folder| path.starts_with(folder) && folder.is_dir())
    }

    fn load(&mut self) {
        self.problems.clear();
        self.projects.clear();
        let mut shared = None;
        for folder in &self.folders {
            let saved = config::load(folder).map_err(|problem| self.problems.push(problem)).ok().flatten();
            let has_file = saved.is_some();
            let editor = self.editor.project.clone().relative_to(folder);
            let settings = saved.map(|(_, saved)| saved).unwrap_or_default().overlay(editor);
            let paths = std::slice::from_ref(folder);
            // A wrong path in the settings must not leave the user with no check at all.
            let project = Project::discover(paths, &settings).or_else(|problem| {
                self.problems.push(problem);
                Project::discover(paths, &Settings { jdk: None, stubs: Vec::new(), ..settings.clone() })
            });
            self.projects.extend(project.ok());
            if shared.as_ref().is_none_or(|(had_file, _)| has_file && !had_file) {
                shared = Some((has_file, settings));
            }
        }
        self.settings = shared.map_or_else(|| self.editor.project.clone(), |(_, settings)| settings);

        let foundation = self.find_foundation();
        let options = setup::options(&self.settings);
        if self.foundation.as_ref() == Some(&foundation) {
            return self.host.set_options(options);
        }
        // An empty change cancels what still runs on the old database.
        self.host.apply(Vec::new());
        self.libraries = Arc::new(Libraries::open(foundation.jdk.as_deref(), &foundation.classpath));
        self.host = Host::new(options, self.libraries.clone(), foundation.stubs.clone());
        self.foundation = Some(foundation);
    }

    fn find_foundation(&mut self) -> Foundation {
        let (jdk, mut classpath, mut stubs) = match self.projects.as_slice() {
            [] => {
                let jdk = tenure_classfile::find_jdk(self.settings.jdk.as_deref());
                let jdk = jdk.map_err(|problem| self.problems.push(problem)).ok().flatten();
                (jdk, self.settings.classpath.clone(), self.settings.stubs.clone())
            }
            all => (
                all.iter().find_map(|project| project.jdk.clone()),
                all.iter().flat_map(|project| project.classpath.clone()).collect(),
                all.iter().flat_map(|project| project.stubs.clone()).collect(),
            ),
        };
        for paths in [&mut classpath, &mut stubs] {
            let mut seen = BTreeSet::new();
            paths.retain(|path| seen.insert(path.clone()));
        }
        let stubs = setup::read_stubs(&stubs).map_err(|problem| self.problems.push(problem)).unwrap_or_default();
        Foundation { jdk, classpath, stubs }
    }
}

fn is_java(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "java")
}
