//! A workspace in memory, and javac to judge it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, LazyLock};

use tenure_classfile::Libraries;
use tenure_ide::*;

static JDK: LazyLock<PathBuf> = LazyLock::new(tenure_testing::jdk_home);

static JAR: LazyLock<PathBuf> = LazyLock::new(|| {
    // Renamed into place, since another test process may be reading it.
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (fresh, jar) = (folder.path().join("qual.jar"), Path::new(env!("CARGO_TARGET_TMPDIR")).join("qual.jar"));
    std::fs::write(&fresh, tenure_instrument::annotations::jar()).unwrap();
    std::fs::rename(fresh, &jar).unwrap();
    jar
});

pub fn libraries(with_annotations: bool) -> Arc<Libraries> {
    static OPENED: LazyLock<[Arc<Libraries>; 2]> = LazyLock::new(|| {
        [&[][..], std::slice::from_ref(&*JAR)].map(|jars| Arc::new(Libraries::open(Some(&JDK), jars)))
    });
    OPENED[usize::from(with_annotations)].clone()
}

pub fn set(path: impl Into<PathBuf>, text: &str) -> Change {
    Change::Set(File { path: path.into(), text: text.into(), generated: false, discipline: None })
}

pub struct Workspace {
    pub host: Host,
    files: BTreeMap<PathBuf, String>,
    has_annotations: bool,
    /// The file with the `$0`, or else the first.
    pub path: PathBuf,
    pub cursor: u32,
}

impl Workspace {
    /// With `tenure.qual` on the classpath. A line `//- NAME` starts a file, and `$0` marks the cursor.
    pub fn new(fixture: &str) -> Self {
        Self::with(fixture, true)
    }

    pub fn without_annotations(fixture: &str) -> Self {
        Self::with(fixture, false)
    }

    fn with(fixture: &str, has_annotations: bool) -> Self {
        let fixture = if fixture.starts_with("//- ") { fixture.into() } else { format!("//- A.java\n{fixture}") };
        let (mut files, mut cursor) = (BTreeMap::new(), None);
        for (name, text) in fixture.split("//- ").filter_map(|file| file.split_once('\n')) {
            if text.contains("$0") || cursor.is_none() {
                cursor = Some((name.into(), text.find("$0").unwrap_or(0) as u32));
            }
            files.insert(PathBuf::from(name), text.replace("$0", ""));
        }
        let mut host = Host::new(Options::default(), libraries(has_annotations), Vec::new());
        host.apply(files.iter().map(|(path, text)| set(path, text)).collect());
        let (path, cursor) = cursor.unwrap();
        Self { host, files, has_annotations, path, cursor }
    }

    pub fn options(mut self, discipline: Discipline, infers: bool) -> Self {
        self.host.set_options(Options { discipline: Some(discipline), infers, ..Options::default() });
        self
    }

    pub fn text(&self) -> &str {
        &self.files[&self.path]
    }

    pub fn apply(&mut self, edits: &[FileEdit]) {
        for edit in edits {
            assert!(edit.edits.is_sorted_by(|one, next| one.range.end < next.range.start), "{edit:?}");
            let text = self.files.get_mut(&edit.path).unwrap();
            *text = edit.apply(text);
            self.host.apply(vec![set(&edit.path, text)]);
        }
    }

    pub fn apply_here(&mut self, edits: Vec<TextEdit>) {
        self.apply(&[FileEdit { path: self.path.clone(), edits }]);
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.host.analysis().diagnostics().unwrap()
    }

    #[track_caller]
    pub fn assert_has(&self, parts: &[&str]) {
        let all: String = self.files.values().cloned().collect();
        parts.iter().for_each(|part| assert!(all.contains(part), "no {part:?} in\n{all}"));
    }

    #[track_caller]
    pub fn assert_compiles(&self) {
        let folder = tempfile::tempdir().unwrap();
        for (path, text) in &self.files {
            let path = folder.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let mut javac = Command::new(JDK.join("bin/javac"));
        javac.current_dir(&folder).args(["-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "-d", "out", "-cp"]);
        let output = javac
            .arg(if self.has_annotations { &JAR } else { Path::new(".") })
            .args(self.files.keys())
            .output()
            .unwrap();
        let all: String = self.files.values().cloned().collect();
        assert!(output.status.success(), "{}\n{all}", String::from_utf8_lossy(&output.stderr));
    }
}
