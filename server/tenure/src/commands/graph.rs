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
    let focus = arguments.focus.as_deref();
    let graph = workspace.analysis.graph()?.focus(|class| focus.is_none_or(|name| class.is_within(name)));
    if let Some(name) = focus.filter(|_| graph.classes.is_empty()) {
        return Err(format!("the workspace has no class or package `{name}`").into());
    }
    output::save(out, &draw(&graph, focus.unwrap_or("the workspace")))?;
    output::say(&format!("Wrote {}", out.display()));
    workspace.close()
}
