use crate::Problem;

/// How much is decoded at once. The hardest shots of a batch finish on mostly idle lanes, so a long batch is faster,
/// until it outgrows the cache or the memory.
#[derive(Clone, Copy, Debug)]
pub struct BatchLimit {
    /// Of the syndromes and the corrections together.
    bits: usize,
    shots: usize,
}

impl BatchLimit {
    /// For shots that are sampled, whose faults take as much room again and are read once more to judge the answers.
    pub const SAMPLED: Self = Self { bits: 1 << 26, shots: 1 << 14 };
    /// For shots that a user gives.
    pub const GIVEN: Self = Self { bits: 1 << 28, shots: 1 << 16 };

    /// The most shots of this problem. It is at least 1.
    pub fn shots_of(self, problem: &Problem) -> usize {
        (self.bits / (problem.check_count() + problem.variable_count()).max(1)).clamp(1, self.shots)
    }
}
