//! What users' results files rest on: the shots of a seed, each decoder's corrections and confidences, with and
//! without priors for each shot, and the `strong_id`s.
//!
//! `pins.txt` holds a digest of each. If a decoder's answers change on purpose, raise that decoder's method
//! version and replace its lines. Every other difference is a bug.

mod support;

use bp::{Batch, Problem};
use gf2::{BitMatrix, SparseMatrix};
use sha2::{Digest, Sha256};
use sim::{DecoderSpec, Experiment, Noise, Shots, Stream, Task};
use support::experiment;

const PINS: &str = include_str!("pins.txt");
const SHOT_COUNT: u64 = 200;
const DIGEST_DIGITS: usize = 16;

const SPECS: &[&str] = &[
    "bp",
    "bp:schedule=parallel,scale=0.875,iters=200",
    "bp:schedule=layered",
    "bp:schedule=coloured,scale=0.75",
    "bp:precision=f64,iters=12",
    "bp:method=sum-product,schedule=parallel,iters=6",
    "bp:precision=i8",
    "bp:precision=i8,schedule=layered,scale=0.75",
    "bposd",
    "bposd:schedule=parallel,scale=0.625,iters=8,order=0",
    "bposd:iters=5,search=exhaustive,order=4",
    "mbbp",
    "mbbp:schedule=parallel,tau=1,rule=lms,iters=9,fallback=unconverged",
    "mbbp:schedule=layered,rule=class,permutations=3,members=12,iters=8,fallback=osd,seed=4",
    "mbbp:repeats=random,iters=6,fallback=longer,longer_iters=50",
    "mbbp:precision=i8",
    "mbbp:precision=i8,schedule=parallel,iters=9",
    "auto",
    "auto:effort=0.3,joint=off,seed=2",
    "auto:effort=0.1,first_pass=off,memory=0..0,jitter=0.2,legs=1,rule=lms",
    "auto:effort=0.2,splice=off,stabilisers=off,rule=fws,osd=off",
    "relay",
    "relay:solutions=1,legs=4,first_iters=5,iters=7,seed=3",
    "bplsd",
    "bplsd:schedule=parallel,iters=4,order=3,step=2",
];
/// Each decoder, for the larger problems and for priors that differ from shot to shot.
const QUICK_SPECS: &[&str] =
    &["bp:iters=20", "bposd:iters=20", "bplsd:iters=20", "relay:legs=3", "mbbp:members=4,iters=20,rule=class", "auto"];
/// The last bits of a confidence rest on the system's logarithm.
const CONFIDENCE_DECIMALS: usize = 4;

/// The faults of `source` and the sums of nearby pairs of them, as a circuit has, with its first 12 observables.
fn with_pairs(name: &str, source: &Experiment, strides: &[usize], least_prior: f64) -> Experiment {
    let problem = source.problem();
    let count = problem.variable_count();
    let mut faults = SparseMatrix::identity(count);
    for stride in strides {
        for fault in 0..count {
            faults.push_row([fault, fault / 72 * 72 + (fault + stride) % 72]).unwrap();
        }
    }
    let faults = faults.transpose();
    let priors = (0..faults.column_count()).map(|fault| least_prior * (1.0 + (fault % 7) as f64 / 3.0)).collect();
    let observables = SparseMatrix::from_rows(count, problem.observables().rows().take(12)).unwrap();
    let paired = Problem::new(problem.graph().checks().mul(&faults).unwrap(), priors).unwrap();
    Experiment::model(name, paired.with_observables(observables.mul(&faults).unwrap()).unwrap())
}

/// Priors of 0, ½ and above, and faults that differ only in their observables.
fn awkward() -> Experiment {
    let source = experiment("coprime30", Noise::BitFlip, 0.1);
    let (checks, observables) = (source.problem().graph().checks(), source.problem().observables());
    let priors = (0..60).map(|fault| [0.03, 0.0, 0.08, 0.02, 0.5, 0.05, 0.01, 0.04, 0.06, 0.02, 0.9][fault % 11]);
    let problem = Problem::new(checks.hstack(checks).unwrap(), priors.collect()).unwrap();
    let observables = observables.hstack(&SparseMatrix::zeros(observables.row_count(), 30)).unwrap();
    Experiment::model("awkward", problem.with_observables(observables).unwrap())
}

/// A second copy of each fault, on a check of its own that heralds it, beside a fault that only fires that check.
fn heralded() -> Experiment {
    let source = experiment("coprime30", Noise::BitFlip, 0.1);
    let (one, none) = (SparseMatrix::identity(30), SparseMatrix::zeros(30, 30));
    let copies = one.hstack(&one).unwrap().hstack(&none).unwrap();
    let heralds = none.hstack(&one).unwrap().hstack(&one).unwrap();
    let checks = source.problem().graph().checks().mul(&copies).unwrap().vstack(&heralds).unwrap();
    let problem = Problem::new(checks, [vec![0.02; 30], vec![0.08; 60]].concat()).unwrap();
    let observables = source.problem().observables().mul(&copies).unwrap();
    Experiment::model("heralded", problem.with_observables(observables).unwrap())
}

