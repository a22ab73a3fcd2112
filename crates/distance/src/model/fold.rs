//! Lays all rounds of a circuit on one.
//!
//! Detectors are put into *classes*, and a folded fault flips each class in which it has an odd number. A logical folds
//! to a logical that is no heavier, whatever the classes are. So a poor guess at them costs time, and is never wrong.
//!
//! The classes are the [tracks](decoding::Structure::tracks). A misread check flips two detectors of one track, and
//! nothing else, so it *vanishes* in the fold.

use std::collections::{BTreeMap, BTreeSet};

use gf2::SparseMatrix;
use tanner::Partition;

use super::faults::{Faults, matrix};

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
    /// `tracks` has that of each detector.
    ///
    /// `None` if nothing folds, or if the fold has a logical of one or two faults and so bounds nothing.
    pub(super) fn new(faults: &Faults, tracks: impl Iterator<Item = usize>) -> Option<Self> {
        let mut partition = Partition::new(faults.detector_count());
        let mut first_detectors = BTreeMap::new();
        for (detector, track) in tracks.enumerate() {
            partition.join(*first_detectors.entry(track).or_insert(detector), detector);
        }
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
