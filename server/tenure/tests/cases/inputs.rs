//! Files, libraries and projects as people have them, through the binary.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::case::tenure;

const ORDER: &str = "import java.util.*;\n// Größe\nclass Order {\n    final /*@Rep*/ List<String> größen = new ArrayList<>();\n    void leeren(Order über) { String é = \"é\"; über.größen.clear(); }\n}\n";

fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn answer(command: &mut Command) -> Value {
    serde_json::from_slice(&command.output().unwrap().stdout).unwrap()
}

fn check(folder: &TempDir, args: &[&str]) -> Value {
    answer(tenure().current_dir(folder).args(["check", "--format", "json"]).args(args))
}

/// As `file:line:column code`.
fn places(answer: &Value) -> Vec<String> {
    let place = |d: &Value| {
        format!(
            "{}:{}:{} {}",
            d["path"].as_str().unwrap().trim_start_matches("./"),
            d["line"],
            d["column"],
            d["code"].as_str().unwrap()
        )
    };
    answer["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_error_at_the_same_place() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{ORDER}").encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 9] = [
        ORDER.into(),
        format!("\u{feff}{ORDER}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        ORDER.chars().map(|character| character as u8).collect(),
        ORDER.replace('\n', "\r\n").into(),
        ORDER.replace('\n', "\r").into(),
        format!("{ORDER}\u{1a}").into(),
        ORDER.replace("final", "// \\u000a \\u0066inal").replace("größen =", "gr\\uu00f6\\u00DFen \\u003d").into(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        let found = check(&folder(&[("mein Café [1]/Order.java", bytes)]), &["."]);
        assert_eq!(places(&found), ["mein Café [1]/Order.java:5:47 foreign-write"], "variant {index}");
    }
}

#[test]
fn with_no_jdk_the_model_supplies_the_signatures() {
    let folder = folder(&[("Order.java", ORDER.as_bytes())]);
    let found = answer(
        tenure().current_dir(&folder).env_remove("JAVA_HOME").env("PATH", "").args(["check", "--format", "json", "."]),
    );
    assert_eq!(places(&found), ["Order.java:5:47 foreign-write"]);
    assert_eq!((&found["summary"]["unresolved"], &found["summary"]["files"]), (&0.into(), &1.into()));
}

#[test]
fn an_annotated_library_protects_its_clients() {
    let library = "package lib; import java.util.*; import tenure.qual.*;
        public class Team {
            public final @Rep List<@Rep Date> games = new ArrayList<>();
            public @Any List<String> names() { return null; }
            public @Pure int size() { return 0; }
            public void reset() {}
        }";
    let client = "class Fan {\n void meddle(lib.Team team) {\n team.names().size();\n team.names().clear();\n team.games.get(0).setTime(0);\n}
        /*@Rep*/ lib.Team own;\n void other(Fan fan) {\n fan.own.size();\n fan.own.reset();\n}}";
    let folder = folder(&[("lib/Team.java", library.as_bytes()), ("client/Fan.java", client.as_bytes())]);
    assert!(
        tenure().current_dir(&folder).args(["annotations", "--out", "qual.jar"]).output().unwrap().status.success()
    );
    assert!(
        Command::new("javac")
            .current_dir(&folder)
            .args(["-cp", "qual.jar", "-d", "classes", "lib/Team.java"])
            .status()
            .unwrap()
            .success()
    );
    let found = places(&check(&folder, &["client", "--classpath", "classes"]));
    assert_eq!(found, ["4:2", "5:2", "10:2"].map(|at| format!("client/Fan.java:{at} foreign-write")));
}

