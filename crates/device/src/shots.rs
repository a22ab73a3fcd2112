use decoding::Batch;
use gf2::BitMatrix;

use crate::Changes;

/// Consecutive shots, one to a row.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shots {
    /// The detection events.
    pub events: BitMatrix,
    /// The observables that flipped, where they are known.
    pub flips: Option<BitMatrix>,
    /// The variables that were erased.
    pub erasures: Option<BitMatrix>,
    /// The priors that a [`Readout`](crate::Readout) changes.
    pub changes: Option<Vec<Changes>>,
}

impl Shots {
    /// All that a decoder is told.
    pub fn batch(&self) -> Batch<'_> {
        let batch = self.erasures.iter().fold(Batch::new(&self.events), Batch::with_erasures);
        self.changes.iter().fold(batch, |batch, changes| batch.with_changes(changes))
    }

    /// Appends a copy of a shot. All must come from one source.
    #[doc(hidden)]
    pub fn push(&mut self, source: &Self, shot: usize) {
        let push_row = |target: &mut BitMatrix, source: &BitMatrix| {
            if target.row_count() == 0 {
                target.reset(0, source.column_count());
            }
            target.push_words(source.row_words(shot));
        };
        push_row(&mut self.events, &source.events);
        source.flips.iter().for_each(|flips| push_row(self.flips.get_or_insert_default(), flips));
        source.erasures.iter().for_each(|erasures| push_row(self.erasures.get_or_insert_default(), erasures));
        source.changes.iter().for_each(|changes| self.changes.get_or_insert_default().push(changes[shot].clone()));
    }
}
