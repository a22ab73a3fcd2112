//! `auto` has no error floor: against brute force on small random models.

mod support;

use gf2::{BitMatrix, BitVector, SparseMatrix, words};
use mbbp::{Problem, Status};
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use support::{build, on_every_backend};

/// A model with one observable, up to four checks a fault, and priors from `prior`.
fn random_model(seed: u64, checks: usize, faults: usize, prior: impl Fn(&mut Xoshiro256PlusPlus) -> f64) -> Problem {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let column = |_| {
        let weight = random.random_range(1..=4);
        index::sample(&mut random, checks, weight).into_vec()
    };
    let columns = SparseMatrix::from_rows(checks, (0..faults).map(column)).unwrap();
    let observable = SparseMatrix::from_rows(faults, [(0..faults).filter(|_| random.random_bool(0.3))]).unwrap();
    let priors = (0..faults).map(|_| prior(&mut random)).collect();
    Problem::new(columns.transpose(), priors).unwrap().with_observables(observable).unwrap()
}

/// The same faults, each on half of the checks.
fn with_dense_checks(problem: &Problem, seed: u64) -> Problem {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let row = |_| (0..problem.variable_count()).filter(|_| random.random_bool(0.5)).collect::<Vec<_>>();
    let checks = SparseMatrix::from_rows(problem.variable_count(), (0..problem.check_count()).map(row)).unwrap();
    Problem::new(checks, problem.priors().to_vec()).unwrap().with_observables(problem.observables().clone()).unwrap()
}

fn widely_spread(random: &mut Xoshiro256PlusPlus) -> f64 {
    10f64.powf(random.random_range(-6.0..-2.0))
}

/// Every syndrome of a problem with few checks, in the order of their bits.
fn all_syndromes(problem: &Problem) -> BitMatrix {
    let rows: Vec<_> =
        (0..1 << problem.check_count()).map(|bits| BitVector::from_words(problem.check_count(), &[bits])).collect();
    BitMatrix::from_rows(problem.check_count(), &rows).unwrap()
}

/// For each syndrome, the probability of each class. It adds one fault at a time to the whole distribution.
fn class_probabilities(problem: &Problem) -> Vec<[f64; 2]> {
    let mut table = vec![[0.0; 2]; 1 << problem.check_count()];
    table[0][0] = 1.0;
    for (fault, &prior) in problem.priors().iter().enumerate() {
        let syndrome: usize = problem.graph().checks_of(fault).iter().map(|check| 1 << check).sum();
        let flip = usize::from(problem.observables().row(0).contains(&fault));
        let next = |bits: usize, class: usize| {
            (1.0 - prior) * table[bits][class] + prior * table[bits ^ syndrome][class ^ flip]
        };
        table = (0..table.len()).map(|bits| [next(bits, 0), next(bits, 1)]).collect();
    }
    table
}

/// How many single faults and pairs lose to a correction of another class that is 20 times less likely.
fn light_losses(problem: &Problem, spec: &str) -> usize {
    let count = problem.variable_count();
    let pairs = (0..count).flat_map(|second| (0..second).map(move |first| vec![first, second]));
    let errors = SparseMatrix::from_rows(count, (0..count).map(|fault| vec![fault]).chain(pairs)).unwrap();
    let syndromes = errors.mul(problem.graph().variables()).unwrap().to_dense();
    let errors = errors.to_dense();
    let found = build(spec, problem).decode_batch(&syndromes).unwrap();
    let (truth, guess) = (problem.flips(&errors).unwrap(), problem.flips(found.corrections()).unwrap());
    let excess = |shot| problem.cost(found.corrections().row_words(shot)) - problem.cost(errors.row_words(shot));
    (0..errors.row_count()).filter(|&shot| truth.row(shot) != guess.row(shot) && excess(shot) > 20f64.ln()).count()
}

#[test]
fn no_fault_or_pair_loses_to_a_far_less_likely_correction() {
    let mut without_lookup = 0;
    for seed in 0..24 {
        // Both shapes are too large for the exact search. The first goes to the ensemble, and the second to the shortlist.
        let (checks, faults, spec) = if seed < 20 { (14, 32, "auto:shortlist=off") } else { (14, 72, "auto") };
        let problem = random_model(seed, checks, faults, widely_spread);
        assert_eq!(light_losses(&problem, spec), 0, "seed {seed}");
        without_lookup += light_losses(&problem, "auto:shortlist=off,lookup=off");
    }
    assert!(without_lookup > 0);
}

#[test]
fn one_rare_fault_beats_three_common_ones() {
    let faults = SparseMatrix::from_rows(4, [&[0, 1, 2][..], &[0, 1, 3], &[0, 2], &[0, 3]]).unwrap();
    let problem = Problem::new(faults.transpose(), vec![4e-4, 6.7e-6, 3.4e-4, 3.5e-4]).unwrap();
    let problem = problem.with_observables(SparseMatrix::from_rows(4, [[1]]).unwrap()).unwrap();
    let syndrome = BitVector::from_support(4, [0, 1, 3]).unwrap();
    let [exact, looked_up] =
        ["auto", "auto:shortlist=off"].map(|spec| build(spec, &problem).decode(&syndrome).unwrap());
    assert!(exact.correction.support().eq([1]) && looked_up.correction.support().eq([1]));
    assert!((exact.report.confidence.unwrap() - 140_000f64.ln()).abs() < 0.1);
}

