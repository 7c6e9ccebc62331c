//! Sizes and places the boxes, innermost first. Peers that refer to one another are laid out by dagre, and the groups
//! that this gives are packed in rows.

use dagre::graph::Graph;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::nesting::Nesting;

/// Text is monospaced, so that it can be measured without a font.
const CHARACTER_WIDTH: f64 = 7.3;
pub(super) const LINE_HEIGHT: f64 = 16.0;
pub(super) const PADDING: f64 = 8.0;
const GAP: f64 = 14.0;
const BETWEEN_RANKS: f64 = 48.0;
/// About a window's width, so that a large package scrolls one way only.
const MAX_ROW_WIDTH: f64 = 1400.0;

pub(super) type Point = (f64, f64);

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// From the corner of the box around it.
    pub corner: Point,
    pub size: Point,
    /// The arrows between its children, measured from its own corner.
    pub arrows: Vec<Arrow>,
}

#[derive(Clone)]
pub(super) struct Arrow {
    pub points: Vec<Point>,
    pub label: String,
    pub label_centre: Point,
}

/// Sibling boxes that arrows connect.
struct Group {
    size: Point,
    corners: Vec<(usize, Point)>,
    arrows: Vec<Arrow>,
}

pub(super) fn text_width(text: &str) -> f64 {
    // East Asian characters, which begin at Hangul Jamo, take about two cells.
    let cells = |character| if matches!(character, '\u{1100}'..='\u{11ff}' | '\u{2e80}'..) { 2.0 } else { 1.0 };
    text.chars().map(cells).sum::<f64>() * CHARACTER_WIDTH
}

/// A frame for each box.
pub(super) fn frames(nesting: &Nesting) -> Vec<Frame> {
    let mut frames = vec![Frame::default(); nesting.boxes.len()];
    for (id, object) in nesting.boxes.iter().enumerate().rev() {
        let heading = text_width(&object.role()) + text_width(&object.class);
        let mut width = object.rows.iter().map(|row| text_width(&row.text)).fold(heading, f64::max);
        let lines = if id == 0 { 0 } else { 1 + object.rows.len() };
        let mut bottom = PADDING / 2.0 + lines as f64 * LINE_HEIGHT;

        let mut groups: Vec<_> = connected(nesting, id).iter().map(|ids| arrange(nesting, ids, &frames)).collect();
        groups.sort_by(|a, b| b.size.1.total_cmp(&a.size.1));
        let area: f64 = groups.iter().map(|group| (group.size.0 + GAP) * (group.size.1 + GAP)).sum();
        let row_width =
            groups.iter().map(|group| group.size.0).fold(width.max((area * 2.0).sqrt()), f64::max).min(MAX_ROW_WIDTH);
        let gap = if id == 0 { 2.0 * GAP } else { PADDING };
        let (mut x, mut y) = (0.0, bottom + PADDING / 2.0);
        for group in groups {
            if x > 0.0 && x + group.size.0 > row_width {
                (x, y) = (0.0, bottom - PADDING / 2.0 + gap);
            }
            let shift = |point: Point| (point.0 + x + PADDING, point.1 + y);
            for (child, corner) in group.corners {
                frames[child].corner = shift(corner);
            }
            frames[id].arrows.extend(group.arrows.into_iter().map(|arrow| Arrow {
                points: arrow.points.into_iter().map(shift).collect(),
                label_centre: shift(arrow.label_centre),
                label: arrow.label,
            }));
            width = width.max(x + group.size.0);
            bottom = bottom.max(y + group.size.1 + PADDING / 2.0);
            x += group.size.0 + gap;
        }
        frames[id].size = (width + 2.0 * PADDING, bottom + PADDING / 2.0);
    }
    frames
}

