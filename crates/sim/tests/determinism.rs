//! A result depends on the problem, the settings, the seed and the syndrome, and on nothing else.

mod support;

use bp::Problem;
use gf2::{BitMatrix, SparseMatrix};
use sim::{Experiment, Noise, Shots, Stream, Task};
use support::{counts, experiment, on_every_backend, run, shots};

/// Like a circuit: many faults a check, with unequal priors, two sides, and observables on one side only.
fn circuit_like() -> Experiment {
    let depolarizing = experiment("bb72", Noise::Depolarizing, 0.1);
    let (single, observables) = (depolarizing.problem().graph().checks(), depolarizing.problem().observables());
    // Faults on two qubits at once, as a CNOT has.
    let pairs = (0..216).map(|fault| [fault, fault / 72 * 72 + (fault + 1) % 72]);
    let faults = SparseMatrix::identity(216).vstack(&SparseMatrix::from_rows(216, pairs).unwrap()).unwrap().transpose();
    let one_side = SparseMatrix::from_rows(216, observables.rows().take(12)).unwrap();
    let problem = Problem::new(
        single.mul(&faults).unwrap(),
        (0..432).map(|fault| 0.006 + f64::from(fault % 7) * 0.002).collect(),
    );
    Experiment::model("pairs", problem.unwrap().with_observables(one_side.mul(&faults).unwrap()).unwrap())
}

#[test]
fn back_ends_batches_and_neighbours_change_no_bit() {
    let specs = [
        "bp",
        "bp:schedule=parallel,scale=0.875",
        "bp:schedule=layered",
        "bposd:iters=9",
        "mbbp",
        "mbbp:schedule=layered,permutations=5,fallback=osd,iters=12",
        "mbbp:schedule=parallel,tau=1,iters=9,fallback=unconverged",
        "auto",
        "auto:joint=off,effort=0.3",
    ];
    assert!(mbbp::AutoDecoder::new(circuit_like().problem(), &Default::default()).unwrap().is_joint());
    for experiment in [
        experiment("bb144", Noise::BitFlip, 0.07),
        experiment("ub126a", Noise::BitFlip, 0.05),
        experiment("bb72", Noise::Depolarizing, 0.08),
        circuit_like(),
    ] {
        let mut shots = Shots::default();
        experiment.sample(Stream::new(1), 0..90, &mut shots);
        let (problem, mut rows) = (experiment.problem(), shots.syndromes.rows().collect::<Vec<_>>());
        for spec in specs {
            let mut decoders = on_every_backend(spec, problem);
            let expected = decoders[0].decode_batch(&shots.syndromes).unwrap();
            for (shot, syndrome) in rows.iter().enumerate() {
                let explains =
                    problem.graph().checks().mul_vector(&expected.get(shot).correction).unwrap() == *syndrome;
                assert_eq!(expected.get(shot).report.status.is_solved(), explains, "{spec}");
                assert!(explains || !spec.starts_with("auto"));
            }
            rows.reverse();
            for (index, size) in (0..decoders.len()).flat_map(|index| [1, 7, 90].map(|size| (index, size))) {
                let batches =
                    rows.chunks(size).map(|chunk| BitMatrix::from_rows(problem.check_count(), chunk).unwrap());
                let results = batches.map(|batch| decoders[index].decode_batch(&batch).unwrap());
                let found = results.flat_map(|out| (0..out.reports().len()).map(move |shot| out.get(shot)));
                assert!(found.eq((0..90).rev().map(|shot| expected.get(shot))), "{spec} in batches of {size}");
            }
            rows.reverse();
        }
    }
}

#[test]
fn threads_change_no_count() {
    for decoder in ["auto", "mbbp"] {
        let task = Task::new(experiment("bb72", Noise::Depolarizing, 0.07), decoder.parse().unwrap());
        let mut by_errors = shots(100_000);
        by_errors.max_errors = Some(333);
        for mut settings in [shots(3001), by_errors] {
            let [one, two, five] = [1, 2, 5].map(|threads| {
                settings.threads = threads;
                counts(run(&task, &settings))
            });
            assert!(one == two && two == five && (one.0 == 3001 || one.1 == 333));
        }
    }
}
