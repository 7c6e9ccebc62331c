//! The commands, one to a file.

mod check;
mod explain;
mod graph;
mod infer;
mod instrument;
mod output;
mod progress;
mod resolve;
mod workspace;

use std::error::Error;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::STACK_SIZE;
use crate::arguments::{Arguments, Command, Debug};

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean = 0,
    ErrorsFound = 1,
    Failed = 2,
}

type Outcome<T = Status> = Result<T, Box<dyn Error + Send + Sync>>;

pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let level = std::env::var("TENURE_LOG").ok().and_then(|level| level.parse().ok()).unwrap_or(tracing::Level::WARN);
    // A log that nobody reads any more is no reason to stop.
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_max_level(level).log_internal_errors(false).init();

    let status = on_a_large_stack(command).unwrap_or_else(|error| {
        output::error(&error.to_string());
        Status::Failed
    });
    progress::end();
    ExitCode::from(status as u8)
}

fn on_a_large_stack(command: Command) -> Outcome {
    rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE).build_global()?;
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(|| run(command))?;
    thread.join().unwrap_or_else(|_| Err("Tenure failed on a bug of its own; please report the message above".into()))
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Check(arguments) => check::run(&arguments, check::Search::Annotations),
        Command::Audit(arguments) => check::run(&arguments, check::Search::Audit),
        Command::Infer(arguments) => infer::run(&arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Graph(arguments) => graph::run(&arguments),
        Command::Instrument(arguments) => instrument::run(&arguments),
        Command::Annotations { out } => {
            tenure_instrument::annotations::write_to(&out)?;
            output::say(&format!("Wrote the annotations to {}", out.display()));
            Ok(Status::Clean)
        }
        Command::Debug(Debug::Resolve(inputs)) => resolve::run(&inputs),
        // The protocol asks for 1 when the client leaves without `shutdown`.
        Command::Server { .. } => Ok(if crate::lsp::serve()? { Status::Clean } else { Status::ErrorsFound }),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tenure", &mut script);
            output::print(|out| std::io::Write::write_all(out, &script)).map(|()| Status::Clean)
        }
    }
}
