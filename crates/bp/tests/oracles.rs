//! Belief propagation against brute force, a textbook implementation, and explicitly repeated rows.

use bp::{Backend, BpDecoder, Decoder, Lanes, Member, Method, Precision, Problem, Scale, Schedule, Settings};
use gf2::{BitVector, SparseMatrix};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SCHEDULES: [Schedule; 4] = [Schedule::Parallel, Schedule::Serial, Schedule::Layered, Schedule::Coloured];

/// The f64 decoder, and then the kernel on each back end.
fn arithmetics(method: Method, schedule: Schedule) -> impl Iterator<Item = Settings> {
    [None].into_iter().chain(Backend::available().map(Some)).map(move |backend| {
        let settings = Settings::new(method, schedule, 1000);
        backend.map_or(settings.with_precision(Precision::F64), |backend| settings.with_backend(backend))
    })
}

/// The posteriors after exactly `steps` iterations, converged or not.
fn posteriors(problem: &Problem, settings: &Settings, member: Member, syndrome: u64, steps: usize) -> Vec<f64> {
    let mut lanes = Lanes::new(problem, settings, &[member]).unwrap();
    let lane = lanes.idle().len() - 1;
    lanes.start(lane, &[syndrome & ((1 << problem.check_count()) - 1)], 0);
    (0..steps).for_each(|_| _ = lanes.step());
    let mut posteriors = vec![0.0; problem.variable_count()];
    lanes.posteriors(lane, &mut posteriors);
    posteriors
}

/// Min-sum straight from its definition, on a dense table of check messages.
fn textbook(problem: &Problem, schedule: Schedule, scale: Scale, syndrome: u64, steps: i32) -> Vec<f64> {
    let (graph, n) = (problem.graph(), problem.variable_count());
    let layers = graph.layers();
    let mut messages = vec![vec![0.0; n]; problem.check_count()];
    let belief = |messages: &[Vec<f64>], v: usize| problem.llrs()[v] + messages.iter().map(|row| row[v]).sum::<f64>();
    for step in 1..=steps {
        let scale = if let Scale::Fixed(scale) = scale { scale } else { 1.0 - 0.5f64.powi(step) };
        let mut edges: Vec<_> =
            (0..messages.len()).flat_map(|c| graph.variables_of(c).iter().map(move |&v| (c, v))).collect();
        let group = |&(c, v): &(usize, usize)| {
            [0, v, c, layers.iter().position(|layer| layer.contains(&c)).unwrap()]
                [SCHEDULES.iter().position(|&s| s == schedule).unwrap()]
        };
        edges.sort_by_key(group);
        for together in edges.chunk_by(|a, b| group(a) == group(b)) {
            let before = messages.clone();
            for &(c, v) in together {
                let others =
                    graph.variables_of(c).iter().filter(|&&u| u != v).map(|&u| belief(&before, u) - before[c][u]);
                let sign =
                    others.clone().map(f64::signum).product::<f64>() * if syndrome >> c & 1 == 1 { -1.0 } else { 1.0 };
                messages[c][v] = scale * sign * others.map(f64::abs).fold(f64::MAX, f64::min);
            }
        }
    }
    (0..n).map(|v| belief(&messages, v)).collect()
}

/// Columns of weight at most 3 (4 for the heavier), and rows of weight at least 2.
fn loopy(heaviest: usize) -> impl Strategy<Value = Problem> {
    let columns = prop::collection::vec(prop::sample::subsequence((0..7).collect::<Vec<usize>>(), 0..=heaviest), 16);
    (columns, prop::collection::vec(0.02..0.3, 16))
        .prop_map(|(columns, priors)| {
            Problem::new(SparseMatrix::from_rows(7, columns).unwrap().transpose(), priors).unwrap()
        })
        .prop_filter("no row of weight one", |problem| problem.graph().checks().rows().all(|row| row.len() != 1))
}

/// Each check joins one earlier variable to two new ones.
fn tree() -> impl Strategy<Value = Problem> {
    (prop::collection::vec(0..100usize, 5), prop::collection::vec(0.01..0.9, 11)).prop_map(|(anchors, priors)| {
        let rows =
            anchors.iter().enumerate().map(|(check, anchor)| [anchor % (2 * check + 1), 2 * check + 1, 2 * check + 2]);
        Problem::new(SparseMatrix::from_rows(11, rows).unwrap(), priors).unwrap()
    })
}

