//! Lays all rounds of a circuit on one.
//!
//! Detectors are put into *classes*, and a folded fault flips each class in which it has an odd number. A logical folds
//! to a logical that is no heavier, whatever the classes are. So a poor guess at them costs time, and is never wrong.
//!
//! A misread check flips that check's detectors in two rounds, and nothing else. Such faults link the detectors of one
//! check into a path, which is taken as a class. They *vanish* in the fold.

use std::collections::BTreeMap;

use super::faults::{Faults, matrix};
use super::partition::Partition;

pub(super) struct Fold {
    /// Their sources are the faults that fold to them.
    pub(super) faults: Faults,
    /// The detectors of each class, and the class of each detector.
    pub(super) classes: Vec<Vec<usize>>,
    pub(super) class_of: Vec<usize>,
    /// For each fault that is not folded.
    pub(super) vanishes: Vec<bool>,
    /// For each folded fault, whether one of its sources fires a class twice.
    pub(super) has_hidden_pairs: Vec<bool>,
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
        let vanishes = classes_of.rows().map(<[_]>::is_empty).collect();
        let folded = Faults::new(&classes_of, &faults.observables_of);
        let shrinks = |&source: &usize| classes_of.row(source).len() < faults.detectors_of.row(source).len();
        let has_hidden_pairs = folded.sources.rows().map(|sources| sources.iter().any(shrinks)).collect();
        folded.short_logicals().is_none().then_some(Self {
            faults: folded,
            classes,
            class_of,
            vanishes,
            has_hidden_pairs,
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
