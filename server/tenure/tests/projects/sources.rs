use std::fs;

use tenure::source::{self, encoding_named};

use crate::tree::Tree;

const TEXT: &str = "class Größe {\r\n  // é\r}\n";

#[test]
fn every_encoding_gives_the_same_text_and_is_kept() {
    type Save = fn(&str) -> Vec<u8>;
    let ways: [Save; 7] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    let tree = Tree::new(&[]);
    for (save, declared) in ways.iter().flat_map(|save| [(save, None), (save, encoding_named("UTF8"))]) {
        let path = tree.write("A.java", save(TEXT));
        let source = source::read(&path, declared).unwrap();
        assert_eq!(source.text, TEXT);
        let edited = format!("@Rep {TEXT}");
        source.write(&path, &edited).unwrap();
        assert_eq!(fs::read(&path).unwrap(), save(&edited));
    }
}

#[test]
fn a_declared_encoding_is_used_unless_the_file_is_marked() {
    let tree = Tree::new(&[]);
    let read = |bytes: &[u8]| source::read(&tree.write("A.java", bytes), encoding_named("Shift_JIS")).unwrap().text;
    assert_eq!(read(b"\x95\x5C"), "表");
    assert_eq!(read("\u{FEFF}表".as_bytes()), "表");
}

#[test]
fn any_bytes_are_written_back_unchanged_or_not_at_all() {
    let tree = Tree::new(&[]);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for name in ["UTF-8", "ISO8859_1", "MS932", "GBK"].repeat(50) {
        let bytes: Vec<u8> = (0..rng.usize(..12)).map(|_| rng.u8(1..)).collect();
        let path = tree.write("A.java", &bytes);
        let source = source::read(&path, encoding_named(name)).unwrap();
        if let Err(message) = source.write(&path, &source.text) {
            assert!(message.contains("would be lost") && ["MS932", "GBK"].contains(&name), "{name}: {message}");
            refused += 1;
        }
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
    assert!(refused > 0);
}

#[test]
fn a_write_that_would_lose_something_is_refused() {
    let tree = Tree::new(&[]);
    let path = tree.write("A.java", b"// \xE9");
    let source = source::read(&path, None).unwrap();
    assert!(source.write(&path, "// 表").unwrap_err().contains("windows-1252"));
    tree.write("A.java", "edited meanwhile");
    assert!(source.write(&path, "").unwrap_err().contains("changed since"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "edited meanwhile");
    assert!(source::read(&tree.path("Absent.java"), None).unwrap_err().contains("Absent.java"));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let tree = Tree::new(&[("real/A.java", "old")]);
    let (real, link) = (tree.path("real/A.java"), tree.path("A.java"));
    symlink(&real, &link).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o754)).unwrap();
    source::read(&link, None).unwrap().write(&link, "new").unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "new");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o754);
    assert_eq!(fs::read_dir(tree.path("real")).unwrap().count(), 1);
    fs::set_permissions(&real, fs::Permissions::from_mode(0o444)).unwrap();
    assert!(source::read(&link, None).unwrap().write(&link, "").unwrap_err().contains("read-only"));
}
