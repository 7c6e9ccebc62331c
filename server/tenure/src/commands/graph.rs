//! `tenure graph`.

use tenure_ide::graph::Graph;

use super::workspace::Workspace;
use super::{Outcome, output};
use crate::arguments;

pub fn run(arguments: &arguments::Graph) -> Outcome {
    let out = &arguments.out;
    let draw: fn(&Graph, &str) -> String = match out.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("svg") => |graph, _| graph.to_svg(),
        Some("html") => Graph::to_html,
        Some("dot") => |graph, _| graph.to_dot(),
        _ => return Err(format!("cannot tell the format of {}: end it in .svg, .html or .dot", out.display()).into()),
    };
    let workspace = Workspace::infer(&arguments.inputs)?;
    let mut graph = workspace.analysis.graph()?;
    if let Some(name) = &arguments.focus {
        graph = graph.focus(|class| class.is_within(name));
        if graph.classes.is_empty() {
            return Err(format!("the workspace has no class or package `{name}`").into());
        }
    }
    output::save(out, &draw(&graph, arguments.focus.as_deref().unwrap_or("the workspace")))?;
    output::say(&format!("Wrote {}", out.display()));
    workspace.close()
}
