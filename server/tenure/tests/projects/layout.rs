use tenure::config::{self, Settings};
use tenure::project::Project;

use crate::tree::{Tree, jars};

const FILES: [&str; 11] = [
    "app/src/main/java/acme/A.java",
    "app/src/main/java/acme/target/InPackage.java",
    "app/src/main/java/acme/ScratchKept.java",
    "app/src/main/java/acme/ScratchPad.java",
    "app/src/main/java/acme/._A.java",
    "app/src/main/resources/Template.java",
    "app/src/generated/java/Parser.java",
    "app/target/generated-sources/annotations/Mapper.java",
    "app/target/classes/Copy.java",
    "app/old/Ignored.java",
    "app/.idea/Hidden.java",
];

fn app() -> Tree {
    let tree = Tree::new(&FILES.map(|path| (path, "")));
    tree.write("app/pom.xml", "<project/>");
    tree.write("app/.gitignore", "\u{FEFF}/target/\r\nold/\r\ngenerated\r\nScratch*\r\n");
    tree.write("app/src/.gitignore", "!ScratchKept.java");
    tree
}

#[test]
fn ignored_files_are_left_out_and_generated_ones_marked() {
    let tree = app();
    let project = tree.discover("app");
    let expected = [
        "app/src/generated/java/Parser.java*",
        "app/src/main/java/acme/A.java",
        "app/src/main/java/acme/ScratchKept.java",
        "app/src/main/java/acme/target/InPackage.java",
        "app/target/generated-sources/annotations/Mapper.java*",
    ];
    assert_eq!(tree.sources(&project), expected);
    for path in FILES.map(|path| tree.path(path)) {
        assert_eq!(project.classify(&path).as_ref(), project.sources.iter().find(|file| file.path == path));
    }
    assert!(project.classify(&tree.path("app/src/main/java/unsaved/New.java")).is_some());
    assert_eq!(project.classify(&tree.path("elsewhere/New.java")), None);
}

#[test]
fn what_is_named_is_read_even_if_ignored_and_only_once() {
    let tree = app();
    let paths = [FILES[3], "app/old", "app/src/main/java/acme", FILES[0], FILES[7]];
    let sources = tree.sources(&tree.discover_with(&paths, &Settings::default()));
    assert_eq!(sources, [FILES[9], FILES[0], FILES[2], FILES[3], FILES[1], &format!("{}*", FILES[7])]);
}

#[test]
fn patterns_exclude_files_and_choose_disciplines() {
    let tree = app();
    let rules = "exclude = ['generated*', 'src/*/A.java', './src/main/java/acme/Scratch*']
        [[paths]]\ninclude = ['src']\ndiscipline = 'classic'
        [[paths]]\ninclude = ['**/target/']\ndiscipline = 'strict'";
    tree.write("app/tenure.toml", rules);
    let (_, settings) = config::load(&tree.path("app/src/main")).unwrap().unwrap();
    let project = tree.discover_with(&["app"], &settings);
    assert_eq!(tree.sources(&project), [FILES[0], FILES[1]]);
    let disciplines: Vec<_> = project.sources.iter().map(|file| file.discipline.as_deref()).collect();
    assert_eq!(disciplines, [Some("classic"), Some("strict")]);
    assert_eq!(project.classify(&tree.path(FILES[2])), None);
}

#[test]
fn a_pattern_does_not_match_the_folders_above_the_project() {
    let tree = Tree::new(&[("test/app/A.java", ""), ("test/app/test/B.java", "")]);
    let settings = Settings { exclude: vec!["**/test/**".into()], ..Settings::default() };
    assert_eq!(tree.sources(&tree.discover_with(&["test/app"], &settings)), ["test/app/A.java"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_repeat_nothing() {
    let tree = Tree::new(&[("app/src/A.java", ""), ("common/B.java", ""), ("beside/C.java", "")]);
    let links = [("..", "app/src/loop"), ("..", "app/up"), ("src", "app/alias"), ("../common", "app/common")];
    for (target, link) in links.into_iter().chain([("src/A.java", "app/Also.java"), ("nowhere", "app/Broken.java")]) {
        std::os::unix::fs::symlink(target, tree.path(link)).unwrap();
    }
    let project = tree.discover("app");
    assert_eq!(tree.sources(&project), ["app/common/B.java", "app/src/A.java"]);
    assert!(project.notes[0].contains("Broken.java"));
}

#[test]
fn a_bare_folder_uses_the_jars_in_lib() {
    let files = ["app/src/p/A.java", "app/lib/a.jar", "app/lib/a-sources.jar", "app/lib/deep/b.jar", "more/c.jar"];
    let tree = Tree::new(&files.map(|path| (path, "")));
    tree.write("app/.gitignore", "*.jar");
    assert_eq!(jars(&tree.discover("app")), ["a", "b"]);
    let settings = Settings { classpath: vec![tree.path("more/*")], ..Settings::default() };
    assert_eq!(jars(&tree.discover_with(&["app/src/p"], &settings)), ["c", "a", "b"]);
}

#[test]
fn eclipse_names_libraries_and_the_encoding() {
    let entries = "<classpath><classpathentry kind='src' path='src'/><classpathentry kind='lib' path='third/a.jar'/>
        <classpathentry kind='lib' path='/common/b.jar'/><classpathentry kind='lib' path='gone.jar'/>
        <classpathentry kind='var' path='M2_REPO/com/acme/log/1/log-1.jar'/></classpath>";
    let tree = Tree::new(&[
        ("app/.classpath", entries),
        ("app/src/A.java", ""),
        ("app/third/a.jar", ""),
        ("common/b.jar", ""),
    ]);
    tree.write("app/.settings/org.eclipse.core.resources.prefs", "encoding/<project>=GBK\r\n");
    tree.install("log", "1", "");
    let project = tree.discover("app");
    assert_eq!(jars(&project), ["a", "b", "log-1"]);
    assert_eq!(project.sources[0].encoding.unwrap().name(), "GBK");
    assert!(project.notes[0].contains("gone.jar"));
}

#[test]
fn a_bad_argument_is_named() {
    let tree = app();
    let failure = |path: &str, settings: Settings| Project::discover(&[tree.path(path)], &settings).unwrap_err();
    let none = Settings::default;
    assert!(failure("absent", none()).contains("absent"));
    assert!(failure("app/pom.xml", none()).contains("pom.xml"));
    assert!(failure("app", Settings { jdk: Some("no-jdk".into()), ..none() }).contains("no-jdk"));
    assert!(failure("app", Settings { stubs: vec!["no.astub".into()], ..none() }).contains("no.astub"));
    assert!(failure("app", Settings { encoding: Some("klingon".into()), ..none() }).contains("klingon"));
    assert!(failure("app", Settings { exclude: vec!["a[".into()], ..none() }).contains("`a[`"));
}

#[test]
fn stubs_are_not_sources() {
    let tree = Tree::new(&[("A.java", ""), ("stubs/a.astub", ""), ("stubs/b/List.java", ""), ("stubs/notes.txt", "")]);
    let project = tree.discover_with(&[""], &Settings { stubs: vec![tree.path("stubs")], ..Settings::default() });
    assert_eq!(project.stubs, [tree.path("stubs/a.astub"), tree.path("stubs/b/List.java")]);
    assert_eq!(tree.sources(&project), ["A.java"]);
}
