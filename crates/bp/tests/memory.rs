//! Memory, jitter and legs: `f64` against the published equations, and the kernel against `f64`.

use bp::{Backend, Lanes, Member, Method, Precision, Problem, Scale, Schedule, Settings};
use gf2::SparseMatrix;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CHECKS: usize = 7;
const VARIABLES: usize = 16;
const SCALE: f64 = 0.75;
const ITERATIONS_A_LEG: usize = 2;

fn settings(schedule: Schedule) -> Settings {
    Settings::new(Method::MinSum(Scale::Fixed(SCALE)), schedule, 1000).with_precision(Precision::F64)
}

/// The posteriors after each of `legs` has run for `iterations`, converged or not.
fn run_legs(problem: &Problem, settings: &Settings, legs: &[Member], syndrome: &[u64], iterations: usize) -> Vec<f64> {
    let mut lanes = Lanes::new(problem, settings, legs).unwrap();
    let lane = lanes.idle().len() - 1;
    // What an earlier shot leaves behind must not be remembered.
    lanes.start(lane, &vec![1; syndrome.len()], 0);
    lanes.step();
    for leg in 0..legs.len() {
        if leg == 0 {
            lanes.start(lane, syndrome, leg)
        } else {
            lanes.relay(lane, leg)
        }
        (0..iterations).for_each(|_| _ = lanes.step());
    }
    let mut posteriors = vec![0.0; problem.variable_count()];
    lanes.posteriors(lane, &mut posteriors);
    posteriors
}

/// Relay-BP from its equations, with one memory strength for each leg.
fn textbook(problem: &Problem, schedule: Schedule, strengths: &[f64], syndrome: u64) -> Vec<f64> {
    let (graph, priors) = (problem.graph(), problem.llrs());
    let mut posteriors = priors.to_vec();
    for gamma in strengths {
        let mut messages = [[0.0; VARIABLES]; CHECKS];
        let mut earlier_biases = priors.to_vec();
        for _ in 0..ITERATIONS_A_LEG {
            let biases: Vec<_> = (0..VARIABLES).map(|v| (1.0 - gamma) * priors[v] + gamma * posteriors[v]).collect();
            let earlier_messages = messages;
            for check in 0..CHECKS {
                let (biases, seen) = if schedule == Schedule::Parallel {
                    (&earlier_biases, earlier_messages)
                } else {
                    (&biases, messages)
                };
                let incoming =
                    |v: usize| biases[v] + (0..CHECKS).filter(|&c| c != check).map(|c| seen[c][v]).sum::<f64>();
                for &v in graph.variables_of(check) {
                    let others = graph.variables_of(check).iter().filter(|&&u| u != v).map(|&u| incoming(u));
                    let sign = others.clone().map(f64::signum).product::<f64>()
                        * [1.0, -1.0][(syndrome >> check & 1) as usize];
                    messages[check][v] = SCALE * sign * others.map(f64::abs).fold(f64::MAX, f64::min);
                }
            }
            posteriors = (0..VARIABLES).map(|v| biases[v] + messages.iter().map(|row| row[v]).sum::<f64>()).collect();
            earlier_biases = biases;
        }
    }
    posteriors
}

fn loopy() -> impl Strategy<Value = Problem> {
    let columns = prop::collection::vec(prop::sample::subsequence((0..CHECKS).collect::<Vec<_>>(), 0..=3), VARIABLES);
    (columns, prop::collection::vec(0.02..0.3, VARIABLES))
        .prop_map(|(columns, priors)| {
            Problem::new(SparseMatrix::from_rows(CHECKS, columns).unwrap().transpose(), priors).unwrap()
        })
        .prop_filter("no row of weight one", |problem| problem.graph().checks().rows().all(|row| row.len() != 1))
}

fn largest_gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Default::default() })]

    #[test]
    fn legs_with_memory_follow_the_equations(problem in loopy(), syndrome in 0..128u64, eighths in [-2..6i32, -2..6i32, 1..6i32]) {
        let strengths = eighths.map(|eighths| f64::from(eighths) / 8.0);
        let legs = strengths.map(|gamma| Member::default().with_memory(gamma, gamma));
        for schedule in [Schedule::Parallel, Schedule::Layered] {
            let found = run_legs(&problem, &settings(schedule), &legs, &[syndrome], ITERATIONS_A_LEG);
            prop_assert!(largest_gap(&found, &textbook(&problem, schedule, &strengths, syndrome)) < 1e-9, "{:?}", schedule);
        }
    }

    #[test]
    fn the_kernel_follows_f64_under_random_memory_and_jitter(problem in loopy(), syndrome in 0..128u64, seeds: [u64; 2]) {
        let legs = seeds.map(|seed| Member::default().with_memory(-0.24, 0.66).with_jitter(0.4).with_seed(seed));
        for schedule in [Schedule::Parallel, Schedule::Layered, Schedule::Coloured] {
            let expected = run_legs(&problem, &settings(schedule), &legs, &[syndrome], ITERATIONS_A_LEG);
            // The kernel caps its messages at eight typical priors.
            let typical = problem.llrs().iter().sum::<f64>() / VARIABLES as f64;
            prop_assume!(expected.iter().all(|posterior| posterior.abs() < 8.0 * typical));
            for backend in Backend::available() {
                let kernel = settings(schedule).with_precision(Precision::I16).with_backend(backend);
                let gap = largest_gap(&run_legs(&problem, &kernel, &legs, &[syndrome], ITERATIONS_A_LEG), &expected);
                prop_assert!(gap < 0.4, "{:?} is off by {}", kernel, gap);
            }
        }
    }
}

/// Checks that the values fill the interval evenly, in tenths.
fn assert_uniform(values: impl Iterator<Item = f64>, low: f64, high: f64) {
    let mut tenths = [0; 10];
    values.for_each(|value| tenths[((value - low) / (high - low) * 9.999) as usize] += 1);
    assert!(tenths.iter().all(|count| (330..470).contains(count)), "{tenths:?}");
}

#[test]
fn strengths_and_jitter_are_uniform_in_their_intervals() {
    // Each variable shares a check with one other, so that its posterior shows its draws.
    let pairs = SparseMatrix::from_rows(8000, (0..4000).map(|pair| [pair, 4000 + pair])).unwrap();
    let problem = Problem::uniform(pairs, 0.1).unwrap();
    let (prior, syndrome) = (problem.llrs()[0], [0; 63]);
    let run = |member: Member, iterations| {
        run_legs(&problem, &settings(Schedule::Parallel), &[member], &syndrome, iterations)
    };

    // The second posterior is prior + γ·message + message, where the message is SCALE·prior.
    let posteriors = run(Member::default().with_memory(-0.2, 0.6).with_seed(5), 2);
    assert_uniform(posteriors[..4000].iter().map(|posterior| (posterior - prior) / (SCALE * prior) - 1.0), -0.2, 0.6);

    // The first posteriors are a + SCALE·b and b + SCALE·a for the jittered priors a and b.
    let posteriors = run(Member::default().with_jitter(0.3).with_seed(6), 1);
    let jittered = (0..4000).map(|v| (posteriors[v] - SCALE * posteriors[4000 + v]) / (1.0 - SCALE * SCALE));
    assert_uniform(jittered.map(|llr| llr / prior), 0.7, 1.3);
}
