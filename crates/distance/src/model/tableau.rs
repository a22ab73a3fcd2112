//! A random walk over information sets, for matrices that are far wider than they are high.
//!
//! Some faults form a basis of the syndromes. Every other fault has a row that says which of those cancel it, and which
//! observables they flip together. So each row is an undetected set. A step swaps one fault into the basis.

use gf2::{BitMatrix, words};
use rand::RngExt;

use super::faults::Faults;
use super::limits::PURPOSE;

pub(super) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// The most words that setting it up may touch.
const MOST_WORDS: usize = 2_000_000_000;

pub(super) struct Tableau {
    /// For each place in the basis, its fault. Where detectors depend on each other, some places stay empty.
    basis: Vec<Option<usize>>,
    /// The faults outside the basis, each with a row: the words of the basis, and then those of the observables.
    others: Vec<usize>,
    rows: BitMatrix,
    basis_words: usize,
}

impl Tableau {
    /// On these faults alone. `None` if they are too many, or hold no logical.
    pub(super) fn new(faults: &Faults, chosen: Vec<usize>) -> Option<Self> {
        let basis_words = words::count(faults.detector_count());
        let width = 64 * basis_words + faults.observables_of.column_count();
        if chosen.len().saturating_mul(width / 64 + 1).saturating_mul(faults.detector_count().max(64)) > MOST_WORDS {
            return None;
        }
        // The rows are held twice, and the second copy grows by doubling.
        resources::memory::require(3 * chosen.len() * width.div_ceil(8), PURPOSE).ok()?;
        let mut rows = BitMatrix::zeros(chosen.len(), width);
        for (row, &fault) in chosen.iter().enumerate() {
            faults.detectors_of.row(fault).iter().for_each(|&detector| rows.flip(row, detector));
            faults
                .observables_of
                .row(fault)
                .iter()
                .for_each(|&observable| rows.flip(row, 64 * basis_words + observable));
        }
        let mut tableau = Self { basis: vec![None; faults.detector_count()], others: chosen, rows, basis_words };
        let (mut others, mut rows) = (Vec::new(), BitMatrix::zeros(0, width));
        for row in 0..tableau.others.len() {
            let empty_place = tableau.places(row).find(|&place| tableau.basis[place].is_none());
            match empty_place {
                Some(place) => tableau.swap(row, place, |_, _| {}),
                None => {
                    others.push(tableau.others[row]);
                    rows.push_words(tableau.rows.row_words(row));
                }
            }
        }
        let tableau = Self { others, rows, ..tableau };
        (0..tableau.others.len()).any(|row| tableau.is_logical(row)).then_some(tableau)
    }

    /// About how many words a [round](Self::round) reads.
    pub(super) fn round_cost(&self) -> u64 {
        (self.basis.len() * self.others.len() * (self.basis_words + 1)) as u64
    }

    /// Makes a step for each place in the basis, and returns the lightest logical seen.
    pub(super) fn round(&mut self, random: &mut Random) -> Option<Vec<usize>> {
        let mut lightest: Option<Vec<usize>> = None;
        for _ in 0..self.basis.len() {
            let row = random.random_range(0..self.others.len());
            let place = self.places(row).nth(random.random_range(0..self.weight(row) - 1))?;
            self.swap(row, place, |tableau, row| {
                if lightest.as_ref().is_none_or(|known| tableau.weight(row) < known.len()) && tableau.is_logical(row) {
                    lightest = Some(
                        tableau
                            .places(row)
                            .filter_map(|place| tableau.basis[place])
                            .chain([tableau.others[row]])
                            .collect(),
                    );
                }
            });
        }
        lightest
    }

    fn places(&self, row: usize) -> impl Iterator<Item = usize> {
        words::support(&self.rows.row_words(row)[..self.basis_words])
    }

    #[inline]
    fn weight(&self, row: usize) -> usize {
        words::weight(&self.rows.row_words(row)[..self.basis_words]) + 1
    }

    fn is_logical(&self, row: usize) -> bool {
        !words::is_zero(&self.rows.row_words(row)[self.basis_words..])
    }

    /// The fault of this row takes this place. `visit` sees each row that holds it.
    fn swap(&mut self, entering: usize, place: usize, mut visit: impl FnMut(&Self, usize)) {
        if let Some(leaving) = self.basis[place].replace(self.others[entering]) {
            self.others[entering] = leaving;
        }
        let mut rest = self.rows.row_words(entering).to_vec();
        words::flip(&mut rest, place);
        for row in 0..self.others.len() {
            if words::get(self.rows.row_words(row), place) {
                if row != entering {
                    words::xor(self.rows.row_words_mut(row), &rest);
                }
                visit(self, row);
            }
        }
    }
}
