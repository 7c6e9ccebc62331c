//! What a Gradle module depends on, as far as its scripts say so plainly.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::artifact::{Dependency, interpolate};
use super::catalog::Catalogs;
use super::classpath::Build;
use super::jars;
use super::maven::Resolver;
use super::script::{self, Statement, Token};
use crate::config::globs::absolute;
use crate::source;

pub(super) const SCRIPTS: [&str; 4] = ["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];
/// Where a build keeps its own plugins.
const CONVENTION_FOLDERS: [&str; 4] = [
    "buildSrc/src/main/groovy",
    "buildSrc/src/main/kotlin",
    "build-logic/src/main/groovy",
    "build-logic/src/main/kotlin",
];

pub(super) fn build(folder: &Path, resolver: &mut Resolver) -> Build {
    let has_settings = |folder: &&Path| SCRIPTS[2..].iter().any(|name| folder.join(name).is_file());
    let root = folder.ancestors().find(has_settings).unwrap_or(folder);
    let catalogs = Catalogs::of_build(root, &mut resolver.notes);
    let mut scripts =
        Scripts { root, folder, variables: catalogs.versions, statements: Vec::new(), read: HashSet::new() };
    let lineage: Vec<&Path> = folder.ancestors().take_while(|ancestor| ancestor.starts_with(root)).collect();
    for &ancestor in lineage.iter().rev() {
        scripts.add_properties(&ancestor.join("gradle.properties"));
        SCRIPTS[..2].iter().for_each(|name| scripts.add_script(&ancestor.join(name), ancestor == folder));
    }

    let mut declared = Declared::default();
    for statement in &scripts.statements {
        declared.add(statement, &scripts, &catalogs.dependencies);
    }
    let mut build = resolver.resolve_declared(declared.dependencies, &declared.managed);
    build.jars.extend(declared.jars);
    build.modules.extend(declared.projects.into_iter().map(|project| (project, None)));
    build.encoding = scripts.statements.iter().rev().find_map(encoding).map(|name| scripts.expand(&name));
    build.encoding.take_if(|name| name.contains('$'));
    build
}

fn encoding(statement: &Statement) -> Option<String> {
    let mut context = statement.words().chain(statement.blocks.iter().map(String::as_str));
    let is_javadoc = context.any(|word| word.to_lowercase().contains("javadoc"));
    let is_option = |name: &str| name.to_lowercase().ends_with("options.encoding") || name == ".encoding";
    let mut bindings = statement.bindings();
    let found = bindings.find(|(name, _)| is_option(name) || *name == "encoding" && statement.is_within("options"));
    found.filter(|_| !is_javadoc).map(|(_, value)| value)
}

/// The statements that apply to one module, and the variables that they can see.
struct Scripts<'a> {
    root: &'a Path,
    folder: &'a Path,
    variables: HashMap<String, String>,
    statements: Vec<Statement>,
    read: HashSet<PathBuf>,
}

impl Scripts<'_> {
    fn add_properties(&mut self, path: &Path) {
        let Ok(source) = source::read(path, None) else { return };
        let pairs = source.text.lines().filter_map(|line| line.split_once('='));
        self.variables.extend(pairs.map(|(name, value)| (name.trim().to_owned(), value.trim().to_owned())));
    }

    fn add_script(&mut self, path: &Path, is_own: bool) {
        let Ok(source) = source::read(path, None) else { return };
        if !self.read.insert(path.canonicalize().unwrap_or_default()) {
            return;
        }
        for statement in script::statements(&source.text) {
            self.add_variables(&statement);
            let applies =
                is_own || ["allprojects", "subprojects", "configure"].iter().any(|block| statement.is_within(block));
            if let Some(applied) = statement.argument("from").filter(|_| statement.head() == "apply") {
                let applied = statement.texts().last().map_or(applied, |text| self.expand(text));
                let beside = [path.parent().unwrap_or(self.root), self.root].map(|folder| folder.join(&applied));
                beside.iter().for_each(|script| self.add_script(script, applies));
            } else if let Some(id) = plugin_id(&statement).filter(|_| applies) {
                for folder in CONVENTION_FOLDERS.map(|folder| self.root.join(folder)) {
                    self.add_script(&folder.join(format!("{id}.gradle")), true);
                    self.add_script(&folder.join(format!("{id}.gradle.kts")), true);
                }
            }
            // A root script often states a plugin's version for its modules.
            if applies || statement.is_within("plugins") {
                self.statements.push(statement);
            }
        }
    }

    /// Variables are known by the last part of their names, so `versions.guava` finds `guava: '31'`.
    fn add_variables(&mut self, statement: &Statement) {
        if statement.is_within("dependencies") && !["def", "val", "var"].contains(&statement.head()) {
            return;
        }
        for (name, value) in statement.bindings() {
            self.variables.insert(name.rsplit('.').next().unwrap_or(name).to_owned(), value);
        }
        let texts: Vec<&str> = statement.texts().collect();
        let words: Vec<&str> = statement.words().collect();
        match (&words[..], &texts[..]) {
            ([setter], [name, value]) if setter.ends_with("set") => {
                self.variables.insert((*name).into(), (*value).into())
            }
            (["val", name, ..], [value]) => self.variables.insert((*name).into(), (*value).into()),
            _ => None,
        };
    }

    fn expand(&self, text: &str) -> String {
        interpolate(text, &|expression| {
            // `property("x")` and `extra["x"]` name the variable in quotes.
            let quoted = expression.split(['"', '\'']).nth(1);
            let name = quoted.unwrap_or(expression).trim_end_matches("()").trim_end_matches(".get");
            match name {
                "rootDir" | "rootProject.projectDir" | "rootProject.rootDir" => {
                    Some(self.root.to_string_lossy().into())
                }
                "projectDir" | "project.projectDir" => Some(self.folder.to_string_lossy().into()),
                _ => self.variables.get(name).or_else(|| self.variables.get(name.rsplit('.').next()?)).cloned(),
            }
        })
    }
}

