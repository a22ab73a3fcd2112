//! Models of heralded erasure, as Stim writes them: a detector for each place, with a fault for each Pauli.

mod support;

use gf2::{BitMatrix, BitVector, SparseMatrix};
use mbbp::{Batch, Problem};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use sim::{Experiment, Noise};
use support::{assert_explains, build, experiment, failures, sample};

/// `plain` with a herald after its checks for each place, and that herald's faults after its own: first the blank one,
/// then a copy of each of the place's variables.
fn with_heralds(plain: &Problem, places: &[Vec<usize>], prior: f64) -> Problem {
    let mut copied = SparseMatrix::identity(plain.variable_count());
    let mut herald_rows = Vec::new();
    for variables in places {
        herald_rows.push(copied.row_count()..=copied.row_count() + variables.len());
        copied.push_row([0; 0]).unwrap();
        variables.iter().for_each(|&variable| copied.push_row([variable]).unwrap());
    }
    let (count, copied) = (copied.row_count(), copied.transpose());
    let heralds = SparseMatrix::from_rows(count, herald_rows).unwrap();
    let checks = plain.graph().checks().mul(&copied).unwrap().vstack(&heralds).unwrap();
    let mut priors = plain.priors().to_vec();
    priors.resize(count, prior);
    Problem::new(checks, priors).unwrap().with_observables(plain.observables().mul(&copied).unwrap()).unwrap()
}

/// A code, and for each qubit its one flip or its three Paulis.
fn code_and_places(code: &str, noise: Noise, p: f64) -> (Problem, Vec<Vec<usize>>) {
    let plain = experiment(code, noise, p).problem().clone();
    let qubit_count = experiment(code, Noise::BitFlip, p).problem().variable_count();
    let places = (0..qubit_count).map(|qubit| (qubit..plain.variable_count()).step_by(qubit_count).collect());
    let places = places.collect();
    (plain, places)
}

/// Shots in which each place is erased, and then has one of its faults, at this rate. Nothing else fails.
fn erase(problem: &Problem, place_count: usize, rate: f64, shot_count: usize) -> (BitMatrix, BitMatrix) {
    let mut random = SplitMix64::seed_from_u64(3);
    let mut faults = BitMatrix::zeros(shot_count, problem.variable_count());
    for shot in 0..shot_count {
        for check in problem.check_count() - place_count..problem.check_count() {
            let choices = problem.graph().variables_of(check);
            if (random.next_u64() as f64) < rate * u64::MAX as f64 {
                faults.flip(shot, choices[random.next_u64() as usize % choices.len()]);
            }
        }
    }
    let syndromes = faults.to_sparse().mul(problem.graph().variables()).unwrap().to_dense();
    (faults, syndromes)
}

#[test]
fn erasure_alone_gets_one_fault_on_each_herald_that_fired_and_fails_only_at_a_tie() {
    for (noise, fault_count) in [(Noise::BitFlip, 2.0), (Noise::Depolarizing, 4.0)] {
        let (plain, places) = code_and_places("bb72", noise, 1e-6);
        let problem = with_heralds(&plain, &places, 0.3 / fault_count);
        let (faults, syndromes) = erase(&problem, places.len(), 0.3, 1000);
        let found = build("auto", &problem).decode_batch(&syndromes).unwrap();
        assert_explains(&problem, &syndromes, &found);
        assert!(failures(&problem, &faults, &found) > 20);

        let (truth, guess) = (problem.flips(&faults).unwrap(), problem.flips(found.corrections()).unwrap());
        for (shot, report) in found.reports().iter().enumerate() {
            assert_eq!(found.corrections().row(shot).weight(), faults.row(shot).weight());
            assert!(truth.row(shot) == guess.row(shot) || report.confidence == Some(0.0));
        }
    }
}

/// Three bits in a row, whose heralds have two faults, or two pairs of bits, whose heralds have four.
fn small_problems() -> [Problem; 2] {
    let with_observable = |checks: SparseMatrix, priors: Vec<f64>, observed: &[usize]| {
        let observable = SparseMatrix::from_rows(priors.len(), [observed]).unwrap();
        Problem::new(checks, priors).unwrap().with_observables(observable).unwrap()
    };
    let row = with_observable(SparseMatrix::from_rows(3, [[0, 1], [1, 2]]).unwrap(), vec![0.002, 0.03, 0.011], &[0]);
    // Variable 2 is the sum of 0 and 1, and variable 5 of 3 and 4.
    let checks = SparseMatrix::from_rows(6, [[0, 2, 3, 5], [1, 2, 3, 5], [1, 2, 4, 5]]).unwrap();
    let pairs = with_observable(checks, vec![0.002, 0.03, 0.001, 0.011, 0.005, 0.0004], &[0, 2]);
    [
        with_heralds(&row, &[vec![0], vec![1], vec![2]], 0.1),
        with_heralds(&pairs, &[vec![0, 1, 2], vec![4], vec![3]], 0.04),
    ]
}

