//! What `auto` says of its choices, on problems whose shape is known.

use sim::inputs::NamedCode;
use sim::{Noise, Setup, Task};

fn explain(code: &str, setup: Setup, decoder: &str) -> String {
    let experiment = setup.on_code(&NamedCode::load(code, false).unwrap(), &[0.001]).unwrap().remove(0);
    Task::new(experiment, decoder.parse().unwrap()).explanation().unwrap()
}

fn under(noise: Noise) -> Setup {
    Setup::default().with_noise(noise)
}

#[test]
fn each_reason_names_its_search_and_its_figure() {
    let cases = [
        (
            under(Noise::BitFlip),
            "auto",
            "auto runs the ensemble search, because the problem looks like a code, with 2.0 faults",
        ),
        (under(Noise::Depolarizing), "auto", "auto runs the ensemble search on the X and Z sides together, because"),
        (
            under(Noise::Depolarizing),
            "auto:joint=off",
            "For X errors and Z errors apart: auto runs the ensemble search,",
        ),
        (
            under(Noise::Phenomenological).with_rounds(40),
            "auto",
            "the shortlist search in 1, because in the largest the problem is long",
        ),
        (
            under(Noise::Phenomenological).with_rounds(40),
            "auto:shortlist=off",
            "the ensemble search in each, because in the largest the settings",
        ),
        (
            under(Noise::Phenomenological).with_rounds(40),
            "auto:rule=lms",
            "the ensemble search in each, because in the largest its rule",
        ),
        (
            under(Noise::Erasure),
            "auto",
            "auto splits the problem into 2 blocks, and then runs the ensemble search in each",
        ),
        (under(Noise::BitFlip), "bposd", "bposd runs the same method on every problem."),
    ];
    for (setup, decoder, clause) in cases {
        let sentence = explain("bb72", setup, decoder);
        assert!(sentence.contains(clause) && sentence.ends_with('.'), "{sentence}");
    }
}

#[cfg(feature = "stim-circuits")]
#[test]
fn a_circuit_gets_the_shortlist() {
    let sentence = explain("bb72", under(Noise::Circuit).with_rounds(6), "auto");
    assert!(sentence.starts_with(
        "auto runs the shortlist search on the X and Z sides together, because the problem looks like a circuit"
    ));
}

#[test]
fn each_reduction_is_named_in_its_order() {
    // Three erasable bits of a repetition code, each with a herald, and a gauge between two further detectors.
    let model = "error(0.1) D2\nerror(0.1) D2 D0 L0\nerror(0.1) D3\nerror(0.1) D3 D0 D1\nerror(0.1) D4\nerror(0.1) D4 D1\n\
        error(0.5) D5 D6\nerror(0.1) D5 L1\nerror(0.2) D6";
    let experiment = sim::Experiment::model("mixed", sim::inputs::model(model.as_bytes()).unwrap());
    let sentence = Task::new(experiment, Default::default()).explanation().unwrap();
    let start =
        "auto eliminates a gauge of size 1, turns 3 heralds into erasures, splits the problem into 2 blocks, and then";
    assert!(sentence.starts_with(start), "{sentence}");
}
