//! Seeded mutation fuzzing of the files that describe a project.

use fastrand::Rng;
use tenure::config;
use tenure::project::{Project, Repositories};

use crate::gradle::{CATALOG, GROOVY, KOTLIN, with_libraries};
use crate::mutation::mutated;
use crate::tree::{Tree, dependencies, id, pom};

const SETTINGS: &str = r#"version = 1
discipline = "universe"
unannotated = "default"
modifier = false
encoding = "Shift_JIS"
classpath = ["lib/*", '~/é.jar']
exclude = ["src/{test,it}/**", "*[Bb]enchmark.java"]

[severity]
exposed-rep = "error"

[[paths]]
include = ["../src/main"]
discipline = "strict"
"#;

#[test]
fn damaged_settings_are_used_or_refused_with_their_place() {
    let (tree, mut random, mut used) = (Tree::new(&[("src/A.java", "")]), Rng::with_seed(1), 0);
    for _ in 0..1_500 {
        let file = tree.write("tenure.toml", mutated(SETTINGS.as_bytes(), &mut random));
        match config::load(&tree.path("src")) {
            Ok(loaded) => {
                let project = Project::discover_in(&[tree.path("src")], &loaded.unwrap().1, &no_repositories());
                used += usize::from(project.is_ok());
            }
            Err(why) => assert!(why.starts_with(&format!("{}:", file.display())), "{why}"),
        }
    }
    assert!((50..1_400).contains(&used), "{used}");
}

fn no_repositories() -> Repositories {
    Repositories { maven: Vec::new(), gradle: Vec::new() }
}

#[test]
fn a_damaged_build_file_loses_no_source() {
    let properties = "<properties><v>${w}</v><w>1</w></properties>";
    let needs = dependencies(&[("a", "${v}", ""), ("b", "[1,3)", "<scope>test</scope>"), ("f", "", "")]);
    let maven = pom("app", "1", &format!("<parent>{}</parent>{properties}{needs}", id("bom", "1")));
    let eclipse =
        "<classpath><classpathentry kind='lib' path='a.jar'/><classpathentry kind='src' path='src'/></classpath>";
    let catalog = "app/gradle/libs.versions.toml";
    let projects: [&[(&str, &str)]; 4] = [
        &[("app/pom.xml", &maven)],
        &[("app/.classpath", eclipse)],
        &[("app/build.gradle", GROOVY)],
        &[("app/build.gradle.kts", KOTLIN), (catalog, CATALOG)],
    ];
    let mut random = Rng::with_seed(2);
    for files in projects {
        let tree = with_libraries(files);
        tree.write("app/src/main/java/A.java", "");
        for _ in 0..300 {
            files.iter().for_each(|(path, text)| drop(tree.write(path, mutated(text.as_bytes(), &mut random))));
            assert_eq!(tree.sources(&tree.discover("app")), ["app/src/main/java/A.java"]);
        }
    }
}
