use std::io::Read;

use codes::gf2::SparseMatrix;
use codes::{CssCode, Pauli};
use decoding::Problem;
use decoding::structure::Annotations;
use formats::limits::{MAX_DETECTORS, MAX_DIMENSION};
use formats::model::ErrorModel;

use crate::Error;
use crate::conditional::{Herald, find_herald};

/// The problem of the errors that one type of check detects, each with the prior `p`. The logical operators of that
/// type are its observables.
pub fn sector(code: &CssCode, detecting: Pauli, p: f64) -> Result<Problem, decoding::Error> {
    resources::memory::require(code.k() * code.n() / 4, "the logical operators")?;
    Problem::uniform(code.checks(detecting).clone(), p)?.with_observables(code.logicals(detecting).to_sparse())
}

/// Like [`sector`], but in each of `rounds` rounds the qubits flip and then the checks are misread, all with the prior
/// `p`. A perfect round follows. A detector compares a check with its value in the round before.
pub fn phenomenological(code: &CssCode, detecting: Pauli, rounds: u32, p: f64) -> Result<Problem, Error> {
    let (checks, rounds) = (code.checks(detecting), rounds as usize);
    if rounds == 0 {
        return Err(circuits::Error::NoRounds.into());
    }
    let faults_a_round = code.n() + checks.row_count();
    if rounds * faults_a_round > MAX_DIMENSION || (rounds + 1) * checks.row_count() > MAX_DETECTORS {
        return Err(Error::TooManyRounds(rounds));
    }
    let entries = rounds * (checks.entry_count() + 2 * faults_a_round);
    resources::memory::require(32 * entries, "the model").map_err(decoding::Error::from)?;
    let (checks_of, logicals_of) = (checks.transpose(), code.logicals(detecting).to_sparse().transpose());
    let mut detectors = SparseMatrix::zeros(0, (rounds + 1) * checks.row_count());
    let mut observables = SparseMatrix::zeros(0, code.k());
    let mut add = |fired: &[usize], round: usize, flipped: &[usize]| {
        let pushed = detectors.push_row(fired.iter().map(|check| round * checks.row_count() + check));
        pushed.and(observables.push_row(flipped)).expect("the detectors lie within the rounds");
    };
    for round in 0..rounds {
        (0..code.n()).for_each(|qubit| add(checks_of.row(qubit), round, logicals_of.row(qubit)));
        (0..checks.row_count()).for_each(|check| add(&[check, check + checks.row_count()], round, &[]));
    }
    let mut annotations = Annotations::default();
    annotations.set_round_starts((0..=rounds).map(|round| round * checks.row_count()).collect());
    let problem = Problem::uniform(detectors.transpose(), p)?.with_observables(observables.transpose())?;
    Ok(problem.with_annotations(annotations))
}

/// The problem of a Stim detector error model. It refuses what [`NamedModel::from_dem`](crate::NamedModel::from_dem) does.
pub fn model(reader: impl Read) -> Result<Problem, Error> {
    let problem = from_model(formats::model::read(reader)?)?;
    match find_herald(&problem) {
        Some(Herald::Surely(detector)) => Err(Error::GivenHerald(detector)),
        _ => Ok(problem),
    }
}

pub(crate) fn from_model(model: ErrorModel) -> Result<Problem, Error> {
    Ok(Problem::new(model.checks, model.priors)?
        .with_observables(model.observables)?
        .with_annotations(model.annotations))
}

/// The distance of a problem in which only the variables that `may_flip` do. The witness holds variables.
pub fn distance_among(
    problem: &Problem,
    may_flip: impl Fn(usize) -> bool,
    settings: &distance::Settings,
) -> Result<distance::ModelDistance, distance::Error> {
    gauged_distance_among(problem, may_flip, &[], settings)
}

/// Like [`distance_among`], but the variables in `gauge`, which is ascending, are free.
#[doc(hidden)]
pub fn gauged_distance_among(
    problem: &Problem,
    may_flip: impl Fn(usize) -> bool,
    gauge: &[usize],
    settings: &distance::Settings,
) -> Result<distance::ModelDistance, distance::Error> {
    if (0..problem.variable_count()).all(&may_flip) {
        return distance::of_gauged_structure(problem.structure(), gauge, settings);
    }
    let (checks, observables) = (problem.graph().checks(), problem.observables());
    let entries = checks.entry_count() + observables.entry_count();
    resources::memory::require(2 * size_of::<usize>() * entries, "the search for the distance")?;
    let is_kept = |variable: &&usize| may_flip(**variable) || gauge.binary_search(variable).is_ok();
    let kept = |matrix: &SparseMatrix| {
        let rows = matrix.rows().map(|row| row.iter().filter(is_kept));
        SparseMatrix::from_rows(problem.variable_count(), rows).expect("the columns are the matrix's own")
    };
    let annotations = problem.structure().annotations().clone();
    let structure = distance::structure_of(kept(checks), kept(observables), annotations)?;
    distance::of_gauged_structure(&structure, gauge, settings)
}

/// What a variable flips, in Stim's words: `D3 D7 L0`.
pub fn effect(problem: &Problem, variable: usize) -> String {
    problem.effect(variable)
}
