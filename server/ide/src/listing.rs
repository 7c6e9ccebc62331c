//! What the commands list for a whole workspace.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;
use tenure_java::{Database, File};
use tenure_ownership as ownership;

use crate::{Place, TextRange};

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
    /// `None` for the kinds that are not listed.
    pub(crate) fn of(kind: ownership::SlotKind) -> Option<Self> {
        match kind {
            ownership::SlotKind::Field => Some(Self::Field),
            ownership::SlotKind::Parameter => Some(Self::Parameter),
            ownership::SlotKind::Return => Some(Self::Return),
            ownership::SlotKind::Local => Some(Self::Local),
            ownership::SlotKind::New => Some(Self::New),
            ownership::SlotKind::Receiver | ownership::SlotKind::Declaration | ownership::SlotKind::Nested => None,
        }
    }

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
    /// Where it goes below the output folder: its package's folders, then its name.
    pub relative_path: PathBuf,
    pub text: String,
}

pub(crate) fn inference(db: &Database) -> Inference {
    ownership::prepare(db, true, &|_, _| ());
    let mut all = Inference::default();
    for Inference { slots, pure } in db.par_map(&crate::outline::editable_files(db), |db, &file| inferred_in(db, file))
    {
        all.slots.extend(slots);
        all.pure.extend(pure);
    }
    all
}

fn inferred_in(db: &Database, file: File) -> Inference {
    let listed = |slot: ownership::Slot| {
        let (place, kind) = (Place::of(db, slot.at), SlotKind::of(slot.kind)?);
        Some(Slot { place, kind, name: slot.name, qualifier: slot.qualifier, written: slot.is_written })
    };
    let mut slots: Vec<_> = ownership::slots(db, file).into_iter().filter_map(listed).collect();
    let pure = ownership::pure_methods(db, file).into_iter();
    let mut pure: Vec<_> = pure.map(|slot| PureMethod { place: Place::of(db, slot.at), name: slot.name }).collect();
    slots.sort_by_key(|slot| (slot.place.range, slot.kind));
    pure.sort_by_key(|method| method.place.range);
    Inference { slots, pure }
}

pub(crate) fn resolve_facts(db: &Database) -> Vec<ResolveFact> {
    let in_file = |db: &Database, &file: &File| {
        let place = |offset| Place { path: file.path(db).into(), range: TextRange::empty(offset) };
        let facts = tenure_java::facts(db, file).into_iter();
        facts.map(|fact| ResolveFact { place: place(fact.offset), target: fact.target }).collect::<Vec<_>>()
    };
    db.par_map(ownership::sources(db), in_file).into_iter().flatten().collect()
}
