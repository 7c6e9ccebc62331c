use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;
use tenure::config::Settings;
use tenure::project::{Project, Repositories};

/// A temporary folder with an awkward name, which also holds a Maven repository and a Gradle cache.
pub struct Tree(TempDir);

impl Tree {
    pub fn new(files: &[(&str, &str)]) -> Tree {
        let tree = Tree(tempfile::Builder::new().prefix("mön [1] {a}").tempdir().unwrap());
        files.iter().for_each(|(path, text)| drop(tree.write(path, text)));
        tree
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    /// Puts `com.acme:NAME:VERSION` into the Maven repository.
    pub fn install(&self, name: &str, version: &str, pom_body: &str) {
        let stem = format!("m2/com/acme/{name}/{version}/{name}-{version}");
        self.write(&format!("{stem}.pom"), pom(name, version, pom_body));
        if !pom_body.contains("<packaging>pom") {
            self.write(&format!("{stem}.jar"), "");
        }
    }

    pub fn discover_with(&self, paths: &[&str], settings: &Settings) -> Project {
        let repositories = Repositories { maven: vec![self.path("m2")], gradle: vec![self.path("cache")] };
        let paths: Vec<PathBuf> = paths.iter().map(|path| self.path(path)).collect();
        Project::discover_in(&paths, settings, &repositories).unwrap()
    }

    pub fn discover(&self, path: &str) -> Project {
        self.discover_with(&[path], &Settings::default())
    }

    /// The sources relative to the tree, with `*` after a generated one.
    pub fn sources(&self, project: &Project) -> Vec<String> {
        let relative = |path: &Path| path.strip_prefix(self.0.path()).unwrap().to_string_lossy().replace('\\', "/");
        project.sources.iter().map(|file| relative(&file.path) + if file.generated { "*" } else { "" }).collect()
    }
}

pub fn jars(project: &Project) -> Vec<String> {
    project.classpath.iter().map(|jar| jar.file_stem().unwrap().to_string_lossy().into_owned()).collect()
}

pub fn pom(name: &str, version: &str, body: &str) -> String {
    format!("<project xmlns='http://maven.apache.org/POM/4.0.0'>{}{body}</project>", id(name, version))
}

pub fn id(name: &str, version: &str) -> String {
    format!("<groupId>com.acme</groupId><artifactId>{name}</artifactId><version>{version}</version>")
}

/// From each dependency's name, version and further elements.
pub fn dependencies(list: &[(&str, &str, &str)]) -> String {
    let each = list.iter().map(|(name, version, rest)| format!("<dependency>{}{rest}</dependency>", id(name, version)));
    format!("<dependencies>{}</dependencies>", each.collect::<String>())
}

pub fn managed(list: &[(&str, &str, &str)]) -> String {
    format!("<packaging>pom</packaging><dependencyManagement>{}</dependencyManagement>", dependencies(list))
}
