//! A failure rate, from whichever method makes the most of the evidence.

use results::estimate::Status;
use serde_json::Value;

use crate::evidence::Evidence;
use crate::fit::Fit;
use crate::splitting::Verdict;
use crate::statistics::Interval;
use crate::{Method, splitting, strata};

/// The greatest ratios between the ends of an interval that still count as a measurement.
const WIDEST_FROM_STRATA: f64 = 5.0;
const WIDEST_FROM_SPLITTING: f64 = 16.0;

/// A failure rate per shot, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The rate, which is never below the probability of the errors that were seen to fail. Where it is only bounded, it is
    /// what those add up to.
    pub rate: f64,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// How it was made. That is never [`Method::Auto`].
    pub method: Method,
    /// What it rests on.
    pub status: Status,
}

impl Figure {
    /// The best that the method makes of the evidence. Where it makes nothing, the strata stand in.
    pub(crate) fn new(evidence: &Evidence, mean: f64, method: Method) -> Self {
        let allows = |other| method == Method::Auto || method == other;
        let (split, floor) = match splitting::verdict(evidence, mean).filter(|_| allows(Method::Splitting)) {
            Some(Verdict::Measured(split)) => (Some(split), evidence.floor(mean)),
            Some(Verdict::AtLeast(rate)) => (None, evidence.floor(mean).max(rate)),
            None => (None, evidence.floor(mean)),
        };
        let figure = |Interval { rate, low, high }, method, status| Self { rate, low, high, method, status };
        let measured =
            |interval: Interval, widest| interval.lifted_to(floor).filter(|lifted| lifted.spread() <= widest);

        let strata = strata::interval(evidence, mean);
        let counted = measured(strata, WIDEST_FROM_STRATA);
        let from_strata = match counted {
            Some(counted) => figure(counted, Method::Strata, Status::Measured),
            None => figure(strata.cut_off_at(floor), Method::Strata, Status::Bounded),
        };
        let split = split.and_then(|split| measured(split, WIDEST_FROM_SPLITTING));
        let is_narrowest = |counted: Interval| split.is_none_or(|split| counted.spread() <= split.spread());
        let fitted = || {
            let fitted = Fit::new(evidence)
                .filter(|_| allows(Method::Fit) && !evidence.has_rare_onset)?
                .interval(evidence, mean)?;
            (floor < fitted.high).then(|| figure(fitted.cut_off_at(floor), Method::Fit, Status::Extrapolated))
        };
        match split {
            _ if allows(Method::Strata) && counted.is_some_and(is_narrowest) => from_strata,
            Some(split) => figure(split, Method::Splitting, Status::Measured),
            None => fitted().unwrap_or(from_strata),
        }
    }

    /// Whether it is measured, and half its interval is at most this share of it.
    pub(crate) fn is_within(&self, precision: f64) -> bool {
        self.status == Status::Measured && self.high - self.low <= 2.0 * precision * self.rate
    }

    pub(crate) fn to_json(self) -> Value {
        results::estimate::Figure::from(self).to_json()
    }
}

impl From<Figure> for results::estimate::Figure {
    fn from(Figure { rate, low, high, method, status }: Figure) -> Self {
        Self { rate, low, high, method: method.to_string(), status }
    }
}
