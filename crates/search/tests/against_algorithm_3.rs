//! The fast search against the paper's exhaustive one.

use std::collections::BTreeMap;

use polyring::CyclicRing;
use search::{Error, Settings, best_codes, candidates, front};

#[test]
fn classes_and_early_rejection_lose_no_code() {
    for (size, weight) in [(7, 6), (12, 6), (14, 6), (15, 6), (21, 6), (9, 8), (12, 8), (14, 8), (15, 8)] {
        let mut expected = BTreeMap::new();
        for bicycle in candidates(CyclicRing::new(size).unwrap(), weight, 6).unwrap() {
            let code = bicycle.code();
            if code.weight() == weight {
                let d = distance::exact(&code, &Default::default()).unwrap().upper();
                expected.entry(code.k()).and_modify(|best: &mut usize| *best = d.max(*best)).or_insert(d);
            }
        }
        let found = best_codes(&Settings::new(2 * size..=2 * size, weight), |_, _| {}).unwrap();
        assert!(!found.is_empty() && found.iter().all(|code| code.bicycle().code().k() == code.k()));
        assert_eq!(found.iter().map(|code| (code.k(), code.distance().lower())).collect::<BTreeMap<_, _>>(), expected);
    }
}

#[test]
fn algorithm_3_lists_every_pair() {
    // The trinomials that share a factor with x⁷ − 1 are the seven shifts of each of its two cubic factors.
    assert_eq!(candidates(CyclicRing::new(7).unwrap(), 6, 2).unwrap().count(), 14 * 2);
}

#[test]
fn direct_sums_are_flagged_and_the_front_drops_beaten_codes() {
    let found = best_codes(&Settings::new(14..=30, 6), |_, _| {}).unwrap();
    let with = |n, k| found.iter().find(|code| (code.n(), code.k()) == (n, k)).unwrap();
    assert_eq!((with(14, 6).copies(), with(28, 12).copies()), (1, 2));
    assert!(front(&found).contains(&with(14, 6)));
    assert!(with(30, 4).distance().lower() <= with(30, 8).distance().lower() && !front(&found).contains(&with(30, 4)));
}

#[test]
fn impossible_searches_are_refused() {
    let run = |qubits, weight| best_codes(&Settings::new(qubits, weight), |_, _| {}).unwrap_err();
    assert_eq!(run(30..=30, 7), Error::Weight(7));
    assert_eq!(run(31..=31, 6), Error::NoSize(31, 31));
    assert_eq!(run(400..=400, 20), Error::TooManyPolynomials(400));
}
