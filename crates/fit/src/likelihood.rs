//! Finds the parameters under which some counts are likeliest.
//!
//! A point's *deviance* is twice the log-likelihood that it loses against a model that meets it exactly. Its signed root acts
//! like a residual in standard deviations: 110 failures where 100 were expected give 0.98. So a least-squares search on those
//! roots maximises the likelihood, and the sum of their squares follows χ² if the model is right.

use rmpfit::{MPConfig, MPError, MPFitter, MPPar, MPResult, MPSide};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::{Error, Point};

/// The two-sided 95% point of the normal distribution.
pub const Z: f64 = 1.959_963_984_540_054;
/// A fit is bad if a right model would scatter as much less often than this.
const BAD_P_VALUE: f64 = 1e-3;
/// For derivatives. Each model keeps its parameters near the order of 1.
const STEP: f64 = 1e-6;

/// A value with the ends of its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figure {
    /// The best estimate.
    pub value: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Figure {
    pub(crate) fn around(value: f64, deviation: f64) -> Self {
        Self { value, low: value - Z * deviation, high: value + Z * deviation }
    }

    /// The same value, with an interval that holds the other's too.
    pub(crate) fn widened_to(self, other: Self) -> Self {
        Self { value: self.value, low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// For a function that only rises or only falls.
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let (one, other) = (function(self.low), function(self.high));
        Self { value: function(self.value), low: one.min(other), high: one.max(other) }
    }
}

/// How well a form fits its points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// The sum of the deviances. For a right form it is about the degrees of freedom.
    pub chi_squared: f64,
    /// The points, less the parameters. With none, any form fits.
    pub degrees_of_freedom: usize,
}

impl Quality {
    /// How often a right form would fit as badly as this, or worse.
    pub fn p_value(&self) -> f64 {
        ChiSquared::new(self.degrees_of_freedom as f64).map_or(1.0, |law| law.sf(self.chi_squared))
    }

    /// Whether that is less than once in a thousand times.
    pub fn is_bad(&self) -> bool {
        self.p_value() < BAD_P_VALUE
    }

    /// The factor by which the points vary more than their counts explain, or 1.
    fn excess_variance(&self) -> f64 {
        (self.chi_squared / self.degrees_of_freedom.max(1) as f64).max(1.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solution {
    pub(crate) parameters: Vec<f64>,
    /// Row by row.
    covariances: Vec<f64>,
    pub(crate) quality: Quality,
}

impl Solution {
    pub(crate) fn covariance(&self, one: usize, other: usize) -> f64 {
        self.covariances[one * self.parameters.len() + other] * self.quality.excess_variance()
    }

    pub(crate) fn figure(&self, parameter: usize) -> Figure {
        Figure::around(self.parameters[parameter], self.covariance(parameter, parameter).sqrt())
    }
}

/// `failing` gives the chance that a shot fails, from the parameters and the place of its point among `points`.
pub(crate) fn maximise(
    points: &[Point],
    mut parameters: Vec<f64>,
    failing: impl Fn(&[f64], usize) -> f64,
) -> Result<Solution, Error> {
    let degrees_of_freedom = points.len().checked_sub(parameters.len()).ok_or(Error::Undetermined)?;
    let steps = parameters.iter().map(|_| MPPar { step: STEP, side: MPSide::Both, ..MPPar::new() }).collect();
    // The deviance has no slope where a model leaves the range from 0 to 1, so plain residuals lead the search near the best first.
    let mut search = Search { points, failing: &failing, residual: plain_residual, steps, config: MPConfig::new() };
    search.mpfit(&mut parameters).map_err(|_| Error::Undetermined)?;
    search.residual = root_of_deviance;
    let status = search.mpfit(&mut parameters).map_err(|_| Error::Undetermined)?;
    // The library gives an error of 0 to a parameter that the points leave free.
    if !status.xerror.iter().all(|&error| crate::point::is_positive(error)) {
        return Err(Error::Undetermined);
    }
    let quality = Quality { chi_squared: status.best_norm, degrees_of_freedom };
    // A point without failures can hold the best fit against a rate of 0, where the deviance makes it look far too sure. So the
    // plain residuals are asked too, without any further step.
    (search.residual, search.config.max_iter) = (plain_residual, 0);
    let plain = search.mpfit(&mut parameters).map_err(|_| Error::Undetermined)?;
    let spread = |errors: &[f64]| errors.iter().map(|error| error.ln()).sum::<f64>();
    let is_held = points.iter().any(|point| point.errors == 0.0) && spread(&plain.xerror) > spread(&status.xerror);
    Ok(Solution { parameters, covariances: if is_held { plain.covar } else { status.covar }, quality })
}

struct Search<'a> {
    points: &'a [Point],
    failing: &'a dyn Fn(&[f64], usize) -> f64,
    residual: fn(&Point, f64) -> f64,
    steps: Vec<MPPar>,
    config: MPConfig,
}

impl MPFitter for Search<'_> {
    fn eval(&mut self, parameters: &[f64], residuals: &mut [f64]) -> MPResult<()> {
        // A trial step that overflows must only look bad, so that the search tries a shorter one.
        const FAR: f64 = 1e100;
        for (place, (residual, point)) in residuals.iter_mut().zip(self.points).enumerate() {
            let found = (self.residual)(point, (self.failing)(parameters, place));
            *residual = if found.is_nan() { FAR } else { found.clamp(-FAR, FAR) };
        }
        if parameters.iter().all(|parameter| parameter.is_finite()) { Ok(()) } else { Err(MPError::Eval) }
    }

    fn number_of_points(&self) -> usize {
        self.points.len()
    }

    fn config(&self) -> &MPConfig {
        &self.config
    }

    fn parameters(&self) -> &[MPPar] {
        &self.steps
    }
}

fn plain_residual(point: &Point, failing: f64) -> f64 {
    (point.errors / point.shots - failing) / point.deviation()
}

fn root_of_deviance(point: &Point, failing: f64) -> f64 {
    let failing = failing.clamp(1e-100, 1.0 - f64::EPSILON);
    let excess = point.errors - point.shots * failing;
    let deviance = 2.0 * (loss(point.shots * failing, excess) + loss(point.shots * (1.0 - failing), -excess));
    deviance.max(0.0).sqrt().copysign(excess)
}

/// The log-likelihood that a count loses if it exceeds its expected value by so much: k·ln(k/μ) − (k − μ).
fn loss(expected: f64, excess: f64) -> f64 {
    // Below this, the two terms would cancel each other's digits, and their series is exact enough.
    const SMALL: f64 = 1e-4;
    match excess / expected {
        relative if relative <= -1.0 => expected,
        relative if relative.abs() < SMALL => excess * relative * (0.5 - relative / 6.0),
        relative => (expected + excess) * relative.ln_1p() - excess,
    }
}
