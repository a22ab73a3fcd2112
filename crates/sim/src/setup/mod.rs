//! The options of a sweep, and the experiments that they make of a code or a model.

mod decoder_model;
mod prepared;

use std::collections::BTreeMap;

use bp::Problem;
use codes::{CssCode, Pauli};
use device::Device;
use inputs::circuits::{self, Detectors, Schedule};
use inputs::{ModelKind, NamedCode, NamedModel, Postselection, ScheduleChoice};
use resources::Deadline;
use serde_json::{Value, json};

pub use self::decoder_model::DecoderModel;
use self::prepared::Prepared;
use crate::experiment::{Treatment, require_probability};
use crate::metadata::Guesses;
use crate::{Error, Experiment, Noise};

/// All that defines an experiment but its code or model, and its error rate. An option that is set but does not apply
/// is refused.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// The noise on a code. The default is bit flips.
    pub noise: Option<Noise>,
    /// How often the checks are measured. The default is the code's distance. On a model, it only labels the results.
    pub rounds: Option<u32>,
    /// The basis of the memory: only errors that flip it count. The default is Z, but both under depolarizing, biased
    /// and erasure noise.
    pub basis: Option<Pauli>,
    /// Which checks of a circuit give detectors. The default is all.
    pub detectors: Option<Detectors>,
    /// The order of a circuit's gates.
    pub schedule: ScheduleChoice,
    /// Under biased noise, how many times as likely Z is as X and Y together. The default is 10.
    pub bias: Option<f64>,
    /// Further labels for the results.
    pub metadata: Vec<(String, Value)>,
    /// Shots whose confidence is below this, in nats, are discarded.
    pub min_confidence: Option<f64>,
    /// Whether to count the [missed](crate::Tally::missed) failures. That changes no shot and no id, but for a circuit with
    /// disjoint channels: its faults are known only in its model, which is then sampled in its place.
    pub audit: bool,
    /// Whether each shot is drawn and decoded a few rounds at a time, so that its length takes no memory. That needs `auto`,
    /// and noise with rounds on a code or a [`Source::Stream`](crate::Source::Stream). It has other shots and ids than whole shots do.
    pub stream: bool,
    /// Shots in which any of these detectors fires are discarded, and never decoded.
    pub postselect: Option<Postselection>,
    /// What the decoder is built for, in place of the problem that is sampled. Both must have the same detectors and observables.
    pub decoder_model: Option<DecoderModel>,
    /// Whether to count the [failures of each observable](crate::Record::errors_by_observable). That changes no shot and no id.
    pub per_observable: bool,
}

impl Setup {
    /// Sets [`noise`](Self::noise).
    pub fn with_noise(self, noise: Noise) -> Self {
        Self { noise: Some(noise), ..self }
    }

    /// Sets [`rounds`](Self::rounds).
    pub fn with_rounds(self, rounds: u32) -> Self {
        Self { rounds: Some(rounds), ..self }
    }

    /// Sets [`basis`](Self::basis).
    pub fn with_basis(self, basis: Pauli) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Sets [`detectors`](Self::detectors).
    pub fn with_detectors(self, detectors: Detectors) -> Self {
        Self { detectors: Some(detectors), ..self }
    }

    /// Sets [`schedule`](Self::schedule).
    pub fn with_schedule(self, schedule: ScheduleChoice) -> Self {
        Self { schedule, ..self }
    }

    /// Sets [`audit`](Self::audit).
    pub fn with_audit(self, audit: bool) -> Self {
        Self { audit, ..self }
    }

    /// Sets [`stream`](Self::stream).
    pub fn with_stream(self, stream: bool) -> Self {
        Self { stream, ..self }
    }

    /// The Stim circuit of a code's memory. Here the noise defaults to [`Noise::Circuit`].
    pub fn circuit(&self, code: &NamedCode, p: f64) -> Result<String, Error> {
        self.with_circuit_noise()?.prepare(code)?.circuit(p)
    }

    /// The same, with a warning if the default schedule is a poor one.
    #[doc(hidden)]
    pub fn circuit_with_warning(&self, code: &NamedCode, p: f64) -> Result<(String, Option<String>), Error> {
        let setup = self.with_circuit_noise()?;
        let prepared = setup.prepare(code)?;
        Ok((prepared.circuit(p)?, prepared.default_schedule().and_then(|schedule| code.schedule_warning(schedule))))
    }

    fn with_circuit_noise(&self) -> Result<Self, Error> {
        let noise = self.noise.unwrap_or(Noise::Circuit);
        if !noise.is_circuit() {
            return Err(Error::Options(format!("a circuit has the noise circuit or si1000, not {noise}")));
        }
        Ok(self.clone().with_noise(noise))
    }

