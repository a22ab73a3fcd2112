//! "Measured" and "agrees" are claims. These are the cases in which they were too easily made.

use std::fmt::Write;
use std::time::Duration;

use estimate::{Estimate, Method, Settings, Status};
use sim::inputs::{self, NamedModel};
use sim::{Experiment, Ledger, Setup, Stream, Task};

/// Repetition codes side by side, each of this many bits with this prior, and with an observable of its own.
fn blocks(blocks: &[(usize, f64)]) -> Task {
    let (mut model, mut first) = (String::new(), 0);
    for (observable, &(bits, p)) in blocks.iter().enumerate() {
        for bit in 0..bits {
            let left = if bit > 0 { format!("D{}", first + bit - 1) } else { format!("L{observable}") };
            let right = if bit + 1 < bits { format!("D{}", first + bit) } else { String::new() };
            writeln!(model, "error({p}) {left} {right}").unwrap();
        }
        first += bits - 1;
    }
    Task::new(Experiment::model("blocks", inputs::model(model.as_bytes()).unwrap()), "bposd:iters=3".parse().unwrap())
}

/// The decoder takes the majority in each block. This goes through every error of one.
fn brute_force(&(bits, p): &(usize, f64)) -> f64 {
    let weights = (0..1u32 << bits).map(|error| error.count_ones() as i32).filter(|&weight| 2 * weight > bits as i32);
    weights.map(|weight| p.powi(weight) * (1.0 - p).powi(bits as i32 - weight)).sum()
}

fn settings(method: Method, seed: u64) -> Settings {
    let settings = Settings::default().with_timeout(Duration::from_secs(3600)).with_stream(Stream::new(seed));
    settings.with_method(method).with_precision(0.2).with_threads(1)
}

fn estimate(task: &Task, settings: &Settings, ledger: Option<&mut Ledger>) -> Estimate {
    estimate::run(std::slice::from_ref(task), settings, ledger, |_| {}).unwrap().remove(0)
}

#[test]
fn a_rare_second_way_to_fail_is_counted() {
    let bystanders = [(9, 2e-5); 6];
    for model in [
        // It is 10⁸ times the first way, as much as it, and a part of it.
        vec![(9, 3e-5), (1, 1e-12)],
        vec![(9, 3e-5), (3, 3e-11)],
        vec![(7, 1e-4), (1, 1e-15)],
        // Its sets are too heavy to try all, and a still lighter way hides it from the first search for a logical.
        [&[(11, 1e-3), (7, 2e-4), (1, 1e-20)], &bystanders[..]].concat(),
    ] {
        let truth: f64 = model.iter().map(brute_force).sum();
        let figure = estimate(&blocks(&model), &settings(Method::Splitting, 1), None).figure;
        assert!(figure.status == Status::Measured && figure.method == Method::Splitting, "{model:?}: {figure:?}");
        assert!((figure.rate / truth - 1.0).abs() < 0.25, "{model:?}: {figure:?} against {truth:e}");
    }
}

#[test]
fn rarer_and_lighter_logicals_do_not_hide_the_likeliest_one() {
    let (model, decoys) = ([(15, 1e-3), (7, 2e-5)], [(3, 1e-14); 20]);
    let task = blocks(&[&model[..], &decoys].concat());
    // One more fault makes a logical of two with the first fault of the second block.
    let problem = task.experiment().problem();
    let extra = gf2::SparseMatrix::from_entries(problem.check_count(), 1, [(14, 0)]).unwrap();
    let checks = problem.graph().checks().hstack(&extra).unwrap();
    let observables = problem.observables().hstack(&gf2::SparseMatrix::zeros(22, 1)).unwrap();
    let problem =
        bp::Problem::new(checks, [problem.priors(), &[1e-30]].concat()).unwrap().with_observables(observables);
    let task = Task::new(Experiment::model("decoys", problem.unwrap()), *task.decoder());
    let figure = estimate(&task, &settings(Method::Splitting, 5), None).figure;
    let truth: f64 = model.iter().map(brute_force).sum();
    assert!(
        figure.status == Status::Measured && (figure.rate / truth - 1.0).abs() < 0.1,
        "{figure:?} against {truth:e}"
    );
}

