//! `tenure explain`.

use std::io::Write;
use std::path::{Path, PathBuf};

use tenure_ide::{Analysis, ColumnUnit, LineColumn, TextRange};

use super::workspace::Workspace;
use super::{Outcome, Status, output};
use crate::arguments::{Explain, Inputs};
use crate::baseline::relative;
use crate::config::globs::absolute;
use crate::report::{summary, text};
use crate::{config, severities, source};

const PROJECT_FILES: [&str; 7] = [
    config::FILE_NAME,
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "settings.gradle",
    "settings.gradle.kts",
    ".classpath",
];

pub fn run(arguments: Explain) -> Outcome {
    let Some(subject) = arguments.subject else {
        let gist = |code| Analysis::explain_code(code).map(summary::gist).unwrap_or_default();
        output::print(|out| Analysis::codes().iter().try_for_each(|code| writeln!(out, "{code:24} {}", gist(code))))?;
        return Ok(Status::Clean);
    };
    match (split_number(&subject), Analysis::explain_code(&subject)) {
        (Some((rest, last)), _) => match split_number(rest) {
            Some((file, line)) => place(Path::new(file), line, Some(last), arguments.inputs),
            None => place(Path::new(rest), last, None, arguments.inputs),
        },
        (None, Some(page)) => {
            output::print(|out| writeln!(out, "{}", without_test_directives(page))).map(|()| Status::Clean)
        }
        (None, None) if subject.contains(".java") => {
            Err(format!("`{subject}` lacks a line; write FILE:LINE[:COLUMN]").into())
        }
        (None, None) => Err(severities::unknown_code(&subject).into()),
    }
}

/// The examples run as tests. What they expect on a line stays, as a plain comment.
fn without_test_directives(page: &str) -> String {
    let lines = page.trim_end().lines().filter(|line| !line.starts_with("//!"));
    lines.map(|line| line.replace("//! audit ", "// ").replace("//! ", "// ")).collect::<Vec<_>>().join("\n")
}

fn split_number(text: &str) -> Option<(&str, u32)> {
    let (rest, number) = text.trim_end_matches(':').rsplit_once(':')?;
    Some((rest, number.parse().ok()?))
}

fn place(file: &Path, line: u32, column: Option<u32>, mut inputs: Inputs) -> Outcome {
    let saved = source::read(file, None)?;
    if inputs.paths.is_empty() {
        let project = project_around(&absolute(file), &saved.text);
        let from_here = PathBuf::from(relative(&project, Path::new(".")));
        let project = if file.is_absolute() { project } else { from_here };
        inputs.paths.extend((!project.as_os_str().is_empty()).then_some(project));
    }
    let workspace = Workspace::infer(&inputs)?;
    let real = file.canonicalize().ok();
    let mut namesakes = workspace.project.sources.iter().filter(|source| source.path.file_name() == file.file_name());
    let Some(source) = namesakes.find(|source| source.path.canonicalize().ok() == real) else {
        return Err(format!("{} is not in the workspace, or is excluded or ignored", file.display()).into());
    };

    let lines = workspace.sources.lines(&source.path);
    let whole_line = line.checked_sub(1).and_then(|line| lines.line(line));
    let whole_line = whole_line.ok_or_else(|| format!("{} has no line {line}", file.display()))?;
    let range = column.map_or(whole_line, |column| {
        TextRange::empty(
            lines.offset(LineColumn { line: line - 1, column: column.saturating_sub(1) }, ColumnUnit::Character),
        )
    });
    let explanations = workspace.analysis.explain(&source.path, range)?;
    output::print_styled(explanations.iter().map(|explanation| text::explanation(explanation, &workspace.sources)))?;
    if explanations.is_empty() {
        let message = "nothing here has an owner; try the line of a field, parameter, local, method or `new`";
        output::print(|out| writeln!(out, "{}:{line}: {message}", file.display()))?;
    }
    workspace.close()
}

/// The outermost folder of the build that holds the file, or else the root of its packages.
fn project_around(file: &Path, text: &str) -> PathBuf {
    let is_project = |folder: &&Path| PROJECT_FILES.iter().any(|name| folder.join(name).is_file());
    let mut folders = file.ancestors().skip(1);
    if let Some(module) = folders.find(is_project) {
        let repository = module.ancestors().find(|folder| folder.join(".git").exists());
        let above =
            folders.take_while(|folder| repository.map_or_else(|| is_project(folder), |root| folder.starts_with(root)));
        return above.filter(is_project).last().unwrap_or(module).into();
    }
    let package = text.split(['\r', '\n']).find_map(|line| line.trim().strip_prefix("package ")?.split_once(';'));
    let package: PathBuf = package.iter().flat_map(|(name, _)| name.trim().split('.')).collect();
    let folder = file.parent().unwrap_or(file);
    let depth = if folder.ends_with(&package) { package.components().count() } else { 0 };
    folder.ancestors().nth(depth).unwrap_or(folder).into()
}
