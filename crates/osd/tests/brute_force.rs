//! OSD against a search of every correction.

use bp::Problem;
use gf2::{BitVector, Echelon, SparseMatrix};
use osd::{Osd, Search};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const N: usize = 10;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn each_search_finds_the_cheapest_of_its_candidates(
        rows in prop::collection::vec(prop::collection::vec(0..N, 0..6), 0..12),
        padding in prop::sample::select(vec![0usize, 60, 125]),
        priors in prop_oneof![prop::collection::vec(0.01..0.99, N), Just(vec![0.1; N])],
        shots in prop::collection::vec((prop::collection::vec(-9.0..9.0f64, N), 0..1u64 << N, any::<bool>()), 3),
        order in 0..12usize,
    ) {
        // Empty rows in front move the real ones across word boundaries.
        let checks = SparseMatrix::zeros(padding, N).vstack(&SparseMatrix::from_rows(N, rows)?)?;
        let problem = Problem::new(checks.clone(), priors)?;
        let likely = (0..N).filter(|&v| problem.llrs()[v] < 0.0).fold(0, |bits, v| bits | 1 << v);
        let syndrome_of = |bits: u64| checks.mul_vector(&BitVector::from_words(N, &[bits])).unwrap();
        for search in [Search::Sweep(order), Search::Exhaustive(order), Search::Exhaustive(1000)] {
            let mut osd = Osd::new(&problem, search)?;
            for (posteriors, error, spoil) in &shots {
                let mut syndrome = syndrome_of(*error);
                if *spoil && !syndrome.is_empty() {
                    syndrome.flip(syndrome.len() - 1);
                }
                let suspicion = |&v: &usize| posteriors[v] * problem.llrs()[v].signum();
                let mut outside: Vec<_> = (0..N).collect();
                outside.sort_by(|a, b| suspicion(a).total_cmp(&suspicion(b)));
                let mut span = Echelon::new(checks.row_count());
                outside.retain(|&v| !span.insert(&syndrome_of(1 << v)).unwrap());
                let is_tried = |bits: &u64| {
                    let places: Vec<_> = (0..outside.len()).filter(|&i| (bits ^ likely) >> outside[i] & 1 == 1).collect();
                    let are_suspects = places.iter().all(|&place| place < search.order());
                    match search {
                        Search::Sweep(1..) => places.len() < 2 || places.len() == 2 && are_suspects,
                        _ => are_suspects,
                    }
                };
                let solutions = (0..1 << N).filter(is_tried).filter(|&bits| syndrome_of(bits) == syndrome);
                let cheapest = solutions.map(|bits| problem.cost(&[bits])).reduce(f64::min);

                let mut correction = [0];
                prop_assert_eq!(osd.solve(syndrome.words(), posteriors, &mut correction), cheapest.is_some());
                if let Some(cheapest) = cheapest {
                    prop_assert_eq!(syndrome_of(correction[0]), syndrome);
                    prop_assert!((problem.cost(&correction) - cheapest).abs() < 1e-9, "{:?}", search);
                }
            }
        }
    }
}

#[test]
fn searches_that_would_never_end_are_refused() {
    let wide = Problem::uniform(SparseMatrix::zeros(1, 40), 0.1).unwrap();
    assert!(Osd::new(&wide, Search::Exhaustive(30)).is_err());
    let tall = Problem::uniform(SparseMatrix::zeros(osd::MAX_CHECKS + 1, 1), 0.1).unwrap();
    assert!(Osd::new(&tall, Search::Sweep(0)).is_err());
}

#[test]
#[should_panic(expected = "the syndrome is too short")]
fn a_short_syndrome_is_not_read_as_zeros() {
    let mut osd = Osd::new(&Problem::uniform(SparseMatrix::identity(70), 0.1).unwrap(), Search::Sweep(0)).unwrap();
    osd.solve(&[1], &[1.0; 70], &mut [0, 0]);
}
