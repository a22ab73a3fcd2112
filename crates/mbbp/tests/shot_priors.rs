//! Priors that change with each shot, against decoders built with them and against elimination.

mod support;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use gf2::{BitMatrix, BitVector, SparseMatrix};
use mbbp::{Batch, Decoder, Decodings, Error, Problem};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use sim::Noise;
use support::{build, circuit_like, experiment, on_every_backend};

/// Shots whose faults were drawn from their own priors.
struct Drawn {
    priors: Vec<Vec<f64>>,
    faults: BitMatrix,
    syndromes: BitMatrix,
}

fn draw(problem: &Problem, count: usize, mut prior: impl FnMut(&mut Xoshiro256PlusPlus, usize, f64) -> f64) -> Drawn {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut drawn = Drawn {
        priors: Vec::new(),
        faults: BitMatrix::zeros(0, problem.variable_count()),
        syndromes: BitMatrix::zeros(0, problem.check_count()),
    };
    for shot in 0..count {
        let priors: Vec<_> = problem.priors().iter().map(|&usual| prior(&mut random, shot, usual)).collect();
        let faults: BitVector = priors.iter().map(|&prior| random.random_bool(prior)).collect();
        drawn.syndromes.push_row(&problem.graph().checks().mul_vector(&faults).unwrap()).unwrap();
        drawn.faults.push_row(&faults).unwrap();
        drawn.priors.push(priors);
    }
    drawn
}

impl Drawn {
    fn erasures(&self) -> BitMatrix {
        let rows: Vec<BitVector> =
            self.priors.iter().map(|row| row.iter().map(|&prior| prior == 0.5).collect()).collect();
        BitMatrix::from_rows(self.faults.column_count(), &rows).unwrap()
    }

    fn failures(&self, problem: &Problem, corrections: &BitMatrix) -> usize {
        let (truth, guess) = (problem.flips(&self.faults).unwrap(), problem.flips(corrections).unwrap());
        truth.rows().zip(guess.rows()).filter(|(truth, guess)| truth != guess).count()
    }
}

/// In turn: the usual priors, a few changes, many erasures, another scale altogether, and extreme values.
fn varied(random: &mut Xoshiro256PlusPlus, shot: usize, usual: f64) -> f64 {
    match shot % 5 {
        1 if random.random_bool(0.05) => random.random_range(0.001..0.4),
        2 if random.random_bool(0.2) => 0.5,
        3 => usual * random.random_range(0.01..2.0),
        4 if random.random_bool(0.1) => [0.0, 1.0, 0.8, 0.5][random.random_range(0..4)],
        _ => usual,
    }
}

/// Each variable has a twin that flips no observable.
fn with_twins() -> Problem {
    let code = experiment("coprime30", Noise::BitFlip, 0.1);
    let (checks, observables) = (code.problem().graph().checks(), code.problem().observables());
    let priors = (0..60).map(|variable| 0.01 + f64::from(variable % 7) * 0.01).collect();
    let observables = observables.hstack(&SparseMatrix::zeros(observables.row_count(), 30)).unwrap();
    Problem::new(checks.hstack(checks).unwrap(), priors).unwrap().with_observables(observables).unwrap()
}

fn each(decodings: &Decodings) -> Vec<mbbp::Decoding> {
    (0..decodings.reports().len()).map(|shot| decodings.get(shot)).collect()
}

