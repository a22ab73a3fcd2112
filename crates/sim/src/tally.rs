use fit::Z;
use results::Counts;

/// The counts of a run, which cover the first `shots` shots of its stream.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// Shots decoded.
    pub shots: u64,
    /// Shots that failed: those with a wrong observable, and the unconverged ones.
    pub errors: u64,
    /// Shots whose correction does not have their syndrome.
    pub unconverged: u64,
    /// Shots that were post-selected away, or decoded with too little confidence. They count as neither failed nor unconverged.
    pub discards: u64,
    /// Shots that were [audited](crate::Setup::audit). A run that resumes may hold others from before.
    pub audited: u64,
    /// The failures among those that a better search would have avoided: the faults were over 20 times likelier than the
    /// answer, or the answer does not have their syndrome.
    pub missed: u64,
    /// Time spent sampling and decoding, summed over threads.
    pub seconds: f64,
}

impl Tally {
    /// These counts alone, for the sake of their statistics.
    pub fn new(shots: u64, errors: u64) -> Self {
        Self { shots, errors, ..Self::default() }
    }

    /// The counts of both.
    pub fn plus(&self, other: &Self) -> Self {
        Counts::from(*self).plus(&(*other).into()).into()
    }

    /// What has been counted since `earlier`.
    pub fn minus(&self, earlier: &Self) -> Self {
        Counts::from(*self).minus(&(*earlier).into()).into()
    }

    /// The shots that were not discarded.
    pub fn kept(&self) -> u64 {
        self.shots.saturating_sub(self.discards)
    }

    /// Failures for each shot that was kept, or 0 without any.
    pub fn rate(&self) -> f64 {
        self.errors as f64 / self.kept().max(1) as f64
    }

    /// The rate with its interval, at `x`. With fewer than `fewest_errors` failures, or none, it is an upper bound.
    #[cfg(feature = "plot")]
    pub fn point(&self, x: f64, fewest_errors: u64) -> plot::Point {
        let (low, high) = self.interval();
        if self.errors < fewest_errors.max(1) {
            plot::Point::upper_bound(x, high)
        } else {
            plot::Point::new(x, self.rate(), (low, high))
        }
    }

    /// Wilson's 95% interval for the rate.
    pub fn interval(&self) -> (f64, f64) {
        wilson(self.kept() as f64, self.errors as f64)
    }
}

impl From<Counts> for Tally {
    fn from(Counts { shots, errors, unconverged, discards, audited, missed, seconds, .. }: Counts) -> Self {
        Self { shots, errors, unconverged, discards, audited, missed, seconds }
    }
}

impl From<Tally> for Counts {
    fn from(tally: Tally) -> Self {
        let mut counts = Self::new(tally.shots, tally.errors);
        counts.unconverged = tally.unconverged;
        counts.discards = tally.discards;
        counts.audited = tally.audited;
        counts.missed = tally.missed;
        counts.seconds = tally.seconds;
        counts
    }
}

/// For counts that may be beyond 64 bits.
pub(crate) fn wilson(shots: f64, errors: f64) -> (f64, f64) {
    let (centre, scale) = (errors + Z * Z / 2.0, shots + Z * Z);
    let radius = Z * (errors * (1.0 - errors / shots.max(1.0)) + Z * Z / 4.0).sqrt();
    let low = if errors == 0.0 { 0.0 } else { (centre - radius) / scale };
    (low, if errors >= shots { 1.0 } else { (centre + radius) / scale })
}
