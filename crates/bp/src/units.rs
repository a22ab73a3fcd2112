//! How log-likelihood ratios become integers. This is the only part of the kernel that depends on the priors.
//!
//! Min-sum is unchanged when all priors are scaled alike, so the typical prior, the median, gets a fixed share of the
//! range. Check messages are capped so that a posterior cannot saturate: a saturated posterior minus a message is no
//! longer the sum of the others, which is the classic cause of an error floor.
//!
//! For example, with three checks a variable under the serial schedule, the cap is 2,048 and the typical prior is 64
//! units. If most priors are 0.05, or 2.94 nats, a unit is 0.046 nats, and a prior of 0.01 (4.60 nats) is 100 units.
//!
//! Eight bits have too little room for that. There a message is capped at about 4.5 typical priors, and sums may saturate.
//!
//! A shot with priors of its own gets the very units that a decoder built with them would have. Lanes never interact,
//! so each may have a unit of its own.

use std::sync::Arc;

use decoding::{CERTAIN, ShotProblem};

use crate::vector::Twice;
use crate::{Problem, Schedule};

/// An erased variable that [leans](crate::Lanes::break_erasure_ties) starts from this share of the typical LLR.
pub(crate) const ERASURE_LEAN: f64 = 1.0 / 16.0;
/// A prior, with or without memory, takes at most a quarter of the range.
pub(crate) const PRIOR_CAP: i16 = i16::MAX / 4;
/// What that leaves for the sum of a variable's messages.
const ROOM: usize = (i16::MAX - PRIOR_CAP) as usize;
/// The cap for up to six checks a variable, each counted twice. It halves as the degree doubles.
const HIGHEST_MESSAGE_CAP: i16 = 2048;
/// Low enough to keep sums exact up to degree 192, or 96 with every row repeated.
const LOWEST_MESSAGE_CAP: i16 = 128;
/// The most checks a variable for which the order of a sum cannot matter.
pub(crate) const EXACT_DEGREE: usize = ROOM / LOWEST_MESSAGE_CAP as usize;
/// How many typical priors make a capped message. The paper's two schedules need this many to fail as often as `f64`
/// over a thousand iterations. Memory, which `auto` runs on the layered ones, is better served by finer steps.
const HEADROOM: i16 = 32;
const LAYERED_HEADROOM: i16 = 8;
/// The fewest units in a typical prior.
const RESOLUTION: i16 = 16;
/// The units in a typical prior with 8 bits. A layered schedule carries its posteriors along, so it needs more room.
const BYTE_RESOLUTION: i16 = 14;
const LAYERED_BYTE_RESOLUTION: i16 = 8;
/// An LLR below this is a prior of ½, which says nothing about the scale.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct Units {
    pub(crate) message_cap: i16,
    prior_cap: i16,
    typical_units: f64,
    /// The units that a shot's erased variables start from.
    erased: i16,
    /// The usual priors, in units.
    pub(crate) priors: Arc<[Twice]>,
    pub(crate) nats_per_unit: f64,
    median: Median,
}

/// One shot's priors in units.
#[derive(Clone, Debug, Default)]
pub(crate) struct ShotUnits {
    pub(crate) nats_per_unit: f64,
    /// The variables that may differ from the usual priors, with their own.
    pub(crate) changes: Vec<(u32, i16)>,
    sizes: Vec<f64>,
}

impl Units {
    pub(crate) fn new(problem: &Problem, schedule: Schedule) -> Self {
        let degree = problem.graph().variables().max_row_weight();
        let mut message_cap = HIGHEST_MESSAGE_CAP;
        while message_cap > LOWEST_MESSAGE_CAP && 2 * degree * message_cap as usize > ROOM {
            message_cap /= 2;
        }
        let headroom = if schedule.is_layered() { LAYERED_HEADROOM } else { HEADROOM };
        Self::with_caps(problem, RESOLUTION.max(message_cap / headroom), PRIOR_CAP, message_cap)
    }

    pub(crate) fn for_bytes(problem: &Problem, schedule: Schedule) -> Self {
        let most = i16::from(i8::MAX);
        if !schedule.is_layered() {
            // A posterior may saturate, as less one message it is still beyond the cap. It is summed anew each time.
            return Self::with_caps(problem, BYTE_RESOLUTION, most, most / 2);
        }
        let degree = problem.graph().variables().max_row_weight().max(1);
        let room = (most - LAYERED_BYTE_RESOLUTION) as usize / degree;
        let message_cap = (room as i16).clamp(2 * LAYERED_BYTE_RESOLUTION, most / 2);
        Self::with_caps(problem, LAYERED_BYTE_RESOLUTION, most, message_cap)
    }