fn experiments() -> [(&'static str, Experiment); 6] {
    let depolarizing = experiment("bb72", Noise::Depolarizing, 0.08);
    [
        ("flips", experiment("bb144", Noise::BitFlip, 0.06)),
        ("joint", with_pairs("joint", &depolarizing, &[1], 0.006)),
        ("depolarizing", depolarizing),
        ("split", with_pairs("split", &experiment("bb72", Noise::BitFlip, 0.1), &[1, 7], 0.006)),
        ("awkward", awkward()),
        ("heralded", heralded()),
    ]
}

fn digest(matrix: &BitMatrix, more: &str) -> String {
    let mut hash = Sha256::new().chain_update(more);
    matrix.rows().for_each(|row| hash.update(row.to_string()));
    format!("{:x}", hash.finalize())[..DIGEST_DIGITS].into()
}

/// Compares with the pins that start with one of these names.
fn assert_pinned(names: &[&str], lines: &[String]) {
    let pins: Vec<_> = PINS.lines().filter(|pin| names.contains(&pin.split(' ').next().unwrap())).collect();
    let changed: Vec<_> = lines.iter().filter(|line| !pins.contains(&line.as_str())).cloned().collect();
    assert!(changed.is_empty(), "these lines are not in pins.txt:\n{}\n", changed.join("\n"));
    assert_eq!(lines.len(), pins.len());
}

fn sample(experiment: &Experiment, count: u64) -> Shots {
    let mut shots = Shots::default();
    experiment.sample(Stream::new(5).with_shard("2/3").unwrap(), 1000..1000 + count, &mut shots);
    shots
}

fn answers(name: &str, experiment: &Experiment, specs: &[&str], batch: &Batch) -> Vec<String> {
    let mut lines = Vec::new();
    for spec in specs {
        let task = Task::new(experiment.clone(), spec.parse().unwrap());
        let mut decodings = bp::Decodings::default();
        experiment.decoder(task.decoder()).unwrap().decode_shots_into(batch, &mut decodings).unwrap();
        let reports = || decodings.reports().iter();
        let endings: String = reports().map(|report| format!("{} {} ", report.status, report.iterations)).collect();
        let corrections = digest(decodings.corrections(), &endings);
        lines.push(format!("{name} {spec} corrections {corrections} id {}", &task.strong_id()[..DIGEST_DIGITS]));
        if task.decoder().has_confidence() {
            let confidences: String =
                reports().map(|report| format!("{:.CONFIDENCE_DECIMALS$?} ", report.confidence)).collect();
            lines.push(format!("{name} {spec} confidences {}", digest(&BitMatrix::default(), &confidences)));
        }
    }
    lines
}

#[test]
fn every_decoder_is_pinned() {
    for decoder in DecoderSpec::all().iter().map(ToString::to_string) {
        for specs in [SPECS, QUICK_SPECS] {
            assert!(specs.iter().any(|spec| spec.split(':').next() == Some(&decoder)), "{decoder}");
        }
    }
}

#[test]
fn shots_corrections_and_ids_are_those_released() {
    let (mut names, mut lines) = (Vec::new(), Vec::new());
    for (name, experiment) in experiments() {
        names.push(name);
        let shots = sample(&experiment, SHOT_COUNT);
        lines.push(format!("{name} shots {}", digest(&shots.faults, "")));
        lines.extend(answers(name, &experiment, SPECS, &Batch::new(&shots.syndromes)));
    }
    assert_pinned(&names, &lines);
}

#[test]
fn answers_under_priors_for_each_shot_are_those_released() {
    let source = with_pairs("split", &experiment("bb72", Noise::BitFlip, 0.1), &[1, 7], 0.006);
    let (shots, priors) = (sample(&source, SHOT_COUNT), source.problem().priors());
    let scaled = |place: usize| priors[place % priors.len()] * (1 + place * place % 11) as f64 / 4.0;
    let rows: Vec<_> = (0..SHOT_COUNT as usize * priors.len()).map(scaled).collect();
    let changes: Vec<_> = (0..SHOT_COUNT as usize).map(|shot| vec![(shot % 50, 0.3), (60 + shot % 90, 1e-6)]).collect();
    let erasure = experiment("bb72", Noise::Erasure, 0.4);
    let erased = sample(&erasure, SHOT_COUNT);

    let mut lines =
        vec![format!("erasures shots {}", digest(erased.erasures.as_ref().unwrap(), &digest(&erased.faults, "")))];
    lines.extend(answers("erasures", &erasure, QUICK_SPECS, &erased.batch()));
    lines.extend(answers("priors", &source, QUICK_SPECS, &shots.batch().with_priors(&rows)));
    lines.extend(answers("changes", &source, QUICK_SPECS, &shots.batch().with_changes(&changes)));
    assert_pinned(&["erasures", "priors", "changes"], &lines);
}

#[cfg(feature = "stim-circuits")]
mod circuits {
    use sim::Setup;
    use sim::inputs::circuits::Detectors;
    use sim::inputs::{NamedCode, NamedModel};

    use super::*;

    /// Enough to cross a block of the circuit sampler.
    const SHOT_COUNT: u64 = 100;

    fn memory(code: &str, noise: Noise, rounds: u32) -> (NamedCode, Setup) {
        (NamedCode::load(code, false).unwrap(), Setup::default().with_noise(noise).with_rounds(rounds))
    }

    fn at(p: f64, (code, setup): (NamedCode, Setup)) -> Experiment {
        setup.on_code(&code, &[p]).unwrap().remove(0)
    }

    /// A surface code's memory, with more lines after each layer of one-qubit noise.
    fn surface_with(name: &str, more: impl Fn(&str) -> String) -> Experiment {
        let (code, setup) = memory("surface:3", Noise::Circuit, 4);
        let extended = |line: &str| match line.trim().strip_prefix("DEPOLARIZE1(0.005) ") {
            Some(qubits) => format!("{line}\n{}\n", more(qubits)),
            None => format!("{line}\n"),
        };
        let text: String = setup.circuit(&code, 0.005).unwrap().lines().map(extended).collect();
        Setup::default().on_model(&NamedModel::from_circuit(name.into(), text.as_bytes()).unwrap()).unwrap()
    }

    fn experiments() -> Vec<(&'static str, Experiment)> {
        let (bb72, setup) = memory("bb72", Noise::Circuit, 6);
        let disjoint = |qubits: &str| {
            let pairs = format!("PAULI_CHANNEL_2[pair]({}) 0 1 4 5", ["0.001", "0", "0.0002"].repeat(5).join(","));
            format!(
                "PAULI_CHANNEL_1(0.002, 0, 0.004) {qubits}\n{pairs}\nE(0.003) X0 Z4\nELSE_CORRELATED_ERROR(0.002) Y8"
            )
        };
        let erased = "REPEAT 5 {\nHERALDED_ERASE(0.2) 0 1 2\nDETECTOR rec[-1]\nDETECTOR rec[-2]\nDETECTOR rec[-3]\n\
            MZZ(0.02) 0 1 1 2\nDETECTOR rec[-1]\nDETECTOR rec[-2]\nCX rec[-2] 0 rec[-1] 2\n}\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]";
        let gauged = "MXX 0 1\nREPEAT 4 {\nX_ERROR(0.05) 0 1 2 3 4\nMZZ(0.05) 0 2 1 3 2 4 3 4\nDETECTOR rec[-1]\n\
            DETECTOR rec[-2]\nDETECTOR rec[-3]\nDETECTOR rec[-4]\n}\nM 4\nOBSERVABLE_INCLUDE(0) rec[-1]";
        let of_text =
            |text: &str| Setup::default().on_model(&NamedModel::from_circuit("c".into(), text.as_bytes()).unwrap());
        vec![
            ("joint-circuit", at(0.005, memory("bb72", Noise::Circuit, 4))),
            ("split-circuit", at(0.005, (bb72, setup.with_detectors(Detectors::Basis)))),
            ("surface-circuit", at(0.004, memory("surface:5", Noise::Si1000, 5))),
            ("colour-circuit", at(0.004, memory("colour:5", Noise::Circuit, 4))),
            ("long-circuit", at(0.005, memory("surface:3", Noise::Circuit, 40))),
            ("phenomenological", at(0.025, memory("bb72", Noise::Phenomenological, 6))),
            ("disjoint-circuit", surface_with("disjoint", disjoint)),
            ("heralded-circuit", of_text(erased).unwrap()),
            ("gauged-circuit", of_text(gauged).unwrap()),
        ]
    }

    #[test]
    fn shots_and_answers_on_circuits_are_those_released() {
        let (mut names, mut lines) = (Vec::new(), Vec::new());
        for (name, experiment) in experiments() {
            names.push(name);
            let shots = sample(&experiment, SHOT_COUNT);
            let flips = digest(&shots.flips(experiment.problem()).unwrap(), "");
            lines.push(format!("{name} shots {}", digest(&shots.syndromes, &flips)));
            lines.extend(answers(name, &experiment, QUICK_SPECS, &shots.batch()));
        }
        assert_pinned(&names, &lines);
    }
}
