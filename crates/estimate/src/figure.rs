//! What a run reports.

use std::fmt;

use formats::results::Row;
use serde_json::{Value, json};
use sim::Task;
use sim::inputs::analyser::InexactChannel;

use crate::evidence::Evidence;
use crate::fit::Fit;
use crate::splitting::Verdict;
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
    /// The test of the figure's method against direct counts, unless there was no time for one, or it told nothing.
    pub check: Option<Check>,
    /// The lightest error that was seen to fail.
    pub lightest: Option<Lightest>,
    pub(crate) spectrum: String,
    pub(crate) mean: f64,
    pub(crate) asked: Method,
    pub(crate) inexact_channel: Option<InexactChannel>,
}

impl Estimate {
    /// For a task that there was no time to build.
    pub(crate) fn of_nothing(task: &Task, asked: Method) -> Self {
        let figure = Figure { rate: 0.0, low: 0.0, high: 1.0, method: Method::Strata, status: Status::Bounded };
        let (task, spectrum) = (task.clone(), String::new());
        Self { task, figure, check: None, lightest: None, spectrum, mean: 0.0, asked, inexact_channel: None }
    }

    /// What the user should hear, if anything.
    pub fn warning(&self) -> Option<String> {
        let of_check = match self.check {
            Some(check @ Check { scale, direct, figure }) if !check.agrees() => Some(format!(
                "at {scale:.3} times this noise, {} gives {:.2e}, but {} of {} direct shots fail ({:.2e}); do not trust the estimate",
                figure.method,
                figure.rate,
                direct.errors,
                direct.shots,
                direct.rate()
            )),
            None if self.figure.rate > 0.0 => Some("the estimate has not been checked against direct counts".into()),
            _ => None,
        };
        let of_channel = self.inexact_channel.map(|InexactChannel { line, overlap, .. }| {
            format!(
                "the figure is an approximation: the cases of a disjoint channel are taken for independent faults, so two of \
                 them strike together with a probability of up to {overlap:.1e} (line {line}), where the circuit never lets them"
            )
        });
        let doubts: Vec<_> = of_check.into_iter().chain(of_channel).collect();
        let point = format!("{} on {}", self.task.decoder(), self.task.experiment().metadata());
        (!doubts.is_empty()).then(|| format!("{point}: {}", doubts.join("; ")))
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
