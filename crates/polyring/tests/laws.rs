//! Ring laws, checked against repeated multiplication and against matrices.

use polyring::{BivariateRing, CyclicRing, Polynomial};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn cyclic() -> impl Strategy<Value = (CyclicRing, [Polynomial; 3])> {
    (1..150usize, prop::array::uniform3(prop::collection::vec(0..300usize, 0..9))).prop_map(|(size, exponents)| {
        let ring = CyclicRing::new(size).unwrap();
        (ring, exponents.map(|exponents| ring.element(exponents)))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn cyclic_ring_laws((ring, [a, b, c]) in cyclic()) {
        prop_assert_eq!(ring.mul(&a, &b), ring.mul(&b, &a));
        prop_assert_eq!(ring.mul(&ring.mul(&a, &b), &c), ring.mul(&a, &ring.mul(&b, &c)));
        prop_assert_eq!(ring.mul(&a, &(&b + &c)), &ring.mul(&a, &b) + &ring.mul(&a, &c));
        prop_assert_eq!(&a + &a, Polynomial::zero());
        prop_assert_eq!(ring.circulant(&ring.mul(&a, &b)), ring.circulant(&a).mul(&ring.circulant(&b))?);
        prop_assert_eq!(ring.parse(&a.to_string())?, ring.mul(&a, &Polynomial::one()));
    }

    #[test]
    fn frobenius_is_repeated_squaring((ring, [a, ..]) in cyclic(), power in 0..80u32) {
        let squared = (0..power).fold(a.clone(), |value, _| ring.mul(&value, &value));
        prop_assert_eq!(ring.frobenius(&a, power), squared);
    }

    #[test]
    fn division_and_gcd((ring, [a, b, c]) in cyclic()) {
        if let Some((quotient, remainder)) = a.div_rem(&b) {
            prop_assert!(remainder.degree() < b.degree());
            prop_assert_eq!(&(&(&quotient * &b) + &remainder), &a);
        }
        prop_assert_eq!((&a * &c).gcd(&(&b * &c)), &a.gcd(&b) * &c);
        let nullity = ring.size() - ring.circulant(&a).to_dense().rank();
        prop_assert_eq!(a.gcd(&ring.modulus()).degree(), Some(nullity));
    }

    #[test]
    fn bivariate_ring_laws(l in 1..9usize, m in 1..9usize, terms in prop::array::uniform3(prop::collection::vec([0..20usize, 0..20], 0..6))) {
        let ring = BivariateRing::new(l, m)?;
        let [a, b, c] = terms.map(|terms| ring.element(terms));
        prop_assert_eq!(ring.mul(&a, &ring.add(&b, &c)), ring.add(&ring.mul(&b, &a), &ring.mul(&c, &a)));
        prop_assert_eq!(ring.matrix(&ring.mul(&a, &b)), ring.matrix(&a).mul(&ring.matrix(&b))?);
        prop_assert_eq!(ring.parse(&a.to_string())?, a);
    }

    #[test]
    fn no_text_makes_the_parser_panic(text in "[xyπpi0-9^*+{} -]{0,14}") {
        let ring = BivariateRing::new(5, 3)?;
        if let Ok(polynomial) = ring.parse(&text) {
            prop_assert_eq!(ring.parse(&polynomial.to_string())?, polynomial);
        }
    }
}

#[test]
fn factors_are_irreducible_and_multiply_to_the_modulus() {
    let wide = CyclicRing::new(64).unwrap();
    for size in 1..=24 {
        let ring = CyclicRing::new(size).unwrap();
        let mut product = Polynomial::one();
        for (factor, multiplicity) in ring.factors() {
            for bits in 2..2usize << (factor.degree().unwrap() / 2) {
                let trial = wide.element((0..16).filter(|bit| bits >> bit & 1 == 1));
                assert_ne!(factor.div_rem(&trial).unwrap().1, Polynomial::zero(), "{trial} divides {factor}");
            }
            product = (0..multiplicity).fold(product, |product, _| &product * &factor);
        }
        assert_eq!(product, ring.modulus());
    }
}

#[test]
fn spellings_and_mistakes() {
    let ring = CyclicRing::new(10).unwrap();
    assert_eq!(ring.parse("x^{12} + x**3 + x^-1 + x*x^4").unwrap(), ring.element([2, 3, 9, 5]));
    for bad in ["", "1+", "x^", "y", "2x", "x3", "x^1 2", "x*", "x^99999999999999999999"] {
        assert!(ring.parse(bad).is_err(), "{bad}");
    }
    assert!(CyclicRing::new(0).is_err() && BivariateRing::new(usize::MAX, 2).is_err());
}
