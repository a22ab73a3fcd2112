//! A row with its labels in one form, whoever wrote them.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::time::Duration;

use codes::Construction;
use formats::results::Row;
use results::estimate::{self, Part};
use serde_json::{Number, Value};

use super::Filter;
use crate::metadata::NAME_KEYS;
use crate::{Error, Extent, Per};

pub(super) const DECODER: &str = "decoder";
/// The keys that say how large a code is, the best first.
pub(super) const SIZE_KEYS: [&str; 6] = ["d", "distance", "L", "l", "size", "n"];
/// A code's \[\[n,k,d\]\] says these.
pub(super) const PARAMETER_KEYS: [&str; 3] = ["n", "k", "d"];
pub(super) const ROUND_KEYS: [&str; 2] = ["rounds", "r"];
/// Those that authors give the physical error rate, likewise.
pub(super) const RATE_KEYS: [&str; 3] = ["p", "noise", "error_rate"];
/// A distance that the catalogue lacks is sought for this long, in a code of at most this many qubits.
const DISTANCE_TIMEOUT: Duration = Duration::from_millis(500);
const MOST_QUBITS: usize = 2000;

#[derive(Clone)]
pub(super) struct Entry<'a> {
    pub(super) row: &'a Row,
    /// Its decoder and its metadata. A nested key is written as `noise.p`, and text that spells a number is that number. A code
    /// whose distance can be proved has it as `d`.
    pub(super) labels: BTreeMap<String, Value>,
    /// The \[\[n,k,d\]\] of its code, if it names one.
    pub(super) parameters: Option<String>,
}

/// The rows that have a rate and pass the filters.
pub(super) fn entries<'a>(rows: &'a [Row], filters: &[Filter]) -> Result<Vec<Entry<'a>>, Error> {
    let mut distances = HashMap::new();
    let all = rows.iter().filter(|row| has_rate(row)).map(|row| Entry::new(row, &mut distances));
    super::filter::apply(filters, all.collect())
}

/// Of an estimate's rows, only the figures have one. The others hold what those rest on.
fn has_rate(row: &Row) -> bool {
    match estimate::Entry::of(row).map(|entry| entry.part) {
        None => kept_and_failed(row).0 > 0.0,
        Some(Part::Figure(_, figure)) => figure.high > 0.0,
        Some(_) => false,
    }
}

pub(super) fn kept_and_failed(row: &Row) -> (f64, f64) {
    let [shots, errors, discards] = row.exact_counts();
    (shots.saturating_sub(discards) as f64, errors as f64)
}

impl<'a> Entry<'a> {
    /// `distances` keeps that of each code that has been looked up.
    fn new(row: &'a Row, distances: &mut HashMap<(String, u64), Option<RangeInclusive<usize>>>) -> Self {
        let mut labels = BTreeMap::new();
        flatten("", &row.json_metadata, &mut labels);
        if let Some(own) = labels.insert(DECODER.into(), row.decoder.clone().into()).filter(|own| *own != row.decoder) {
            labels.insert(format!("metadata.{DECODER}"), own);
        }
        let metadata = &row.json_metadata;
        let (Some(name), Some(n), Some(k)) =
            (metadata["code"].as_str(), metadata["n"].as_u64(), metadata["k"].as_u64())
        else {
            return Self { row, labels, parameters: None };
        };
        let stated = metadata["d"].as_u64().map(|distance| distance as usize..=distance as usize);
        let known =
            stated.or_else(|| distances.entry((name.into(), n)).or_insert_with(|| distance_of(name, n)).clone());
        let distance = match known.map(RangeInclusive::into_inner) {
            Some((lower, upper)) if lower == upper => {
                labels.insert("d".into(), upper.into());
                format!(",{upper}")
            }
            Some((_, upper)) => format!(",≤{upper}"),
            None => String::new(),
        };
        Self { row, labels, parameters: Some(format!("[[{n},{k}{distance}]]")) }
    }

    pub(super) fn label(&self, key: &str) -> &Value {
        self.labels.get(key).unwrap_or(&Value::Null)
    }

    pub(super) fn number(&self, key: &str) -> Option<f64> {
        self.label(key).as_f64()
    }

    pub(super) fn is_estimate(&self) -> bool {
        estimate::Entry::of(self.row).is_some()
    }

