//! Turns classes and fields into a tree of boxes.
//!
//! A class's objects can have many owners, and drawing its inside under each would take exponential space. So each
//! class is opened in one box, its home, and is a closed box wherever else it is owned.

use std::collections::VecDeque;

use super::{Edge, EdgeKind, Graph};

/// Boxes nested deeper than this are too narrow to follow; the class is opened at the top instead.
const MAX_DEPTH: usize = 5;
/// More arrows than this between the children of one box cannot be followed by eye; the rest are listed as text.
const MAX_ARROWS: usize = 60;

pub(super) struct Nesting {
    /// The first is the world, which holds the rest. A box comes after the one around it.
    pub boxes: Vec<ObjectBox>,
}

#[derive(Default)]
pub(super) struct ObjectBox {
    pub class: String,
    pub qualified_name: String,
    /// The fields by which the box around this one owns it.
    pub fields: Vec<String>,
    /// Whether this is the class's home.
    pub is_open: bool,
    pub parent: usize,
    pub children: Vec<usize>,
    /// Fields that refer to another box with the same parent, with that box.
    pub arrows: Vec<(String, usize)>,
    /// Fields that are listed as text.
    pub rows: Vec<Row>,
    depth: usize,
    arrows_inside: usize,
}

pub(super) struct Row {
    pub text: String,
    pub crosses: bool,
    /// The home of the class that a crossing reference leads to.
    pub target: Option<usize>,
}

impl ObjectBox {
    /// What stands before the class's name in the heading.
    pub fn role(&self) -> String {
        match self.fields.as_slice() {
            [] => String::new(),
            [first, second, rest @ ..] if rest.len() > 1 => format!("{first}, {second} and {} more: ", rest.len()),
            fields => format!("{}: ", fields.join(", ")),
        }
    }
}

impl Nesting {
    pub fn of(graph: &Graph) -> Self {
        let mut builder = Builder {
            graph,
            outgoing: graph.outgoing(),
            boxes: vec![ObjectBox::default()],
            classes: vec![usize::MAX],
            homes: vec![None; graph.classes.len()],
            unfilled: VecDeque::new(),
        };
        // Classes that nothing holds come first and owned ones last, so that the top shows only what has no owner.
        let mut held = vec![(false, false); graph.classes.len()];
        for edge in graph.edges.iter().filter(|edge| edge.from != edge.to) {
            held[edge.to].0 |= edge.kind == EdgeKind::Owning;
            held[edge.to].1 |= edge.kind == EdgeKind::Peer;
        }
        let mut order: Vec<_> = (0..graph.classes.len()).filter(|&class| graph.classes[class].path.is_some()).collect();
        order.sort_by_key(|&class| (held[class], &graph.classes[class].package, &graph.classes[class].name));
        for class in order {
            if builder.homes[class].is_none() {
                builder.box_in(0, class);
                builder.fill();
            }
        }
        builder.list_crossings();
        Nesting { boxes: builder.boxes }
    }
}

struct Builder<'a> {
    graph: &'a Graph,
    outgoing: Vec<Vec<&'a Edge>>,
    boxes: Vec<ObjectBox>,
    /// The class of each box.
    classes: Vec<usize>,
    homes: Vec<Option<usize>>,
    unfilled: VecDeque<usize>,
}

impl Builder<'_> {
    fn existing_box(&self, parent: usize, class: usize) -> Option<usize> {
        self.boxes[parent].children.iter().copied().find(|&child| self.classes[child] == class)
    }

    fn box_in(&mut self, parent: usize, class: usize) -> usize {
        if let Some(existing) = self.existing_box(parent, class) {
            return existing;
        }
        let (id, depth) = (self.boxes.len(), self.boxes[parent].depth + 1);
        let declared = &self.graph.classes[class];
        let is_open = declared.path.is_some() && self.homes[class].is_none() && depth <= MAX_DEPTH;
        if is_open {
            self.homes[class] = Some(id);
            self.unfilled.push_back(id);
        }
        let (name, qualified_name) = (declared.name.clone(), declared.qualified_name());
        self.boxes.push(ObjectBox { class: name, qualified_name, is_open, parent, depth, ..ObjectBox::default() });
        self.classes.push(class);
        self.boxes[parent].children.push(id);
        id
    }

    fn fill(&mut self) {
        while let Some(id) = self.unfilled.pop_front() {
            let (class, parent) = (self.classes[id], self.boxes[id].parent);
            for edge in self.outgoing[class].clone() {
                match edge.kind {
                    EdgeKind::Owning => {
                        let child = self.box_in(id, edge.to);
                        self.boxes[child].fields.push(edge.field.clone());
                    }
                    EdgeKind::Peer if edge.to != class && self.can_stand_in(parent, edge.to) => {
                        let peer = self.box_in(parent, edge.to);
                        self.boxes[parent].arrows_inside += 1;
                        match self.boxes[id].arrows.iter_mut().find(|(_, target)| *target == peer) {
                            Some((label, _)) if label.ends_with('…') => {}
                            Some((label, _)) => label.push_str(", …"),
                            None => self.boxes[id].arrows.push((edge.field.clone(), peer)),
                        }
                    }
                    EdgeKind::Peer => self.list(id, edge),
                    EdgeKind::Crossing => {}
                }
            }
        }
    }

    /// A peer gets a box only if that box is there already or would be its home.
    fn can_stand_in(&self, parent: usize, class: usize) -> bool {
        self.graph.classes[class].path.is_some()
            && self.boxes[parent].arrows_inside < MAX_ARROWS
            && (self.homes[class].is_none() || self.existing_box(parent, class).is_some())
    }

    fn list_crossings(&mut self) {
        for edge in self.graph.edges.iter().filter(|edge| edge.kind == EdgeKind::Crossing) {
            if let Some(home) = self.homes[edge.from] {
                self.list(home, edge);
            }
        }
    }

    fn list(&mut self, id: usize, edge: &Edge) {
        let crosses = edge.kind == EdgeKind::Crossing;
        let text = format!("{} {} {}", edge.field, if crosses { '↗' } else { '→' }, self.graph.classes[edge.to].name);
        let target = self.homes[edge.to].filter(|&home| crosses && home != id);
        self.boxes[id].rows.push(Row { text, crosses, target });
    }
}
