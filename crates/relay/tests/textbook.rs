//! Relay-BP against its definition, run one leg at a time on bare lanes. `bp` tests the legs themselves.

use bp::{Decoder, Lanes, Member, Method, Problem, Scale, Schedule, Settings};
use codes::{Bicycle, Pauli};
use gf2::{BitMatrix, BitVector};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;
use relay::{RelayDecoder, RelaySettings};

/// The correction of each leg that converges, and the iterations of all.
fn solutions(problem: &Problem, settings: &RelaySettings, syndrome: &BitVector) -> (Vec<BitVector>, u32) {
    let mut seeds = SplitMix64::seed_from_u64(settings.seed);
    let later = (0..settings.legs).map(|_| Member::default().with_memory(-0.24, 0.66).with_seed(seeds.next_u64()));
    let legs: Vec<_> = [Member::default().with_memory(0.125, 0.125)].into_iter().chain(later).collect();
    let parallel = Settings::new(Method::MinSum(Scale::Fixed(1.0)), Schedule::Parallel, u32::MAX);
    let mut lanes = Lanes::new(problem, &parallel, &legs).unwrap();
    let (mut found, mut iterations) = (Vec::new(), 0);
    for leg in 0..legs.len() {
        if leg == 0 {
            lanes.start(0, syndrome.words(), 0)
        } else {
            lanes.relay(0, leg)
        }
        let limit = if leg == 0 { settings.first_iterations } else { settings.iterations };
        if (0..limit).any(|_| lanes.step().converged.contains(0)) {
            let mut words = [0; 3];
            lanes.decision(0, &mut words);
            found.push(BitVector::from_words(144, &words));
        }
        iterations += lanes.iterations(0);
        if found.len() == settings.solutions {
            break;
        }
    }
    (found, iterations)
}

#[test]
fn the_likeliest_of_the_first_solutions_wins() {
    let checks = "bb144".parse::<Bicycle>().unwrap().code().checks(Pauli::Z).clone();
    let mut random = SplitMix64::seed_from_u64(2);
    let problem = Problem::new(checks.clone(), (0..144).map(|_| random.random_range(0.05..0.11)).collect()).unwrap();
    let mut sample = |_| checks.mul_vector(&problem.priors().iter().map(|&p| random.random_bool(p)).collect()).unwrap();
    let syndromes = BitMatrix::from_rows(72, &(0..200).map(&mut sample).collect::<Vec<_>>()).unwrap();

    let settings =
        RelaySettings::default().with_legs(12).with_first_iterations(15).with_iterations(25).with_solutions(4);
    let batch = RelayDecoder::new(&problem, &settings).unwrap().decode_batch(&syndromes).unwrap();
    let (mut improved, mut unconverged) = (0, 0);
    for (shot, syndrome) in syndromes.rows().enumerate() {
        let (found, iterations) = solutions(&problem, &settings, &syndrome);
        let best = found.iter().min_by(|a, b| problem.cost(a.words()).total_cmp(&problem.cost(b.words())));
        let decoding = batch.get(shot);
        assert_eq!((decoding.report.status.is_solved(), decoding.report.iterations), (best.is_some(), iterations));
        assert!(best.is_none_or(|best| *best == decoding.correction));
        improved += usize::from(best != found.first());
        unconverged += usize::from(best.is_none());
    }
    assert!(improved > 5 && unconverged > 5, "{improved} and {unconverged}");
}

#[test]
fn settings_out_of_range_are_refused() {
    let usual = RelaySettings::default();
    for settings in [
        usual.with_solutions(0),
        usual.with_first_memory(f64::NAN),
        usual.with_first_iterations(0),
        usual.with_iterations(0),
        usual.with_legs(usize::MAX),
        usual.with_memory(0.5, 0.1),
    ] {
        assert!(settings.validate().is_err(), "{settings:?}");
    }
}
