//! Definition, references, rename and colours for owner names, which stand in comments and strings.

use tenure_java::{Database, File, FileSpan, Role};
use tenure_ownership::parametric::{self, Mention, OwnerKind};
use tenure_syntax::tokens::{self, TokenKind};

use crate::{Discipline, FileEdit, OwnerToken, OwnerTokenKind, Place, TextEdit, TextRange, vocabulary};

#[rustfmt::skip]
const RESERVED: &[&str] = &[
    "_", "abstract", "assert", "boolean", "break", "byte", "case", "catch", "char", "class", "const", "continue",
    "default", "do", "double", "else", "enum", "extends", "false", "final", "finally", "float", "for", "goto", "if",
    "implements", "import", "instanceof", "int", "interface", "long", "native", "new", "null", "package", "private",
    "protected", "public", "return", "short", "static", "strictfp", "super", "switch", "synchronized", "this", "throw",
    "throws", "transient", "true", "try", "void", "volatile", "while", "world",
];

/// The discipline in which owner parameters are read; `None` if the user chose one that has none.
pub fn discipline(db: &Database, file: File) -> Option<Discipline> {
    let running = tenure_ownership::disciplines_of(db, file);
    let parametric = running.into_iter().find(|it| matches!(it, Discipline::Gradual | Discipline::Strict));
    parametric.or(tenure_ownership::options(db).discipline.is_none().then_some(Discipline::Gradual))
}

fn mentions(db: &Database, file: File) -> Vec<Mention> {
    discipline(db, file).map(|discipline| parametric::mentions(db, discipline, file)).unwrap_or_default()
}

fn mention_at(db: &Database, file: File, offset: u32) -> Option<Mention> {
    mentions(db, file).into_iter().find(|mention| mention.at.span.touches(offset))
}

/// Only a field can be named outside the file that declares it.
fn all_like(db: &Database, mention: &Mention) -> Vec<FileSpan> {
    let files = if mention.kind == OwnerKind::Field { tenure_ownership::sources(db) } else { &[mention.at.file] };
    let is_alike = |other: &Mention| match mention.declaration {
        Some(_) => (other.declaration, other.kind) == (mention.declaration, mention.kind),
        None => other.at.text(db) == mention.at.text(db),
    };
    files.iter().flat_map(|&file| mentions(db, file)).filter(is_alike).map(|other| other.at).collect()
}

pub fn definition(db: &Database, file: File, offset: u32) -> Option<Place> {
    Some(Place::of(db, mention_at(db, file, offset)?.declaration?))
}

pub fn references(db: &Database, file: File, offset: u32) -> Vec<Place> {
    let Some(mention) = mention_at(db, file, offset) else { return Vec::new() };
    let mut places: Vec<_> =
        all_like(db, &mention).into_iter().chain(mention.declaration).map(|at| Place::of(db, at)).collect();
    places.sort();
    places.dedup();
    places
}

fn parameter_at(db: &Database, file: File, offset: u32) -> Option<Mention> {
    mention_at(db, file, offset).filter(|mention| mention.kind == OwnerKind::Parameter && file.role(db) == Role::Source)
}

pub fn prepare_rename(db: &Database, file: File, offset: u32) -> Option<TextRange> {
    Some(parameter_at(db, file, offset)?.at.span.into())
}

pub fn rename(db: &Database, file: File, offset: u32, name: &str) -> Option<Result<Vec<FileEdit>, String>> {
    let (mention, discipline) = (parameter_at(db, file, offset)?, discipline(db, file)?);
    if name.is_empty() || name.starts_with(char::is_numeric) || !name.chars().all(tokens::is_word_part) {
        return Some(Err(format!("`{name}` is not a Java identifier")));
    }
    if RESERVED.contains(&name) {
        return Some(Err(format!("`{name}` is a reserved word")));
    }
    let places = all_like(db, &mention);
    let mut in_scope = places.iter().flat_map(|at| parametric::owners_in_scope(db, discipline, file, at.span.start));
    if let Some(rival) = in_scope.find(|owner| owner.name == name && name != mention.at.text(db)) {
        return Some(Err(format!("`{name}` is already {}", rival.detail)));
    }
    let edits = places.iter().map(|at| TextEdit::replace(at.span.into(), name)).collect();
    Some(Ok(vec![FileEdit { path: file.path(db).into(), edits }]))
}

pub fn owner_tokens(db: &Database, file: File) -> Vec<OwnerToken> {
    let text = file.text(db);
    let plain = |range, kind| OwnerToken { range, kind, is_declaration: false };
    let mut found = Vec::new();
    for Mention { at, kind, is_declaration, .. } in mentions(db, file) {
        let kind = match kind {
            OwnerKind::Keyword => OwnerTokenKind::Keyword,
            OwnerKind::Parameter => OwnerTokenKind::Parameter,
            OwnerKind::Variable | OwnerKind::Field => OwnerTokenKind::Variable,
        };
        found.push(OwnerToken { range: at.span.into(), kind, is_declaration });
        let mut before = text.get(..at.span.start as usize).unwrap_or_default();
        while let Some(path) = before.strip_suffix('.') {
            before = path.trim_end_matches(tokens::is_word_part);
            let word = &path[before.len()..];
            let kind = match word {
                "this" => OwnerTokenKind::Keyword,
                _ if word.starts_with(char::is_uppercase) => OwnerTokenKind::Class,
                _ => OwnerTokenKind::Variable,
            };
            found.extend(
                (!word.is_empty()).then(|| plain(TextRange::new(before.len() as u32, path.len() as u32), kind)),
            );
        }
    }
    for comment in tokens::tokens(text).filter(|token| token.kind == TokenKind::Comment) {
        let Some(inside) = comment.text.strip_prefix("/*").filter(|inside| inside.starts_with('@')) else { continue };
        let words: Vec<_> = tokens::code(inside).collect();
        for pair in words.windows(2).filter(|pair| pair[0].text == "@" && pair[0].end() == pair[1].start) {
            let range = TextRange::new(comment.start + 2 + pair[0].start, comment.start + 2 + pair[1].end());
            found.extend(vocabulary::find(pair[1].text).map(|_| plain(range, OwnerTokenKind::Qualifier)));
        }
    }
    found.sort_by_key(|token| token.range);
    found.dedup_by(|next, first| next.range.start < first.range.end);
    found
}
