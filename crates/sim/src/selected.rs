use std::ops::Range;

use crate::{Chunk, Experiment, Shots, Stream};

/// The shots of one batch that pass the post-selection, if there is any.
#[derive(Default)]
pub(crate) struct Selected {
    pub(crate) shots: Shots,
    /// The place in its chunk of the batch's first shot.
    offset: u64,
    /// The place of each in the batch.
    kept: Vec<usize>,
}

impl Selected {
    /// Draws the shots with these indices, and tells the chunk that begins at `chunk_start` which are discarded.
    pub(crate) fn draw(
        &mut self,
        experiment: &Experiment,
        stream: Stream,
        indices: Range<u64>,
        chunk_start: u64,
        chunk: &mut Chunk,
    ) {
        self.offset = indices.start - chunk_start;
        experiment.sample(stream, indices, &mut self.shots);
        let all = 0..self.shots.syndromes.row_count();
        self.kept.clear();
        let Some(mask) = experiment.mask() else { return self.kept.extend(all) };
        for shot in all {
            let syndrome = self.shots.syndromes.row_words(shot);
            match syndrome.iter().zip(mask.words()).any(|(fired, masked)| fired & masked != 0) {
                true => chunk.postselect(self.offset + shot as u64),
                false => self.kept.push(shot),
            }
        }
        self.shots.retain(&self.kept);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    /// The place in its chunk of one of the shots.
    #[inline]
    pub(crate) fn place(&self, shot: usize) -> u64 {
        self.offset + self.kept[shot] as u64
    }
}