#[test]
fn guava_resolves_and_its_immutable_collections_keep_their_elements_owners() {
    let source = "import com.google.common.collect.*; import java.util.*;
class Log {
    final /*@Rep*/ List</*@Rep*/ Date> dates = Lists.newArrayList();
    ImmutableList<Date> dates() { return ImmutableList.copyOf(dates); }
    void meddle(Log other) {
other.dates().reverse().get(0).setTime(0);
    }
}";
    let folder = folder(&[("Log.java", source.as_bytes())]);
    let found = check(&folder, &[".", "--classpath", "/usr/share/java/guava.jar"]);
    assert_eq!(
        (places(&found), &found["summary"]["unresolved"]),
        (vec!["Log.java:6:1 foreign-write".to_owned()], &0.into())
    );
    let without = check(&folder, &["."]);
    assert!(places(&without).is_empty() && without["summary"]["unresolved"].as_u64() > Some(0));
}

#[test]
fn lomboks_members_resolve_and_a_leak_through_one_is_reported_on_the_field() {
    let source = "import java.util.*; import lombok.*;
@Data @Builder @AllArgsConstructor @RequiredArgsConstructor
public class Team {
    private final String name;
    private boolean active;
    private final /*@Rep*/ List<String> members = new ArrayList<>();
}
class League {
    void run() {
        val team = Team.builder().name(\"a\").active(true).build();
        new Team(team.getName().trim(), team.isActive()).setActive(false);
new Team(\"b\").getMembers().clear();
    }
}";
    let found = check(&folder(&[("Team.java", source.as_bytes())]), &["."]);
    assert_eq!(places(&found), ["Team.java:6:41 exposed-rep", "Team.java:12:1 foreign-write"]);
    assert_eq!(found["summary"]["unresolved"], 0);
}

#[test]
fn two_modules_that_declare_one_class_do_not_disturb_each_other() {
    let order = |mark: &str| format!("package shop; class Order {{ {mark} StringBuilder log; }}");
    let client = b"package shop; class Shop { void run(Order order) {\norder.log.append(1); } }";
    for owning in ["a", "b"] {
        let [a, b] = ["a", "b"].map(|module| order(if module == owning { "/*@Rep*/" } else { "" }));
        let files: [(_, &[u8]); 4] = [
            ("a/shop/Order.java", a.as_bytes()),
            ("a/shop/Shop.java", client),
            ("b/shop/Order.java", b.as_bytes()),
            ("b/shop/Shop.java", client),
        ];
        assert_eq!(places(&check(&folder(&files), &["."])), [format!("{owning}/shop/Shop.java:2:1 foreign-write")]);
    }
}

#[test]
fn a_file_with_syntax_errors_is_checked_as_far_as_it_parses() {
    for broken in ["void half() { int x = ; foo(. }", "void half( {}", "int", "void half() { if (true) { }"] {
        let text = ORDER.replace("clear(); }\n", &format!("clear(); }}\n    {broken}\n"));
        let found = check(&folder(&[("Order.java", text.as_bytes())]), &["."]);
        assert!(places(&found).contains(&"Order.java:5:47 foreign-write".to_owned()), "{broken}: {found}");
        assert_eq!(found["summary"]["files_with_syntax_errors"], 1, "{broken}");
    }
}

#[test]
fn a_file_past_a_limit_is_named_and_the_check_does_not_pass() {
    let deep = format!("class Deep {{ int x = {}1{}; }}", "(".repeat(150_000), ")".repeat(150_000));
    let output = tenure().arg("check").arg(folder(&[("Deep.java", deep.as_bytes())]).path()).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.code() == Some(2) && said.contains("Deep.java") && said.contains("100000"), "{said}");
}

#[test]
fn the_playlist_checks_clean_until_its_album_is_added_to() {
    let read = |name: &str| {
        fs::read_to_string(crate::root().join("test-workspaces/playlist/src/main/java/playlist").join(name)).unwrap()
    };
    let (chain, player) = (read("Chain.java"), read("Player.java"));
    for mode in ["infer", "default"] {
        let found = |player: &str| {
            places(&check(
                &folder(&[("Chain.java", chain.as_bytes()), ("Player.java", player.as_bytes())]),
                &[".", "--unannotated", mode],
            ))
        };
        assert_eq!(found(&player), [""; 0], "{mode}");
        assert_eq!(found(&player.replace("queue.add", "album.add")), ["Player.java:20:9 readonly-write"], "{mode}");
    }
}
