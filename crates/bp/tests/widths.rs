//! The kernels for one syndrome and for a few give the bits of the full lanes, and sum-product's follows `f64`.

use bp::{Backend, Batch, BpDecoder, Decoder, Lanes, Member, Method, Precision, Problem, Scale, Schedule, Settings};
use gf2::{BitMatrix, BitVector, SparseMatrix, words};
use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const SCHEDULES: [Schedule; 4] = [Schedule::Parallel, Schedule::Serial, Schedule::Layered, Schedule::Coloured];
const METHODS: [Method; 3] = [Method::MinSum(Scale::Adaptive), Method::MinSum(Scale::Fixed(0.7)), Method::SumProduct];
/// Checks, variables and the most checks of a variable.
type Shape = (usize, usize, usize);
/// Short rows, long rows, light columns, whole words, and next to nothing.
const SHAPES: [Shape; 8] = [(70, 150, 7), (9, 101, 7), LIGHT[0], LIGHT[1], LIGHT[2], (64, 64, 7), (1, 1, 1), (3, 0, 3)];
/// One for each loop of the serial schedule's kernel for one syndrome.
const LIGHT: [Shape; 3] = [(40, 101, 3), (50, 90, 4), (80, 99, 6)];

/// Columns of any weight, and now and then a prior of 0, ½, 1 or above ½.
fn irregular(random: &mut Random, (checks, variables, heaviest): Shape) -> Problem {
    let column = |_| {
        let weight = random.random_range(0..=heaviest);
        index::sample(random, checks, weight).into_vec()
    };
    let columns = SparseMatrix::from_rows(checks, (0..variables).map(column)).unwrap();
    let prior = |_| *[0.0, 0.5, 0.8, 1.0].get(random.random_range(0..60)).unwrap_or(&random.random_range(0.01..0.1));
    Problem::new(columns.transpose(), (0..variables).map(prior).collect()).unwrap()
}

fn syndromes(random: &mut Random, problem: &Problem, count: usize) -> BitMatrix {
    let syndrome = |_| {
        let error: BitVector = problem.priors().iter().map(|&prior| random.random_bool(prior)).collect();
        problem.graph().checks().mul_vector(&error).unwrap()
    };
    BitMatrix::from_rows(problem.check_count(), &(0..count).map(syndrome).collect::<Vec<_>>()).unwrap()
}

/// After each step of the last lane: whether it converged, its decision and its posteriors.
fn trace(lanes: &mut Lanes, syndrome: &[u64], steps: usize) -> Vec<(bool, Vec<u64>, Vec<f64>)> {
    let (lane, count) = (lanes.idle().len() - 1, lanes.problem().variable_count());
    lanes.start(lane, syndrome, 0);
    let mut trace = Vec::new();
    while lanes.running().contains(lane) && trace.len() < steps {
        let converged = lanes.step().converged.contains(lane);
        let (mut decision, mut posteriors) = (vec![0; words::count(count)], vec![0.0; count]);
        lanes.decision(lane, &mut decision);
        lanes.posteriors(lane, &mut posteriors);
        trace.push((converged, decision, posteriors));
    }
    trace
}

fn every_setting(iterations: u32) -> impl Iterator<Item = Settings> {
    METHODS.into_iter().flat_map(move |method| SCHEDULES.map(|schedule| Settings::new(method, schedule, iterations)))
}

