//! Workspaces of Java text, checked through the crate's API.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use tenure_classfile::Libraries;
use tenure_java::{Database, File, FileSpan, NewFile, Role};
use tenure_ownership::{Diagnostic, Discipline, Options, Proposal, Target, parametric};

pub fn libraries() -> Arc<Libraries> {
    static JDK: LazyLock<Arc<Libraries>> = LazyLock::new(|| {
        let home = tenure_testing::jdk_home();
        Arc::new(Libraries::open(Some(&home), &[]))
    });
    JDK.clone()
}

pub fn project_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The paths and texts of the Java files in a folder of the project.
pub fn java_files(folder: &str) -> Vec<(PathBuf, String)> {
    let entries = std::fs::read_dir(project_root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.filter(|path| path.extension().is_some_and(|extension| extension == "java")).collect();
    paths.sort();
    assert!(!paths.is_empty(), "no Java files in {folder}");
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

pub struct Workspace {
    pub db: Database,
    pub discipline: Discipline,
}

impl Workspace {
    pub fn of_files(files: Vec<(PathBuf, String)>) -> Workspace {
        Workspace::in_database(Database::new(libraries()), files)
    }

    pub fn in_database(db: Database, files: Vec<(PathBuf, String)>) -> Workspace {
        let is_strict = files.iter().any(|(_, text)| text.contains("--discipline strict"));
        let mut db = tenure_ownership::database(db, Options::default(), Vec::new());
        db.set_files(
            files.into_iter().map(|(path, text)| NewFile { path, text: text.into(), role: Role::Source }).collect(),
        );
        Workspace { db, discipline: if is_strict { Discipline::Strict } else { Discipline::Gradual } }
    }

    pub fn of(text: &str) -> Workspace {
        Workspace::of_files(vec![("Test.java".into(), text.to_owned())])
    }

    pub fn file(&self) -> File {
        self.db.files()[0]
    }

    pub fn text(&self) -> &str {
        self.file().text(&self.db)
    }

    pub fn set_text(&mut self, file: File, text: &str) {
        let path = file.path(&self.db).to_owned();
        self.db.set_files(vec![NewFile { path, text: text.into(), role: Role::Source }]);
    }

    /// The offset in the first file at which `context`, which has a `|` in it, has that.
    pub fn offset(&self, context: &str) -> u32 {
        (self.text().find(&context.replace('|', "")).expect(context) + context.find('|').unwrap()) as u32
    }

    pub fn line(&self, at: FileSpan) -> usize {
        at.file.text(&self.db)[..at.span.start as usize].matches('\n').count() + 1
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        parametric::diagnostics(&self.db, self.discipline, tenure_ownership::sources(&self.db))
    }

    pub fn report(&self) -> Vec<String> {
        let name = |found: &Diagnostic| found.at.file.path(&self.db).file_name().unwrap().display().to_string();
        self.diagnostics()
            .iter()
            .map(|found| format!("{}:{} {}: {}", name(found), self.line(found.at), found.code, found.message))
            .collect()
    }

    pub fn edit(&mut self, mut edits: Vec<(FileSpan, String)>) {
        edits.sort_by_key(|(at, _)| std::cmp::Reverse(at.span));
        for file in self.db.files().to_vec() {
            let mut text = file.text(&self.db).to_string();
            edits
                .iter()
                .filter(|(at, _)| at.file == file)
                .for_each(|(at, new)| text.replace_range(at.span.range(), new));
            self.set_text(file, &text);
        }
    }

    /// Writes proposals as comments.
    pub fn annotate(&mut self, proposals: &[Proposal]) {
        let point =
            |at: &FileSpan, offset: u32| FileSpan { span: tenure_syntax::Span { start: offset, end: offset }, ..*at };
        let edit = |proposal: &Proposal| match (
            &proposal.target,
            proposal.annotation,
            proposal.argument.as_deref().unwrap(),
        ) {
            (Target::Type(at), _, owners) | (Target::Declaration { name: at, .. }, "OwnerParams", owners) => {
                (point(at, at.span.end), format!("/*<{owners}>*/"))
            }
            (Target::Declaration { whole, .. }, name, argument) => {
                (point(whole, whole.span.start), format!("/*@{name}(\"{argument}\")*/ "))
            }
            other => panic!("unexpected proposal {other:?}"),
        };
        self.edit(proposals.iter().map(edit).collect());
    }

    /// What `tenure infer --write` does.
    pub fn write_inferred(&mut self) {
        let slots = self.db.files().iter().flat_map(|&file| parametric::slots(&self.db, self.discipline, file));
        let proposals: Vec<_> =
            slots.filter(|slot| slot.differs_from_default).flat_map(|slot| slot.proposals).collect();
        self.annotate(&proposals);
    }
}
