//! The boxes as Graphviz clusters.

use std::fmt::{self, Write};

use super::nesting::Nesting;

pub(super) fn render(nesting: &Nesting) -> String {
    let mut dot = String::new();
    write_graph(&mut dot, nesting).expect("a string takes any text");
    dot
}

fn write_graph(dot: &mut String, nesting: &Nesting) -> fmt::Result {
    writeln!(dot, "digraph ownership {{\n  rankdir=LR;\n  node [shape=box, style=rounded];")?;
    nesting.boxes[0].children.iter().try_for_each(|&child| write_box(dot, nesting, child, "  "))?;
    for (id, object) in nesting.boxes.iter().enumerate() {
        for (label, peer) in &object.arrows {
            writeln!(dot, "  box{id} -> box{peer} [label=\"{}\"];", escape(label))?;
        }
        for target in object.rows.iter().filter_map(|row| row.target) {
            writeln!(dot, "  box{id} -> box{target} [color=red, style=dashed];")?;
        }
    }
    writeln!(dot, "}}")
}

fn write_box(dot: &mut String, nesting: &Nesting, id: usize, indent: &str) -> fmt::Result {
    let object = &nesting.boxes[id];
    let lines = std::iter::once(object.role() + &object.class).chain(object.rows.iter().map(|row| row.text.clone()));
    let label: String = lines.map(|line| escape(&line) + "\\l").collect();
    if object.children.is_empty() {
        let style = if object.is_open { "" } else { ", style=\"rounded,dashed\"" };
        return writeln!(dot, "{indent}box{id} [label=\"{label}\"{style}];");
    }
    writeln!(dot, "{indent}subgraph cluster{id} {{\n{indent}  style=rounded;")?;
    writeln!(dot, "{indent}  box{id} [label=\"{label}\", shape=plain];")?;
    object.children.iter().try_for_each(|&child| write_box(dot, nesting, child, &format!("{indent}  ")))?;
    writeln!(dot, "{indent}}}")
}

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}
