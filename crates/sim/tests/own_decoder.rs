//! A decoder of the user's own, against the same decoder under our name.

use std::fs;
use std::ops::ControlFlow;

use bp::{BpDecoder, Decoder, Decodings, Problem};
use gf2::BitMatrix;
use sim::{Error, Experiment, Ledger, Noise, OwnDecoder, Settings, Setup, Tally, Task};

/// BP with only the methods that are required, so without forks. `spoil` sees each batch's results.
struct Bare(BpDecoder, fn(&mut Decodings));

impl Decoder for Bare {
    fn problem(&self) -> &Problem {
        self.0.problem()
    }

    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), bp::Error> {
        self.0.decode_into(syndromes, out)?;
        self.1(out);
        Ok(())
    }
}

fn bare(name: &str, spoil: fn(&mut Decodings)) -> OwnDecoder {
    OwnDecoder::new(name, move |problem| Ok(Bare(BpDecoder::new(problem, &Default::default())?, spoil)))
}

fn experiment(noise: Noise) -> Experiment {
    Experiment::code("bb72", &"bb72".parse::<codes::Bicycle>().unwrap().code(), noise, 0.06).unwrap()
}

fn limit(shots: u64, threads: usize) -> Settings {
    Settings::default().with_max_shots(shots).with_threads(threads)
}

fn go_on(_: &Tally) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn counts(tally: Tally) -> (u64, u64, u64) {
    (tally.shots, tally.errors, tally.unconverged)
}

#[test]
fn it_gets_the_counts_of_ours_on_any_threads_and_across_a_resumption() {
    for noise in [Noise::BitFlip, Noise::Depolarizing] {
        let ours = Task::new(experiment(noise), "bp".parse().unwrap());
        let expected = sim::run(&ours, &limit(1500, 1), Tally::default(), go_on).unwrap();
        assert!(expected.errors > 20);

        let folder = tempfile::tempdir().unwrap();
        let (path, own) = (folder.path().join("r.csv"), Task::own(experiment(noise), bare("bp", |_| {})));
        Ledger::open(&path).unwrap().run(&own, &limit(600, 3), go_on).unwrap();
        let mut ledger = Ledger::open(&path).unwrap();
        assert_eq!(ledger.tally(&own, Default::default()).shots, 600);
        assert_eq!(counts(ledger.run(&own, &limit(1500, 2), go_on).unwrap()), counts(expected));
        // Not even under the same name is it taken for ours.
        assert_eq!(ledger.tally(&ours, Default::default()).shots, 0);
    }
}

#[test]
fn a_new_version_starts_afresh_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("r.csv");
    let task = |version| Task::own(experiment(Noise::BitFlip), bare("mine:a=1,b=2", |_| {}).with_version(version));
    Ledger::open(&path).unwrap().run(&task(1), &limit(100, 1), go_on).unwrap();
    let ledger = Ledger::open(&path).unwrap();
    assert_eq!(ledger.tally(&task(2), Default::default()).shots, 0);
    assert!(ledger.warnings(&[task(2)])[0].starts_with("100 shots of mine:a=1,b=2 on"));
}

#[test]
fn a_run_that_was_killed_in_the_middle_of_a_row_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, task) = (folder.path().join("r.csv"), Task::own(experiment(Noise::BitFlip), bare("mine", |_| {})));
    Ledger::open(&path).unwrap().run(&task, &limit(100, 1), go_on).unwrap();
    let before = fs::read(&path).unwrap().len();
    let whole = Ledger::open(&path).unwrap().run(&task, &limit(200, 1), go_on).unwrap();
    let text = fs::read(&path).unwrap();
    for end in (before + 1..text.len() - 2).step_by(7) {
        fs::write(&path, &text[..end]).unwrap();
        let resumed = Ledger::open(&path).unwrap().run(&task, &limit(200, 1), go_on).unwrap();
        assert_eq!(counts(resumed), counts(whole));
    }
}

#[test]
fn its_mistakes_are_errors_that_name_them() {
    let message = |experiment, own| {
        sim::run(&Task::own(experiment, own), &limit(100, 2), Tally::default(), go_on).unwrap_err().to_string()
    };
    let bit_flips = || experiment(Noise::BitFlip);
    assert_eq!(message(bit_flips(), bare("mine", |_| panic!("oops"))), "the decoder mine panicked: oops");
    assert!(message(bit_flips(), bare("mine", |out| *out = Decodings::default())).contains("gave 0 corrections"));
    assert!(message(bit_flips(), bare("two\nlines", |_| {})).contains("name"));
    assert_eq!(
        message(experiment(Noise::Erasure), bare("mine", |_| {})),
        "this decoder cannot take priors for each shot"
    );

    let mut setup = Setup::default();
    setup.min_confidence = Some(1.0);
    let code = sim::inputs::NamedCode::load("bb72", false).unwrap();
    let choosy = setup.on_code(&code, &[0.01]).unwrap().remove(0);
    assert!(matches!(Task::own(choosy.clone(), bare("mine", |_| {})).validate(), Err(Error::Options(_))));
    assert!(Task::own(choosy, bare("mine", |_| {}).with_confidence()).validate().is_ok());
}
