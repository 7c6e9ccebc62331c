//! Jars. No file stays open or mapped: a class path can exceed the limit on open files, and builds rewrite jars.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use zip::ZipArchive;

use crate::container::read_bounded;

/// A file that opens when it is first read. A clone starts closed.
struct OnDemandFile {
    path: Arc<Path>,
    file: Option<BufReader<File>>,
}

impl OnDemandFile {
    fn file(&mut self) -> io::Result<&mut BufReader<File>> {
        let file = match self.file.take() {
            Some(file) => file,
            None => BufReader::new(File::open(&self.path)?),
        };
        Ok(self.file.insert(file))
    }
}

impl Clone for OnDemandFile {
    fn clone(&self) -> Self {
        OnDemandFile { path: self.path.clone(), file: None }
    }
}

impl Read for OnDemandFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file()?.read(buffer)
    }
}

impl Seek for OnDemandFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file()?.seek(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.file()?.stream_position()
    }
}

pub(crate) struct Jar(ZipArchive<OnDemandFile>);

impl Jar {
    /// Opens a jar, and lists the paths of its classes. Those of later releases come first in a multi-release jar.
    pub fn open(path: &Path, release: u32) -> Result<(Jar, Vec<String>), String> {
        let opened = ZipArchive::new(OnDemandFile { path: path.into(), file: None });
        let jar = Jar(opened.map_err(|error| error.to_string())?.clone());
        let (versioned, base): (Vec<String>, Vec<String>) =
            jar.paths().filter(|path| path.ends_with(".class")).partition(|path| path.starts_with("META-INF/"));
        let mut classes = versioned;
        if !classes.is_empty() && jar.is_multi_release() {
            classes.retain(|path| split_release(path).is_some_and(|(needed, _)| needed <= release));
            classes.sort_by_cached_key(|path| std::cmp::Reverse(split_release(path).map(|(needed, _)| needed)));
        } else {
            classes.clear();
        }
        classes.extend(base);
        Ok((jar, classes))
    }

    fn paths(&self) -> impl Iterator<Item = String> {
        self.0.file_names().filter_map(|name| Some(name.ok()?.into_owned()))
    }

    fn is_multi_release(&self) -> bool {
        let manifest = self.read("META-INF/MANIFEST.MF").unwrap_or_default();
        String::from_utf8_lossy(&manifest).lines().any(|line| line.trim().eq_ignore_ascii_case("Multi-Release: true"))
    }

    pub fn read(&self, path: &str) -> Result<Vec<u8>, String> {
        read_bounded(self.0.clone().by_name(path).map_err(|error| error.to_string())?)
    }
}

/// Splits `META-INF/versions/11/a/B.class` into 11 and `a/B.class`.
pub(crate) fn split_release(path: &str) -> Option<(u32, &str)> {
    let (release, rest) = path.strip_prefix("META-INF/versions/")?.split_once('/')?;
    Some((release.parse().ok()?, rest))
}
