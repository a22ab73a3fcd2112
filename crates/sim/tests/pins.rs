//! What users' results files rest on: the shots of a seed, each decoder's corrections, and the `strong_id`s.
//!
//! `pins.txt` holds a digest of each. If a decoder's corrections change on purpose, raise that decoder's method
//! version and replace its lines. Every other difference is a bug.

mod support;

use bp::Problem;
use gf2::{BitMatrix, SparseMatrix};
use sha2::{Digest, Sha256};
use sim::{Experiment, Noise, Shots, Stream, Task};
use support::experiment;

const PINS: &str = include_str!("pins.txt");
const SHOT_COUNT: u64 = 200;
const DIGEST_DIGITS: usize = 16;

const SPECS: [&str; 17] = [
    "bp",
    "bp:schedule=parallel,scale=0.875,iters=200",
    "bp:schedule=layered",
    "bp:schedule=coloured,scale=0.75",
    "bp:precision=f64,iters=12",
    "bp:method=sum-product,schedule=parallel,iters=6",
    "bposd",
    "bposd:schedule=parallel,scale=0.625,iters=8,order=0",
    "bposd:iters=5,search=exhaustive,order=4",
    "mbbp",
    "mbbp:schedule=parallel,tau=1,rule=lms,iters=9,fallback=unconverged",
    "mbbp:schedule=layered,rule=class,permutations=3,members=12,iters=8,fallback=osd,seed=4",
    "mbbp:repeats=random,iters=6,fallback=longer,longer_iters=50",
    "auto",
    "auto:effort=0.3,joint=off,seed=2",
    "auto:effort=0.1,first_pass=off,memory=0..0,jitter=0.2,legs=1,rule=lms",
    "auto:effort=0.2,splice=off,stabilisers=off,rule=fws,osd=off",
];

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

#[test]
fn shots_corrections_and_ids_are_those_released() {
    let mut lines = Vec::new();
    for (name, experiment) in experiments() {
        let mut shots = Shots::default();
        experiment.sample(Stream::new(5).with_shard("2/3").unwrap(), 1000..1000 + SHOT_COUNT, &mut shots);
        lines.push(format!("{name} shots {}", digest(&shots.faults, "")));
        for spec in SPECS {
            let task = Task::new(experiment.clone(), spec.parse().unwrap());
            let decodings = experiment.decoder(task.decoder()).unwrap().decode_batch(&shots.syndromes).unwrap();
            let reports = decodings.reports().iter();
            let endings: String = reports.map(|report| format!("{} {} ", report.status, report.iterations)).collect();
            let corrections = digest(decodings.corrections(), &endings);
            lines.push(format!("{name} {spec} corrections {corrections} id {}", &task.strong_id()[..DIGEST_DIGITS]));
        }
    }
    let changed: Vec<_> = lines.iter().filter(|line| !PINS.lines().any(|pin| pin == *line)).cloned().collect();
    assert!(changed.is_empty(), "these lines are not in pins.txt:\n{}\n", changed.join("\n"));
    assert_eq!(lines.len(), PINS.lines().count());
}
