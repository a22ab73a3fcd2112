//! What the tests of this crate share.
#![allow(dead_code, reason = "each test file uses a part")]

use std::ops::ControlFlow;

use codes::Bicycle;
use sim::{Experiment, Noise, Settings, Stream, Tally, Task};

pub(crate) fn experiment(code: &str, noise: Noise, p: f64) -> Experiment {
    Experiment::code(code, &code.parse::<Bicycle>().unwrap().code(), noise, p).unwrap()
}

pub(crate) fn task(code: &str, p: f64, decoder: &str) -> Task {
    Task::new(experiment(code, Noise::BitFlip, p), decoder.parse().unwrap())
}

pub(crate) fn shots(count: u64) -> Settings {
    Settings::default().with_max_shots(count).with_stream(Stream::new(77))
}

pub(crate) fn run(task: &Task, settings: &Settings) -> Tally {
    sim::run(task, settings, Tally::default(), |_| ControlFlow::Continue(())).unwrap()
}

pub(crate) fn counts(tally: Tally) -> (u64, u64, u64) {
    (tally.shots, tally.errors, tally.unconverged)
}
