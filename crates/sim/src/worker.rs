use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use bp::decoding::BatchLimit;
use bp::{Decoder, Decodings, Report};
use gf2::words;

use crate::audit::Audit;
use crate::failure::has_failed;
use crate::streamed::Streamed;
use crate::{Chunk, Error, Experiment, Shots, Stream, Task};

/// Samples and decodes ranges of shots on one thread. [`run`](crate::run) is built on it, and so can a cluster be.
pub struct Worker {
    experiment: Experiment,
    decoding: Decoding,
}

enum Decoding {
    InBatches(Box<Batches>),
    Streamed(Arc<Streamed>, Box<::stream::Stream>),
}

struct Batches {
    decoder: Box<dyn Decoder>,
    shots: Shots,
    decodings: Decodings,
}

type Interrupt<'a> = &'a (dyn Fn() -> bool + Sync);

impl Worker {
    /// Builds the task's decoder.
    pub fn new(task: &Task) -> Result<Self, Error> {
        task.validate()?;
        let decoding = match task.experiment().streamed().zip(task.build_stream()?) {
            Some((streamed, decoder)) => Decoding::Streamed(streamed.clone(), decoder.into()),
            None => Decoding::InBatches(Batches::new(task.build_decoder()?)),
        };
        Ok(Self { experiment: task.experiment().clone(), decoding })
    }

    /// A worker for another thread, whose decoder shares this one's tables.
    pub fn fork(&self) -> Result<Self, Error> {
        let decoding = match &self.decoding {
            Decoding::InBatches(batches) => Decoding::InBatches(Batches::new(batches.decoder.fork()?)),
            Decoding::Streamed(streamed, decoder) => Decoding::Streamed(streamed.clone(), decoder.clone()),
        };
        Ok(Self { experiment: self.experiment.clone(), decoding })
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
        is_interrupted: Interrupt,
    ) -> Result<Chunk, Error> {
        let (started, experiment) = (Instant::now(), &self.experiment);
        let mut chunk = Chunk {
            shots: indices.end.saturating_sub(indices.start),
            failures: Vec::new(),
            discards: Vec::new(),
            misses: experiment.is_audited().then(Vec::new),
            seconds: 0.0,
        };
        match &mut self.decoding {
            Decoding::InBatches(batches) => batches.run(experiment, stream, indices, is_interrupted, &mut chunk)?,
            Decoding::Streamed(streamed, decoder) => {
                for (place, index) in (0..).zip(indices) {
                    let (prediction, is_wrong) =
                        streamed.run(decoder, experiment.key(stream), index, is_interrupted)?;
                    let is_unconverged = !prediction.report.status.is_solved();
                    if is_discarded(experiment, &prediction.report) {
                        chunk.discards.push(place);
                    } else if is_wrong || is_unconverged {
                        chunk.failures.push((place, is_unconverged));
                    }
                }
            }
        }
        Ok(Chunk { seconds: started.elapsed().as_secs_f64(), ..chunk })
    }
}

impl Batches {
    fn new(decoder: Box<dyn Decoder>) -> Box<Self> {
        Box::new(Self { decoder, shots: Shots::default(), decodings: Decodings::default() })
    }

    fn run(
        &mut self,
        experiment: &Experiment,
        stream: Stream,
        indices: Range<u64>,
        is_interrupted: Interrupt,
        chunk: &mut Chunk,
    ) -> Result<(), Error> {
        let problem = experiment.problem();
        let batch = BatchLimit::SAMPLED.shots_of(problem);
        let mut audit = experiment.is_audited().then(|| Audit::new(problem));
        let mut flips = vec![0; words::count(problem.observables().row_count())];
        for first in indices.clone().step_by(batch) {
            experiment.sample(stream, first..indices.end.min(first.saturating_add(batch as u64)), &mut self.shots);
            let shots = self.shots.batch().with_interrupt(is_interrupted);
            self.decoder.decode_shots_into(&shots, &mut self.decodings)?;
            for (shot, report) in self.decodings.reports().iter().enumerate() {
                let place = first - indices.start + shot as u64;
                if is_discarded(experiment, report) {
                    chunk.discards.push(place);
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
                chunk.failures.push((place, !report.status.is_solved()));
                if let Some((audit, misses)) = audit.as_mut().zip(chunk.misses.as_mut()) {
                    let (answer, difference) =
                        (self.decodings.corrections().row_words(shot), self.shots.faults.row_words(shot));
                    let is_missed =
                        audit.is_missed(experiment, &self.shots.batch().shot(shot), report, answer, difference);
                    misses.extend(is_missed.then_some(place));
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn is_discarded(experiment: &Experiment, report: &Report) -> bool {
    report.confidence.zip(experiment.min_confidence()).is_some_and(|(confidence, least)| confidence < least)
}
