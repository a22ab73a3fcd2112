//! Every pruning rule, alone and with the others, against brute force.

use codes::polyring::CyclicRing;
use codes::{Bicycle, CssCode, Pauli};
use gf2::{BitMatrix, BitVector, SparseMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::Settings;
use crate::bounds::exact_with;
use crate::sector::Rules;

/// Walks the whole kernel in Gray-code order.
fn brute_force(code: &CssCode, pauli: Pauli) -> usize {
    let kernel = code.checks(pauli.dual()).to_dense().kernel();
    let stabilisers = code.checks(pauli).to_dense().echelon();
    let (mut operator, mut lightest) = (0, usize::MAX);
    for step in 1..1usize << kernel.row_count() {
        operator ^= kernel.row_words(step.trailing_zeros() as usize)[0];
        let weight = operator.count_ones() as usize;
        if weight < lightest && !stabilisers.contains(&BitVector::from_words(code.n(), &[operator])).unwrap() {
            lightest = weight;
        }
    }
    lightest
}

fn sparse(columns: usize, rows: std::ops::Range<usize>, weight: usize) -> impl Strategy<Value = SparseMatrix> {
    prop::collection::vec(prop::collection::vec(0..columns, 1..=weight), rows)
        .prop_map(move |rows| SparseMatrix::from_rows(columns, rows).unwrap())
}

/// Random X checks, and random Z checks among those that commute with them.
fn irregular() -> impl Strategy<Value = CssCode> {
    (sparse(22, 9..14, 20), sparse(64, 8..12, 40)).prop_map(|(hx, mixing)| {
        let kernel: BitMatrix = hx.to_dense().kernel();
        let rows = mixing.rows().map(|row| row.iter().map(|index| index % kernel.row_count()));
        let hz = SparseMatrix::from_rows(kernel.row_count(), rows).unwrap().mul(&kernel.to_sparse()).unwrap();
        CssCode::new(hx, hz).unwrap()
    })
}

fn bicycle() -> impl Strategy<Value = CssCode> {
    (6..16usize, prop::array::uniform2(prop::collection::vec(0..16usize, 2..5))).prop_map(|(size, [a, b])| {
        let ring = CyclicRing::new(size).unwrap();
        Bicycle::generalized(ring, &ring.element(a), &ring.element(b)).unwrap().code()
    })
}

fn asymmetric() -> impl Strategy<Value = CssCode> {
    let chain = |len: usize| SparseMatrix::from_rows(len, (1..len).map(|index| [index - 1, index])).unwrap();
    (2..4usize, 2..8usize).prop_map(move |(a, b)| CssCode::hypergraph_product(&chain(a), &chain(b)).unwrap())
}

fn odd_columns() -> impl Strategy<Value = CssCode> {
    // Sizes and polynomials that share the factor 1 + x + x², so that k > 0 with three terms.
    (2..6usize, [0..5usize, 0..5, 0..5, 0..5]).prop_map(|(third, [a, b, c, d])| {
        let ring = CyclicRing::new(3 * third).unwrap();
        let (left, right) = (ring.element([0, 3 * a + 1, 3 * b + 2]), ring.element([0, 3 * c + 1, 3 * d + 2]));
        Bicycle::generalized(ring, &left, &right).unwrap().code()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_rule_agrees_with_brute_force(
        code in prop_oneof![irregular(), bicycle(), asymmetric(), odd_columns()].prop_filter("small k", |code| (1..9).contains(&code.k())),
        mixture: u8,
    ) {
        let truth = [Pauli::X, Pauli::Z].map(|pauli| brute_force(&code, pauli));
        for bits in (0..8).map(|rule| 1 << rule).chain([0, 254, 255, mixture]) {
            for (pauli, expected) in [(None, truth[0].min(truth[1])), (Some(Pauli::X), truth[0]), (Some(Pauli::Z), truth[1])] {
                let found = exact_with(&code, &Settings { pauli, ..Settings::default() }, Rules::from_bits(bits))?;
                prop_assert_eq!((found.lower(), found.upper()), (expected, expected), "rules {:08b}", bits);
                let witness = BitVector::from_support(code.n(), found.witness().iter().copied())?;
                prop_assert!(code.checks(found.pauli().dual()).mul_vector(&witness)?.is_zero());
                prop_assert!(!code.checks(found.pauli()).to_dense().echelon().contains(&witness)?);
            }
        }
    }
}

#[test]
fn clusters_alone_find_published_distances_on_several_threads() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (name, d) in [
        ("bb90", 10),
        ("bb108", 10),
        ("bb144", 12),
        ("twisted:10,6,4:1+x+x^-2*y:1+y+x*y^2", 12),
        ("coprime70", 8),
        ("gb48", 8),
        ("gb126", 8),
        ("coprime154", 16),
        ("bb288", 18),
    ] {
        let code = name.parse::<Bicycle>().unwrap().code();
        let found = pool.install(|| exact_with(&code, &Settings::default(), Rules::from_bits(254))).unwrap();
        assert_eq!((found.lower(), found.upper()), (d, d), "{name}");
    }
}

#[test]
fn the_best_finds_of_the_catalogue_have_their_distances() {
    for entry in codes::catalogue::all().filter(|entry| entry.name().starts_with("qc") || entry.name() == "group192") {
        let found =
            crate::exact(&entry.name().parse::<codes::Construction>().unwrap().css, &Settings::default()).unwrap();
        assert_eq!(found.lower()..=found.upper(), entry.distance(), "{}", entry.name());
    }
}

#[test]
fn the_witness_does_not_depend_on_the_threads() {
    for name in ["bb108", "bb144", "coprime126", "coprime154"] {
        let code = name.parse::<Bicycle>().unwrap().code();
        // Without information sets, the witness comes from the part of the search that threads share.
        for rules in [Rules::ALL, Rules::from_bits(254)] {
            let [one, two, seven] = [1, 2, 7].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| exact_with(&code, &Settings::default(), rules)).unwrap()
            });
            assert!(one == two && two == seven, "{name}");
        }
    }
}

#[test]
fn bicycle_symmetries_are_found_or_for_a_large_code_guessed() {
    for name in ["bb144", "coprime126", "ub124a", "gb:5000:1+x+x^7:1+x^3+x^20"] {
        let code = name.parse::<Bicycle>().unwrap().code();
        assert_eq!(crate::symmetry::orbits_of_shifts(&code).len(), 2);
        assert!(crate::symmetry::is_dual_by_reversal(&code));
        // A symmetry that is no shift may join the two blocks.
        let shortcuts = crate::symmetry::Shortcuts::of(&code);
        assert!(shortcuts.orbits.len() <= 2 && shortcuts.swaps_x_and_z, "{name}");
    }
}

#[test]
fn a_search_cut_short_returns_bounds() {
    let code = "bb756".parse::<Bicycle>().unwrap().code();
    let timed = Settings { timeout: Some(std::time::Duration::from_millis(50)), ..Settings::default() };
    let interrupted = Settings { interrupt: std::sync::Arc::new(true.into()), ..Settings::default() };
    for settings in [timed, interrupted] {
        let found = crate::exact(&code, &settings).unwrap();
        assert!(found.lower() < found.upper() && found.to_string().contains(".."));
    }
    let trivial = "gb:5:1:1".parse::<Bicycle>().unwrap().code();
    assert_eq!(crate::exact(&trivial, &Settings::default()), Err(crate::Error::NoLogicalQubit));
}