    /// The error model of a code under noise with rounds, with the same default.
    pub fn model(&self, code: &NamedCode, p: f64) -> Result<NamedModel, Error> {
        self.clone().with_noise(self.noise.unwrap_or(Noise::Circuit)).prepare(code)?.model(p)
    }

    /// The same, with a warning if the default schedule is a poor one.
    #[doc(hidden)]
    pub fn model_with_warning(&self, code: &NamedCode, p: f64) -> Result<(NamedModel, Option<String>), Error> {
        let setup = self.clone().with_noise(self.noise.unwrap_or(Noise::Circuit));
        let prepared = setup.prepare(code)?;
        Ok((prepared.model(p)?, prepared.default_schedule().and_then(|schedule| code.schedule_warning(schedule))))
    }

    /// An experiment on a code for each error rate.
    pub fn on_code(&self, code: &NamedCode, rates: &[f64]) -> Result<Vec<Experiment>, Error> {
        Ok(self.on_code_until(code, rates, Deadline::default())?.0)
    }

    /// Once the deadline has passed, further experiments are left [unbuilt](Experiment::is_built). The first is always built.
    /// They come with their schedule, if that is the default.
    pub(crate) fn on_code_until(
        &self,
        code: &NamedCode,
        rates: &[f64],
        deadline: Deadline,
    ) -> Result<(Vec<Experiment>, Option<Schedule>), Error> {
        rates.iter().try_for_each(|&p| require_probability(p))?;
        if code.css.k() == 0 {
            return Err(Error::NoLogicalQubit);
        }
        let prepared = self.prepare(code)?;
        // In the order 0, 4, 2, 6, 1, …, so that those which are built in time are spread over all.
        let mut order: Vec<_> = (0..rates.len()).collect();
        order.sort_by_key(|place| place.reverse_bits());
        let mut experiments = BTreeMap::new();
        for place in order {
            let is_late = place > 0 && deadline.has_passed();
            let p = rates[place];
            let experiment = if is_late { Experiment::unbuilt(prepared.facts(p))? } else { prepared.experiment(p)? };
            experiments.insert(place, self.finish(experiment, &Guesses::default())?);
        }
        Ok((experiments.into_values().collect(), prepared.default_schedule().cloned()))
    }

    /// The experiment on a model, which brings its own noise.
    pub fn on_model(&self, model: &NamedModel) -> Result<Experiment, Error> {
        let device = device_of(model)?;
        let problem = device.as_ref().map_or(&model.problem, Device::problem).clone();
        Ok(self.on_faults(model, problem, json!({}))?.with_device(device))
    }

    /// The experiment on a matrix whose columns all flip with probability `p`.
    pub fn on_checks(&self, model: &NamedModel, p: f64) -> Result<Experiment, Error> {
        require_probability(p)?;
        let problem = model.problem.with_priors(vec![p; model.problem.variable_count()])?;
        self.on_faults(model, problem, json!({ "p": p }))
    }

    /// The experiment on a model whose shots are decoded while they arrive.
    pub fn on_stream(&self, model: &::stream::Model) -> Result<Experiment, Error> {
        self.require_stream_options()?;
        let mut facts = json!({});
        let guesses = self.label_model(model.name(), model.kind(), model.observable_count(), &mut facts)?;
        if model.is_approximate() {
            facts["sampled"] = "model".into();
        }
        self.finish(Experiment::of_stream(model, facts)?, &guesses)
    }

    fn require_stream_options(&self) -> Result<(), Error> {
        refuse_any([("audit", self.audit)].into_iter(), "a stream")
    }

    /// Adds to the facts what the options say of a model, and returns what can be guessed.
    fn label_model(
        &self,
        name: &str,
        kind: ModelKind,
        observables: usize,
        facts: &mut Value,
    ) -> Result<Guesses, Error> {
        let of_codes = self.options_of_circuits().into_iter().chain([
            // Bit flips are the default, and say nothing that a model contradicts.
            ("noise", self.noise.is_some_and(|noise| noise != Noise::BitFlip)),
            ("basis", self.basis.is_some()),
            ("bias", self.bias.is_some()),
        ]);
        refuse_any(of_codes, "a model, which brings its own noise")?;
        if self.rounds == Some(0) {
            return Err(inputs::Error::from(circuits::Error::NoRounds).into());
        }
        facts[kind.key()] = name.into();
        self.rounds.iter().for_each(|&rounds| facts["rounds"] = rounds.into());
        let mut guesses = Guesses::default();
        if kind != ModelKind::Dem {
            guesses.add("k", observables.into());
        }
        if kind != ModelKind::Checks {
            guesses.add_pairs_in(name);
        }
        Ok(guesses)
    }

