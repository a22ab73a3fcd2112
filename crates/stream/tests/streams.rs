//! Streams of a surface code with noisy measurements, against `auto` on the whole shot.

use std::fmt::Write;
use std::time::Duration;

use inputs::NamedCode;
use inputs::codes::Pauli;
use mbbp::{AutoDecoder, AutoSettings, Decoder, Problem};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use stream::gf2::BitVector;
use stream::{Error, Model, Prediction, Settings, Stream};

/// The detectors of a round.
const ROUND: usize = 12;

fn whole(rounds: usize, p: f64) -> Problem {
    inputs::phenomenological(&NamedCode::load("surface:5", false).unwrap().css, Pauli::Z, rounds as u32, p).unwrap()
}

fn lines(problem: &Problem) -> String {
    problem.priors().iter().enumerate().fold(String::new(), |mut text, (fault, prior)| {
        _ = writeln!(text, "error({prior}) {}", problem.effect(fault));
        text
    })
}

fn looped(rounds: usize, p: f64) -> Model {
    let text = format!("repeat {rounds} {{\n{}shift_detectors {ROUND}\n}}\ndetector D0", lines(&whole(1, p)));
    Model::from_dem("looped".into(), text.as_bytes()).unwrap()
}

fn flat(rounds: usize, p: f64) -> Model {
    Model::from_dem("flat".into(), lines(&whole(rounds, p)).as_bytes()).unwrap()
}

fn stream_of(model: &Model) -> Stream {
    Stream::new(model, &Settings::default()).unwrap()
}

/// The detection events and the observable flips.
fn sample(problem: &Problem, random: &mut Xoshiro256PlusPlus) -> (Vec<bool>, BitVector) {
    let faults: BitVector = problem.priors().iter().map(|&prior| random.random_bool(prior)).collect();
    let events = problem.graph().checks().mul_vector(&faults).unwrap();
    (events.iter().collect(), problem.observables().mul_vector(&faults).unwrap())
}

fn decode(stream: &mut Stream, events: &[bool]) -> Prediction {
    let (pushed, last) = events.split_at(events.len() - ROUND);
    stream.push(pushed).unwrap();
    stream.finish(last).unwrap()
}

#[test]
fn it_fails_about_as_often_as_auto_on_the_whole_shot_and_is_about_as_confident() {
    let (problem, mut random) = (whole(60, 0.015), Xoshiro256PlusPlus::seed_from_u64(1));
    let mut auto = AutoDecoder::new(&problem, &AutoSettings::default()).unwrap();
    let mut streams = [looped(10_000_000, 0.015), flat(60, 0.015)].map(|model| stream_of(&model));
    let (mut failures, mut expected) = ([0.0; 3], [0.0; 3]);
    for _ in 0..400 {
        let (events, flips) = sample(&problem, &mut random);
        let decoding = auto.decode(&events.iter().copied().collect()).unwrap();
        let of_auto = (problem.observables().mul_vector(&decoding.correction).unwrap(), decoding.report);
        let of_streams = streams.iter_mut().map(|stream| decode(stream, &events)).map(|one| (one.flips, one.report));
        for (place, (predicted, report)) in [of_auto].into_iter().chain(of_streams).enumerate() {
            assert!(report.status.is_solved());
            failures[place] += f64::from(predicted != flips);
            expected[place] += 1.0 / (1.0 + report.confidence.unwrap().exp());
        }
    }
    assert!(failures[0] > 30.0, "{failures:?}");
    for place in 1..3 {
        assert!(failures[place] <= 1.15 * failures[0], "{failures:?}");
        assert!((expected[place] / expected[0] - 1.0).abs() < 0.2, "{expected:?}");
    }
}

#[test]
fn an_answer_depends_neither_on_the_pushes_nor_on_earlier_shots_nor_on_the_stated_count() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let (mut used, fresh) = (stream_of(&looped(5, 0.02)), stream_of(&looped(1000, 0.02)));
    for rounds in (1..50).step_by(3).chain(29..38).chain([5, 90, 2, 90, 5]) {
        let (events, _) = sample(&whole(rounds, 0.02), &mut random);
        let (mut pushed, last) = events.split_at(events.len() - random.random_range(1..2 * ROUND));
        while !pushed.is_empty() {
            let count = random.random_range(0..=pushed.len().min(3 * ROUND));
            used.push(pushed.split_off(..count).unwrap()).unwrap();
        }
        assert_eq!(used.finish(last).unwrap(), decode(&mut fresh.clone(), &events), "{rounds} rounds");
    }
}

