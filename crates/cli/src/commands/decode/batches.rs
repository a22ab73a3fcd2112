//! Reads shots on a thread of its own. A batch is whatever has arrived, so a fast source fills the lanes, and a slow
//! one gets each answer at once.

use std::io::Read;
use std::sync::mpsc::{self, Receiver, SyncSender};

use formats::Error;
use formats::shots::{Format, Layout, Reader};
use gf2::BitMatrix;

/// The bits of syndromes and corrections in a batch, and its most shots.
const BATCH_LIMITS: (usize, usize) = (1 << 27, 1 << 16);
const PIECES: usize = 256;
/// Fewer shots than this are not worth another thread.
const SHOTS_PER_THREAD: usize = 32;

pub(super) struct Batches {
    pieces: Receiver<Result<BitMatrix, Error>>,
    error: Option<Error>,
}

impl Batches {
    pub(super) fn new(
        source: impl Read + Send + 'static,
        format: Format,
        layout: Layout,
        variable_count: usize,
    ) -> Self {
        let piece_shots =
            (BATCH_LIMITS.0 / (layout.detectors + variable_count + 1)).min(BATCH_LIMITS.1).div_ceil(PIECES).max(1);
        let (sender, pieces) = mpsc::sync_channel(PIECES);
        std::thread::spawn(move || {
            if let Err(error) =
                Reader::new(source, format, layout).and_then(|reader| forward(reader, piece_shots, &sender))
            {
                _ = sender.send(Err(error));
            }
        });
        Self { pieces, error: None }
    }

    /// The next batch in up to `threads` parts, or `None` at the end. An error comes after the shots before it.
    pub(super) fn next(&mut self, threads: usize) -> Result<Option<Vec<BitMatrix>>, Error> {
        let mut pieces = Vec::new();
        for piece in self.pieces.recv().into_iter().chain(self.pieces.try_iter()).take(PIECES) {
            match piece {
                Ok(piece) => pieces.push(piece),
                Err(error) => self.error = Some(error),
            }
        }
        let Some(width) = pieces.first().map(BitMatrix::column_count) else {
            return self.error.take().map_or(Ok(None), Err);
        };
        let shots: Vec<_> =
            pieces.iter().flat_map(|piece| (0..piece.row_count()).map(|shot| piece.row_words(shot))).collect();
        let join = |shots: &[&[u64]]| {
            let mut part = BitMatrix::zeros(0, width);
            shots.iter().for_each(|shot| part.push_words(shot));
            part
        };
        Ok(Some(shots.chunks(shots.len().div_ceil(threads).max(SHOTS_PER_THREAD)).map(join).collect()))
    }
}

fn forward(mut reader: Reader, piece_shots: usize, sender: &SyncSender<Result<BitMatrix, Error>>) -> Result<(), Error> {
    loop {
        let mut piece = BitMatrix::default();
        let outcome = reader.read(piece_shots, &mut piece);
        if piece.row_count() == 0 || sender.send(Ok(piece)).is_err() || outcome.is_err() {
            return outcome;
        }
    }
}
