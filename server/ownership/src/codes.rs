//! The diagnostic codes and their pages.

macro_rules! pages {
    ($($code:literal)*) => { &[$(($code, include_str!(concat!("../codes/", $code, ".md")))),*] };
}

const PAGES: &[(&str, &str)] = pages! {
    "bad-qualifier"
    "bad-stub"
    "bad-type-argument"
    "boundary-check"
    "cannot-instrument"
    "escapes"
    "exposed-rep"
    "foreign-write"
    "impure"
    "incomplete-upgrade"
    "missing-import"
    "missing-owners"
    "modified-outside"
    "override-mismatch"
    "owned-access"
    "owner-list"
    "owner-mismatch"
    "owner-nesting"
    "readonly-write"
    "runtime-cast"
    "shallow-clone"
    "static-leak"
    "syntax"
    "unchecked-cast"
    "undeclared-effect"
    "unsafe-upgrade"
    "unused-suppression"
};

pub fn all() -> Vec<&'static str> {
    PAGES.iter().map(|&(code, _)| code).collect()
}

/// Markdown. The first paragraph sums the code up.
pub fn explain(code: &str) -> Option<&'static str> {
    let &(_, page) = PAGES.iter().find(|&&(known, _)| known == code)?;
    Some(page.strip_prefix("# ").and_then(|titled| titled.split_once("\n\n")).map_or(page, |(_, body)| body))
}

pub(crate) fn nearest(code: &str) -> Option<&'static str> {
    all()
        .into_iter()
        .min_by_key(|known| strsim::levenshtein(code, known))
        .filter(|known| strsim::levenshtein(code, known) <= 4)
}

pub(crate) fn is_of_audit(code: &str) -> bool {
    matches!(code, "escapes" | "modified-outside")
}
