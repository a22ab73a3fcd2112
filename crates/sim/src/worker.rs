use std::ops::Range;
use std::time::Instant;

use bp::decoding::BatchLimit;
use bp::{Decoder, Decodings};
use gf2::words;

use crate::audit::Audit;
use crate::failure::has_failed;
use crate::{Chunk, Error, Experiment, Shots, Stream, Task};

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
        Ok(Self::with_decoder(task.experiment(), task.build_decoder()?))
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
        let batch = BatchLimit::SAMPLED.shots_of(problem);
        let (mut failures, mut discards) = (Vec::new(), Vec::new());
        let (mut audit, mut misses) = (self.experiment.is_audited().then(|| Audit::new(problem)), Vec::new());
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
                // Most corrections are the very faults, and their difference then has no observables to look up.
                let difference = self.shots.faults.row_words_mut(shot);
                words::xor(difference, self.decodings.corrections().row_words(shot));
                if let Some(other_flips) = &self.shots.other_flips {
                    flips.copy_from_slice(other_flips.row_words(shot));
                }
                if !has_failed(problem, report, difference, &mut flips) {
                    continue;
                }
                failures.push((place, !report.status.is_solved()));
                if let Some(audit) = &mut audit {
                    let (answer, difference) =
                        (self.decodings.corrections().row_words(shot), self.shots.faults.row_words(shot));
                    let is_missed =
                        audit.is_missed(&self.experiment, &self.shots.batch().shot(shot), report, answer, difference);
                    misses.extend(is_missed.then_some(place));
                }
            }
        }
        Ok(Chunk {
            shots: indices.end.saturating_sub(indices.start),
            failures,
            discards,
            misses: audit.map(|_| misses),
            seconds: started.elapsed().as_secs_f64(),
        })
    }
}
