//! Where two curves cross, by straight lines between their points on logarithmic axes.
//!
//! The *gap* is the logarithm of the larger code's rate over the smaller one's. If it is −0.1 at one error rate and 0.3 at the
//! next, the curves cross a quarter of the way between. The interval holds the places at which the gap is within its noise of 0.

use crate::point::distinct;
use crate::{Figure, Point, Z};

/// A logarithm of a rate, or a gap, at the logarithm `x` of an error rate.
#[derive(Clone, Copy)]
struct Height {
    x: f64,
    value: f64,
    variance: f64,
}

pub(crate) struct Crossing {
    pub(crate) p: Figure,
    /// By how many standard deviations the larger code is better before it and worse after it, whichever is less.
    pub(crate) clarity: f64,
    /// The error rates at which the two were compared.
    pub(crate) comparisons: usize,
}

/// The error rate at which the larger of two codes begins to fail more often than the smaller. `None` unless it is clearly
/// better before that, and clearly worse after.
///
/// It assumes no form, and does not correct for the codes' finite size as [`threshold`](crate::threshold) does.
pub fn crossing(smaller: &[Point], larger: &[Point]) -> Option<Figure> {
    find(smaller, larger).filter(|found| found.clarity >= Z).map(|found| found.p)
}

pub(crate) fn find(smaller: &[Point], larger: &[Point]) -> Option<Crossing> {
    let gaps = gaps(&heights(smaller), &heights(larger));
    // Noise can make two curves cross several times. This takes the place that best parts the gains from the losses.
    let gains_before = |end: usize| -gaps[..end].iter().map(|gap| gap.value / gap.variance.sqrt()).sum::<f64>();
    let rises = (1..gaps.len()).filter(|&after| gaps[after - 1].value < 0.0 && gaps[after].value >= 0.0);
    let after = rises.max_by(|&one, &other| gains_before(one).total_cmp(&gains_before(other)))?;

    let shifted = |gap: &Height, deviations: f64| gap.value + deviations * gap.variance.sqrt();
    let zero_before = |after: usize, deviations: f64| {
        let (left, right) = (&gaps[after - 1], &gaps[after]);
        let (below, above) = (shifted(left, deviations), shifted(right, deviations));
        left.x + (right.x - left.x) * below / (below - above)
    };
    let last_gain = (0..after).rfind(|&place| shifted(&gaps[place], Z) < 0.0);
    let first_loss = (after..gaps.len()).find(|&place| shifted(&gaps[place], -Z) > 0.0);
    let low = last_gain.map_or(gaps[0].x, |place| zero_before(place + 1, Z));
    let high = first_loss.map_or(gaps[gaps.len() - 1].x, |place| zero_before(place, -Z));
    let p = Figure { value: zero_before(after, 0.0), low, high }.map(f64::exp);
    let clarity = clearest(gaps[..after].iter(), -1.0).min(clearest(gaps[after..].iter().rev(), 1.0));
    Some(Crossing { p, clarity, comparisons: gaps.len() })
}

/// The most standard deviations by which one gap, or the first few together, have this sign.
fn clearest<'a>(gaps: impl Iterator<Item = &'a Height>, sign: f64) -> f64 {
    let (mut sum, mut most) = (0.0, 0.0f64);
    for (count, gap) in (1..).zip(gaps) {
        let deviations = sign * gap.value / gap.variance.sqrt();
        sum += deviations;
        most = most.max(deviations).max(sum / f64::from(count).sqrt());
    }
    most
}

/// By rising x. A point without failures has no height, and neither has one that fails as often as a guess.
fn heights(points: &[Point]) -> Vec<Height> {
    let height = |point: &Point| {
        let ends = [-0.5, 0.5].map(|step| point.share() + step * point.deviation());
        let [below, above] = ends.map(|share| point.unit.of_shot(share).ln());
        Height { x: point.x.ln(), value: point.rate().ln(), variance: (above - below).powi(2).max(f64::MIN_POSITIVE) }
    };
    let failing = points.iter().filter(|point| point.validate().is_ok() && point.errors > 0.0 && !point.is_saturated());
    let mut heights: Vec<_> = failing.map(height).collect();
    heights.sort_by(|one, other| one.x.total_cmp(&other.x));
    heights
}

/// At each point of either curve that the other reaches.
fn gaps(smaller: &[Height], larger: &[Height]) -> Vec<Height> {
    let gap = |x: f64| {
        let (lower, upper) = (height_at(smaller, x)?, height_at(larger, x)?);
        Some(Height { x, value: upper.value - lower.value, variance: upper.variance + lower.variance })
    };
    distinct(smaller.iter().chain(larger).map(|height| height.x)).into_iter().filter_map(gap).collect()
}

fn height_at(curve: &[Height], x: f64) -> Option<Height> {
    let after = curve.partition_point(|height| height.x < x);
    let right = *curve.get(after)?;
    if right.x == x {
        return Some(right);
    }
    let left = curve[after.checked_sub(1)?];
    let between = |one: f64, other: f64| one + (other - one) * (x - left.x) / (right.x - left.x);
    Some(Height { x, value: between(left.value, right.value), variance: between(left.variance, right.variance) })
}
