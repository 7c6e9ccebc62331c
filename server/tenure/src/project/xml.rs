//! The little of XML that build files need.

use std::path::Path;

use roxmltree::{Document, Node, ParsingOptions};

use crate::source;

/// Parses a file and hands its root element to `extract`.
pub(super) fn read<T>(path: &Path, extract: impl FnOnce(Node) -> T) -> Result<T, String> {
    let text = with_known_entities(source::read(path, None)?.text.trim_start());
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&text, options);
    Ok(extract(document.map_err(|error| format!("cannot read {}: {error}", path.display()))?.root_element()))
}

/// Maven accepts HTML's entities, and published POMs use them in people's names, which nothing here reads.
fn with_known_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut known = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_xml = ["#", "amp;", "lt;", "gt;", "quot;", "apos;"].iter().any(|start| piece.starts_with(start));
        known.push_str(if is_xml { "&" } else { "&amp;" });
        known.push_str(piece);
    }
    known
}

/// The elements at a path such as `dependencies/dependency`, whatever their namespace.
pub(super) fn all<'a, 'input>(node: Node<'a, 'input>, path: &str) -> Vec<Node<'a, 'input>> {
    path.split('/').fold(vec![node], |nodes, name| {
        nodes.iter().flat_map(Node::children).filter(|child| child.tag_name().name() == name).collect()
    })
}

pub(super) fn content(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|child| child.text()).collect::<String>().trim().to_owned()
}

/// The text at a path; empty if there is none.
pub(super) fn text(node: Node, path: &str) -> String {
    all(node, path).first().copied().map(content).unwrap_or_default()
}
