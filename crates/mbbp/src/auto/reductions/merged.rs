use bp::decoding::parts::Parts;
use bp::{Error, Problem};
use gf2::SparseMatrix;

/// The problem whose variables are the parts of `merged`. Its first rows are the checks, and the others the observables.
pub(super) fn merged_problem(merged: &Parts, check_count: usize, priors: Vec<f64>) -> Result<Problem, Error> {
    let rows = merged.checks.transpose();
    let select = |range: std::ops::Range<usize>| {
        SparseMatrix::from_rows(merged.count(), range.map(|row| rows.row(row))).expect("the columns are the same")
    };
    Problem::new(select(0..check_count), priors)?.with_observables(select(check_count..rows.row_count()))
}
