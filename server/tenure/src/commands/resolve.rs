//! `tenure debug resolve`.

use std::io::Write;

use super::workspace::Workspace;
use super::{Outcome, output};
use crate::arguments::Inputs;

pub fn run(inputs: &Inputs) -> Outcome {
    let workspace = Workspace::read(inputs)?;
    let facts = workspace.analysis.resolve_facts()?;
    output::print(|out| {
        facts.iter().try_for_each(|fact| {
            writeln!(
                out,
                "{}\t{}\t{}",
                fact.place.path.display(),
                workspace.sources.span(&fact.place).line,
                fact.target
            )
        })
    })?;
    workspace.close()
}
