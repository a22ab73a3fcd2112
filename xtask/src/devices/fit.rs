//! The errors a round, from experiments of several lengths.
//!
//! With ε errors a round, the *fidelity* 1 − 2·(failures / shots) after r rounds is c·(1 − 2ε)ʳ, where c stands for the first
//! and the last round. So its logarithm is a straight line, which is fitted by weighted least squares. One experiment alone is
//! taken to have c = 1.

use formats::gf2::BitVector;

/// The rounds, and a one for each shot that failed.
pub(super) type Point = (u32, BitVector);

/// The parts of the shots that are left out in turn, to find the error of a gain.
const PARTS: usize = 50;

pub(super) fn per_round(points: &[Point]) -> f64 {
    per_round_without(points, None)
}

/// The share by which `ours` has fewer errors a round than `theirs` on the same shots, and its standard error by the jackknife.
pub(super) fn gain(ours: &[Point], theirs: &[Point]) -> (f64, f64) {
    let gain = |part| 1.0 - per_round_without(ours, part) / per_round_without(theirs, part);
    let whole = gain(None);
    let squares: f64 = (0..PARTS).map(|part| (gain(Some(part)) - whole).powi(2)).sum();
    (whole, (squares * (PARTS - 1) as f64 / PARTS as f64).sqrt())
}

fn per_round_without(points: &[Point], part: Option<usize>) -> f64 {
    let on_line = |(rounds, failed): &Point| {
        let is_kept = |shot: &usize| Some(shot * PARTS / failed.len()) != part;
        let shots = (0..failed.len()).filter(is_kept).count() as f64;
        let fidelity = 1.0 - 2.0 * failed.support().filter(is_kept).count() as f64 / shots;
        // A point without a failure has the variance of one with a single failure.
        let variance = (1.0 - fidelity * fidelity).max(4.0 / shots) / (shots * fidelity * fidelity);
        (fidelity > 0.0).then(|| (f64::from(*rounds), fidelity.ln(), variance.recip()))
    };
    let line: Vec<_> = points.iter().filter_map(on_line).collect();
    let sum = |term: &dyn Fn(f64, f64) -> f64| line.iter().map(|&(x, y, weight)| weight * term(x, y)).sum::<f64>();
    let has_intercept = line.iter().any(|point| point.0 != line[0].0);
    let centre = if has_intercept { sum(&|x, _| x) / sum(&|_, _| 1.0) } else { 0.0 };
    let slope = sum(&|x, y| (x - centre) * y) / sum(&|x, _| (x - centre).powi(2));
    -slope.exp_m1() / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fit_finds_the_rate_whatever_the_ends_cost() {
        let points = |rate: f64, ends: f64, lengths: &[u32]| {
            let point = |&rounds: &u32| {
                let failing = (1.0 - ends * (1.0 - 2.0 * rate).powi(rounds as i32)) / 2.0;
                (rounds, (0..100_000).map(|shot| (f64::from(shot) * 0.618_034).fract() < failing).collect())
            };
            lengths.iter().map(point).collect::<Vec<Point>>()
        };
        assert!((per_round(&points(0.03, 0.9, &[3, 9, 25])) - 0.03).abs() < 1e-4);
        assert!((per_round(&points(0.03, 1.0, &[5])) - 0.03).abs() < 1e-4);
        assert!((gain(&points(0.027, 1.0, &[3, 9]), &points(0.03, 0.9, &[3, 9])).0 - 0.1).abs() < 0.01);
    }
}
