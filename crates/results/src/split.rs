//! Splits a merged row that names too many shards for sinter, whose reader takes 131,072 bytes in a field.

use std::collections::BTreeMap;

use formats::results::Row;

use crate::Stream;
use crate::spans;

/// A run of shots takes two counts in a row, and those at most 240 bytes.
const MOST_RUNS: usize = 500;

/// Consecutive shots of one stream.
struct Run {
    label: String,
    /// Rows of version 0.1 have none.
    range_key: Option<String>,
    shots: u64,
}

/// Rows that add up to this one. As in any merged row, each part's failures are its share of all.
pub(crate) fn into_readable(row: Row) -> Vec<Row> {
    let runs = runs(&row);
    if runs.len() <= MOST_RUNS {
        return vec![row];
    }
    let mut rest = row;
    rest.custom_counts.retain(|key, _| !key.starts_with(Stream::PREFIX) && spans::parse_range_key(key).is_none());
    runs.chunks(MOST_RUNS).map(|runs| take(&mut rest, runs)).collect()
}

fn runs(row: &Row) -> Vec<Run> {
    let streams = row.custom_counts.iter().filter(|(key, _)| key.starts_with(Stream::PREFIX));
    let mut unranged: BTreeMap<_, _> = streams.map(|(label, &shots)| (label.clone(), shots)).collect();
    let mut runs = Vec::new();
    for (key, &shots) in &row.custom_counts {
        if let Some((label, _)) = spans::parse_range_key(key) {
            unranged.entry(label.clone()).and_modify(|rest| *rest = rest.saturating_sub(shots));
            runs.push(Run { label, range_key: Some(key.clone()), shots });
        }
    }
    let unranged = unranged.into_iter().filter(|&(_, shots)| shots > 0);
    runs.extend(unranged.map(|(label, shots)| Run { label, range_key: None, shots }));
    runs
}

/// Takes a row for these runs out of `rest`.
fn take(rest: &mut Row, runs: &[Run]) -> Row {
    let (shots, whole) = (runs.iter().map(|run| run.shots).sum::<u64>().min(rest.shots), rest.shots.max(1));
    let share = |count: u64| (u128::from(count) * u128::from(shots) / u128::from(whole)) as u64;
    let mut part = rest.clone();
    part.shots = shots;
    part.errors = share(rest.errors);
    // Rounded together, the two never exceed the shots, here or in the rest.
    part.discards = share(rest.errors + rest.discards) - part.errors;
    part.seconds = rest.seconds * shots as f64 / whole as f64;
    part.custom_counts.values_mut().for_each(|count| *count = share(*count));

    rest.shots -= part.shots;
    rest.errors -= part.errors;
    rest.discards -= part.discards;
    rest.seconds = (rest.seconds - part.seconds).max(0.0);
    rest.custom_counts.values_mut().for_each(|count| *count -= share(*count));

    for Run { label, range_key, shots } in runs {
        for key in [label].into_iter().chain(range_key) {
            *part.custom_counts.entry(key.clone()).or_default() += shots;
        }
    }
    part
}
