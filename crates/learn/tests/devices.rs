//! Learning from simulated devices, whose true priors are known.

use learn::decoding::Problem;
use learn::decoding::gf2::{BitMatrix, SparseMatrix};
use learn::{Error, Learned, Settings};
use sim::inputs::NamedCode;
use sim::{DecoderSpec, Experiment, Setup, Shots, Stream};

fn surface_code() -> Problem {
    Setup::default().with_rounds(5).model(&NamedCode::load("surface:3", false).unwrap(), 0.004).unwrap().problem
}

fn shots_of(truth: &Problem, count: u64) -> BitMatrix {
    let mut shots = Shots::default();
    Experiment::model("truth", truth.clone()).sample(Stream::new(1), 0..count, &mut shots);
    shots.syndromes
}

fn learn(given: &Problem, shots: &BitMatrix) -> Result<Learned, Error> {
    let spec: DecoderSpec = "auto:effort=0.1".parse().unwrap();
    learn::learn(given, shots, |problem| spec.build(problem), &Settings::default(), |_| {})
}

/// The nats a shot that are lost by taking these priors for the true ones.
fn divergence(truth: &Problem, other: &Problem) -> f64 {
    truth.priors().iter().zip(other.priors()).map(|(p, q)| p * (p / q).ln() - p + q).sum()
}

#[test]
fn one_equal_prior_becomes_the_true_ones() {
    let truth = surface_code();
    let flat = truth.with_priors(vec![0.002; truth.variable_count()]).unwrap();
    let learned = learn(&flat, &shots_of(&truth, 10_000)).unwrap();
    let (before, after) = (divergence(&truth, &flat), divergence(&truth, &learned.problem));
    assert!(after < before / 30.0, "from {before} to {after}");
    assert_eq!((learned.added, learned.misfits.len()), (0, 0));
}

#[test]
fn true_priors_stay_with_few_shots_and_with_many() {
    let truth = surface_code();
    for count in [1, 30, 1000, 10_000] {
        let learned = learn(&truth, &shots_of(&truth, count)).unwrap();
        let lost = divergence(&truth, &learned.problem);
        assert!(lost < 0.01 && learned.added == 0, "{count} shots: {lost}, and {} added", learned.added);
    }
}

/// Here a shot has many explanations, and a decoder's taste among them must not show in the priors.
#[test]
fn true_priors_stay_under_strong_noise() {
    let code = NamedCode::load("surface:5", false).unwrap();
    let truth = Setup::default().with_rounds(4).model(&code, 0.009).unwrap().problem;
    let learned = learn(&truth, &shots_of(&truth, 5000)).unwrap();
    let lost = divergence(&truth, &learned.problem);
    assert!(lost < 0.003 && learned.added == 0, "{lost}, and {} added", learned.added);
}

#[test]
fn a_missing_fault_is_added_and_a_wrong_prior_is_named() {
    let given = surface_code();
    let commonest =
        |faults: std::ops::Range<usize>| faults.max_by(|&a, &b| given.priors()[a].total_cmp(&given.priors()[b]));
    let count = given.variable_count();
    let (first, second) = (commonest(0..count / 4).unwrap(), commonest(count / 2..count).unwrap());
    let sum = |matrix: &SparseMatrix| {
        let columns = matrix.transpose();
        let row = learn::decoding::gf2::sets::sum(columns.row(first), columns.row(second));
        SparseMatrix::from_rows(matrix.row_count(), [row]).unwrap()
    };
    let mut priors = [given.priors(), &[0.03]].concat();
    priors[count / 3] = 0.08;
    let truth = given.with_further_variables(&sum(given.graph().checks()), &sum(given.observables()), priors).unwrap();

    let learned = learn(&given, &shots_of(&truth, 10_000)).unwrap();
    let mut named: Vec<_> = learned.changes[..2].iter().map(|change| (change.variable, change.after)).collect();
    named.sort_by_key(|&(variable, _)| variable);
    assert_eq!((named[0].0, learned.problem.effect(named[1].0)), (count / 3, truth.effect(count)));
    assert!((named[0].1 - 0.08).abs() < 0.012 && (named[1].1 - 0.03).abs() < 0.006, "{named:?}");
}

#[test]
fn a_detector_that_no_independent_faults_explain_is_named() {
    let given = surface_code();
    let mut shots = shots_of(&given, 2000);
    (0..2000).filter(|shot| shot % 10 > 0).for_each(|shot| shots.flip(shot, 17));
    assert_eq!(learn(&given, &shots).unwrap().misfits[0].detector, 17);
}

#[test]
fn threads_change_nothing() {
    let truth = surface_code();
    let (given, shots) = (truth.with_priors(vec![0.002; truth.variable_count()]).unwrap(), shots_of(&truth, 1000));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| learn(&given, &shots).unwrap().problem)
    });
    assert_eq!(one.priors(), three.priors());
}

#[test]
fn priors_that_are_no_noise_stay_and_twins_keep_their_ratio() {
    let text =
        "error(0.5) D0 D1\nerror(0) D2\nerror(1) D3\nerror(0.9) D4\nerror(0.1) L0\nerror(0.01) D5 L0\nerror(0.03) D5";
    let given = sim::inputs::model(text.as_bytes()).unwrap();
    let truth = given.with_priors(vec![0.5, 0.0, 1.0, 0.9, 0.1, 0.0, 0.2]).unwrap();
    let learned = learn(&given, &shots_of(&truth, 5000)).unwrap().problem;
    let [.., with_flip, without] = *learned.priors() else { unreachable!() };
    assert_eq!(learned.priors()[..5], given.priors()[..5]);
    assert!((without / with_flip - 3.0).abs() < 1e-9 && (with_flip + without - 0.2).abs() < 0.03);
}

#[test]
fn shots_that_do_not_fit_are_refused() {
    let given = sim::inputs::model("error(0.1) D0 D1 L0".as_bytes()).unwrap();
    assert!(matches!(learn(&given, &BitMatrix::zeros(0, 2)), Err(Error::NoShots)));
    assert!(matches!(learn(&given, &BitMatrix::zeros(4, 3)), Err(Error::Decoder(_))));
    assert!(matches!(learn(&given, &BitMatrix::identity(2)), Err(Error::Unexplained { unexplained: 2, shots: 2 })));
}

#[test]
fn the_summary_doubts_shots_in_which_a_fault_is_the_rule() {
    let given = sim::inputs::model("error(0.01) D0".as_bytes()).unwrap();
    let is_doubted = |prior| {
        let shots = shots_of(&given.with_priors(vec![prior]).unwrap(), 1000);
        learn(&given, &shots).unwrap().to_string().contains("those of this model?")
    };
    assert_eq!([0.3, 0.7].map(is_doubted), [false, true]);
}

#[test]
fn a_model_without_noise_is_refused() {
    let given = sim::inputs::model("error(0) D0\nerror(0.5) D1\nerror(0.1) L0".as_bytes()).unwrap();
    assert!(matches!(learn(&given, &BitMatrix::zeros(4, 2)), Err(Error::NothingToLearn)));
}

#[test]
fn the_summary_lists_no_change_that_its_digits_would_hide() {
    let given = sim::inputs::model("error(0.001) D0".as_bytes()).unwrap();
    let summary = learn(&given, &BitMatrix::zeros(1, 1)).unwrap().to_string();
    assert!(summary.starts_with("Fitted 1 fault to 1 shot in"), "{summary}");
    assert!(summary.contains("The priors hardly changed."), "{summary}");
}
