//! Sorts entries into series: those that differ only along some *axes*, such as p for a chart, or p and d for a threshold.
//!
//! Metadata holds more than the axes and what tells series apart. With `{d, p, q, p_meas}` against p, the key `p_meas` changes in
//! step with p: it *follows* the axis, and must not part a curve's points. So the entries are split by one key at a time, and only
//! by a key that does not follow. Here that is `d`, after which `q` no longer varies within a series and is never used.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::entry::{DECODER, Entry, PARAMETER_KEYS, RATE_KEYS, ROUND_KEYS, SIZE_KEYS, all_keys, last_part};
use crate::metadata::{self, NAME_KEYS};

/// Texts that have nothing in common, such as hashes, are taken to follow an axis only if there are so many.
const FEWEST_UNRELATED_TEXTS: usize = 4;

/// What a key means, as far as its name says.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Decoder,
    Code,
    Size,
    Rate,
    Rounds,
    Other,
}

impl Role {
    fn of(key: &str) -> Self {
        match last_part(key) {
            DECODER => Self::Decoder,
            "code" => Self::Code,
            "p" => Self::Rate,
            key if SIZE_KEYS.contains(&key) => Self::Size,
            key if ROUND_KEYS.contains(&key) || key == "k" => Self::Rounds,
            _ => Self::Other,
        }
    }

    fn of_axis(key: &str) -> Self {
        if RATE_KEYS.contains(&last_part(key)) { Self::Rate } else { Self::of(key) }
    }
}

/// One key's value in each entry, as far as it can tell series apart.
pub(super) struct Column {
    pub(super) key: String,
    pub(super) values: Vec<Value>,
    /// Equal values have equal numbers, which count up as the values first appear.
    numbers: Vec<usize>,
}

impl Column {
    fn new(key: &str, values: Vec<Value>) -> Self {
        let mut known = HashMap::new();
        let number = |value: &Value| {
            let next = known.len();
            *known.entry(value.to_string()).or_insert(next)
        };
        Self { key: key.into(), numbers: values.iter().map(number).collect(), values }
    }

    pub(super) fn is_constant(&self) -> bool {
        self.numbers.iter().all(|&number| number == 0)
    }

    pub(super) fn distinct_count(&self) -> usize {
        self.numbers.iter().max().map_or(0, |last| last + 1)
    }

    /// Numbers by their size, and all else as it first appears.
    fn order(&self, one: usize, other: usize) -> Ordering {
        let size = |place: usize| self.values[place].as_f64().unwrap_or(f64::INFINITY);
        size(one).total_cmp(&size(other)).then(self.numbers[one].cmp(&self.numbers[other]))
    }
}

/// The series of some entries.
pub(super) struct Grouping {
    /// Every key but the axes.
    pub(super) columns: Vec<Column>,
    /// The places among those of the keys that tell the series apart.
    pub(super) chosen: Vec<usize>,
    /// For each series, the places of its entries.
    pub(super) series: Vec<Vec<usize>>,
}

impl Grouping {
    /// With `group`, just the decoder and those keys tell series apart.
    pub(super) fn new(entries: &[Entry], axes: &[&str], group: &[String]) -> Self {
        let whole = |key: &str| Column::new(key, entries.iter().map(|entry| entry.label(key).clone()).collect());
        let column =
            |key: &str| if group.iter().any(|own| own == key) { whole(key) } else { without_axes(entries, key, axes) };
        let columns: Vec<_> = all_keys(entries).into_iter().filter(|key| !axes.contains(key)).map(column).collect();
        let search =
            Search { columns: &columns, axes: axes.iter().map(|key| whole(key)).collect(), count: entries.len() };
        let chosen = match group {
            [] => search.choose(),
            _ => {
                let keys = [DECODER].into_iter().chain(group.iter().map(String::as_str).filter(|&key| key != DECODER));
                keys.filter_map(|key| columns.iter().position(|column| column.key == key)).collect()
            }
        };
        let mut series = search.split(&chosen);
        series.sort_by(|one, other| {
            chosen.iter().fold(Ordering::Equal, |order, &key| order.then(columns[key].order(one[0], other[0])))
        });
        Self { columns, chosen, series }
    }
}

struct Search<'a> {
    columns: &'a [Column],
    axes: Vec<Column>,
    count: usize,
}

