//! The closing lines: what was covered, and what was not.

use tenure_ide::{Severity, Skipped, Summary};

use super::Report;

const PACKAGES_NAMED: usize = 5;

/// As "1 file" and "2 files".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn skipped(file: &Skipped) -> String {
    format!("{} was not checked: {}", file.path.display(), file.reason)
}

pub fn unresolved(summary: &Summary) -> Option<String> {
    let packages: Vec<_> =
        summary.missing_packages.iter().take(PACKAGES_NAMED).map(|(name, count)| format!("{name} ({count})")).collect();
    let origin = match &summary.most_unresolved {
        _ if !packages.is_empty() => format!(", most from {}", packages.join(", ")),
        Some(file) => format!(", most in {}", file.display()),
        None => String::new(),
    };
    (summary.unresolved > 0).then(|| {
        format!(
            "{} did not resolve and went unchecked{origin}; build the project once so that its jars are in the Maven \
             or Gradle cache, or name them with `--classpath` or the `classpath` setting",
            counted(summary.unresolved, "name")
        )
    })
}

pub fn syntax_errors(summary: &Summary) -> Option<String> {
    let files = summary.files_with_syntax_errors;
    (files > 0).then(|| format!("syntax errors in {}: only what parses was checked", counted(files, "file")))
}

pub fn totals(report: &Report) -> String {
    let counts = [(Severity::Error, "error"), (Severity::Warning, "warning"), (Severity::Info, "note")];
    let counts = counts.map(|(severity, noun)| (report.count(severity), noun));
    let found: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count, noun)).collect();
    let nothing = if report.accepted > 0 { "No new findings" } else { "No findings" };
    let mut totals = if found.is_empty() { nothing.to_owned() } else { found.join(", ") };
    totals += &format!(" in {} ({}", counted(report.summary.files, "file"), counted(report.summary.lines, "line"));
    totals.extend(report.summary.disciplines.iter().map(|discipline| format!(", {}", discipline.name())));
    totals += ")";
    if report.accepted > 0 {
        totals += &format!("; {} accepted by the baseline", report.accepted);
    }
    if !report.failures.is_empty() {
        totals += &format!("; INCOMPLETE: {} not checked", counted(report.failures.len(), "file"));
    }
    totals
}

/// The first paragraph of a code's page, on one line.
pub fn gist(page: &str) -> String {
    let is_text = |line: &&str| !line.is_empty() && !line.starts_with('#');
    page.lines().skip_while(|line| !is_text(line)).take_while(is_text).collect::<Vec<_>>().join(" ")
}
