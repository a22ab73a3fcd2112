//! How `auto` takes a problem apart: independent blocks, idle checks, a gauge, and great length.

mod support;

use bp::decoding::parts::Parts;
use gf2::{BitMatrix, BitVector, SparseMatrix};
use mbbp::{AutoDecoder, AutoSettings, Batch, Decoder, Problem, Status};
use sim::{Experiment, Noise};
use support::{assert_explains, build, circuit_like, experiment, failures, sample};

fn side_by_side(first: &Problem, second: &Problem) -> Problem {
    let checks = first.graph().checks().direct_sum(second.graph().checks());
    let problem = Problem::new(checks, [first.priors(), second.priors()].concat()).unwrap();
    problem.with_observables(first.observables().direct_sum(second.observables())).unwrap()
}

fn joined(first: &BitMatrix, second: &BitMatrix) -> BitMatrix {
    first.to_sparse().hstack(&second.to_sparse()).unwrap().to_dense()
}

fn chain(length: usize) -> SparseMatrix {
    SparseMatrix::from_rows(length + 1, (0..length).map(|link| [link, link + 1])).unwrap()
}

/// A repetition code over many rounds, with faulty measurements: a long strip of a square lattice.
fn strip(distance: usize, rounds: usize, p: f64) -> Problem {
    let data = SparseMatrix::identity(rounds).kron(&chain(distance - 1));
    let measurements = chain(rounds - 1).transpose().kron(&SparseMatrix::identity(distance - 1));
    let checks = data.hstack(&measurements).unwrap();
    let observable = SparseMatrix::from_rows(checks.column_count(), [(0..rounds).map(|round| round * distance)]);
    Problem::uniform(checks, p).unwrap().with_observables(observable.unwrap()).unwrap()
}

#[test]
fn independent_blocks_get_the_answers_that_each_gets_alone() {
    let experiments = [experiment("bb72", Noise::BitFlip, 0.05), circuit_like()];
    let [first, second] = experiments.each_ref().map(|one| sample(one, 60).syndromes);
    let both = side_by_side(experiments[0].problem(), experiments[1].problem());
    let mut decoder = AutoDecoder::new(&both, &AutoSettings::default()).unwrap();
    assert!(decoder.is_joint());

    // Each shot doubles the priors of the first variables of both blocks.
    let changes = |problem: &Problem, offsets: &[usize]| {
        let variables = offsets.iter().flat_map(|&offset| offset..offset + 30);
        vec![variables.map(|variable| (variable, 2.0 * problem.priors()[variable])).collect::<Vec<_>>(); 60]
    };
    let alone = |problem: &Problem, syndromes| {
        build("auto", problem).decode_shots(&Batch::new(syndromes).with_changes(&changes(problem, &[0]))).unwrap()
    };
    let syndromes = joined(&first, &second);
    let found = decoder.decode_shots(&Batch::new(&syndromes).with_changes(&changes(&both, &[0, 72]))).unwrap();
    let (first, second) = (alone(experiments[0].problem(), &first), alone(experiments[1].problem(), &second));
    assert_eq!(*found.corrections(), joined(first.corrections(), second.corrections()));
    for shot in 0..60 {
        let [both, first, second] = [&found, &first, &second].map(|one| one.reports()[shot]);
        assert_eq!(both.iterations, first.iterations + second.iterations);
        let [both, first, second] = [both, first, second].map(|one| 1.0 / (1.0 + (-one.confidence.unwrap()).exp()));
        assert!((both - (first * second).max(0.5)).abs() < 1e-9);
    }
}

#[test]
fn a_thousand_small_blocks_are_each_decoded_by_their_majority() {
    let checks = SparseMatrix::identity(1000).kron(&SparseMatrix::from_rows(3, [[0, 1], [1, 2]]).unwrap());
    let observables = SparseMatrix::identity(1000).kron(&SparseMatrix::from_rows(3, [[0]]).unwrap());
    let problem = Problem::uniform(checks.clone(), 0.05).unwrap().with_observables(observables).unwrap();
    let error = BitVector::from_support(3000, (0..3000).step_by(7)).unwrap();
    assert_eq!(build("auto", &problem).decode(&checks.mul_vector(&error).unwrap()).unwrap().correction, error);
}

