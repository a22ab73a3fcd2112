//! On data with a known answer, the intervals hold it about as often as they claim, and what cannot be known is refused.

use fit::{Curve, Error, Figure, Point, Unit};
use rand::SeedableRng;
use rand_distr::{Binomial, Distribution};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const DATA_SETS: u64 = 200;

fn draw(random: &mut Random, x: f64, shots: u64, failing: f64) -> Point {
    Point::new(x, shots as f64, Binomial::new(shots, failing).unwrap().sample(random) as f64)
}

fn curves(random: &mut Random, sizes: &[f64], rates: &[f64], shots: u64, law: impl Fn(f64, f64) -> f64) -> Vec<Curve> {
    let curve =
        |&size: &f64| Curve { size, points: rates.iter().map(|&p| draw(random, p, shots, law(size, p))).collect() };
    sizes.iter().map(curve).collect()
}

fn spaced(low: f64, high: f64, count: u32) -> Vec<f64> {
    (0..count).map(|place| low + (high - low) * f64::from(place) / f64::from(count - 1)).collect()
}

/// A refusal counts as a miss. The intervals must also be no wider than their scatter calls for.
fn assert_covers(name: &str, truth: f64, figure: impl Fn(&mut Random) -> Option<Figure>) {
    let figures: Vec<_> = (0..DATA_SETS).filter_map(|seed| figure(&mut Random::seed_from_u64(seed))).collect();
    let covering = figures.iter().filter(|figure| (figure.low..=figure.high).contains(&truth)).count();
    let mean = |term: &dyn Fn(&Figure) -> f64| figures.iter().map(term).sum::<f64>() / figures.len() as f64;
    let (scatter, width) =
        (mean(&|figure| (figure.value - truth).powi(2)).sqrt(), mean(&|figure| figure.high - figure.low));
    println!("{name}: {covering} of {DATA_SETS}, at a width of {:.1} deviations", width / scatter);
    assert!(
        covering >= 180 && width < 9.0 * scatter,
        "{name}: {covering} cover, {width} wide at a scatter of {scatter}"
    );
}

fn scaled(size: f64, p: f64) -> f64 {
    (p - 0.103) * size.powf(1.0 / 1.46)
}

#[test]
fn a_threshold_is_covered_whatever_the_curve() {
    let of = |sizes: &[f64], rates: &[f64], shots, law: &dyn Fn(f64, f64) -> f64, random: &mut Random| {
        fit::threshold(&curves(random, sizes, rates, shots, law)).ok().map(|found| found.threshold)
    };
    let quadratic = |size, p| 0.25 + 1.8 * scaled(size, p) + 2.0 * scaled(size, p).powi(2);
    assert_covers("quadratic", 0.103, |random| {
        of(&[8.0, 12.0, 16.0], &spaced(0.095, 0.11, 6), 20_000, &quadratic, random)
    });
    assert_covers("few shots", 0.103, |random| {
        of(&[8.0, 12.0, 16.0], &spaced(0.09, 0.115, 6), 1000, &quadratic, random)
    });
    // Neither of these two has a form that is fitted.
    let saturating = |size, p| 0.25 * (1.0 + (8.0 * scaled(size, p)).tanh());
    assert_covers("tanh", 0.103, |random| of(&[5.0, 9.0, 17.0], &spaced(0.06, 0.16, 11), 50_000, &saturating, random));
    let power = |size: f64, p: f64| 0.03 * (p / 0.01).powf((size + 1.0) / 2.0);
    assert_covers("power", 0.01, |random| of(&[3.0, 5.0, 7.0], &spaced(0.005, 0.014, 7), 100_000, &power, random));
    assert_covers("two sizes", 0.01, |random| of(&[3.0, 7.0], &spaced(0.007, 0.013, 4), 10_000, &power, random));
    assert_covers("crossing", 0.01, |random| {
        let both = curves(random, &[3.0, 7.0], &spaced(0.006, 0.014, 5), 100_000, power);
        fit::crossing(&both[0].points, &both[1].points)
    });
}

/// The chance of an odd number of flips, round by round.
fn after(rounds: u32, rate: f64, at_first: f64) -> f64 {
    (0..rounds).fold(at_first, |flipped, _| flipped * (1.0 - rate) + (1.0 - flipped) * rate)
}

#[test]
fn lambda_and_the_distance_for_a_target_are_covered() {
    let rate = |distance: u32| 0.02 / 3f64.powf(f64::from(distance + 1) / 2.0);
    let found = |shots: u64, random: &mut Random| {
        let point = |distance: u32| {
            draw(random, distance.into(), shots, after(3 * distance, rate(distance), 0.0))
                .with_unit(Unit::round((3 * distance).into(), 1.0))
        };
        fit::suppression(&[3, 5, 7, 9, 11].map(point)).ok()
    };
    assert_covers("many failures", 3.0, |random| Some(found(1_000_000, random)?.lambda));
    assert_covers("few failures", 3.0, |random| Some(found(1000, random)?.lambda));
    let needed = (1..).step_by(2).find(|&distance| rate(distance) <= 1e-12).unwrap();
    assert_covers("distance", needed.into(), |random| found(2000, random)?.distance_for(1e-12));
}

