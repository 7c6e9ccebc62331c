//! Who owns whom, drawn as nested boxes.

mod dot;
mod layout;
mod nesting;
mod svg;
mod workspace;

use std::path::PathBuf;

use nesting::Nesting;
pub(crate) use workspace::of_workspace;

/// Classes, and the fields by which their objects refer to one another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Graph {
    pub classes: Vec<Class>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    pub package: String,
    /// Without the package, as `Map.Entry`.
    pub name: String,
    /// Where it is declared, or `None` for a library's class.
    pub path: Option<PathBuf>,
}

/// A field that is not a value. A container of the workspace's objects gives a second edge, to its elements, which is
/// named as `items[]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An index into [`Graph::classes`], as `to` is.
    pub from: usize,
    pub to: usize,
    pub field: String,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EdgeKind {
    /// The object owns what the field refers to.
    Owning,
    /// Both have the same owner.
    Peer,
    /// The reference crosses an ownership boundary.
    Crossing,
}

impl Class {
    /// Whether `name` is this class, a class around it, its package or a package above that.
    pub fn is_within(&self, name: &str) -> bool {
        let starts = |path: &str| path.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        starts(&self.name) || starts(&self.qualified_name())
    }

    fn qualified_name(&self) -> String {
        if self.package.is_empty() { self.name.clone() } else { format!("{}.{}", self.package, self.name) }
    }
}

impl Graph {
    /// The chosen classes of the workspace with all that they own. What else they refer to is shown without its inside.
    /// A class with no reference from or to it is left out, unless there is nothing else to show.
    pub fn focus(&self, is_chosen: impl Fn(&Class) -> bool) -> Graph {
        let outgoing = self.outgoing();
        let mut pending: Vec<_> = (0..self.classes.len())
            .filter(|&i| self.classes[i].path.is_some() && is_chosen(&self.classes[i]))
            .collect();
        let mut is_open = vec![false; self.classes.len()];
        while let Some(class) = pending.pop() {
            if !std::mem::replace(&mut is_open[class], true) {
                pending.extend(outgoing[class].iter().filter(|edge| edge.kind == EdgeKind::Owning).map(|edge| edge.to));
            }
        }

        let mut focused = Graph::default();
        let mut indices = vec![None; self.classes.len()];
        let mut keep = |class: usize| {
            *indices[class].get_or_insert_with(|| {
                let path = self.classes[class].path.clone().filter(|_| is_open[class]);
                focused.classes.push(Class { path, ..self.classes[class].clone() });
                focused.classes.len() - 1
            })
        };
        let open = (0..self.classes.len()).filter(|&class| is_open[class]);
        let has_edges = open.clone().any(|class| !outgoing[class].is_empty());
        for class in open.filter(|&class| !has_edges || !outgoing[class].is_empty()) {
            let from = keep(class);
            focused.edges.extend(outgoing[class].iter().map(|&edge| Edge { from, to: keep(edge.to), ..edge.clone() }));
        }
        focused
    }

    pub fn to_svg(&self) -> String {
        svg::image(&Nesting::of(self))
    }

    /// A page that needs no other file.
    pub fn to_html(&self, title: &str) -> String {
        svg::page(&Nesting::of(self), title)
    }

    pub fn to_dot(&self) -> String {
        dot::render(&Nesting::of(self))
    }

    fn outgoing(&self) -> Vec<Vec<&Edge>> {
        let mut outgoing = vec![Vec::new(); self.classes.len()];
        for edge in &self.edges {
            outgoing[edge.from].push(edge);
        }
        outgoing
    }
}

#[cfg(test)]
mod tests;
