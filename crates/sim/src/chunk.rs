/// The outcome of consecutive shots, shot by shot, so that a run can stop at exactly one of them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chunk {
    pub(crate) shots: u64,
    pub(crate) failures: Vec<(u64, bool)>,
    pub(crate) discards: Vec<u64>,
    pub(crate) misses: Option<Vec<u64>>,
    pub(crate) seconds: f64,
}

impl Chunk {
    /// Rebuilds a chunk from [`into_parts`](Self::into_parts), for example on another machine.
    pub fn from_parts(shots: u64, failures: Vec<(u64, bool)>, seconds: f64) -> Self {
        Self { shots, failures, discards: Vec::new(), misses: None, seconds }
    }

    /// Sets [`discards`](Self::discards).
    pub fn with_discards(self, discards: Vec<u64>) -> Self {
        Self { discards, ..self }
    }

    /// The places of the discarded shots.
    pub fn discards(&self) -> &[u64] {
        &self.discards
    }

    /// Says that it was audited, and sets [`misses`](Self::misses).
    pub fn with_misses(self, misses: Vec<u64>) -> Self {
        Self { misses: Some(misses), ..self }
    }

    /// The places of the failures that were [missed](crate::Tally::missed), if it was audited.
    pub fn misses(&self) -> Option<&[u64]> {
        self.misses.as_deref()
    }

    /// The number of shots; each failure's place among them, and whether it is unconverged; and the time taken.
    pub fn into_parts(self) -> (u64, Vec<(u64, bool)>, f64) {
        (self.shots, self.failures, self.seconds)
    }
}
