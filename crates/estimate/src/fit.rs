//! A curve for the light end of the spectrum, after Beverland et al. (arXiv:2511.15177).
//!
//! If the lightest failures have t faults, a shot of w draws holds one with a chance in proportion to C(w, t). Heavier
//! kinds of failure add to that more and more as w grows. So three shapes are fitted to the lightest strata that fail:
//!
//! | Shape | f(w) in proportion to | Gives |
//! |---|---|---|
//! | Slowest | C(w, t) | The upper end: no heavier kind plays a part |
//! | Likeliest | C(w, t)·exp(b·w), with b ≥ 0 | The rate |
//! | Steepest | wᶜ, falling off towards the onset | The lower end: the heavier kinds never fade |
//!
//! Say that f grows as w⁸ near w = 60, and that t = 5. Then b is about 0.05. At w = 30 the shapes are 38, 160 and over
//! 300 times lower than at 60.
//!
//! t is the onset that was seen, and not half the distance, since decoders fail below that. Where the counts grow too
//! slowly for that t, lighter failures must exist, and t is lowered until they fit.

use crate::evidence::{Evidence, Kind};
use crate::statistics::{Interval, Z, ln_choose, poisson};
use crate::strata;

/// Above this share of failures the spectrum flattens.
const HIGHEST_SHARE: f64 = 0.2;
/// The strata that are fitted reach this factor above the one at which so many failures have been seen.
const SPAN: f64 = 300.0;
const FIRST_FAILURES: u64 = 10;
pub(crate) const FEWEST_FAILURES: f64 = 20.0;
/// The ranges in which c and b are sought.
const EXPONENTS: (f64, f64) = (0.5, 400.0);
const GROWTHS: (f64, f64) = (-5.0, 5.0);
/// Where the counts speak against the onset that was seen, the upper end takes this share of the one that fits them.
const UNSEEN_ONSET: f64 = 0.7;
/// The ends of the interval are moved out by this factor, for shapes that have not been thought of.
const HUMILITY: f64 = 1.5;

/// Counts at one x, where each unit of `exposure` is expected to fail exp([`Line::at`]) times.
struct Sample {
    x: f64,
    exposure: f64,
    failures: f64,
}

/// `height` + `slope`·(x − `centre`). About this centre, the errors of the two are independent.
#[derive(Clone, Copy, Debug)]
struct Line {
    centre: f64,
    height: f64,
    slope: f64,
    height_error: f64,
    slope_error: f64,
}

impl Line {
    /// The likeliest line gives the failures the mean x that they have. `None` if they are too few.
    fn through(samples: &[Sample], (mut low, mut high): (f64, f64)) -> Option<Self> {
        let failures: f64 = samples.iter().map(|sample| sample.failures).sum();
        if failures < FEWEST_FAILURES || samples.iter().filter(|sample| sample.failures > 0.0).count() < 2 {
            return None;
        }
        let centre = samples.iter().map(|sample| sample.x * sample.failures).sum::<f64>() / failures;
        let moment = |slope: f64, power: i32| -> f64 {
            let term = |sample: &Sample| {
                let offset = sample.x - centre;
                sample.exposure * (slope * offset).min(600.0).exp() * offset.powi(power)
            };
            samples.iter().map(term).sum()
        };
        for _ in 0..50 {
            let middle = (low + high) / 2.0;
            *(if moment(middle, 1) < 0.0 { &mut low } else { &mut high }) = middle;
        }
        let variance = moment(low, 2) / moment(low, 0);
        Some(Self {
            centre,
            height: (failures / moment(low, 0)).ln(),
            slope: low,
            height_error: failures.sqrt().recip(),
            slope_error: (failures * variance).sqrt().recip(),
        })
    }

    fn at(&self, x: f64) -> f64 {
        self.height + self.slope * (x - self.centre)
    }

