//! The few distributions that the intervals need.
//!
//! The quantiles are closed forms, good to 1%. An exact gamma quantile, as in `statrs`, iterates for longer the more
//! failures there are, and a figure is made after every round of shots.

pub(crate) use sim::Z;

/// A rate with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) rate: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Interval {
    /// The ratio of its ends.
    pub(crate) fn spread(&self) -> f64 {
        if self.high == self.low { 1.0 } else { self.high / self.low }
    }

    /// For a measurement, and a floor that is certain. One that falls short of it by chance moves up as a whole. `None` if
    /// it falls short by more than its own width, as it has then missed something.
    pub(crate) fn lifted_to(self, floor: f64) -> Option<Self> {
        if floor <= self.rate {
            return Some(self);
        }
        let lifted = |end: f64| (end * floor / self.rate).min(1.0);
        (self.low > 0.0 && floor <= self.high * self.spread()).then(|| Self {
            rate: floor,
            low: lifted(self.low),
            high: lifted(self.high),
        })
    }

    /// Without the part below a floor that is certain.
    pub(crate) fn cut_off_at(self, floor: f64) -> Self {
        Self { rate: self.rate.max(floor), low: self.low.max(floor), high: self.high.max(floor) }
    }
}

/// Stirling's series, which from 8 on is right to nine digits.
pub(crate) fn ln_factorial(n: usize) -> f64 {
    let x = n as f64;
    match n {
        0..8 => (2..=n).map(|factor| factor as f64).product::<f64>().ln(),
        _ => x * x.ln() - x + (std::f64::consts::TAU * x).ln() / 2.0 + (1.0 - 1.0 / (30.0 * x * x)) / (12.0 * x),
    }
}

/// For k ≤ n.
pub(crate) fn ln_choose(n: usize, k: usize) -> f64 {
    ln_factorial(n) - ln_factorial(k) - ln_factorial(n - k)
}

pub(crate) fn poisson(count: usize, mean: f64) -> f64 {
    if count == 0 { (-mean).exp() } else { (count as f64 * mean.ln() - mean - ln_factorial(count)).exp() }
}

/// The point of the gamma distribution with this mean and deviation that matches the normal point `z`, by Wilson and
/// Hilferty's cube.
pub(crate) fn gamma_quantile(mean: f64, deviation: f64, z: f64) -> f64 {
    let third = if mean > 0.0 { deviation / mean / 3.0 } else { 0.0 };
    mean * (1.0 - third * third + z * third).max(0.0).powi(3)
}

/// The two-sided 95% point of Student's distribution, to 1% from 4 degrees of freedom on.
pub(crate) fn student(degrees: f64) -> f64 {
    Z + 2.37 / degrees + 3.5 / (degrees * degrees)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_approximations_match_the_tables() {
        let is_near = |found: f64, expected: f64, share: f64| (found / expected - 1.0).abs() < share;
        assert!(is_near(ln_choose(30, 12).exp(), 86_493_225.0, 1e-7));
        assert!(is_near((0..200).map(|count| poisson(count, 40.0)).sum(), 1.0, 1e-8));
        // The exact limits for a Poisson count of 10, and the upper one for 0.
        assert!(is_near(gamma_quantile(10.0, 10f64.sqrt(), -Z), 4.795, 0.01));
        assert!(is_near(gamma_quantile(11.0, 11f64.sqrt(), Z), 18.39, 0.01));
        assert!(is_near(gamma_quantile(1.0, 1.0, Z), 3.689, 0.01));
        assert!(is_near(student(4.0), 2.776, 0.01) && is_near(student(20.0), 2.086, 0.01));
    }
}
