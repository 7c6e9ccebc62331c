//! One entry of a class path: a jar or a folder of class files.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::jar::{self, Jar};

/// No real class comes near this size; it keeps a damaged entry from filling memory.
const MAX_FILE_SIZE: u64 = 64 << 20;

pub(crate) fn read_bounded(input: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::with_capacity(8 << 10);
    input.take(MAX_FILE_SIZE).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    Ok(bytes)
}

pub(crate) struct Container {
    path: PathBuf,
    jar: Option<Jar>,
    /// Paths of class files, relative and with `/`. Of two for one class, the first counts.
    pub classes: Vec<String>,
}

impl Container {
    pub fn open(path: &Path, release: u32) -> Result<Container, String> {
        let metadata = path.metadata().map_err(|error| error.to_string())?;
        let (jar, classes) = if metadata.is_dir() {
            (None, classes_under(path))
        } else if metadata.is_file() {
            Jar::open(path, release).map(|(jar, classes)| (Some(jar), classes))?
        } else {
            return Err("it is neither a jar nor a folder".to_owned());
        };
        Ok(Container { path: path.to_owned(), jar, classes })
    }

    /// The file on disk that holds a class.
    pub fn file_of(&self, class_path: &str) -> PathBuf {
        if self.jar.is_some() { self.path.clone() } else { self.path.join(class_path) }
    }

    pub fn read(&self, class_path: &str) -> Result<Vec<u8>, String> {
        match &self.jar {
            Some(jar) => jar.read(class_path),
            None => read_bounded(File::open(self.path.join(class_path)).map_err(|error| error.to_string())?),
        }
    }
}

pub(crate) fn binary_name(class_path: &str) -> String {
    let path = jar::split_release(class_path).map_or(class_path, |(_, path)| path);
    path.strip_suffix(".class").unwrap_or(path).replace('/', ".")
}

fn classes_under(folder: &Path) -> Vec<String> {
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().flatten();
    entries
        .filter(|entry| entry.file_type().is_file())
        .filter_map(|entry| Some(entry.path().strip_prefix(folder).ok()?.to_str()?.replace('\\', "/")))
        .filter(|path| path.ends_with(".class") && !path.starts_with("META-INF/"))
        .collect()
}
