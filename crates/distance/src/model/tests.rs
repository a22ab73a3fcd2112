//! Every shortcut against brute force, on models that have the structure that it uses and on models that lack it.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::faults::matrix;
use super::tableau::Random;
use super::*;

/// The detectors and the observables of a fault, a bit each.
type Effect = (u64, u64);

const MOST_FAULTS: usize = 44;

fn bits(random: &mut Random, len: usize, weights: std::ops::RangeInclusive<usize>) -> u64 {
    let mut places: Vec<_> = (0..len).collect();
    places.shuffle(random);
    places.into_iter().take(random.random_range(weights)).map(|place| 1 << place).sum()
}

/// Faults with distinct detectors, so that the distance is at least 3.
fn plain(
    random: &mut Random,
    detectors: usize,
    faults: usize,
    weights: std::ops::RangeInclusive<usize>,
) -> Vec<Effect> {
    let mut effects: Vec<_> =
        (0..faults).map(|_| (bits(random, detectors, weights.clone()), bits(random, 2, 0..=1))).collect();
    effects.sort_unstable();
    effects.dedup_by_key(|effect| effect.0);
    effects
}

/// Three rounds, in which each fault fires each of its checks early or late, as hooks do.
fn with_rounds(random: &mut Random, is_cyclic: bool) -> Vec<Effect> {
    const CHECKS: usize = 7;
    let mut effects: Vec<Effect> = (0..2 * CHECKS).map(|check| ((1 | 1 << CHECKS) << check, 0)).collect();
    let shifted = |bits: u64, shift: usize| (bits << shift | bits >> (CHECKS - shift)) % (1 << CHECKS);
    let mut faults = Vec::new();
    for (checks, observables) in plain(random, CHECKS, if is_cyclic { 2 } else { 11 }, 3..=4) {
        let late = checks & random.random::<u64>();
        let shifts = 0..if is_cyclic { CHECKS } else { 1 };
        faults.extend(shifts.map(|shift| (shifted(checks, shift), shifted(late, shift), observables)));
    }
    for (checks, late, observables) in faults {
        let hidden = if random.random_bool(0.05) { bits(random, CHECKS, 1..=1) * (1 | 1 << CHECKS) } else { 0 };
        effects
            .extend((0..2).map(|round| (((checks ^ late | late << CHECKS) ^ hidden) << (round * CHECKS), observables)));
    }
    effects
}

/// Two models side by side, and sums of a fault from each. They may share their observables.
fn with_sides(random: &mut Random) -> Vec<Effect> {
    let shift = 2 * random.random_range(0..2);
    let left = plain(random, 6, 9, 2..=3);
    let right: Vec<_> =
        plain(random, 6, 9, 2..=3).into_iter().map(|(fired, flipped)| (fired << 6, flipped << shift)).collect();
    let mut pick = |side: &[Effect]| *side.choose(random).unwrap();
    let sums: Vec<_> = (0..22).map(|_| (pick(&left), pick(&right))).map(|(a, b)| (a.0 ^ b.0, a.1 ^ b.1)).collect();
    [left, right, sums].concat()
}

/// All cyclic shifts of a few faults. Only with `is_invariant` do the observables share that symmetry.
fn cyclic(random: &mut Random, is_invariant: bool) -> Vec<Effect> {
    const SIZE: usize = 11;
    let mut effects = Vec::new();
    for (fired, flipped) in plain(random, SIZE, 3, 2..=4) {
        for shift in 0..SIZE {
            let flipped = if is_invariant { flipped } else { u64::from(random.random_bool(0.1)) };
            effects.push(((fired << shift | fired >> (SIZE - shift)) % (1 << SIZE), flipped));
        }
    }
    effects
}

fn model(kind: usize, is_spoilt: bool, seed: u64) -> Vec<Effect> {
    let random = &mut Random::seed_from_u64(seed);
    let mut effects = match kind {
        0 => plain(random, 14, 24, 1..=5),
        1 => plain(random, 16, 24, 1..=2),
        2 | 3 => with_rounds(random, kind == 3),
        4 => with_sides(random),
        5 | 6 => cyclic(random, kind == 5),
        _ => (0..12).map(|_| (bits(random, 6, 0..=4), bits(random, 2, 0..=1))).collect(),
    };
    if is_spoilt {
        effects.swap_remove(random.random_range(0..effects.len()));
        effects.push((bits(random, 12, 2..=4), bits(random, 2, 0..=1)));
    }
    effects.shuffle(random);
    effects.truncate(MOST_FAULTS);
    effects
}

fn matrices(effects: &[Effect]) -> [SparseMatrix; 2] {
    let rows = |bits: u64| (0..64).filter(move |place| bits >> place & 1 == 1);
    let detectors = matrix(21, effects.iter().map(|effect| rows(effect.0)));
    [detectors, matrix(4, effects.iter().map(|effect| rows(effect.1)))].map(|columns| columns.transpose())
}

