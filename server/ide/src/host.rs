//! The handle that changes a workspace.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tenure_classfile::Libraries;
use tenure_java::{Database, NewFile, Role};
use tenure_ownership as ownership;

use crate::{Analysis, Change, Discipline, Options, Stub};

/// Owns the workspace. Each change cancels the running snapshots and waits until all are dropped, so a thread must
/// not hold an [`Analysis`] while it makes one.
pub struct Host {
    database: Database,
    stubs: Arc<[Stub]>,
    by_path: BTreeMap<PathBuf, Discipline>,
}

impl Host {
    pub fn new(options: Options, libraries: Arc<Libraries>, stubs: Vec<Stub>) -> Self {
        Self {
            database: ownership::database(Database::new(libraries), options, stubs.clone()),
            stubs: stubs.into(),
            by_path: BTreeMap::new(),
        }
    }

    pub fn set_options(&mut self, options: Options) {
        salsa::Database::trigger_cancellation(&mut self.database);
        ownership::set_options(&mut self.database, options);
    }

    /// Applies a batch, in order. Setting a file to what it is, or removing one that is not there, recomputes nothing;
    /// but even an empty batch cancels the running snapshots.
    pub fn apply(&mut self, changes: Vec<Change>) {
        salsa::Database::trigger_cancellation(&mut self.database);
        let last_of_each = changes.into_iter().map(|change| match change {
            Change::Set(file) => (file.path.clone(), Some(file)),
            Change::Remove(path) => (path, None),
        });
        let (mut set, mut removed, mut disciplines_changed) = (Vec::new(), Vec::new(), false);
        for (path, file) in BTreeMap::from_iter(last_of_each) {
            let discipline = file.as_ref().and_then(|file| file.discipline);
            let before = match discipline {
                Some(discipline) => self.by_path.insert(path.clone(), discipline),
                None => self.by_path.remove(&path),
            };
            disciplines_changed |= before != discipline;
            match file {
                Some(file) => {
                    let role = if file.generated { Role::Generated } else { Role::Source };
                    set.push(NewFile { path, text: file.text, role });
                }
                None => removed.push(path),
            }
        }
        self.database.remove_files(&removed);
        self.database.set_files(set);
        if disciplines_changed {
            ownership::set_disciplines_by_path(&mut self.database, self.by_path.clone().into_iter().collect());
        }
    }

    /// Says which files are open in an editor, so that edits to them cost less.
    pub fn expect_edits(&mut self, paths: &[&Path]) {
        self.database.expect_edits(paths);
    }

    pub fn analysis(&self) -> Analysis {
        Analysis { database: self.database.clone(), stubs: self.stubs.clone() }
    }
}