    fn with_caps(problem: &Problem, typical_units: i16, prior_cap: i16, message_cap: i16) -> Self {
        let mut units = Self {
            message_cap,
            prior_cap,
            typical_units: f64::from(typical_units),
            erased: 0,
            priors: Arc::default(),
            nats_per_unit: 1.0,
            median: Median::default(),
        };
        units.set_priors(problem);
        units
    }

    pub(crate) fn set_priors(&mut self, problem: &Problem) {
        let llrs = problem.starting_llrs();
        self.median = Median::of(llrs);
        self.nats_per_unit = self.median.size / self.typical_units;
        self.priors = llrs.iter().map(|&llr| Twice::new(quantise(llr, self.nats_per_unit, self.prior_cap))).collect();
    }

    pub(crate) fn break_erasure_ties(&mut self) {
        self.erased = ((ERASURE_LEAN * self.typical_units) as i16).max(1);
    }

    pub(crate) fn prepare(&self, usual: &Problem, shot: &ShotProblem, units: &mut ShotUnits) {
        let llrs = shot.problem().starting_llrs();
        let keeps_median = self.median.holds_after(shot.changed(), usual.starting_llrs(), llrs);
        let median = if keeps_median { self.median.size } else { median_size(llrs, &mut units.sizes) };
        let nats_per_unit = median / self.typical_units;
        units.nats_per_unit = nats_per_unit;
        units.changes.clear();
        if !keeps_median {
            let all = llrs
                .iter()
                .enumerate()
                .map(|(variable, &llr)| (variable as u32, quantise(llr, nats_per_unit, self.prior_cap)));
            units.changes.extend(all);
        }
        for &variable in shot.changed() {
            if llrs[variable] == 0.0 {
                units.changes.push((variable as u32, self.erased));
            } else if keeps_median {
                units.changes.push((variable as u32, quantise(llrs[variable], nats_per_unit, self.prior_cap)));
            }
        }
    }
}

fn quantise(llr: f64, nats_per_unit: f64, cap: i16) -> i16 {
    // This rounds as `f64::round` does, which on many targets is a slow call.
    let halves = (2.0 * (llr / nats_per_unit)) as i16;
    (halves / 2 + halves % 2).clamp(-cap, cap)
}

/// The size of an LLR, unless the prior is 0, ½ or 1.
fn telling_size(llr: f64) -> Option<f64> {
    Some(llr.abs()).filter(|size| (NEGLIGIBLE..CERTAIN).contains(size))
}

fn median_size(llrs: &[f64], sizes: &mut Vec<f64>) -> f64 {
    sizes.clear();
    sizes.extend(llrs.iter().copied().filter_map(telling_size));
    if sizes.is_empty() {
        return 1.0;
    }
    let middle = sizes.len() / 2;
    let (_, median, _) = sizes.select_nth_unstable_by_key(middle, |size| size.to_bits());
    *median
}

/// The median size, and the counts that tell whether a few changes move it.
#[derive(Clone, Copy, Default)]
struct Median {
    size: f64,
    smaller: isize,
    equal: isize,
    larger: isize,
}

impl Median {
    fn of(llrs: &[f64]) -> Self {
        let mut median = Self { size: median_size(llrs, &mut Vec::new()), ..Self::default() };
        llrs.iter().for_each(|&llr| median.count(llr, 1));
        median
    }

    #[inline]
    fn count(&mut self, llr: f64, step: isize) {
        match telling_size(llr) {
            Some(size) if size < self.size => self.smaller += step,
            Some(size) if size == self.size => self.equal += step,
            Some(_) => self.larger += step,
            None => {}
        }
    }

    fn holds_after(mut self, changed: &[usize], before: &[f64], after: &[f64]) -> bool {
        let was_empty = self.equal == 0;
        for &variable in changed {
            self.count(before[variable], -1);
            self.count(after[variable], 1);
        }
        let total = self.smaller + self.equal + self.larger;
        if total == 0 { was_empty } else { (self.smaller..self.smaller + self.equal).contains(&(total / 2)) }
    }
}
