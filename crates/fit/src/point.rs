use crate::{Error, Unit};

/// The counts of one experiment. They are real numbers, since published counts may be beyond 64 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// What the fit runs over: the physical error rate, the distance or the rounds.
    pub x: f64,
    /// The shots that were kept.
    pub shots: f64,
    /// The failures among them.
    pub errors: f64,
    /// The unit of the rate that is fitted.
    pub unit: Unit,
}

/// The points of one code, each at its physical error rate.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// The code's distance, or any other measure of its size.
    pub size: f64,
    /// In any order.
    pub points: Vec<Point>,
}

impl Point {
    /// A point whose rate is per shot.
    pub fn new(x: f64, shots: f64, errors: f64) -> Self {
        Self { x, shots, errors, unit: Unit::SHOT }
    }

    /// Sets [`unit`](Self::unit).
    pub fn with_unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// The share of its shots that fail, kept half a shot away from none and from all.
    pub(crate) fn share(&self) -> f64 {
        self.errors.max(0.5).min(self.shots - 0.5) / self.shots
    }

    /// The standard deviation of that.
    pub(crate) fn deviation(&self) -> f64 {
        (self.share() * (1.0 - self.share()) / self.shots).sqrt()
    }

    /// Whether its share is too near to that of guesses to tell its rate.
    pub(crate) fn is_saturated(&self) -> bool {
        const DEVIATIONS: f64 = 3.0;
        self.unit.saturation().is_some_and(|limit| self.share() + DEVIATIONS * self.deviation() >= limit)
    }

    /// Its share in its unit.
    pub(crate) fn rate(&self) -> f64 {
        self.unit.of_shot(self.share())
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let is_valid = is_positive(self.x)
            && is_positive(self.unit.rounds)
            && (1.0..f64::INFINITY).contains(&self.shots)
            && (0.0..=self.shots).contains(&self.errors);
        if is_valid { Ok(()) } else { Err(Error::BadPoint) }
    }
}

pub(crate) fn is_positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

/// Ascending, and each once.
pub(crate) fn distinct(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}
