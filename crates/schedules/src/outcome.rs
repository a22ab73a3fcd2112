use circuits::Schedule;
use sim::Tally;

/// A schedule, and what is known of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assessed {
    /// The schedule.
    pub schedule: Schedule,
    /// The proved lower bound on the circuit distance, in the worse basis.
    pub lower: usize,
    /// The upper bound.
    pub upper: usize,
    /// The logicals of that weight in both bases, if there was time to count them.
    pub count: Option<u128>,
    /// Its failures on the fresh shots of the check, in both bases.
    pub tally: Tally,
}

/// What a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The winner. It may be the default.
    pub best: Assessed,
    /// The schedule that the code gets without a search.
    pub default: Assessed,
    /// How many different schedules were screened.
    pub tried: usize,
    /// The rounds of the circuits.
    pub rounds: u32,
    /// The error rate at which they were decoded.
    pub p: f64,
}
