//! What the tests of this crate share.
#![allow(dead_code, reason = "each test file uses a part")]

use std::ops::ControlFlow;

use bp::{Backend, Decoder, Problem};
use codes::Bicycle;
use sim::{DecoderSpec, Experiment, Noise, Settings, Stream, Tally, Task};

pub(crate) fn experiment(code: &str, noise: Noise, p: f64) -> Experiment {
    Experiment::code(code, &code.parse::<Bicycle>().unwrap().code(), noise, p).unwrap()
}

pub(crate) fn task(code: &str, p: f64, decoder: &str) -> Task {
    Task::new(experiment(code, Noise::BitFlip, p), decoder.parse().unwrap())
}

pub(crate) fn shots(count: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.max_shots, settings.stream) = (Some(count), Stream::new(77));
    settings
}

pub(crate) fn run(task: &Task, settings: &Settings) -> Tally {
    sim::run(task, settings, Tally::default(), |_| ControlFlow::Continue(())).unwrap()
}

pub(crate) fn counts(tally: Tally) -> (u64, u64, u64) {
    (tally.shots, tally.errors, tally.unconverged)
}

/// The decoder on each back end that this CPU has.
pub(crate) fn on_every_backend(spec: &str, problem: &Problem) -> Vec<Box<dyn Decoder>> {
    let build = |backend| {
        let mut spec: DecoderSpec = spec.parse().unwrap();
        match &mut spec {
            DecoderSpec::Bp(settings) | DecoderSpec::BpOsd(settings, _) => settings.backend = Some(backend),
            DecoderSpec::Mbbp(settings) => settings.bp.backend = Some(backend),
            DecoderSpec::Auto(settings) => settings.backend = Some(backend),
            other => panic!("no back end for {other}"),
        }
        spec.build(problem).unwrap()
    };
    Backend::available().map(build).collect()
}
