//! Estimates against rates that are known exactly.

use std::time::Duration;

use bp::Problem;
use estimate::{Estimate, Method, Settings, Status};
use gf2::{BitMatrix, SparseMatrix};
use sim::codes::Construction;
use sim::{Experiment, Ledger, Noise, Stream, Task};

fn repetition(priors: Vec<f64>) -> Task {
    let n = priors.len();
    let checks = SparseMatrix::from_rows(n, (1..n).map(|bit| [bit - 1, bit])).unwrap();
    let problem = Problem::new(checks, priors).unwrap().with_observables(SparseMatrix::from_rows(n, [[0]]).unwrap());
    Task::new(Experiment::model("repetition", problem.unwrap()), "bposd:iters=3".parse().unwrap())
}

fn on_code(name: &str, noise: Noise, p: f64) -> Task {
    let code = name.parse::<Construction>().unwrap().css;
    Task::new(Experiment::code(name, &code, noise, p).unwrap(), "bposd:iters=5".parse().unwrap())
}

/// Decodes every error there is.
fn enumerated(task: &Task) -> f64 {
    let problem = task.experiment().problem();
    let count = problem.variable_count();
    let mut errors = BitMatrix::zeros(0, count);
    (0..1u64 << count).for_each(|error| errors.push_words(&[error]));
    let syndromes = errors.mul(&problem.graph().checks().to_dense().transpose()).unwrap();
    let decodings = task.experiment().decoder(task.decoder()).unwrap().decode_batch(&syndromes).unwrap();
    let [truth, answers] = [&errors, decodings.corrections()].map(|rows| problem.flips(rows).unwrap());
    let chance = |error: usize| -> f64 {
        problem
            .priors()
            .iter()
            .enumerate()
            .map(|(bit, &prior)| if error >> bit & 1 == 1 { prior } else { 1.0 - prior })
            .product()
    };
    (0..1 << count).filter(|&error| truth.row_words(error) != answers.row_words(error)).map(chance).sum()
}

/// The time is ample, so the precision ends each run.
fn settings(method: Method, precision: f64, seed: u64) -> Settings {
    let settings = Settings::default().with_timeout(Duration::from_secs(3600)).with_stream(Stream::new(seed));
    settings.with_method(method).with_precision(precision).with_threads(1)
}

fn estimate(task: &Task, settings: &Settings) -> Estimate {
    estimate::run(std::slice::from_ref(task), settings, None, |_| {}).unwrap().remove(0)
}

fn assert_covers(task: &Task, method: Method, seeds: u64, least: u64) {
    let truth = enumerated(task);
    let covers = |&seed: &u64| {
        let figure = estimate(task, &settings(method, 0.2, seed)).figure;
        assert!(
            figure.status == Status::Measured && figure.method == method && figure.high < 2.0 * figure.low,
            "{figure:?}"
        );
        (figure.low..=figure.high).contains(&truth)
    };
    let covered = (0..seeds).filter(covers).count() as u64;
    assert!(covered >= least, "{method} holds {truth:e} in {covered} of {seeds} on {}", task.experiment().metadata());
}

fn unequal() -> Task {
    repetition((0..9).map(|bit| 2e-5 * 1.3f64.powi(bit)).collect())
}

#[test]
fn strata_hold_the_truth_down_to_1e_minus_20() {
    for task in [
        repetition(vec![3e-5; 9]),
        unequal(),
        on_code("surface:3", Noise::BitFlip, 1e-4),
        on_code("surface:2", Noise::Depolarizing, 1e-3),
    ] {
        assert_covers(&task, Method::Strata, 100, 90);
    }
}

#[test]
fn splitting_holds_the_truth_down_to_1e_minus_20() {
    assert_covers(&unequal(), Method::Splitting, 4, 3);
}

/// About two minutes with `--release`.
#[test]
#[ignore = "slow"]
fn splitting_holds_the_truth_in_90_of_100_seeds() {
    for task in [repetition(vec![3e-5; 9]), unequal(), on_code("surface:3", Noise::BitFlip, 1e-4)] {
        assert_covers(&task, Method::Splitting, 100, 90);
    }
}

#[test]
fn coins_and_likely_faults_are_drawn_at_their_priors() {
    let task = repetition(vec![0.01, 0.97, 0.5, 0.02, 0.03]);
    for method in [Method::Strata, Method::Splitting] {
        let figure = estimate(&task, &settings(method, 0.05, 1)).figure;
        assert!((figure.rate / enumerated(&task) - 1.0).abs() < 0.1, "{figure:?}");
    }
}

#[test]
fn one_spectrum_serves_nearby_points_and_threads_change_nothing() {
    let tasks = [0.004, 0.001, 0.0, 0.002, 0.05].map(|p| on_code("surface:3", Noise::BitFlip, p));
    let run =
        |threads| estimate::run(&tasks, &settings(Method::Auto, 0.04, 2).with_threads(threads), None, |_| {}).unwrap();
    let (one, three) = (run(1), run(3));
    assert!(one.iter().map(|point| point.figure).eq(three.iter().map(|point| point.figure)));
    for (point, truth) in one.iter().zip(tasks.iter().map(enumerated)) {
        assert!((point.figure.rate - truth).abs() <= 0.08 * truth && point.warning().is_none(), "{:?}", point.figure);
    }
    let spectrum = |place: usize| one[place].row().json_metadata["estimate"]["spectrum"].clone();
    assert!(spectrum(0) == spectrum(1) && spectrum(0) == spectrum(3) && spectrum(0) != spectrum(4));
}

#[test]
fn the_lightest_failure_shows_a_floor_and_a_fit_says_what_it_is() {
    let task = repetition(vec![0.001; 15]);
    let point = estimate(&task, &settings(Method::Fit, 0.2, 3));
    assert!(
        point.figure.status == Status::Extrapolated
            && (point.figure.low..=point.figure.high).contains(&enumerated(&task))
    );
    assert!(point.lightest.is_some_and(|lightest| lightest.faults.len() == 8 && lightest.lead < Some(0.0)));

    // One iteration cannot explain two flips side by side.
    let weak = Task::new(task.experiment().clone(), "bp:iters=1,schedule=parallel".parse().unwrap());
    assert!(
        estimate(&weak, &settings(Method::Strata, 0.2, 3)).lightest.is_some_and(|lightest| lightest.faults.len() <= 2)
    );
}

#[test]
fn a_run_warns_if_its_strata_contradict_direct_counts() {
    let (folder, task) = (tempfile::tempdir().unwrap(), [on_code("surface:3", Noise::BitFlip, 0.01)]);
    let path = folder.path().join("r.csv");
    let run = |settings: &Settings| {
        estimate::run(&task, settings, Some(&mut Ledger::open(&path).unwrap()), |_| {}).unwrap().remove(0)
    };
    assert_eq!(run(&settings(Method::Strata, 0.05, 4)).warning(), None);

    let mut rows = sim::Sum::of_files(std::slice::from_ref(&path)).unwrap().rows;
    rows.iter_mut().filter(|row| row.json_metadata["estimate"]["part"] == "stratum").for_each(|row| row.errors /= 10);
    std::fs::write(
        &path,
        format!("{}\n{}", formats::results::HEADER, rows.iter().map(|row| row.to_line()).collect::<String>()),
    )
    .unwrap();
    let warning = run(&settings(Method::Strata, 0.05, 4).with_timeout(Duration::ZERO)).warning();
    assert!(warning.is_some_and(|warning| warning.contains("do not trust")));
}
