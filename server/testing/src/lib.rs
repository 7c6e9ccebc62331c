//! What the tests of several crates share: the JDK, its sources, and seeded randomness.

use std::io::{BufReader, read_to_string};
use std::path::PathBuf;

pub fn jdk_home() -> PathBuf {
    tenure_classfile::find_jdk(None).unwrap().expect("the tests need a JDK")
}

/// The paths and texts of the Java files in the JDK's `src.zip` whose paths start with `prefix`.
pub fn jdk_sources(prefix: &str) -> Vec<(String, String)> {
    let path = jdk_home().join("lib/src.zip");
    let archive = std::fs::File::open(&path).unwrap_or_else(|why| panic!("{}: {why}", path.display()));
    let mut archive = zip::ZipArchive::new(BufReader::new(archive)).unwrap();
    let mut sources = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).unwrap();
        let name = entry.enclosed_name().unwrap().to_string_lossy().into_owned();
        if name.starts_with(prefix) && name.ends_with(".java") {
            sources.push((name, read_to_string(entry).unwrap()));
        }
    }
    assert!(!sources.is_empty(), "{} has nothing in {prefix}", path.display());
    sources
}

/// The same numbers in every run, unless `TENURE_SEED` is set.
pub fn random() -> fastrand::Rng {
    let seed = std::env::var("TENURE_SEED").map_or(0, |seed| seed.parse().expect("TENURE_SEED is a number"));
    fastrand::Rng::with_seed(seed)
}
