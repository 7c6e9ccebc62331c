//! Writing to the terminal and to files. Results go to standard output, and all else to standard error.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::AnsiColor;
use tenure_ide::Diagnostic;

use super::{Outcome, progress};
use crate::report::{Report, Sources, summary, text};

/// A reader that closes the pipe has seen enough. That is no error, and the exit status stays that of the findings.
pub fn print(write: impl FnOnce(&mut BufWriter<StdoutLock>) -> io::Result<()>) -> Outcome<()> {
    progress::end();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Prints texts that have colour codes, with a blank line after each. The colour stays only on a terminal.
pub fn print_styled(mut texts: impl Iterator<Item = String>) -> Outcome<()> {
    let has_colour = AutoStream::auto(io::stdout()).current_choice() != ColorChoice::Never;
    print(|out| {
        texts.try_for_each(|text| {
            if has_colour {
                writeln!(out, "{text}\n")
            } else {
                writeln!(out, "{}\n", anstream::adapter::strip_str(&text))
            }
        })
    })
}

pub fn print_diagnostics(diagnostics: &[Diagnostic], sources: &Sources) -> Outcome<()> {
    print_styled(diagnostics.iter().map(|diagnostic| text::diagnostic(diagnostic, sources)))
}

pub fn say(message: &str) {
    progress::end();
    _ = writeln!(io::stderr(), "{message}");
}

pub fn error(message: &str) {
    labelled("error", AnsiColor::BrightRed, message);
}

fn labelled(label: &str, colour: AnsiColor, message: &str) {
    progress::end();
    let style = colour.on_default().bold();
    _ = writeln!(anstream::stderr(), "{style}{label}{style:#}: {message}");
}

/// Says what the run did not cover.
pub fn caveats(report: &Report) {
    report.notes.iter().for_each(|note| labelled("note", AnsiColor::BrightCyan, note));
    report.failures.iter().for_each(|failure| error(failure));
}

pub fn totals(report: &Report) -> Outcome<()> {
    print(|out| writeln!(out, "{}", summary::totals(report)))
}

/// Creates the folders that are missing.
pub fn save(path: &Path, text: &str) -> Outcome<()> {
    let saved = path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(path, text));
    saved.map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}