    fn on_faults(&self, model: &NamedModel, problem: Problem, mut facts: Value) -> Result<Experiment, Error> {
        refuse_any([("stream", self.stream)].into_iter(), "matrices, or a model that was read whole")?;
        let guesses = self.label_model(&model.name, model.kind, problem.observables().row_count(), &mut facts)?;
        let experiment = match &model.sampler {
            Some(_) if self.audit && model.has_leakage() => {
                return Err(Error::Options(
                    "an audit needs the faults of each shot, which leakage does not have".into(),
                ));
            }
            Some(_) if self.audit => {
                facts["sampled"] = "model".into();
                Experiment::independent(problem, facts)
            }
            Some(sampler) => Experiment::of_circuit(problem, sampler.clone(), facts),
            None => Experiment::independent(problem, facts),
        };
        self.finish(experiment, &guesses)
    }

    /// Adds the user's labels, which may not contradict the experiment, and then those `guesses` that nothing does.
    fn finish(&self, mut experiment: Experiment, guesses: &Guesses) -> Result<Experiment, Error> {
        require_room_for_another(&experiment)?;
        let mut labels = experiment.metadata().clone();
        if let Some(least) = self.min_confidence {
            if !least.is_finite() {
                return Err(Error::Options(format!("the least confidence must be a finite number, not {least}")));
            }
            labels["min_confidence"] = least.into();
        }
        for (key, value) in &self.metadata {
            if !labels[key].is_null() && labels[key] != *value {
                return Err(Error::Options(format!(
                    "the metadata {key} is {}, and cannot also be {value}",
                    labels[key]
                )));
            }
            labels[key] = value.clone();
        }
        let (min_confidence, is_audited, counts_by_observable) = (self.min_confidence, self.audit, self.per_observable);
        let treatment = Treatment { min_confidence, is_audited, counts_by_observable, ..Treatment::default() };
        experiment = experiment.with_metadata(labels).with_treatment(treatment).with_guesses(guesses);
        if let Some(postselection) = self.postselect.as_ref().filter(|_| experiment.is_built()) {
            experiment = experiment.postselecting(postselection)?;
        }
        if let Some(model) = self.decoder_model.as_ref().filter(|_| experiment.is_built()) {
            experiment = experiment.decoded_by(model)?;
        }
        Ok(experiment)
    }

    /// Each with whether it is set.
    fn options_of_circuits(&self) -> [(&'static str, bool); 2] {
        [("detectors", self.detectors.is_some()), ("schedule", self.schedule != ScheduleChoice::Auto)]
    }

    fn prepare<'a>(&'a self, code: &'a NamedCode) -> Result<Prepared<'a>, Error> {
        let noise = self.noise.unwrap_or_default();
        let misfits = self.options_of_circuits().map(|(option, is_set)| (option, is_set && !noise.is_circuit()));
        let misfits = misfits.into_iter().chain([
            ("rounds", self.rounds.is_some() && !noise.has_rounds()),
            ("stream", self.stream && !noise.has_rounds()),
            ("bias", self.bias.is_some() && noise != Noise::Biased),
        ]);
        refuse_any(misfits, &format!("{noise} noise"))?;
        let rounds = noise.has_rounds().then(|| self.rounds.map_or_else(|| code.default_rounds(), Ok)).transpose()?;
        let schedule = noise.is_circuit().then(|| code.chosen_schedule(&self.schedule)).transpose()?;
        Ok(Prepared { setup: self, code, noise, rounds, schedule })
    }
}

impl Experiment {
    /// Noise of strength `p` on a code, with the defaults of [`Setup`]. The name only labels results.
    pub fn code(name: &str, code: &CssCode, noise: Noise, p: f64) -> Result<Self, Error> {
        let code = NamedCode::new(name.into(), code.clone());
        Ok(Setup::default().with_noise(noise).on_code(&code, &[p])?.remove(0))
    }
}

/// A sweep holds all its experiments. Each may be too small to ask for memory itself, and yet thousands of them fill it.
fn require_room_for_another(experiment: &Experiment) -> Result<(), bp::Error> {
    const ROOM: usize = 64 << 20;
    const BYTES_PER_VARIABLE: usize = 100;
    let bytes = ROOM + BYTES_PER_VARIABLE * experiment.problem().variable_count();
    Ok(resources::memory::require(bytes, "the next point of the sweep")?)
}

fn device_of(model: &NamedModel) -> Result<Option<Device>, Error> {
    Ok(model.circuit().map(|_| Device::new(model)).transpose()?)
}

pub(crate) fn refuse_any(mut misfits: impl Iterator<Item = (&'static str, bool)>, target: &str) -> Result<(), Error> {
    match misfits.find(|&(_, is_set)| is_set) {
        Some((option, _)) => Err(Error::Options(format!("the option {option} does not apply to {target}"))),
        None => Ok(()),
    }
}
