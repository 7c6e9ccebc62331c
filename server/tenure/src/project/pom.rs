//! One `pom.xml`: read as written, merged with its parent, then interpolated.

use std::collections::BTreeMap;
use std::path::Path;

use roxmltree::Node;

use super::artifact::{Dependency, interpolate};
use super::xml::{self, all, text};

#[derive(Clone, Debug, Default)]
pub(super) struct Pom {
    pub id: Dependency,
    /// The parent, and where to look for it relative to this file's folder.
    pub parent: Option<(Dependency, String)>,
    pub properties: BTreeMap<String, String>,
    pub dependencies: Vec<Dependency>,
    /// `dependencyManagement`. Of two entries for one artifact, the first counts.
    pub managed: Vec<Dependency>,
    pub modules: Vec<String>,
    /// The compiler plugin's `encoding`.
    pub encoding: String,
}

impl Pom {
    pub fn read(path: &Path) -> Result<Pom, String> {
        xml::read(path, Pom::from_xml)
    }

    fn from_xml(project: Node) -> Pom {
        let mut pom = Pom { id: dependency(project), ..Pom::default() };
        pom.id.kind = text(project, "packaging");
        if let Some(&parent) = all(project, "parent").first() {
            let place = all(parent, "relativePath").first().map_or("..".to_owned(), |&path| xml::content(path));
            let parent = dependency(parent);
            for (own, inherited) in [(&mut pom.id.group, &parent.group), (&mut pom.id.version, &parent.version)] {
                if own.is_empty() {
                    own.clone_from(inherited);
                }
            }
            pom.parent = Some((parent, place));
        }
        let profiles = all(project, "profiles/profile");
        let is_active = |profile: &Node| {
            text(*profile, "activation/activeByDefault") == "true"
                || text(*profile, "activation/property/name").starts_with('!')
                || text(*profile, "activation/jdk").ends_with(",)")
        };
        for section in [project].into_iter().chain(profiles.iter().copied().filter(is_active)) {
            let properties =
                all(section, "properties").into_iter().flat_map(|node| node.children()).filter(Node::is_element);
            pom.properties.extend(properties.map(|node| (node.tag_name().name().to_owned(), xml::content(node))));
            pom.dependencies.extend(all(section, "dependencies/dependency").into_iter().map(dependency));
            pom.managed
                .extend(all(section, "dependencyManagement/dependencies/dependency").into_iter().map(dependency));
        }
        for section in [project].into_iter().chain(profiles) {
            let modules = [all(section, "modules/module"), all(section, "subprojects/subproject")].concat();
            pom.modules.extend(modules.into_iter().map(xml::content));
        }
        let plugins = [all(project, "build/plugins/plugin"), all(project, "build/pluginManagement/plugins/plugin")];
        let compilers =
            plugins.concat().into_iter().filter(|&node| text(node, "artifactId") == "maven-compiler-plugin");
        let mut encodings = compilers.map(|compiler| text(compiler, "configuration/encoding"));
        pom.encoding = encodings.find(|encoding| !encoding.is_empty()).unwrap_or_default();
        pom
    }

    pub fn inherit(&mut self, parent: &Pom) {
        for (name, value) in &parent.properties {
            self.properties.entry(name.clone()).or_insert_with(|| value.clone());
        }
        self.dependencies.extend_from_slice(&parent.dependencies);
        self.managed.extend_from_slice(&parent.managed);
        if self.encoding.is_empty() {
            self.encoding.clone_from(&parent.encoding);
        }
    }

    /// The POM with its `${…}` filled in. This follows inheritance, since a child may redefine a parent's property.
    pub fn interpolated(&self, folder: &Path) -> Pom {
        let lookup = |name: &str| {
            let parent = self.parent.as_ref().map(|(parent, _)| parent);
            match name.strip_prefix("project.").or(name.strip_prefix("pom.")).unwrap_or(name) {
                _ if self.properties.contains_key(name) => self.properties.get(name).cloned(),
                "groupId" => Some(self.id.group.clone()),
                "artifactId" => Some(self.id.artifact.clone()),
                "version" => Some(self.id.version.clone()),
                "parent.groupId" => Some(parent?.group.clone()),
                "parent.version" => Some(parent?.version.clone()),
                "basedir" => Some(folder.to_string_lossy().into_owned()),
                _ => None,
            }
        };
        let mut pom = self.clone();
        for entry in [&mut pom.id].into_iter().chain(&mut pom.dependencies).chain(&mut pom.managed) {
            let Dependency { group, artifact, version, classifier, kind, scope, system_path, .. } = entry;
            for field in [group, artifact, version, classifier, kind, scope, system_path] {
                *field = interpolate(field, &lookup);
            }
        }
        let encoding = if self.encoding.is_empty() { "${project.build.sourceEncoding}" } else { &self.encoding };
        pom.encoding = interpolate(encoding, &lookup);
        pom
    }
}

fn dependency(node: Node) -> Dependency {
    let exclusions = all(node, "exclusions/exclusion").into_iter();
    Dependency {
        group: text(node, "groupId"),
        artifact: text(node, "artifactId"),
        version: text(node, "version"),
        classifier: text(node, "classifier"),
        kind: text(node, "type"),
        scope: text(node, "scope"),
        system_path: text(node, "systemPath"),
        is_optional: text(node, "optional") == "true",
        exclusions: exclusions.map(|node| (text(node, "groupId"), text(node, "artifactId"))).collect(),
    }
}