#[test]
fn every_single_fault_is_corrected_wherever_it_is_and_however_long_the_shot() {
    let mut stream = stream_of(&looped(1000, 0.001));
    for rounds in [3, 45] {
        let problem = whole(rounds, 0.001);
        for fault in 0..problem.variable_count() {
            let faults = BitVector::from_support(problem.variable_count(), [fault]).unwrap();
            let events = Vec::from_iter(problem.graph().checks().mul_vector(&faults).unwrap().iter());
            assert_eq!(decode(&mut stream, &events).flips, problem.observables().mul_vector(&faults).unwrap());
        }
    }
}

#[test]
fn its_memory_does_not_grow_with_the_rounds() {
    let (events, _) = sample(&whole(500, 0.01), &mut Xoshiro256PlusPlus::seed_from_u64(3));
    let mut stream = stream_of(&looped(1000, 0.01));
    let mut push = |times: usize| (0..times).for_each(|_| stream.push(&events).unwrap());
    push(4);
    let growth = allocation_counter::measure(|| push(40)).bytes_current;
    assert!(growth < 20_000, "{growth} bytes in 20,000 rounds");
}

#[test]
fn bits_that_do_not_fit_are_refused_and_change_nothing() {
    let (events, _) = sample(&whole(8, 0.03), &mut Xoshiro256PlusPlus::seed_from_u64(4));
    for model in [looped(8, 0.03), flat(8, 0.03)] {
        let (mut stream, middle) = (stream_of(&model), 3 * ROUND + 5);
        let expected = decode(&mut stream, &events);
        stream.push(&events[..middle]).unwrap();
        assert!(matches!(stream.finish(&[true; ROUND]), Err(Error::Length { pushed: 41, given: 12, .. })));
        if model.pass_len().is_none() {
            assert!(matches!(stream.push(&[true; 68]), Err(Error::PastTheEnd { count: 108, pushed: 41, given: 68 })));
        }
        assert_eq!(decode(&mut stream, &events[middle..]), expected);
    }
}

#[test]
fn a_model_without_rounds_is_refused() {
    for text in ["", "error(0.1) D0 L0", "error(0.1) D0 D9\nerror(0.1) D4 L0"] {
        assert!(matches!(Model::from_dem("none".into(), text.as_bytes()), Err(Error::NoRounds { .. })), "{text}");
    }
}

#[test]
fn a_deadline_gives_a_whole_answer_and_says_that_it_is_late() {
    let (model, (events, _)) = (looped(50, 0.03), sample(&whole(50, 0.03), &mut Xoshiro256PlusPlus::seed_from_u64(5)));
    let within =
        |deadline| decode(&mut Stream::new(&model, &Settings::default().with_deadline(deadline)).unwrap(), &events);
    let (hurried, patient) = (within(Duration::ZERO), within(Duration::MAX));
    assert!(
        hurried.is_late && hurried.report.status.is_solved() && hurried.report.iterations < patient.report.iterations
    );
    assert_eq!(patient, decode(&mut stream_of(&model), &events));
    assert!(!patient.is_late);
}

#[test]
fn an_event_that_no_fault_explains_leaves_no_confidence() {
    let text = "repeat 100 {\nerror(0.1) D0 L0\nerror(0.1) D0 D2\ndetector D1\nshift_detectors 2\n}\ndetector D1";
    let mut stream = stream_of(&Model::from_dem("idle".into(), text.as_bytes()).unwrap());
    for place in [1, 199, 201] {
        let events = Vec::from_iter((0..202).map(|detector| detector == place));
        let report = decode(&mut stream, &events).report;
        assert!(!report.status.is_solved() && report.confidence == Some(0.0), "{report:?}");
        assert!(decode(&mut stream, &[false; 202]).report.status.is_solved());
    }
}