fn largest_gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Default::default() })]

    #[test]
    fn sum_product_gives_the_marginals_of_a_tree(problem in tree(), syndrome in 0..32u64) {
        let mut mass = [[0.0; 2]; 11];
        for error in 0..1u64 << 11 {
            if problem.graph().checks().mul_vector(&BitVector::from_words(11, &[error]))?.words() == [syndrome] {
                (0..11).for_each(|v| mass[v][(error >> v & 1) as usize] += (-problem.cost(&[error])).exp());
            }
        }
        for schedule in SCHEDULES {
            let found = posteriors(&problem, &Settings::new(Method::SumProduct, schedule, 99), Member::default(), syndrome, 8);
            prop_assert!(largest_gap(&found, &mass.map(|[clear, flipped]| (clear / flipped).ln())) < 1e-8);
        }
    }

    #[test]
    fn min_sum_follows_its_definition(problem in loopy(4), syndrome: u64, scale in prop_oneof![Just(Scale::Adaptive), Just(Scale::Fixed(0.6))]) {
        for schedule in SCHEDULES {
            let expected = textbook(&problem, schedule, scale, syndrome, 3);
            for settings in arithmetics(Method::MinSum(scale), schedule) {
                let gap = largest_gap(&posteriors(&problem, &settings, Member::default(), syndrome, 3), &expected);
                let largest = expected.iter().fold(1.0, |largest, llr| llr.abs().max(largest));
                prop_assert!(gap < if settings.backend.is_none() { 1e-9 } else { 0.15 * largest }, "{:?} is off by {}", settings, gap);
            }
        }
    }

    #[test]
    fn row_weights_equal_explicit_repeats(problem in loopy(3), syndrome in 0..128u64, rows in prop::sample::subsequence((0..7).collect::<Vec<usize>>(), 0..7)) {
        let checks = problem.graph().checks();
        let copies = SparseMatrix::from_rows(16, rows.iter().map(|&row| checks.row(row)))?;
        let explicit = Problem::new(checks.vstack(&copies)?, problem.priors().to_vec())?;
        let repeated = rows.iter().enumerate().fold(syndrome, |bits, (copy, row)| bits | (syndrome >> row & 1) << (7 + copy));
        for method in [Method::MinSum(Scale::Adaptive), Method::SumProduct] {
            for settings in arithmetics(method, Schedule::Parallel).chain(arithmetics(method, Schedule::Serial)) {
                let is_kernel = settings.backend.is_some() && method != Method::SumProduct;
                let steps = if is_kernel { 30 } else { 2 };
                let weighted = posteriors(&problem, &settings, Member::repeating(rows.clone()), syndrome, steps);
                let gap = largest_gap(&weighted, &posteriors(&explicit, &settings, Member::default(), repeated, steps));
                prop_assert!(gap <= if is_kernel { 0.0 } else { 1e-4 }, "{:?} is off by {}", settings, gap);
            }
        }
    }

    #[test]
    fn soft_output_agrees_with_the_decision(problem in loopy(4), syndrome in 0..128u64) {
        let syndrome = BitVector::from_words(7, &[syndrome]);
        for settings in SCHEDULES.into_iter().flat_map(|schedule| arithmetics(Method::MinSum(Scale::Adaptive), schedule)) {
            let (decoding, posteriors) = BpDecoder::new(&problem, &settings)?.decode_soft(&syndrome)?;
            prop_assert_eq!(&posteriors.iter().map(|&llr| llr < 0.0).collect::<BitVector>(), &decoding.correction);
            prop_assert_eq!(decoding.report.status.is_solved(), problem.graph().checks().mul_vector(&decoding.correction)? == syndrome);
        }
    }
}

#[test]
fn memory_mixes_the_prior_with_the_last_posterior() {
    // One check on two variables: the message to the first is minus the second's prior, with its memory.
    let problem = Problem::new(SparseMatrix::from_rows(2, [[0, 1]]).unwrap(), vec![0.1, 0.2]).unwrap();
    let (a, b) = (problem.llrs()[0], problem.llrs()[1]);
    let expected = (0.75 * a + 0.25 * (a - b)) - (0.75 * b + 0.25 * (b - a));
    let mut member = Member::default();
    member.memory = (0.25, 0.25);
    for settings in arithmetics(Method::MinSum(Scale::Fixed(1.0)), Schedule::Layered).skip(1) {
        assert!(largest_gap(&posteriors(&problem, &settings, member.clone(), 1, 2), &[expected, -expected]) < 0.02);
    }
    assert!(Lanes::new(&problem, &Settings::default(), &[member]).is_err());
}

#[test]
fn a_syndrome_of_the_wrong_length_is_an_error() {
    let mut decoder =
        BpDecoder::new(&Problem::uniform(SparseMatrix::identity(3), 0.1).unwrap(), &Settings::default()).unwrap();
    assert_eq!(decoder.decode(&BitVector::zeros(4)).unwrap_err().to_string(), "expected 3 syndrome bits, found 4");
}
