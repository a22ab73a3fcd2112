use decoding::structure::Annotations;
use gf2::SparseMatrix;

/// Independent faults, in order of first appearance. Faults with the same detectors and observables are merged, and
/// those with neither are dropped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ErrorModel {
    /// A row for each detector and a column for each fault.
    pub checks: SparseMatrix,
    /// A row for each observable and a column for each fault.
    pub observables: SparseMatrix,
    /// The probability of each fault.
    pub priors: Vec<f64>,
    /// The coordinates of the detectors, and the passes of the loops. Two models may be equal without sharing these.
    pub annotations: Annotations,
}

impl PartialEq for ErrorModel {
    fn eq(&self, other: &Self) -> bool {
        (&self.checks, &self.observables, &self.priors) == (&other.checks, &other.observables, &other.priors)
    }
}
