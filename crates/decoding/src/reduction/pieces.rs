//! The batches of the pieces, and one shot's view of them.

use gf2::{BitMatrix, words};

use crate::{Batch, Decoder, Decodings, Error, Report};

/// A piece's batch and its results, with a row for each shot that is being reduced.
#[derive(Clone, Debug, Default)]
pub(super) struct Piece {
    syndromes: BitMatrix,
    changes: Vec<Vec<(usize, f64)>>,
    results: Decodings,
}

impl Piece {
    /// Makes room for this many shots without faults.
    pub(super) fn begin(&mut self, shot_count: usize, check_count: usize, has_priors: bool) {
        self.syndromes.reset(shot_count, check_count);
        self.changes.resize_with(if has_priors { shot_count } else { 0 }, Vec::new);
        self.changes.iter_mut().for_each(Vec::clear);
    }

    pub(super) fn decode(
        &mut self,
        decoder: &mut dyn Decoder,
        whole: &Batch,
        has_priors: bool,
        wants_only_flips: bool,
    ) -> Result<(), Error> {
        let batch = whole.derive(&self.syndromes).with_only_flips(wants_only_flips);
        let batch = if has_priors { batch.with_changes(&self.changes) } else { batch };
        decoder.decode_shots_into(&batch, &mut self.results)
    }
}

/// What one shot asks of each piece. It starts with no violated check and the usual priors.
pub struct Shares<'a> {
    pieces: &'a mut [Piece],
    row: usize,
}

impl<'a> Shares<'a> {
    #[inline]
    pub(super) fn new(pieces: &'a mut [Piece], row: usize) -> Self {
        Self { pieces, row }
    }

    /// The packed syndrome of a piece.
    #[inline]
    pub fn syndrome(&mut self, piece: usize) -> &mut [u64] {
        self.pieces[piece].syndromes.row_words_mut(self.row)
    }

    /// The variables of a piece that have other priors in this shot, with those.
    #[inline]
    pub fn changes(&mut self, piece: usize) -> &mut Vec<(usize, f64)> {
        &mut self.pieces[piece].changes[self.row]
    }
}

/// What each piece answered for one shot.
pub struct Answers<'a> {
    pieces: &'a [Piece],
    row: usize,
}

impl<'a> Answers<'a> {
    #[inline]
    pub(super) fn new(pieces: &'a [Piece], row: usize) -> Self {
        Self { pieces, row }
    }

    /// The variables of a piece that flip.
    #[inline]
    pub fn flipped(&self, piece: usize) -> impl Iterator<Item = usize> {
        words::support(self.pieces[piece].results.corrections().row_words(self.row))
    }

    /// The report of a piece.
    #[inline]
    pub fn report(&self, piece: usize) -> &Report {
        &self.pieces[piece].results.reports()[self.row]
    }
}
