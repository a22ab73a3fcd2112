//! What a run reports.

use formats::results::Row;
use results::estimate::{Part, Point, Status};
use serde_json::{Value, json};
use sim::Task;
use sim::inputs::analyser::InexactChannel;

use crate::band::Band;
use crate::evidence::Evidence;
use crate::{Check, Figure, Lightest, Method, check, rows};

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
    /// Those of a band, each with the place of its task.
    pub(crate) fn of_band(band: &Band, evidence: &Evidence, method: Method) -> impl Iterator<Item = (usize, Self)> {
        band.points.iter().map(move |point| {
            let figure = Figure::new(evidence, point.mean, method);
            let estimate = Self {
                task: point.task.clone(),
                check: check::verdict(evidence, figure, point.mean),
                lightest: evidence.lightest.clone(),
                figure,
                spectrum: band.id.clone(),
                mean: point.mean,
                asked: method,
                inexact_channel: None,
            };
            (point.place, estimate)
        })
    }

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
        let point = format!("{} on {}", self.task.decoder_name(), self.task.experiment().metadata());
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
        let more = json!({ "decoder": self.task.decoder_name(), "check": check, "lightest": lightest });
        json.extend([self.figure.to_json(), more].iter().filter_map(Value::as_object).flat_map(Clone::clone));
        json.into()
    }

    /// The figure as a row of a results file. It has no shots.
    pub fn row(&self) -> Row {
        let point = Point { mean: self.mean, asked: self.asked.to_string() };
        rows::row(&self.task, &self.spectrum, Part::Figure(point, self.figure.into()))
    }
}
