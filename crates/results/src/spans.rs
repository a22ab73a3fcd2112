//! Which shots rows hold.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use formats::results::Row;

use crate::{Counts, Details, Error, Stream};

const RANGE_PREFIX: &str = "range_";

/// Consecutive shots of one stream, with their share of a row's counts.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) first: u64,
    pub(crate) counts: Counts,
    pub(crate) details: Details,
    /// False for the rows of version 0.1.
    pub(crate) has_range: bool,
}

impl Span {
    pub(crate) fn end(&self) -> u64 {
        self.first.saturating_add(self.counts.shots)
    }
}

/// Makes a row say that it holds the shots of this stream from `first` on.
pub fn mark(row: &mut Row, stream: Stream, first: u64) {
    if row.shots > 0 {
        row.custom_counts.insert(stream.label(), row.shots);
        row.custom_counts.insert(range_key(&stream.label(), &(first..first.saturating_add(row.shots))), row.shots);
    }
}

pub(crate) fn range_key(label: &str, range: &Range<u64>) -> String {
    format!("{RANGE_PREFIX}{}_{}_{}", range.start, range.end, label.trim_start_matches("shots_"))
}

/// The label of the stream, and the range.
pub(crate) fn parse_range_key(key: &str) -> Option<(String, Range<u64>)> {
    let [start, end, stream] = key.strip_prefix(RANGE_PREFIX)?.splitn(3, '_').collect::<Vec<_>>()[..] else {
        return None;
    };
    let (label, range) = (format!("shots_{stream}"), start.parse().ok()?..end.parse().ok()?);
    (label.starts_with(Stream::PREFIX) && !range.is_empty()).then_some((label, range))
}

/// All shots that some rows hold. No two spans overlap.
#[derive(Debug, Default)]
pub(crate) struct Holdings {
    /// For each `strong_id` and each stream's label, the spans by their first shots.
    points: HashMap<String, BTreeMap<String, BTreeMap<u64, Span>>>,
    /// For each `strong_id`, the shots that name no stream.
    nameless: HashMap<String, u64>,
}

impl Holdings {
    /// `sections` are the rows under each header.
    pub(crate) fn of(sections: &[Vec<Row>]) -> Result<Self, Error> {
        let mut holdings = Self::default();
        for rows in sections {
            let mut unranged = HashMap::new();
            rows.iter().try_for_each(|row| holdings.add(row, &mut unranged))?;
        }
        Ok(holdings)
    }

    /// `unranged` has, for each id and stream, how far the section's rows without a range have come.
    pub(crate) fn add(&mut self, row: &Row, unranged: &mut HashMap<(String, String), u64>) -> Result<(), Error> {
        let mut pieces = Vec::new();
        for (key, &count) in &row.custom_counts {
            if let Some((label, range)) = parse_range_key(key) {
                // Where sinter has added up two rows with one range, the count shows it.
                if count != range.end - range.start {
                    return Err(same_shots(row));
                }
                pieces.push((label, range, true));
            }
        }
        for (label, &count) in row.custom_counts.iter().filter(|(key, _)| key.starts_with(Stream::PREFIX)) {
            let ranged = pieces.iter().filter(|piece| piece.0 == *label).map(|piece| piece.1.end - piece.1.start);
            let rest = ranged.fold(count, u64::saturating_sub);
            if rest > 0 {
                let reached = unranged.entry((row.strong_id.clone(), label.clone())).or_default();
                let first = std::mem::replace(reached, reached.saturating_add(rest));
                pieces.push((label.clone(), first..*reached, false));
            }
        }

        let mut before = 0u64;
        for (label, range, has_range) in pieces {
            let within_row = before..before.saturating_add(range.end - range.start);
            before = within_row.end;
            let spans = self.points.entry(row.strong_id.clone()).or_default().entry(label).or_default();
            if spans.range(..range.end).next_back().is_some_and(|(_, other)| other.end() > range.start) {
                return Err(same_shots(row));
            }
            let (counts, details) = share(row, within_row);
            spans.insert(range.start, Span { first: range.start, counts, details, has_range });
        }
        let nameless = self.nameless.entry(row.strong_id.clone()).or_default();
        *nameless = nameless.saturating_add(row.shots.abs_diff(before));
        if *nameless > 0 && self.points.contains_key(&row.strong_id) { Err(nameless_shots(row)) } else { Ok(()) }
    }

    pub(crate) fn has_nameless_shots(&self, id: &str) -> bool {
        self.nameless.get(id).is_some_and(|&shots| shots > 0)
    }

    /// Each stream's label, with its spans in order.
    pub(crate) fn streams(&self, id: &str) -> impl Iterator<Item = (&String, impl Iterator<Item = &Span>)> {
        self.points.get(id).into_iter().flatten().map(|(label, spans)| (label, spans.values()))
    }

    pub(crate) fn spans(&self, id: &str, stream: Stream) -> impl Iterator<Item = &Span> + use<'_> {
        self.points.get(id).and_then(|streams| streams.get(&stream.label())).into_iter().flat_map(BTreeMap::values)
    }
}

/// A merged row does not say where its failures came from, so each span gets its share. The shares add up exactly.
fn share(row: &Row, shots: Range<u64>) -> (Counts, Details) {
    let (counts, whole) = (Counts::of(row), row.shots.max(1));
    let up_to = |count: u64, end: u64| (u128::from(count) * u128::from(end.min(whole)) / u128::from(whole)) as u64;
    let share = |count: u64| up_to(count, shots.end) - up_to(count, shots.start);
    let counts = Counts {
        shots: shots.end - shots.start,
        errors: share(counts.errors),
        unconverged: share(counts.unconverged),
        discards: share(counts.discards),
        audited: share(counts.audited),
        missed: share(counts.missed),
        seconds: row.seconds * (shots.end - shots.start) as f64 / whole as f64,
    };
    (counts, Details::of(row).map(|_, count| share(count)))
}

pub(crate) fn same_shots(row: &Row) -> Error {
    let mut ranges = row.custom_counts.keys().filter_map(|key| parse_range_key(key));
    let place = match (ranges.next(), ranges.next()) {
        (Some((label, range)), None) => {
            format!(
                " (among shots {} to {} {})",
                range.start,
                range.end - 1,
                label.trim_start_matches("shots_").replace('_', " ")
            )
        }
        _ => String::new(),
    };
    Error::SameShots { decoder: row.decoder.clone(), experiment: format!("{}{place}", row.json_metadata) }
}

pub(crate) fn nameless_shots(row: &Row) -> Error {
    Error::NamelessShots { decoder: row.decoder.clone(), experiment: row.json_metadata.to_string() }
}
