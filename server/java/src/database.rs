//! The inputs.
//!
//! A file is parsed before it enters the database, and each part of the result is an input of its own that is set
//! only if it changed. Typing in a body therefore writes nothing that other files depend on, and their queries
//! are known to be current from their durability alone, without a walk over their dependencies.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
pub use salsa::Database as Db;
use salsa::{Durability, Setter};
use tenure_classfile::Libraries;
use tenure_syntax::body::Body;
use tenure_syntax::decl::{ClassDecl, Imports};
use tenure_syntax::{Name, Parsed, SourceMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Source,
    /// Analysed, but nothing is reported in it or written to it.
    Generated,
    /// Stands in for a library that is missing.
    Signatures,
}

#[salsa::input(debug)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    #[returns(copy)]
    pub role: Role,
    pub text: Arc<str>,
    pub map: SourceMap,
    pub imports: Imports,
    #[returns(deref)]
    pub class_names: Vec<Name>,
    /// The classes without their fields and methods, for the many queries that only name a class.
    #[returns(deref)]
    pub heads: Vec<Arc<ClassDecl>>,
    #[returns(deref)]
    pub classes: Vec<Arc<ClassDecl>>,
    #[returns(deref)]
    pub bodies: Vec<Arc<Body>>,
    /// An edited file has queries for each body. The others have one for all, which takes less memory, and less time
    /// to confirm after a declaration has changed.
    #[returns(copy)]
    pub is_edited: bool,
}

#[salsa::input(singleton)]
pub struct Workspace {
    /// Ordered by path.
    #[returns(deref)]
    pub files: Vec<File>,
    pub libraries: Arc<Libraries>,
    /// Nothing, at the durability of declarations that have been edited.
    edited_declarations: (),
}

/// For a query over every file's declarations. The first edit to any would lower its durability, and so run all that
/// depends on it again; this gives it that durability from the start.
pub fn expect_edited_declarations(db: &dyn Db) {
    Workspace::get(db).edited_declarations(db);
}

pub struct NewFile {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub role: Role,
}

/// A clone is a snapshot: a write cancels the queries that run on it, and waits until it is dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    /// Removed files too, so that one that comes back reuses its input.
    by_path: Arc<FxHashMap<PathBuf, File>>,
}

#[salsa::db]
impl salsa::Database for Database {}

fn parse(file: &NewFile) -> Parsed {
    tenure_syntax::parse(&file.text, &file.path.file_stem().unwrap_or_default().to_string_lossy())
}

fn names_of(parsed: &Parsed) -> Vec<Name> {
    parsed.classes.iter().map(|class| class.binary_name).collect()
}

fn heads_of(parsed: &Parsed) -> Vec<Arc<ClassDecl>> {
    parsed.classes.iter().map(|class| Arc::new(class.head())).collect()
}

/// `new`, sharing with `old` the elements that did not change, which the memoised results point to.
fn share<T: Eq>(old: &[Arc<T>], mut new: Vec<Arc<T>>) -> Vec<Arc<T>> {
    let same_start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    new[..same_start].clone_from_slice(&old[..same_start]);
    for (new, old) in new[same_start..].iter_mut().rev().zip(old.iter().rev()).filter(|(new, old)| *new == *old) {
        *new = old.clone();
    }
    new
}

impl Database {
    pub fn new(libraries: Arc<Libraries>) -> Database {
        Database::with_storage(salsa::Storage::new(None), libraries)
    }

