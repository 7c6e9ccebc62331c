//! `tenure infer`.

use std::io::{self, Write};

use rayon::prelude::*;
use tenure_ide::{FileEdit, Inference, Severity, Slot};

use super::workspace::Workspace;
use super::{Outcome, Status, output};
use crate::arguments::{Infer, ListFormat, Style};
use crate::report::summary::counted;
use crate::report::{Sources, json};
use crate::source;

pub fn run(arguments: &Infer) -> Outcome {
    let workspace = Workspace::infer(&arguments.inputs)?;
    let diagnostics = workspace.severities.apply(workspace.analysis.diagnostics()?);
    let summary = workspace.analysis.summary()?;
    let mut report = workspace.report(&diagnostics, &summary);
    let errors = report.count(Severity::Error);
    if errors > 0 {
        report.notes.push(format!("inference set aside {}, which `tenure check` shows", counted(errors, "error")));
    }

    let style = arguments.style.map(|style| match style {
        Style::Annotation => tenure_ide::Style::Annotation,
        Style::Comment => tenure_ide::Style::Comment,
    });
    let edits_wanted = arguments.write || arguments.diff;
    let edits = if edits_wanted { workspace.analysis.write_inferred(None, style)? } else { Vec::new() };
    if arguments.diff {
        output::print(|out| edits.iter().try_for_each(|edit| diff(out, edit, &workspace.sources)))?;
    } else if arguments.format == ListFormat::Json {
        let inference = workspace.analysis.inference()?;
        output::print(|out| json::inference(out, &inference, &report))?;
    } else if !arguments.write {
        let inference = workspace.analysis.inference()?;
        output::print(|out| list(out, &inference, &workspace.sources))?;
    }
    output::caveats(&report);

    let status = Status::of(&report, false);
    match (arguments.write, status) {
        (true, Status::Failed) => {
            Err("nothing was written, since a file that was not checked may contradict it".into())
        }
        (true, _) => Ok(status.max(write(&edits, &workspace))),
        (false, _) => Ok(status),
    }
}

fn spelled(qualifier: &str) -> String {
    let is_annotation = qualifier.starts_with(char::is_uppercase) && !qualifier.contains([',', '.']);
    if is_annotation { format!("@{qualifier}") } else { format!("<{qualifier}>") }
}

fn list(out: &mut impl Write, inference: &Inference, sources: &Sources) -> io::Result<()> {
    let slot = |Slot { kind, name, qualifier, written, .. }: &Slot| {
        let subject = if name == "new" { name.clone() } else { format!("{} {name}", kind.name()) };
        format!("{subject}: {}{}", spelled(qualifier), if *written { " (written)" } else { "" })
    };
    let mut lines: Vec<_> = inference.slots.par_iter().map(|it| (&it.place, slot(it))).collect();
    lines.extend(inference.pure.iter().map(|it| (&it.place, format!("method {}: @Pure", it.name))));
    lines.par_sort_by_key(|(place, _)| *place);
    let addressed: Vec<_> =
        lines.into_par_iter().map(|(place, line)| format!("{}: {line}\n", sources.address(place))).collect();
    addressed.iter().try_for_each(|line| out.write_all(line.as_bytes()))?;

    let mut totals = Vec::from_iter(inference.totals());
    totals.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let totals: Vec<_> = totals.iter().map(|(qualifier, count)| format!("{count} {}", spelled(qualifier))).collect();
    let totals = if totals.is_empty() { String::new() } else { format!(" ({})", totals.join(", ")) };
    writeln!(
        out,
        "{}{totals}, {}",
        counted(inference.slots.len(), "type"),
        counted(inference.pure.len(), "pure method")
    )
}

fn diff(out: &mut impl Write, edit: &FileEdit, sources: &Sources) -> io::Result<()> {
    let (old, path) = (&**sources.lines(&edit.path).text(), edit.path.to_string_lossy());
    let new = edit.apply(old);
    write!(out, "{}", similar::TextDiff::from_lines(old, new.as_str()).unified_diff().header(&path, &path))
}

/// A file that cannot be written does not stop the others.
fn write(edits: &[FileEdit], workspace: &Workspace) -> Status {
    let files = &workspace.project.sources;
    let analysed: Vec<_> = edits.iter().map(|edit| workspace.sources.lines(&edit.path).text().clone()).collect();
    let replace = |(edit, analysed): (&FileEdit, std::sync::Arc<str>)| {
        let file = files.binary_search_by(|file| file.path.cmp(&edit.path)).ok();
        let saved = source::read(&edit.path, file.and_then(|index| files[index].encoding))?;
        if saved.text != *analysed {
            return Err(format!("{} changed during the analysis, so it is left as it is", edit.path.display()));
        }
        saved.write(&edit.path, &edit.apply(&saved.text))
    };
    let failures: Vec<_> = edits.par_iter().zip(analysed).map(replace).filter_map(Result::err).collect();
    failures.iter().for_each(|failure| output::error(failure));
    output::say(&format!("Changed {}", counted(edits.len() - failures.len(), "file")));
    if failures.is_empty() { Status::Clean } else { Status::Failed }
}
