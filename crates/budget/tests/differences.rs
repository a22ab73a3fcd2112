//! The budget against finite differences of plain simulations.

use std::ops::ControlFlow;

use budget::By;
use sim::inputs::NamedModel;
use sim::{Settings, Setup, Stream, Tally, Task};

const TAGS: [&str; 3] = ["data", "gates", "readout"];

/// Two rounds of a repetition code, with the noise of each tag times its factor.
fn task(factors: [f64; 3]) -> Task {
    let [data, gates, readout] = [0.02 * factors[0], 0.03 * factors[1], 0.06 * factors[2]];
    let round = format!(
        "X_ERROR[data]({data}) 0 2 4\nCX 0 1 2 3\nDEPOLARIZE2[gates]({gates}) 0 1 2 3\n\
         CX 2 1 4 3\nDEPOLARIZE2[gates]({gates}) 2 1 4 3\nMR[readout]({readout}) 1 3\n"
    );
    let circuit = format!(
        "{round}DETECTOR rec[-1]\nDETECTOR rec[-2]\n{round}DETECTOR rec[-1] rec[-3]\nDETECTOR rec[-2] rec[-4]\n\
         M[readout]({readout}) 0 2 4\nDETECTOR rec[-1] rec[-2] rec[-4]\nDETECTOR rec[-2] rec[-3] rec[-5]\n\
         OBSERVABLE_INCLUDE(0) rec[-1]"
    );
    let model = NamedModel::from_circuit("repetition".into(), circuit.as_bytes()).unwrap();
    Task::new(Setup::default().on_model(&model).unwrap(), "auto".parse().unwrap())
}

fn go_on(_: &Tally) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

#[test]
fn sensitivities_are_the_slopes_of_the_simulated_rate() {
    const STEP: f64 = 0.25;
    let settings = Settings::default().with_max_errors(30_000);
    let budget = budget::run(&task([1.0; 3]), Some(By::Tag), &settings, go_on).unwrap();
    for (place, tag) in TAGS.into_iter().enumerate() {
        let log_rate = |step: f64| {
            let factors = std::array::from_fn(|other| if other == place { step.exp() } else { 1.0 });
            sim::run(&task(factors), &settings, Tally::default(), go_on).unwrap().rate().ln()
        };
        let slope = (log_rate(STEP) - log_rate(-STEP)) / (2.0 * STEP);
        let share = budget.shares.iter().find(|share| share.name == tag).unwrap();
        // The slope has a standard error of 0.016.
        assert!((share.sensitivity - slope).abs() < 0.05, "{share:?} against {slope}");
    }
}

#[test]
fn intervals_cover_the_share_and_threads_change_nothing() {
    let run = |errors, seed, threads| {
        let settings = Settings::default().with_max_errors(errors).with_stream(Stream::new(seed)).with_threads(threads);
        budget::run(&task([1.0; 3]), Some(By::Qubit), &settings, go_on).unwrap().shares
    };
    let truth = run(50_000, 0, 0);
    let covers = |share: budget::Share| {
        let exact = truth.iter().find(|exact| exact.name == share.name).unwrap().share;
        share.interval.0 < exact && exact < share.interval.1
    };
    let covered = (1..=60).flat_map(|seed| run(300, seed, 1)).map(covers).filter(|&is_covered| is_covered).count();
    assert!((270..=297).contains(&covered), "{covered} of 300");
    assert_eq!(run(300, 1, 1), run(300, 1, 3));
}
