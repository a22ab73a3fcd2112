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

/// The pairs that are guessed for a model.
#[derive(Default)]
pub(crate) struct Guesses {
    pub(crate) pairs: Vec<(String, Value)>,
    /// Version 0.2 cut a name at every comma, and its rows must still resume.
    pub(crate) pairs_of_0_2: Vec<(String, Value)>,
}

impl Guesses {
    pub(crate) fn add(&mut self, key: &str, value: Value) {
        self.pairs.push((key.into(), value.clone()));
        self.pairs_of_0_2.push((key.into(), value));
    }

    /// The pairs in a name such as `d=5,p=0.001.stim`.
    pub(crate) fn add_pairs_in(&mut self, name: &str) {
        let pair = |term: &str| parse_pair(term).ok().filter(|_| term.matches('=').count() == 1);
        self.pairs.extend(terms(name).filter_map(pair));
        self.pairs_of_0_2.extend(stem(name).split(',').filter_map(pair));
    }
}

/// A file's name without its folders and its extension.
fn stem(name: &str) -> &str {
    let name = name.rsplit('/').next().unwrap_or(name).trim_end_matches(".gz");
    let is_extension = |text: &str| text.chars().all(|letter| letter.is_ascii_alphabetic());
    name.rsplit_once('.').filter(|(_, end)| is_extension(end)).map_or(name, |(stem, _)| stem)
}

/// The parts of a file's stem between commas. A comma within brackets, as in `[[72,12,6]]`, parts nothing.
pub(crate) fn terms(name: &str) -> impl Iterator<Item = &str> {
    let count = |brackets: [char; 3]| stem(name).matches(brackets).count();
    let is_balanced = count(['[', '(', '{']) == count([']', ')', '}']);
    let mut depth = 0usize;
    stem(name).split(move |letter| {
        match letter {
            '[' | '(' | '{' if is_balanced => depth += 1,
            ']' | ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        letter == ',' && depth == 0
    })
}
