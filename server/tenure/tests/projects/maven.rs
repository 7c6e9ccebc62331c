use tenure::config::Settings;

use crate::tree::{Tree, dependencies, id, jars, managed, pom};

fn app(body: &str) -> Tree {
    Tree::new(&[("app/pom.xml", &pom("app", "1", body)), ("app/src/main/java/A.java", "")])
}

#[test]
fn transitive_dependencies_follow_mavens_rules() {
    let exclusion =
        "<exclusions><exclusion><groupId>*</groupId><artifactId>banned</artifactId></exclusion></exclusions>";
    let tree = app(&dependencies(&[("web", "1", exclusion), ("log", "1", "<scope>test</scope>")]));
    let (optional, test) = ("<optional>true</optional>", "<scope>test</scope>");
    let needs = [("log", "2", ""), ("json", "[1,3)", ""), ("extra", "1", optional), ("junit", "1", test)];
    tree.install("web", "1", &dependencies(&needs));
    tree.install("json", "2.10", &dependencies(&[("banned", "1", ""), ("web", "1", "")]));
    let rest =
        [("log", "1"), ("log", "2"), ("json", "2.9"), ("json", "3"), ("extra", "1"), ("junit", "1"), ("banned", "1")];
    rest.iter().for_each(|(name, version)| tree.install(name, version, ""));
    let project = tree.discover("app");
    assert_eq!(jars(&project), ["web-1", "log-1", "json-2.10"]);
    assert_eq!(project.notes, [""; 0]);
}

#[test]
fn parents_properties_and_boms_give_versions() {
    let properties = "<properties><log.version>${major}.5</log.version><major>1</major></properties>";
    let parent = format!("<parent>{}<relativePath/></parent>", id("corporate", "7"));
    let tree = app(&format!("{parent}{properties}{}", dependencies(&[("log", "", ""), ("web", "", "")])));
    let versions = managed(&[("bom", "1", "<type>pom</type><scope>import</scope>"), ("log", "${log.version}", "")]);
    let defaults = "<log.version>9</log.version><project.build.sourceEncoding>Cp1251</project.build.sourceEncoding>";
    tree.install("corporate", "7", &format!("<name>S&oslash;n</name><properties>{defaults}</properties>{versions}"));
    tree.install("bom", "1", &managed(&[("log", "9", ""), ("web", "${project.version}", ""), ("json", "2", "")]));
    tree.install("web", "1", &dependencies(&[("json", "3", "")]));
    for (name, version) in [("log", "1.5"), ("log", "9"), ("web", "2"), ("json", "2"), ("json", "3")] {
        tree.install(name, version, "");
    }
    let project = tree.discover("app");
    assert_eq!(jars(&project), ["log-1.5", "web-1", "json-2"]);
    assert_eq!(project.sources[0].encoding.unwrap().name(), "windows-1251");
    let settings =
        Settings { encoding: Some("UTF-8".into()), classpath: vec!["own.jar".into()], ..Settings::default() };
    let overridden = tree.discover_with(&["app"], &settings);
    assert_eq!((overridden.sources[0].encoding.unwrap().name(), jars(&overridden)[0].as_str()), ("UTF-8", "own"));
}

#[test]
fn a_sibling_module_comes_from_its_sources_or_else_its_classes() {
    let parent = format!("<parent>{}</parent>", id("all", "1"));
    let tree = Tree::new(&[
        ("all/pom.xml", &pom("all", "1", "<modules><module>core</module><module>ui</module></modules>")),
        ("all/core/pom.xml", &pom("core", "1", &format!("{parent}{}", dependencies(&[("log", "1", "")])))),
        ("all/core/src/main/java/Core.java", ""),
        ("all/core/target/classes/Core.class", ""),
        ("all/ui/pom.xml", &pom("ui", "1", &format!("{parent}{}", dependencies(&[("core", "1", "")])))),
        ("all/ui/src/main/java/Ui.java", ""),
    ]);
    tree.install("log", "1", "");
    tree.install("core", "1", "");
    assert_eq!(jars(&tree.discover("all")), ["log-1"]);
    assert_eq!(jars(&tree.discover("all/ui")), ["classes", "log-1"]);
    assert_eq!(jars(&tree.discover("all/ui/src/main/java/Ui.java")), ["classes", "log-1"]);
}

#[test]
fn what_is_missing_or_replaced_is_said() {
    let tree = app(&dependencies(&[("absent", "1", ""), ("log", "2", "")]));
    tree.install("log", "1.9", "");
    let project = tree.discover("app");
    assert_eq!(jars(&project), ["log-1.9"]);
    assert!(project.notes[0].contains("com.acme:log:2 (read 1.9)"), "{:?}", project.notes);
    assert!(project.notes[1].contains("com.acme:absent:1"), "{:?}", project.notes);
}

#[test]
fn a_broken_pom_is_named_and_the_sources_are_still_found() {
    let project = app("<dependencies>").discover("app");
    assert_eq!((project.sources.len(), project.notes.len()), (1, 1));
    assert!(project.notes[0].contains("pom.xml"));
}

#[test]
fn cycles_end() {
    let cycles = format!("<parent>{}</parent><properties><v>${{v}}${{v}}</v></properties>", id("loop", "1"));
    let tree = app(&format!("{cycles}<modules><module>.</module></modules>{}", dependencies(&[("log", "${v}", "")])));
    tree.install("loop", "1", &format!("{cycles}{}", managed(&[("loop", "1", "<scope>import</scope>")])));
    tree.install("log", "1", "");
    assert_eq!(jars(&tree.discover("app")), ["log-1"]);
}
