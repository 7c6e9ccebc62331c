//! From settings and a discovered project to the analysis's inputs.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use tenure_classfile::Libraries;
use tenure_ide::{Analysis, Discipline, File, MAX_FILE_BYTES, Options, Stub};

use crate::config::Settings;
use crate::project::SourceFile;
use crate::{severities, source};

const NO_JDK: &str = "no JDK was found, so only the JDK classes of the built-in model resolve and calls to the rest go \
                      unchecked; name one with `--jdk`, the `jdk` setting or JAVA_HOME";

pub fn options(settings: &Settings) -> Options {
    let is = |setting: &Option<String>, value| setting.as_deref() == Some(value);
    Options {
        discipline: discipline(settings.discipline.as_deref()),
        infers: !is(&settings.unannotated, "default"),
        modifier: settings.modifier.unwrap_or(true),
        paper_ranking: is(&settings.ranking, "paper"),
    }
}

fn discipline(name: Option<&str>) -> Option<Discipline> {
    use Discipline::*;
    [Universe, Classic, Gradual, Strict, Oigj].into_iter().find(|discipline| Some(discipline.name()) == name)
}

pub fn file(source: &SourceFile, text: Arc<str>) -> File {
    let discipline = discipline(source.discipline.as_deref());
    File { path: source.path.clone(), text, generated: source.generated, discipline }
}

/// Reads the files on all cores. The results keep their order.
pub fn read_files(sources: &[SourceFile]) -> Vec<Result<File, String>> {
    sources.par_iter().map(read_file).collect()
}

fn read_file(found: &SourceFile) -> Result<File, String> {
    // No encoding takes more than twice the bytes of UTF-8, so this text is past the limit and need not fill memory.
    if found.path.metadata().is_ok_and(|saved| saved.len() > 2 * MAX_FILE_BYTES as u64 + 2) {
        let (path, limit) = (found.path.display(), MAX_FILE_BYTES >> 20);
        return Err(format!("{path} was not checked: it is larger than the limit of {limit} MiB"));
    }
    Ok(file(found, source::read(&found.path, found.encoding)?.text.into()))
}

pub fn read_stubs(paths: &[PathBuf]) -> Result<Vec<Stub>, String> {
    paths.iter().map(|path| Ok(Stub { path: path.clone(), text: source::read(path, None)?.text.into() })).collect()
}

/// What is wrong with the libraries and settings but does not stop a run. Classes are decoded on first use, so ask
/// after the analysis.
pub fn problems(libraries: &Libraries, settings: &Settings) -> Vec<String> {
    let mut problems = libraries.problems();
    problems.extend((!libraries.has_jdk()).then(|| NO_JDK.to_owned()));
    let unknown = settings.severity.keys().filter(|code| !Analysis::codes().contains(&code.as_str()));
    problems.extend(unknown.map(|code| format!("in the `severity` setting, {}", severities::unknown_code(code))));
    problems
}
