//! Words for series. What all have in common goes into the title, and what tells them apart into their names.

use serde_json::Value;

use super::entry::{DECODER, Entry, PARAMETER_KEYS};
use super::series::{Column, Grouping};
use crate::metadata::NAME_KEYS;

const CODE: &str = "code";
/// Longer lists are cut short.
const MOST_LISTED: usize = 8;

impl Grouping {
    pub(super) fn title(&self, entries: &[Entry]) -> String {
        let Some(first) = entries.first() else { return String::new() };
        let is_said_elsewhere = |key: &str| {
            key == DECODER || (first.parameters.is_some() && (key == CODE || PARAMETER_KEYS.contains(&key)))
        };
        let common = self.columns.iter().filter(|column| column.is_constant() && !is_said_elsewhere(&column.key));
        joined(common.map(|column| fact(column, entries, 0)))
    }

    /// That of the series with this entry. The decoder and the code stand in it even if there is no other.
    pub(super) fn name(&self, entries: &[Entry], entry: usize) -> String {
        let is_named = |key: &str| key == DECODER || (key == CODE && entries[entry].parameters.is_some());
        let own_series = self.series.iter().find(|members| members.contains(&entry)).into_iter().flatten();
        let holds_throughout =
            |column: &Column| own_series.clone().all(|&other| column.values[other] == column.values[entry]);
        let named = [DECODER, CODE].into_iter().filter_map(|key| self.columns.iter().find(|column| column.key == key));
        let named = named.filter(|column| is_named(&column.key) && holds_throughout(column));
        let chosen = self.chosen.iter().map(|&place| &self.columns[place]).filter(|column| !is_named(&column.key));
        joined(named.chain(chosen).map(|column| fact(column, entries, entry)))
    }

    /// The keys that tell its series apart, each with its number of values.
    pub(super) fn describe_keys(&self) -> String {
        let chosen = self.chosen.iter().map(|&place| &self.columns[place]);
        joined(chosen.map(|column| format!("{} ({} values)", column.key, column.distinct_count())))
    }
}

fn fact(column: &Column, entries: &[Entry], entry: usize) -> String {
    let (key, value) = (column.key.as_str(), &column.values[entry]);
    let parameters = entries[entry].parameters.as_ref().filter(|_| key == CODE && value == entries[entry].label(CODE));
    match (value, parameters) {
        (Value::Null, _) => String::new(),
        (Value::String(name), Some(parameters)) => format!("{name} {parameters}"),
        (Value::String(noise), _) if key == "noise" => format!("{noise} noise"),
        (Value::String(name), _) if key == DECODER || NAME_KEYS.contains(&key) => name.clone(),
        _ if key == "metadata" => plain(value),
        _ => format!("{key}={}", plain(value)),
    }
}

pub(super) fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

/// Text without its quotes.
pub(super) fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// The distinct values in order, with dots for the middle of a long list.
pub(super) fn listed<'a>(values: impl Iterator<Item = &'a Value>) -> String {
    let mut values: Vec<_> = values.map(|value| (value.as_f64().unwrap_or(f64::INFINITY), plain(value))).collect();
    values.sort_by(|one, other| one.0.total_cmp(&other.0).then_with(|| one.1.cmp(&other.1)));
    values.dedup();
    let mut texts: Vec<_> = values.into_iter().map(|(_, text)| text).collect();
    if texts.len() > MOST_LISTED {
        texts.splice(MOST_LISTED - 2..texts.len() - 1, ["…".into()]);
    }
    texts.join(", ")
}

/// A value and its interval, with three digits, or as many more as show the interval.
pub(super) fn with_interval(figure: fit::Figure) -> String {
    const SMALLEST_DECIMAL: f64 = 1e-3;
    let fit::Figure { value, low, high } = figure;
    let size = value.abs().max(high - low);
    let magnitude = |number: f64| number.log10().floor() as i32;
    let digits = magnitude(size).saturating_sub(magnitude(high - low)).saturating_add(2).clamp(3, 6);
    let text = |number: f64| match (SMALLEST_DECIMAL..1e6).contains(&size) {
        true => format!("{number:.*}", (digits - 1 - magnitude(size)).max(0) as usize),
        false => format!("{number:.*e}", digits as usize - 1),
    };
    format!("{} ({} to {})", text(value), text(low), text(high))
}
