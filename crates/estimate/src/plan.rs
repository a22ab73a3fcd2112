//! Decides which shots to take next. Until a fit is needed, a plan follows from the counts alone, never from the clock.
//!
//! For one point, a stratum deserves shots in proportion to Poisson(w)·√(f(w) / cost), which gives the least variance for
//! the work. It also needs enough that a single failure in it would not matter, or the interval stays wide.

use std::collections::BTreeMap;

use crate::evidence::{Evidence, Kind};
use crate::fit::{FEWEST_FAILURES, Fit};
use crate::statistics::{Z, poisson};
use crate::strata;

/// More shots for some kinds.
pub(crate) type Plan = Vec<(Kind, u64)>;

/// One failure may weigh this share of the interval's half width. A stratum whose whole chance is below the second gets
/// no shots.
const ONE_FAILURE: f64 = 0.25;
const NEGLIGIBLE: f64 = 0.002;
/// The strata of the frontier: how many, and over what factor in f.
const FRONTIER_STRATA: usize = 8;
const FRONTIER_SPAN: f64 = 100.0;
/// The cost of a shot before any is known.
const FIRST_COST: f64 = 20.0;

pub(crate) struct Planner<'a> {
    evidence: &'a Evidence,
    fit: Fit,
}

/// What is expected of one stratum at one point.
struct Outlook {
    weight: usize,
    chance: f64,
    share: f64,
    cost: f64,
    shots: f64,
}

/// The work of a shot of this weight, as the nearest stratum with shots has it.
pub(crate) fn cost(evidence: &Evidence, weight: usize) -> f64 {
    let own = evidence.counts.get(&Kind::Stratum(weight)).filter(|counts| counts.tally.shots > 0);
    let nearest =
        own.or_else(|| evidence.strata().min_by_key(|(other, _)| other.abs_diff(weight)).map(|(_, counts)| counts));
    nearest.map_or(FIRST_COST, |counts| (evidence.price(counts) / counts.tally.shots as f64).max(1.0))
}

impl<'a> Planner<'a> {
    /// `None` until some stratum has failed.
    pub(crate) fn new(evidence: &'a Evidence) -> Option<Self> {
        Some(Self { evidence, fit: Fit::new(evidence)? })
    }

    fn outlooks(&self, mean: f64) -> Vec<Outlook> {
        let outlook = |(weight, chance)| Outlook {
            weight,
            chance,
            share: self.fit.guess(self.evidence, weight),
            cost: cost(self.evidence, weight),
            shots: self.evidence.of(Kind::Stratum(weight)).tally.shots as f64,
        };
        let chances = strata::weights(self.evidence, mean).map(|weight| (weight, poisson(weight, mean)));
        chances.filter(|&(_, chance)| chance > 0.0).map(outlook).collect()
    }

    /// The expected rate at this mean, and the work of one direct shot there.
    pub(crate) fn expect(&self, mean: f64) -> (f64, f64) {
        let outlooks = self.outlooks(mean);
        let cost = outlooks.iter().map(|outlook| outlook.chance * outlook.cost).sum::<f64>();
        (expected_rate(&outlooks, self.evidence), cost.max(self::cost(self.evidence, 0)))
    }

    /// Whether the cost at this mean can be trusted. By the clock, it may soar beyond the heaviest stratum with shots.
    pub(crate) fn knows_the_cost(&self, mean: f64) -> bool {
        let heaviest = self.evidence.strata().next_back().map_or(0, |(weight, _)| weight);
        !self.evidence.prices_by_the_clock || mean + 2.0 * mean.sqrt() <= heaviest as f64
    }

    /// The shots that each stratum lacks for this precision.
    pub(crate) fn lacking(&self, mean: f64, precision: f64) -> BTreeMap<usize, f64> {
        let outlooks = self.outlooks(mean);
        self.lacking_of(&outlooks, precision).map(|(outlook, shots)| (outlook.weight, shots)).collect()
    }

