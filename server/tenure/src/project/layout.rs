//! Which files under the given paths are sources. The walk and the question about one file share their rules.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::GlobSet;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::classpath::BuildTool;
use crate::config::globs::absolute;
use crate::source;

/// Relative to a module.
const GENERATED_FOLDERS: [&str; 6] =
    ["src/generated", "src/main/generated", "src/test/generated", "src-gen", "generated-src", ".apt_generated"];
/// Java files here are templates and test data, which no build compiles.
const RESOURCE_FOLDERS: [&str; 2] = ["src/main/resources", "src/test/resources"];

pub(super) struct Found {
    pub path: PathBuf,
    pub absolute: PathBuf,
    pub generated: bool,
    /// The nearest folder with a build file, or else the top of the bare folder.
    pub module: Arc<Path>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Content {
    Written,
    /// A build's output, of which only the generated sources count.
    Output,
    Generated,
}

/// A folder, and what its ancestors say about the files in it.
#[derive(Clone, Debug)]
struct Folder {
    path: PathBuf,
    absolute: PathBuf,
    content: Content,
    module: Arc<Path>,
    /// Outermost first.
    ignores: Vec<Arc<Gitignore>>,
}

impl Folder {
    /// The folder that an argument names. It is never left out, though it may be generated.
    fn named(path: &Path) -> Folder {
        let target = absolute(path);
        let repository = target.ancestors().find(|folder| folder.join(".git").exists());
        let within = || target.ancestors().take_while(|folder| repository.is_none_or(|top| folder.starts_with(top)));
        let built = within().find(|folder| BuildTool::of(folder).is_some());
        let above_src = || within().find(|folder| folder.ends_with("src")).and_then(Path::parent);
        let module = built.or_else(above_src).unwrap_or(&target);
        let top = repository.filter(|top| module.starts_with(top)).unwrap_or(module);

        let (absolute, content) = (top.to_owned(), Content::Written);
        let mut folder = Folder { path: PathBuf::new(), absolute, content, module: module.into(), ignores: Vec::new() };
        folder.add_ignores(".git/info/exclude");
        folder.add_ignores(".gitignore");
        for name in target.strip_prefix(top).into_iter().flatten() {
            let content = folder.content_of(name);
            if content.is_none() {
                folder.ignores.clear();
            }
            folder = folder.child(name, content.unwrap_or(Content::Written));
        }
        if folder.content == Content::Output && !folder.holds_generated_sources() {
            folder.content = Content::Written;
        }
        folder.path = if path == Path::new(".") { PathBuf::new() } else { path.to_owned() };
        folder
    }

    fn holds_generated_sources(&self) -> bool {
        let mut entries = fs::read_dir(&self.absolute).into_iter().flatten().flatten();
        entries.any(|entry| entry.file_name().to_string_lossy().starts_with("generated"))
    }

    fn add_ignores(&mut self, file: &str) {
        let Ok(source) = source::read(&self.absolute.join(file), None) else { return };
        let mut builder = GitignoreBuilder::new(&self.absolute);
        for line in source.text.lines() {
            // Git, too, passes over a line that is no pattern.
            let _ = builder.add_line(None, line);
        }
        self.ignores.extend(builder.build().map(Arc::new));
    }

