//! What must hold for every code of every family.

use codes::{Bicycle, Construction, CssCode, Error, Group, Pauli, catalogue};
use gf2::{BitMatrix, SparseMatrix};
use polyring::{BivariateRing, CyclicRing};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn assert_invariants(code: &CssCode) {
    let [hx, hz] = [Pauli::X, Pauli::Z].map(|pauli| code.checks(pauli).to_dense());
    let [lx, lz] = [Pauli::X, Pauli::Z].map(|pauli| code.logicals(pauli));
    for (x, z) in [(&hx, &hz), (&hx, lz), (lx, &hz)] {
        assert!(x.mul(&z.transpose()).unwrap().is_zero());
    }
    assert_eq!(code.k(), code.n() - hx.rank() - hz.rank());
    assert_eq!(lx.mul(&lz.transpose()).unwrap(), BitMatrix::identity(code.k()));
}

fn checked_k(bicycle: Bicycle) -> usize {
    assert_eq!(bicycle.to_string().parse::<Bicycle>().unwrap(), bicycle);
    let code = bicycle.code();
    assert_invariants(&code);
    code.k()
}

fn exponents() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(0..100usize, 0..6)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn k_is_twice_the_degree_of_the_gcd(l in 1..9usize, m in 1..10usize, a in exponents(), b in exponents(), power in 0..9u32) {
        let ring = CyclicRing::new(l * m)?;
        let (a, b) = (ring.element(a), ring.element(b));
        let k_of = |b| 2 * a.gcd(b).gcd(&ring.modulus()).degree().unwrap();
        let frobenius = ring.frobenius(&a, power);
        prop_assert_eq!(checked_k(Bicycle::generalized(ring, &a, &b)?), k_of(&b));
        prop_assert_eq!(checked_k(Bicycle::univariate(ring, &a, power)?), k_of(&frobenius));
        match Bicycle::coprime(BivariateRing::new(l, m)?, &a, &b) {
            Ok(bicycle) => prop_assert_eq!(checked_k(bicycle), k_of(&b)),
            Err(error) => prop_assert_eq!(error, Error::NotCoprime(l, m)),
        }
    }

    #[test]
    fn bivariate_codes_are_css(l in 1..9usize, m in 1..9usize, a in exponents(), b in exponents()) {
        let ring = BivariateRing::new(l, m)?;
        let [a, b] = [a, b].map(|digits| ring.element(digits.into_iter().map(|pair| [pair / 10, pair % 10])));
        prop_assert_eq!(checked_k(Bicycle::bivariate(ring, &a, &b)?) % 2, 0);
    }

    #[test]
    fn hypergraph_products_are_css(rows in prop::array::uniform2(prop::collection::vec(prop::collection::vec(0..5usize, 0..4), 0..5))) {
        let [first, second] = rows.map(|rows| SparseMatrix::from_rows(5, rows).unwrap());
        assert_invariants(&CssCode::hypergraph_product(&first, &second)?);
    }
}

#[test]
fn the_catalogue_has_the_published_sizes() {
    let published_k = [
        12, 8, 8, 12, 12, 12, 16, 4, 6, 6, 12, 6, 6, 28, 28, 12, 14, 14, 12, 12, 12, 8, 16, 14, 20, 20, 16, 18, 24, 12,
        14, 16, 14, 24, 24, 6, 16, 10, 22, 10, 12, 6, 16, 18, 24, 16,
    ];
    assert_eq!(catalogue::entries().len(), published_k.len());
    for (entry, k) in catalogue::entries().iter().zip(published_k) {
        let bicycle: Bicycle = entry.name().parse().unwrap();
        assert_eq!(bicycle.to_string(), entry.formula());
        assert_eq!(bicycle.code().n().to_string(), entry.name().trim_matches(char::is_alphabetic));
        assert_eq!(checked_k(bicycle), k, "{}", entry.name());
    }
}

#[test]
fn the_other_families_of_the_catalogue_have_their_sizes() {
    let others: Vec<_> = catalogue::all().skip(catalogue::entries().len()).collect();
    assert_eq!(others.iter().map(|entry| built(entry.name()).k()).collect::<Vec<_>>(), [20, 12, 42, 32, 38, 34, 40]);
    for entry in others {
        let construction: Construction = entry.name().parse().unwrap();
        assert_eq!(construction.css.n().to_string(), entry.name().trim_matches(char::is_alphabetic));
        assert_eq!((&*construction.formula, construction.distance), (entry.formula(), Some(entry.distance())));
    }
}

fn built(text: &str) -> CssCode {
    let code = text.parse::<Construction>().unwrap().css;
    assert_invariants(&code);
    code
}

#[test]
fn other_families_have_their_known_sizes() {
    for (text, n, k) in [
        ("surface:4", 16, 1),
        ("surface:7", 49, 1),
        ("toric:5", 50, 2),
        ("colour:3", 7, 1),
        ("color:7", 37, 1),
        ("lp:16:1,1,1,1,1/1,x^2,x^4,x^7,x^11/1,x^3,x^10,x^14,x^15", 544, 80),
        ("2bga:D6:1+a^4:1+b*a^4+a^3+a^4+ba^2+a", 24, 8),
        ("2bga:C6xC6:a^3+b+b^2:b^3+a+a^-4", 72, 12),
        ("twisted:10,6,4:1+x+x⁻²y:1+y+xy²", 120, 8),
        ("twisted:17,5,-7:1+x+y^-4:1+y+x^4", 170, 16),
    ] {
        let code = built(text);
        assert_eq!((code.n(), code.k()), (n, k), "{text}");
    }
    assert_eq!(built("twisted:6,12,0:x^3+y+y^2:y^3+x+x^2"), built("bb144"));
    assert_eq!(built("qc:5:1+x^4,x+x^2:x^3+x^4,1+x"), built("gb:5:1+x^4:x+x^2"));
    assert_eq!(built("lp:1:1,1,0/0,1,1/1,0,1"), built("toric:3"));
    assert_eq!(built("lp:6,6:x^3+y+y^2:y^3+x^5+x^4"), built("bb72"));
}

