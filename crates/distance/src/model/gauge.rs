//! Takes the *gauge* out of a model: the faults that are free, since they happen at random without any noise.
//!
//! A set of faults is undetected if some of the gauge has its detectors. So each gauge fault uses up one detector, its
//! *pivot*, and every other fault that fires the pivot is rewritten to fire the rest of the gauge fault in its place:
//!
//! ```text
//! gauge    D0 D1
//! fault    D0 L0     becomes    D1 L0
//! fault    D1        stays      D1            these two are now a logical
//! ```

use gf2::SparseMatrix;
use gf2::memory::{Growth, Shortage};
use gf2::sets::sum;

use super::faults::matrix;

/// The checks and the observables once the gauge flips nothing, or `None` if the gauge alone holds a logical.
pub(super) fn remove(
    checks: &SparseMatrix,
    observables: &SparseMatrix,
    gauge: &[usize],
) -> Result<Option<[SparseMatrix; 2]>, Shortage> {
    // An effect holds the detectors, and after them the observables.
    let effects = checks.vstack(observables).expect("the shapes were checked").transpose();
    let (detector_count, mut growth) = (checks.row_count(), Growth::new("the model without its gauge"));

    // For each pivot, what stands in for it. Those are all later targets.
    let mut stand_ins: Vec<Option<Vec<usize>>> = vec![None; effects.column_count()];
    for &fault in gauge {
        let mut effect = effects.row(fault).to_vec();
        while let Some(stand_in) = effect.first().and_then(|&first| stand_ins[first].as_ref()) {
            effect = sum(&effect[1..], stand_in);
        }
        growth.add(size_of_val(&effect[..]))?;
        match effect.split_first() {
            Some((&pivot, rest)) if pivot < detector_count => stand_ins[pivot] = Some(rest.to_vec()),
            Some(_) => return Ok(None),
            None => {}
        }
    }
    // From the last pivot back, so that no stand-in is left with a pivot of its own.
    for pivot in (0..detector_count).rev() {
        if let Some(stand_in) = stand_ins[pivot].take() {
            stand_ins[pivot] = Some(rewritten(&stand_in, &stand_ins, &mut growth)?);
        }
    }

    let mut reduced = SparseMatrix::zeros(0, effects.column_count());
    for effect in effects.rows() {
        reduced.push_row(rewritten(effect, &stand_ins, &mut growth)?).expect("the targets are the model's own");
    }
    let (rows, width) = (reduced.transpose(), checks.column_count());
    Ok(Some([matrix(width, rows.rows().take(detector_count)), matrix(width, rows.rows().skip(detector_count))]))
}

fn rewritten(effect: &[usize], stand_ins: &[Option<Vec<usize>>], growth: &mut Growth) -> Result<Vec<usize>, Shortage> {
    /// The result is held as a row, as a column and as one of the two matrices.
    const COPIES: usize = 3;
    let add = |total: Vec<usize>, &target: &usize| sum(&total, stand_ins[target].as_deref().unwrap_or(&[target]));
    let total = effect.iter().fold(Vec::new(), add);
    growth.add(COPIES * size_of_val(&total[..]))?;
    Ok(total)
}
