//! Seeded mutation fuzzing: damaged input is decoded or reported, and never panics.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom, Write};

use fastrand::Rng;
use tenure_classfile::Libraries;
use zip::CompressionMethod::Deflated;

use crate::fixtures::{class_bytes, jdk_home, write_jar};

fn mutate(original: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(1..5) {
        let at = rng.usize(..bytes.len());
        bytes[at] = [0, 0xFF, rng.u8(..), bytes[at].wrapping_add(1)][rng.usize(..4)];
    }
    if rng.u8(..10) == 0 {
        bytes.truncate(rng.usize(..bytes.len()));
    }
    bytes
}

#[test]
fn a_damaged_class_is_decoded_or_reported() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("shop")).unwrap();
    let mut rng = Rng::with_seed(1);
    for path in ["shop/Cart.class", "shop/Cart$Pair.class", "shop/Cart$Line.class"] {
        let (original, name) = (class_bytes(path), path.trim_end_matches(".class").replace('/', "."));
        let mut decoded = 0;
        for _ in 0..1_500 {
            fs::write(folder.path().join(path), mutate(&original, &mut rng)).unwrap();
            let libraries = Libraries::open(None, &[folder.path().to_owned()]);
            let is_decoded = libraries.class(&name).is_some();
            assert_eq!(libraries.problems().is_empty(), is_decoded);
            decoded += usize::from(is_decoded);
        }
        assert!((1..1_500).contains(&decoded));
    }
}

#[test]
fn a_damaged_jar_never_gives_a_different_class() {
    let folder = tempfile::tempdir().unwrap();
    let entries: [(&str, &[u8]); 2] = [
        ("shop/Cart.class", &class_bytes("shop/Cart.class")),
        ("module-info.class", &class_bytes("module-info.class")),
    ];
    let classpath = [write_jar(&folder.path().join("a.jar"), Deflated, &entries)];
    let (original, expected) = (fs::read(&classpath[0]).unwrap(), Libraries::open(None, &classpath).class("shop.Cart"));
    let mut rng = Rng::with_seed(2);
    for _ in 0..2_000 {
        fs::write(&classpath[0], mutate(&original, &mut rng)).unwrap();
        let libraries = Libraries::open(None, &classpath);
        let found = libraries.class("shop.Cart");
        assert!(found.is_none() || found == expected);
        assert!(libraries.module_exports("shop").len() <= 1);
    }
}

#[test]
fn a_damaged_image_never_gives_a_class_of_another_name() {
    const INDEX_SIZE: usize = 2 << 20;
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("lib/modules");
    fs::create_dir(home.path().join("lib")).unwrap();
    fs::copy(jdk_home().join("lib/modules"), &path).unwrap();
    let mut file = File::options().read(true).write(true).open(&path).unwrap();
    let mut original = vec![0; INDEX_SIZE];
    file.read_exact(&mut original).unwrap();
    let mut rng = Rng::with_seed(3);
    let mut found = 0;
    for round in 0..60 {
        let mut index = original.clone();
        let (count, range) = if round % 3 == 0 { (1, 0..28) } else { (INDEX_SIZE / 100, 28..INDEX_SIZE) };
        (0..count).for_each(|_| index[rng.usize(range.clone())] = rng.u8(..));
        file.seek(SeekFrom::Start(0)).and_then(|_| file.write_all(&index)).unwrap();
        let jdk = Libraries::open(Some(home.path()), &[]);
        for name in ["java.lang.Object", "java.util.List", "java.util.Map$Entry", "java.io.File", "java.sql.Date"] {
            found += jdk.class(name).map_or(0, |class| {
                assert_eq!(class.name, name);
                1
            });
        }
        jdk.module_exports("java.se");
    }
    assert!((1..300).contains(&found));
}