#[test]
fn groups_have_their_orders_and_relations() {
    for (text, order, relation) in [
        ("D5", 10, "abab"),
        ("M7,3,2", 21, "bab^-1a^-2"),
        ("S4", 24, "ababab"),
        ("A4xC2", 24, "ababcc"),
        ("A5", 60, "b^5a^3"),
        ("C4.2(a^-1;a^2)", 8, "abab^3"),
        ("C2xC4.3(a,b).2(a,ab,c^2)", 48, "dbd^-1b^-1a"),
    ] {
        let group: Group = text.parse().unwrap();
        assert_eq!((group.order(), group.parse_sum(relation).unwrap()), (order, vec![0]), "{text}");
        assert_eq!(group.parse_sum(if order == 48 { "bd+db" } else { "ab+ba" }).unwrap().len(), 2);
        built(&format!("2bga:{text}:1+a+ab:1+b+ba^2"));
    }
    for (text, cause) in [
        ("2bga:S9:1:1", "too large"),
        ("2bga:M7,3,3:1:1", "modulo"),
        ("2bga:C4.2(a^2):1:1", "no automorphism"),
        ("2bga:C5.2(a^2):1:1", "must fix"),
        ("2bga:C4.2(a^3;a):1:1", "must fix"),
        ("2bga:C2xC2.2(a):1:1", "one word for each"),
        ("2bga:C4.9999(a):1:1", "too large"),
        ("twisted:10,6:1:1", "twisted:α,β,γ"),
        ("twisted:0,6,4:1:1", "ring size"),
        ("qc:5:1,x:1,1", "do not commute"),
        ("2bga:C4:1+b:1", "bad term"),
        ("2bga:C4:1+é:1", "bad term"),
        ("lp:3:1,x/1", "same length"),
        ("colour:4", "odd"),
        ("surface:99999999999", "limit"),
    ] {
        assert!(text.parse::<Construction>().unwrap_err().to_string().contains(cause), "{text}");
    }
}

#[test]
fn mistakes_are_named() {
    let hx = SparseMatrix::from_rows(3, [vec![0, 1], vec![1, 2]]).unwrap();
    let hz = SparseMatrix::from_rows(3, [vec![0, 1, 2], vec![], vec![0, 1]]).unwrap();
    assert_eq!(CssCode::new(hx, hz), Err(Error::NotCommuting { x_row: 1, z_row: 2 }));
    for (text, cause) in [
        ("bb145", "unknown code"),
        ("ub:63:1+z:3", "bad polynomial"),
        ("ub:63:1+x", "ub:SIZE:A:POWER"),
        ("bb:12:x:y", "bb:L,M"),
        ("coprime:4,6:1+pi:pi", "not coprime"),
        ("gb:0:1:1", "ring size"),
        ("gb:1000000:1:1", "limit"),
    ] {
        assert!(text.parse::<Bicycle>().unwrap_err().to_string().contains(cause), "{text}");
    }
}

fn code_of(formula: &str) -> CssCode {
    formula.parse::<codes::Construction>().unwrap_or_else(|error| panic!("{formula}: {error}")).css
}

#[test]
fn ghp_takes_b_as_panteleev_and_kalachev_print_it_and_lp_transposes_it() {
    let (a, b) = ("1+x+x^14+x^16+x^22", "1+x^3+x^13+x^20+x^42");
    assert_eq!([code_of(&format!("ghp:63:{a}:{b}")).k(), code_of(&format!("lp:63:{a}:{b}")).k()], [28, 4]);
    assert_eq!(code_of(&format!("ghp:63:{a}:{b}")), code_of(&format!("gb:63:{a}:{b}")));
    assert_eq!(code_of("ghp:3,5:1,x/y,xy:x,y^2,1"), code_of("lp:3,5:1,x/y,xy:x^-1/y^-2/1"));
}

#[test]
fn formulas_are_read_as_papers_print_them() {
    for (printed, typed) in [
        ("bb:12,6:x³ + y + y²:𝑦³+𝑥+x¹⁴", "bb:12,6:x^3+y+y^2:y^3+x+x^2"),
        ("bb:6,6:1 − x⁻¹·y:$x^{−2} + (xy)^2 \\cdot y^(-1)$", "bb:6,6:1+x^5y:x^4+x^2y"),
        ("bb:6,6:(1+x)(1+y):x(1+y)^2", "bb:6,6:1+y+x+xy:x+xy^2"),
        ("coprime:3,5:1+\\pi+\\pi^{2}:π+π³+pi^8", "coprime:3,5:1+pi+pi^2:pi+pi^3+pi^8"),
        ("2bga:D6:1+r^{4}:1+a^{1}+sr²+(rs)^3", "2bga:D6:1+a^4:1+a+ba^2+ab"),
        ("2bga:C3xD4:1+ar:1+s", "2bga:C3xD4:1+ab:1+c"),
    ] {
        assert_eq!(code_of(printed), code_of(typed), "{printed}");
    }
    for bad in
        ["gb:5:x2:1", "gb:5:x²3:1", "gb:5:(1+x:1", "gb:5:(1+x)^-1:1", "gb:5:(1+x)^99:1", "gb:5:x+:1", "2bga:D3xD4:r:1"]
    {
        assert!(bad.parse::<codes::Construction>().is_err(), "{bad}");
    }
}
