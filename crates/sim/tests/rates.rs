//! Error rates against other people's decoders, the f64 oracle and closed forms.

mod support;

use bp::Problem;
use gf2::SparseMatrix;
use sim::{Experiment, Noise, Shots, Stream, Tally, Task};
use support::{experiment, run, shots, task};

fn standard_error(a: Tally, b: Tally) -> f64 {
    [a, b].iter().map(|tally| tally.rate() * (1.0 - tally.rate()) / tally.shots as f64).sum::<f64>().sqrt()
}

#[test]
fn rates_agree_with_ldpc() {
    // Shots and failures of `ldpc` 2.4.1; for `mbbp`, with one of its decoders on each explicit matrix.
    for (code, p, decoder, count, failures) in [
        ("bb144", 0.04, "bp:schedule=parallel,scale=0.875,iters=600", 40_000, 551),
        ("bb144", 0.04, "bposd:schedule=parallel,scale=0.875,iters=600,order=0", 40_000, 449),
        ("bb144", 0.04, "mbbp:schedule=parallel,scale=0.875,iters=600,tau=1", 40_000, 284),
        ("bb144", 0.06, "bp", 30_000, 3659),
        ("bb144", 0.06, "bposd", 30_000, 2887),
        ("bb144", 0.06, "mbbp", 30_000, 2395),
        ("bb288", 0.06, "mbbp:iters=1000,tau=1", 5000, 144),
        ("ub126a", 0.04, "bposd:iters=1000,order=7", 8000, 152),
        ("ub126a", 0.04, "mbbp:iters=1000", 8000, 66),
    ] {
        let (ours, theirs) = (run(&task(code, p, decoder), &shots(count)), Tally::new(count, failures));
        let allowed = 3.0 * standard_error(ours, theirs) + 0.05 * theirs.rate();
        assert!((ours.rate() - theirs.rate()).abs() < allowed, "{decoder} on {code}: {ours:?}");
    }
}

#[test]
fn the_kernel_fails_as_often_as_f64() {
    for (code, p, count) in
        [("bb144", 0.02, 100_000), ("bb144", 0.06, 4000), ("bb288", 0.06, 2000), ("ub126a", 0.04, 4000)]
    {
        for schedule in ["serial", "parallel", "layered"] {
            let [kernel, oracle] = ["i16", "f64"].map(|precision| {
                run(&task(code, p, &format!("bp:schedule={schedule},precision={precision}")), &shots(count))
            });
            assert!(
                oracle.errors > 5 && (kernel.rate() - oracle.rate()).abs() < 2.0 * standard_error(kernel, oracle),
                "{code} {schedule}: {kernel:?} {oracle:?}"
            );
        }
    }
}

#[test]
fn the_parallel_schedule_escapes_exact_ties_as_f64_does() {
    let [kernel, oracle] = ["i16", "f64"].map(|precision| {
        run(&task("bb144", 0.02, &format!("bp:schedule=parallel,iters=20000,precision={precision}")), &shots(100_000))
    });
    assert!((kernel.rate() - oracle.rate()).abs() < 2.0 * standard_error(kernel, oracle), "{kernel:?} {oracle:?}");
}

#[test]
fn long_runs_on_heavy_columns_have_no_error_floor() {
    for code in ["bb144", "gb254"] {
        for schedule in ["serial", "parallel", "layered"] {
            let tally = run(&task(code, 0.002, &format!("mbbp:schedule={schedule},iters=50000")), &shots(20_000));
            assert_eq!(tally.errors, 0, "{code} {schedule}");
        }
    }
}

#[test]
fn auto_beats_the_papers_decoder_and_uses_y_correlations() {
    let [auto, paper] = ["auto", "mbbp"].map(|decoder| run(&task("bb144", 0.06, decoder), &shots(20_000)));
    assert!(auto.rate() < 0.9 * paper.rate() && auto.rate() < 0.073 && auto.unconverged == 0);
    let noise = experiment("bb144", Noise::Depolarizing, 0.09);
    let [joint, apart] =
        ["auto", "mbbp"].map(|decoder| run(&Task::new(noise.clone(), decoder.parse().unwrap()), &shots(4000)));
    // Two sectors at 2p/3 = 0.06 each.
    assert!(joint.rate() < 0.027 && (apart.rate() - (1.0 - (1.0 - paper.rate()).powi(2))).abs() < 0.025);
}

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
