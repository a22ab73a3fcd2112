//! Decoders of other libraries, which predict observables and tell nothing else. The caller runs them, on its own thread.

use std::ops::Range;
use std::time::Instant;

use bp::decoding::BatchLimit;
use gf2::{BitMatrix, words};

use crate::chunk::Verdict;
use crate::selected::Selected;
use crate::{Chunk, Error, Experiment, Stream, Task};

/// sinter never gives its decoders more at once.
const MOST_SHOTS: usize = 1024;

/// Like a [`Worker`](crate::Worker), for such a decoder.
pub struct ForeignWorker {
    experiment: Experiment,
    selected: Selected,
}

/// The answer to some syndromes.
pub struct Predictions {
    /// The observables that flipped, with a row for each syndrome.
    pub flips: BitMatrix,
    /// For each of them, whether the decoder discards it. It may be empty.
    pub discards: Vec<bool>,
}

impl ForeignWorker {
    /// For the experiment of a task.
    pub fn new(task: &Task) -> Self {
        Self { experiment: task.experiment().clone(), selected: Selected::default() }
    }

    /// The outcome of the shots with these indices.
    pub fn run<E: From<Error>>(
        &mut self,
        stream: Stream,
        indices: Range<u64>,
        mut predict: impl FnMut(&BitMatrix) -> Result<Predictions, E>,
    ) -> Result<Chunk, E> {
        let (started, experiment, problem) = (Instant::now(), &self.experiment, self.experiment.problem());
        let mut chunk = Chunk::begin(experiment, indices.end.saturating_sub(indices.start));
        let batch = BatchLimit::SAMPLED.shots_of(problem).min(MOST_SHOTS);
        let mut wrong = vec![0; words::count(problem.observables().row_count())];
        for first in indices.clone().step_by(batch) {
            let end = indices.end.min(first.saturating_add(batch as u64));
            self.selected.draw(experiment, stream, first..end, indices.start, &mut chunk);
            if self.selected.is_empty() {
                continue;
            }
            let shots = &self.selected.shots;
            let Predictions { flips, discards } = predict(&shots.syndromes)?;
            if (flips.row_count(), flips.column_count())
                != (shots.syndromes.row_count(), problem.observables().row_count())
            {
                return Err(
                    Error::Options("the predictions do not have a bit for each shot and observable".into()).into()
                );
            }
            for shot in 0..flips.row_count() {
                let place = self.selected.place(shot);
                if discards.get(shot) == Some(&true) {
                    chunk.discards.push(place);
                    continue;
                }
                shots.flips_into(problem, shot, &mut wrong);
                words::xor(&mut wrong, flips.row_words(shot));
                chunk.judge(experiment, place, Verdict { wrong: &wrong, is_solved: true, confidence: None });
            }
        }
        Ok(Chunk { seconds: started.elapsed().as_secs_f64(), ..chunk })
    }
}

/// Refuses an experiment that needs more of a decoder than its predictions.
pub(crate) fn require_fit(decoder: &str, experiment: &Experiment) -> Result<(), Error> {
    if experiment.is_audited() {
        return Err(Error::Options(format!("an audit needs corrections, and {decoder} gives only predictions")));
    }
    if experiment.has_erasures() {
        return Err(Error::Options(format!("{decoder} cannot be told which qubits were erased")));
    }
    Ok(())
}
