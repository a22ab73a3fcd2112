//! Inputs on which other decoders have failed their users, for each decoder and back end.

mod support;

use bp::{Decoding, Problem, Status};
use gf2::{BitVector, SparseMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use support::on_every_backend;

const SPECS: [&str; 13] = [
    "bp",
    "bp:schedule=parallel",
    "bp:schedule=layered",
    "bp:method=sum-product",
    "bp:precision=f64",
    "bposd:order=1000",
    "bposd:method=sum-product,schedule=parallel,order=0",
    "bplsd",
    "bplsd:iters=1,order=3,step=2",
    "relay:legs=20",
    "mbbp",
    "mbbp:fallback=osd",
    "auto",
];

fn problem(rows: &[&[usize]], priors: &[f64]) -> Problem {
    Problem::new(SparseMatrix::from_rows(priors.len(), rows.iter().copied()).unwrap(), priors.to_vec()).unwrap()
}

/// Every decoder's answer, once it is known to be honest about whether it explains the syndrome.
fn answers(problem: &Problem, violated: &[usize]) -> Vec<(&'static str, Decoding)> {
    let syndrome = BitVector::from_support(problem.check_count(), violated.iter().copied()).unwrap();
    let is_solvable = problem.graph().checks().to_dense().solve(&syndrome).unwrap().is_some();
    let mut answers = Vec::new();
    for spec in SPECS {
        for mut decoder in on_every_backend(spec, problem) {
            let decoding = decoder.decode(&syndrome).unwrap();
            let status = decoding.report.status;
            let explains = problem.graph().checks().mul_vector(&decoding.correction).unwrap() == syndrome;
            // The zero vector with which `mbbp` gives up happens to explain a zero syndrome.
            assert!(status.is_solved() == explains || explains && syndrome.is_zero(), "{spec}");
            if spec.contains("osd") || spec.contains("lsd") || spec == "auto" {
                assert_eq!((status.is_solved(), status == Status::Unsolvable), (is_solvable, !is_solvable), "{spec}");
            }
            assert!(!decoding.report.confidence.is_some_and(f64::is_nan));
            assert!(spec != "auto" || is_solvable || decoding.report.confidence == Some(0.0));
            answers.push((spec, decoding));
        }
    }
    answers
}

fn assert_all_find(problem: &Problem, violated: &[usize], expected: &[usize]) {
    for (spec, decoding) in answers(problem, violated) {
        assert_eq!(decoding.correction.support().collect::<Vec<_>>(), expected, "{spec}");
    }
}

#[test]
fn odd_shapes() {
    assert_all_find(&problem(&[&[0], &[0, 1], &[1], &[0, 1], &[0]], &[0.1; 2]), &[1, 2, 3], &[1]);
    assert_all_find(&problem(&[&[], &[1, 2], &[2], &[]], &[0.1; 4]), &[1, 2], &[2]);
    assert_all_find(&problem(&[&[0]], &[1e-9]), &[0], &[0]);
    assert_all_find(&problem(&[], &[0.1, 0.9]), &[], &[1]);
    assert_all_find(&problem(&[&[], &[]], &[]), &[], &[]);
    answers(&problem(&[&[0, 1], &[0, 1]], &[0.1; 2]), &[0, 1]);
}

#[test]
fn heavy_rows_and_heavy_columns() {
    let everything: Vec<_> = (0..500).collect();
    let mut priors = vec![1e-6; 500];
    priors[321] = 0.02;
    assert_all_find(&problem(&[&everything], &priors), &[0], &[321]);
    let star: Vec<_> = (1..=300).map(|leaf| [0, leaf]).collect();
    let star = problem(&star.iter().map(|row| &row[..]).collect::<Vec<_>>(), &[0.01; 301]);
    assert_all_find(&star, &everything[..299], &[0, 300]);
    assert_all_find(&star, &[7], &[8]);
}

#[test]
fn extreme_priors() {
    let chain: &[&[usize]] = &[&[0, 1], &[1, 2]];
    assert_all_find(&problem(chain, &[0.0, 0.1, 0.1]), &[0], &[1, 2]);
    assert_all_find(&problem(chain, &[1.0, 0.1, 0.1]), &[], &[0, 1, 2]);
    assert_all_find(&problem(chain, &[0.7, 0.8, 0.9]), &[0], &[1, 2]);
    assert_all_find(&problem(chain, &[1e-300, 0.4, 0.5]), &[1], &[2]);
    for bad in [f64::NAN, -0.1, 1.1] {
        assert!(matches!(Problem::uniform(SparseMatrix::identity(1), bad), Err(bp::Error::Prior { .. })));
    }
}

#[test]
fn a_syndrome_outside_the_column_space_is_never_solved() {
    for (problem, violated) in
        [(problem(&[&[0, 1], &[1, 2], &[2, 0]], &[0.1; 3]), 0), (problem(&[&[0], &[]], &[0.1]), 1)]
    {
        assert!(answers(&problem, &[violated]).iter().all(|(_, decoding)| !decoding.report.status.is_solved()));
    }
}

#[test]
fn the_likelier_of_two_twins_wins_in_either_order() {
    for rows in [&[&[0usize, 1][..]][..], &[&[0, 1], &[0, 1]], &[&[0, 1], &[0, 1], &[0, 1]]] {
        for (likely, unlikely) in [(0.2, 0.1), (0.1, 0.001), (0.011, 0.01)] {
            for (winner, priors) in [[likely, unlikely], [unlikely, likely]].iter().enumerate() {
                let twins = problem(rows, priors).with_observables(SparseMatrix::identity(2)).unwrap();
                assert_all_find(&twins, &(0..rows.len()).collect::<Vec<_>>(), &[winner]);
            }
        }
    }
}

#[test]
fn many_observables_of_which_one_is_never_flipped() {
    for count in [33, 70, 300] {
        let observables = SparseMatrix::identity(count).vstack(&SparseMatrix::zeros(1, count)).unwrap();
        let problem =
            Problem::uniform(SparseMatrix::identity(count), 0.1).unwrap().with_observables(observables).unwrap();
        for (_, decoding) in answers(&problem, &[0, count - 1]) {
            assert_eq!(problem.flips(&(&decoding.correction).into()).unwrap().to_sparse().row(0), [0, count - 1]);
        }
    }
}

#[test]
fn fifty_thousand_iterations_stay_finite() {
    let ring = problem(&[&[0, 1], &[1, 2], &[2, 0], &[0, 1, 3], &[1, 2, 3], &[3]], &[1e-12; 4]);
    for text in [
        "bp:method=sum-product,iters=50000",
        "bp:precision=f64,scale=1,iters=50000",
        "bp:schedule=layered,scale=1,iters=50000",
    ] {
        let sim::DecoderSpec::Bp(settings) = text.parse().unwrap() else { unreachable!() };
        let (decoding, posteriors) =
            bp::BpDecoder::new(&ring, &settings).unwrap().decode_soft(&BitVector::from_words(6, &[1])).unwrap();
        assert!(decoding.report.iterations == 50_000 && posteriors.iter().all(|llr| llr.is_finite()), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(10), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_answer_is_honest(
        rows in prop::collection::vec(prop::collection::vec(0..14usize, 0..9), 1..12),
        priors in prop::collection::vec(prop_oneof![5 => 0.001..0.3, 1 => prop::sample::select(vec![0.0, 0.5, 0.8, 1.0])], 14),
        violated in prop::collection::vec(0..100usize, 0..5),
    ) {
        let problem = Problem::new(SparseMatrix::from_rows(14, &rows)?, priors)?.with_observables(SparseMatrix::from_rows(14, [[0, 5, 9]])?)?;
        answers(&problem, &violated.iter().map(|check| check % rows.len()).collect::<Vec<_>>());
    }
}
