use crate::Settings;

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
    /// Shots that were decoded with too little confidence. They count as neither failed nor unconverged.
    pub discards: u64,
    /// Time spent sampling and decoding, summed over threads.
    pub seconds: f64,
}

/// The outcome of consecutive shots, shot by shot, so that a run can stop at exactly one of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chunk {
    pub(crate) shots: u64,
    pub(crate) failures: Vec<(u64, bool)>,
    pub(crate) discards: Vec<u64>,
    pub(crate) seconds: f64,
}

impl Chunk {
    /// Rebuilds a chunk from [`into_parts`](Self::into_parts), for example on another machine.
    pub fn from_parts(shots: u64, failures: Vec<(u64, bool)>, seconds: f64) -> Self {
        Self { shots, failures, discards: Vec::new(), seconds }
    }

    /// Sets [`discards`](Self::discards).
    pub fn with_discards(self, discards: Vec<u64>) -> Self {
        Self { discards, ..self }
    }

    /// The places of the discarded shots.
    pub fn discards(&self) -> &[u64] {
        &self.discards
    }

    /// The number of shots; each failure's place among them, and whether it is unconverged; and the time taken.
    pub fn into_parts(self) -> (u64, Vec<(u64, bool)>, f64) {
        (self.shots, self.failures, self.seconds)
    }
}

impl Tally {
    /// These counts alone, for the sake of their statistics.
    pub fn new(shots: u64, errors: u64) -> Self {
        Self { shots, errors, ..Self::default() }
    }

    /// Counts the chunk that comes next in the stream, up to the shot that reaches a limit.
    pub fn absorb(&mut self, chunk: &Chunk, settings: &Settings) {
        if settings.is_reached_by(self) {
            return;
        }
        let (max_shots, max_errors) = settings.limits();
        let mut taken = chunk.shots.min(max_shots - self.shots);
        for &(place, is_unconverged) in &chunk.failures {
            if place < taken {
                self.errors += 1;
                self.unconverged += u64::from(is_unconverged);
                taken = if self.errors == max_errors { place + 1 } else { taken };
            }
        }
        self.discards += chunk.discards.iter().filter(|&&place| place < taken).count() as u64;
        self.shots += taken;
        self.seconds += chunk.seconds * taken as f64 / chunk.shots.max(1) as f64;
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
            seconds,
        }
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

/// For counts that may be beyond 64 bits.
pub(crate) fn wilson(shots: f64, errors: f64) -> (f64, f64) {
    const Z: f64 = 1.959_963_984_540_054;
    let (centre, scale) = (errors + Z * Z / 2.0, shots + Z * Z);
    let radius = Z * (errors * (1.0 - errors / shots.max(1.0)) + Z * Z / 4.0).sqrt();
    let low = if errors == 0.0 { 0.0 } else { (centre - radius) / scale };
    (low, if errors >= shots { 1.0 } else { (centre + radius) / scale })
}