    /// The factor within which exp([`at`](Self::at)) is trusted.
    fn doubt(&self, x: f64) -> f64 {
        HUMILITY * (Z * self.height_error.hypot(self.slope_error * (x - self.centre))).exp()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    /// ln f against ln w.
    power: Line,
    /// The heaviest weight that is fitted. `None` for a guess from too few failures, which is good only for planning.
    reach: Option<f64>,
}

/// The shape C(w, t)·exp(b·w).
struct Curve {
    onset: usize,
    /// The weight at which the first factor counts as 1.
    anchor: usize,
    /// The logarithm of the second factor against w.
    growth: Line,
}

/// C(`weight`, `onset`) over C(`anchor`, `onset`), where neither is below the onset.
fn like_choose(weight: usize, anchor: usize, onset: usize) -> f64 {
    (ln_choose(weight, onset) - ln_choose(anchor, onset)).exp()
}

/// The strata from the onset up to `reach`, until the spectrum flattens: each weight, its shots and its failures.
fn light_strata(evidence: &Evidence, onset: usize, reach: f64) -> impl Iterator<Item = (usize, f64, f64)> {
    let strata = evidence.strata().filter(move |&(weight, _)| weight >= onset && (weight as f64) <= reach);
    let light = strata.take_while(|(_, counts)| counts.tally.errors < 3 || counts.tally.rate() <= HIGHEST_SHARE);
    light.map(|(weight, counts)| (weight, counts.tally.shots as f64, counts.tally.errors as f64))
}

impl Curve {
    fn new(evidence: &Evidence, onset: usize, anchor: usize, reach: f64) -> Option<Self> {
        let sample = |(weight, shots, failures): (usize, f64, f64)| Sample {
            x: weight as f64,
            exposure: shots * like_choose(weight, anchor, onset),
            failures,
        };
        let samples: Vec<_> = light_strata(evidence, onset, reach).map(sample).collect();
        Some(Self { onset, anchor, growth: Line::through(&samples, GROWTHS)? })
    }

    fn likeliest(&self, weight: usize) -> f64 {
        if weight < self.onset {
            return 0.0;
        }
        like_choose(weight, self.anchor, self.onset) * self.growth.at(weight as f64).exp()
    }

    /// With its doubt. It allows for a failure of one fault fewer than the onset.
    fn slowest(&self, weight: usize) -> f64 {
        if weight + 1 < self.onset {
            return 0.0;
        }
        let x = weight as f64;
        let growth = |x: f64| self.growth.at(x).exp() * self.growth.doubt(x);
        let highest = if x < self.growth.centre { growth(self.growth.centre) } else { growth(x) };
        like_choose(weight, self.anchor, self.onset.min(weight)) * highest
    }
}

impl Fit {
    /// `None` until some stratum has failed.
    pub(crate) fn new(evidence: &Evidence) -> Option<Self> {
        let onset = evidence.onset()?.max(1);
        let (weight, first) = evidence.strata().find(|(_, counts)| counts.tally.errors > 0)?;
        let within = |reach: f64| {
            let sample = |(weight, exposure, failures)| Sample { x: (weight as f64).ln(), exposure, failures };
            let samples: Vec<_> = light_strata(evidence, onset, reach).map(sample).collect();
            Some(Self { power: Line::through(&samples, EXPONENTS)?, reach: Some(reach) })
        };
        let Some(wide) = within(f64::INFINITY) else {
            return Some(Self::guessed(evidence, weight.max(1) as f64, first.tally.rate()));
        };
        let mut seen = 0;
        let anchor = evidence.strata().find(|(_, counts)| {
            seen += counts.tally.errors;
            seen >= FIRST_FAILURES
        });
        let reach = anchor.map_or(f64::INFINITY, |(weight, _)| weight as f64 * SPAN.powf(wide.power.slope.recip()));
        Some(within(reach).unwrap_or(wide))
    }

    /// From the lightest stratum that fails, and its share of failures.
    fn guessed(evidence: &Evidence, weight: f64, share: f64) -> Self {
        let (centre, slope) = (weight.ln(), 2.0 + weight.sqrt());
        // That share is too high more often than not, so its neighbours have a say.
        let (mut failures, mut exposure) = (0.0, 0.0);
        for (other, shots, own_failures) in light_strata(evidence, 1, weight * SPAN.powf(slope.recip())) {
            failures += own_failures;
            exposure += shots * (other as f64 / weight).powf(slope);
        }
        let height = if failures > 0.0 { failures / exposure } else { share }.ln();
        let power = Line { centre, height, slope, height_error: f64::INFINITY, slope_error: f64::INFINITY };
        Self { power, reach: None }
    }

    fn power_law(&self, weight: usize) -> f64 {
        self.power.at((weight as f64).ln()).exp().clamp(f64::MIN_POSITIVE, 0.5)
    }

    /// Whether too few failures have been seen for an [`interval`](Self::interval).
    pub(crate) fn is_a_guess(&self) -> bool {
        self.reach.is_none()
    }

    /// A guess at f(w), for planning.
    pub(crate) fn guess(&self, evidence: &Evidence, weight: usize) -> f64 {
        blend(evidence, weight, self.power_law(weight))
    }

