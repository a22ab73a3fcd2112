//! Finds some logical, or proves that there is none.
//!
//! Each fault is reduced by earlier ones, always at its first detector. Faults come in the order of that detector, so
//! in a circuit the work stays within a round or two.

use gf2::sparse_echelon::{Added, SparseEchelon};

use super::faults::Faults;

pub(super) fn any_logical(faults: &Faults) -> Option<Vec<usize>> {
    // A column is reduced from its last row. So the detectors come last, backwards, and one that is left with an
    // observable for its last row has no detector.
    let observable_count = faults.observables_of.column_count();
    let row_count = observable_count + faults.detector_count();
    let mut echelon = SparseEchelon::new(row_count);
    for fault in 0..faults.len() {
        let observables = faults.observables_of.row(fault).iter().copied();
        let detectors = faults.detectors_of.row(fault).iter().rev().map(|detector| row_count - 1 - detector);
        if matches!(echelon.add(fault, observables.chain(detectors), 0), Added::Pivot(row) if row < observable_count) {
            return Some(echelon.newest_pivot().iter().rev().copied().collect());
        }
    }
    None
}
