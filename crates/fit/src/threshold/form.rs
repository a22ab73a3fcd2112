//! The one curve on which all sizes fall: a polynomial, on one of two scales.

use crate::likelihood::{Solution, maximise};
use crate::point::distinct;
use crate::{Figure, Point, Quality};

/// The parameters: the logarithm of the threshold over its first guess, 1/ν, and then the coefficients from the constant up.
const THRESHOLD: usize = 0;
const EXPONENT: usize = 1;
const FIRST_COEFFICIENT: usize = 2;
/// Most codes have a ν between 1 and 1.6.
const USUAL_EXPONENT: f64 = 0.75;
/// A higher one would hide that a range is too wide for the scaling to hold.
const HIGHEST_DEGREE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Scale {
    /// The rate against p, as is the custom.
    Linear,
    /// The log-odds against ln p. That reaches further, since rates far below the threshold follow a power of p.
    Logarithmic,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Form {
    scale: Scale,
    degree: usize,
}

/// What the parameters are measured against, so that they are near the order of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Origin {
    p: f64,
    size: f64,
    rate: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fitted {
    scale: Scale,
    origin: Origin,
    solution: Solution,
}

impl Form {
    /// Those that leave a degree of freedom. A straight line is the last resort, since curves bend long before that shows.
    pub(super) fn all_for(points: &[Point]) -> impl Iterator<Item = Self> {
        let rate_count = distinct(points.iter().map(|point| point.x)).len();
        let affordable = points.len().saturating_sub(FIRST_COEFFICIENT + 2).min(rate_count.saturating_sub(1));
        let highest = affordable.clamp(1, HIGHEST_DEGREE);
        let degrees = highest.min(2)..=highest;
        degrees.flat_map(|degree| [Scale::Linear, Scale::Logarithmic].map(|scale| Self { scale, degree }))
    }

    /// `sizes` has that of each point.
    pub(super) fn fit(self, sizes: &[f64], points: &[Point], guess: f64) -> Option<Fitted> {
        let remoteness = |point: &Point| (point.x / guess).ln().abs();
        let nearest = points.iter().min_by(|one, other| remoteness(one).total_cmp(&remoteness(other)))?;
        let origin = Origin { p: guess, size: sizes.iter().copied().reduce(f64::max)?, rate: nearest.rate() };
        let mut start = vec![0.0, USUAL_EXPONENT, 0.0, 1.0];
        start.resize(FIRST_COEFFICIENT + self.degree + 1, 0.0);
        let solution = maximise(points, start, |parameters, place| {
            points[place].unit.to_shot(rate(self.scale, origin, parameters, sizes[place], points[place].x))
        });
        Some(Fitted { scale: self.scale, origin, solution: solution.ok()? })
    }
}

fn rate(scale: Scale, origin: Origin, parameters: &[f64], size: f64, p: f64) -> f64 {
    let log_ratio = (p / origin.p).ln() - parameters[THRESHOLD];
    let stretch = (size / origin.size).powf(parameters[EXPONENT]);
    let polynomial =
        |x: f64| parameters[FIRST_COEFFICIENT..].iter().rfold(0.0, |sum, coefficient| sum * x + coefficient);
    match scale {
        Scale::Linear => origin.rate * (1.0 + polynomial(log_ratio.exp_m1() * stretch)),
        Scale::Logarithmic => {
            let odds_against = (1.0 - origin.rate) / origin.rate * (-polynomial(log_ratio * stretch)).exp();
            (1.0 + odds_against).recip()
        }
    }
}

impl Fitted {
    pub(super) fn threshold(&self) -> Figure {
        self.solution.figure(THRESHOLD).map(|log_ratio| self.origin.p * log_ratio.exp())
    }

    pub(super) fn nu(&self) -> f64 {
        self.solution.parameters[EXPONENT].recip()
    }

    /// Whether the curves clearly steepen with the size. If they do not, any threshold fits.
    pub(super) fn scales(&self) -> bool {
        self.solution.figure(EXPONENT).low > 0.0
    }

    pub(super) fn quality(&self) -> Quality {
        self.solution.quality
    }

    /// Akaike's. The lowest marks the form that should predict best.
    pub(super) fn information_criterion(&self) -> f64 {
        self.quality().chi_squared + 2.0 * self.solution.parameters.len() as f64
    }

    pub(super) fn rate(&self, size: f64, p: f64) -> f64 {
        rate(self.scale, self.origin, &self.solution.parameters, size, p)
    }
}