#[test]
fn a_shots_own_priors_give_the_bits_of_a_decoder_built_with_them() {
    let specs = [
        "bp",
        "bp:schedule=parallel,iters=140",
        "bp:schedule=layered",
        "bp:precision=i8,iters=20",
        "bp:method=sum-product,iters=5",
        "bposd:iters=4",
        "bplsd:iters=4,order=3",
        "relay:legs=6,iters=8,first_iters=8,solutions=2",
        "mbbp:rule=class,iters=5,fallback=osd",
        "mbbp:rule=lms,schedule=parallel,iters=6,fallback=longer,longer_iters=20",
    ];
    for problem in
        [experiment("bb72", Noise::BitFlip, 0.05).problem().clone(), circuit_like().problem().clone(), with_twins()]
    {
        let mut drawn = draw(&problem, 70, varied);
        // With a prior above ½, even the zero syndrome needs decoding.
        drawn.syndromes.row_words_mut(4).fill(0);
        let rows = drawn.priors.concat();
        let differing =
            |row: &Vec<f64>| row.iter().copied().enumerate().filter(|&(v, p)| p != problem.priors()[v]).collect();
        let changes: Vec<Vec<_>> = drawn.priors.iter().map(differing).collect();
        for spec in specs {
            let rebuilt = |(priors, syndrome): (&Vec<f64>, BitVector)| {
                build(spec, &problem.with_priors(priors.clone()).unwrap()).decode(&syndrome).unwrap()
            };
            let expected: Vec<_> = drawn.priors.iter().zip(drawn.syndromes.rows()).map(rebuilt).collect();
            let usual = build(spec, &problem).decode_batch(&drawn.syndromes).unwrap();
            assert_ne!(each(&usual), expected, "{spec}");
            for mut decoder in on_every_backend(spec, &problem) {
                let batch = Batch::new(&drawn.syndromes);
                assert_eq!(each(&decoder.decode_shots(&batch.with_priors(&rows)).unwrap()), expected, "{spec}");
                assert_eq!(each(&decoder.decode_shots(&batch.with_changes(&changes)).unwrap()), expected, "{spec}");
                assert_eq!(decoder.decode_batch(&drawn.syndromes).unwrap(), usual, "{spec} keeps nothing");

                let mut fork = decoder.fork().unwrap();
                for (shot, expected) in expected.iter().enumerate().take(10) {
                    fork.set_priors(&drawn.priors[shot]).unwrap();
                    assert_eq!(&fork.decode(&drawn.syndromes.row(shot)).unwrap(), expected, "{spec}");
                }
                assert_eq!(decoder.decode_batch(&drawn.syndromes).unwrap(), usual, "{spec} and its fork are apart");
            }
        }
    }
}

#[test]
fn auto_gives_the_bits_of_a_rebuilt_decoder_unless_it_is_told_of_erasures() {
    let depolarizing = experiment("bb72", Noise::Depolarizing, 0.07);
    for problem in
        [experiment("bb72", Noise::BitFlip, 0.06).problem(), depolarizing.problem(), circuit_like().problem()]
    {
        let drawn = draw(problem, 60, |random, _, usual| usual * random.random_range(0.5..1.5));
        for spec in ["auto:effort=0.5", "auto:effort=0.5,shortlist=off"] {
            let mut decoder = build(spec, problem);
            let found =
                decoder.decode_shots(&Batch::new(&drawn.syndromes).with_priors(&drawn.priors.concat())).unwrap();
            assert_ne!(found, decoder.decode_batch(&drawn.syndromes).unwrap());
            let mut compared = 0;
            for (shot, (priors, syndrome)) in drawn.priors.iter().zip(drawn.syndromes.rows()).enumerate() {
                let mut rebuilt = build(spec, &problem.with_priors(priors.clone()).unwrap());
                // The normal form follows the priors that a decoder is built with.
                if rebuilt.explanation().unwrap().contains("normal form") {
                    continue;
                }
                compared += 1;
                let expected = rebuilt.decode(&syndrome).unwrap();
                decoder.set_priors(priors).unwrap();
                assert_eq!((&found.get(shot), &decoder.decode(&syndrome).unwrap()), (&expected, &expected), "{spec}");
            }
            assert!(compared > 20, "{compared}");
        }
    }
}

#[test]
fn auto_under_any_priors_is_honest_and_alike_on_every_back_end_and_in_every_batch() {
    for problem in
        [experiment("bb72", Noise::BitFlip, 0.04).problem().clone(), circuit_like().problem().clone(), with_twins()]
    {
        let drawn = draw(&problem, 70, varied);
        let rows = drawn.priors.concat();
        for spec in ["auto:effort=0.2", "auto:effort=0.2,shortlist=off"] {
            let mut decoders = on_every_backend(spec, &problem);
            let expected = decoders[0].decode_shots(&Batch::new(&drawn.syndromes).with_priors(&rows)).unwrap();
            for decoder in &mut decoders {
                for (shot, syndrome) in drawn.syndromes.rows().enumerate() {
                    let alone = decoder
                        .decode_shots(&Batch::new(&(&syndrome).into()).with_priors(&drawn.priors[shot]))
                        .unwrap();
                    assert_eq!(alone.get(0), expected.get(shot));
                    assert_eq!(problem.graph().checks().mul_vector(&alone.get(0).correction).unwrap(), syndrome);
                }
            }
        }
    }
}

