//! The `tenure.qual` annotations, as sources and as a jar.

mod class_file;
mod table;

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use table::{ANNOTATIONS, PACKAGE_INFO};

pub const GROUP_ID: &str = "tenure";
pub const ARTIFACT_ID: &str = "tenure-qual";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The path and the text of each source file, such as `tenure/qual/Rep.java`.
pub fn sources() -> Vec<(String, &'static str)> {
    let annotations = ANNOTATIONS.iter().map(|annotation| (annotation.name, annotation.source));
    let files = annotations.chain([("package-info", PACKAGE_INFO)]);
    files.map(|(name, text)| (format!("tenure/qual/{name}.java"), text)).collect()
}

/// The POM that goes beside the jar in a Maven repository.
pub fn pom() -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>{GROUP_ID}</groupId>
  <artifactId>{ARTIFACT_ID}</artifactId>
  <version>{VERSION}</version>
  <name>Tenure annotations</name>
  <description>Ownership annotations for Java, checked by Tenure</description>
  <licenses>
    <license><name>MIT</name></license>
    <license><name>Apache-2.0</name></license>
  </licenses>
</project>
"#
    )
}

/// A jar for Java 8 and later, the same bytes each time. It holds the sources too, from which IDEs show the Javadoc,
/// and the POM, from which `mvn install:install-file` takes the coordinates.
pub fn jar() -> Vec<u8> {
    let manifest = format!(
        "Manifest-Version: 1.0\r\nAutomatic-Module-Name: tenure.qual\r\nImplementation-Version: {VERSION}\r\n\r\n"
    );
    let maven = format!("META-INF/maven/{GROUP_ID}/{ARTIFACT_ID}");
    let properties = format!("groupId={GROUP_ID}\nartifactId={ARTIFACT_ID}\nversion={VERSION}\n");
    let mut files = vec![
        ("META-INF/MANIFEST.MF".to_owned(), manifest.into_bytes()),
        (format!("{maven}/pom.xml"), pom().into_bytes()),
        (format!("{maven}/pom.properties"), properties.into_bytes()),
    ];
    files.extend(
        ANNOTATIONS.iter().map(|class| (format!("tenure/qual/{}.class", class.name), class_file::write(class))),
    );
    // No `package-info.java`: it has no class here, so javac would compile it into the user's output.
    files.extend(ANNOTATIONS.iter().map(|class| (format!("tenure/qual/{}.java", class.name), class.source.into())));
    archive(&files).expect("the names are distinct and the archive is in memory")
}

/// Writes the jar to a path that ends in `.jar`, the POM to one that ends in `.pom`, and else the sources under it.
///
/// # Errors
/// A message that names the file that could not be written.
pub fn write_to(out: &Path) -> Result<(), String> {
    let files = match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("jar") => vec![(out.to_owned(), jar())],
        Some("pom") => vec![(out.to_owned(), pom().into_bytes())],
        _ => sources().into_iter().map(|(path, text)| (out.join(path), text.into())).collect(),
    };
    files.into_iter().try_for_each(|(path, bytes)| {
        let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, bytes));
        written.map_err(|error| format!("cannot write {}: {error}", path.display()))
    })
}

fn archive(files: &[(String, Vec<u8>)]) -> io::Result<Vec<u8>> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    let mut jar = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        // Unless a class is newer than its source, javac compiles the source into the user's output.
        let year = if path.ends_with(".class") { 2001 } else { 2000 };
        let time = DateTime::from_date_and_time(year, 1, 1, 0, 0, 0).map_err(io::Error::other)?;
        jar.start_file(path, options.last_modified_time(time))?;
        jar.write_all(bytes)?;
    }
    Ok(jar.finish()?.into_inner())
}
