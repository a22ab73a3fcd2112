//! Finds some logical, or proves that there is none.
//!
//! Each fault is reduced by earlier ones, always at its first detector. Faults come in the order of that detector, so
//! in a circuit the work stays within a round or two.

use gf2::sets::sum;

use super::faults::Faults;

/// What is left of a fault.
struct Reduced {
    fault: usize,
    detectors: Vec<usize>,
    observables: Vec<usize>,
    /// The earlier pivots that were added to it.
    added: Vec<usize>,
}

pub(super) fn any_logical(faults: &Faults) -> Option<Vec<usize>> {
    let mut pivots: Vec<Reduced> = Vec::new();
    let mut pivot_at: Vec<Option<usize>> = vec![None; faults.detector_count()];
    for fault in 0..faults.len() {
        let (detectors, observables) =
            (faults.detectors_of.row(fault).to_vec(), faults.observables_of.row(fault).to_vec());
        let mut left = Reduced { fault, detectors, observables, added: Vec::new() };
        while let Some(pivot) = left.detectors.first().and_then(|&detector| pivot_at[detector]) {
            left.detectors = sum(&left.detectors, &pivots[pivot].detectors);
            left.observables = sum(&left.observables, &pivots[pivot].observables);
            left.added.push(pivot);
        }
        match left.detectors.first() {
            Some(&detector) => pivot_at[detector] = Some(pivots.len()),
            None if left.observables.is_empty() => continue,
            None => return Some(expand(left, &pivots)),
        }
        pivots.push(left);
    }
    None
}

/// The faults whose sum it is.
fn expand(reduced: Reduced, pivots: &[Reduced]) -> Vec<usize> {
    let mut is_added = vec![false; pivots.len() + 1];
    is_added[pivots.len()] = true;
    let mut faults = Vec::new();
    for place in (0..=pivots.len()).rev() {
        if is_added[place] {
            let term = pivots.get(place).unwrap_or(&reduced);
            faults.push(term.fault);
            term.added.iter().for_each(|&pivot| is_added[pivot] ^= true);
        }
    }
    faults.reverse();
    faults
}
