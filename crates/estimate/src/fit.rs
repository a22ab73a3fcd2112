//! A power law for the light end of the spectrum, f(w) ∝ wᶜ, after Beverland et al. (arXiv:2511.15177).
//!
//! The exponent drifts with w, so only the lightest strata that fail are fitted. The law is cut off below the lightest
//! failure that was seen, and not at half the distance, since decoders fail below that.
//!
//! The interval spans the law's own errors, and two other shapes that fit the same counts. If failures need t faults,
//! f may fall as slowly as C(w, t) does. And near that onset it may fall faster than any power.

use crate::evidence::{Evidence, Kind};
use crate::statistics::{Interval, Z, ln_choose, poisson};
use crate::strata;

/// Above this share of failures the spectrum flattens.
const HIGHEST_SHARE: f64 = 0.2;
/// The strata that are fitted reach this factor above the one at which so many failures have been seen.
const SPAN: f64 = 300.0;
const FIRST_FAILURES: u64 = 10;
const FEWEST_FAILURES: f64 = 20.0;
const EXPONENTS: (f64, f64) = (0.5, 400.0);
/// The ends of the interval are moved out by this factor, for shapes that have not been thought of.
const HUMILITY: f64 = 1.5;

/// A stratum's ln w, shots and failures.
type Sample = (f64, f64, f64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    /// ln f = `height` + `exponent`·(ln w − `centre`). About this centre, the errors of the two are independent.
    centre: f64,
    height: f64,
    exponent: f64,
    /// `None` for a guess from too few failures, which is good only for planning.
    errors: Option<(f64, f64)>,
}

impl Fit {
    /// `None` until some stratum has failed.
    pub(crate) fn new(evidence: &Evidence) -> Option<Self> {
        let onset = evidence.onset()?.max(1);
        let (weight, first) = evidence.strata().find(|(_, counts)| counts.tally.errors > 0)?;
        let samples = |most: f64| -> Vec<Sample> {
            let strata = evidence.strata().filter(|&(weight, _)| weight >= onset && (weight as f64) <= most);
            let light =
                strata.take_while(|(_, counts)| counts.tally.errors < 3 || counts.tally.rate() <= HIGHEST_SHARE);
            light
                .map(|(weight, counts)| ((weight as f64).ln(), counts.tally.shots as f64, counts.tally.errors as f64))
                .collect()
        };
        let Some(wide) = Self::of(&samples(f64::INFINITY)) else {
            let weight = weight.max(1) as f64;
            return Some(Self {
                centre: weight.ln(),
                height: first.tally.rate().ln(),
                exponent: 2.0 + weight.sqrt(),
                errors: None,
            });
        };
        let mut seen = 0;
        let anchor = evidence.strata().find(|(_, counts)| {
            seen += counts.tally.errors;
            seen >= FIRST_FAILURES
        });
        let most = anchor.map_or(f64::INFINITY, |(weight, _)| weight as f64 * SPAN.powf(wide.exponent.recip()));
        Some(Self::of(&samples(most)).unwrap_or(wide))
    }

    /// The likeliest law gives the failures the mean ln w that they have.
    fn of(samples: &[Sample]) -> Option<Self> {
        let failures: f64 = samples.iter().map(|sample| sample.2).sum();
        if failures < FEWEST_FAILURES || samples.iter().filter(|sample| sample.2 > 0.0).count() < 2 {
            return None;
        }
        let centre = samples.iter().map(|(x, _, errors)| x * errors).sum::<f64>() / failures;
        let moment = |exponent: f64, power: i32| -> f64 {
            samples
                .iter()
                .map(|(x, shots, _)| shots * (exponent * (x - centre)).min(600.0).exp() * (x - centre).powi(power))
                .sum()
        };
        let (mut low, mut high) = EXPONENTS;
        for _ in 0..50 {
            let middle = (low + high) / 2.0;
            *(if moment(middle, 1) < 0.0 { &mut low } else { &mut high }) = middle;
        }
        let variance = moment(low, 2) / moment(low, 0);
        let errors = Some((failures.sqrt().recip(), (failures * variance).sqrt().recip()));
        Some(Self { centre, height: (failures / moment(low, 0)).ln(), exponent: low, errors })
    }

    fn law(&self, weight: usize) -> f64 {
        (self.height + self.exponent * ((weight as f64).ln() - self.centre)).exp().clamp(f64::MIN_POSITIVE, 0.5)
    }

    /// The best guess at f(w): the law counts as one failure, on top of the stratum's own.
    pub(crate) fn guess(&self, evidence: &Evidence, weight: usize) -> f64 {
        blend(evidence, weight, self.law(weight))
    }

    /// `None` if the law is only a guess.
    pub(crate) fn interval(&self, evidence: &Evidence, mean: f64) -> Option<Interval> {
        let ((height_error, exponent_error), onset) = (self.errors?, evidence.onset()?.max(1));
        let anchor = (self.centre.exp().round() as usize).max(onset);
        let like_choose = |weight: usize, needed: usize| (ln_choose(weight, needed) - ln_choose(anchor, needed)).exp();
        let mut sums = Interval { rate: 0.0, low: 0.0, high: 0.0 };
        for weight in strata::weights(evidence, mean).filter(|&weight| weight + 1 >= onset) {
            let (chance, law) = (poisson(weight, mean), self.law(weight));
            let doubt =
                HUMILITY * (Z * height_error.hypot(exponent_error * ((weight.max(1) as f64).ln() - self.centre))).exp();
            let is_light = weight < anchor;
            let slowest = if is_light { self.law(anchor) * like_choose(weight, onset.min(weight)) } else { law };
            sums.high += chance * (blend(evidence, weight, slowest.max(law)) * doubt).min(1.0);
            if weight >= onset {
                let bend = like_choose(weight, onset) * (anchor as f64 / weight as f64).powi(onset as i32);
                sums.low += chance * blend(evidence, weight, law * if is_light { bend } else { 1.0 }) / doubt;
                sums.rate += chance * self.guess(evidence, weight);
            }
        }
        // What the strata prove holds whatever the law says.
        let proved = strata::interval(evidence, mean);
        let within = |value: f64| value.max(proved.low).min(proved.high);
        Some(Interval {
            rate: within(sums.rate),
            low: within(sums.low).min(proved.high / HUMILITY).min(within(sums.rate)),
            high: within(sums.high),
        })
    }
}

fn blend(evidence: &Evidence, weight: usize, expected: f64) -> f64 {
    let tally = evidence.of(Kind::Stratum(weight)).tally;
    (tally.errors as f64 + 1.0) / (tally.shots as f64 + expected.recip())
}
