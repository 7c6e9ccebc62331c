//! Qualifiers after `@`, and owners inside `/*<…>*/` and annotation strings.

use tenure_java::{Database, File};
use tenure_ownership::parametric::owners_in_scope;
use tenure_syntax::Form;
use tenure_syntax::tokens::{self, Token, TokenKind, is_word_part};

use crate::vocabulary::{self, Word};
use crate::write::Writer;
use crate::{Completion, CompletionKind, TextEdit, TextRange, outline, owners};

enum Context {
    Annotation { in_comment: bool },
    Owner,
}

pub fn completions(db: &Database, file: File, offset: u32) -> Vec<Completion> {
    let Some((before, after)) = file.text(db).split_at_checked(offset as usize) else { return Vec::new() };
    let end = offset + after.find(|character| !is_word_part(character)).unwrap_or(after.len()) as u32;
    let stem = before.trim_end_matches(is_word_part);
    match context(stem, false) {
        Some(Context::Annotation { in_comment }) => {
            qualifiers(db, file, TextRange::new(stem.len() as u32 - 1, end), &before[stem.len()..], in_comment)
        }
        Some(Context::Owner) => {
            let start = before.trim_end_matches(|character| is_word_part(character) || character == '.').len() as u32;
            owner_names(db, file, offset, TextRange::new(start, end))
        }
        None => Vec::new(),
    }
}

/// What a word that follows `text` would be.
fn context(text: &str, in_comment: bool) -> Option<Context> {
    let before: Vec<Token> = tokens::tokens(text).collect();
    let (last, earlier) = before.split_last()?;
    let is_open = |closer| last.end() as usize == text.len() && !(last.text.len() > 1 && last.text.ends_with(closer));
    match last.kind {
        TokenKind::Sign if text.ends_with('@') => Some(Context::Annotation { in_comment }),
        TokenKind::Comment if !in_comment && is_open("*/") => match last.text.strip_prefix("/*")? {
            list if list.starts_with('<') => (!list.contains(['>', '\n'])).then_some(Context::Owner),
            inside if inside.starts_with('@') && !inside[1..].starts_with(char::is_whitespace) => context(inside, true),
            _ => None,
        },
        TokenKind::Quoted if is_open("\"") => {
            let words: Vec<_> = earlier.iter().rev().take(5).map(|token| token.text).collect();
            let (["(", name, "@" | ".", ..] | ["=", "value", "(", name, "@" | "."]) = words[..] else { return None };
            ["Owned", "Where", "Reads", "Writes"].contains(&name).then_some(Context::Owner)
        }
        _ => None,
    }
}

/// Those of the disciplines that run; in `auto`, once a name is begun, the others too.
fn qualifiers(db: &Database, file: File, range: TextRange, typed: &str, in_comment: bool) -> Vec<Completion> {
    let running = tenure_ownership::disciplines_of(db, file);
    let may_start_another = tenure_ownership::options(db).discipline.is_none() && !typed.is_empty();
    let is_offered = |word: &&Word| {
        word.disciplines.iter().any(|it| running.contains(it)) || may_start_another && word.name.starts_with(typed)
    };
    let mut writer = Writer::new(db, file, None);
    let has_arguments = writer.layout.after(range.end).starts_with('(');
    let complete = |word: &Word| {
        let arguments = if vocabulary::TAKE_TEXT.contains(&word.name) && !has_arguments { "(\"\")" } else { "" };
        let text = match writer.spelling.class_of(word.name) {
            _ if in_comment => format!("@{}{arguments}", word.name),
            Some(class) if writer.spelling.form(word.name) == Form::Java || has_arguments => {
                format!("@{}{arguments}", writer.imports.name(&class))
            }
            _ if has_arguments => format!("@{}", word.name),
            _ => format!("/*@{}{arguments}*/", word.name),
        };
        Completion {
            label: format!("@{}", word.name),
            kind: CompletionKind::Qualifier,
            detail: Some(word.meaning.into()),
            edit: TextEdit::replace(range, text),
            import: writer.imports.take_edits().pop(),
        }
    };
    vocabulary::WORDS.iter().filter(is_offered).map(complete).collect()
}

fn owner_names(db: &Database, file: File, offset: u32, range: TextRange) -> Vec<Completion> {
    // The list after a class's name declares new names.
    let before = &file.text(db)[..offset as usize];
    let list_start = before.rfind("/*<").filter(|&start| !before[start..].contains("*/"));
    let declares = |class: outline::Class| {
        Some(class.span(class.decl.name_span).end as usize) == list_start && !class.decl.name.is_empty()
    };
    let Some(discipline) = owners::discipline(db, file).filter(|_| !outline::classes(db, file).any(declares)) else {
        return Vec::new();
    };
    let owners = owners_in_scope(db, discipline, file, offset).into_iter();
    owners
        .map(|owner| Completion {
            edit: TextEdit::replace(range, &owner.name),
            label: owner.name,
            kind: CompletionKind::Owner,
            detail: Some(owner.detail),
            import: None,
        })
        .collect()
}
