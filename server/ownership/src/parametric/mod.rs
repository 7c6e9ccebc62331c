//! Owner parameters: the `gradual` and `strict` disciplines.

use tenure_java::{Database, File};

use crate::{Description, Diagnostic, Discipline, Slot};

/// Whether the file's annotations make `auto` select `gradual`.
pub(crate) fn is_used_in(_db: &dyn tenure_java::Db, _file: File) -> bool {
    false
}

/// For the whole workspace. Suppressions and generated files are filtered out by the caller.
pub(crate) fn diagnostics(_db: &Database, _discipline: Discipline) -> Vec<Diagnostic> {
    Vec::new()
}

pub(crate) fn slots(_db: &Database, _discipline: Discipline, _file: File) -> Vec<Slot> {
    Vec::new()
}

pub(crate) fn describe(_db: &Database, _discipline: Discipline, _file: File, _offset: u32) -> Option<Description> {
    None
}
