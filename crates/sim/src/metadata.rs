//! `key=value` pairs, from the user and from the names of files.

use serde_json::{Number, Value};

use crate::Error;

/// The keys under which a row carries the name of its code or model.
pub(crate) const NAME_KEYS: [&str; 4] = ["code", "circuit", "dem", "checks"];

/// Reads `KEY=VALUE`. As in sinter, the value is a whole number if it can be, or else a number, or else text.
pub fn parse_pair(text: &str) -> Result<(String, Value), Error> {
    let pair = text.split_once('=').filter(|(key, _)| !key.is_empty());
    let (key, value) = pair.ok_or_else(|| Error::Syntax(format!("bad metadata {text:?}: expected KEY=VALUE")))?;
    let number = value.parse::<i64>().ok().map(Number::from).or_else(|| Number::from_f64(value.parse().ok()?));
    Ok((key.into(), number.map_or_else(|| value.into(), Value::Number)))
}

/// The parts of a file's name between commas, without its folders and its extension.
pub(crate) fn terms(name: &str) -> impl Iterator<Item = &str> {
    let name = name.rsplit('/').next().unwrap_or(name).trim_end_matches(".gz");
    let is_extension = |text: &str| text.chars().all(|letter| letter.is_ascii_alphabetic());
    name.rsplit_once('.').filter(|(_, end)| is_extension(end)).map_or(name, |(stem, _)| stem).split(',')
}

/// The pairs in a name such as `d=5,p=0.001.stim`.
pub(crate) fn pairs_in(name: &str) -> impl Iterator<Item = (String, Value)> {
    terms(name).filter(|term| term.matches('=').count() == 1).filter_map(|term| parse_pair(term).ok())
}
