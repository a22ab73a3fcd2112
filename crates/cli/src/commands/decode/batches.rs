//! Reads shots on a thread of its own. A batch is whatever has arrived, so a fast source fills the lanes, and a slow
//! one gets each answer at once.

use std::io::Read;
use std::sync::mpsc::{self, Receiver, SyncSender};

use anyhow::{Context, Result};
use bp::decoding::BatchLimit;
use bp::{Batch, Problem};
use formats::shots::{Format, Layout, Reader};
use gf2::BitMatrix;

use super::erasures::{ErasureFile, ErasureReader};

/// A batch arrives in up to this many pieces.
const PIECES: usize = 256;
/// Fewer shots than this are not worth another thread.
const SHOTS_PER_THREAD: usize = 32;

/// A file of syndromes.
pub(super) struct ShotFile {
    /// How a message names it.
    pub(super) name: String,
    pub(super) source: Box<dyn Read + Send>,
    pub(super) format: Format,
    pub(super) layout: Layout,
}

/// Consecutive shots.
pub(super) struct Shots {
    syndromes: BitMatrix,
    erasures: Option<BitMatrix>,
}

impl Shots {
    pub(super) fn batch(&self) -> Batch<'_> {
        self.erasures.iter().fold(Batch::new(&self.syndromes), Batch::with_erasures)
    }

    /// Copies these rows of these pieces, of which there must be one.
    fn gather(rows: &[(&Shots, usize)]) -> Self {
        let no_rows = |matrix: &BitMatrix| BitMatrix::zeros(0, matrix.column_count());
        let (first, _) = rows[0];
        let mut shots = Self { syndromes: no_rows(&first.syndromes), erasures: first.erasures.as_ref().map(no_rows) };
        for &(piece, row) in rows {
            shots.syndromes.push_words(piece.syndromes.row_words(row));
            if let (Some(target), Some(source)) = (&mut shots.erasures, &piece.erasures) {
                target.push_words(source.row_words(row));
            }
        }
        shots
    }
}

pub(super) struct Batches {
    pieces: Receiver<Result<Shots>>,
    error: Option<anyhow::Error>,
}

impl Batches {
    pub(super) fn new(shots: ShotFile, erasures: Option<ErasureFile>, problem: &Problem) -> Self {
        let piece_shots = BatchLimit::GIVEN.shots_of(problem).div_ceil(PIECES);
        let (sender, pieces) = mpsc::sync_channel(PIECES);
        std::thread::spawn(move || {
            if let Err(error) = forward(shots, erasures, piece_shots, &sender) {
                _ = sender.send(Err(error));
            }
        });
        Self { pieces, error: None }
    }

    /// The next batch in up to `threads` parts, or `None` at the end. An error comes after the shots before it.
    pub(super) fn next(&mut self, threads: usize) -> Result<Option<Vec<Shots>>> {
        let mut pieces = Vec::new();
        for piece in self.pieces.recv().into_iter().chain(self.pieces.try_iter()).take(PIECES) {
            match piece {
                Ok(piece) => pieces.push(piece),
                Err(error) => self.error = Some(error),
            }
        }
        if pieces.is_empty() {
            return self.error.take().map_or(Ok(None), Err);
        }
        let rows_of = |piece| (0..Shots::batch(piece).len()).map(move |row| (piece, row));
        let rows: Vec<_> = pieces.iter().flat_map(rows_of).collect();
        Ok(Some(rows.chunks(rows.len().div_ceil(threads).max(SHOTS_PER_THREAD)).map(Shots::gather).collect()))
    }
}

fn forward(
    file: ShotFile,
    erasures: Option<ErasureFile>,
    piece_shots: usize,
    sender: &SyncSender<Result<Shots>>,
) -> Result<()> {
    let mut reader = Reader::new(file.source, file.format, file.layout).with_context(|| file.name.clone())?;
    let mut erasure_reader = erasures.map(ErasureReader::new).transpose()?;
    loop {
        let mut syndromes = BitMatrix::default();
        let outcome = reader.read(piece_shots, &mut syndromes).with_context(|| file.name.clone());
        let count = syndromes.row_count();
        if count == 0 {
            outcome?;
            return erasure_reader.map_or(Ok(()), ErasureReader::finish);
        }
        let erasures = erasure_reader.as_mut().map(|reader| reader.read(count)).transpose()?;
        if sender.send(Ok(Shots { syndromes, erasures })).is_err() || outcome.is_err() {
            return outcome;
        }
    }
}
