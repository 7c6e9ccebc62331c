//! URIs and paths. Files are keyed by decoded path, because clients spell one file's URI in many ways.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode, percent_encode_byte};
use tower_lsp::ls_types::Uri;

const ENCODED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b':');

/// Encodes what a URI may not hold raw, and leaves the client's spelling of the rest.
pub fn normalise(uri: &str) -> String {
    let bytes = uri.as_bytes();
    let mut normal = String::with_capacity(uri.len());
    for (at, &byte) in bytes.iter().enumerate() {
        let starts_escape = || bytes.get(at + 1..at + 3).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
        if byte.is_ascii_alphanumeric() || b"-._~:/?@!$&'()*+,;=".contains(&byte) || (byte == b'%' && starts_escape()) {
            normal.push(byte as char);
        } else {
            normal.push_str(percent_encode_byte(byte));
        }
    }
    normal
}

/// The key of a file or of an unsaved new one. Other URIs, such as those of old revisions and decompiled classes, are
/// not part of the workspace.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    let (scheme, rest) = uri.as_str().split_once(':')?;
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    if scheme.eq_ignore_ascii_case("untitled") {
        return Some(format!("untitled:{rest}").into());
    }
    if !scheme.eq_ignore_ascii_case("file") {
        return None;
    }
    let has_drive_for_host = matches!(rest.as_bytes(), [b'/', b'/', _, b':', ..]);
    let local = ["//localhost/", "///"].iter().find_map(|authority| rest.strip_prefix(authority));
    let local = local.or(rest.get(2..).filter(|_| has_drive_for_host));
    let mut path = local.map_or_else(|| rest.to_string(), |local| format!("/{local}"));
    if matches!(path.as_bytes(), [b'/', drive, b':'] | [b'/', drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic())
    {
        path[1..2].make_ascii_uppercase();
        if cfg!(windows) {
            path.remove(0);
        }
    }
    Some(path.into())
}

pub fn from_path(path: &Path) -> Uri {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = percent_encode(path.trim_start_matches('/').as_bytes(), ENCODED_IN_PATH);
    let is_share = cfg!(windows) && path.starts_with("//");
    let with_host = is_share.then(|| format!("file://{encoded}").parse().ok()).flatten();
    with_host.unwrap_or_else(|| format!("file:///{encoded}").parse().expect("the path is encoded"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path_of(uri: &str) -> Option<PathBuf> {
        to_path(&normalise(uri).parse().unwrap())
    }

    #[test]
    fn spellings_of_one_file_have_one_key() {
        for uri in ["file:///a b/é[1]%.java", "file:/a%20b/%c3%a9%5B1%5D%25.java", "file://localhost/a b/é[1]%.java"]
        {
            assert_eq!(path_of(uri), Some("/a b/é[1]%.java".into()), "{uri}");
        }
        for uri in ["file:///c%3A/A.java", "file://c:/A.java", "file:/c:/A.java"] {
            assert_eq!(path_of(uri), path_of("file:///C:/A.java"), "{uri}");
        }
        assert_eq!(path_of("file:///C#/a#?.java"), Some("/C#/a#?.java".into()));
    }

    #[test]
    fn a_path_survives_the_round_trip() {
        let path = Path::new("/a b/é#?[1]%20/A$B.java");
        assert_eq!(to_path(&from_path(path)).as_deref(), Some(path));
    }

    #[test]
    fn old_revisions_are_not_files() {
        assert_eq!(path_of("git:/A.java?{\"ref\":\"HEAD\"}"), None);
    }
}