#[test]
fn every_width_on_every_back_end_takes_the_same_steps() {
    // Enough for the parallel schedule to nudge the priors.
    const STEPS: usize = 135;
    let mut random = Random::seed_from_u64(1);
    let mut long_runs = 0;
    for (shape, settings) in SHAPES.into_iter().flat_map(|shape| every_setting(999).map(move |one| (shape, one))) {
        let problem = irregular(&mut random, shape);
        let shots = syndromes(&mut random, &problem, 2);
        let noise: BitVector = (0..shape.0).map(|_| random.random_bool(0.4)).collect();
        let watched = random.random_range(0..2) * shape.0 / 2..shape.0;
        let traces = |backend, count| {
            let mut lanes = Lanes::new(&problem, &settings.with_backend(backend), &[Member::default()]).unwrap();
            lanes.watch(watched.clone());
            [noise.words(), shots.row_words(0), shots.row_words(1)].map(|syndrome| {
                lanes.fit(count);
                let is_serial_min_sum = settings.schedule == Schedule::Serial && settings.method != Method::SumProduct;
                if is_serial_min_sum && count == 1 && LIGHT.contains(&shape) && backend != Backend::Portable {
                    assert_eq!(lanes.idle().len(), 1, "{shape:?} does not reach the kernel for one syndrome");
                }
                trace(&mut lanes, syndrome, STEPS)
            })
        };
        let expected = traces(Backend::Portable, 99);
        long_runs += usize::from(expected[0].len() == STEPS);
        for backend in Backend::available() {
            for count in [1, 5, 99] {
                assert!(traces(backend, count) == expected, "{shape:?} {settings:?} on {backend} for {count}");
            }
        }
    }
    assert!(long_runs > 15, "{long_runs}");
}

#[test]
fn a_decoder_that_changes_width_keeps_up_with_its_priors() {
    const SHOTS: usize = 20;
    let mut random = Random::seed_from_u64(2);
    for (shape, settings) in SHAPES[..3].iter().flat_map(|&shape| every_setting(12).map(move |one| (shape, one))) {
        let problem = irregular(&mut random, shape);
        let shots = syndromes(&mut random, &problem, SHOTS);
        let mut decoder = BpDecoder::new(&problem, &settings).unwrap();
        for _ in 0..2 {
            let priors: Vec<_> = (0..shape.1).map(|_| random.random_range(0.01..0.2)).collect();
            decoder.set_priors(&priors).unwrap();
            let change = |shot: usize| (0..shot % 3).map(|step| (shot + step, [0.5, 0.3][step])).collect();
            let changes: Vec<Vec<_>> = (0..SHOTS).map(change).collect();
            let mut fresh = BpDecoder::new(&problem.with_priors(priors).unwrap(), &settings).unwrap();
            let expected = fresh.decode_shots(&Batch::new(&shots).with_changes(&changes)).unwrap();
            for rows in [0..1, 1..2, 2..3, 3..4, 4..9, 9..SHOTS] {
                let part = BitMatrix::from_rows(shape.0, &rows.clone().map(|row| shots.row(row)).collect::<Vec<_>>());
                let part = part.unwrap();
                let found = decoder.decode_shots(&Batch::new(&part).with_changes(&changes[rows.clone()])).unwrap();
                rows.enumerate().for_each(|(at, row)| assert_eq!(found.get(at), expected.get(row), "{settings:?}"));
            }
        }
    }
}

#[test]
fn sum_product_on_odds_differs_from_the_oracle_by_rounding() {
    /// Beyond this, tanh is so near 1 that either side's rounding shows.
    const TELLING: f64 = 15.0;
    let mut random = Random::seed_from_u64(3);
    let mut compared = 0;
    for schedule in SCHEDULES.repeat(5) {
        let problem = irregular(&mut random, (40, 150, 7));
        let shots = syndromes(&mut random, &problem, 1);
        let member = Member::repeating(index::sample(&mut random, 40, 6).into_vec());
        let [found, expected] = [Precision::I16, Precision::F64].map(|precision| {
            let settings = Settings::new(Method::SumProduct, schedule, 2).with_precision(precision);
            trace(&mut Lanes::new(&problem, &settings, std::slice::from_ref(&member)).unwrap(), shots.row_words(0), 2)
        });
        assert_eq!(found.len(), expected.len());
        for ((_, _, found), (_, _, expected)) in found.iter().zip(&expected) {
            for (found, expected) in found.iter().zip(expected) {
                let gap = found.clamp(-TELLING, TELLING) - expected.clamp(-TELLING, TELLING);
                assert!(gap.abs() < 1e-4, "{schedule:?}: {found} for {expected}");
                compared += usize::from(expected.abs() < TELLING);
            }
        }
    }
    assert!(compared > 3000);
}
