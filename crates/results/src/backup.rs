//! Keeps a results file that is about to be replaced, if its counts would be lost.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use formats::results::{self, Row};

use crate::Stream;
use crate::spans;

/// A header lies within this many bytes of the start.
const HEAD_BYTES: u64 = 1024;

pub(crate) fn would_lose_counts(old: &Path, new: &Path) -> bool {
    let Some(old_points) = points(old) else { return is_damaged_results(old) };
    let new_points = points(new).unwrap_or_default();
    let is_lost = |old: &Row| old.shots > 0 && !new_points.get(&old.strong_id).is_some_and(|new| holds(new, old));
    old_points.values().any(is_lost)
}

/// A row for each `strong_id`, if this is a results file.
fn points(path: &Path) -> Option<HashMap<String, Row>> {
    let mut points: HashMap<String, Row> = HashMap::new();
    for row in results::read(File::open(path).ok()?).ok()?.sections.into_iter().flatten() {
        points.entry(row.strong_id.clone()).and_modify(|sum| sum.add(&row)).or_insert(row);
    }
    Some(points)
}

fn is_damaged_results(path: &Path) -> bool {
    let mut head = Vec::new();
    _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    String::from_utf8_lossy(&head).contains("strong_id")
}

/// Rows of other programs do not say which shots they hold, so only equal counts are taken for the same shots.
fn holds(new: &Row, old: &Row) -> bool {
    let mut streams = old.custom_counts.iter().filter(|(key, _)| key.starts_with(Stream::PREFIX)).peekable();
    if streams.peek().is_none() {
        return new.exact_counts() == old.exact_counts();
    }
    let new_ranges: Vec<_> = new.custom_counts.keys().filter_map(|key| spans::parse_range_key(key)).collect();
    let is_held = |(label, range): (String, std::ops::Range<u64>)| {
        let of_stream = new_ranges.iter().filter(|(other, _)| *other == label);
        let shared = of_stream.map(|(_, other)| other.end.min(range.end).saturating_sub(other.start.max(range.start)));
        shared.sum::<u64>() >= range.end - range.start
    };
    streams.all(|(label, shots)| new.custom_counts.get(label) >= Some(shots))
        && old.custom_counts.keys().filter_map(|key| spans::parse_range_key(key)).all(is_held)
}

/// Gives the file a second name that is free. That does not end in `.csv`, so a pattern does not count it in by mistake.
pub(crate) fn keep(path: &Path) -> io::Result<PathBuf> {
    let numbered =
        |number: u32| path.with_added_extension(if number == 1 { "old".into() } else { format!("old{number}") });
    let free = (1..u32::MAX).map(numbered).find(|kept| fs::symlink_metadata(kept).is_err());
    let kept = free.ok_or(io::ErrorKind::AlreadyExists)?;
    // Some file systems have no hard links.
    fs::hard_link(path, &kept).or_else(|_| fs::copy(path, &kept).map(drop))?;
    Ok(kept)
}
