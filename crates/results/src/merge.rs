use std::collections::{HashMap, HashSet};
use std::ops::Range;

use formats::results::Row;

use crate::Error;
use crate::spans::{self, Holdings};

/// Adds up the rows of several files to one row for each `strong_id`, in order of appearance.
///
/// It refuses rows that hold the [same shots](crate). Rows from other programs do not say which shots they hold: of
/// those, only a file given twice is refused.
pub fn merge(files: &[Vec<Row>]) -> Result<Vec<Row>, Error> {
    require_memory(files)?;
    let holdings = Holdings::of(files)?;
    let mut merged: Vec<Row> = Vec::new();
    let mut places = HashMap::new();
    for (file, rows) in files.iter().enumerate() {
        if let Some(row) = rows.iter().find(|row| row.shots > 0).filter(|_| files[..file].contains(rows)) {
            return Err(spans::same_shots(row));
        }
        for row in rows {
            let place = *places.entry(&row.strong_id).or_insert(merged.len());
            match merged.get_mut(place) {
                None => merged.push(row.clone()),
                Some(sum) if (&sum.decoder, &sum.json_metadata) == (&row.decoder, &row.json_metadata) => sum.add(row),
                Some(_) => return Err(Error::Inconsistent(row.strong_id.clone())),
            }
        }
    }
    merged.iter_mut().for_each(|row| join_ranges(row, &holdings));
    Ok(merged)
}

/// For the [`Holdings`] of these rows, and for their sum.
fn require_memory(files: &[Vec<Row>]) -> Result<(), formats::Error> {
    const BYTES_PER_POINT: usize = 3500;
    const BYTES_PER_COUNT: usize = 200;
    let points: HashSet<_> = files.iter().flatten().map(|row| &row.strong_id).collect();
    let counts: usize = files.iter().flatten().map(|row| row.custom_counts.len()).sum();
    Ok(resources::memory::require(BYTES_PER_POINT * points.len() + BYTES_PER_COUNT * counts, "the sum of the results")?)
}

/// Ranges that follow each other become one.
fn join_ranges(row: &mut Row, holdings: &Holdings) {
    row.custom_counts.retain(|key, _| spans::parse_range_key(key).is_none());
    for (label, spans) in holdings.streams(&row.strong_id) {
        let mut ranges: Vec<Range<u64>> = Vec::new();
        for span in spans.filter(|span| span.has_range) {
            match ranges.last_mut() {
                Some(last) if last.end == span.first => last.end = span.end(),
                _ => ranges.push(span.first..span.end()),
            }
        }
        row.custom_counts.extend(ranges.iter().map(|range| (spans::range_key(label, range), range.end - range.start)));
    }
}