/// For each syndrome, the probability of each value of the one observable, by enumeration.
fn class_probabilities(problem: &Problem) -> Vec<[f64; 2]> {
    let count = problem.variable_count();
    let mut classes = vec![[0.0; 2]; 1 << problem.check_count()];
    for bits in 0..1 << count {
        let error = BitVector::from_words(count, &[bits]);
        let chance = |(fault, &prior): (usize, &f64)| if error.get(fault) { prior } else { 1.0 - prior };
        let syndrome = problem.graph().checks().mul_vector(&error).unwrap().words()[0] as usize;
        let class = problem.observables().mul_vector(&error).unwrap().weight();
        classes[syndrome][class] += problem.priors().iter().enumerate().map(chance).product::<f64>();
    }
    classes
}

#[test]
fn every_syndrome_gets_its_likeliest_class_under_any_priors() {
    for problem in small_problems() {
        let (check_count, usual) = (problem.check_count(), problem.priors());
        let rows: Vec<_> = (0..1 << check_count).map(|bits| BitVector::from_words(check_count, &[bits])).collect();
        let syndromes = BitMatrix::from_rows(check_count, &rows).unwrap();
        let with_change = |fault: usize, prior: f64| [&usual[..fault], &[prior], &usual[fault + 1..]].concat();
        let all_smaller = usual.iter().map(|prior| prior / 30.0).collect();
        // Under the last two, a herald's faults are no longer equally likely.
        let last = usual.len() - 1;
        for priors in
            [usual.to_vec(), with_change(0, 0.3), all_smaller, with_change(last, 1e-9), with_change(last, 0.0)]
        {
            let classes = class_probabilities(&problem.with_priors(priors.clone()).unwrap());
            let mut decoder = build("auto", &problem);
            let by_shot =
                decoder.decode_shots(&Batch::new(&syndromes).with_priors(&priors.repeat(rows.len()))).unwrap();
            decoder.set_priors(&priors).unwrap();
            for found in [by_shot, decoder.decode_batch(&syndromes).unwrap()] {
                assert_explains(&problem, &syndromes, &found);
                for (class, probabilities) in problem.flips(found.corrections()).unwrap().rows().zip(&classes) {
                    // A list need not hold every correction, so a close call may go either way.
                    assert!(3.0 * probabilities[class.weight()] > probabilities[1 - class.weight()], "{priors:?}");
                }
            }
        }
    }
}

#[test]
fn with_other_faults_too_reading_the_heralds_takes_far_less_work_at_a_like_rate() {
    let (plain, places) = code_and_places("bb72", Noise::Depolarizing, 0.02);
    let problem = with_heralds(&plain, &places, 0.04);
    let shots = sample(&Experiment::model("heralded", problem.clone()), 1000);
    let [read, unread] = ["auto", "auto:erasures=off"].map(|spec| {
        let found = build(spec, &problem).decode_batch(&shots.syndromes).unwrap();
        assert_explains(&problem, &shots.syndromes, &found);
        let iterations: u32 = found.reports().iter().map(|report| report.iterations).sum();
        (failures(&problem, &shots.faults, &found), iterations)
    });
    assert!(unread.0 > 30 && 4 * read.0 < 5 * unread.0 && 2 * read.1 < unread.1, "{read:?} {unread:?}");
}

#[test]
fn heralds_may_leave_no_check_and_no_variable() {
    for (faults_per_herald, observed) in [(1, &[][..]), (2, &[1, 3])] {
        let herald = SparseMatrix::from_rows(faults_per_herald, [Vec::from_iter(0..faults_per_herald)]).unwrap();
        let problem = Problem::uniform(SparseMatrix::identity(3).kron(&herald), 0.1).unwrap();
        let observable = SparseMatrix::from_rows(problem.variable_count(), [observed]).unwrap();
        let problem = problem.with_observables(observable).unwrap();
        let syndromes = SparseMatrix::identity(3).to_dense();
        assert_explains(&problem, &syndromes, &build("auto", &problem).decode_batch(&syndromes).unwrap());
    }
}
