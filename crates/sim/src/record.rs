use formats::results::Row;
use results::{Detail, Details};

use crate::{Stream, Tally, Task};

/// Two decoders differ significantly if the p-value is below this.
const SIGNIFICANCE: f64 = 0.05;

/// All that a run has counted of one point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The shots and their failures.
    pub tally: Tally,
    /// The counts by confidence and by observable, and beside another decoder.
    pub details: Details,
}

/// Two decoders on the same shots. A discarded shot is no failure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// The name of the other decoder.
    pub other: String,
    /// The shots that were compared.
    pub shots: u64,
    /// Those on which only this decoder fails.
    pub only_this: u64,
    /// Those on which only the other does.
    pub only_other: u64,
}

impl From<Tally> for Record {
    fn from(tally: Tally) -> Self {
        Self { tally, details: Details::default() }
    }
}

impl Record {
    /// The failures of each observable of the task, if they were [counted](crate::Setup::per_observable).
    pub fn errors_by_observable(&self, task: &Task) -> Option<Vec<u64>> {
        let observables = 0..task.experiment().problem().observables().row_count();
        let were_counted = self.details.get(Detail::ShotsByObservable) > 0;
        were_counted.then(|| observables.map(|observable| self.details.get(Detail::ErrorsOf(observable))).collect())
    }

    /// A row of sinter's CSV, for a record that begins at the stream's first shot.
    pub fn to_row(&self, task: &Task, stream: Stream) -> Row {
        let mut row = task.row_from(stream, 0, &self.tally);
        self.details.write(&mut row);
        row
    }
}

impl Comparison {
    /// The chance of so uneven a split if both failed equally often, by McNemar's exact test.
    pub fn p_value(&self) -> f64 {
        fit::paired_p_value(self.only_this, self.only_other)
    }

    /// Whether that is below 5%.
    pub fn is_significant(&self) -> bool {
        self.p_value() < SIGNIFICANCE
    }
}
