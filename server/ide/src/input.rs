//! What a [`Host`](crate::Host) is given.

use std::path::PathBuf;
use std::sync::Arc;

use crate::Discipline;

/// A Java source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub path: PathBuf,
    /// Decoded, with no byte-order mark, and with its line ends as they are.
    pub text: Arc<str>,
    /// A generated file is read, but nothing is reported or edited in it.
    pub generated: bool,
    /// Overrides [`Options::discipline`](crate::Options::discipline) for this file.
    pub discipline: Option<Discipline>,
}

#[derive(Clone, Debug)]
pub enum Change {
    /// Adds the file, or replaces the one at its path.
    Set(File),
    Remove(PathBuf),
}