#[test]
fn auto_with_erasures_and_flips_fails_no_more_often_than_a_decoder_built_for_each_shot() {
    for (noise, p, erased) in [(Noise::BitFlip, 0.03, 0.15), (Noise::Depolarizing, 0.04, 0.06)] {
        let problem = experiment("bb72", noise, p).problem().clone();
        let drawn = draw(&problem, 400, |random, _, usual| if random.random_bool(erased) { 0.5 } else { usual });
        let mut decoder = build("auto", &problem);
        let told = decoder.decode_shots(&Batch::new(&drawn.syndromes).with_erasures(&drawn.erasures())).unwrap();
        let mut rebuilt = BitMatrix::zeros(0, problem.variable_count());
        for (priors, syndrome) in drawn.priors.iter().zip(drawn.syndromes.rows()) {
            // The search for stabilisers would take most of the time.
            let mut decoder = build("auto:stabilisers=off", &problem.with_priors(priors.clone()).unwrap());
            rebuilt.push_row(&decoder.decode(&syndrome).unwrap().correction).unwrap();
        }
        let untold = drawn.failures(&problem, decoder.decode_batch(&drawn.syndromes).unwrap().corrections());
        let (told, rebuilt) = (drawn.failures(&problem, told.corrections()), drawn.failures(&problem, &rebuilt));
        assert!(told > 10 && told <= rebuilt + 8 && 2 * told < untold, "{noise}: {told}, {rebuilt} and {untold}");
    }
}

#[test]
fn erasures_alone_are_corrected_inside_the_erasure_as_well_as_by_elimination() {
    for (name, noise, share) in [("bb144", Noise::BitFlip, 0.34), ("bb72", Noise::Depolarizing, 0.2)] {
        let problem = experiment(name, noise, 0.001).problem().clone();
        let drawn = draw(&problem, 600, |random, _, _| if random.random_bool(share) { 0.5 } else { 0.0 });
        let erasures = drawn.erasures();
        // A logical operator lies inside the erasure if the observables raise the rank of its columns.
        let both = problem.graph().checks().vstack(problem.observables()).unwrap().transpose();
        let rank = |columns: &SparseMatrix, erased: &BitVector| {
            SparseMatrix::from_rows(columns.column_count(), erased.support().map(|v| columns.row(v)))
                .unwrap()
                .to_dense()
                .rank()
        };
        let is_ambiguous: Vec<_> =
            erasures.rows().map(|erased| rank(&both, &erased) > rank(problem.graph().variables(), &erased)).collect();
        assert!(is_ambiguous.iter().filter(|&&is| is).count() > 3);

        let truth = problem.flips(&drawn.faults).unwrap();
        for spec in ["auto", "bposd", "bplsd", "mbbp:fallback=osd"] {
            let found =
                build(spec, &problem).decode_shots(&Batch::new(&drawn.syndromes).with_erasures(&erasures)).unwrap();
            let guess = problem.flips(found.corrections()).unwrap();
            for (shot, decoding) in each(&found).into_iter().enumerate() {
                assert_eq!(
                    problem.graph().checks().mul_vector(&decoding.correction).unwrap(),
                    drawn.syndromes.row(shot)
                );
                assert!(decoding.correction.support().all(|variable| erasures.get(shot, variable)), "{spec} on {name}");
                assert!(is_ambiguous[shot] || guess.row(shot) == truth.row(shot), "{spec} on {name}");
                assert!(spec != "auto" || (decoding.report.confidence == Some(0.0)) == is_ambiguous[shot]);
            }
        }
    }
}

