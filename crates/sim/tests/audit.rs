//! The audit, against a naive count on the same shots.

use std::ops::ControlFlow;

use gf2::BitVector;
use sim::inputs::{NamedCode, NamedModel};
use sim::{Experiment, Ledger, Noise, Settings, Setup, Shots, Stream, Tally, Task};

const SHOTS: u64 = 3000;

fn task(noise: Noise, p: f64, decoder: &str, audit: bool) -> Task {
    let setup = Setup::default().with_noise(noise).with_audit(audit);
    let experiment = setup.on_code(&NamedCode::load("bb72", false).unwrap(), &[p]).unwrap().remove(0);
    Task::new(experiment, decoder.parse().unwrap())
}

fn go_on(_: &Tally) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn run(task: &Task, settings: Settings) -> Tally {
    sim::run(task, &settings, Tally::default(), go_on).unwrap()
}

fn shots(count: u64) -> Settings {
    Settings::default().with_max_shots(count)
}

/// Under uniform noise a fault costs over 3 nats, or between 1.5 and 3, so a miss is an answer that is `lead` faults heavier.
fn naive_misses(task: &Task, lead: usize, weight: impl Fn(&BitVector) -> usize) -> u64 {
    let (problem, mut drawn) = (task.experiment().problem(), Shots::default());
    task.experiment().sample(Stream::default(), 0..SHOTS, &mut drawn);
    let answers = task.build_decoder().unwrap().decode_batch(&drawn.syndromes).unwrap();
    let is_missed = |&shot: &usize| {
        let (answer, faults) = (answers.get(shot).correction, drawn.faults.row(shot));
        let has_syndrome = problem.graph().checks().mul_vector(&answer).unwrap() == drawn.syndromes.row(shot);
        let is_wrong =
            problem.observables().mul_vector(&answer).unwrap() != problem.observables().mul_vector(&faults).unwrap();
        !has_syndrome || (is_wrong && weight(&answer) >= weight(&faults) + lead)
    };
    (0..SHOTS as usize).filter(is_missed).count() as u64
}

#[test]
fn it_counts_the_answers_that_are_heavier_than_the_faults_or_no_answers_at_all() {
    for (decoder, p, lead) in
        [("bposd:iters=2,order=0", 0.045, 1), ("bposd:iters=2,order=0", 0.07, 2), ("bp:iters=9", 0.045, 1)]
    {
        let task = task(Noise::BitFlip, p, decoder, true);
        let tally = run(&task, shots(SHOTS));
        assert_eq!((tally.audited, tally.missed), (SHOTS, naive_misses(&task, lead, BitVector::weight)), "{decoder}");
        assert!(10 < tally.missed && tally.missed < tally.errors, "{tally:?}");
    }
}

#[test]
fn an_x_and_a_z_on_one_qubit_count_as_one_y() {
    let qubits_struck = |error: &BitVector| {
        let flips = |qubit: usize, sector: usize| error.get(72 * sector + qubit) != error.get(144 + qubit);
        (0..72).filter(|&qubit| flips(qubit, 0) || flips(qubit, 1)).count()
    };
    let task = task(Noise::Depolarizing, 0.07, "bposd", true);
    let tally = run(&task, shots(SHOTS));
    assert_eq!(tally.missed, naive_misses(&task, 1, qubits_struck));
    assert!(10 < tally.missed && tally.missed < tally.errors, "{tally:?}");
}

#[test]
fn no_answer_inside_an_erasure_is_a_miss() {
    let tally = run(&task(Noise::Erasure, 0.4, "auto", true), shots(500));
    assert!(tally.errors > 50 && tally.missed == 0, "{tally:?}");
}

#[test]
fn it_changes_no_count_and_no_id_and_stops_at_the_last_failure() {
    let [plain, audited] = [false, true].map(|audit| task(Noise::BitFlip, 0.06, "bposd:iters=2,order=0", audit));
    assert_eq!(plain.strong_id(), audited.strong_id());
    let limit = Settings::default().with_max_errors(200).with_threads(3);
    let (before, after) = (run(&plain, limit), run(&audited, limit));
    assert_eq!((before.shots, before.audited, before.missed), (after.shots, 0, 0));
    assert_eq!(after.missed, run(&audited, shots(after.shots).with_threads(1)).missed);
}

#[test]
fn a_file_says_which_of_its_shots_were_audited() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r.csv");
    let [plain, audited] = [false, true].map(|audit| task(Noise::BitFlip, 0.06, "bposd:iters=2,order=0", audit));
    for (task, count) in [(&plain, 400), (&audited, 700), (&audited, 1000)] {
        Ledger::open(&path).unwrap().run(task, &shots(count), go_on).unwrap();
    }
    let expected = run(&audited, shots(1000)).missed - run(&audited, shots(400)).missed;
    let ledger = Ledger::open(&path).unwrap();
    let tally = ledger.tally(&audited, Stream::default());
    assert_eq!((tally.shots, tally.audited, tally.missed), (1000, 600, expected));
    assert_eq!(ledger.points()[0].custom_counts["missed"], expected);
}

#[cfg(feature = "stim-circuits")]
#[test]
fn a_circuit_with_disjoint_channels_is_audited_on_its_model_under_another_label() {
    let text = "HERALDED_ERASE(0.3) 0\nDETECTOR rec[-1]\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]";
    let model = NamedModel::from_circuit("erased".into(), text.as_bytes()).unwrap();
    let [plain, audited]: [Experiment; 2] =
        [false, true].map(|audit| Setup::default().with_audit(audit).on_model(&model).unwrap());
    assert!(plain.dependence().is_some() && plain.metadata()["sampled"].is_null());
    assert!(audited.dependence().is_none() && audited.metadata()["sampled"] == "model");
}