    fn is_ignored(&self, path: &Path, is_folder: bool) -> bool {
        let mut verdicts = self.ignores.iter().rev().map(|ignore| ignore.matched(path, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }

    /// What a subfolder holds, or `None` if it is left out.
    fn content_of(&self, name: &OsStr) -> Option<Content> {
        let path = self.absolute.join(name);
        let name = name.to_string_lossy();
        let is_among = |folders: &[&str]| {
            path.strip_prefix(&self.module).is_ok_and(|below| folders.iter().any(|folder| below == Path::new(folder)))
        };
        match self.content {
            Content::Generated => return Some(Content::Generated),
            Content::Output => return name.starts_with("generated").then_some(Content::Generated),
            Content::Written => {}
        }
        if name == "generated-sources" || name == "generated-test-sources" || is_among(&GENERATED_FOLDERS) {
            return Some(Content::Generated);
        }
        let is_ignored = self.is_ignored(&path, true);
        // A package may be called `build` or `target` too.
        let is_beside_build = || BuildTool::of(&self.absolute).is_some() || self.absolute.join("src/main").is_dir();
        if (name == "target" || name == "build") && BuildTool::of(&path).is_none() && (is_ignored || is_beside_build())
        {
            return Some(Content::Output);
        }
        let is_left_out = is_ignored || name.starts_with('.') || name == "node_modules" || is_among(&RESOURCE_FOLDERS);
        (!is_left_out).then_some(Content::Written)
    }

    fn child(&self, name: &OsStr, content: Content) -> Folder {
        let (path, absolute) = (self.path.join(name), self.absolute.join(name));
        let mut child = Folder { path, absolute, content, module: self.module.clone(), ignores: self.ignores.clone() };
        if content == Content::Written {
            if BuildTool::of(&child.absolute).is_some() {
                child.module = child.absolute.as_path().into();
            }
            child.add_ignores(".gitignore");
        }
        child
    }

    fn enter(&self, name: &OsStr) -> Option<Folder> {
        self.content_of(name).map(|content| self.child(name, content))
    }

    fn file(&self, name: &OsStr) -> Found {
        let (path, absolute) = (self.path.join(name), self.absolute.join(name));
        Found { path, absolute, generated: self.content == Content::Generated, module: self.module.clone() }
    }

    fn source(&self, name: &OsStr) -> Option<Found> {
        // Editors and macOS leave `.#A.java` and `._A.java` behind.
        let file = (is_java(Path::new(name)) && !name.to_string_lossy().starts_with('.')).then(|| self.file(name))?;
        let counts = match self.content {
            Content::Written => !self.is_ignored(&file.absolute, false),
            Content::Output => false,
            Content::Generated => true,
        };
        counts.then_some(file)
    }
}

fn is_java(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "java")
}

/// The arguments, and the patterns that exclude files under them.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    folders: Vec<Folder>,
    files: Vec<(Folder, PathBuf)>,
    exclude: GlobSet,
}

impl Layout {
    pub fn new(paths: &[PathBuf], exclude: GlobSet) -> Result<Layout, String> {
        let mut layout = Layout { exclude, ..Layout::default() };
        let mut parents = BTreeMap::new();
        let mut paths: Vec<&PathBuf> = paths.iter().collect();
        paths.sort();
        for path in paths {
            let unreadable = |error| format!("cannot read {}: {error}", path.display());
            if path.metadata().map_err(unreadable)?.is_dir() {
                fs::read_dir(path).map_err(unreadable)?;
                layout.folders.push(Folder::named(path));
            } else if let (true, Some(parent), Some(name)) = (is_java(path), path.parent(), path.file_name()) {
                let folder = parents.entry(parent).or_insert_with(|| Folder::named(parent));
                layout.files.push((folder.clone(), name.into()));
            } else {
                return Err(format!("{} is neither a .java file nor a folder", path.display()));
            }
        }
        Ok(layout)
    }

    /// Whether all of a folder lies within the arguments.
    pub fn covers(&self, folder: &Path) -> bool {
        self.folders.iter().any(|root| folder.starts_with(&root.absolute)) && !self.exclude.is_match(folder)
    }

    fn named_files(&self) -> impl Iterator<Item = Found> {
        self.files.iter().map(|(folder, name)| folder.file(name.as_os_str()))
    }

    /// Every source, once. Links wait until last, so that a file keeps its real path where it has one.
    pub fn walk(&self, notes: &mut Vec<String>) -> Vec<Found> {
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut seen = HashSet::new();
        let (mut sources, mut linked_files) = (Vec::new(), Vec::new());
        let mut pending: VecDeque<Folder> = self.folders.iter().cloned().collect();
        while let Some(folder) = pending.pop_front() {
            let real_folder = real(&folder.absolute);
            if self.exclude.is_match(&folder.absolute) || !seen.insert(real_folder.clone()) {
                continue;
            }
            let listing = fs::read_dir(&folder.absolute).and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
            let mut entries = listing.unwrap_or_else(|error| {
                notes.push(format!("cannot read {}: {error}", folder.path.display()));
                Vec::new()
            });
            entries.sort_by_cached_key(fs::DirEntry::file_name);
            for entry in entries {
                let (name, Ok(kind)) = (entry.file_name(), entry.file_type()) else { continue };
                if kind.is_dir() {
                    folder.enter(&name).into_iter().for_each(|child| pending.push_front(child));
                } else if kind.is_symlink() && entry.path().is_dir() {
                    // A link to an ancestor would bring in all that lies beside the project.
                    if !real_folder.starts_with(real(&entry.path())) {
                        pending.extend(folder.enter(&name));
                    }
                } else if let Some(file) = folder.source(&name).filter(|file| !self.exclude.is_match(&file.absolute)) {
                    if kind.is_file() {
                        seen.insert(real_folder.join(&name));
                        sources.push(file);
                    } else if file.absolute.is_file() {
                        linked_files.push(file);
                    } else {
                        notes.push(format!("{} is left out: it is not a file, or a broken link", file.path.display()));
                    }
                }
            }
        }
        let rest = self.named_files().filter(|file| !self.exclude.is_match(&file.absolute)).chain(linked_files);
        sources.extend(rest.filter(|file| seen.insert(real(&file.absolute))));
        sources
    }

    /// The source that the walk would find at this path, under the name given.
    pub fn locate(&self, path: &Path) -> Option<Found> {
        let target = absolute(path);
        let under = |root: &Folder| {
            let mut names = target.parent()?.strip_prefix(&root.absolute).ok()?.iter();
            names.try_fold(root.clone(), |folder, name| folder.enter(name))?.source(target.file_name()?)
        };
        let found =
            self.folders.iter().find_map(under).or_else(|| self.named_files().find(|f| f.absolute == target))?;
        (!self.exclude.is_match(&target)).then(|| Found { path: path.to_owned(), ..found })
    }
}
