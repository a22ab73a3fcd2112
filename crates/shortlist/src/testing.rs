//! A small problem for the tests of single steps.

use bp::decoding::ShotProblem;
use bp::{Batch, Problem};
use gf2::{BitMatrix, BitVector, SparseMatrix};
use lists::MemberSettings;

use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::layout::Layout;
use crate::propose::InitialBp;

/// Faults with these checks and costs in nats. The last one flips the observable.
pub(crate) fn problem(check_count: usize, faults: &[(&[usize], f64)]) -> Problem {
    let checks = SparseMatrix::from_rows(check_count, faults.iter().map(|(checks, _)| *checks)).unwrap().transpose();
    let priors = faults.iter().map(|(_, cost)| 1.0 / (1.0 + cost.exp())).collect();
    let observable = SparseMatrix::from_rows(faults.len(), [[faults.len() - 1]]).unwrap();
    Problem::new(checks, priors).unwrap().with_observables(observable).unwrap()
}

/// Runs the initial BP on the `violated` checks, and hands on its beliefs with an empty correction.
pub(crate) fn with_shot(problem: &Problem, violated: &[usize], test: impl FnOnce(&Beliefs, &mut Correction)) {
    let layout = Layout::new(problem, None);
    let mut initial_bp = InitialBp::new(problem, &layout.parts, &MemberSettings::default()).unwrap();
    let syndromes = BitMatrix::from(&BitVector::from_support(problem.check_count(), violated.iter().copied()).unwrap());
    let mut shot = ShotProblem::new(problem);
    initial_bp.fit(1);
    initial_bp.run(problem, &layout.parts, &Batch::new(&syndromes), &[0], &mut shot);

    let mut correction = Correction::default();
    correction.begin(syndromes.row_words(0));
    test(&initial_bp.beliefs(0, &layout, &shot), &mut correction);
}

/// The faults of a correction, in ascending order.
pub(crate) fn faults_of(correction: &Correction) -> Vec<usize> {
    let mut faults: Vec<_> = correction.flips().iter().map(|flip| flip.fault).collect();
    faults.sort_unstable();
    faults
}