#[test]
fn a_check_without_variables_spoils_nothing_else() {
    let checks = SparseMatrix::from_rows(4, [&[0, 1][..], &[1, 2], &[2, 3], &[]]).unwrap();
    let mut decoder = build("auto", &Problem::uniform(checks, 0.1).unwrap());
    let [plain, spoilt] = [0b0001, 0b1001].map(|bits| decoder.decode(&BitVector::from_words(4, &[bits])).unwrap());
    assert!(plain.correction.support().eq([0]));
    assert_eq!((spoilt.correction, spoilt.report.iterations), (plain.correction, plain.report.iterations));
    assert_eq!((plain.report.status, spoilt.report.status), (Status::Converged, Status::Unsolvable));
}

/// Each check of a problem is split in two, which share a gauge variable. Each variable goes to one of them, and some
/// gauge variables flip observables.
fn with_gauge(plain: &Problem) -> Problem {
    let (check_count, variable_count) = (plain.check_count(), plain.variable_count());
    let half = |check: usize, parity: usize| {
        let own = plain.graph().variables_of(check).iter().filter(move |&&variable| (variable + check) % 2 == parity);
        own.copied().chain([variable_count + check]).collect::<Vec<_>>()
    };
    let rows = [0, 1].into_iter().flat_map(|parity| (0..check_count).map(move |check| half(check, parity)));
    let checks = SparseMatrix::from_rows(variable_count + check_count, rows).unwrap();
    let problem = Problem::new(checks, [plain.priors(), &vec![0.5; check_count]].concat()).unwrap();
    // Adding a check to an observable changes no class.
    let observables = plain.observables().rows().enumerate().map(|(index, row)| [row, &half(index, 0)].concat());
    problem.with_observables(SparseMatrix::from_rows(variable_count + check_count, observables).unwrap()).unwrap()
}

#[test]
fn a_gauge_costs_no_accuracy() {
    let plain = experiment("bb72", Noise::BitFlip, 0.04).problem().clone();
    let gauged = with_gauge(&plain);
    let shots = sample(&Experiment::model("gauged", gauged.clone()), 400);
    let found = build("auto", &gauged).decode_batch(&shots.syndromes).unwrap();
    assert_explains(&gauged, &shots.syndromes, &found);

    let rows: Vec<BitVector> =
        shots.faults.rows().map(|row| (0..72).map(|variable| row.get(variable)).collect()).collect();
    let faults = BitMatrix::from_rows(72, &rows).unwrap();
    let syndromes = faults.to_sparse().mul(plain.graph().variables()).unwrap().to_dense();
    let expected = failures(&plain, &faults, &build("auto", &plain).decode_batch(&syndromes).unwrap());
    assert!(expected > 10);
    assert_eq!(failures(&gauged, &shots.faults, &found), expected);
}

#[test]
fn a_gauge_variable_with_another_prior_is_believed() {
    // One check, on a gauge variable and an ordinary one.
    let problem = Problem::new(SparseMatrix::from_rows(2, [[0, 1]]).unwrap(), vec![0.5, 0.1]).unwrap();
    let problem = problem.with_observables(SparseMatrix::from_rows(2, [[1]]).unwrap()).unwrap();
    let mut decoder = build("auto", &problem);
    let syndromes = BitMatrix::from_rows(1, &[(); 3].map(|()| BitVector::from_words(1, &[1]))).unwrap();
    let changes = [vec![], vec![(0, 0.01)], vec![(1, 0.9)]];
    let found = decoder.decode_shots(&Batch::new(&syndromes).with_changes(&changes)).unwrap();
    assert_eq!(found.corrections().to_sparse().rows().collect::<Vec<_>>(), [[0], [1], [1]]);
    for (priors, expected) in [([0.01, 0.1], 1), ([0.5, 0.1], 0)] {
        decoder.set_priors(&priors).unwrap();
        assert!(decoder.decode(&syndromes.row(0)).unwrap().correction.support().eq([expected]));
    }
}

#[test]
fn a_gauge_that_holds_a_logical_operator_leaves_no_confidence() {
    let problem = Problem::new(SparseMatrix::from_rows(3, [[0, 1, 2]]).unwrap(), vec![0.5, 0.5, 0.1]).unwrap();
    for (observed, confidence) in [(&[0][..], 0.0), (&[0, 1, 2], f64::INFINITY)] {
        let problem = problem.clone().with_observables(SparseMatrix::from_rows(3, [observed]).unwrap()).unwrap();
        let decoding = build("auto", &problem).decode(&BitVector::zeros(1)).unwrap();
        assert_eq!(decoding.report.confidence, Some(confidence));
    }
}

