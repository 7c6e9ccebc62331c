//! Findings with excerpts of the source, in rustc's manner. The output has colour codes, for the stream to strip.

use std::path::Path;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Message, Origin, Renderer, Snippet};
use tenure_ide::{ColumnUnit, Diagnostic, Explanation, Place, Related, Severity};

use super::Sources;

/// Rendering takes time for all that an excerpt spans, even what it leaves out, and generated code may have thousands
/// of findings in one line or expression. A mark further off than this gets its own, and a longer one only its address.
const MAX_EXCERPT_BYTES: u32 = 4_000;

pub fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
    };
    let group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code));
    let subject = Mark { place: &diagnostic.place, label: diagnostic.label.clone(), kind: AnnotationKind::Primary };
    render(group, subject, &diagnostic.related, diagnostic.help.iter().map(|help| Level::HELP.message(help)), sources)
}

pub fn explanation(explanation: &Explanation, sources: &Sources) -> String {
    let group = Group::with_title(Level::NOTE.primary_title(format!("`{}`", explanation.headline)));
    let subject = Mark { place: &explanation.place, label: None, kind: AnnotationKind::Primary };
    // A fact that ends in a colon leads in to the route, which here comes first.
    let fact = |fact: &String| fact.strip_suffix(':').map_or_else(|| fact.clone(), |lead| format!("{lead} (above)."));
    let facts = explanation.facts.iter().map(|each| Level::NOTE.no_name().message(fact(each)));
    render(group, subject, &explanation.route, facts, sources)
}

struct Mark<'a> {
    place: &'a Place,
    label: Option<String>,
    kind: AnnotationKind,
}

fn render<'a>(
    mut group: Group<'a>,
    subject: Mark<'a>,
    route: &'a [Related],
    footer: impl Iterator<Item = Message<'a>>,
    sources: &Sources,
) -> String {
    // Excerpts go by file and line, so a route that is long enough to double back has its steps numbered.
    let step = |(index, step): (usize, &'a Related)| {
        let label = if route.len() > 2 { format!("({}) {}", index + 1, step.message) } else { step.message.clone() };
        Mark { place: &step.place, label: Some(label), kind: AnnotationKind::Context }
    };
    let mut excerpts: Vec<Vec<Mark>> = Vec::new();
    for mark in std::iter::once(subject).chain(route.iter().enumerate().map(step)) {
        let is_near = |marks: &&mut Vec<Mark>| {
            let fits = |other: &Mark| other.place.range.start.abs_diff(mark.place.range.start) <= MAX_EXCERPT_BYTES;
            marks[0].place.path == mark.place.path && marks.iter().any(fits)
        };
        match excerpts.iter_mut().find(is_near) {
            Some(marks) => marks.push(mark),
            None => excerpts.push(vec![mark]),
        }
    }
    for marks in excerpts {
        let (shown, named): (Vec<_>, Vec<_>) = marks.into_iter().partition(|mark| can_show(mark.place, sources));
        for Mark { place, label, .. } in named {
            let span = sources.span(place);
            let origin = Origin::path(place.path.to_string_lossy()).line(span.line as usize);
            group = group.element(origin.char_column(span.column as usize));
            group = group.elements(label.map(|label| Level::NOTE.message(label)));
        }
        group = group.elements(shown.first().map(|mark| mark.place).map(|at| excerpt(&at.path, shown, sources)));
    }
    group = group.elements(footer);
    Renderer::styled().render(&[group])
}

fn can_show(place: &Place, sources: &Sources) -> bool {
    let lines = sources.lines(&place.path);
    let line_at = |offset| lines.line(lines.line_column(offset, ColumnUnit::Utf8).line).unwrap_or(place.range);
    line_at(place.range.end).end - line_at(place.range.start).start <= MAX_EXCERPT_BYTES
}

fn excerpt<'a>(path: &'a Path, marks: Vec<Mark>, sources: &Sources) -> Snippet<'a, Annotation<'a>> {
    let lines = sources.lines(path);
    let line_of = |offset| lines.line_column(offset, ColumnUnit::Utf8).line;
    let first = marks.iter().map(|mark| line_of(mark.place.range.start)).min().unwrap_or_default();
    let last = marks.iter().map(|mark| line_of(mark.place.range.end)).max().unwrap_or_default();

    // The renderer knows no bare CR, so the lines are joined anew.
    let (mut text, mut lines_in_text) = (String::new(), Vec::new());
    for line in (first..=last).filter_map(|line| lines.line(line)) {
        let start = text.len();
        text += &lines.text()[line.within(lines.text())];
        lines_in_text.push(start..text.len());
        text.push('\n');
    }
    let moved = |offset| {
        let place = lines.line_column(offset, ColumnUnit::Utf8);
        let line = &lines_in_text[(place.line - first) as usize];
        line.end.min(line.start + place.column as usize)
    };
    let annotate =
        |mark: Mark| mark.kind.span(moved(mark.place.range.start)..moved(mark.place.range.end)).label(mark.label);
    Snippet::source(text)
        .path(path.to_string_lossy())
        .line_start(first as usize + 1)
        .annotations(marks.into_iter().map(annotate))
}
