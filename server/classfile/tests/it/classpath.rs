use std::fs;

use tenure_classfile::Libraries;
use zip::CompressionMethod::{Deflated, Stored};

use crate::fixtures::{class_bytes, classes, jdk_home, write_jar};

/// `shop.Cart` with its first field renamed, to tell copies apart.
fn cart_with(field: &[u8; 5]) -> Vec<u8> {
    let mut bytes = class_bytes("shop/Cart.class");
    let at = bytes.windows(5).position(|window| window == b"count").unwrap();
    bytes[at..at + 5].copy_from_slice(field);
    bytes
}

fn first_field(libraries: &Libraries) -> String {
    libraries.class("shop.Cart").unwrap().fields[0].name.clone()
}

#[test]
fn the_jdk_wins_and_then_the_first_entry() {
    let folder = tempfile::tempdir().unwrap();
    let entries: [(&str, &[u8]); 2] = [("shop/Cart.class", &cart_with(b"first")), ("java/util/List.class", b"")];
    let jar = write_jar(&folder.path().join("a.jar"), Deflated, &entries);
    let libraries = Libraries::open(Some(&jdk_home()), &[jar.clone(), classes().to_owned()]);
    assert_eq!(first_field(&libraries), "first");
    assert!(libraries.class("java.util.List").is_some());
    assert_eq!(first_field(&Libraries::open(None, &[classes().to_owned(), jar])), "count");
}

#[test]
fn a_multi_release_jar_gives_the_newest_class_that_the_jdk_can_load() {
    let folder = tempfile::tempdir().unwrap();
    for (manifest, expected) in [("Multi-Release: true\r\n", "v0011"), ("Manifest-Version: 1.0\r\n", "plain")] {
        let entries: [(&str, &[u8]); 5] = [
            ("META-INF/MANIFEST.MF", manifest.as_bytes()),
            ("shop/Cart.class", &cart_with(b"plain")),
            ("META-INF/versions/9/shop/Cart.class", &cart_with(b"v0009")),
            ("META-INF/versions/11/shop/Cart.class", &cart_with(b"v0011")),
            ("META-INF/versions/999/shop/Cart.class", &cart_with(b"v0999")),
        ];
        let jar = write_jar(&folder.path().join("a.jar"), Stored, &entries);
        assert_eq!(first_field(&Libraries::open(Some(&jdk_home()), &[jar])), expected);
    }
}

#[test]
fn modules_on_the_classpath_can_be_imported() {
    let libraries = Libraries::open(Some(&jdk_home()), &[classes().to_owned()]);
    assert_eq!(libraries.module_exports("shop"), ["java.util.logging", "shop"]);
    assert_eq!(libraries.module_exports("absent"), [""; 0]);
}

#[test]
fn each_bad_file_gets_one_message_and_the_rest_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("1-garbage.jar"), "<html>Not found</html>").unwrap();
    write_jar(&path("3-damaged.jar"), Stored, &[("A.class", b"\xCA\xFE\xBA\xBE"), ("B.class", b"")]);
    let classpath = [path("1-garbage.jar"), path("2-missing.jar"), path("3-damaged.jar"), classes().to_owned()];
    let libraries = Libraries::open(None, &classpath);
    assert!(libraries.class("B").is_none() && libraries.class("A").is_none());
    assert_eq!(first_field(&libraries), "count");
    let problems = libraries.problems();
    assert_eq!(problems.len(), 3, "{problems:?}");
    for (problem, path) in problems.iter().zip(&classpath) {
        assert!(problem.contains(path.to_str().unwrap()), "{problem}");
    }
}
