//! Draws the boxes. There is no script: pointing and following links are done by the style sheet.

use std::fmt::{self, Write};

use super::layout::{self, Arrow, Frame, LINE_HEIGHT, PADDING, Point, text_width};
use super::nesting::Nesting;

const STYLE: &str = include_str!("graph.css");
/// A line each, so that it fits a narrow panel.
const LEGEND: [(&str, &str); 4] = [
    ("", "A box owns the boxes inside it."),
    ("closed", "Dashed: its inside is elsewhere, or not shown."),
    ("peer", "→ refers to an object with the same owner"),
    ("crosses", "↗ crosses an ownership boundary"),
];
const LEGEND_HEIGHT: f64 = (LEGEND.len() + 1) as f64 * LINE_HEIGHT;
/// Past this many, the lines of crossing references would hide the boxes, and each shows only when pointed at.
const MAX_CROSSINGS_SHOWN: usize = 12;

pub(super) fn page(nesting: &Nesting, title: &str) -> String {
    let title = escape(title);
    let advice = match crossings(nesting) {
        0 => "",
        _ => "<p>Point at a red reference to see where it leads; click it to go there.</p>\n",
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>Ownership in {title}</title>\n<h1>Ownership in {title}</h1>\n\
         {advice}<input type=\"checkbox\" id=\"fit\"><label for=\"fit\">Fit to the window</label>\n{}</html>\n",
        image(nesting)
    )
}

/// Those that lead to a box.
fn crossings(nesting: &Nesting) -> usize {
    nesting.boxes.iter().flat_map(|object| &object.rows).filter(|row| row.target.is_some()).count()
}

pub(super) fn image(nesting: &Nesting) -> String {
    let mut svg = String::new();
    draw(&mut svg, nesting).expect("a string takes any text");
    svg
}

fn draw(svg: &mut String, nesting: &Nesting) -> fmt::Result {
    let mut frames = layout::frames(nesting);
    frames[0].corner = (0.0, LEGEND_HEIGHT);
    for id in 1..frames.len() {
        frames[id].corner = add(frames[id].corner, frames[nesting.boxes[id].parent].corner);
    }
    let legend_width = LEGEND.iter().map(|(_, text)| text_width(text) + 2.0 * PADDING).fold(0.0, f64::max);
    let (width, height) = (frames[0].size.0.max(legend_width).ceil(), (frames[0].size.1 + LEGEND_HEIGHT).ceil());
    let density = if crossings(nesting) > MAX_CROSSINGS_SHOWN { "dense" } else { "sparse" };

    write!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" class="{density}" "#)?;
    writeln!(svg, r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}"><style>{STYLE}</style>"#)?;
    for marker in ["peer", "crosses"] {
        write!(svg, r#"<marker id="{marker}" class="{marker}" markerUnits="userSpaceOnUse" orient="auto" "#)?;
        writeln!(svg, r#"markerWidth="8" markerHeight="8" refX="8" refY="4"><path d="M0 0L8 4L0 8z"/></marker>"#)?;
    }
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for ((class, text), line) in LEGEND.into_iter().zip(1..) {
        writeln!(svg, r#"<text class="{class}" x="{PADDING}" y="{}">{text}</text>"#, f64::from(line) * LINE_HEIGHT)?;
    }

    for (id, frame) in frames.iter().enumerate().skip(1) {
        draw_box(svg, nesting, id, frame)?;
    }
    for frame in &frames {
        frame.arrows.iter().try_for_each(|arrow| draw_arrow(svg, arrow, frame.corner))?;
    }
    for id in 1..frames.len() {
        draw_rows(svg, nesting, id, &frames)?;
    }
    writeln!(svg, "</svg>")
}

fn draw_box(svg: &mut String, nesting: &Nesting, id: usize, frame: &Frame) -> fmt::Result {
    let object = &nesting.boxes[id];
    let depth = std::iter::successors(Some(id), |&id| Some(nesting.boxes[id].parent)).take_while(|&id| id != 0).count();
    let class = if object.is_open { format!("depth{}", depth.min(3)) } else { "closed".into() };
    let (x, y) = text_origin(frame, 0);
    write!(svg, r#"<g><title>{}</title>"#, escape(&object.qualified_name))?;
    write!(svg, r#"<rect id="box{id}" class="box {class}" {}/>"#, bounds(frame))?;
    write!(svg, r#"<text x="{x:.0}" y="{y:.0}">{}"#, escape(&object.role()))?;
    writeln!(svg, r#"<tspan class="name">{}</tspan></text></g>"#, escape(&object.class))
}

fn draw_arrow(svg: &mut String, arrow: &Arrow, origin: Point) -> fmt::Result {
    let points: Vec<_> = arrow.points.iter().map(|&point| add(point, origin)).collect();
    let [first, .., last] = *points else { return Ok(()) };
    write!(svg, r#"<g class="arrow"><path d="M{:.0} {:.0}"#, first.0, first.1)?;
    for pair in points[1..].windows(2) {
        let (bend, next) = (pair[0], pair[1]);
        write!(svg, "Q{:.0} {:.0} {:.0} {:.0}", bend.0, bend.1, bend.0.midpoint(next.0), bend.1.midpoint(next.1))?;
    }
    let (x, y) = add(arrow.label_centre, origin);
    write!(svg, r#"L{:.0} {:.0}"/>"#, last.0, last.1)?;
    writeln!(svg, r#"<text class="peer" x="{x:.0}" y="{:.0}">{}</text></g>"#, y + 4.0, escape(&arrow.label))
}

fn draw_rows(svg: &mut String, nesting: &Nesting, id: usize, frames: &[Frame]) -> fmt::Result {
    for (line, row) in nesting.boxes[id].rows.iter().enumerate() {
        let (x, y) = text_origin(&frames[id], line + 1);
        let class = if row.crosses { "crosses" } else { "peer" };
        let text = format!(r#"<text class="{class}" x="{x:.0}" y="{y:.0}">{}</text>"#, escape(&row.text));
        let Some(target) = row.target else {
            writeln!(svg, "{text}")?;
            continue;
        };
        let Frame { corner, size, .. } = frames[target];
        let goes_left = corner.0 + size.0 < x;
        let from = (if goes_left { x - 2.0 } else { x + text_width(&row.text) + 2.0 }, y - 4.0);
        let enters_left = corner.0 > from.0;
        let to = (if enters_left { corner.0 } else { corner.0 + size.0 }, corner.1 + LINE_HEIGHT * 0.75);
        let leave = from.0 + if goes_left { -50.0 } else { 50.0 };
        let enter = to.0 + if enters_left { -50.0 } else { 50.0 };
        write!(svg, r##"<a class="crossing" href="#box{target}">{text}<rect {}/>"##, bounds(&frames[target]))?;
        write!(svg, r#"<path d="M{:.0} {:.0}C{leave:.0} {1:.0} "#, from.0, from.1)?;
        writeln!(svg, r#"{enter:.0} {1:.0} {:.0} {:.0}"/></a>"#, to.0, to.1)?;
    }
    Ok(())
}

fn bounds(Frame { corner, size, .. }: &Frame) -> String {
    format!(r#"x="{:.0}" y="{:.0}" width="{:.0}" height="{:.0}" rx="5""#, corner.0, corner.1, size.0, size.1)
}

fn text_origin(frame: &Frame, line: usize) -> Point {
    add(frame.corner, (PADDING, (line + 1) as f64 * LINE_HEIGHT))
}

fn add(a: Point, b: Point) -> Point {
    (a.0 + b.0, a.1 + b.1)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, "")
}
