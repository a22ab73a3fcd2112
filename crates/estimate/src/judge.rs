//! Decodes given errors, and tells which fail.

use std::sync::Arc;

use bp::decoding::BatchLimit;
use bp::{Batch, Decoder, Decodings, Problem};
use gf2::{BitMatrix, words};

use crate::failures::Failures;
use crate::faults::{Faults, Shot};
use resources::Deadline;

/// A shot's work is its iterations, and for all else this much.
const OTHER_WORK: u64 = 2;

#[derive(Clone, Copy)]
pub(crate) struct Verdict {
    /// As in `simulate`: an observable is wrong, or the correction does not have the syndrome.
    pub(crate) fails: bool,
    pub(crate) work: u64,
}

/// For one thread.
pub(crate) struct Judge {
    decoder: Box<dyn Decoder>,
    syndromes: BitMatrix,
    flips: BitMatrix,
    decodings: Decodings,
    faults: Arc<Faults>,
    /// Those since they were last gathered.
    pub(crate) failures: Failures,
}

impl Judge {
    pub(crate) fn new(decoder: Box<dyn Decoder>, faults: Arc<Faults>) -> Self {
        let (syndromes, flips) = Default::default();
        Self { decoder, syndromes, flips, decodings: Decodings::default(), faults, failures: Failures::default() }
    }

    pub(crate) fn problem(&self) -> &Problem {
        self.decoder.problem()
    }

    pub(crate) fn batch_size(&self) -> usize {
        BatchLimit::SAMPLED.shots_of(self.problem())
    }

    /// `list` is called for each shot in turn, and adds the variables that it flips. Once the time is up, the error is
    /// [`bp::Error::Interrupted`].
    pub(crate) fn decide(
        &mut self,
        count: usize,
        deadline: &Deadline,
        list: impl FnMut(usize, &mut Vec<usize>),
    ) -> Result<Vec<Verdict>, bp::Error> {
        self.decide_then(count, deadline, list, |_, _| {})
    }

    /// `on_failure` also hears each shot that fails, with its correction.
    pub(crate) fn decide_then(
        &mut self,
        count: usize,
        deadline: &Deadline,
        mut list: impl FnMut(usize, &mut Vec<usize>),
        mut on_failure: impl FnMut(usize, &[u64]),
    ) -> Result<Vec<Verdict>, bp::Error> {
        let (problem, batch_size) = (self.problem().clone(), self.batch_size());
        let (mut verdicts, mut variables) = (Vec::with_capacity(count), Vec::new());
        for first in (0..count).step_by(batch_size) {
            let shots = batch_size.min(count - first);
            self.syndromes.reset(shots, problem.check_count());
            self.flips.reset(shots, problem.observables().row_count());
            // The variables of all shots, and where those of each start.
            let mut starts = vec![0];
            variables.clear();
            for shot in 0..shots {
                list(first + shot, &mut variables);
                starts.push(variables.len());
                for &variable in &variables[starts[shot]..] {
                    problem
                        .graph()
                        .checks_of(variable)
                        .iter()
                        .for_each(|&check| words::flip(self.syndromes.row_words_mut(shot), check));
                    problem.add_flips(variable, self.flips.row_words_mut(shot));
                }
            }
            let is_over = || deadline.has_passed();
            let batch = Batch::new(&self.syndromes).with_interrupt(&is_over);
            batch.check_interrupt()?;
            self.decoder.decode_shots_into(&batch, &mut self.decodings)?;
            for (shot, report) in self.decodings.reports().iter().enumerate() {
                let correction = self.decodings.corrections().row_words(shot);
                let fails = sim::has_failed(&problem, report, correction, self.flips.row_words_mut(shot));
                if fails {
                    let unusual = [&variables[starts[shot]..starts[shot + 1]], &self.faults.certain].concat();
                    self.failures.add(unusual, &problem);
                    on_failure(first + shot, correction);
                }
                verdicts.push(Verdict { fails, work: OTHER_WORK + u64::from(report.iterations) });
            }
        }
        Ok(verdicts)
    }

    pub(crate) fn decide_shots(
        &mut self,
        shots: &[Shot],
        faults: &Faults,
        deadline: &Deadline,
    ) -> Result<Vec<Verdict>, bp::Error> {
        self.decide(shots.len(), deadline, |shot, variables| faults.list(&shots[shot], variables))
    }

    /// The correction of the last shot that was decided, unless it does not have that shot's syndrome.
    pub(crate) fn last_correction(&self) -> Option<&[u64]> {
        let (last, report) = self.decodings.reports().iter().enumerate().next_back()?;
        report.status.is_solved().then(|| self.decodings.corrections().row_words(last))
    }
}

/// `None` in place of the error that says that the time is up.
pub(crate) fn in_time<T>(outcome: Result<T, bp::Error>) -> Result<Option<T>, bp::Error> {
    match outcome {
        Err(bp::Error::Interrupted) => Ok(None),
        outcome => outcome.map(Some),
    }
}
