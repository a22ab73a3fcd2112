//! A problem's rounds, sides and blocks, against what its circuit was built with.

use codes::{Bicycle, Pauli};
use decoding::Problem;
use decoding::structure::{Annotations, Grouping, Source};

/// Two rings of three checks through four rounds. The detectors of a round are numbered X, Z, X, Z, X, Z.
fn model(detector: impl Fn(usize, usize) -> String) -> Problem {
    let mut round = String::new();
    for check in 0..6 {
        let (next, later) = ((check + 2) % 6, check + 6);
        let flips = if check < 2 { format!("L{check}") } else { String::new() };
        round += &format!("error(0.01) D{check} D{next} {flips}\nerror(0.01) D{check} D{later}\n");
    }
    // A Y fault.
    round += "error(0.001) D2 D4 D3 D5\n";
    let detectors: String = (0..6).map(|check| format!("{} D{check}\n", detector(check / 2, check % 2))).collect();
    let text = format!("repeat 3 {{\n{round}{detectors}shift_detectors(0, 1) 6\n}}\n{detectors}");
    inputs::model(text.as_bytes()).unwrap()
}

fn assert_is(grouping: &Grouping, source: Source, group_of: impl Fn(usize) -> usize) {
    let expected: Vec<_> = (0..grouping.of_checks().len()).map(group_of).collect();
    assert_eq!((grouping.of_checks(), grouping.source()), (&expected[..], source));
}

#[test]
fn coordinates_give_the_rounds_the_tracks_and_the_sides() {
    // The second coordinate is the one that the loop shifts. The side is a bit, or as Chromobius writes it.
    let with_a_bit = model(|place, side| format!("detector({place}, 0, {side})"));
    let with_a_colour = model(|place, side| format!("detector(0.1, 0, 7, {})", 3 * side + place));
    for problem in [with_a_bit, with_a_colour] {
        let structure = problem.structure();
        assert_is(structure.rounds(), Source::Coordinates, |check| check / 6);
        assert_is(structure.sides().unwrap(), Source::Coordinates, |check| check % 2);
        assert_is(structure.blocks(), Source::Matrix, |_| 0);
        let tracks = structure.tracks().unwrap();
        assert_eq!(tracks.source(), Source::Coordinates);
        assert!(tracks.groups().iter().all(|track| track.iter().map(|check| check - track[0]).eq([0, 6, 12, 18])));
    }
}

#[test]
fn without_coordinates_the_loop_gives_the_rounds_and_the_matrix_the_rest() {
    let problem = model(|_, _| "detector".into());
    assert_is(problem.structure().rounds(), Source::Loops, |check| check / 6);
    assert_is(problem.structure().sides().unwrap(), Source::Matrix, |check| check % 2);
    assert_is(problem.structure().tracks().unwrap(), Source::Matrix, |check| check % 6);

    let bare = problem.with_annotations(Annotations::default());
    assert_eq!(bare.structure().rounds(), bare.structure().slices());
}

#[test]
fn coordinates_that_the_matrix_does_not_bear_out_are_passed_over() {
    // The first has two values but is no side, and it puts several stabilisers in one place.
    let problem = model(|place, _| format!("detector({}, 0)", place % 2));
    assert_is(problem.structure().sides().unwrap(), Source::Matrix, |check| check % 2);
    assert_is(problem.structure().tracks().unwrap(), Source::Matrix, |check| check % 6);
}

#[test]
fn other_priors_share_the_structure_and_other_observables_keep_the_annotations() {
    let problem = model(|place, side| format!("detector({place}, 0, {side})"));
    let reweighted = problem.with_priors(vec![0.2; problem.variable_count()]).unwrap();
    assert!(std::ptr::eq(problem.structure(), reweighted.structure()));
    let observables = problem.observables().clone();
    assert_eq!(problem.with_observables(observables).unwrap().structure().rounds().source(), Source::Coordinates);
}

#[test]
fn phenomenological_noise_states_its_rounds() {
    let code = "bb72".parse::<Bicycle>().unwrap().code();
    let problem = inputs::phenomenological(&code, Pauli::Z, 5, 0.01).unwrap();
    assert_is(problem.structure().rounds(), Source::Loops, |check| check / 36);
    assert_is(problem.structure().tracks().unwrap(), Source::Matrix, |check| check % 36);
}

#[test]
fn odd_coordinates_and_endless_loops_of_them_are_harmless() {
    let texts = [
        "detector(nan, inf, 1e308) D0\ndetector(a, b) D1\nerror(0.1) D0 D1",
        "repeat 1000000 {\nrepeat 1000000 {\ndetector(1, 2, 3) D0\nshift_detectors(0, 0, 1) 0\n}\n}\nerror(0.1) D0 D1",
    ];
    for text in texts {
        let problem = inputs::model(text.as_bytes()).unwrap();
        assert_eq!(problem.structure().rounds().source(), Source::Matrix);
    }
}

#[cfg(feature = "stim-circuits")]
#[test]
fn a_circuit_keeps_its_rounds_with_coordinates_and_without() {
    const ROUNDS: u32 = 5;
    let schedule = inputs::NamedCode::load("bb72", false).unwrap().schedule();
    let circuit = inputs::circuits::Memory::new(ROUNDS, 0.001).circuit(&schedule).unwrap();
    let without_coordinates = |line: &str| match line.trim_start().strip_prefix("DETECTOR(") {
        Some(rest) => format!("DETECTOR{}\n", rest.split_once(')').unwrap().1),
        None => format!("{line}\n"),
    };
    let bare: String = circuit.lines().map(without_coordinates).collect();
    let [stated, bare] =
        [circuit, bare].map(|text| inputs::NamedModel::from_circuit("c".into(), text.as_bytes()).unwrap().problem);
    let (stated, bare) = (stated.structure(), bare.structure());

    // The first round and the last have only the 36 detectors of the memory's basis.
    assert_is(stated.rounds(), Source::Coordinates, |check| (check + 36) / 72);
    // The loop leaves out the last round, which is then one with the readout.
    assert_is(bare.rounds(), Source::Loops, |check| ((check + 36) / 72).min(ROUNDS as usize - 1));
    for (stated, inferred, count) in [(stated.sides(), bare.sides(), 2), (stated.tracks(), bare.tracks(), 72)] {
        let (stated, inferred) = (stated.unwrap(), inferred.unwrap());
        assert_eq!((stated.source(), inferred.source(), stated.count()), (Source::Coordinates, Source::Matrix, count));
        let sorted = |grouping: &Grouping| std::collections::BTreeSet::from_iter(grouping.groups());
        assert_eq!(sorted(stated), sorted(inferred));
    }
}

#[test]
fn a_long_list_of_coordinates_is_not_copied_for_each_pass() {
    let text = format!("repeat 5000 {{\ndetector({}) D0\nshift_detectors 1\n}}", ["1"; 5000].join(","));
    let problem = inputs::model(text.as_bytes()).unwrap();
    assert_eq!(problem.structure().annotations().coordinates(4999), [1.0; Annotations::MOST_AXES]);
}
