//! The JSON that scripts depend on. Fields may be added, but never renamed or taken away.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};
use tenure_ide::{Inference, Place, Severity, SlotKind};

use super::{Report, Sources};

/// A place, and what is said of it.
#[derive(Serialize)]
struct At<'a, T> {
    path: Cow<'a, str>,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    #[serde(flatten)]
    content: T,
}

fn at<'a, T>(place: &'a Place, sources: &Sources, content: T) -> At<'a, T> {
    let span = sources.span(place);
    let path = place.path.to_string_lossy();
    At { path, line: span.line, column: span.column, end_line: span.end_line, end_column: span.end_column, content }
}

pub fn findings(out: &mut impl Write, report: &Report) -> io::Result<()> {
    #[derive(Serialize)]
    struct Finding<'a> {
        severity: Severity,
        code: &'a str,
        message: &'a str,
        label: Option<&'a str>,
        help: Option<&'a str>,
        related: Vec<At<'a, Value>>,
    }
    #[derive(Serialize)]
    struct Findings<'a> {
        diagnostics: Vec<At<'a, Finding<'a>>>,
        summary: Value,
    }

    let diagnostics = report.diagnostics.iter().map(|found| {
        let related =
            found.related.iter().map(|step| at(&step.place, report.sources, json!({"message": step.message})));
        let finding = Finding {
            severity: found.severity,
            code: found.code,
            message: &found.message,
            label: found.label.as_deref(),
            help: found.help.as_deref(),
            related: related.collect(),
        };
        at(&found.place, report.sources, finding)
    });
    write(out, &Findings { diagnostics: diagnostics.collect(), summary: summary(report) })
}

pub fn inference(out: &mut impl Write, inference: &Inference, report: &Report) -> io::Result<()> {
    #[derive(Serialize)]
    struct Slot<'a> {
        kind: SlotKind,
        name: &'a str,
        qualifier: &'a str,
        written: bool,
    }
    #[derive(Serialize)]
    struct Method<'a> {
        name: &'a str,
    }
    #[derive(Serialize)]
    struct Inferred<'a> {
        slots: Vec<At<'a, Slot<'a>>>,
        pure: Vec<At<'a, Method<'a>>>,
        totals: BTreeMap<&'a str, usize>,
        summary: Value,
    }

    let slots = inference.slots.iter().map(|it| {
        at(
            &it.place,
            report.sources,
            Slot { kind: it.kind, name: &it.name, qualifier: &it.qualifier, written: it.written },
        )
    });
    let pure = inference.pure.iter().map(|it| at(&it.place, report.sources, Method { name: &it.name }));
    let (slots, pure) = (slots.collect(), pure.collect());
    write(out, &Inferred { slots, pure, totals: inference.totals(), summary: summary(report) })
}

fn summary(report: &Report) -> Value {
    let summary = report.summary;
    let missing = summary.missing_packages.iter().map(|(name, count)| json!({"package": name, "count": count}));
    json!({
        "files": summary.files,
        "lines": summary.lines,
        "unresolved": summary.unresolved,
        "missing_packages": missing.collect::<Vec<_>>(),
        "files_with_syntax_errors": summary.files_with_syntax_errors,
        "disciplines": summary.disciplines.iter().map(|discipline| discipline.name()).collect::<Vec<_>>(),
        "in_baseline": report.accepted,
        "skipped": report.failures,
        "notes": report.notes,
    })
}

pub(super) fn write(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