    /// A database that tells `observe` the name of each query that runs.
    pub fn observed(libraries: Arc<Libraries>, observe: impl Fn(String) + Send + Sync + 'static) -> Database {
        let callback = move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                let name = |db: &dyn Db| db.ingredient_debug_name(database_key.ingredient_index()).into_owned();
                observe(salsa::with_attached_database(name).unwrap_or_default());
            }
        };
        Database::with_storage(salsa::Storage::new(Some(Box::new(callback))), libraries)
    }

    fn with_storage(storage: salsa::Storage<Self>, libraries: Arc<Libraries>) -> Database {
        let db = Database { storage, by_path: Arc::default() };
        let _ = Workspace::builder(Vec::new(), libraries, ())
            .durability(Durability::HIGH)
            .edited_declarations_durability(Durability::MEDIUM)
            .new(&db);
        db
    }

    pub fn set_libraries(&mut self, libraries: Arc<Libraries>) {
        Workspace::get(self).set_libraries(self).with_durability(Durability::HIGH).to(libraries);
    }

    pub fn files(&self) -> &[File] {
        Workspace::get(self).files(self)
    }

    pub fn file(&self, path: &Path) -> Option<File> {
        let files = self.files();
        files.binary_search_by(|file| file.path(self).cmp(path)).ok().map(|index| files[index])
    }

    /// Adds or replaces files, parsing them in parallel.
    pub fn set_files(&mut self, mut files: Vec<NewFile>) {
        files.retain(|new| {
            self.file(&new.path).is_none_or(|old| *old.text(self) != new.text || old.role(self) != new.role)
        });
        let parsed: Vec<_> = files.par_iter().with_max_len(1).map(parse).collect();
        let mut added = Vec::new();
        for (new, parsed) in files.into_iter().zip(parsed) {
            let is_present = self.file(&new.path).is_some();
            let file = match self.by_path.get(&new.path).copied() {
                Some(file) => self.update(file, new, parsed),
                None => self.create(new, parsed),
            };
            added.extend((!is_present).then_some(file));
        }
        if !added.is_empty() {
            added.extend(self.files());
            added.sort_by_key(|file| file.path(self));
            added.dedup();
            Workspace::get(self).set_files(self).with_durability(Durability::HIGH).to(added);
        }
    }

    /// Says which files are open in an editor. The first write at low durability costs every query over the file another
    /// run, which is better paid now than at the first keystroke.
    pub fn expect_edits(&mut self, paths: &[&Path]) {
        for &path in paths {
            let Some(file) = self.file(path) else { continue };
            if !file.is_edited(self) {
                file.set_is_edited(self).to(true);
                let bodies = file.bodies(self).to_vec();
                file.set_bodies(self).with_durability(Durability::LOW).to(bodies);
            }
        }
    }

    pub fn remove_files(&mut self, paths: &[PathBuf]) {
        let removed: FxHashSet<File> = paths.iter().filter_map(|path| self.file(path)).collect();
        if removed.is_empty() {
            return;
        }
        let kept = self.files().iter().copied().filter(|file| !removed.contains(file)).collect();
        Workspace::get(self).set_files(self).with_durability(Durability::HIGH).to(kept);
        for file in removed {
            self.update(
                file,
                NewFile { path: PathBuf::new(), text: "".into(), role: file.role(self) },
                Parsed::default(),
            );
        }
    }

    fn create(&mut self, NewFile { path, text, role }: NewFile, parsed: Parsed) -> File {
        let (names, heads) = (names_of(&parsed), heads_of(&parsed));
        let file = File::builder(
            path.clone(),
            role,
            text,
            parsed.map,
            parsed.imports,
            names,
            heads,
            parsed.classes,
            parsed.bodies,
            false,
        )
        .durability(Durability::HIGH)
        .text_durability(Durability::LOW)
        .map_durability(Durability::LOW)
        .new(self);
        Arc::make_mut(&mut self.by_path).insert(path, file);
        file
    }

    fn update(&mut self, file: File, new: NewFile, parsed: Parsed) -> File {
        let (names, heads) = (names_of(&parsed), heads_of(&parsed));
        file.set_text(self).to(new.text);
        file.set_map(self).to(parsed.map);
        if file.role(self) != new.role {
            file.set_role(self).to(new.role);
        }
        if *file.imports(self) != parsed.imports {
            file.set_imports(self).to(parsed.imports);
        }
        if file.class_names(self) != names {
            file.set_class_names(self).to(names);
        }
        if file.heads(self) != heads {
            file.set_heads(self).to(heads);
        }
        let classes = share(file.classes(self), parsed.classes);
        if file.classes(self) != classes {
            // Lowering the durability runs all that depends on the classes once more. From then on, a change to them
            // leaves the rest of the workspace known to be current.
            let durability = if file.is_edited(self) { Durability::MEDIUM } else { Durability::HIGH };
            file.set_classes(self).with_durability(durability).to(classes);
        }
        let bodies = share(file.bodies(self), parsed.bodies);
        if file.bodies(self) != bodies {
            file.set_bodies(self).to(bodies);
        }
        file
    }

    /// Runs `query` for every item, on all cores.
    pub fn par_map<T: Sync, R: Send>(&self, items: &[T], query: impl Fn(&Database, &T) -> R + Sync) -> Vec<R> {
        // One snapshot for each thread, because making one costs more than a memoised query does.
        let next = AtomicUsize::new(0);
        let work = |db: Database| {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < items.len());
            taken.map(|index| (index, query(&db, &items[index]))).collect::<Vec<_>>()
        };
        let snapshots = vec![self.clone(); rayon::current_num_threads().min(items.len())];
        let mut results: Vec<_> = snapshots.into_par_iter().flat_map_iter(work).collect();
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