impl Search<'_> {
    fn choose(&self) -> Vec<usize> {
        let mut candidates: Vec<_> = (0..self.columns.len()).collect();
        candidates.sort_by_key(|&place| self.priority(&self.columns[place]));
        let mut chosen = Vec::new();
        loop {
            let series = self.split(&chosen);
            let parts = |&place: &usize| !series.iter().all(|members| self.follows(&self.columns[place], members));
            match candidates.iter().copied().find(parts) {
                Some(place) => chosen.push(place),
                None => break,
            }
        }
        // A later key may do the work of an earlier one too, and a legend needs only one of them.
        let series_count = self.split(&chosen).len();
        for place in chosen.clone().into_iter().rev().filter(|&place| self.columns[place].key != DECODER) {
            let others: Vec<_> = chosen.iter().copied().filter(|&other| other != place).collect();
            if self.split(&others).len() == series_count {
                chosen = others;
            }
        }
        chosen
    }

    /// The lowest comes first. A key that may follow comes late, as it often does follow once others have split the entries. Among
    /// those, one with few values is the likelier to name a family.
    fn priority(&self, column: &Column) -> (bool, Role, usize, Option<usize>) {
        let role = Role::of(&column.key);
        let may_follow =
            role == Role::Other || (self.size_axis().is_some() && matches!(role, Role::Size | Role::Rounds));
        let among_sizes = SIZE_KEYS.iter().position(|&key| key == last_part(&column.key));
        match may_follow {
            true => (true, Role::Other, column.distinct_count(), among_sizes),
            false => (false, role, 0, among_sizes),
        }
    }

    fn size_axis(&self) -> Option<&Column> {
        self.axes.iter().find(|axis| Role::of_axis(&axis.key) == Role::Size)
    }

    fn split(&self, keys: &[usize]) -> Vec<Vec<usize>> {
        let (mut series, mut known): (Vec<Vec<usize>>, _) = (Vec::new(), HashMap::new());
        for entry in 0..self.count {
            let values: Vec<_> = keys.iter().map(|&key| self.columns[key].numbers[entry]).collect();
            let place = *known.entry(values).or_insert(series.len());
            series.resize(series.len().max(place + 1), Vec::new());
            series[place].push(entry);
        }
        series
    }

    /// Whether a key is constant among these entries, or changes only with the axes.
    ///
    /// It is a *function* of some axes if no two entries have the same place on those and differ in it. It is *in step* with them
    /// if it also has another value at each place.
    fn follows(&self, column: &Column, members: &[usize]) -> bool {
        let count = |columns: &[&Column]| {
            let values = |&entry: &usize| columns.iter().map(|column| column.numbers[entry]).collect::<Vec<_>>();
            members.iter().map(values).collect::<HashSet<_>>().len()
        };
        let own_count = count(&[column]);
        let is_function_of = |axes: &[&Column]| count(&[axes, &[column]].concat()) == count(axes);
        let is_in_step_with = |axes: &[&Column]| is_function_of(axes) && own_count == count(axes);
        let axes: Vec<_> = self.axes.iter().collect();
        // A product such as p·d may repeat a value by chance, but it has more of them than any one axis.
        let mixes_axes = || is_function_of(&axes) && axes.iter().all(|&axis| own_count > count(&[axis]));
        let is_in_step = || is_in_step_with(&axes) || mixes_axes() || axes.iter().any(|&axis| is_in_step_with(&[axis]));
        let has_unknown_axis = axes.iter().any(|axis| Role::of_axis(&axis.key) == Role::Other);
        match (Role::of(&column.key), self.size_axis()) {
            _ if own_count == 1 => true,
            (Role::Decoder, _) => false,
            (Role::Size | Role::Rounds, Some(size)) => is_function_of(&[size]),
            (Role::Other, _) => {
                is_in_step() && (own_count >= FEWEST_UNRELATED_TEXTS || differ_only_in_digits(column, members))
            }
            // Two codes that each have a single p are not one curve.
            _ => has_unknown_axis && is_in_step(),
        }
    }
}

fn differ_only_in_digits(column: &Column, members: &[usize]) -> bool {
    let letters = |&entry: &usize| match &column.values[entry] {
        Value::Number(_) => String::new(),
        other => other.to_string().replace(|letter: char| letter.is_ascii_digit(), ""),
    };
    members.iter().map(letters).collect::<HashSet<_>>().len() == 1
}

/// A key's values, where names have lost what the axes and other keys say of them.
fn without_axes(entries: &[Entry], key: &str, axes: &[&str]) -> Column {
    let has_size_axis = axes.iter().any(|axis| Role::of_axis(axis) == Role::Size);
    let whole = Column::new(key, entries.iter().map(|entry| entry.label(key).clone()).collect());
    let reduce = |entry: &Entry| match entry.label(key).as_str() {
        // The codes of a family differ in all their parameters, and the axis shows just one.
        _ if has_size_axis && entry.parameters.is_some() && PARAMETER_KEYS.contains(&key) => Value::Null,
        Some(name) if key == "code" && has_size_axis && entry.parameters.is_some() => family(name).into(),
        Some(name) if NAME_KEYS.contains(&key) && key != "code" && name.contains('=') => {
            metadata::terms(name).filter(|term| !term.contains('=')).collect::<Vec<_>>().join(",").into()
        }
        Some(text) if key != DECODER && (key != "code" || entry.parameters.is_none()) && !whole.is_constant() => {
            starred(text, &Vec::from_iter(axes.iter().filter_map(|axis| entry.number(axis)))).into()
        }
        _ => entry.label(key).clone(),
    };
    let reduced = Column::new(key, entries.iter().map(reduce).collect());
    // A star that stands for a number only by chance would part names that are equal.
    if reduced.distinct_count() > whole.distinct_count() { whole } else { reduced }
}

/// `surface` for `surface:5`, and `bb` for `bb144`.
pub(super) fn family(code: &str) -> &str {
    let digits = code.len() - code.trim_start_matches(|letter: char| letter.is_ascii_digit()).len();
    &code[..code[digits..].find(|letter: char| !letter.is_ascii_alphabetic()).map_or(code.len(), |end| digits + end)]
}

/// The text with a star in place of each of these numbers.
fn starred(text: &str, numbers: &[f64]) -> String {
    const LONGEST_NUMBER: usize = 32;
    let (mut rest, mut done) = (text, String::new());
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        done += &rest[..start];
        rest = &rest[start..];
        let ends = (1..=rest.len().min(LONGEST_NUMBER)).rev().filter(|&end| rest.as_bytes()[end - 1].is_ascii_digit());
        let (end, number) =
            ends.filter_map(|end| Some((end, rest[..end].parse::<f64>().ok()?))).next().unwrap_or((1, f64::NAN));
        done += if numbers.contains(&number) { "*" } else { &rest[..end] };
        rest = &rest[end..];
    }
    done + rest
}
