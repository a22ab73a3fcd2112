//! The audit of `auto` on a small zoo of circuits: few of its failures are missed, and its confidence is honest.
#![cfg(feature = "stim-circuits")]

use sim::inputs::NamedCode;
use sim::{Noise, Setup, Shots, Stream, Task};

/// A failure is missed if the sampled faults are this many times likelier than the answer.
const MISSED_BY: f64 = 20.0;

fn audit(code: &str, setup: Setup, p: f64, shot_count: u64) {
    let experiment = setup.with_audit(true).on_code(&NamedCode::load(code, false).unwrap(), &[p]).unwrap().remove(0);
    let (problem, mut shots) = (experiment.problem().clone(), Shots::default());
    experiment.sample(Stream::default(), 0..shot_count, &mut shots);
    let mut decoder = Task::new(experiment, "auto".parse().unwrap()).build_decoder().unwrap();
    let found = decoder.decode_batch(&shots.syndromes).unwrap();
    let [truth, guess] = [&shots.faults, found.corrections()].map(|faults| problem.flips(faults).unwrap());

    let failures: Vec<_> = (0..truth.row_count()).filter(|&shot| truth.row(shot) != guess.row(shot)).collect();
    let excess = |shot| problem.cost(found.corrections().row_words(shot)) - problem.cost(shots.faults.row_words(shot));
    let missed = failures.iter().filter(|&&shot| excess(shot) > MISSED_BY.ln()).count();
    assert!(failures.len() >= 20 && 10 * missed <= failures.len(), "{code}: {missed} of {} missed", failures.len());

    let confidence = |shot: usize| found.reports()[shot].confidence.unwrap();
    assert!((0..truth.row_count()).all(|shot| confidence(shot).is_finite()), "{code}");
    for level in [4.0, 7.0, 10.0] {
        let sure = (0..truth.row_count()).filter(|&shot| confidence(shot) > level).count();
        let wrong = failures.iter().filter(|&&shot| confidence(shot) > level).count();
        let allowed = 3.0 * sure as f64 / (1.0 + level.exp());
        let noise = (2.0 * allowed.sqrt()).max(1.0);
        assert!(wrong as f64 <= allowed + noise, "{code}: {wrong} of {sure} above {level}");
    }
}

fn circuit(noise: Noise, rounds: u32) -> Setup {
    Setup::default().with_noise(noise).with_rounds(rounds)
}

#[test]
fn a_surface_code() {
    audit("surface:5", circuit(Noise::Circuit, 5), 0.007, 2000);
}

#[test]
fn a_colour_code() {
    audit("colour:5", circuit(Noise::Si1000, 3), 0.005, 1000);
}

#[test]
fn a_bicycle_code() {
    audit("bb72", circuit(Noise::Si1000, 3), 0.004, 600);
}

#[test]
fn a_bicycle_code_with_the_detectors_of_one_basis() {
    audit("bb72", circuit(Noise::Circuit, 6).with_detectors("basis".parse().unwrap()), 0.005, 800);
}

#[test]
fn a_long_memory() {
    audit("surface:3", circuit(Noise::Circuit, 60), 0.002, 1000);
}