#[test]
fn ten_times_the_rounds_take_ten_times_the_iterations_and_fail_ten_times_as_often() {
    let [short, long] = [(30, 3000), (300, 300)].map(|(rounds, count)| {
        let problem = strip(5, rounds, 0.018);
        let shots = sample(&Experiment::model("strip", problem.clone()), count);
        let found = build("auto", &problem).decode_batch(&shots.syndromes).unwrap();
        assert_explains(&problem, &shots.syndromes, &found);
        let iterations: u32 = found.reports().iter().map(|report| report.iterations).sum();
        (failures(&problem, &shots.faults, &found), iterations)
    });
    assert!(short.0 > 8 && long.0 < 2 * short.0 && long.1 < 2 * short.1, "{short:?} {long:?}");
}

#[test]
fn the_last_resort_has_no_limit_on_the_checks() {
    // The only solution is far longer than BP can see, or than any look reopens.
    let problem = Problem::uniform(chain(osd::MAX_CHECKS + 10).transpose(), 0.01).unwrap();
    let syndromes = (&BitVector::from_support(problem.check_count(), [40_000, 43_000]).unwrap()).into();
    let found = build("auto:effort=0.1", &problem).decode_batch(&syndromes).unwrap();
    assert_explains(&problem, &syndromes, &found);
    assert!(found.get(0).correction.support().eq(40_000..43_000));
}

#[test]
fn a_run_of_flips_is_undone_if_it_is_shorter_than_half_of_a_repetition_code() {
    for (distance, lengths) in [(27, 1..14), (301, 20..34)] {
        let problem = Problem::uniform(chain(distance - 1), 0.01).unwrap();
        let problem = problem.with_observables(SparseMatrix::from_rows(distance, [[0]]).unwrap()).unwrap();
        let runs = lengths.flat_map(|length| (0..14).map(move |start| start..start + length));
        let faults = SparseMatrix::from_rows(distance, runs).unwrap();
        let syndromes = faults.mul(problem.graph().variables()).unwrap().to_dense();
        let found = build("auto", &problem).decode_batch(&syndromes).unwrap();
        assert_eq!(failures(&problem, &faults.to_dense(), &found), 0, "distance {distance}");
    }
}

#[test]
fn a_burst_on_adjacent_qubits_of_a_repetition_memory_is_undone() {
    let (distance, rounds, burst) = (25, 12, 11);
    let problem = strip(distance, rounds, 0.001);
    let starts = (0..=distance - burst).flat_map(|qubit| [0, 5].map(|round| round * distance + qubit));
    let faults = SparseMatrix::from_rows(problem.variable_count(), starts.map(|start| start..start + burst)).unwrap();
    let syndromes = faults.mul(problem.graph().variables()).unwrap().to_dense();
    let found = build("auto", &problem).decode_batch(&syndromes).unwrap();
    assert_eq!(failures(&problem, &faults.to_dense(), &found), 0);
}

/// An X fault that cannot happen alone is still a Y and a Z together.
#[test]
fn an_impossible_fault_is_made_from_two_others() {
    let plain = circuit_like().problem().clone();
    let parts = Parts::find(&plain).unwrap();
    let mut priors = plain.priors().to_vec();
    for part in (0..parts.count()).step_by(20) {
        parts.lone_faults.row(part).iter().for_each(|&fault| priors[fault] = 0.0);
    }
    let problem = plain.with_priors(priors).unwrap();
    assert!(Parts::find(&problem).is_some());

    let syndromes = sample(&Experiment::model("spared", problem.clone()), 3000).syndromes;
    // With so little effort, each search needs its last resort.
    for spec in ["auto:shortlist=on,effort=0.01", "auto:shortlist=off,effort=0.01,legs=1"] {
        let found = build(spec, &problem).decode_batch(&syndromes).unwrap();
        assert_explains(&problem, &syndromes, &found);
        let is_impossible = |correction: &BitVector| correction.support().any(|fault| problem.priors()[fault] == 0.0);
        assert_eq!(found.corrections().rows().filter(is_impossible).count(), 0, "{spec}");
        assert!(found.reports().iter().any(|report| report.status == Status::Fallback), "{spec}");
    }
}
