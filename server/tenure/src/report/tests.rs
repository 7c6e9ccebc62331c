use std::path::Path;

use serde_json::{Value, json};
use tenure_ide::{Place, Related, TextRange};

use super::*;

const SHOP: &str = "class Shop {\r  /* é😀 */ order.items().clear();\r}";
const ORDER: &str = "class Order {\r\n  @Rep List<Item> items;\r\n  List<Item> items() { return items; }\r\n}\r\n";

/// An error in a file with bare CR line ends, whose route is in one with CRLF.
pub fn leak() -> (Sources, Diagnostic) {
    let place = |path: &str, text: &str, part: &str| {
        let start = text.find(part).unwrap() as u32;
        Place { path: path.into(), range: TextRange::new(start, start + part.len() as u32) }
    };
    let step = |part, message: &str| Related { place: place("Order.java", ORDER, part), message: message.into() };
    let diagnostic = Diagnostic {
        place: place("a, b/Shop.java", SHOP, "order.items().clear()"),
        code: "foreign-write",
        severity: Severity::Error,
        message: "`clear()` changes a list that `Order` owns".into(),
        label: Some("only the order may change it".into()),
        help: Some("return a {100%} copy".into()),
        related: vec![step("@Rep", "owned here"), step("return items;", "handed out here")],
        member: "Shop.cancel".into(),
    };
    (Sources::new([("a, b/Shop.java".into(), SHOP.into()), ("Order.java".into(), ORDER.into())]), diagnostic)
}

fn written(write: impl Fn(&mut Vec<u8>, &Report) -> std::io::Result<()>) -> String {
    let (sources, diagnostic) = leak();
    let summary = Summary { files: 2, lines: 7, ..Summary::default() };
    let failures = vec!["Big.java was not checked".into()];
    let report = Report {
        diagnostics: &[diagnostic],
        sources: &sources,
        summary: &summary,
        failures,
        notes: vec![],
        accepted: 0,
    };
    let mut out = Vec::new();
    write(&mut out, &report).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn text_shows_both_ends() {
    let (sources, diagnostic) = leak();
    let expected = "\
error[foreign-write]: `clear()` changes a list that `Order` owns
 --> a, b/Shop.java:2:12
  |
2 |   /* é😀 */ order.items().clear();
  |             ^^^^^^^^^^^^^^^^^^^^^ only the order may change it
  |
 ::: Order.java:2:3
  |
2 |   @Rep List<Item> items;
  |   ---- owned here
3 |   List<Item> items() { return items; }
  |                        ------------- handed out here
  |
  = help: return a {100%} copy";
    assert_eq!(anstream::adapter::strip_str(&text::diagnostic(&diagnostic, &sources)).to_string(), expected);
}

#[test]
fn text_takes_any_range() {
    let (sources, mut diagnostic) = leak();
    for (path, text) in [("a, b/Shop.java", SHOP), ("Order.java", ORDER), ("Gone.java", "")] {
        for start in 0..text.len() as u32 + 2 {
            for length in [0, 1, 30] {
                diagnostic.place = Place { path: path.into(), range: TextRange::new(start, start + length) };
                assert!(text::diagnostic(&diagnostic, &sources).contains(path));
            }
        }
    }
}

#[test]
fn json_columns_count_characters_from_one() {
    let json: Value = serde_json::from_str(&written(json::findings)).unwrap();
    let found = &json["diagnostics"][0];
    assert_eq!(["line", "column", "end_line", "end_column"].map(|key| &found[key]), [2, 12, 2, 33]);
    assert_eq!(found["severity"], "error");
    assert_eq!(found["related"][1]["line"], 3);
    assert_eq!(json["summary"]["skipped"], json!(["Big.java was not checked"]));
}

#[test]
fn sarif_gives_the_route_as_a_code_flow() {
    let sarif: Value = serde_json::from_str(&written(sarif::findings)).unwrap();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    let steps = result["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    let files: Vec<_> =
        steps.iter().map(|step| &step["location"]["physicalLocation"]["artifactLocation"]["uri"]).collect();
    assert_eq!(files, ["Order.java", "Order.java", "a%2C%20b/Shop.java"]);
    assert!(result["message"]["text"].as_str().unwrap().ends_with("a {{100%}} copy"));
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], result["ruleId"]);
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}

#[test]
fn github_commands_stay_on_one_line() {
    assert_eq!(
        written(|out, report| github::findings(out, report, Path::new("."))),
        "::error file=a%2C b/Shop.java,line=2,endLine=2,col=12,endColumn=33,title=tenure foreign-write::`clear()` changes \
         a list that `Order` owns%0AOrder.java:2:3: owned here%0AOrder.java:3:24: handed out here%0Ahelp: return a \
         {100%25} copy\n::error title=tenure::Big.java was not checked\n"
    );
}

#[test]
fn the_totals_do_not_pass_over_a_skipped_file() {
    let totals = written(|out, report| std::io::Write::write_all(out, summary::totals(report).as_bytes()));
    assert_eq!(totals, "1 error in 2 files (7 lines); INCOMPLETE: 1 file not checked");
}