/// The children of a box, split into those that arrows connect.
fn connected(nesting: &Nesting, parent: usize) -> Vec<Vec<usize>> {
    let children = &nesting.boxes[parent].children;
    let mut groups: Vec<Vec<usize>> = children.iter().map(|&child| vec![child]).collect();
    let mut group_of: rustc_hash::FxHashMap<usize, usize> = children.iter().copied().zip(0..).collect();
    for child in children {
        for (_, peer) in &nesting.boxes[*child].arrows {
            let (mut kept, mut merged) = (group_of[child], group_of[peer]);
            if groups[kept].len() < groups[merged].len() {
                (kept, merged) = (merged, kept);
            }
            if kept != merged {
                let members = std::mem::take(&mut groups[merged]);
                group_of.extend(members.iter().map(|&member| (member, kept)));
                groups[kept].extend(members);
            }
        }
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// The way from the side of a box, level, to just short of `bend`. Dagre's own diagonal cuts through wider boxes.
fn exit(node: &NodeLabel, bend: Point, label_width: f64) -> [Point; 2] {
    let (x, y) = (node.x.unwrap_or_default(), node.y.unwrap_or_default());
    let direction = (bend.0 - x).signum();
    let reach = (node.height / 2.0 - PADDING).max(0.0);
    let level = y + ((bend.1 - y) / 4.0).clamp(-reach, reach);
    let run = ((bend.0 - x).abs() - label_width / 2.0 - PADDING).max(node.width / 2.0);
    [(x + direction * node.width / 2.0, level), (x + direction * run, level)]
}

fn arrange(nesting: &Nesting, ids: &[usize], frames: &[Frame]) -> Group {
    if let [only] = *ids {
        return Group { size: frames[only].size, corners: vec![(only, (0.0, 0.0))], arrows: Vec::new() };
    }
    let arrows = || ids.iter().flat_map(|&id| nesting.boxes[id].arrows.iter().map(move |(label, to)| (id, label, *to)));
    let mut graph = Graph::<NodeLabel, EdgeLabel>::new();
    for &id in ids {
        let (width, height) = frames[id].size;
        graph.set_node(id.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    for (from, label, to) in arrows() {
        let labelpos = dagre::layout::types::LabelPos::Center;
        let label = EdgeLabel { width: text_width(label), height: LINE_HEIGHT, labelpos, ..EdgeLabel::default() };
        graph.set_edge(from.to_string(), to.to_string(), Some(label), None);
    }
    let options = LayoutOptions {
        rankdir: RankDir::LR,
        nodesep: GAP,
        edgesep: 6.0,
        ranksep: BETWEEN_RANKS,
        ..Default::default()
    };
    dagre::layout(&mut graph, Some(options));

    let mut group = Group { size: (0.0, 0.0), corners: Vec::new(), arrows: Vec::new() };
    let mut cover = |(x, y): Point| group.size = (group.size.0.max(x), group.size.1.max(y));
    for &id in ids {
        let Some(NodeLabel { x: Some(x), y: Some(y), .. }) = graph.node(&id.to_string()) else { continue };
        let (width, height) = frames[id].size;
        group.corners.push((id, (x - width / 2.0, y - height / 2.0)));
        cover((x + width / 2.0, y + height / 2.0));
    }
    for (from, label, to) in arrows() {
        let Some(edge) = graph.edge(&from.to_string(), &to.to_string(), None) else { continue };
        let (Some(from), Some(to), [_, bends @ .., _]) =
            (graph.node(&from.to_string()), graph.node(&to.to_string()), &edge.points[..])
        else {
            continue;
        };
        let mut points: Vec<_> = bends.iter().map(|point| (point.x, point.y)).collect();
        let (Some(&first), Some(&last)) = (points.first(), points.last()) else { continue };
        points.splice(..0, exit(from, first, edge.width));
        points.extend(exit(to, last, edge.width).into_iter().rev());
        let label_centre = (edge.x.unwrap_or_default(), edge.y.unwrap_or_default());
        points.iter().copied().for_each(&mut cover);
        cover((label_centre.0 + edge.width / 2.0, label_centre.1 + LINE_HEIGHT / 2.0));
        group.arrows.push(Arrow { points, label: label.clone(), label_centre });
    }
    group
}
