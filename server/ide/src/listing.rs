//! What the commands list for a whole workspace.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use crate::Place;

/// Both lists are in order of place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inference {
    pub slots: Vec<Slot>,
    pub pure: Vec<PureMethod>,
}

impl Inference {
    /// How many slots have each qualifier.
    pub fn totals(&self) -> BTreeMap<&str, usize> {
        let mut totals = BTreeMap::new();
        for slot in &self.slots {
            *totals.entry(slot.qualifier.as_str()).or_default() += 1;
        }
        totals
    }
}

/// The outermost type of a declaration or allocation that is not a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    /// Of the name, or of `new`.
    pub place: Place,
    pub kind: SlotKind,
    pub name: String,
    /// The annotation's simple name, or a list of owners such as `this, data`.
    pub qualifier: String,
    pub written: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum SlotKind {
    Field,
    Parameter,
    Return,
    Local,
    New,
}

impl SlotKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Field => "field",
            Self::Parameter => "parameter",
            Self::Return => "return",
            Self::Local => "local",
            Self::New => "new",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PureMethod {
    /// Of the name.
    pub place: Place,
    pub name: String,
}

/// What a call, field access or `new` resolves to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResolveFact {
    /// Of the member's name, or of `new`.
    pub place: Place,
    /// As `java.util.Map$Entry#getKey()`, `java.util.ArrayList#<init>(int)` or `java.lang.System#out`.
    pub target: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InstrumentedFile {
    /// The file that it was made from, or `None` for a file of the runtime.
    pub source: Option<PathBuf>,
    /// Where it goes below the output folder: its package's folders, then its name.
    pub relative_path: PathBuf,
    pub text: String,
}
