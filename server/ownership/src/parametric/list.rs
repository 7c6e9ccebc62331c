//! The text of owner lists and `@Where` clauses.

use tenure_java::Mark;
use tenure_syntax::AnnotationArg;

/// A piece of an annotation's text, trimmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub text: &'static str,
    /// Its offset in the annotation's text.
    pub at: usize,
}

impl Word {
    fn trimmed(text: &'static str, at: usize) -> Word {
        Word { text: text.trim(), at: at + text.len() - text.trim_start().len() }
    }

    /// The part from `from` to `to`, trimmed.
    pub fn part(self, from: usize, to: usize) -> Word {
        Word::trimmed(&self.text[from..to], self.at + from)
    }

    pub fn is_name(self) -> bool {
        self.text.starts_with(|c: char| !c.is_ascii_digit()) && self.text.chars().all(is_name_part)
    }

    /// The second word of `this data`, where a comma is missing.
    pub fn after_space(self) -> Option<Word> {
        self.text.find(char::is_whitespace).map(|space| self.part(space, self.text.len()))
    }

    /// The sides of `a <= b` or `a !<= b`, and whether it is the former.
    pub fn constraint(self) -> Option<(Word, Word, bool)> {
        let at = self.text.find("<=")?;
        let left = self.text[..at].strip_suffix('!');
        Some((self.part(0, left.map_or(at, str::len)), self.part(at + 2, self.text.len()), left.is_none()))
    }
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// What stands between the commas. A blank text has no words.
pub fn words(arg: &AnnotationArg) -> Vec<Word> {
    let text = arg.value.as_str();
    let mut at = 0;
    let parts = text.split(',').filter(|_| !text.trim().is_empty());
    parts.map(|part| (Word::trimmed(part, at), at += part.len() + 1).0).collect()
}

/// The words of an annotation that name owners: for `@Where`, the sides of its constraints.
pub fn owner_words(mark: &Mark) -> Vec<Word> {
    let all = mark.arg("value").map(words).unwrap_or_default();
    match mark.name.as_str() {
        "Owned" | "OwnerParams" | "Reads" | "Writes" => all,
        "Where" => {
            all.into_iter().flat_map(|word| word.constraint().map_or(vec![word], |(a, b, _)| vec![a, b])).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether a comment reads like the type arguments of code from before generics, as in `List/*<String>*/`.
pub fn reads_like_type_arguments(arg: &AnnotationArg) -> bool {
    let is_type = |word: &Word| {
        let simple = word.text.rsplit('.').next().unwrap_or_default();
        simple.starts_with(char::is_uppercase) || word.text.contains(['<', '>', '[']) || word.text.starts_with("? ")
    };
    let all = words(arg);
    all.iter().any(is_type) && !all.iter().any(|word| ["this", "world"].contains(&word.text))
}

/// The name that `misspelt` most likely stands for.
pub fn nearest<'a>(misspelt: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance =
        |name: &&str| (misspelt.is_empty() || !name.starts_with(misspelt), strsim::damerau_levenshtein(misspelt, name));
    names.into_iter().min_by_key(distance)
}
