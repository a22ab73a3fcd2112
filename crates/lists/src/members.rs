//! What the members of `auto`'s two searches have in common.

use bp::{Backend, Method, Scale, Schedule, Settings};

/// The settings of `auto` that reach its members. `mbbp::AutoSettings` describes and validates them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MemberSettings {
    /// The factor on the work.
    pub effort: f64,
    /// The interval of the memory strengths, or `None` to follow the problem.
    pub memory: Option<(f64, f64)>,
    /// The relative jitter on the priors, or `None` to follow the problem.
    pub jitter: Option<f64>,
    /// The most legs that a member runs, or `None` to follow the problem.
    pub legs: Option<usize>,
    /// The seed of all members.
    pub seed: u64,
    /// The vector instructions, or `None` for the best that the CPU has.
    pub backend: Option<Backend>,
}

impl Default for MemberSettings {
    fn default() -> Self {
        Self { effort: 1.0, memory: None, jitter: None, legs: None, seed: 0, backend: None }
    }
}

impl MemberSettings {
    /// Most shots need no more than this share of the memory, and their answers are lighter with it.
    pub const MILD_SHARE: f64 = 0.5;
    /// The iterations of each leg.
    pub const LEG_ITERATIONS: u32 = 16;
    /// The usual jitter.
    pub const JITTER: f64 = 0.4;
    /// Half a dozen faults with a light syndrome can trap all usual members in the same wrong place, which would set the
    /// failure rate at low noise. Members with all but random priors get out. Under strong noise they seldom converge, so
    /// they come last.
    pub const STRONG_JITTER: f64 = 0.95;
    /// The iterations of a [short run](Self::short_run).
    pub const SHORT_RUN_ITERATIONS: u32 = 6;
    const SHORT_RUN_SCALE: f64 = 0.7;

    /// A short run of BP, so strongly damped that it converges only where no rival is close. Where it does not, LSD does
    /// best on its posteriors.
    pub fn short_run(&self, schedule: Schedule) -> Settings {
        self.min_sum(schedule, Self::SHORT_RUN_SCALE, Self::SHORT_RUN_ITERATIONS)
    }

    /// The BP of one stage, on the chosen back end.
    pub fn min_sum(&self, schedule: Schedule, scale: f64, iterations: u32) -> Settings {
        let mut min_sum = Settings::new(Method::MinSum(Scale::Fixed(scale)), schedule, iterations);
        min_sum.backend = self.backend;
        min_sum
    }
}

/// A count of something at this effort. It is at least 1.
#[inline]
pub fn scaled(count: usize, effort: f64) -> usize {
    (count as f64 * effort).ceil() as usize
}
