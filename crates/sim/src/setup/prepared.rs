//! The experiments on one code.

use codes::Pauli;
use inputs::circuits::{self, Detectors, Memory, Schedule};
use inputs::{NamedCode, NamedModel, ScheduleChoice};
use serde_json::{Value, json};

use super::{Setup, device_of};
use crate::{Error, Experiment, Noise};

const DEFAULT_BIAS: f64 = 10.0;

/// A code with all that its experiments share, whatever their error rate.
pub(super) struct Prepared<'a> {
    pub(super) setup: &'a Setup,
    pub(super) code: &'a NamedCode,
    pub(super) noise: Noise,
    pub(super) rounds: Option<u32>,
    pub(super) schedule: Option<Schedule>,
}

impl Prepared<'_> {
    fn basis(&self) -> Pauli {
        self.setup.basis.unwrap_or(Pauli::Z)
    }

    fn bias(&self) -> f64 {
        self.setup.bias.unwrap_or(DEFAULT_BIAS)
    }

    /// The schedule of its circuits, unless the user chose it.
    pub(super) fn default_schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref().filter(|_| self.setup.schedule == ScheduleChoice::Auto)
    }

    pub(super) fn circuit(&self, p: f64) -> Result<String, Error> {
        let (Some(rounds), Some(schedule)) = (self.rounds, &self.schedule) else {
            return Err(Error::Options(format!("{} noise has no rounds, so no circuit and no model", self.noise)));
        };
        let noise = if self.noise == Noise::Si1000 { circuits::Noise::Si1000 } else { circuits::Noise::Uniform };
        let memory = Memory::new(rounds, p).with_noise(noise).with_basis(self.basis());
        let memory = memory.with_detectors(self.setup.detectors.unwrap_or_default());
        Ok(memory.circuit(schedule).map_err(inputs::Error::from)?)
    }

    pub(super) fn model(&self, p: f64) -> Result<NamedModel, Error> {
        let (name, css) = (self.code.name.clone(), &self.code.css);
        Ok(match (self.noise, self.rounds) {
            (Noise::Phenomenological, Some(rounds)) => {
                NamedModel::new(name, inputs::phenomenological(css, self.basis(), rounds, p)?)
            }
            _ => NamedModel::from_circuit(name, self.circuit(p)?.as_bytes())?,
        })
    }

    fn stream_model(&self, p: f64) -> Result<::stream::Model, Error> {
        self.setup.require_stream_options()?;
        let name = self.code.name.clone();
        Ok(match (self.noise, self.rounds) {
            (Noise::Phenomenological, Some(0)) => return Err(inputs::Error::from(circuits::Error::NoRounds).into()),
            (Noise::Phenomenological, Some(rounds)) => {
                let round = inputs::phenomenological(&self.code.css, self.basis(), 1, p)?;
                ::stream::Model::from_dem(name, crate::streamed::repeated(&round, rounds).as_bytes())?
            }
            _ => ::stream::Model::from_circuit(name, self.circuit(p)?.as_bytes())?,
        })
    }

    pub(super) fn experiment(&self, p: f64) -> Result<Experiment, Error> {
        let (css, facts) = (&self.code.css, self.facts(p));
        match self.noise {
            _ if self.setup.stream => Experiment::of_stream(&self.stream_model(p)?, facts),
            Noise::BitFlip => Ok(Experiment::independent(inputs::sector(css, self.basis(), p)?, facts)),
            Noise::Depolarizing => Experiment::depolarizing(css, p, self.setup.basis, facts),
            Noise::Biased => Experiment::biased(css, p, self.bias(), self.setup.basis, facts),
            Noise::Erasure => Experiment::erasure(css, p, self.setup.basis, facts),
            Noise::Phenomenological | Noise::Circuit | Noise::Si1000 => {
                let model = self.model(p)?;
                Ok(Experiment::independent(model.problem.clone(), facts).with_device(device_of(&model)?))
            }
        }
    }

    /// Defaults are left out, so that an experiment has one label however it was asked for.
    pub(super) fn facts(&self, p: f64) -> Value {
        let Self { setup, code, noise, rounds, .. } = *self;
        let mut facts =
            json!({ "code": code.name, "n": code.css.n(), "k": code.css.k(), "noise": noise.to_string(), "p": p });
        let has_both_bases = matches!(noise, Noise::Depolarizing | Noise::Biased | Noise::Erasure);
        let basis = setup.basis.filter(|&basis| has_both_bases || basis != Pauli::Z);
        let optional: [(&str, Option<Value>); 5] = [
            ("rounds", rounds.map(Value::from)),
            ("basis", basis.map(|basis| basis.to_string().to_lowercase().into())),
            ("detectors", setup.detectors.filter(|&kept| kept != Detectors::All).map(|kept| kept.to_string().into())),
            ("schedule", (setup.schedule != ScheduleChoice::Auto).then(|| setup.schedule.name().into())),
            ("bias", (noise == Noise::Biased).then(|| self.bias().into())),
        ];
        for (key, value) in optional {
            value.into_iter().for_each(|value| facts[key] = value);
        }
        facts
    }
}
