use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use bp::decoding::BatchLimit;
use bp::{Decoder, Decodings, Report};
use gf2::words;

use crate::audit::Audit;
use crate::chunk::Verdict;
use crate::failure::add_flips;
use crate::selected::Selected;
use crate::streamed::Streamed;
use crate::{Chunk, Error, Experiment, Stream, Task};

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
    selected: Selected,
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
        let mut chunk = Chunk::begin(experiment, indices.end.saturating_sub(indices.start));
        match &mut self.decoding {
            Decoding::InBatches(batches) => batches.run(experiment, stream, indices, is_interrupted, &mut chunk)?,
            Decoding::Streamed(streamed, decoder) => {
                for (place, index) in (0..).zip(indices) {
                    let (prediction, wrong) = streamed.run(decoder, experiment.key(stream), index, is_interrupted)?;
                    chunk.judge(experiment, place, verdict(&prediction.report, &wrong));
                }
            }
        }
        Ok(Chunk { seconds: started.elapsed().as_secs_f64(), ..chunk })
    }
}

impl Batches {
    fn new(decoder: Box<dyn Decoder>) -> Box<Self> {
        Box::new(Self { decoder, selected: Selected::default(), decodings: Decodings::default() })
    }

    fn run(
        &mut self,
        experiment: &Experiment,
        stream: Stream,
        indices: Range<u64>,
        is_interrupted: Interrupt,
        chunk: &mut Chunk,
    ) -> Result<(), Error> {
        let (problem, decoded_problem) = (experiment.problem(), experiment.decoded_problem());
        let batch = BatchLimit::SAMPLED.shots_of(problem).min(BatchLimit::SAMPLED.shots_of(decoded_problem));
        let mut audit = experiment.is_audited().then(|| Audit::new(problem));
        let mut wrong = vec![0; words::count(problem.observables().row_count())];
        for first in indices.clone().step_by(batch) {
            let end = indices.end.min(first.saturating_add(batch as u64));
            self.selected.draw(experiment, stream, first..end, indices.start, chunk);
            if self.selected.is_empty() {
                continue;
            }
            let shots = self.selected.shots.batch().with_interrupt(is_interrupted).with_only_flips(audit.is_none());
            self.decoder.decode_shots_into(&shots, &mut self.decodings)?;
            for (shot, report) in self.decodings.reports().iter().enumerate() {
                let (place, shots) = (self.selected.place(shot), &mut self.selected.shots);
                let answer = self.decodings.corrections().row_words(shot);
                if experiment.has_decoder_model() {
                    shots.flips_into(problem, shot, &mut wrong);
                    add_flips(decoded_problem, answer, &mut wrong);
                } else {
                    // Most corrections are the very faults, and their difference then has no observables to look up.
                    words::xor(shots.faults.row_words_mut(shot), answer);
                    shots.flips_into(problem, shot, &mut wrong);
                }
                if !chunk.judge(experiment, place, verdict(report, &wrong)) {
                    continue;
                }
                if let Some((audit, misses)) = audit.as_mut().zip(chunk.misses.as_mut()) {
                    let difference = shots.faults.row_words(shot);
                    let is_missed = audit.is_missed(experiment, &shots.batch().shot(shot), report, answer, difference);
                    misses.extend(is_missed.then_some(place));
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn verdict<'a>(report: &Report, wrong: &'a [u64]) -> Verdict<'a> {
    Verdict { wrong, is_solved: report.status.is_solved(), confidence: report.confidence }
}