fn plugin_id(statement: &Statement) -> Option<&str> {
    let is_plugin = statement.head() == "id" || statement.head() == "apply" && statement.argument("plugin").is_some();
    statement.texts().next().filter(|_| is_plugin)
}

#[derive(Default)]
struct Declared {
    dependencies: Vec<Dependency>,
    managed: Vec<Dependency>,
    jars: Vec<PathBuf>,
    projects: Vec<PathBuf>,
}

impl Declared {
    fn add(&mut self, statement: &Statement, scripts: &Scripts, catalog: &HashMap<String, Vec<Dependency>>) {
        let texts = || statement.texts().map(|text| scripts.expand(text));
        let has = |word: &str| {
            statement.words().any(|found| found == word || found.strip_prefix("rootProject.") == Some(word))
        };
        let bom = |bom: Dependency| Dependency { scope: "import".to_owned(), ..bom };
        let head = statement.head().to_lowercase();
        let is_compiled_against =
            ["implementation", "api", "compileonly", "compile"].iter().any(|end| head.ends_with(end));
        let is_declaration =
            is_compiled_against && statement.is_within("dependencies") && !statement.is_within("buildscript");

        if plugin_id(statement) == Some("org.springframework.boot") {
            let version = texts().nth(1).unwrap_or_default();
            self.managed.push(bom(Dependency::new("org.springframework.boot", "spring-boot-dependencies", &version)));
        } else if head == "mavenbom" || is_declaration && (has("platform") || has("enforcedPlatform")) {
            self.managed.extend(coordinates(statement, scripts, catalog).into_iter().map(bom));
        } else if !is_declaration {
            // Run-time, processor and plugin dependencies are not on the compile class path.
        } else if has("project") {
            self.projects
                .extend(texts().take(1).map(|path| scripts.root.join(path.trim_matches(':').replace(':', "/"))));
        } else if has("fileTree") {
            let folder = statement.argument("dir").map(|folder| scripts.expand(&folder)).or_else(|| texts().next());
            self.jars.extend(folder.iter().flat_map(|folder| jars::under(&absolute(&scripts.folder.join(folder)))));
        } else if has("files") {
            self.jars.extend(texts().map(|file| absolute(&scripts.folder.join(file))).filter(|file| file.exists()));
        } else if statement.is_within("constraints") {
            self.managed.extend(coordinates(statement, scripts, catalog));
        } else {
            self.dependencies.extend(coordinates(statement, scripts, catalog));
        }
    }
}

/// The dependencies in a declaration: strings, named arguments, catalog accessors or variables.
fn coordinates(
    statement: &Statement,
    scripts: &Scripts,
    catalog: &HashMap<String, Vec<Dependency>>,
) -> Vec<Dependency> {
    let argument = |name| statement.argument(name).map(|value| scripts.expand(&value));
    if let (Some(group), Some(name)) = (argument("group"), argument("name")) {
        let plain = Dependency::new(&group, &name, &argument("version").unwrap_or_default());
        return vec![Dependency { classifier: argument("classifier").unwrap_or_default(), ..plain }];
    }
    let values: Vec<String> =
        statement.tokens.iter().skip(1).filter_map(Token::as_value).map(|value| scripts.expand(&value)).collect();
    let mut found: Vec<Dependency> = values.iter().filter_map(|value| Dependency::parse(value)).collect();
    found.extend(statement.words().filter_map(|word| catalog.get(word.trim_end_matches(".get"))).flatten().cloned());
    if found.is_empty() && statement.texts().count() > 1 {
        // Kotlin's `implementation("group", "name", "version")`.
        found.extend(Dependency::parse(&values.join(":")));
    }
    found
}
