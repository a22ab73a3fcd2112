//! What a run reports.

use std::fmt;

use formats::results::Row;
use serde_json::{Value, json};
use sim::Task;

use crate::evidence::Evidence;
use crate::fit::Fit;
use crate::statistics::Interval;
use crate::{Check, Lightest, Method, rows, splitting, strata};

/// The greatest ratios between the ends of an interval that still count as a measurement.
const WIDEST_FROM_STRATA: f64 = 5.0;
const WIDEST_FROM_SPLITTING: f64 = 16.0;

/// What a figure rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// `measured`: failures that were seen, with no assumption on the shape of the spectrum.
    Measured,
    /// `bounded`: too few were seen. The interval holds, but the rate may lie anywhere in it.
    Bounded,
    /// `extrapolated`: a fit. The interval is a judgement, and has no stated coverage.
    Extrapolated,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Measured => "measured",
            Self::Bounded => "bounded",
            Self::Extrapolated => "extrapolated",
        })
    }
}

/// A failure rate per shot, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// The rate. Where it is only bounded, this is what the failures that were seen add up to.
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
        let figure = |Interval { rate, low, high }, method, status| Self { rate, low, high, method, status };
        let counted = strata::interval(evidence, mean);
        let is_counted = counted.spread() <= WIDEST_FROM_STRATA;
        let from_strata = figure(counted, Method::Strata, if is_counted { Status::Measured } else { Status::Bounded });

        let split = splitting::interval(evidence, mean)
            .filter(|split| allows(Method::Splitting) && split.spread() <= WIDEST_FROM_SPLITTING);
        let strata_win =
            is_counted && allows(Method::Strata) && split.is_none_or(|split| counted.spread() <= split.spread());
        let fitted = || Fit::new(evidence).filter(|_| allows(Method::Fit))?.interval(evidence, mean);
        match split {
            _ if strata_win => from_strata,
            Some(split) => figure(split, Method::Splitting, Status::Measured),
            None => fitted().map_or(from_strata, |fitted| figure(fitted, Method::Fit, Status::Extrapolated)),
        }
    }

    /// Whether it is measured, and half its interval is at most this share of it.
    pub(crate) fn is_within(&self, precision: f64) -> bool {
        self.status == Status::Measured && self.high - self.low <= 2.0 * precision * self.rate
    }

    pub(crate) fn to_json(self) -> Value {
        let Self { rate, low, high, method, status } = self;
        json!({ "rate": rate, "low": low, "high": high, "method": method.to_string(), "status": status.to_string() })
    }
}

/// The outcome for one task.
#[derive(Clone, Debug)]
pub struct Estimate {
    /// The task.
    pub task: Task,
    /// Its failure rate.
    pub figure: Figure,
    /// The test of the figure's method against direct counts, unless there was no time or no failure for one.
    pub check: Option<Check>,
    /// The lightest error that was seen to fail.
    pub lightest: Option<Lightest>,
    pub(crate) spectrum: String,
    pub(crate) mean: f64,
    pub(crate) asked: Method,
}

impl Estimate {
    /// What the user should hear, if anything.
    pub fn warning(&self) -> Option<String> {
        let point = format!("{} on {}", self.task.decoder(), self.task.experiment().metadata());
        match self.check {
            Some(check @ Check { scale, direct, figure }) if !check.agrees() => Some(format!(
                "{point}: at {scale:.3} times this noise, {} gives {:.2e}, but {} of {} direct shots fail ({:.2e}); do not trust the estimate",
                figure.method,
                figure.rate,
                direct.errors,
                direct.shots,
                direct.rate()
            )),
            None if self.figure.rate > 0.0 => {
                Some(format!("{point}: the estimate has not been checked against direct counts"))
            }
            _ => None,
        }
    }

    /// The task's metadata and decoder, with the figure, the check and the lightest failure.
    pub fn to_json(&self) -> Value {
        let problem = self.task.experiment().problem();
        let mut json = self.task.experiment().metadata().as_object().cloned().unwrap_or_default();
        let check = self.check.map(|check| {
            let Check { scale, direct, figure } = check;
            json!({ "scale": scale, "shots": direct.shots, "errors": direct.errors, "estimate": figure.to_json(), "agrees": check.agrees() })
        });
        let lightest = self.lightest.as_ref().map(|Lightest { faults, answer_weight, lead }| {
            let effects: Vec<_> = faults.iter().map(|&variable| sim::inputs::effect(problem, variable)).collect();
            json!({ "weight": faults.len(), "faults": faults, "effects": effects, "answer_weight": answer_weight, "lead": lead })
        });
        let more = json!({ "decoder": self.task.decoder().to_string(), "check": check, "lightest": lightest });
        json.extend([self.figure.to_json(), more].iter().filter_map(Value::as_object).flat_map(Clone::clone));
        json.into()
    }

    /// The figure as a row of a results file. It has no shots.
    pub fn row(&self) -> Row {
        rows::of_figure(self)
    }
}
