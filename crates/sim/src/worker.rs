use std::ops::Range;
use std::time::Instant;

use bp::{Decoder, Decodings};
use gf2::words;

use crate::{Chunk, Error, Experiment, Shots, Stream, Task};

/// The most shots, and the most bits of corrections, that a worker holds at once.
const MAX_BATCH_SHOTS: usize = 16_384;
const MAX_BATCH_BITS: usize = 1 << 26;

/// Samples and decodes ranges of shots on one thread. [`run`](crate::run) is built on it, and so can a cluster be.
pub struct Worker {
    experiment: Experiment,
    decoder: Box<dyn Decoder>,
    shots: Shots,
    decodings: Decodings,
}

impl Worker {
    /// Builds the task's decoder.
    pub fn new(task: &Task) -> Result<Self, Error> {
        task.validate()?;
        Ok(Self::with_decoder(task.experiment(), task.experiment().decoder(task.decoder())?))
    }

    /// A worker for another thread, whose decoder shares this one's tables.
    pub fn fork(&self) -> Result<Self, Error> {
        Ok(Self::with_decoder(&self.experiment, self.decoder.fork()?))
    }

    fn with_decoder(experiment: &Experiment, decoder: Box<dyn Decoder>) -> Self {
        Self { experiment: experiment.clone(), decoder, shots: Shots::default(), decodings: Decodings::default() }
    }

    /// The outcome of the shots with these indices.
    pub fn run(&mut self, stream: Stream, indices: Range<u64>) -> Result<Chunk, Error> {
        self.run_until(stream, indices, &|| false)
    }

    /// Like [`run`](Self::run), but gives up once `is_interrupted` says so.
    pub(crate) fn run_until(
        &mut self,
        stream: Stream,
        indices: Range<u64>,
        is_interrupted: &(dyn Fn() -> bool + Sync),
    ) -> Result<Chunk, Error> {
        let started = Instant::now();
        let problem = self.experiment.problem();
        let bits_a_shot = (problem.variable_count() + problem.check_count()).max(1);
        let batch = (MAX_BATCH_BITS / bits_a_shot).clamp(1, MAX_BATCH_SHOTS);
        let (mut failures, mut discards) = (Vec::new(), Vec::new());
        let min_confidence = self.experiment.min_confidence().unwrap_or(f64::NEG_INFINITY);
        let mut flips = vec![0; words::count(problem.observables().row_count())];
        for first in indices.clone().step_by(batch) {
            self.experiment.sample(stream, first..indices.end.min(first.saturating_add(batch as u64)), &mut self.shots);
            let shots = self.shots.batch().with_interrupt(is_interrupted);
            self.decoder.decode_shots_into(&shots, &mut self.decodings)?;
            for (shot, report) in self.decodings.reports().iter().enumerate() {
                let place = first - indices.start + shot as u64;
                if report.confidence.is_some_and(|confidence| confidence < min_confidence) {
                    discards.push(place);
                    continue;
                }
                let residual = self.shots.faults.row_words_mut(shot);
                words::xor(residual, self.decodings.corrections().row_words(shot));
                let other_flips = self.shots.other_flips.as_ref().map(|flips| flips.row_words(shot));
                // Most corrections are the very faults, and this test is far cheaper than finding the observables.
                let is_wrong = (other_flips.is_some() || !words::is_zero(residual)) && {
                    flips.fill(0);
                    words::xor(&mut flips, other_flips.unwrap_or_default());
                    words::support(residual).for_each(|variable| problem.add_flips(variable, &mut flips));
                    !words::is_zero(&flips)
                };
                if is_wrong || !report.status.is_solved() {
                    failures.push((place, !report.status.is_solved()));
                }
            }
        }
        Ok(Chunk {
            shots: indices.end.saturating_sub(indices.start),
            failures,
            discards,
            seconds: started.elapsed().as_secs_f64(),
        })
    }
}
