//! What is found must not depend on the order of a code's qubits and checks.

use std::collections::HashSet;

use gf2::SparseMatrix;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use symmetry::codes::{Construction, CssCode, Pauli, catalogue};
use symmetry::{Order, Symmetry, Terms};

fn built(text: &str) -> CssCode {
    text.parse::<Construction>().unwrap().css
}

fn shuffled(code: &CssCode, seed: u64) -> CssCode {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut shuffle = |len: usize| {
        let mut places: Vec<_> = (0..len).collect();
        places.shuffle(&mut random);
        places
    };
    let checks = [Pauli::X, Pauli::Z].map(|pauli| shuffle(code.checks(pauli).row_count()));
    Order { qubits: shuffle(code.n()), checks }.apply(code)
}

/// The definition: no check has a term twice, and where X has Aᵢ and Z has Bⱼ, on another qubit X has Bⱼ and Z has Aᵢ.
fn has_squares(code: &CssCode, terms: &Terms) -> bool {
    let labelled = |pauli| code.checks(pauli).rows().zip(terms.of_gates(pauli));
    let is_of_a = |term: usize| term < terms.counts()[0];
    let has_no_repeat = |(_, own): (_, &Vec<usize>)| own.iter().collect::<HashSet<_>>().len() == own.len();
    labelled(Pauli::X).chain(labelled(Pauli::Z)).all(has_no_repeat)
        && labelled(Pauli::X).all(|(x_qubits, x_terms)| {
            labelled(Pauli::Z).all(|(z_qubits, z_terms)| {
                let on_z = |(qubit, &x_term)| Some((x_term, z_terms[z_qubits.binary_search(qubit).ok()?]));
                let shared: Vec<_> = x_qubits.iter().zip(x_terms).filter_map(on_z).collect();
                shared.iter().all(|&(x, z)| is_of_a(x) != is_of_a(z) && shared.contains(&(z, x)))
            })
        })
}

/// The numbers of terms, the lower first, and whether it is a two-block code.
fn form(code: &CssCode) -> Option<([usize; 2], bool)> {
    let terms = Terms::find(code, Symmetry::of(code).as_ref())?;
    assert!(has_squares(code, &terms));
    let [a, b] = terms.counts();
    Some(([a.min(b), a.max(b)], terms.is_two_block()))
}

#[test]
fn every_shuffled_bicycle_code_of_the_catalogue_has_its_form() {
    for (entry, seed) in catalogue::entries().iter().zip(0..) {
        let code = built(entry.name());
        assert_eq!(form(&shuffled(&code, seed)), Some(([code.weight() / 2; 2], true)), "{}", entry.name());
    }
}

#[test]
fn products_have_squares_too_and_other_codes_have_none() {
    assert_eq!(form(&shuffled(&built("lp:5:1,x,x^2/1,x^2,x^4"), 1)), Some(([3, 3], false)));
    assert_eq!(form(&shuffled(&built("surface:5"), 1)), Some(([2, 2], false)));
    assert_eq!(form(&shuffled(&built("colour:5"), 1)), None);
}

#[test]
fn the_symmetries_are_those_that_are_known() {
    // The Steane code's three checks of each type may be permuted. The toric code has its shifts and the square's
    // symmetries.
    for (text, order, orbits, swaps) in
        [("colour:3", 6, 3, true), ("toric:5", 25 * 8, 1, true), ("lp:1:1,1,0/0,1,1:1,1", 4, 3, false)]
    {
        let symmetry = Symmetry::of(&shuffled(&built(text), 2)).unwrap();
        assert_eq!(
            (symmetry.order(), symmetry.orbits().len(), symmetry.swaps_x_and_z()),
            (Some(order), orbits, swaps),
            "{text}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_twisted_torus_is_the_code_that_its_relations_define(
        (alpha, beta, gamma) in (1..9i64, 1..7i64, -9..9i64),
        terms in prop::array::uniform2(prop::collection::vec((-9..9i64, -9..9i64), 3)),
    ) {
        // Going once round in x is a step back by γ in y.
        let place = |i: i64, j: i64| (i.rem_euclid(beta) * alpha + (j - i.div_euclid(beta) * gamma).rem_euclid(alpha)) as usize;
        let size = (alpha * beta) as usize;
        let [a, b] = terms.each_ref().map(|terms| {
            let rows = (0..alpha * beta).map(|row| terms.iter().map(move |(i, j)| place(row / alpha + i, row % alpha + j)));
            SparseMatrix::from_rows(size, rows).unwrap()
        });
        let expected = CssCode::new(a.hstack(&b)?, b.transpose().hstack(&a.transpose())?)?;

        let [a, b] = terms.map(|terms| terms.iter().map(|(i, j)| format!("x^{i}y^{j}")).collect::<Vec<_>>().join("+"));
        let construction: Construction = format!("twisted:{alpha},{beta},{gamma}:{a}:{b}").parse()?;
        let canonical = |code| Symmetry::of(code).map(|symmetry| symmetry.canonical_code());
        prop_assert_eq!(canonical(&construction.css), canonical(&expected));
        prop_assert_eq!(built(&construction.formula), construction.css);
    }

    #[test]
    fn a_random_two_block_code_has_one_canonical_code_and_its_form(
        group in prop::sample::select(vec!["C35xC1", "C6xC6", "C12xC4", "D15", "M13,3,3", "S4", "M5,8,2"]),
        words in prop::array::uniform2(prop::collection::vec((0..40usize, 0..40usize, 0..4usize), 2..5)),
        seed: u64,
    ) {
        let [a, b] = words.map(|words| words.iter().map(|(i, j, k)| format!("a^{i}b^{j}a^{k}")).collect::<Vec<_>>().join("+"));
        let formula = format!("2bga:{group}:{a}:{b}");
        let construction: Construction = formula.parse()?;
        let (code, other) = (&construction.css, shuffled(&construction.css, seed));
        let canonical = |code| Symmetry::of(code).map(|symmetry| symmetry.canonical_code());
        prop_assert_eq!(canonical(code), canonical(&other));
        let [a, b] = construction.two_block.unwrap().terms().each_ref().map(Vec::len);
        if a.min(b) > 0 {
            prop_assert_eq!(form(&other).map(|([a, b], is_two_block)| (a + b, is_two_block)), Some((a + b, true)), "{}", formula);
        }
    }
}
