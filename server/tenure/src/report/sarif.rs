//! SARIF 2.1.0, with each route as a code flow.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tenure_ide::{Analysis, Diagnostic, Place, Severity};

use super::{Report, Sources, slashed};
use crate::baseline::{Identity, relative};

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub fn findings(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let codes = Vec::from_iter(report.diagnostics.iter().map(|found| found.code).collect::<BTreeSet<_>>());
    let mut occurrences = BTreeMap::<u64, usize>::new();
    let results = report.diagnostics.iter().map(|found| {
        let mut result = result(found, report.sources);
        let hash = fingerprint(&Identity::of(found, report.sources, Path::new(".")));
        let occurrence = occurrences.entry(hash).and_modify(|seen| *seen += 1).or_insert(1);
        result["partialFingerprints"] = json!({"tenure/v1": format!("{hash:016x}:{occurrence}")});
        result["ruleIndex"] = codes.partition_point(|&code| code < found.code).into();
        result
    });
    let notification = |level| move |text: &String| json!({"level": level, "message": message(text)});
    let notifications =
        report.failures.iter().map(notification("error")).chain(report.notes.iter().map(notification("note")));
    let run = json!({
        "tool": {"driver": {
            "name": "Tenure",
            "semanticVersion": env!("CARGO_PKG_VERSION"),
            "rules": codes.iter().map(|code| rule(code)).collect::<Vec<_>>(),
        }},
        "invocations": [{
            "executionSuccessful": report.failures.is_empty(),
            "toolExecutionNotifications": notifications.collect::<Vec<_>>(),
        }],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results.collect::<Vec<_>>(),
    });
    let schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
    super::json::write(out, &json!({"$schema": schema, "version": "2.1.0", "runs": [run]}))
}

fn rule(code: &str) -> Value {
    let Some(page) = Analysis::explain_code(code) else { return json!({"id": code}) };
    json!({
        "id": code,
        "shortDescription": {"text": super::summary::gist(page)},
        "help": {"text": page, "markdown": page},
    })
}

fn result(found: &Diagnostic, sources: &Sources) -> Value {
    let help = found.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    let mut result = json!({
        "ruleId": found.code,
        "level": match found.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "note",
        },
        "message": message(&format!("{}{help}", found.message)),
        "locations": [{"physicalLocation": location(&found.place, sources)}],
    });
    if found.related.is_empty() {
        return result;
    }
    let step = |place, text: &str| json!({"physicalLocation": location(place, sources), "message": message(text)});
    let mut steps: Vec<_> = found.related.iter().map(|related| step(&related.place, &related.message)).collect();
    // The schema wants related locations to differ, and a route may pass one place twice.
    let numbered = steps.iter().cloned().zip(1..).map(|(mut step, id)| {
        step["id"] = id.into();
        step
    });
    result["relatedLocations"] = numbered.collect();
    // An audit's finding sits on the field, where its route begins; any other sits where its route ends.
    let position = if matches!(found.code, "escapes" | "modified-outside") { 0 } else { steps.len() };
    steps.insert(position, step(&found.place, found.label.as_ref().unwrap_or(&found.message)));
    let locations: Vec<_> = steps.into_iter().map(|step| json!({"location": step})).collect();
    result["codeFlows"] = json!([{"threadFlows": [{"locations": locations}]}]);
    result
}

fn location(place: &Place, sources: &Sources) -> Value {
    let span = sources.span(place);
    let from_here = relative(&place.path, Path::new("."));
    let uri = if place.path.is_absolute() && from_here.starts_with("../") {
        let path = utf8_percent_encode(slashed(&place.path).trim_start_matches('/'), ENCODED).to_string();
        format!("file:///{}", path.replace("%3A", ":"))
    } else {
        utf8_percent_encode(&from_here, ENCODED).to_string()
    };
    json!({
        "artifactLocation": {"uri": uri},
        "region": {"startLine": span.line, "startColumn": span.column, "endLine": span.end_line, "endColumn": span.end_column},
    })
}

/// In a SARIF message, braces mark a placeholder and `[…](…)` a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (")})
}

/// FNV-1a, because the standard library's hash may change between releases.
fn fingerprint(identity: &Identity) -> u64 {
    let parts = [&identity.path, &identity.member, &identity.code, &identity.text];
    let bytes = parts.into_iter().flat_map(|part| part.bytes().chain([0]));
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}