    fn lacking_of<'o>(
        &self,
        outlooks: &'o [Outlook],
        precision: f64,
    ) -> impl Iterator<Item = (&'o Outlook, f64)> + use<'o> {
        let rate = expected_rate(outlooks, self.evidence);
        let total: f64 =
            outlooks.iter().map(|outlook| outlook.chance / rate * (outlook.share * outlook.cost).sqrt()).sum();
        outlooks.iter().filter(move |outlook| outlook.chance > NEGLIGIBLE * precision.min(1.0) * rate).map(
            move |outlook| {
                let for_variance =
                    outlook.chance / rate * (outlook.share / outlook.cost).sqrt() * total * (Z / precision).powi(2);
                let for_bound = outlook.chance / rate / (ONE_FAILURE * precision);
                (outlook, (for_variance.max(for_bound).ceil() - outlook.shots).max(0.0))
            },
        )
    }

    /// Takes each point as near to its precision as an equal share of `work` can, and gives the frontier a share if it has
    /// a budget: its work in all rounds together, which counts as no less than its share.
    pub(crate) fn round(&self, points: &[(f64, f64)], frontier_budget: Option<f64>, work: f64) -> Plan {
        let share = work / (points.len() + usize::from(frontier_budget.is_some())) as f64;
        let mut plan = BTreeMap::new();
        let frontier = frontier_budget.map(|budget| self.frontier(budget.max(share), share));
        for (weight, shots) in points
            .iter()
            .flat_map(|&(mean, precision)| self.affordable(mean, precision, share))
            .chain(frontier.into_iter().flatten())
        {
            let most: &mut f64 = plan.entry(weight).or_default();
            *most = most.max(shots);
        }
        plan.into_iter()
            .filter(|&(_, shots)| shots > 0.0)
            .map(|(weight, shots)| (Kind::Stratum(weight), shots.ceil() as u64))
            .collect()
    }

    fn affordable(&self, mean: f64, precision: f64, work: f64) -> Vec<(usize, f64)> {
        let outlooks = self.outlooks(mean);
        let cost = |precision: f64| {
            self.lacking_of(&outlooks, precision).map(|(outlook, shots)| shots * outlook.cost).sum::<f64>()
        };
        // Guesses may promise a precision that the counts then lack, so it aims beyond.
        let (mut finest, mut coarsest) = ((precision / 2.0).ln(), f64::MAX.ln() / 2.0);
        for _ in 0..40 {
            let middle = (finest + coarsest) / 2.0;
            *(if cost(middle.exp()) > work { &mut finest } else { &mut coarsest }) = middle;
        }
        self.lacking_of(&outlooks, coarsest.exp()).map(|(outlook, shots)| (outlook.weight, shots)).collect()
    }

    /// The lightest strata in which the budget can find failures, with shots for this much work. A fit rests on those.
    fn frontier(&self, budget: f64, work: f64) -> Vec<(usize, f64)> {
        let each = work / FRONTIER_STRATA as f64;
        let guess = |weight| self.fit.guess(self.evidence, weight);
        let failures_a_unit = |weight| guess(weight) / cost(self.evidence, weight);
        let failing =
            self.evidence.strata().rfind(|(_, counts)| counts.tally.errors > 0).map_or(0, |(weight, _)| weight);
        let mut weights = self.evidence.harmless_below().min(failing)..failing;
        let mut wanted = FRONTIER_STRATA as f64;
        if self.fit.is_a_guess() && self.evidence.prices_by_the_clock {
            // Time may run out with no fit at all, so first go where failures are cheap. Asking for no more than half of
            // the best yield keeps several strata in play, as a fit needs.
            let best = weights.clone().map(failures_a_unit).fold(0.0, f64::max);
            wanted = (wanted * FEWEST_FAILURES).min(best * budget / 2.0);
        }
        let lightest = weights.find(|&weight| failures_a_unit(weight) * budget >= wanted).unwrap_or(failing);
        let heaviest =
            (lightest..failing).find(|&weight| guess(weight) >= FRONTIER_SPAN * guess(lightest)).unwrap_or(failing);
        let stride = (heaviest - lightest) / FRONTIER_STRATA + 1;
        // Heavier strata need less work for the same failures.
        let share = |weight| (failures_a_unit(lightest) / failures_a_unit(weight)).min(1.0).sqrt();
        let shots = |weight| each * share(weight) / cost(self.evidence, weight);
        (lightest..=heaviest).step_by(stride).map(|weight| (weight, shots(weight))).collect()
    }
}

/// Strata below every failure that has been seen are not counted on.
fn expected_rate(outlooks: &[Outlook], evidence: &Evidence) -> f64 {
    let onset = evidence.onset().unwrap_or(0);
    let failing = outlooks.iter().filter(|outlook| outlook.weight >= onset);
    failing.map(|outlook| outlook.chance * outlook.share).sum::<f64>().max(f64::MIN_POSITIVE.sqrt())
}
