//! The local Maven repositories and Gradle caches. Nothing is downloaded.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

use super::artifact::{self, Dependency};
use super::xml;

/// Where Debian's and Ubuntu's Java packages register themselves.
const DISTRIBUTION_REPOSITORY: &str = "/usr/share/maven-repo";

/// Where to look for dependencies, in order.
#[derive(Clone, Debug, Default)]
pub struct Repositories {
    /// Folders laid out as `com/acme/widget/1.0/widget-1.0.jar`.
    pub maven: Vec<PathBuf>,
    /// Folders laid out as `com.acme/widget/1.0/HASH/widget-1.0.jar`.
    pub gradle: Vec<PathBuf>,
}

impl Repositories {
    /// The repositories that this user's Maven and Gradle fill, and the distribution's.
    pub fn of_user() -> Repositories {
        let home = env::home_dir().unwrap_or_default();
        let options = ["MAVEN_ARGS", "MAVEN_OPTS"].map(|name| env::var(name).unwrap_or_default()).join(" ");
        let in_options = options.split_whitespace().find_map(|option| option.strip_prefix("-Dmaven.repo.local="));
        let in_settings = xml::read(&home.join(".m2/settings.xml"), |root| xml::text(root, "localRepository"));
        let variable = |name: &str| match name {
            "user.home" => Some(home.to_string_lossy().into_owned()),
            _ => env::var(name.strip_prefix("env.")?).ok(),
        };
        let configured = in_options.map(str::to_owned).into_iter().chain(in_settings).filter(|path| !path.is_empty());
        let mut maven: Vec<PathBuf> = configured.map(|path| artifact::interpolate(&path, &variable).into()).collect();
        maven.extend([home.join(".m2/repository"), DISTRIBUTION_REPOSITORY.into()]);
        let gradle_home = env::var_os("GRADLE_USER_HOME").map_or_else(|| home.join(".gradle"), PathBuf::from);
        Repositories { maven, gradle: vec![gradle_home.join("caches/modules-2/files-2.1")] }
    }

    /// Each repository's folder for an artifact, and whether its files lie one level down, under their hashes.
    fn folders(&self, dependency: &Dependency) -> impl Iterator<Item = (PathBuf, bool)> {
        let maven = self.maven.iter().map(|root| (root.join(dependency.group.replace('.', "/")), false));
        let gradle = self.gradle.iter().map(|root| (root.join(&dependency.group), true));
        let groups = maven.chain(gradle).filter(|_| dependency.has_valid_name());
        groups.map(|(group, is_hashed)| (group.join(&dependency.artifact), is_hashed))
    }

    fn file(&self, dependency: &Dependency, version: &str, ending: &str) -> Option<PathBuf> {
        let name = format!("{}-{version}{ending}", dependency.artifact);
        self.folders(dependency).find_map(|(folder, is_hashed)| {
            let folder = folder.join(version);
            let places = if is_hashed { subfolders(&folder) } else { vec![folder] };
            places.into_iter().map(|place| place.join(&name)).find(|path| path.is_file())
        })
    }

    /// The version wanted; else the newest installed one that fits; else the newest, since a near API beats none.
    fn nearest(&self, dependency: &Dependency, ending: &str) -> Option<(String, PathBuf)> {
        let installed = |version: String| self.file(dependency, &version, ending).map(|path| (version, path));
        installed(dependency.version.clone()).or_else(|| {
            let folders = self.folders(dependency).flat_map(|(folder, _)| subfolders(&folder));
            let versions = folders.filter_map(|folder| Some(folder.file_name()?.to_str()?.to_owned()));
            versions.filter_map(installed).max_by_key(|(version, _)| {
                (artifact::satisfies(version, &dependency.version), artifact::version_order(version))
            })
        })
    }

    /// The jar that best stands for a dependency, and its version.
    pub(super) fn jar(&self, dependency: &Dependency) -> Option<(String, PathBuf)> {
        match dependency.jar_classifier() {
            "" => self.nearest(dependency, ".jar"),
            classifier => self.nearest(dependency, &format!("-{classifier}.jar")),
        }
    }

    pub(super) fn pom(&self, dependency: &Dependency) -> Option<PathBuf> {
        self.nearest(dependency, ".pom").map(|(_, path)| path)
    }
}

fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
