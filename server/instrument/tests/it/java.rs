//! Instruments Java sources, and compiles and runs them.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Arc, LazyLock};

use tempfile::TempDir;
use tenure_classfile::Libraries;
use tenure_java::{Database, NewFile, Role};
use tenure_ownership::{Diagnostic, Discipline, Options, parametric};

pub type Sources = Vec<(PathBuf, String)>;

/// The Java files in a folder of the project.
pub fn sources(folder: &str) -> Sources {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder);
    let read = |path: PathBuf| (PathBuf::from(path.file_name().unwrap()), std::fs::read_to_string(path).unwrap());
    let mut found: Sources = std::fs::read_dir(folder).unwrap().map(|entry| read(entry.unwrap().path())).collect();
    found.sort();
    assert!(!found.is_empty());
    found
}

pub fn database(sources: &[(PathBuf, String)]) -> Database {
    static JDK: LazyLock<Arc<Libraries>> =
        LazyLock::new(|| Arc::new(Libraries::open(Some(&tenure_testing::jdk_home()), &[])));
    let mut db = tenure_ownership::database(Database::new(JDK.clone()), Options::default(), Vec::new());
    db.set_files(
        sources
            .iter()
            .map(|(path, text)| NewFile { path: path.clone(), text: text.as_str().into(), role: Role::Source })
            .collect(),
    );
    db
}

pub fn diagnostics(db: &Database) -> Vec<Diagnostic> {
    parametric::diagnostics(db, Discipline::Gradual, tenure_ownership::sources(db))
}

pub fn show(db: &Database, found: &[Diagnostic]) -> String {
    let line = |found: &Diagnostic| {
        format!("{}: {} at `{}`\n", found.at.file.path(db).display(), found.message, found.at.text(db))
    };
    found.iter().map(line).collect()
}

pub fn instrumented(sources: &[(PathBuf, String)]) -> Sources {
    let db = database(sources);
    tenure_instrument::instrument(&db).unwrap_or_else(|errors| panic!("{}", show(&db, &errors)))
}

pub struct Compiled(TempDir);

impl Compiled {
    pub fn new(sources: &[(PathBuf, String)]) -> Compiled {
        let compiled = Compiled(tempfile::tempdir().unwrap());
        compiled.add(sources);
        compiled
    }

    /// Compiles more sources, in place of any of the same names.
    pub fn add(&self, sources: &[(PathBuf, String)]) {
        let mut javac = Command::new("javac");
        javac.current_dir(self.0.path()).args([
            "-J-XX:TieredStopAtLevel=1",
            "-encoding",
            "UTF-8",
            "-cp",
            "classes",
            "-d",
            "classes",
        ]);
        for (path, text) in sources {
            let path = self.0.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(&path, text).unwrap();
            javac.arg(path);
        }
        let output = javac.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        Command::new("java").current_dir(self.0.path()).args(["-cp", "classes"]).args(arguments).output().unwrap()
    }

    /// What a run that must succeed prints.
    pub fn prints(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}