#[test]
fn on_small_models_every_syndrome_gets_the_likeliest_class_and_its_true_odds() {
    for seed in 0..40 {
        let (checks, faults) = [(8, 9), (8, 14), (10, 22), (6, 40)][seed as usize % 4];
        let mut problem = random_model(seed, checks, faults, widely_spread);
        if seed >= 20 {
            problem = with_dense_checks(&problem, seed);
        }
        let found = build("auto", &problem).decode_batch(&all_syndromes(&problem)).unwrap();
        let flips = problem.flips(found.corrections()).unwrap();
        for (shot, classes) in class_probabilities(&problem).into_iter().enumerate() {
            let report = found.reports()[shot];
            assert_eq!(report.status.is_solved(), classes != [0.0; 2], "seed {seed}");
            let chosen = usize::from(flips.get(shot, 0));
            let (odds, confidence) = ((classes[chosen] / classes[1 - chosen]).ln(), report.confidence.unwrap());
            // Each cost is rounded to a 64th of a nat.
            let is_right = odds > -0.2 && (odds == confidence || (odds - confidence).abs() < 0.3);
            assert!(is_right || !report.status.is_solved(), "seed {seed}: {odds} against {confidence}");
        }
    }
}

#[test]
fn on_models_too_large_for_the_exact_search_no_sampled_shot_gets_a_far_less_likely_class() {
    for seed in 0..12 {
        let faults = [40, 90][seed as usize % 2];
        let problem = random_model(seed, 14, faults, |random| random.random_range(0.002..0.04));
        let classes = class_probabilities(&problem);
        let syndromes = support::sample(&sim::Experiment::model("random", problem.clone()), 400).syndromes;
        let found = build("auto", &problem).decode_batch(&syndromes).unwrap();
        let flips = problem.flips(found.corrections()).unwrap();
        for shot in 0..syndromes.row_count() {
            let (classes, chosen) = (classes[syndromes.row_words(shot)[0] as usize], usize::from(flips.get(shot, 0)));
            assert!(20.0 * classes[chosen] > classes[1 - chosen], "seed {seed}, shot {shot}");
        }
    }
}

#[test]
fn on_dense_models_it_fails_about_as_seldom_as_maximum_likelihood_and_knows_its_odds() {
    let (mut ours, mut least, mut foreseen) = (0.0, 0.0, 0.0);
    for seed in 0..8 {
        let problem = random_model(seed, 9, 50, |random| random.random_range(0.001..0.02));
        let found = build("auto", &problem).decode_batch(&all_syndromes(&problem)).unwrap();
        let flips = problem.flips(found.corrections()).unwrap();
        for (shot, classes) in class_probabilities(&problem).into_iter().enumerate() {
            ours += classes[usize::from(!flips.get(shot, 0))];
            least += classes[0].min(classes[1]);
            foreseen += (classes[0] + classes[1]) / (1.0 + found.reports()[shot].confidence.unwrap().exp());
        }
    }
    assert!(ours < 1.01 * least, "{ours} against {least}");
    assert!((0.9..1.1).contains(&(foreseen / ours)), "{foreseen} against {ours}");
}

#[test]
fn under_extreme_priors_the_shortlist_solves_every_syndrome_that_has_a_solution() {
    let prior = |random: &mut Xoshiro256PlusPlus| match random.random_range(0..24) {
        index @ 0..6 => [0.0, 0.0, 1e-200, 0.5, 0.8, 1.0][index],
        _ => widely_spread(random),
    };
    for seed in 0..4 {
        // The last check repeats the first, so half of the syndromes have no solution.
        let model = random_model(seed, 5, 260, prior);
        let checks = model.graph().checks();
        let checks = checks.vstack(&SparseMatrix::from_rows(260, [checks.row(0)]).unwrap()).unwrap();
        let problem = Problem::new(checks.clone(), model.priors().to_vec()).unwrap();
        let problem = problem.with_observables(model.observables().clone()).unwrap();
        let syndromes = all_syndromes(&problem);
        for spec in ["auto:effort=0.01", "auto:erasures=off,legs=1"] {
            let mut results = on_every_backend(spec, &problem).into_iter().map(|mut one| one.decode_batch(&syndromes));
            let found = results.next().unwrap().unwrap();
            assert!(results.all(|other| other.unwrap() == found));
            for (shot, syndrome) in syndromes.rows().enumerate() {
                let decoding = found.get(shot);
                if words::get(syndrome.words(), 0) == words::get(syndrome.words(), 5) {
                    assert_eq!(checks.mul_vector(&decoding.correction).unwrap(), syndrome, "{spec} on {seed}");
                    assert!(decoding.report.status.is_solved() && decoding.report.confidence.unwrap() >= 0.0);
                } else {
                    assert_eq!(decoding.report.status, Status::Unsolvable);
                }
            }
        }
    }
}
