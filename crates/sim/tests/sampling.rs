//! The sampler and the statistics against closed forms.

use bp::Problem;
use gf2::SparseMatrix;
use sim::{Experiment, Noise, Setup, Shots, Stream, Tally};

fn assert_frequency(hits: usize, trials: usize, p: f64) {
    let expected = trials as f64 * p;
    assert!((hits as f64 - expected).abs() <= 4.0 * (expected * (1.0 - p)).sqrt(), "{hits} of {trials} at {p}");
}

#[test]
fn faults_occur_with_their_priors_and_independently() {
    let priors = vec![0.0, 1e-3, 0.016, 0.02, 0.03, 0.5, 0.9, 1.0];
    let problem = Problem::new(SparseMatrix::identity(8), priors.clone()).unwrap();
    let experiment =
        Experiment::model("", problem.with_observables(SparseMatrix::from_rows(8, [[4, 5]]).unwrap()).unwrap());
    let (mut all, mut part) = (Shots::default(), Shots::default());
    experiment.sample(Stream::new(3), 0..200_000, &mut all);
    let by_fault = all.syndromes.transpose();
    priors.iter().enumerate().for_each(|(fault, &p)| assert_frequency(by_fault.row(fault).weight(), 200_000, p));
    assert_frequency(experiment.problem().flips(&all.faults).unwrap().transpose().row(0).weight(), 200_000, 0.5);
    assert_frequency(by_fault.row(3).xor(&by_fault.row(4)).unwrap().weight(), 200_000, 0.02 * 0.97 + 0.03 * 0.98);

    experiment.sample(Stream::new(3), 1001..1300, &mut part);
    assert!(part.syndromes.rows().eq(all.syndromes.rows().skip(1001).take(299)));
    experiment.sample(Stream::new(3).with_shard("1/2").unwrap(), 0..299, &mut part);
    assert!(!part.syndromes.rows().eq(all.syndromes.rows().take(299)));
}

#[test]
fn depolarizing_noise_is_x_y_or_z() {
    // A bare qubit, whose observables tell the three errors apart.
    let qubit = codes::CssCode::new(SparseMatrix::zeros(0, 1), SparseMatrix::zeros(0, 1)).unwrap();
    let mut shots = Shots::default();
    let experiment = Experiment::code("", &qubit, Noise::Depolarizing, 0.3).unwrap();
    experiment.sample(Stream::new(4), 0..100_000, &mut shots);
    let flips = experiment.problem().flips(&shots.faults).unwrap();
    for (pattern, p) in [(0, 0.7), (1, 0.1), (2, 0.1), (3, 0.1)] {
        assert_frequency(flips.rows().filter(|flips| flips.words() == [pattern]).count(), 100_000, p);
    }
}

#[test]
fn intervals_are_wilsons() {
    let (low, high) = Tally::new(100, 10).interval();
    assert!((low - 0.05523).abs() < 1e-5 && (high - 0.17437).abs() < 1e-5);
    assert_eq!(Tally::default().interval(), (0.0, 1.0));
}

fn bare_qubit() -> sim::inputs::NamedCode {
    sim::inputs::NamedCode::from_matrices("".into(), SparseMatrix::zeros(0, 1), SparseMatrix::zeros(0, 1)).unwrap()
}

/// How often each of I, X, Z and Y occurs, and the shots.
fn paulis(setup: &Setup, p: f64) -> ([usize; 4], Shots) {
    let (experiment, mut shots) = (setup.on_code(&bare_qubit(), &[p]).unwrap().remove(0), Shots::default());
    experiment.sample(Stream::new(4), 0..100_000, &mut shots);
    let flips = shots.flips(experiment.problem()).unwrap();
    ([0, 1, 2, 3].map(|pattern| flips.rows().filter(|flips| flips.words() == [pattern]).count()), shots)
}

#[test]
fn biased_noise_is_its_channel() {
    for (p, bias) in [(0.3, 4.0), (0.75, 0.5), (0.75, 1.0), (0.6, 1e6)] {
        let mut setup = Setup::default().with_noise(Noise::Biased);
        setup.bias = Some(bias);
        let rare = p / (2.0 * (bias + 1.0));
        for (count, p) in paulis(&setup, p).0.into_iter().zip([1.0 - p, rare, p - 2.0 * rare, rare]) {
            assert_frequency(count, 100_000, p);
        }
    }
}

#[test]
fn an_erased_qubit_is_fully_mixed_and_no_other_is_touched() {
    let (counts, shots) = paulis(&Setup::default().with_noise(Noise::Erasure), 0.4);
    counts.into_iter().zip([0.7, 0.1, 0.1, 0.1]).for_each(|(count, p)| assert_frequency(count, 100_000, p));
    let erasures = shots.erasures.unwrap();
    assert_frequency(erasures.rows().filter(|row| row.weight() == 2).count(), 100_000, 0.4);
    assert!(erasures.rows().zip(shots.faults.rows()).all(|(erased, faults)| erased.weight() == 2 || faults.is_zero()));
}

#[test]
fn phenomenological_noise_has_the_distance_of_the_code_and_fires_detectors_at_their_rates() {
    let (code, p) = (sim::inputs::NamedCode::load("toric:3", false).unwrap(), 0.05);
    let setup = Setup::default().with_noise(Noise::Phenomenological).with_rounds(3);
    assert_eq!(setup.model(&code, p).unwrap().distance(&Default::default()).unwrap().to_string(), "3");
    let mut shots = Shots::default();
    setup.on_code(&code, &[p]).unwrap()[0].sample(Stream::new(6), 0..50_000, &mut shots);
    let by_detector = shots.syndromes.transpose();
    // Four qubits in each noisy round, and a misreading in this round and in the one before.
    for (round, faults) in [5, 6, 6, 1].into_iter().enumerate() {
        assert_frequency(by_detector.row(9 * round).weight(), 50_000, (1.0 - (1.0 - 2.0 * p).powi(faults)) / 2.0);
    }
}
