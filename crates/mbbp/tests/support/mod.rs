//! What the tests of this crate share. They name decoders by their specs, so they cover the other crates' too.
#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;
use std::ops::ControlFlow;
use std::sync::Once;

use bp::{Backend, Decoder, Decodings, Problem};
use codes::Bicycle;
use gf2::{BitMatrix, SparseMatrix};
use sim::{DecoderSpec, Experiment, Noise, Settings, Shots, Stream, Tally, Task};

pub(crate) fn experiment(code: &str, noise: Noise, p: f64) -> Experiment {
    Experiment::code(code, &code.parse::<Bicycle>().unwrap().code(), noise, p).unwrap()
}

/// Like a circuit: many faults a check, with unequal priors, two sides, and observables on one side only.
pub(crate) fn circuit_like() -> Experiment {
    let depolarizing = experiment("bb72", Noise::Depolarizing, 0.1);
    let (single, observables) = (depolarizing.problem().graph().checks(), depolarizing.problem().observables());
    // Faults on two qubits at once, as a CNOT has.
    let pairs = (0..216).map(|fault| [fault, fault / 72 * 72 + (fault + 1) % 72]);
    let faults = SparseMatrix::identity(216).vstack(&SparseMatrix::from_rows(216, pairs).unwrap()).unwrap().transpose();
    let one_side = SparseMatrix::from_rows(216, observables.rows().take(12)).unwrap();
    let priors = (0..432).map(|fault| 0.006 + f64::from(fault % 7) * 0.002).collect();
    let problem = Problem::new(single.mul(&faults).unwrap(), priors).unwrap();
    Experiment::model("pairs", problem.with_observables(one_side.mul(&faults).unwrap()).unwrap())
}

pub(crate) fn sample(experiment: &Experiment, count: u64) -> Shots {
    let mut shots = Shots::default();
    experiment.sample(Stream::new(1), 0..count, &mut shots);
    shots
}

pub(crate) fn run(experiment: &Experiment, spec: &str, shots: u64) -> Tally {
    let task = Task::new(experiment.clone(), spec.parse().unwrap());
    let settings = Settings::default().with_max_shots(shots).with_stream(Stream::new(77));
    sim::run(&task, &settings, Tally::default(), |_| ControlFlow::Continue(())).unwrap()
}

pub(crate) fn build(spec: &str, problem: &Problem) -> Box<dyn Decoder> {
    spec.parse::<DecoderSpec>().unwrap().build(problem).unwrap()
}

pub(crate) fn assert_explains(problem: &Problem, syndromes: &BitMatrix, found: &Decodings) {
    assert_eq!(found.corrections().to_sparse().mul(problem.graph().variables()).unwrap().to_dense(), *syndromes);
    assert!(found.reports().iter().all(|report| report.status.is_solved()));
}

pub(crate) fn failures(problem: &Problem, faults: &BitMatrix, found: &Decodings) -> usize {
    let (truth, guess) = (problem.flips(faults).unwrap(), problem.flips(found.corrections()).unwrap());
    truth.rows().zip(guess.rows()).filter(|(truth, guess)| truth != guess).count()
}

/// The decoder on each back end that this CPU has.
pub(crate) fn on_every_backend(spec: &str, problem: &Problem) -> Vec<Box<dyn Decoder>> {
    static NOTICE: Once = Once::new();
    NOTICE.call_once(|| {
        for missing in
            [Backend::Avx512, Backend::Avx2].into_iter().filter(|&wanted| !Backend::available().any(|b| b == wanted))
        {
            // Unlike `eprintln!`, this is shown for a test that passes.
            _ = writeln!(std::io::stderr(), "note: this CPU has no {missing}, so that back end is not tested");
        }
    });
    let build = |backend| {
        let mut spec: DecoderSpec = spec.parse().unwrap();
        let slot = match &mut spec {
            DecoderSpec::Bp(settings) | DecoderSpec::BpOsd(settings, _) | DecoderSpec::BpLsd(settings, _) => {
                &mut settings.backend
            }
            DecoderSpec::Relay(settings) => &mut settings.backend,
            DecoderSpec::Mbbp(settings) => &mut settings.bp.backend,
            DecoderSpec::Auto(settings) => &mut settings.backend,
            other => panic!("no back end for {other}"),
        };
        *slot = Some(backend);
        spec.build(problem).unwrap()
    };
    Backend::available().map(build).collect()
}
