//! `tenure instrument`.

use std::path::{Path, PathBuf};

use tenure_ide::Severity;

use super::workspace::Workspace;
use super::{Outcome, Status, output, progress};
use crate::arguments::Instrument;
use crate::config::globs::absolute;
use crate::report::summary::counted;

pub fn run(arguments: &Instrument) -> Outcome {
    let out = &arguments.out;
    let workspace = Workspace::check(&arguments.inputs)?;
    refuse_overlap(arguments, &workspace)?;

    // Lowering a code's severity does not make the checks sound, so the settings' severities play no part.
    let mut errors = workspace.analysis.diagnostics()?;
    errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
    progress::phase("Instrumenting");
    let instrumented = if errors.is_empty() { workspace.analysis.instrument()? } else { Err(errors) };
    let status = workspace.close()?;
    let files = match instrumented {
        Ok(files) if status == Status::Clean => files,
        outcome => {
            output::print_diagnostics(&outcome.err().unwrap_or_default(), &workspace.sources)?;
            output::say("Nothing was written");
            return Ok(status.max(Status::ErrorsFound));
        }
    };

    files.iter().try_for_each(|file| output::save(&out.join(&file.relative_path), &file.text))?;
    output::say(&format!("Wrote {} to {}", counted(files.len(), "file"), out.display()));
    Ok(Status::Clean)
}

/// The output may lie under a source folder only where the project ignores it, as it does `target/`.
fn refuse_overlap(arguments: &Instrument, workspace: &Workspace) -> Outcome<()> {
    let out = real(&arguments.out);
    let overlap = |what: String| {
        Err(format!("the output folder {} overlaps the sources: {what}", arguments.out.display()).into())
    };
    if let Some(source) = workspace.project.sources.iter().find(|source| real(&source.path).starts_with(&out)) {
        return overlap(format!("it holds {}", source.path.display()));
    }
    if [&arguments.out, &out].iter().any(|out| workspace.project.classify(&out.join("Any.java")).is_some()) {
        return overlap("the next run would read what is written there".into());
    }
    Ok(())
}

/// The path with its links followed, as far as it exists.
fn real(path: &Path) -> PathBuf {
    let resolved =
        path.ancestors().find_map(|start| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?)));
    absolute(&resolved.unwrap_or_else(|| path.into()))
}
