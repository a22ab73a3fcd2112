//! Hunts against brute force, and against themselves when they are split or resumed.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;
use std::time::Duration;

use codes::{Construction, CssCode, Group, Pauli};
use gf2::BitVector;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use search::{Family, Hunt, Leader, Outcome, Record};

fn run(hunt: &Hunt) -> Outcome {
    hunt.run(Record::default(), |_| {}).unwrap()
}

/// The distance for each n and k.
fn distances<'a>(leaders: impl IntoIterator<Item = &'a Leader>) -> BTreeMap<(usize, usize), usize> {
    let mut best = BTreeMap::new();
    for leader in leaders {
        let own = best.entry((leader.n(), leader.k())).or_default();
        *own = leader.upper().max(*own);
    }
    best
}

/// Every polynomial of so many terms with the term 1, over a group whose elements are all a^i·b^j.
fn polynomials(name: &str, term_count: u32) -> Vec<String> {
    let group: Group = name.parse().unwrap();
    let words =
        (0..group.order().pow(2)).map(|digits| format!("a^{}b^{}", digits / group.order(), digits % group.order()));
    let words: BTreeMap<_, _> = words.map(|word| (group.parse_sum(&word).unwrap()[0], word)).collect();
    assert_eq!(words.len(), group.order());
    let sets = (0..1u32 << group.order()).filter(|set| set & 1 == 1 && set.count_ones() == term_count);
    let text = |set: u32| {
        words
            .iter()
            .filter(|&(element, _)| set >> element & 1 == 1)
            .map(|(_, word)| &**word)
            .collect::<Vec<_>>()
            .join("+")
    };
    sets.map(text).collect()
}

fn brute_force(groups: &[&str], [a_count, b_count]: [u32; 2]) -> BTreeMap<(usize, usize), usize> {
    let mut best = BTreeMap::new();
    for name in groups {
        let (group, of_b): (Group, _) = (name.parse().unwrap(), polynomials(name, b_count));
        for (a, b) in polynomials(name, a_count).iter().flat_map(|a| of_b.iter().map(move |b| (a, b))) {
            let code = codes::TwoBlock::over_group(&group, a, b).unwrap().code();
            if code.k() > 0 && symmetry::part_count(&code.checks(Pauli::X).vstack(code.checks(Pauli::Z)).unwrap()) == 1
            {
                let own = best.entry((code.n(), code.k())).or_insert(0);
                *own = distance::exact(&code, &distance::Settings::default().with_reject_at(*own))
                    .unwrap()
                    .upper()
                    .max(*own);
            }
        }
    }
    best
}

#[test]
fn skipping_equivalent_codes_loses_none() {
    for (family, n, terms, groups) in [
        (Family::Generalized, 28, [3, 3], &["C14xC1"][..]),
        (Family::Bivariate, 24, [3, 3], &["C12xC1", "C6xC2"]),
        (Family::Bivariate, 18, [4, 4], &["C9xC1", "C3xC3"]),
        (Family::TwoBlockGroup, 16, [4, 4], &["D4", "C4.2(a^3;a^2)"]),
        (Family::TwoBlockGroup, 20, [2, 4], &["D5"]),
        (Family::TwoBlockGroup, 28, [2, 3], &["D7"]),
    ] {
        let mut hunt = Hunt::new(family, n..=n, (terms[0] + terms[1]) as usize);
        hunt.terms = Some(terms[0] as usize);
        let outcome = run(&hunt);
        assert!(outcome.is_exhaustive && outcome.leaders.iter().all(Leader::is_proved));
        assert_eq!(distances(&outcome.leaders), brute_force(groups, terms), "{family} {n}");
    }
}

/// By ranks alone, and from the formula.
fn assert_sound(leader: &Leader, weight: usize) {
    let found = leader.formula().parse::<Construction>().unwrap().css;
    let code = CssCode::new(found.checks(Pauli::X).clone(), found.checks(Pauli::Z).clone()).unwrap();
    let rank = |pauli| code.checks(pauli).to_dense().rank();
    assert_eq!((code.n(), code.n() - rank(Pauli::X) - rank(Pauli::Z), code.weight()), (leader.n(), leader.k(), weight));
    let (pauli, qubits) = leader.witness();
    let witness = BitVector::from_support(code.n(), qubits.iter().copied()).unwrap();
    assert_eq!(witness.weight(), leader.upper());
    assert!(code.checks(pauli.dual()).mul_vector(&witness).unwrap().is_zero());
    assert!(!code.checks(pauli).to_dense().echelon().contains(&witness).unwrap());
}

/// Stops it as Ctrl-C would, once it reports a code.
fn stopped_early(hunt: &Hunt, record: Record) -> Outcome {
    let mut hunt = hunt.clone();
    hunt.interrupt = Default::default();
    hunt.run(record, |progress| _ = hunt.interrupt.fetch_or(progress.news.contains("best"), Ordering::Relaxed)).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_code_found_has_its_k_and_its_witness(
        family in prop::sample::select(vec![Family::Generalized, Family::Bivariate, Family::TwoBlockGroup]),
        order in prop::sample::select(vec![12, 14, 16, 18, 20, 21, 24]),
        weight in 4..8usize,
    ) {
        run(&Hunt::new(family, 2 * order..=2 * order, weight)).leaders.iter().for_each(|leader| assert_sound(leader, weight));
    }
}

