//! A model as the searches see it.

use std::sync::OnceLock;

use gf2::SparseMatrix;
use gf2::sets::{sum, sum_into};
use resources::memory::{Growth, Shortage};

use super::limits::PURPOSE;

/// Beyond this many pairs of faults on a shared detector, a model's triangles are not listed.
const MOST_PAIRS: usize = 20_000_000;

/// Faults with distinct effects, sorted by their detectors.
pub(super) struct Faults {
    /// These three have a row for each fault.
    pub(super) detectors_of: SparseMatrix,
    pub(super) observables_of: SparseMatrix,
    /// The rows that it was made from.
    pub(super) sources: SparseMatrix,
    /// A row for each detector.
    pub(super) faults_of: SparseMatrix,
    triangles: OnceLock<Vec<Vec<[usize; 2]>>>,
}

impl Faults {
    /// For [`new`](Self::new), and for the two matrices that it is given.
    pub(super) fn require_memory(faults: usize, entries: usize) -> Result<(), Shortage> {
        const WORDS_PER_FAULT: usize = 10;
        const WORDS_PER_ENTRY: usize = 4;
        resources::memory::require(size_of::<usize>() * (WORDS_PER_FAULT * faults + WORDS_PER_ENTRY * entries), PURPOSE)
    }

    /// Takes a row for each fault. Equal ones merge, and those without any effect are left out.
    pub(super) fn new(detectors_of: &SparseMatrix, observables_of: &SparseMatrix) -> Self {
        let effect = |row: usize| (detectors_of.row(row), observables_of.row(row));
        let mut rows: Vec<_> = (0..detectors_of.row_count()).filter(|&row| effect(row) != (&[][..], &[][..])).collect();
        rows.sort_by_key(|&row| effect(row));
        let equals = || rows.chunk_by(|&a, &b| effect(a) == effect(b));
        let first_of_each = |all: &SparseMatrix| matrix(all.column_count(), equals().map(|rows| all.row(rows[0])));
        let (sources, detectors_of) = (matrix(detectors_of.row_count(), equals()), first_of_each(detectors_of));
        let faults_of = detectors_of.transpose();
        Self {
            detectors_of,
            observables_of: first_of_each(observables_of),
            sources,
            faults_of,
            triangles: OnceLock::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.detectors_of.row_count()
    }

    pub(super) fn detector_count(&self) -> usize {
        self.faults_of.row_count()
    }

    /// If one or two faults make a logical: a lightest one, and how many there are. If not, a fault is known by its
    /// detectors, and all other methods may be used.
    pub(super) fn short_logicals(&self) -> Option<(Vec<usize>, u128)> {
        let undetected = self.detectors_of.rows().take_while(|detectors| detectors.is_empty()).count();
        if undetected > 0 {
            return Some((vec![0], undetected as u128));
        }
        let all: Vec<_> = (0..self.len()).collect();
        let twins =
            || all.chunk_by(|&a, &b| self.detectors_of.row(a) == self.detectors_of.row(b)).filter(|run| run.len() > 1);
        Some((twins().next()?[..2].to_vec(), twins().map(|run| (run.len() * (run.len() - 1) / 2) as u128).sum()))
    }

    /// The fault with just these detectors.
    pub(super) fn find(&self, detectors: &[usize]) -> Option<usize> {
        let candidates = self.faults_of.row(*detectors.first()?);
        let place = candidates.binary_search_by(|&fault| self.detectors_of.row(fault).cmp(detectors));
        place.ok().map(|place| candidates[place])
    }

    pub(super) fn flips_observable(&self, faults: &[usize]) -> bool {
        !faults.iter().fold(Vec::new(), |flipped, &fault| sum(&flipped, self.observables_of.row(fault))).is_empty()
    }

    /// For each fault, the pairs of others that together have its effect.
    pub(super) fn triangles(&self) -> &[Vec<[usize; 2]>] {
        self.triangles.get_or_init(|| {
            let mut triangles = vec![Vec::new(); self.len()];
            if self.faults_of.rows().map(|faults| faults.len().pow(2) / 2).sum::<usize>() > MOST_PAIRS {
                return triangles;
            }
            let (mut both, mut growth) = (Vec::new(), Growth::new(PURPOSE));
            for faults in self.faults_of.rows() {
                for (a, b) in
                    faults.iter().enumerate().flat_map(|(place, &a)| faults[..place].iter().map(move |&b| (a, b)))
                {
                    sum_into(self.detectors_of.row(a), self.detectors_of.row(b), &mut both);
                    let Some(c) = self.find(&both).filter(|&c| !self.flips_observable(&[a, b, c])) else { continue };
                    if growth.add(3 * size_of::<[usize; 2]>()).is_err() {
                        return vec![Vec::new(); self.len()];
                    }
                    for [fault, x, y] in [[a, b, c], [b, a, c], [c, a, b]] {
                        triangles[fault].push([x.min(y), x.max(y)]);
                    }
                }
            }
            for pairs in &mut triangles {
                pairs.sort_unstable();
                pairs.dedup();
            }
            triangles
        })
    }
}

/// For rows that are known to fit. An entry that is given twice cancels.
pub(super) fn matrix(
    width: usize,
    rows: impl IntoIterator<Item: IntoIterator<Item: std::borrow::Borrow<usize>>>,
) -> SparseMatrix {
    SparseMatrix::from_rows(width, rows).expect("the entries are in range")
}

/// A hash of a word: one step of SplitMix64.
pub(crate) fn mix(word: u64) -> u64 {
    use rand::{Rng, SeedableRng};
    rand_xoshiro::SplitMix64::seed_from_u64(word).next_u64()
}
