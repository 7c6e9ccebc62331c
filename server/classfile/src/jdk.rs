//! Finds a JDK, and the classes within it.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

pub(crate) enum Runtime {
    Image(PathBuf),
    /// `rt.jar` and its neighbours, in Java 8.
    Jars(Vec<PathBuf>),
}

pub(crate) fn runtime(home: &Path) -> Option<Runtime> {
    let image = home.join("lib/modules");
    if image.is_file() {
        return Some(Runtime::Image(image));
    }
    let lib = [home.join("jre/lib"), home.join("lib")].into_iter().find(|lib| lib.join("rt.jar").is_file())?;
    let jars = ["rt.jar", "jce.jar", "jsse.jar", "jfr.jar", "ext/jfxrt.jar", "ext/nashorn.jar"];
    Some(Runtime::Jars(jars.iter().map(|jar| lib.join(jar)).filter(|jar| jar.is_file()).collect()))
}

/// The feature release, such as 17, that a JDK's `release` file states.
pub(crate) fn release(home: &Path) -> Option<u32> {
    let text = fs::read_to_string(home.join("release")).ok()?;
    let version = text.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim_matches('"');
    version.strip_prefix("1.").unwrap_or(version).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// The folder itself if it is a JDK, or the home inside a macOS bundle.
fn home_at(folder: &Path) -> Option<PathBuf> {
    [folder.to_owned(), folder.join("Contents/Home")].into_iter().find(|home| runtime(home).is_some())
}

fn home_on_path() -> Option<PathBuf> {
    let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH")?).collect();
    let launchers = ["javac", "java"].map(|name| format!("{name}{}", env::consts::EXE_SUFFIX));
    let mut candidates = launchers.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    candidates.find_map(|launcher| home_at(launcher.canonicalize().ok()?.parent()?.parent()?))
}

/// On macOS the launchers on `PATH` are stubs that lie outside any JDK.
fn newest_macos_home() -> Option<PathBuf> {
    let bundles = fs::read_dir("/Library/Java/JavaVirtualMachines").ok()?.flatten();
    bundles.filter_map(|bundle| home_at(&bundle.path())).max_by_key(|home| (release(home), home.clone()))
}

/// The home of the JDK to use: the one named, else that of `JAVA_HOME`, else that of `javac` or `java` on `PATH`.
///
/// # Errors
/// If `explicit` is not a JDK.
pub fn find_jdk(explicit: Option<&Path>) -> Result<Option<PathBuf>, String> {
    if let Some(folder) = explicit {
        let why = if folder.exists() { "it has neither lib/modules nor rt.jar" } else { "it does not exist" };
        return home_at(folder).map(Some).ok_or_else(|| format!("{} is not a JDK: {why}", folder.display()));
    }
    let java_home = env::var_os("JAVA_HOME").filter(|home| !home.is_empty());
    Ok(java_home.and_then(|home| home_at(Path::new(&home))).or_else(home_on_path).or_else(newest_macos_home))
}
