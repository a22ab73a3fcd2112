//! Reads shots on a thread of its own. A batch is whatever has arrived, so a fast source fills the lanes, and a slow
//! one gets each answer at once.

use std::sync::mpsc::{self, Receiver, SyncSender};

use anyhow::Result;
use bp::Problem;
use bp::decoding::BatchLimit;
use device::Shots;
use device::files::Files;

/// A batch arrives in up to this many pieces.
const PIECES: usize = 256;
/// Fewer shots than this are not worth another thread.
const SHOTS_PER_THREAD: usize = 32;

/// With soft readout, a shot holds two words for each measurement, and a batch may hold this many bytes of those.
const READOUT_BYTES: usize = 1 << 24;

pub(super) struct Batches {
    pieces: Receiver<Result<Shots>>,
    error: Option<anyhow::Error>,
}

impl Batches {
    pub(super) fn new(files: Files, problem: Problem) -> Self {
        let readout_bytes = files.readout.as_ref().map_or(0, |readout| 16 * readout.measurement_count());
        let piece_shots =
            BatchLimit::GIVEN.shots_of(&problem).min(READOUT_BYTES / readout_bytes.max(1)).div_ceil(PIECES).max(1);
        let (sender, pieces) = mpsc::sync_channel(PIECES);
        std::thread::spawn(move || {
            if let Err(error) = forward(&files, &problem, piece_shots, &sender) {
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
        let gather = |rows: &[(&Shots, usize)]| {
            let mut shots = Shots::default();
            rows.iter().for_each(|&(piece, row)| shots.push(piece, row));
            shots
        };
        Ok(Some(rows.chunks(rows.len().div_ceil(threads).max(SHOTS_PER_THREAD)).map(gather).collect()))
    }
}

fn forward(files: &Files, problem: &Problem, piece_shots: usize, sender: &SyncSender<Result<Shots>>) -> Result<()> {
    let mut reader = files.open(problem)?;
    while let Some(shots) = reader.read(piece_shots)? {
        if sender.send(Ok(shots)).is_err() {
            break;
        }
    }
    Ok(())
}