/// The distance and the count. It takes the faults in turn, and keeps the lightest ways to each effect.
fn brute_force(effects: &[Effect]) -> Option<(usize, u128)> {
    let mut distinct = effects.to_vec();
    distinct.sort_unstable_by_key(|effect| (effect.0.trailing_zeros(), *effect));
    distinct.dedup();
    let mut ways = std::collections::BTreeMap::from([((0, 0), (0, 1))]);
    for (step, fault) in distinct.iter().enumerate() {
        for ((fired, flipped), (weight, count)) in ways.clone() {
            let known = ways.entry((fired ^ fault.0, flipped ^ fault.1)).or_insert((weight + 1, 0));
            *known = match known.0.cmp(&(weight + 1)) {
                std::cmp::Ordering::Less => *known,
                std::cmp::Ordering::Equal => (known.0, known.1 + count),
                std::cmp::Ordering::Greater => (weight + 1, count),
            };
        }
        let still_touched = distinct[step + 1..].iter().fold(0, |all, fault| all | fault.0);
        ways.retain(|(fired, _), _| fired & !still_touched == 0);
    }
    let logicals = || ways.iter().filter(|((_, flipped), _)| *flipped != 0).map(|(_, ways)| *ways);
    let distance = logicals().map(|(weight, _)| weight).min()?;
    Some((distance, logicals().filter(|ways| ways.0 == distance).map(|ways| ways.1).sum()))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_choice_of_shortcuts_gives_the_distance_and_the_count(kind in 0..8usize, is_spoilt: bool, seed: u64, some: u8) {
        const NO_SCOUT: u8 = !16;
        let effects = model(kind, is_spoilt, seed);
        let ([checks, observables], expected) = (matrices(&effects), brute_force(&effects));
        let structure = structure_of(checks, observables, Annotations::default()).unwrap();
        for (rules, count) in [(u8::MAX, false), (NO_SCOUT, false), (NO_SCOUT, true), (some, true), (some, false)] {
            let found = of_structure_with(&structure, &Settings::default().with_count(count), Rules::from_bits(rules));
            let Some((distance, lightest)) = expected else {
                prop_assert_eq!(found, Err(Error::NoLogicalError));
                continue;
            };
            let found = found.unwrap();
            prop_assert_eq!((found.lower, found.upper(), found.count), (distance, distance, count.then_some(lightest)));
            let (fired, flipped) = found.witness.iter().fold((0, 0), |sum, &fault| (sum.0 ^ effects[fault].0, sum.1 ^ effects[fault].1));
            prop_assert!(fired == 0 && flipped != 0);
        }
    }
}

/// Without this, the test above could pass with no shortcut ever applying.
#[test]
fn the_models_have_the_structures_that_they_are_built_for() {
    let faults = |kind, seed| {
        let [checks, observables] = matrices(&model(kind, false, seed));
        Faults::new(&checks.transpose(), &observables.transpose())
    };
    let models = |kind| (0..200).map(move |seed| faults(kind, seed)).filter(|faults| faults.short_logicals().is_none());
    let structure = |faults: &Faults| {
        structure_of(faults.faults_of.clone(), faults.observables_of.transpose(), Annotations::default()).unwrap()
    };
    assert!(models(4).filter(|faults| sides::find(faults, &structure(faults), false).unwrap().len() == 2).count() > 50);
    assert!(models(5).filter(|faults| symmetry::Symmetry::find(faults).orbits(faults.len()).len() <= 3).count() > 50);

    let distance = |faults: &Faults| {
        of_model(&faults.faults_of, &faults.observables_of.transpose(), &Settings::default()).map(|found| found.lower)
    };
    let gap = |faults: Faults| {
        let fold = Fold::new(&faults, structure(&faults).tracks().unwrap().of_checks().iter().copied())?;
        Some(distance(&faults).ok()? - distance(&fold.faults).ok()?)
    };
    let gaps: Vec<_> = models(2).filter_map(gap).collect();
    assert!([0, 1, 2, 3].iter().all(|gap| gaps.contains(gap)), "{gaps:?}");
}

#[test]
fn a_search_without_time_still_has_a_witness() {
    let code = "bb144".parse::<codes::Bicycle>().unwrap().code();
    let (checks, observables) = (code.checks(codes::Pauli::Z), code.logicals(codes::Pauli::Z).to_sparse());
    let found = of_model(checks, &observables, &Settings::default().with_timeout(std::time::Duration::ZERO)).unwrap();
    let witness = gf2::BitVector::from_support(144, found.witness.iter().copied()).unwrap();
    assert!(found.lower < 12 && checks.mul_vector(&witness).unwrap().is_zero());
    assert!(!observables.mul_vector(&witness).unwrap().is_zero());
}
