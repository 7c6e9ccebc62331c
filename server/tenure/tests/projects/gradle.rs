use crate::tree::{Tree, dependencies, jars, managed, pom};

pub const GROOVY: &str = r#"
buildscript { dependencies { classpath 'com.acme:wrong:1' } }
ext { versions = [b: '1',
                  c: '1'] }
def local = "1" // it's a comment
repositories { maven { url 'https://example.invalid/*' } }
dependencies {
    implementation 'com.acme:a:1', "com.acme:b:${versions.b}"
    api("com.acme:c:$versions.c") { exclude group: 'com.acme', module: 'wrong' }
    /* implementation 'com.acme:wrong:1' */
    compileOnly group: 'com.acme',
        name: 'd', version: local
    testImplementation "com.acme:e:$fromProperties"
    annotationProcessor 'com.acme:wrong:1'
    implementation platform('com.acme:bom:1')
    implementation 'com.acme:f'
    implementation fileTree(dir: 'vendor', include: ['*.jar'])
}
javadoc.options.encoding = 'UTF-8'
tasks.withType(JavaCompile) { options.encoding = 'MS932' }
"#;

pub const KOTLIN: &str = r#"
plugins { `java-library`; id("acme.conventions") }
val fromProperties: String by project
val local: String = "1"
dependencies {
    implementation(libs.acme.a)
    implementation(libs.bundles.pair)
    implementation("com.acme", "d", local)
    testImplementation("com.acme:e:${property("fromProperties")}")
    implementation(project(":other"))
}
"#;

pub const CATALOG: &str = r#"
[versions]
one = "1"
[libraries]
acme-a = { module = "com.acme:a", version.ref = "one" }
b = "com.acme:b:1"
c = { group = "com.acme", name = "c", version = { strictly = "1" } }
unused = "com.acme:wrong:1"
[bundles]
pair = ["b", "c"]
"#;

/// Version 2 of everything is installed too, so a version that is not understood shows.
pub fn with_libraries(files: &[(&str, &str)]) -> Tree {
    let tree = Tree::new(files);
    tree.write("app/gradle.properties", "fromProperties = 1\r\n");
    for name in ["a", "b", "c", "d", "e", "f", "g", "wrong"] {
        tree.install(name, "1", "");
        tree.install(name, "2", "");
    }
    tree.install("bom", "1", &managed(&[("f", "1", "")]));
    tree
}

#[test]
fn a_groovy_script_is_read() {
    let tree = with_libraries(&[("app/build.gradle", GROOVY), ("app/vendor/own.jar", ""), ("app/src/A.java", "")]);
    let project = tree.discover("app");
    assert_eq!(jars(&project), ["a-1", "b-1", "c-1", "d-1", "e-1", "f-1", "own"]);
    assert_eq!(project.sources[0].encoding.unwrap().name(), "Shift_JIS");
    assert_eq!(project.notes, [""; 0]);
}

#[test]
fn a_kotlin_module_takes_from_its_root_its_catalog_and_its_conventions() {
    let root = r#"subprojects { dependencies { api("com.acme:f:1") } }; dependencies { api("com.acme:wrong:1") }"#;
    let tree = with_libraries(&[
        ("app/settings.gradle.kts", ""),
        ("app/build.gradle.kts", root),
        ("app/gradle/libs.versions.toml", CATALOG),
        ("app/buildSrc/src/main/kotlin/acme.conventions.gradle.kts", r#"dependencies { api("com.acme:g:1") }"#),
        ("app/core/build.gradle.kts", KOTLIN),
        ("app/core/src/main/java/A.java", ""),
        ("app/other/build/classes/java/main/B.class", ""),
    ]);
    assert_eq!(jars(&tree.discover("app/core")), ["main", "f-1", "g-1", "a-1", "b-1", "c-1", "d-1", "e-1"]);
}

#[test]
fn jars_and_poms_come_from_gradles_cache() {
    let tree = Tree::new(&[
        ("app/build.gradle", "dependencies { implementation 'com.acme:web:1.+' }"),
        ("app/src/A.java", ""),
        ("cache/com.acme/web/1.4/0a/web-1.4.pom", &pom("web", "1.4", &dependencies(&[("log", "1", "")]))),
        ("cache/com.acme/web/1.4/1b/web-1.4.jar", ""),
        ("cache/com.acme/web/2.0/2c/web-2.0.jar", ""),
        ("cache/com.acme/log/1/3d/log-1-sources.jar", ""),
        ("cache/com.acme/log/1/4e/log-1.jar", ""),
    ]);
    assert_eq!(jars(&tree.discover("app")), ["web-1.4", "log-1"]);
}

#[test]
fn a_half_typed_script_costs_no_sources() {
    let tree = with_libraries(&[("app/src/A.java", ""), ("app/gradle/libs.versions.toml", CATALOG)]);
    let mut rng = fastrand::Rng::with_seed(1);
    for script in [GROOVY, KOTLIN].repeat(150) {
        let mut script: Vec<char> = script.chars().collect();
        for _ in 0..8 {
            let at = rng.usize(..script.len());
            script[at] = rng.choice("{}()[]'\"$\\/*:=é\n".chars().collect::<Vec<_>>()).unwrap();
        }
        tree.write("app/build.gradle", script.into_iter().collect::<String>());
        assert_eq!(tree.discover("app").sources.len(), 1);
    }
}
