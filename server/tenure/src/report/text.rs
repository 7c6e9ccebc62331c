//! Findings with excerpts of the source, in rustc's manner. The output has colour codes, for the stream to strip.

use std::path::Path;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Message, Renderer, Snippet};
use tenure_ide::{ColumnUnit, Diagnostic, Explanation, Place, Related, Severity};

use super::Sources;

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
    render(
        group,
        subject,
        &explanation.route,
        explanation.facts.iter().map(|fact| Level::NOTE.no_name().message(fact)),
        sources,
    )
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
    let mut by_file: Vec<(&Path, Vec<Mark>)> = Vec::new();
    for mark in std::iter::once(subject).chain(route.iter().enumerate().map(step)) {
        match by_file.iter_mut().find(|(path, _)| *path == mark.place.path) {
            Some((_, marks)) => marks.push(mark),
            None => by_file.push((&mark.place.path, vec![mark])),
        }
    }
    group = group.elements(by_file.into_iter().map(|(path, marks)| excerpt(path, marks, sources)));
    group = group.elements(footer);
    Renderer::styled().render(&[group])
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
