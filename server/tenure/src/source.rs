//! Source files as they are saved: decoded for analysis, and written back with nothing changed but the text.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

pub use encoding_rs::Encoding;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file, and how it was encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// Without a byte-order mark. Line ends are as they were saved.
    pub text: String,
    pub encoding: &'static Encoding,
    pub has_bom: bool,
}

/// The encoding with this name, in Java's spelling or the web's.
pub fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_ascii_lowercase();
    let dashed = name.replace('_', "-");
    let alias = match dashed.as_str() {
        "latin-1" | "8859-1" => "latin1",
        "ms932" | "cp932" => "shift_jis",
        "ms936" | "cp936" => "gbk",
        "ms949" | "cp949" => "euc-kr",
        "ms950" | "cp950" => "big5",
        "macroman" => "macintosh",
        "utf16" => "utf-16",
        other => other,
    };
    [name.as_str(), alias].into_iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

/// Reads a text file. What the file itself shows outranks `encoding`; see [`Source::decode`].
///
/// # Errors
/// A message that names the file, if it cannot be read.
pub fn read(path: &Path, encoding: Option<&'static Encoding>) -> Result<Source, String> {
    let failure = |why: &dyn std::fmt::Display| format!("cannot read {}: {why}", path.display());
    // Reading a pipe or a device could wait for ever.
    if !fs::metadata(path).map_err(|error| failure(&error))?.is_file() {
        return Err(failure(&"it is not a file"));
    }
    let bytes = fs::read(path).map_err(|error| failure(&error))?;
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(failure(&"it is saved as UTF-32; save it as UTF-8"));
    }
    Ok(Source::decode(bytes, encoding))
}

impl Source {
    /// Takes the first that applies: a byte-order mark, the zero bytes of UTF-16, the declared encoding, UTF-8, and
    /// Windows-1252, which covers Latin-1 and gives every byte back unchanged.
    pub fn decode(mut bytes: Vec<u8>, declared: Option<&'static Encoding>) -> Source {
        let bom = Encoding::for_bom(&bytes);
        bytes.drain(..bom.map_or(0, |(_, length)| length));
        let has_bom = bom.is_some();
        let declared = declared.filter(|declared| ![UTF_8, UTF_16LE, UTF_16BE].contains(declared));
        let known = bom.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes)).or(declared);
        let decoded = |bytes: &[u8], encoding: &'static Encoding| {
            let text = encoding.decode_without_bom_handling(bytes).0.into_owned();
            Source { text, encoding, has_bom }
        };
        match known {
            Some(encoding) => decoded(&bytes, encoding),
            None => match String::from_utf8(bytes) {
                Ok(text) => Source { text, encoding: UTF_8, has_bom },
                Err(error) => decoded(error.as_bytes(), WINDOWS_1252),
            },
        }
    }

    /// The bytes of a text in this file's encoding, if that can express it.
    fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let text = if self.has_bom { format!("\u{FEFF}{text}") } else { text.to_owned() };
        if self.encoding == UTF_16LE {
            return Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, has_unmappable) = self.encoding.encode(&text);
        (!has_unmappable).then(|| bytes.into_owned())
    }

    /// Replaces the file atomically, keeping its encoding, byte-order mark and permissions. A link stays a link.
    ///
    /// # Errors
    /// The file is left as it is if it is read-only, has changed since it was read, or would lose bytes.
    pub fn write(&self, path: &Path, new_text: &str) -> Result<(), String> {
        self.replace(path, new_text).map_err(|why| format!("cannot write {}: {why}", path.display()))
    }

    fn replace(&self, path: &Path, new_text: &str) -> io::Result<()> {
        let encoding = self.encoding.name();
        let target = fs::canonicalize(path)?;
        let metadata = fs::metadata(&target)?;
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        let saved = fs::read(&target)?;
        if self.encode(&self.text).as_ref() != Some(&saved) {
            return Err(io::Error::other(if Source::decode(saved, Some(self.encoding)).text == self.text {
                format!(
                    "some of its bytes are not valid {encoding} and would be lost; name its encoding with --encoding"
                )
            } else {
                "it has changed since it was read".to_owned()
            }));
        }
        let unmappable = || io::Error::other(format!("the new text cannot be expressed in {encoding}"));
        let bytes = self.encode(new_text).ok_or_else(unmappable)?;
        let mut replacement = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(Path::new(".")))?;
        replacement.write_all(&bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, and it is root, in a container, that would otherwise take it over.
            let _ = fchown(replacement.as_file(), Some(metadata.uid()), Some(metadata.gid()));
        }
        replacement.as_file().set_permissions(metadata.permissions())?;
        replacement.as_file().sync_data()?;
        replacement.persist(&target)?;
        Ok(())
    }
}

/// Source text is mostly ASCII, so in UTF-16 many of its high bytes are zero. No other encoding has zero bytes.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    if !sample.contains(&0) {
        return None;
    }
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let (high, low) = (even.max(odd), even.min(odd));
    (high * 8 > sample.len() && low * 4 < high).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}
