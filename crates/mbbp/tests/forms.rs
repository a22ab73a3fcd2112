//! How a problem is written does not matter to `auto`. Each test rewrites one, and decodes the same faults in both forms.

mod support;

use gf2::{BitMatrix, BitVector, SparseMatrix};
use mbbp::Problem;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sim::inputs::NamedCode;
use sim::{Experiment, Setup};
use support::{assert_explains, build, sample};

const SHOTS: u64 = 400;

/// A surface code over several rounds, with faulty measurements. Its checks come round by round.
fn memory() -> (Experiment, usize) {
    let code = Setup::default().on_code(&NamedCode::load("surface:5", false).unwrap(), &[0.02]).unwrap().remove(0);
    let (checks, logical) = (code.problem().graph().checks(), code.problem().observables());
    let rounds = 4;
    let links = SparseMatrix::from_rows(rounds, (1..rounds).map(|round| [round - 1, round])).unwrap();
    let measurements = links.transpose().kron(&SparseMatrix::identity(checks.row_count()));
    let all_checks = SparseMatrix::identity(rounds).kron(checks).hstack(&measurements).unwrap();
    let observable = SparseMatrix::from_rows(rounds, std::iter::once(0..rounds)).unwrap().kron(logical);
    let observable = observable.hstack(&SparseMatrix::zeros(1, measurements.column_count())).unwrap();
    // Unequal priors leave no ties between classes.
    let priors = (0..all_checks.column_count()).map(|fault| 0.012 + 0.0001 * (fault * 37 % 101) as f64).collect();
    let problem = Problem::new(all_checks, priors).unwrap().with_observables(observable).unwrap();
    (Experiment::model("memory", problem), checks.row_count())
}

/// For each shot, whether `auto` fails on these faults, and its confidence.
fn outcomes(problem: &Problem, faults: &BitMatrix) -> Vec<(bool, f64)> {
    let syndromes = faults.to_sparse().mul(problem.graph().variables()).unwrap().to_dense();
    let found = build("auto", problem).decode_batch(&syndromes).unwrap();
    assert_explains(problem, &syndromes, &found);
    let [truth, guess] = [faults, found.corrections()].map(|flipped| problem.flips(flipped).unwrap());
    (0..faults.row_count())
        .map(|shot| (truth.row(shot) != guess.row(shot), found.reports()[shot].confidence.unwrap()))
        .collect()
}

/// The two forms may differ only in close calls.
fn assert_alike(plain: &[(bool, f64)], rewritten: &[(bool, f64)]) {
    assert!(plain.iter().any(|&(fails, _)| fails));
    for (&(fails, confidence), &(fails_too, _)) in plain.iter().zip(rewritten) {
        assert!(fails == fails_too || confidence < 1.0, "a shot with the confidence {confidence} changed");
    }
}

fn with_checks(problem: &Problem, sums: impl IntoIterator<Item = Vec<usize>>) -> Problem {
    let checks = SparseMatrix::from_rows(problem.check_count(), sums).unwrap().mul(problem.graph().checks()).unwrap();
    Problem::new(checks, problem.priors().to_vec()).unwrap().with_observables(problem.observables().clone()).unwrap()
}

#[test]
fn checks_that_are_not_differenced_between_rounds_change_nothing() {
    let (memory, per_round) = memory();
    let (problem, faults) = (memory.problem(), sample(&memory, SHOTS).faults);
    let running_sums = (0..problem.check_count()).map(|check| (check % per_round..=check).step_by(per_round).collect());
    assert_eq!(outcomes(&with_checks(problem, running_sums), &faults), outcomes(problem, &faults));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn repeated_and_redundant_checks_change_only_close_calls(seed: u64) {
        let (memory, _) = memory();
        let (problem, faults) = (memory.problem(), sample(&memory, SHOTS).faults);
        let (count, mut random) = (problem.check_count(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let further = (0..count).map(|index| rand::seq::index::sample(&mut random, count, 1 + index % 3).into_vec());
        let redundant = with_checks(problem, (0..count).map(|check| vec![check]).chain(further));
        assert_alike(&outcomes(problem, &faults), &outcomes(&redundant, &faults));
    }

    #[test]
    fn the_order_of_checks_and_faults_changes_only_close_calls(seed: u64) {
        let (memory, _) = memory();
        let (problem, faults) = (memory.problem(), sample(&memory, SHOTS).faults);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let [rows, columns] = [problem.check_count(), problem.variable_count()].map(|count| {
            let mut order: Vec<_> = (0..count).collect();
            order.shuffle(&mut random);
            order
        });
        let permutation = SparseMatrix::from_rows(columns.len(), columns.iter().map(|column| [column])).unwrap().transpose();
        let permuted = |matrix: &SparseMatrix| matrix.mul(&permutation).unwrap();
        let checks = permuted(with_checks(problem, rows.into_iter().map(|row| vec![row])).graph().checks());
        let priors = columns.iter().map(|&column| problem.priors()[column]).collect();
        let shuffled = Problem::new(checks, priors).unwrap().with_observables(permuted(problem.observables())).unwrap();
        assert_alike(&outcomes(problem, &faults), &outcomes(&shuffled, &permuted(&faults.to_sparse()).to_dense()));
    }

    #[test]
    fn priors_above_a_half_change_only_close_calls(seed: u64) {
        let (memory, _) = memory();
        let (problem, faults) = (memory.problem(), sample(&memory, SHOTS).faults);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let likely: BitVector = problem.priors().iter().map(|_| random.random_bool(0.2)).collect();
        let prior = |(fault, &prior): (usize, &f64)| if likely.get(fault) { 1.0 - prior } else { prior };
        let inverted = problem.with_priors(problem.priors().iter().enumerate().map(prior).collect()).unwrap();
        let mut inverted_faults = faults.clone();
        (0..faults.row_count()).for_each(|shot| gf2::words::xor(inverted_faults.row_words_mut(shot), likely.words()));
        assert_alike(&outcomes(problem, &faults), &outcomes(&inverted, &inverted_faults));
    }
}
