//! Workflow commands, which GitHub Actions shows on the lines of a pull request.

use std::io::{self, Write};
use std::path::Path;

use tenure_ide::Severity;

use super::Report;
use crate::baseline::relative;

/// GitHub takes paths from `checkout`, whichever folder the step runs in.
pub fn findings(out: &mut impl Write, report: &Report, checkout: &Path) -> io::Result<()> {
    for diagnostic in report.diagnostics {
        let level = match diagnostic.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "notice",
        };
        let span = report.sources.span(&diagnostic.place);
        let file = escape(&relative(&diagnostic.place.path, checkout)).replace(':', "%3A").replace(',', "%2C");
        write!(out, "::{level} file={file},line={},endLine={}", span.line, span.end_line)?;
        // GitHub refuses columns on an annotation of several lines.
        if span.line == span.end_line {
            write!(out, ",col={},endColumn={}", span.column, span.end_column)?;
        }
        let mut message = diagnostic.message.clone();
        let route = diagnostic.related.iter();
        message.extend(route.map(|step| format!("\n{}: {}", report.sources.address(&step.place), step.message)));
        message.extend(diagnostic.help.iter().map(|help| format!("\nhelp: {help}")));
        writeln!(out, ",title=tenure {}::{}", diagnostic.code, escape(&message))?;
    }
    report.failures.iter().try_for_each(|failure| writeln!(out, "::error title=tenure::{}", escape(failure)))
}

fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
