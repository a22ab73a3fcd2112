//! Every run holds its method against direct counts, at a higher p where those are cheap.

use results::estimate::Status;
use sim::Tally;

use crate::Figure;
use crate::evidence::{Evidence, Kind};
use crate::plan::Planner;

/// The means at which direct counts are taken are the powers of this.
const RUNG: f64 = 1.05;
/// The failures that a check is planned for, and the most that it takes.
pub(crate) const FEWEST_FAILURES: f64 = 30.0;
pub(crate) const MOST_FAILURES: u64 = 200;
/// A check is not taken at a higher rate than this, however dear it is.
const HIGHEST_RATE: f64 = 0.1;

/// Direct counts, and what a figure's method says in their place.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// How many times as strong as the point's own the noise was.
    pub scale: f64,
    /// The direct counts, with the decoder of the spectrum.
    pub direct: Tally,
    /// The method's figure there.
    pub figure: Figure,
}

impl Check {
    /// Whether the figure's interval meets one for the direct counts that is wide enough to make false alarms rare.
    pub fn agrees(&self) -> bool {
        // From 95% to about 99.9%.
        const WIDENING: f64 = 1.7;
        let (rate, (low, high)) = (self.direct.rate(), self.direct.interval());
        let low = if low > 0.0 { rate * (low / rate).powf(WIDENING) } else { 0.0 };
        self.figure.low <= rate + WIDENING * (high - rate) && low <= self.figure.high
    }
}

pub(crate) fn mean_at(rung: i32) -> f64 {
    RUNG.powi(rung)
}

/// The rung of the check that has been begun, and its counts.
pub(crate) fn begun(evidence: &Evidence) -> Option<(i32, Tally)> {
    let directs = evidence.counts.iter().filter_map(|(kind, counts)| match kind {
        Kind::Direct(rung) if counts.tally.shots > 0 => Some((*rung, counts.tally)),
        _ => None,
    });
    directs.max_by_key(|(_, tally)| tally.errors)
}

/// The lowest rung from this mean on at which `work` buys enough failures, or else the one at which it buys the most.
pub(crate) fn affordable_rung(planner: &Planner, mean: f64, work: f64) -> Option<i32> {
    const MOST_RUNGS: usize = 3000;
    let lowest = (mean > 0.0).then(|| mean.log(RUNG).ceil() as i32)?;
    let (mut best_rung, mut most_failures) = (lowest, 0.0);
    for rung in (lowest..).take(MOST_RUNGS) {
        let (rate, cost) = planner.expect(mean_at(rung));
        let failures = work / cost * rate;
        if failures > most_failures {
            (best_rung, most_failures) = (rung, failures);
        }
        if failures >= FEWEST_FAILURES || rate >= HIGHEST_RATE || !planner.knows_the_cost(mean_at(rung + 1)) {
            return Some(best_rung);
        }
    }
    None
}

/// For the point with this figure and mean. Counts without a failure, a mere bound, or another method that stands in at the check's
/// mean can contradict a figure, but they confirm nothing.
pub(crate) fn verdict(evidence: &Evidence, Figure { method, status, .. }: Figure, mean: f64) -> Option<Check> {
    let (rung, direct) = begun(evidence)?;
    let check = Check { scale: mean_at(rung) / mean, direct, figure: Figure::new(evidence, mean_at(rung), method) };
    let has_rates = status != Status::Bounded && check.figure.status != Status::Bounded;
    let is_telling = direct.errors > 0 && has_rates && check.figure.method == method;
    (is_telling || !check.agrees()).then_some(check)
}
