//! What comments can say: `/*@Rep*/`, `/*<this, data>*/` and `// tenure: ignore CODE`.

use crate::{MEMBER_ANNOTATIONS, Span, Suppression, TYPE_QUALIFIERS};

pub(crate) struct CommentAnnotation<'a> {
    pub name: &'a str,
    /// Keys, and the spans of their values.
    pub args: Vec<(&'a str, Span)>,
}

pub(crate) fn may_be_ours(comment: &str) -> bool {
    let rest = comment.get(2..).unwrap_or_default();
    rest.starts_with(['@', '<']) || rest.trim_start().starts_with("tenure:")
}

/// The span of `part`, a slice of `text`.
fn span_in(text: &str, part: &str) -> Span {
    let start = part.as_ptr() as usize - text.as_ptr() as usize;
    Span::new(start, start + part.len())
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && !"._$".contains(c)).unwrap_or(text.len()))
}

/// The ownership annotations in a comment that holds nothing but annotations.
pub(crate) fn annotations(text: &str, comment: Span) -> Option<Vec<CommentAnnotation<'_>>> {
    let mut rest = text[comment.range()].strip_prefix("/*")?.strip_suffix("*/")?;
    let mut found = Vec::new();
    while !rest.is_empty() {
        let (written, after) = split_word(rest.strip_prefix('@')?);
        let name = written.strip_prefix("tenure.qual.").unwrap_or(written);
        let mut args = Vec::new();
        rest = after.trim_start();
        if let Some(list) = rest.strip_prefix('(') {
            rest = list.trim_start();
            while !rest.starts_with(')') {
                let (word, after) = split_word(rest);
                let (key, value) =
                    after.trim_start().strip_prefix('=').map_or(("value", rest), |v| (word, v.trim_start()));
                let (value, after) = match value.strip_prefix('"') {
                    Some(string) => string.split_once('"')?,
                    None => Some(split_word(value)).filter(|(word, _)| !word.is_empty())?,
                };
                args.push((key, span_in(text, value)));
                rest = after.trim_start().trim_start_matches(',').trim_start();
            }
            rest = rest[1..].trim_start();
        }
        if TYPE_QUALIFIERS.contains(&name) || MEMBER_ANNOTATIONS.contains(&name) {
            found.push(CommentAnnotation { name, args });
        }
    }
    Some(found)
}

/// What stands between the angle brackets. A missing `>` is left for the reader of the list to report.
pub(crate) fn owner_list(text: &str, comment: Span) -> Option<Span> {
    let list = text[comment.range()].strip_prefix("/*<")?.strip_suffix("*/")?;
    Some(span_in(text, list.trim_end().strip_suffix('>').unwrap_or(list)))
}

/// A comment silences its own line, or the next one if it stands alone. Codes are separated by commas, and
/// whatever follows the last is the author's reason.
pub(crate) fn suppressions(text: &str, comment: Span) -> Vec<Suppression> {
    let said = text[comment.range()].get(2..).unwrap_or_default().trim_end_matches("*/").trim();
    let Some(codes) = said.strip_prefix("tenure:").and_then(|rest| rest.trim_start().strip_prefix("ignore")) else {
        return Vec::new();
    };
    let line_end = |from: usize| text[from..].find(['\n', '\r']).map_or(text.len(), |at| from + at);
    let (start, end) = (comment.start as usize, comment.end as usize);
    let line_start = text[..start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let scope = if text[line_start..start].trim().is_empty() {
        let next = text.len() - text[end..].trim_start().len();
        Span::new(next, line_end(next))
    } else {
        Span::new(line_start, line_end(end))
    };
    let mut found = Vec::new();
    for part in codes.split(',') {
        let mut words = part.split_whitespace();
        let code = words.next().filter(|word| word.starts_with(char::is_alphabetic));
        let code = code.map(|code| code.trim_end_matches([':', ';', '.']).to_owned());
        if code.is_some() || found.is_empty() {
            found.push(Suppression { written: comment, scope, code });
        }
        if words.next().is_some() {
            break;
        }
    }
    found
}
