//! `universe`, `classic` and `oigj` through the crate's interface. Their rules are tested by the marked cases.

mod checker;
mod generated;
mod incremental;
mod jdk;
mod reach;
mod robustness;
mod types;

use std::sync::Arc;

use tenure_classfile::Libraries;
use tenure_java::{Database, NewFile, Role};
use tenure_ownership::{Discipline, Options};
use tenure_testing::jdk_home;

fn libraries() -> Arc<Libraries> {
    static JDK: std::sync::OnceLock<Arc<Libraries>> = std::sync::OnceLock::new();
    JDK.get_or_init(|| Arc::new(Libraries::open(Some(&jdk_home()), &[]))).clone()
}

fn source(path: &str, text: &str) -> NewFile {
    NewFile { path: path.into(), text: text.into(), role: Role::Source }
}

fn workspace(discipline: Discipline, files: Vec<NewFile>) -> Database {
    let options = Options { discipline: Some(discipline), ..Options::default() };
    let mut db = tenure_ownership::database(Database::new(libraries()), options, Vec::new());
    db.set_files(files);
    db
}
