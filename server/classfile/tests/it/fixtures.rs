use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use tenure_classfile::{TypeSig, find_jdk};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const SOURCES: [(&str, &str); 6] = [
    ("module-info.java", "module shop { requires transitive java.logging; exports shop; }"),
    (
        "Rep.java",
        "package tenure.qual; import java.lang.annotation.*; @Target(ElementType.TYPE_USE) public @interface Rep {}",
    ),
    ("Writes.java", "package tenure.qual; public @interface Writes { String value(); boolean all(); }"),
    (
        "Peer.java",
        "package universe.qual; import java.lang.annotation.*;
         @Target({ElementType.TYPE_USE, ElementType.FIELD, ElementType.PARAMETER}) public @interface Peer {}",
    ),
    ("Readonly.java", "package org.jmlspecs.annotation; public @interface Readonly {}"),
    (
        "Cart.java",
        r#"package shop; import java.util.*; import tenure.qual.*; import universe.qual.Peer;
        public class Cart<T extends @Rep Comparable<T>> extends @Rep Object implements @Rep Cloneable, Comparable<Cart<T>> {
            static long count = 1L << 40;
            @Deprecated private Map<String, ? extends @Rep List<T>> items;
            @Peer Object @Rep [] slots;
            Cart<String>.Line<T> line;
            int größe𝒳;
            @Writes(value = "this", all = true)
            @Rep Object take(@Rep Cart<T> this, int n, @org.jmlspecs.annotation.Readonly Object from, @Peer Object to) {
                Runnable lambda = () -> {};
                return lambda;
            }
            public int compareTo(Cart<T> other) { return 0; }
            protected class Line<U> { Line(@Rep Object item) {} Line(List<U> items, int n) {} }
            enum Size { SMALL(1); Size(int weight) {} }
            record Pair(int left, List<String> right) {}
        }"#,
    ),
];

pub fn jdk_home() -> PathBuf {
    find_jdk(None).unwrap().expect("these tests need a JDK on PATH or in JAVA_HOME")
}

/// A folder with the classes of `SOURCES`, compiled once.
pub fn classes() -> &'static Path {
    static CLASSES: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap().keep();
        for (name, text) in SOURCES {
            fs::write(folder.join(name), text.replace('𝒳', "\\ud835\\udcb3")).unwrap();
        }
        let mut javac = Command::new(jdk_home().join("bin/javac"));
        javac.current_dir(&folder).args(["-encoding", "UTF-8", "-d", "classes"]).args(SOURCES.map(|(name, _)| name));
        assert!(javac.status().unwrap().success());
        folder.join("classes")
    });
    &CLASSES
}

pub fn class_bytes(path: &str) -> Vec<u8> {
    fs::read(classes().join(path)).unwrap()
}

pub fn write_jar(path: &Path, method: CompressionMethod, entries: &[(&str, &[u8])]) -> PathBuf {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    let mut jar = ZipWriter::new(File::create(path).unwrap());
    for (name, bytes) in entries {
        jar.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        jar.write_all(bytes).unwrap();
    }
    jar.finish().unwrap();
    path.to_owned()
}

/// A type as Java writes it, with binary names.
pub fn show(ty: &TypeSig) -> String {
    match ty {
        TypeSig::Primitive(letter) => letter.to_string(),
        TypeSig::Class { name, args, outer } => {
            let outer = outer.as_ref().map(|outer| format!("{}::", show(outer))).unwrap_or_default();
            if args.is_empty() { format!("{outer}{name}") } else { format!("{outer}{name}<{}>", show_all(args)) }
        }
        TypeSig::Array(element) => format!("{}[]", show(element)),
        TypeSig::Variable(name) => name.clone(),
        TypeSig::Wildcard => "?".to_owned(),
        TypeSig::Extends(bound) => format!("? extends {}", show(bound)),
        TypeSig::Super(bound) => format!("? super {}", show(bound)),
    }
}

pub fn show_all(types: &[TypeSig]) -> String {
    types.iter().map(show).collect::<Vec<_>>().join(", ")
}