    /// `None` if the fit is only a guess.
    pub(crate) fn interval(&self, evidence: &Evidence, mean: f64) -> Option<Interval> {
        let (reach, seen_onset) = (self.reach?, evidence.onset()?.max(1));
        let anchor = (self.power.centre.exp().round() as usize).max(seen_onset);
        let [likeliest, slowest] = self.curves(evidence, seen_onset, anchor, reach)?;

        let doubt = self.power.doubt(self.power.centre);
        let mut sums = Interval { rate: 0.0, low: 0.0, high: 0.0 };
        for weight in strata::weights(evidence, mean) {
            let chance = poisson(weight, mean);
            let share = likeliest.likeliest(weight);
            let steepest = self.steepest(weight, anchor, seen_onset).min(share);
            let highest = slowest.slowest(weight).max(share);
            let with_counts = |share: f64| blend(evidence, weight, share.min(0.5));
            sums.rate += chance * with_counts(share);
            sums.low += chance * with_counts(steepest) / self.power.doubt((weight.max(1) as f64).ln());
            sums.high += chance * (with_counts(highest / doubt) * doubt).min(1.0);
        }
        // What the strata prove holds whatever the curve says.
        let proved = strata::interval(evidence, mean);
        let within = |value: f64| value.max(proved.low).min(proved.high);
        let rate = within(sums.rate);
        Some(Interval { rate, low: within(sums.low).min(proved.high / HUMILITY).min(rate), high: within(sums.high) })
    }

    /// The curves for the rate and for the upper end.
    fn curves(&self, evidence: &Evidence, seen_onset: usize, anchor: usize, reach: f64) -> Option<[Curve; 2]> {
        let least = evidence.harmless_below().clamp(1, seen_onset);
        // C(w, t) grows faster than wᵗ.
        let most = (self.power.slope.ceil() as usize).clamp(least, seen_onset);
        let mut curves = (least..=most).rev().filter_map(|onset| Curve::new(evidence, onset, anchor, reach));
        let may_grow = |line: &Line| line.slope + Z * line.slope_error >= 0.0;
        let likeliest = curves.find(|curve| curve.onset == least || may_grow(&curve.growth))?;
        let onset = match likeliest.onset {
            onset if onset == seen_onset && likeliest.growth.slope >= 0.0 => onset,
            onset => ((onset as f64 * UNSEEN_ONSET).ceil() as usize).max(least),
        };
        Some([likeliest, Curve::new(evidence, onset, anchor, reach)?])
    }

    fn steepest(&self, weight: usize, anchor: usize, onset: usize) -> f64 {
        if weight < onset {
            return 0.0;
        }
        let bend = like_choose(weight, anchor, onset) * (anchor as f64 / weight as f64).powi(onset as i32);
        self.power_law(weight) * if weight < anchor { bend } else { 1.0 }
    }
}

/// A stratum's share of failures, where the expected share counts as one failure on top of its own.
fn blend(evidence: &Evidence, weight: usize, expected: f64) -> f64 {
    let tally = evidence.of(Kind::Stratum(weight)).tally;
    (tally.errors as f64 + 1.0) / (tally.shots as f64 + expected.recip())
}

#[cfg(test)]
mod tests {
    use sim::Tally;

    use super::*;
    use crate::Lightest;
    use crate::evidence::Counts;

    /// Failures of 5, 8 and 14 faults, each kind taking over as w grows, as in a large circuit.
    fn spectrum(weight: usize) -> f64 {
        let kind =
            |(size, share): (usize, f64)| if weight < size { 0.0 } else { share * like_choose(weight, 70, size) };
        [(5, 5e-5), (8, 1e-4), (14, 2e-5)].map(kind).iter().sum()
    }

    /// About 40 failures in each of some heavy strata, and a lightest failure of this size.
    fn evidence(lightest: usize) -> Evidence {
        let mut evidence = Evidence::default();
        for weight in (55..=100).step_by(9) {
            let tally = Tally::new((40.0 / spectrum(weight)) as u64, 40);
            evidence.counts.insert(Kind::Stratum(weight), Counts { tally, ..Counts::default() });
        }
        evidence.lightest = Some(Lightest { faults: (0..lightest).collect(), answer_weight: None, lead: None });
        evidence
    }

    /// The interval over the truth.
    fn against_truth(evidence: &Evidence, mean: f64) -> [f64; 3] {
        let truth: f64 = (0..200).map(|weight| poisson(weight, mean) * spectrum(weight)).sum();
        let Interval { low, rate, high } = Fit::new(evidence).unwrap().interval(evidence, mean).unwrap();
        [low, rate, high].map(|value| value / truth)
    }

    #[test]
    fn a_spectrum_that_bends_is_followed_far_below_its_counts() {
        for (mean, factor) in [(34.0, 2.0), (17.0, 4.0), (1.7, 10.0)] {
            let [low, rate, high] = against_truth(&evidence(5), mean);
            assert!(low < 1.0 && 1.0 < high && rate.max(rate.recip()) < factor, "at {mean}: {low} {rate} {high}");
        }
    }

    #[test]
    fn an_onset_that_the_counts_contradict_cuts_nothing_off() {
        let [low, rate, high] = against_truth(&evidence(55), 34.0);
        assert!(low < 1.0 && 1.0 < high && rate > 0.2, "{low} {rate} {high}");
    }
}
