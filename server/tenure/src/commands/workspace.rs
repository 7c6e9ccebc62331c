//! The workspace that a command's arguments name, read and ready to be asked.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;

use tenure_classfile::Libraries;
use tenure_ide::{Analysis, Change, Diagnostic, Host, Summary};

use super::{Outcome, Status, progress};
use crate::arguments::Inputs;
use crate::config::{self, Settings};
use crate::project::Project;
use crate::report::{Report, Sources, summary};
use crate::setup;
use crate::severities::Severities;

pub struct Workspace {
    /// Freeing a large database takes a noticeable time, and the process is about to end.
    pub analysis: ManuallyDrop<Analysis>,
    pub project: Project,
    pub sources: Sources,
    pub severities: Severities,
    settings: Settings,
    libraries: Arc<Libraries>,
    unreadable: Vec<String>,
}

impl Workspace {
    pub fn read(inputs: &Inputs) -> Outcome<Self> {
        progress::phase("Reading the project");
        let saved = config::load(inputs.paths.first().map_or(Path::new("."), |path| path))?;
        let settings = saved.map(|(_, saved)| saved).unwrap_or_default().overlay(inputs.settings());
        let project = Project::discover(&inputs.paths, &settings)?;
        if project.sources.is_empty() && inputs.paths.iter().all(|path| path.is_dir()) {
            let paths: Vec<_> = inputs.paths.iter().map(|path| path.display().to_string()).collect();
            let place = if paths.is_empty() { "the working directory".into() } else { paths.join(", ") };
            let notes: String = project.notes.iter().map(|note| format!("\n{note}")).collect();
            return Err(
                format!("there are no Java files in {place}, other than excluded or ignored ones{notes}").into()
            );
        }

        let stubs = setup::read_stubs(&project.stubs)?;
        let (libraries, read) = rayon::join(
            || Arc::new(Libraries::open(project.jdk.as_deref(), &project.classpath)),
            || setup::read_files(&project.sources),
        );
        let mut unreadable = Vec::new();
        let files: Vec<_> = read.into_iter().filter_map(|file| file.map_err(|why| unreadable.push(why)).ok()).collect();
        let texts = files.iter().map(|file| (file.path.clone(), file.text.clone()));
        let sources = Sources::new(texts.chain(stubs.iter().map(|stub| (stub.path.clone(), stub.text.clone()))));

        progress::phase("Parsing");
        let mut host = Host::new(setup::options(&settings), libraries.clone(), stubs);
        host.apply(files.into_iter().map(Change::Set).collect());
        let (analysis, severities) = (ManuallyDrop::new(host.analysis()), Severities::new(&settings.severity));
        Ok(Self { analysis, project, sources, severities, settings, libraries, unreadable })
    }

    /// Reads and analyses.
    pub fn check(inputs: &Inputs) -> Outcome<Self> {
        Self::analyse(inputs, false)
    }

    /// As [`Self::check`], with the inference over the whole workspace that a check does without.
    pub fn infer(inputs: &Inputs) -> Outcome<Self> {
        Self::analyse(inputs, true)
    }

    fn analyse(inputs: &Inputs, for_inference: bool) -> Outcome<Self> {
        let workspace = Self::read(inputs)?;
        workspace.analysis.prepare(for_inference, &progress::report)?;
        progress::phase("Solving");
        Ok(workspace)
    }

    pub fn report<'a>(&'a self, diagnostics: &'a [Diagnostic], summary: &'a Summary) -> Report<'a> {
        let mut notes = [self.project.notes.clone(), setup::problems(&self.libraries, &self.settings)].concat();
        notes.extend(summary::syntax_errors(summary).into_iter().chain(summary::unresolved(summary)));
        let failures = self.unreadable.iter().cloned().chain(summary.skipped.iter().map(summary::skipped)).collect();
        Report { diagnostics, sources: &self.sources, summary, failures, notes, accepted: 0 }
    }

    /// Ends a command that reports no findings.
    pub fn close(&self) -> Outcome {
        let summary = self.analysis.summary()?;
        let report = self.report(&[], &summary);
        super::output::caveats(&report);
        Ok(Status::of(&report, false))
    }
}

impl Status {
    pub(super) fn of(report: &Report, denies_warnings: bool) -> Self {
        use tenure_ide::Severity::{Error, Warning};
        if !report.failures.is_empty() {
            Self::Failed
        } else if report.count(Error) > 0 || (denies_warnings && report.count(Warning) > 0) {
            Self::ErrorsFound
        } else {
            Self::Clean
        }
    }
}
