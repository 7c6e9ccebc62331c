use std::process::Command;

use tenure_classfile::{Libraries, find_jdk};
use zip::CompressionMethod::Stored;

use crate::fixtures::{class_bytes, jdk_home, show, show_all, write_jar};

#[test]
fn classes_come_from_the_image() {
    let jdk = Libraries::open(Some(&jdk_home()), &[]);
    assert!(jdk.has_jdk());
    assert_eq!(jdk.class("java.lang.Object").unwrap().superclass, None);
    assert_eq!(jdk.class("java.util.Map$Entry").unwrap().outer.as_deref(), Some("java.util.Map"));
    let list = jdk.class("java.util.List").unwrap();
    let copy = list.methods.iter().find(|method| method.name == "copyOf").unwrap();
    assert_eq!(show_all(&copy.params), "java.util.Collection<? extends E>");
    assert_eq!(show(&copy.result), "java.util.List<E>");
    for absent in ["java.util.Lisp", "java.util", "List", "", ".", "java.util.Map.Entry", "java/util.List"] {
        assert!(!jdk.contains(absent) && jdk.class(absent).is_none(), "{absent}");
    }
    assert_eq!(jdk.problems(), [""; 0]);
}

#[test]
fn every_class_that_jimage_lists_decodes() {
    let home = jdk_home();
    let listing = Command::new(home.join("bin/jimage")).arg("list").arg(home.join("lib/modules")).output().unwrap();
    let listing = String::from_utf8(listing.stdout).unwrap();
    let paths = listing.lines().filter_map(|line| line.trim().strip_suffix(".class"));
    let names: Vec<_> = paths.filter(|path| *path != "module-info").map(|path| path.replace('/', ".")).collect();
    assert!(names.len() > 5_000);
    let jdk = Libraries::open(Some(&home), &[]);
    for name in names {
        assert!(jdk.contains(&name) && jdk.class(&name).is_some(), "{name}: {:?}", jdk.problems());
    }
}

#[test]
fn a_compressed_image_reads_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let small = folder.path().join("small");
    let mut jlink = Command::new(jdk_home().join("bin/jlink"));
    let linked = jlink.args(["--add-modules", "java.base", "--compress=2", "--output"]).arg(&small).output().unwrap();
    assert!(linked.status.success(), "{linked:?}");
    let (compressed, plain) = (Libraries::open(Some(&small), &[]), Libraries::open(Some(&jdk_home()), &[]));
    assert_eq!(compressed.class("java.util.HashMap").unwrap(), plain.class("java.util.HashMap").unwrap());
    assert_eq!(compressed.module_exports("java.base"), plain.module_exports("java.base"));
}

#[test]
fn a_module_import_follows_transitive_requires_only() {
    let packages = Libraries::open(Some(&jdk_home()), &[]).module_exports("java.sql");
    let has = |package: &str| packages.iter().any(|found| found == package);
    assert!(has("java.sql") && has("java.util.logging") && !has("java.util") && !has("sun.util.logging.internal"));
}

#[test]
fn java_8_is_read_from_rt_jar() {
    let home = tempfile::tempdir().unwrap();
    write_jar(&home.path().join("jre/lib/rt.jar"), Stored, &[("shop/Cart.class", &class_bytes("shop/Cart.class"))]);
    assert_eq!(find_jdk(Some(home.path())), Ok(Some(home.path().to_owned())));
    let jdk = Libraries::open(Some(home.path()), &[]);
    assert!(jdk.has_jdk() && jdk.class("shop.Cart").is_some());
}

#[test]
fn a_folder_that_is_no_jdk_is_named() {
    let folder = tempfile::tempdir().unwrap();
    assert!(find_jdk(Some(folder.path())).unwrap_err().contains(folder.path().to_str().unwrap()));
    let libraries = Libraries::open(Some(folder.path()), &[]);
    assert!(!libraries.has_jdk());
    assert_eq!(libraries.problems().len(), 1);
}
