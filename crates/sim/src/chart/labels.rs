//! Names rows by their metadata. What all have in common goes into the title, and the rest into the legend.

use std::collections::HashMap;
use std::time::Duration;

use codes::Construction;
use formats::results::Row;
use serde_json::Value;

use crate::metadata::{self, NAME_KEYS};

/// The keys that differ between the members of a family, and those of them that say which is the larger.
const SIZE_KEYS: [&str; 3] = ["d", "distance", "n"];
const MEMBER_KEYS: [&str; 6] = ["d", "distance", "n", "k", "r", "rounds"];
/// A distance that the catalogue lacks is sought for this long, in a code of at most this many qubits.
const DISTANCE_TIMEOUT: Duration = Duration::from_millis(500);
const MOST_QUBITS: u64 = 2000;
const ID_DIGITS: usize = 6;

pub(super) struct Label {
    decoder: String,
    /// What sets its experiment apart from others.
    pub(super) experiment: String,
    /// Its decoder and experiment without the size of the code, and that size.
    pub(super) family: String,
    pub(super) size: Option<f64>,
}

impl Label {
    pub(super) fn series(&self) -> String {
        joined([&self.decoder, &self.experiment])
    }
}

struct Fact {
    text: String,
    /// What is left of it for a whole family.
    of_family: String,
    /// A code stands in the legend even if it is the only one.
    is_code: bool,
}

/// The title, and a label for each row. `on_axis` is the key that the horizontal axis shows.
pub(super) fn of(rows: &[&Row], on_axis: Option<&str>) -> (String, Vec<Label>) {
    let mut parameters = HashMap::new();
    let facts: Vec<_> = rows.iter().map(|row| facts(&row.json_metadata, on_axis, &mut parameters)).collect();
    let is_common =
        |fact: &&Fact| !fact.is_code && facts.iter().all(|others| others.iter().any(|other| other.text == fact.text));
    let title = joined(facts.iter().take(1).flatten().filter(is_common).map(|fact| &fact.text));
    let label = |(row, facts): (&&Row, &Vec<Fact>)| {
        let own = || facts.iter().filter(|fact| !is_common(fact));
        Label {
            decoder: row.decoder.clone(),
            experiment: joined(own().map(|fact| &fact.text)),
            family: joined([&row.decoder].into_iter().chain(own().map(|fact| &fact.of_family))),
            size: SIZE_KEYS.iter().find_map(|key| row.json_metadata[key].as_f64()),
        }
    };
    let mut labels: Vec<_> = rows.iter().zip(&facts).map(label).collect();
    tell_apart(rows, &mut labels, on_axis);
    (title, labels)
}

/// Rows that would be drawn on one spot get the start of their ids.
fn tell_apart(rows: &[&Row], labels: &mut [Label], on_axis: Option<&str>) {
    let spot = |row: &Row, label: &Label| (label.series(), on_axis.map(|key| row.json_metadata[key].to_string()));
    let mut counts = HashMap::new();
    rows.iter().zip(&*labels).for_each(|(row, label)| *counts.entry(spot(row, label)).or_insert(0) += 1);
    for (row, label) in rows.iter().zip(labels) {
        if counts[&spot(row, label)] > 1 {
            let id = format!("id {:.ID_DIGITS$}", row.strong_id);
            label.experiment = joined([&label.experiment, &id]);
            label.size = None;
        }
    }
}

fn joined<'a>(parts: impl IntoIterator<Item = &'a String>) -> String {
    parts.into_iter().map(String::as_str).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}

/// `parameters` keeps the \[\[n,k,d\]\] of each code that has been looked up.
fn facts(metadata: &Value, on_axis: Option<&str>, parameters: &mut HashMap<String, String>) -> Vec<Fact> {
    let plain = |text: String| Fact { of_family: text.clone(), text, is_code: false };
    let Some(entries) = metadata.as_object() else {
        return Vec::from_iter((!metadata.is_null()).then(|| plain(metadata.to_string())));
    };
    let has_code = ["code", "n", "k"].iter().all(|&key| entries.contains_key(key) && on_axis != Some(key));
    let is_implied = |key: &str| {
        let is_estimate = key == results::estimate::KEY && entries[key].is_object();
        Some(key) == on_axis || is_estimate || (has_code && matches!(key, "n" | "k" | "d"))
    };
    let fact = |(key, value): (&String, &Value)| match (key.as_str(), value.as_str()) {
        ("code", Some(name)) if has_code => {
            let identity = format!("{name} {} {} {}", metadata["n"], metadata["k"], metadata["d"]);
            let parameters = parameters.entry(identity).or_insert_with(|| code_parameters(name, metadata));
            let of_family = name.chars().take_while(char::is_ascii_alphabetic).collect();
            Fact { text: format!("{name} {parameters}"), of_family, is_code: true }
        }
        ("noise", Some(noise)) => plain(format!("{noise} noise")),
        ("code", Some(name)) => plain(name.into()),
        (key, Some(name)) if NAME_KEYS.contains(&key) => plain(file_name(name, on_axis.map(|key| &metadata[key]))),
        (key, Some(text)) => plain(format!("{key}={text}")),
        (key, None) if MEMBER_KEYS.contains(&key) => {
            Fact { of_family: String::new(), ..plain(format!("{key}={value}")) }
        }
        (key, None) => plain(format!("{key}={value}")),
    };
    let mut facts: Vec<_> = entries.iter().filter(|(key, _)| !is_implied(key)).map(fact).collect();
    facts.sort_by_key(|fact| !fact.is_code);
    facts
}

/// A file's name without its pairs and its place on the axis, so that the files of one curve get the same.
fn file_name(name: &str, x: Option<&Value>) -> String {
    if name.contains('=') {
        return metadata::terms(name).filter(|term| !term.contains('=')).collect::<Vec<_>>().join(",");
    }
    match x.and_then(|x| name.rsplit_once(&x.to_string())) {
        Some((before, after)) => format!("{before}*{after}"),
        None => name.into(),
    }
}

fn code_parameters(name: &str, metadata: &Value) -> String {
    let stated = metadata["d"].as_u64().map(|distance| distance.to_string());
    let distance = stated.or_else(|| distance_of(name, metadata["n"].as_u64()?));
    format!("[[{},{}{}]]", metadata["n"], metadata["k"], distance.map(|text| format!(",{text}")).unwrap_or_default())
}

fn distance_of(name: &str, qubit_count: u64) -> Option<String> {
    let code = name.parse::<Construction>().ok().filter(|code| code.css.n() as u64 == qubit_count)?;
    let search = || {
        let settings = distance::Settings::default().with_timeout(DISTANCE_TIMEOUT);
        let found = (qubit_count <= MOST_QUBITS).then(|| distance::exact(&code.css, &settings))?.ok()?;
        Some(found.lower()..=found.upper())
    };
    let (lower, upper) = code.distance.clone().or_else(search)?.into_inner();
    Some(if lower == upper { upper.to_string() } else { format!("≤{upper}") })
}