#[test]
fn a_rate_per_round_and_the_ends_are_covered() {
    for (qubits, rate, ends) in [(1, 0.03f64, 0.05), (12, 1e-5, 4e-5)] {
        let of_any = |of_one: f64| 1.0 - (1.0 - of_one).powi(qubits);
        let found = |random: &mut Random| {
            let point = |rounds: u32| draw(random, rounds.into(), 50_000, of_any(after(rounds, rate, ends)));
            fit::per_round(&[3, 5, 9, 25, 100].map(point), qubits.into()).ok()
        };
        assert_covers("rate", of_any(rate), |random| Some(found(random)?.rate));
        assert_covers("ends", of_any(ends), |random| Some(found(random)?.ends));
    }
    let few =
        [(1.0, 0.0), (3.0, 1.0), (10.0, 3.0), (30.0, 9.0)].map(|(rounds, errors)| Point::new(rounds, 3000.0, errors));
    assert!(fit::per_round(&few, 1.0).unwrap().ends.high > 0.0);
}

#[test]
fn what_the_data_cannot_settle_is_refused() {
    let random = &mut Random::seed_from_u64(1);
    let power = |size: f64, p: f64| 0.03 * (p / 0.01).powf((size + 1.0) / 2.0);
    for rates in [spaced(0.002, 0.008, 5), spaced(0.012, 0.018, 5)] {
        assert_eq!(fit::threshold(&curves(random, &[3.0, 5.0, 7.0], &rates, 100_000, power)), Err(Error::NoCrossing));
    }
    let rates = spaced(0.05, 0.15, 6);
    let is_fitted = |_: &u64| fit::threshold(&curves(random, &[3.0, 5.0], &rates, 10_000, |_, p| p)).is_ok();
    assert!((0..DATA_SETS).filter(is_fitted).count() <= 10, "curves that coincide have no threshold");

    let merging = |size: f64, p: f64| -(-12.0 * (p / 0.01).powi(2) / size).exp_m1() / 2.0;
    let (sizes, rates) = ([3.0, 5.0, 7.0, 9.0, 11.0], spaced(0.005, 0.06, 8));
    let is_fitted = |_: &u64| fit::threshold(&curves(random, &sizes, &rates, 10_000, merging)).is_ok();
    assert!((0..DATA_SETS).filter(is_fitted).count() <= 10, "nor have those that only merge");
    let guesses = [3.0, 5.0].map(|distance| draw(random, distance, 1000, 0.5).with_unit(Unit::round(30.0, 1.0)));
    assert_eq!(fit::suppression(&guesses), Err(Error::Saturated));

    let points =
        |counts: &[(f64, f64)]| Vec::from_iter(counts.iter().map(|&(x, errors)| Point::new(x, 1000.0, errors)));
    assert!(matches!(fit::suppression(&points(&[(3.0, 9.0), (5.0, 0.0)])), Err(Error::TooFew(_))));
    assert_eq!(fit::suppression(&points(&[(3.0, 50.0), (5.0, 90.0)])).unwrap().distance_for(1e-9), None);
    assert_eq!(fit::per_round(&points(&[(10.0, 495.0), (20.0, 507.0), (30.0, 499.0)]), 1.0), Err(Error::NoGrowth));
    assert_eq!(fit::per_round(&points(&[(10.0, 0.0), (20.0, 0.0)]), 1.0), Err(Error::NoGrowth));
    for bad in [(f64::NAN, 1.0), (0.0, 1.0), (3.0, 2000.0)] {
        assert_eq!(fit::suppression(&points(&[bad, (5.0, 1.0)])), Err(Error::BadPoint));
    }
}

#[test]
fn a_wrong_form_shows_and_a_small_code_that_drifts_is_left_out() {
    let floor = [(3.0, 9000.0), (5.0, 3000.0), (7.0, 2000.0), (9.0, 1900.0)];
    assert!(
        fit::suppression(&floor.map(|(distance, errors)| Point::new(distance, 1e6, errors))).unwrap().quality.is_bad()
    );

    let law = |size: f64, p: f64| 0.25 + 1.8 * scaled(size, p) + if size < 5.0 { 0.02 } else { 0.0 };
    let of = |sizes: &[f64]| {
        fit::threshold(&curves(&mut Random::seed_from_u64(2), sizes, &spaced(0.09, 0.115, 6), 1_000_000, law)).unwrap()
    };
    assert!(of(&[4.0, 8.0, 16.0]).quality.is_bad());
    let found = of(&[4.0, 8.0, 12.0, 16.0]);
    assert!(!found.quality.is_bad() && !found.uses(4.0, 0.1) && (found.threshold.value - 0.103).abs() < 3e-4);
    assert!((found.nu - 1.46).abs() < 0.1 && (found.rate(12.0, 0.1) - law(12.0, 0.1)).abs() < 1e-3);
}

#[test]
fn the_paired_test_counts_the_splits_that_are_as_uneven() {
    for only_one in 0..=12u32 {
        let is_as_uneven = |split: &u32| split.count_ones().abs_diff(6) >= only_one.abs_diff(6);
        let share = (0..1 << 12).filter(is_as_uneven).count() as f64 / 4096.0;
        assert!((fit::paired_p_value(only_one.into(), (12 - only_one).into()) - share).abs() < 1e-9);
    }
    // A split of a hundred million shots, 1.96 standard deviations from even.
    assert!((fit::paired_p_value(50_009_800, 49_990_200) - 0.05).abs() < 1e-3);
    assert_eq!(fit::paired_p_value(0, 0), 1.0);
}