    pub(super) fn extent(&self) -> Extent {
        let find = |key: &str| {
            self.labels
                .get(key)
                .or_else(|| self.labels.iter().find(|(full, _)| last_part(full) == key).map(|(_, value)| value))
        };
        Extent::of(&["rounds", "r", "k"].into_iter().filter_map(|key| Some((key, find(key)?.clone()))).collect())
    }

    pub(super) fn unit(&self, per: Per) -> Result<fit::Unit, Error> {
        self.extent().conversion(per).ok_or_else(|| {
            let key = if per == Per::Round { "rounds" } else { "k" };
            Error::Options(format!(
                "a rate per {per} needs {key} in the metadata, which {} lacks",
                self.row.json_metadata
            ))
        })
    }

    /// Its counts, at `x`.
    pub(super) fn point(&self, x: f64, per: Per) -> Result<fit::Point, Error> {
        let (kept, errors) = kept_and_failed(self.row);
        Ok(fit::Point::new(x, kept, errors).with_unit(self.unit(per)?))
    }
}

fn flatten(path: &str, value: &Value, labels: &mut BTreeMap<String, Value>) {
    let key = if path.is_empty() { "metadata" } else { path };
    match value {
        Value::Null => {}
        Value::Object(_) if path == estimate::KEY => {}
        Value::Object(inner) if path.is_empty() => inner.iter().for_each(|(key, value)| flatten(key, value, labels)),
        Value::Object(inner) => inner.iter().for_each(|(key, value)| flatten(&format!("{path}.{key}"), value, labels)),
        Value::String(text) if !NAME_KEYS.contains(&path) => {
            _ = labels.insert(key.into(), number_in(text).unwrap_or_else(|| value.clone()))
        }
        // 3.0 and 3 are one distance.
        Value::Number(number) if number.is_f64() => {
            _ = labels.insert(key.into(), number_in(&number.to_string()).unwrap_or_else(|| value.clone()))
        }
        _ => _ = labels.insert(key.into(), value.clone()),
    }
}

fn number_in(text: &str) -> Option<Value> {
    let number: f64 = text.trim().parse().ok()?;
    let is_whole = number == number as i32 as f64;
    if is_whole { Some((number as i32).into()) } else { Number::from_f64(number).map(Value::Number) }
}

/// A nested key without the keys around it.
pub(super) fn last_part(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or(key)
}

pub(super) fn all_keys<'e>(entries: &'e [Entry]) -> BTreeSet<&'e str> {
    entries.iter().flat_map(|entry| entry.labels.keys()).map(String::as_str).collect()
}

/// The key as the entries have it, where it may be nested.
pub(super) fn find_key(entries: &[Entry], key: &str) -> Option<String> {
    let keys = all_keys(entries);
    let nested: Vec<_> = keys.iter().filter(|full| last_part(full) == key).collect();
    match nested[..] {
        _ if keys.contains(key) => Some(key.into()),
        [only] => Some(only.to_string()),
        _ => None,
    }
}

pub(super) fn require_key(entries: &[Entry], key: &str) -> Result<String, Error> {
    find_key(entries, key).ok_or_else(|| {
        let keys = Vec::from_iter(all_keys(entries));
        let suggestion = inputs::suggestion(key, &keys);
        Error::Options(format!(
            "no result has {key:?} in its json_metadata: the keys are {}{suggestion}",
            keys.join(", ")
        ))
    })
}

/// The first of these keys under which every entry has a number.
pub(super) fn shared_number(entries: &[Entry], keys: &[&str]) -> Option<String> {
    let mut found = keys.iter().filter_map(|key| find_key(entries, key));
    found.find(|key| entries.iter().all(|entry| entry.number(key).is_some()))
}

fn distance_of(name: &str, qubit_count: u64) -> Option<RangeInclusive<usize>> {
    let code = name.parse::<Construction>().ok().filter(|code| code.css.n() as u64 == qubit_count)?;
    let search = || {
        let settings = distance::Settings::default().with_timeout(DISTANCE_TIMEOUT);
        let found = (code.css.n() <= MOST_QUBITS).then(|| distance::exact(&code.css, &settings))?.ok()?;
        Some(found.lower()..=found.upper())
    };
    code.distance.clone().or_else(search)
}
