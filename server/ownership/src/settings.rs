//! What the user chose.

use std::path::PathBuf;
use std::sync::Arc;

use salsa::{Durability, Setter};
use tenure_java::{Database, Db};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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
            Discipline::Universe => "universe",
            Discipline::Classic => "classic",
            Discipline::Gradual => "gradual",
            Discipline::Strict => "strict",
            Discipline::Oigj => "oigj",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// `None` runs each discipline whose annotations occur.
    pub discipline: Option<Discipline>,
    /// Whether an unannotated type is inferred, or takes a fixed default.
    pub infers: bool,
    /// Whether `universe` enforces owner-as-modifier.
    pub modifier: bool,
    /// Whether `universe` ranks as the paper does, or shows a field as `@Rep` where it can.
    pub paper_ranking: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { discipline: None, infers: true, modifier: true, paper_ranking: false }
    }
}

/// A user's addition to the library model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StubFile {
    pub path: PathBuf,
    pub text: Arc<str>,
}

#[salsa::input(singleton)]
pub struct Settings {
    pub options: Options,
    #[returns(deref)]
    pub stubs: Vec<StubFile>,
    /// Files that are checked in another discipline than `options` gives, ordered by path.
    #[returns(deref)]
    pub by_path: Vec<(PathBuf, Discipline)>,
}

pub fn options(db: &dyn Db) -> &Options {
    Settings::get(db).options(db)
}

/// A database that is ready for ownership queries. With no JDK, the model's signatures stand in for it.
pub fn database(mut db: Database, options: Options, stubs: Vec<StubFile>) -> Database {
    let _ = Settings::builder(options, stubs, Vec::new()).durability(Durability::HIGH).new(&db);
    crate::retained::install(&db);
    if !tenure_java::Workspace::get(&db).libraries(&db).has_jdk() {
        db.set_files(crate::model::signatures());
    }
    db
}

pub fn set_options(db: &mut Database, options: Options) {
    if *Settings::get(db).options(db) != options {
        Settings::get(db).set_options(db).to(options);
    }
}

pub fn set_disciplines_by_path(db: &mut Database, mut by_path: Vec<(PathBuf, Discipline)>) {
    by_path.sort();
    if Settings::get(db).by_path(db) != by_path {
        Settings::get(db).set_by_path(db).to(by_path);
    }
}
