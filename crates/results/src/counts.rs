use formats::results::Row;

use crate::Stream;

/// The keys among a row's custom counts.
const UNCONVERGED: &str = "unconverged";
const AUDITED: &str = "audited";
const MISSED: &str = "missed";

/// What a row of direct counts holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Counts {
    /// Shots decoded.
    pub shots: u64,
    /// Shots that failed, the unconverged ones included.
    pub errors: u64,
    /// Shots whose correction does not have their syndrome.
    pub unconverged: u64,
    /// Shots that were discarded.
    pub discards: u64,
    /// Shots whose failures were audited.
    pub audited: u64,
    /// The failures among those that a better search would have avoided.
    pub missed: u64,
    /// Time spent, summed over threads.
    pub seconds: f64,
}

impl Counts {
    /// These two, and no others.
    pub fn new(shots: u64, errors: u64) -> Self {
        Self { shots, errors, ..Self::default() }
    }

    /// Those of a row.
    pub fn of(row: &Row) -> Self {
        let Row { shots, errors, discards, seconds, .. } = *row;
        let [unconverged, audited, missed] =
            [UNCONVERGED, AUDITED, MISSED].map(|key| row.custom_counts.get(key).copied().unwrap_or(0));
        Self { shots, errors, unconverged, discards, audited, missed, seconds }
    }

    /// A row for these shots of a stream. It still needs its decoder, its `strong_id` and its metadata.
    pub fn to_row(&self, stream: Stream) -> Row {
        let mut row = Row::default();
        row.shots = self.shots;
        row.errors = self.errors;
        row.discards = self.discards;
        row.seconds = self.seconds;
        let counts = [(stream.label(), self.shots), (UNCONVERGED.into(), self.unconverged)];
        row.custom_counts = counts.into_iter().filter(|(_, count)| *count > 0).collect();
        // That none was missed is a result too, so this 0 is written.
        if self.audited > 0 {
            row.custom_counts.extend([(AUDITED.into(), self.audited), (MISSED.into(), self.missed)]);
        }
        row
    }

    /// The counts of both.
    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, u64::saturating_add, self.seconds + other.seconds)
    }

    /// What has been counted since `earlier`.
    pub fn minus(&self, earlier: &Self) -> Self {
        self.combine(earlier, u64::saturating_sub, (self.seconds - earlier.seconds).max(0.0))
    }

    fn combine(&self, other: &Self, combine: fn(u64, u64) -> u64, seconds: f64) -> Self {
        Self {
            shots: combine(self.shots, other.shots),
            errors: combine(self.errors, other.errors),
            unconverged: combine(self.unconverged, other.unconverged),
            discards: combine(self.discards, other.discards),
            audited: combine(self.audited, other.audited),
            missed: combine(self.missed, other.missed),
            seconds,
        }
    }
}