#[test]
fn the_sectors_of_depolarizing_noise_hear_of_an_erased_y() {
    let experiment = experiment("bb72", Noise::Depolarizing, 0.01);
    let problem = experiment.problem();
    let faults = BitVector::from_support(216, (144..156).step_by(2)).unwrap();
    let syndromes = (&problem.graph().checks().mul_vector(&faults).unwrap()).into();
    let erasures = (&BitVector::from_support(216, 144..156).unwrap()).into();
    let mut decoder = experiment.decoder(&"bposd".parse().unwrap()).unwrap().fork().unwrap();
    let found = decoder.decode_shots(&Batch::new(&syndromes).with_erasures(&erasures)).unwrap();
    assert!(found.get(0).correction.support().eq((0..12).step_by(2).chain((72..84).step_by(2))));
}

#[test]
fn bad_priors_name_their_shot() {
    let problem = Problem::uniform(SparseMatrix::from_rows(3, [[0, 1], [1, 2]]).unwrap(), 0.1).unwrap();
    let syndromes = BitMatrix::zeros(2, 2);
    let batch = Batch::new(&syndromes);
    let (too_high, out_of_range) = ([vec![], vec![(2, 1.5)]], [vec![], vec![(3, 0.1)]]);
    let (too_few, too_wide) = (BitMatrix::zeros(1, 3), BitMatrix::zeros(2, 4));
    for spec in &sim::DecoderSpec::all().iter().map(ToString::to_string).collect::<Vec<_>>() {
        let mut decoder = build(spec, &problem);
        for (batch, message) in [
            (batch.with_priors(&[0.1, 0.1, 0.1, 0.1, f64::NAN, 0.1]), "shot 1: the prior of variable 1 must be"),
            (batch.with_priors(&[0.1; 5]), "shot 1: expected 6 priors"),
            (batch.with_changes(&too_high), "shot 1: the prior of variable 2 must be"),
            (batch.with_changes(&out_of_range), "shot 1: there is no variable 3"),
            (batch.with_changes(&[]), "shot 0: expected 2 lists"),
            (batch.with_erasures(&too_few), "shot 1: expected 2 rows"),
            (batch.with_erasures(&too_wide), "shot 0: expected 3 erasure bits, found 4"),
        ] {
            assert!(decoder.decode_shots(&batch).unwrap_err().to_string().starts_with(message), "{spec}: {message}");
        }
        assert!(decoder.set_priors(&[0.1, -0.1, 0.1]).is_err() && decoder.set_priors(&[0.2]).is_err());
        assert_eq!(decoder.problem().priors(), [0.1; 3]);
    }
}

#[test]
fn a_batch_that_is_interrupted_at_any_point_leaves_the_decoder_as_it_was() {
    let problem = circuit_like().problem().clone();
    let drawn = draw(&problem, 40, varied);
    let rows = drawn.priors.concat();
    let batch = Batch::new(&drawn.syndromes).with_priors(&rows);
    for spec in ["auto:effort=0.1", "auto:joint=off,effort=0.1", "mbbp:iters=9,fallback=osd", "relay:legs=2", "bplsd"] {
        let mut decoder = build(spec, &problem);
        let asked = AtomicUsize::new(0);
        let expected =
            decoder.decode_shots(&batch.with_interrupt(&|| asked.fetch_add(1, Relaxed) == usize::MAX)).unwrap();
        let total = asked.load(Relaxed);
        for last in [0, total / 2, total - 1] {
            asked.store(0, Relaxed);
            let interrupted = decoder.decode_shots(&batch.with_interrupt(&|| asked.fetch_add(1, Relaxed) == last));
            assert_eq!(interrupted, Err(Error::Interrupted), "{spec}");
            assert_eq!(decoder.decode_shots(&batch).unwrap(), expected, "{spec}");
        }
    }
}

#[test]
fn a_decoder_with_only_the_required_methods_refuses_priors() {
    struct Idle(Problem);
    impl Decoder for Idle {
        fn problem(&self) -> &Problem {
            &self.0
        }

        fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error> {
            out.prepare(&self.0, syndromes)
        }
    }
    let mut idle = Idle(Problem::uniform(SparseMatrix::identity(1), 0.1).unwrap());
    let syndromes = BitMatrix::zeros(1, 1);
    assert_eq!(idle.decode_shots(&Batch::new(&syndromes)).unwrap().reports().len(), 1);
    assert!(matches!(idle.decode_shots(&Batch::new(&syndromes).with_priors(&[0.2])), Err(Error::Unsupported(_))));
}
