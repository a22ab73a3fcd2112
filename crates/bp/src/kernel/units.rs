//! How log-likelihood ratios become 16-bit integers.
//!
//! Min-sum is unchanged when all priors are scaled alike, so the typical prior gets a fixed share of the range. Check
//! messages are capped so that a posterior cannot saturate: a saturated posterior minus a message is no longer the sum
//! of the others, which is the classic cause of an error floor.

use crate::problem::CERTAIN;
use crate::{Problem, Schedule};

/// A prior, with or without memory, takes at most a quarter of the range.
pub(super) const PRIOR_CAP: i16 = i16::MAX / 4;
/// The cap for up to six checks a variable, each counted twice. It halves as the degree doubles, down to the second
/// value, which keeps sums exact up to degree 192 (96 with every row repeated).
const MESSAGE_CAPS: (i16, i16) = (2048, 128);
/// How many typical priors make a capped message. The paper's two schedules need this many to fail as often as `f64`
/// over a thousand iterations. Memory, which runs on the layered ones, is better served by finer steps.
const HEADROOM: i16 = 32;
const LAYERED_HEADROOM: i16 = 8;
/// The fewest units in a typical prior.
const RESOLUTION: i16 = 16;

pub(super) struct Units {
    pub(super) priors: Vec<i16>,
    pub(super) message_cap: i16,
    pub(super) nats_per_unit: f64,
}

impl Units {
    pub(super) fn new(problem: &Problem, schedule: Schedule) -> Self {
        let degree = problem.graph().variables().max_row_weight();
        let mut message_cap = MESSAGE_CAPS.0;
        while message_cap > MESSAGE_CAPS.1 && 2 * degree * message_cap as usize > (i16::MAX - PRIOR_CAP) as usize {
            message_cap /= 2;
        }
        let mut sizes: Vec<_> =
            problem.starting_llrs().iter().map(|llr| llr.abs()).filter(|size| (1e-9..CERTAIN).contains(size)).collect();
        let middle = sizes.len() / 2;
        let typical = if sizes.is_empty() { 1.0 } else { *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 };
        let headroom = if schedule.is_layered() { LAYERED_HEADROOM } else { HEADROOM };
        let nats_per_unit = typical / f64::from(RESOLUTION.max(message_cap / headroom));
        let quantise = |llr: &f64| ((llr / nats_per_unit).round() as i16).clamp(-PRIOR_CAP, PRIOR_CAP);
        Self { priors: problem.starting_llrs().iter().map(quantise).collect(), message_cap, nats_per_unit }
    }
}

/// A factor in (−1, 1] for [`Simd::mul_fraction`](crate::vector::Simd::mul_fraction).
#[inline(always)]
pub(super) fn fraction(value: f64) -> i16 {
    (value * 32768.0) as i16
}
