//! Checks each setting while it is deserialised, so that the error carries its position.

use std::collections::BTreeMap;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::globs;
use crate::source::encoding_named;

pub const DISCIPLINES: &[&str] = &["auto", "universe", "classic", "gradual", "strict", "oigj"];
pub const UNANNOTATED: &[&str] = &["infer", "default"];
pub const RANKINGS: &[&str] = &["owned", "paper"];
pub const SEVERITIES: &[&str] = &["error", "warning", "info", "off"];
const VERSION: u32 = 1;

fn one_of<E: Error>(value: String, choices: &'static [&'static str]) -> Result<String, E> {
    if choices.contains(&value.as_str()) { Ok(value) } else { Err(E::unknown_variant(&value, choices)) }
}

fn optional<'de, D: Deserializer<'de>>(input: D, choices: &'static [&'static str]) -> Result<Option<String>, D::Error> {
    Option::deserialize(input)?.map(|value| one_of(value, choices)).transpose()
}

pub(super) fn discipline<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    one_of(String::deserialize(input)?, DISCIPLINES)
}

pub(super) fn optional_discipline<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    optional(input, DISCIPLINES)
}

pub(super) fn unannotated<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    optional(input, UNANNOTATED)
}

pub(super) fn ranking<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    optional(input, RANKINGS)
}

pub(super) fn version<'de, D: Deserializer<'de>>(input: D) -> Result<Option<u32>, D::Error> {
    match Option::deserialize(input)? {
        Some(other) if other != VERSION => {
            Err(Error::custom(format!("this Tenure reads `version = {VERSION}`, not version {other}")))
        }
        version => Ok(version),
    }
}

pub(super) fn encoding<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    match Option::<String>::deserialize(input)? {
        Some(name) if encoding_named(&name).is_none() => {
            Err(Error::unknown_variant(&name, &["UTF-8", "UTF-16", "windows-1252", "ISO-8859-1", "Shift_JIS", "GBK"]))
        }
        name => Ok(name),
    }
}

pub(super) fn patterns<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    let patterns = Vec::<String>::deserialize(input)?;
    patterns.iter().try_for_each(|pattern| globs::parse(pattern).map(drop)).map_err(Error::custom)?;
    Ok(patterns)
}

pub(super) fn severities<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<String, String>, D::Error> {
    #[derive(Deserialize)]
    struct Severity(#[serde(deserialize_with = "severity")] String);

    fn severity<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
        one_of(String::deserialize(input)?, SEVERITIES)
    }

    let table = BTreeMap::<String, Severity>::deserialize(input)?;
    Ok(table.into_iter().map(|(code, Severity(severity))| (code, severity)).collect())
}

/// Puts serde's message in the user's words, and adds the nearest right key or value.
pub(super) fn explain(message: &str) -> String {
    let noun = match message.split_once(" `") {
        Some(("unknown field", _)) => "key",
        Some(("unknown variant", _)) => "value",
        _ => {
            let plain = message.replace("a sequence", "a list in [ ]").replace("missing field", "missing key");
            return plain
                .replace("a boolean", "true or false")
                .replace("a map", "a table")
                .replace("expected u32", "expected a number")
                .trim()
                .to_owned();
        }
    };
    let (found, expected) = message.rsplit_once("`, expected ").unwrap_or((message, ""));
    let found = found.split_once('`').map_or(found, |(_, found)| found);
    let choices: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let likeness = |choice: &str| strsim::jaro_winkler(&found.to_lowercase(), &choice.to_lowercase());
    match choices.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.75 => format!("unknown {noun} `{found}`; did you mean `{nearest}`?"),
        _ => format!("unknown {noun} `{found}`; expected {expected}"),
    }
}
