//! `tenure check` and `tenure audit`.

use std::path::{Path, PathBuf};

use super::workspace::Workspace;
use super::{Outcome, Status, output};
use crate::arguments::{Check, Format};
use crate::baseline::Baseline;
use crate::report::summary::counted;
use crate::report::{github, json, sarif};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Search {
    Annotations,
    Audit,
}

pub fn run(arguments: &Check, search: Search) -> Outcome {
    let mut baseline = arguments.baseline.as_deref().map(Baseline::read).transpose()?;
    arguments.write_baseline.as_deref().map(refuse_other_file).transpose()?;
    let workspace = Workspace::check(&arguments.inputs)?;
    let mut summary = workspace.analysis.summary()?;
    let mut diagnostics = workspace.severities.apply(match search {
        Search::Annotations => workspace.analysis.diagnostics()?,
        Search::Audit => {
            summary.disciplines.clear();
            workspace.analysis.audit()?
        }
    });

    // A baseline of an incomplete check would forget the findings in the files that were missed.
    let is_complete = workspace.report(&[], &summary).failures.is_empty();
    if let Some(file) = &arguments.write_baseline {
        if is_complete {
            output::save(file, &baseline.insert(Baseline::of(file, &diagnostics, &workspace.sources)).to_json())?;
        }
        output::say(&format!(
            "{} the baseline {}",
            if is_complete { "Wrote" } else { "Did not write" },
            file.display()
        ));
    }
    let (accepted, gone) = baseline.map_or((0, 0), |baseline| baseline.subtract(&mut diagnostics, &workspace.sources));
    let mut report = workspace.report(&diagnostics, &summary);
    report.accepted = accepted;
    if gone > 0 {
        report
            .notes
            .push(format!("{} of the baseline did not occur; `--write-baseline` renews it", counted(gone, "finding")));
    }

    if search == Search::Annotations && !summary.has_annotations && arguments.format == Format::Text {
        report.notes.push("there is no ownership annotation to check yet; `tenure audit` needs none".into());
    }

    match arguments.format {
        Format::Text => output::print_diagnostics(&diagnostics, &workspace.sources)?,
        Format::Json => output::print(|out| json::findings(out, &report))?,
        Format::Sarif => output::print(|out| sarif::findings(out, &report))?,
        Format::Github => {
            let checkout = std::env::var_os("GITHUB_WORKSPACE").map_or(PathBuf::from("."), PathBuf::from);
            output::print(|out| github::findings(out, &report, &checkout))?;
        }
    }
    output::caveats(&report);
    if matches!(arguments.format, Format::Text | Format::Github) {
        output::totals(&report)?;
    }
    Ok(Status::of(&report, arguments.deny_warnings))
}

/// `--write-baseline A.java B.java` is an easy slip, and would destroy `A.java`.
fn refuse_other_file(file: &Path) -> Outcome<()> {
    let text = if file.is_file() { std::fs::read(file).unwrap_or_default() } else { Vec::new() };
    let text = String::from_utf8_lossy(&text);
    if text.trim().is_empty() || text.contains("\"findings\"") && text.trim_start_matches('\u{feff}').starts_with('{') {
        return Ok(());
    }
    Err(format!("{} is not a baseline, so it is not overwritten", file.display()).into())
}