#[test]
fn no_method_goes_below_the_failures_that_it_has_seen() {
    let model = [(7, 1e-4), (1, 1e-12)];
    let (task, truth) = (blocks(&model), model.iter().map(brute_force).sum::<f64>());
    let of_the_rare_fault_alone = 1e-12 * (1.0 - 1e-4f64).powi(7);
    // A fit that took the rare fault for the onset of the code's own failures would be far too high.
    for method in [Method::Auto, Method::Strata, Method::Fit] {
        let point = estimate(&task, &settings(method, 2).with_timeout(Duration::from_secs(3)), None);
        assert_eq!(point.lightest.unwrap().faults, [7], "{method}");
        let figure = point.figure;
        assert!(figure.rate >= of_the_rare_fault_alone && figure.low <= truth && truth <= figure.high, "{figure:?}");
    }
}

#[test]
fn counts_without_a_failure_check_nothing() {
    let (folder, task) = (tempfile::tempdir().unwrap(), blocks(&[(3, 0.01)]));
    let path = folder.path().join("r.csv");
    let run = |settings: &Settings| estimate(&task, settings, Some(&mut Ledger::open(&path).unwrap()));
    assert!(run(&settings(Method::Strata, 3)).check.is_some_and(|check| check.agrees() && check.direct.errors > 0));

    let mut rows = sim::Sum::of_files(std::slice::from_ref(&path)).unwrap().rows;
    for row in rows.iter_mut().filter(|row| row.json_metadata["estimate"]["part"] == "direct") {
        (row.shots, row.errors) = (5, 0);
        row.custom_counts = [("shots_of_seed_3_shard_0".into(), 5), ("work".into(), 10)].into();
    }
    let lines: String = rows.iter().map(|row| row.to_line()).collect();
    std::fs::write(&path, format!("{}\n{lines}", formats::results::HEADER)).unwrap();
    let point = run(&settings(Method::Strata, 3).with_timeout(Duration::ZERO));
    assert!(point.check.is_none() && point.warning().is_some_and(|warning| warning.contains("not been checked")));
}

#[test]
fn a_disjoint_channel_is_exact_where_independent_faults_give_it_and_is_said_to_be_approximate_elsewhere() {
    let on_two_bits = |channel: &str| {
        let circuit = format!("{channel}\nM 0 1\nOBSERVABLE_INCLUDE(0) rec[-1]\nOBSERVABLE_INCLUDE(1) rec[-2]");
        let model = NamedModel::from_circuit("two bits".into(), circuit.as_bytes()).unwrap();
        let task = Task::new(Setup::default().on_model(&model).unwrap(), "bp".parse().unwrap());
        estimate(&task, &settings(Method::Strata, 4).with_precision(0.01), None)
    };
    // Every flip fails. Were the cases of the first channel independent at their own priors, 0.398 would.
    let uniform = format!("PAULI_CHANNEL_2({}) 0 1", ["0.04"; 15].join(","));
    for (channel, truth) in [(&uniform[..], 0.48), ("PAULI_CHANNEL_1(0.03, 0, 0.1) 0", 0.03)] {
        let point = on_two_bits(channel);
        assert!((point.figure.rate / truth - 1.0).abs() < 0.03, "{channel}: {:?}", point.figure);
        assert_eq!(point.warning(), None);
    }
    let warning = on_two_bits("E(0.01) X0\nELSE_CORRELATED_ERROR(0.02) X1").warning().unwrap();
    assert!(warning.contains("approximation") && warning.contains("2.0e-4 (line 1)"), "{warning}");
}
