//! Lays all rounds of a circuit on one.
//!
//! Detectors are put into *classes*, and a folded fault flips each class in which it has an odd number. A logical folds
//! to a logical that is no heavier, whatever the classes are. So a poor guess at them costs time, and is never wrong.
//!
//! A misread check flips that check's detectors in two rounds, and nothing else. Such faults link the detectors of one
//! check into a path, which is taken as a class. They *vanish* in the fold.

use std::collections::{BTreeMap, BTreeSet};

use gf2::SparseMatrix;

use super::faults::{Faults, matrix};
use super::partition::Partition;

pub(super) struct Fold {
    /// Their sources are the faults that fold to them.
    pub(super) faults: Faults,
    /// The detectors of each class, and the class of each detector.
    pub(super) classes: Vec<Vec<usize>>,
    pub(super) class_of: Vec<usize>,
    /// For each folded fault, the classes that its sources touch, if only twice. And the reverse.
    pub(super) touched: SparseMatrix,
    pub(super) touching: SparseMatrix,
    /// For each detector, the vanishing faults on it, and the most detectors that any has.
    pub(super) vanishing_on: SparseMatrix,
    pub(super) heaviest_vanishing: usize,
}

impl Fold {
    /// `None` if nothing folds, or if the fold has a logical of one or two faults and so bounds nothing.
    pub(super) fn find(faults: &Faults) -> Option<Self> {
        let mut partition = Partition::new(faults.detector_count());
        links(faults).into_iter().for_each(|[a, b]| _ = partition.join(a, b));
        let (classes, class_of) = partition.sets();
        if classes.len() == faults.detector_count() {
            return None;
        }
        let folded = faults.detectors_of.rows().map(|detectors| detectors.iter().map(|&detector| class_of[detector]));
        let classes_of = matrix(classes.len(), folded);
        let folded = Faults::new(&classes_of, &faults.observables_of);
        if folded.short_logicals().is_some() {
            return None;
        }
        let touched_by = |sources: &[usize]| -> BTreeSet<_> {
            sources
                .iter()
                .flat_map(|&source| faults.detectors_of.row(source))
                .map(|&detector| class_of[detector])
                .collect()
        };
        let touched = matrix(classes.len(), folded.sources.rows().map(touched_by));
        let if_vanishing = |(fault, detectors)| if classes_of.row(fault).is_empty() { detectors } else { &[][..] };
        let vanishing = matrix(faults.detector_count(), faults.detectors_of.rows().enumerate().map(if_vanishing));
        Some(Self {
            faults: folded,
            classes,
            class_of,
            touching: touched.transpose(),
            touched,
            vanishing_on: vanishing.transpose(),
            heaviest_vanishing: vanishing.max_row_weight(),
        })
    }
}

/// The faults that look like misread checks. If they form more than paths, some are faults of data qubits. Rounds are
/// usually numbered alike, so then only those are kept whose detectors lie the commonest way apart.
fn links(faults: &Faults) -> Vec<[usize; 2]> {
    let unobserved = (0..faults.len()).filter(|&fault| faults.observables_of.row(fault).is_empty());
    let mut links: Vec<[usize; 2]> =
        unobserved.filter_map(|fault| faults.detectors_of.row(fault).try_into().ok()).collect();
    let mut degrees = vec![0usize; faults.detector_count()];
    links.iter().flatten().for_each(|&detector| degrees[detector] += 1);
    if degrees.into_iter().any(|degree| degree > 2) {
        let mut gaps = BTreeMap::new();
        links.iter().for_each(|[a, b]| *gaps.entry(b - a).or_insert(0usize) += 1);
        let commonest = gaps.into_iter().max_by_key(|&(_, count)| count).map(|(gap, _)| gap);
        links.retain(|[a, b]| Some(b - a) == commonest);
    }
    links
}
