use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tenure::config::{self, Settings};

use crate::tree::Tree;

fn load(bytes: impl AsRef<[u8]>) -> Result<Settings, String> {
    config::load_file(&Tree::new(&[]).write("tenure.toml", bytes))
}

fn docs(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(name)).unwrap()
}

#[test]
fn the_nearest_file_is_read_and_its_paths_start_from_it() {
    let tree = Tree::new(&[("tenure.toml", "ranking = 'paper'"), ("app/tenure.toml", "classpath = ['../lib/a.jar']")]);
    let (path, settings) = config::load(&tree.path("app/src/A.java")).unwrap().unwrap();
    assert_eq!(path, tree.path("app/tenure.toml"));
    assert_eq!(settings, Settings { classpath: vec![tree.path("lib/a.jar")], ..Settings::default() });
}

#[test]
fn a_mistake_names_its_line_and_the_nearest_right_word() {
    let cases = [
        ("\ndisciplin = 'auto'", ":2:1: unknown key `disciplin`; did you mean `discipline`?"),
        ("discipline = 'Universe'", ":1:14: unknown value `Universe`; did you mean `universe`?"),
        ("\r\rranking = 'x'", ":3:11: unknown value `x`; expected `owned` or `paper`"),
        ("[severity]\na = 'off'\nb = 'warn'", ":3:5: unknown value `warn`; did you mean `warning`?"),
        ("[[paths]]\nincludes = []", ":2:1: unknown key `includes`; did you mean `include`?"),
        ("[[paths]]\ninclude = []", ":1:1: missing key `discipline`"),
        ("exclude = 'gen'", ":1:11: invalid type: string \"gen\", expected a list in [ ]"),
        ("exclude = ['a[']", ":1:11: `a[` is not a valid pattern"),
        ("modifier = 'yes'", "expected true or false"),
        ("version = 2", ":1:11: this Tenure reads `version = 1`"),
        ("encoding = 'utf-9'", "did you mean `UTF-8`?"),
        (r#"jdk = "C:\jdk""#, "'single quotes'"),
    ];
    for (text, expected) in cases {
        let message = load(text).unwrap_err();
        assert!(message.contains("tenure.toml:") && message.contains(expected), "{message}");
    }
    assert!(Settings::from_json(json!({"stub": []})).unwrap_err().contains("did you mean `stubs`?"));
}

#[test]
fn the_file_may_be_saved_in_any_way() {
    let text = "# Größe\r\nmodifier = false\r\n";
    let utf16: Vec<u8> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = text.chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{FEFF}{text}\u{1A}").into_bytes(), text.replace('\n', "").into_bytes(), utf16, latin1] {
        assert_eq!(load(bytes).unwrap().modifier, Some(false));
    }
}

#[test]
fn stronger_settings_win_and_lists_are_joined() {
    let read = |value| Settings::from_json(value).unwrap();
    let file = json!({"ranking": "paper", "modifier": true, "classpath": ["a"], "severity": {"x": "off", "y": "off"}});
    let flags = json!({"modifier": false, "classpath": ["b"], "severity": {"x": "info"}});
    let both =
        json!({"ranking": "paper", "modifier": false, "classpath": ["b", "a"], "severity": {"x": "info", "y": "off"}});
    assert_eq!(read(file).overlay(read(flags)), read(both));
}

#[test]
fn the_manuals_example_is_valid() {
    let manual = docs("configuration.md");
    let example = manual.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(load(example).unwrap().paths[0].discipline, "strict");
}

/// A value that a schema allows, with every key filled in.
fn example(schema: &Value) -> Value {
    match (schema["type"].as_str(), schema["properties"].as_object()) {
        (None, _) => schema["enum"][0].clone(),
        (Some("boolean"), _) => json!(true),
        (Some("string"), _) => json!("UTF-8"),
        (Some("array"), _) => json!([example(&schema["items"])]),
        (_, Some(properties)) => properties.iter().map(|(key, schema)| (key.clone(), example(schema))).collect(),
        (_, None) => json!({"code": example(&schema["additionalProperties"])}),
    }
}

#[test]
fn the_schema_agrees_with_the_parser() {
    let schema: Value = serde_json::from_str(&docs("tenure.schema.json")).unwrap();
    // The parser refuses a key that only the schema has, and writes back one that only it has.
    let full = example(&schema);
    assert_eq!(serde_json::to_value(Settings::from_json(full.clone()).unwrap()).unwrap(), full);
    let choices = [
        ("discipline", config::DISCIPLINES),
        ("unannotated", config::UNANNOTATED),
        ("ranking", config::RANKINGS),
        ("severity/additionalProperties", config::SEVERITIES),
        ("paths/items/properties/discipline", config::DISCIPLINES),
    ];
    for (place, accepted) in choices {
        assert_eq!(schema.pointer(&format!("/properties/{place}/enum")), Some(&json!(accepted)));
    }
}
