//! What a [`Host`](crate::Host) is given.

use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Discipline {
    Universe,
    Classic,
    Gradual,
    Strict,
    Oigj,
}

impl Discipline {
    pub fn name(self) -> &'static str {
        match self {
            Self::Universe => "universe",
            Self::Classic => "classic",
            Self::Gradual => "gradual",
            Self::Strict => "strict",
            Self::Oigj => "oigj",
        }
    }
}

/// What a type with no qualifier means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Unannotated {
    #[default]
    Infer,
    Default,
}

/// Which typing is preferred when several fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ranking {
    #[default]
    Owned,
    Paper,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// `None` runs each discipline whose annotations occur.
    pub discipline: Option<Discipline>,
    pub unannotated: Unannotated,
    /// Whether the owner-as-modifier rule holds.
    pub modifier: bool,
    pub ranking: Ranking,
}

impl Default for Options {
    fn default() -> Self {
        Self { discipline: None, unannotated: Unannotated::Infer, modifier: true, ranking: Ranking::Owned }
    }
}

/// A Java source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub path: PathBuf,
    /// Decoded, with no byte-order mark, and with its line ends as they are.
    pub text: Arc<str>,
    /// A generated file is read, but nothing is reported or edited in it.
    pub generated: bool,
    /// Overrides [`Options::discipline`] for this file.
    pub discipline: Option<Discipline>,
}

/// A user's addition to the library model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stub {
    pub path: PathBuf,
    pub text: Arc<str>,
}

#[derive(Clone, Debug)]
pub enum Change {
    /// Adds the file, or replaces the one at its path.
    Set(File),
    Remove(PathBuf),
}
