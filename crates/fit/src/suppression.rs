//! Below the threshold, each step of two in the distance divides the rate by a factor Λ.

use crate::likelihood::{Solution, maximise};
use crate::point::distinct;
use crate::{Error, Figure, Point, Quality, Z};

/// The parameters: the logarithm of the rate at the least distance, and that of Λ.
const FIRST_RATE: usize = 0;
const LAMBDA: usize = 1;

/// A fit of the rate to A·Λ^(−d/2).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suppression {
    /// Λ. Above the threshold it is less than 1.
    pub lambda: Figure,
    /// How well the form fits.
    pub quality: Quality,
    solution: Solution,
    least_distance: f64,
    /// 2 if the distances are all odd or all even, and otherwise 1.
    stride: f64,
}

/// Fits points whose x is the distance.
pub fn suppression(points: &[Point]) -> Result<Suppression, Error> {
    points.iter().try_for_each(Point::validate)?;
    if points.iter().any(Point::is_saturated) {
        return Err(Error::Saturated);
    }
    let mut failing: Vec<_> = points.iter().filter(|point| point.errors > 0.0).collect();
    failing.sort_by(|one, other| one.x.total_cmp(&other.x));
    let ends = failing.first().zip(failing.last()).filter(|(first, last)| first.x < last.x);
    let (first, last) = ends.ok_or(Error::TooFew("failures at two distances or more"))?;

    let distances = distinct(points.iter().map(|point| point.x));
    let least_distance = distances[0];
    let slope = (first.rate() / last.rate()).ln() / steps(first.x, last.x);
    let start = vec![first.rate().ln() + slope * steps(least_distance, first.x), slope];
    let solution = maximise(points, start, |parameters, place| {
        points[place].unit.to_shot(rate(parameters, steps(least_distance, points[place].x)))
    })?;
    let has_one_parity = distances.iter().all(|distance| (distance - least_distance) % 2.0 == 0.0);
    Ok(Suppression {
        lambda: solution.figure(LAMBDA).map(f64::exp),
        quality: solution.quality,
        solution,
        least_distance,
        stride: if has_one_parity { 2.0 } else { 1.0 },
    })
}

fn steps(from: f64, to: f64) -> f64 {
    (to - from) / 2.0
}

fn rate(parameters: &[f64], steps: f64) -> f64 {
    (parameters[FIRST_RATE] - parameters[LAMBDA] * steps).exp()
}

impl Suppression {
    /// The fitted rate at a distance, in the unit of the points.
    pub fn rate(&self, distance: f64) -> f64 {
        rate(&self.solution.parameters, steps(self.least_distance, distance))
    }

    /// The least distance at which the fitted rate is at most `target`. It is odd or even if all of the points' are.
    ///
    /// `None` unless Λ is clearly above 1.
    pub fn distance_for(&self, target: f64) -> Option<Figure> {
        if self.lambda.low <= 1.0 || !crate::point::is_positive(target) {
            return None;
        }
        let (drop, slope) = (self.solution.parameters[FIRST_RATE] - target.ln(), self.solution.parameters[LAMBDA]);
        // Fieller's interval for drop / slope: the steps s at which drop − slope·s is within its noise of 0. That is a quadratic in s.
        let noise = |one, other| Z * Z * self.solution.covariance(one, other);
        let square = slope * slope - noise(LAMBDA, LAMBDA);
        let linear = drop * slope - noise(FIRST_RATE, LAMBDA);
        let constant = drop * drop - noise(FIRST_RATE, FIRST_RATE);
        let root = (linear * linear - square * constant).max(0.0).sqrt();
        let steps = Figure { value: drop / slope, low: (linear - root) / square, high: (linear + root) / square };

        let fewest_strides = ((1.0 - self.least_distance) / self.stride).ceil();
        let strides = |steps: f64| (2.0 * steps / self.stride).ceil().max(fewest_strides);
        Some(steps.map(|steps| self.least_distance + self.stride * strides(steps)))
    }
}