#[test]
fn codes_that_are_drawn_at_random_are_sound_too() {
    for (family, n, weight) in
        [(Family::QuasiCyclic, 72, 8), (Family::QuasiCyclic, 80, 6), (Family::Generalized, 60, 16)]
    {
        let mut hunt = Hunt::new(family, n..=n, weight);
        hunt.duration = Some(Duration::from_secs(600));
        let outcome = stopped_early(&hunt, Record::default());
        assert!(!outcome.is_exhaustive && !outcome.leaders.is_empty());
        outcome.leaders.iter().for_each(|leader| assert_sound(leader, weight));
    }
}

#[test]
fn published_codes_are_found() {
    for (n, k, d) in [(72, 12, 6), (90, 8, 10), (120, 8, 12), (144, 12, 12), (170, 16, 10)] {
        let leaders = run(&Hunt::new(Family::Bivariate, n..=n, 6).with_k(k..=k)).leaders;
        assert_eq!(leaders.iter().map(|leader| (leader.k(), leader.lower())).collect::<Vec<_>>(), [(k, d)]);
        assert_sound(&leaders[0], 6);
    }
}

#[test]
fn threads_shards_and_stops_change_no_distance() {
    let hunt = Hunt::new(Family::Bivariate, 36..=42, 8);
    let on_threads = |count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(|| run(&hunt));
    let (whole, parallel) = (on_threads(1), on_threads(3));
    assert!(whole.leaders.iter().map(Leader::formula).eq(parallel.leaders.iter().map(Leader::formula)));

    let shards = ["1/3", "2/3", "3/3"].map(|shard| run(&hunt.clone().with_shard(shard).unwrap()));
    assert_eq!(distances(shards.iter().flat_map(|shard| &shard.leaders)), distances(&whole.leaders));
    assert_eq!(shards.iter().map(|shard| shard.screened).sum::<u64>(), whole.screened);

    let reread = |outcome: &Outcome| Record::from_text(&outcome.record.to_text()).unwrap();
    assert_eq!(reread(&whole), whole.record);
    let part = run(&Hunt::new(Family::Bivariate, 36..=38, 8));
    let stopped = stopped_early(&hunt, reread(&part));
    let resumed = hunt.run(reread(&stopped), |_| {}).unwrap();
    assert!(resumed.is_exhaustive && resumed.screened <= whole.screened - part.screened);
    assert_eq!(distances(&resumed.leaders), distances(&whole.leaders));
}

#[test]
fn a_record_must_be_sound_and_of_the_same_search() {
    let hunt = Hunt::new(Family::Generalized, 30..=30, 6);
    let text = run(&hunt).record.to_text();
    for (old, new, cause) in [
        ("\"k\":4", "\"k\":6", "damaged"),
        ("\"witness\":[", "\"witness\":[29,", "damaged"),
        ("\"mbbp search\":1", "\"mbbp search\":2", "later version"),
        ("mbbp search", "shots", "not the start"),
        ("\"weight\":6", "\"weight\":8", "weight is 8 and not 6"),
    ] {
        let resumed = Record::from_text(&text.replace(old, new)).and_then(|record| hunt.run(record, |_| {}));
        assert!(resumed.is_err_and(|error| error.to_string().contains(cause)), "{new}");
    }
    let without_codes: Vec<_> = text.lines().filter(|line| !line.contains("witness")).collect();
    let edited = Record::from_text(&without_codes.join("\n").replace("0.0", "0")).unwrap();
    assert_eq!(distances(&hunt.run(edited, |_| {}).unwrap().leaders), distances(&run(&hunt).leaders));
}

#[test]
fn hunts_without_a_code_or_an_end_are_refused() {
    for (hunt, cause) in [
        (Hunt::new(Family::Bivariate, 71..=71, 6), "must be even"),
        (Hunt::new(Family::Bivariate, 72..=72, 3), "from 4 to 16"),
        (Hunt::new(Family::Bivariate, 72..=72, 6).with_k(5..=5), "is even"),
        (Hunt::new(Family::Generalized, 72..=72, 6).with_k(80..=80), "below n"),
        (Hunt::new(Family::TwoBlockGroup, 70..=70, 6), "non-abelian"),
        (Hunt::new(Family::QuasiCyclic, 94..=94, 8), "6, 8"),
        (Hunt::new(Family::Bivariate, 400..=400, 12), "far too large"),
        (Hunt::new(Family::Bivariate, 10..=usize::MAX, 6), "far too large"),
    ] {
        assert!(hunt.run(Record::default(), |_| {}).is_err_and(|error| error.to_string().contains(cause)), "{hunt:?}");
    }
}
