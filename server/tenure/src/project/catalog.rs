//! Gradle's version catalogs, such as `gradle/libs.versions.toml`.

use std::collections::HashMap;
use std::path::Path;

use toml::{Table, Value};

use super::artifact::Dependency;
use super::jars::files_under;
use crate::source;

/// Keyed by the accessor that a script uses: `libs.guava`, `libs.bundles.jackson`, `libs.versions.junit`.
#[derive(Default)]
pub(super) struct Catalogs {
    pub dependencies: HashMap<String, Vec<Dependency>>,
    pub versions: HashMap<String, String>,
}

impl Catalogs {
    pub fn of_build(root: &Path, notes: &mut Vec<String>) -> Catalogs {
        let mut catalogs = Catalogs::default();
        for path in files_under(&root.join("gradle"), &["toml"], Some(1)) {
            let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".versions.toml")) else {
                continue;
            };
            let malformed =
                |error: toml::de::Error| format!("cannot read {}: {}", path.display(), error.message().trim());
            match source::read(&path, None).and_then(|source| source.text.parse().map_err(malformed)) {
                Ok(table) => catalogs.add(name, &table),
                Err(why) => notes.push(why),
            }
        }
        catalogs
    }

    fn add(&mut self, name: &str, catalog: &Table) {
        let section = |title: &str| catalog.get(title).and_then(Value::as_table).into_iter().flatten();
        let accessor = |kind: &str, alias: &str| format!("{name}.{kind}{}", alias.replace(['-', '_'], "."));
        for (alias, value) in section("versions") {
            self.versions.insert(accessor("versions.", alias), version(catalog, value));
        }
        for (alias, value) in section("libraries") {
            self.dependencies.insert(accessor("", alias), library(catalog, value).into_iter().collect());
        }
        for (alias, value) in section("bundles") {
            let members = value.as_array().into_iter().flatten().filter_map(Value::as_str);
            let libraries = members.filter_map(|member| self.dependencies.get(&accessor("", member)));
            self.dependencies.insert(accessor("bundles.", alias), libraries.flatten().cloned().collect());
        }
    }
}

fn library(catalog: &Table, entry: &Value) -> Option<Dependency> {
    let text = |key: &str| entry.get(key)?.as_str();
    let mut dependency = match entry.as_str().or(text("module")) {
        Some(notation) => Dependency::parse(notation)?,
        None => Dependency::new(text("group")?, text("name")?, ""),
    };
    if let Some(stated) = entry.get("version") {
        dependency.version = version(catalog, stated);
    }
    Some(dependency)
}

fn version(catalog: &Table, stated: &Value) -> String {
    let referenced = stated.get("ref").and_then(|name| catalog.get("versions")?.get(name.as_str()?));
    let stated = referenced.unwrap_or(stated);
    let rich = || ["prefer", "strictly", "require"].iter().find_map(|key| stated.get(key)?.as_str());
    stated.as_str().or_else(rich).unwrap_or_default().to_owned()
}
