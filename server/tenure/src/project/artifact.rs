//! Maven coordinates and versions, which Gradle shares.

use std::fmt;

/// A dependency as a build file states it. What it leaves out is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Dependency {
    pub group: String,
    pub artifact: String,
    pub version: String,
    pub classifier: String,
    /// Maven's `type`.
    pub kind: String,
    pub scope: String,
    pub system_path: String,
    pub is_optional: bool,
    /// Groups and artifacts, either of which may be `*`.
    pub exclusions: Vec<(String, String)>,
}

impl Dependency {
    pub fn new(group: &str, artifact: &str, version: &str) -> Dependency {
        Dependency { group: group.into(), artifact: artifact.into(), version: version.into(), ..Dependency::default() }
    }

    /// Reads `group:artifact[:version[:classifier]][@type]`.
    pub fn parse(notation: &str) -> Option<Dependency> {
        let (coordinates, kind) = notation.split_once('@').unwrap_or((notation, ""));
        let mut parts = coordinates.split(':');
        let mut dependency = Dependency::new(parts.next()?, parts.next()?, parts.next().unwrap_or_default());
        dependency.classifier = parts.next().unwrap_or_default().into();
        dependency.kind = kind.into();
        dependency.has_valid_name().then_some(dependency)
    }

    /// Whether the group and artifact can name folders of a repository.
    pub fn has_valid_name(&self) -> bool {
        let is_valid = |part: &str| {
            part.starts_with(|c: char| c.is_alphanumeric() || c == '_')
                && part.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
        };
        is_valid(&self.group) && is_valid(&self.artifact)
    }

    pub fn name(&self) -> (String, String) {
        (self.group.clone(), self.artifact.clone())
    }

    pub fn jar_classifier(&self) -> &str {
        if self.classifier.is_empty() && self.kind == "test-jar" { "tests" } else { &self.classifier }
    }

    /// What tells dependencies apart, whatever their versions.
    pub fn key(&self) -> String {
        format!("{}:{}:{}", self.group, self.artifact, self.jar_classifier())
    }

    pub fn has_jar(&self) -> bool {
        matches!(self.kind.as_str(), "" | "jar" | "test-jar" | "bundle" | "ejb" | "maven-plugin")
    }

    pub fn excludes(&self, other: &Dependency) -> bool {
        let matches = |pattern: &str, name: &str| pattern == "*" || pattern == name;
        self.exclusions
            .iter()
            .any(|(group, artifact)| matches(group, &other.group) && matches(artifact, &other.artifact))
    }
}

impl fmt::Display for Dependency {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let separator = if self.version.is_empty() { "" } else { ":" };
        write!(out, "{}:{}{separator}{}", self.group, self.artifact, self.version)
    }
}

/// Orders versions by their leading numbers, and a release after its previews.
pub(super) fn version_order(version: &str) -> (Vec<u64>, bool) {
    let mut numbers: Vec<u64> = version.split(['.', '-']).map_while(|part| part.parse().ok()).collect();
    while numbers.last() == Some(&0) {
        numbers.pop();
    }
    let lower = version.to_ascii_lowercase();
    (numbers, !["snapshot", "alpha", "beta", "rc", "-m"].iter().any(|preview| lower.contains(preview)))
}

/// Whether the build leaves the exact version open, or states it in a way that only running the build would tell.
pub(super) fn is_open(wanted: &str) -> bool {
    wanted.is_empty()
        || wanted.contains(['[', '(', ']', '+', '$'])
        || ["latest", "release"].iter().any(|word| wanted.to_ascii_lowercase().starts_with(word))
}

/// Whether a version is the one wanted, lies in a range such as `[1.2,2)`, or fits a prefix such as `1.+`.
pub(super) fn satisfies(version: &str, wanted: &str) -> bool {
    if version == wanted {
        return true;
    }
    if let Some(prefix) = wanted.strip_suffix('+') {
        return version.starts_with(prefix);
    }
    let Some(range) = wanted.strip_prefix(['[', '(', ']']).and_then(|rest| rest.strip_suffix([']', ')', '['])) else {
        return false;
    };
    let (low, high) = range.split_once(',').unwrap_or((range, range));
    let compared =
        |bound: &str| (!bound.trim().is_empty()).then(|| version_order(version).cmp(&version_order(bound.trim())));
    compared(low).is_none_or(|order| order.is_gt() || order.is_eq() && wanted.starts_with('['))
        && compared(high).is_none_or(|order| order.is_lt() || order.is_eq() && wanted.ends_with(']'))
}

/// Replaces each `${name}` that `lookup` knows, also within the values. A definition in terms of itself is left open.
pub(super) fn interpolate(text: &str, lookup: &dyn Fn(&str) -> Option<String>) -> String {
    const MAX_REPLACEMENTS: usize = 32;
    let mut text = text.to_owned();
    let mut from = 0;
    for _ in 0..MAX_REPLACEMENTS {
        let Some(start) = text[from..].find("${").map(|start| from + start) else { break };
        let Some(end) = text[start..].find('}').map(|end| start + end) else { break };
        match lookup(&text[start + 2..end]) {
            Some(value) => text.replace_range(start..=end, &value),
            None => from = end,
        }
    }
    text
}
