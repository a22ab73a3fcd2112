//! Shots that are drawn and decoded a few rounds at a time, so that they may be far longer than fits in memory.
//!
//! A long shot is its model's frame, with further periods put in where the frame begins to repeat itself. Each of those
//! periods has its own draw of the faults of one period of the frame.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use ::stream::{Frame, Model, Prediction};
use bp::Problem;
use gf2::words;
use sha2::{Digest, Sha256};

use crate::Error;
use crate::sampler::{BLOCK, Sampler};

/// Rises when a stream's answers change, and the decoder's method does not.
pub(crate) const METHOD_VERSION: u32 = 1;

#[derive(Debug)]
pub(crate) struct Streamed {
    model: Model,
    frame: Arc<Frame>,
    of_frame: Sampler,
    further: Option<FurtherPeriods>,
}

#[derive(Debug)]
struct FurtherPeriods {
    count: u64,
    /// The detectors of one.
    len: u64,
    /// The faults of the frame that they repeat, and the first detector of those. That period follows the last of them.
    faults: Range<usize>,
    first_detector: u64,
    sampler: Sampler,
}

/// The part of a shot that is drawn, and not yet pushed.
struct Drawn<'a> {
    problem: &'a Problem,
    events: BTreeSet<u64>,
    flips: Vec<u64>,
}

impl Streamed {
    pub(crate) fn new(model: &Model) -> Result<Self, Error> {
        let frame = model.stated_frame()?;
        if frame.lacks_a_fault {
            let name = model.name();
            return Err(Error::Options(format!(
                "{name} has a fault that flips an observable and no detector, which a stream cannot draw"
            )));
        }
        let (priors, further_len) =
            (frame.problem.priors(), model.detector_count() - frame.problem.check_count() as u64);
        let further = frame.period.as_ref().map(|period| {
            let (first, len) = (period.regular.start, period.checks as u64);
            let faults = frame.faults_in(first..first + period.slices);
            let sampler = Sampler::independent(&priors[faults.clone()]);
            FurtherPeriods {
                count: further_len / len,
                len,
                faults,
                first_detector: frame.starts[first] as u64,
                sampler,
            }
        });
        Ok(Self { model: model.clone(), of_frame: Sampler::independent(priors), frame, further })
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn frame(&self) -> &Problem {
        &self.frame.problem
    }

    /// Draws the shot with this index and decodes it. Returns the prediction, and the observables that it gets wrong, packed.
    pub(crate) fn run(
        &self,
        decoder: &mut ::stream::Stream,
        key: [u8; 32],
        index: u64,
        is_interrupted: &dyn Fn() -> bool,
    ) -> Result<(Prediction, Vec<u64>), Error> {
        let (problem, len) = (self.frame(), self.model.detector_count());
        let flips = vec![0; words::count(self.model.observable_count())];
        let mut drawn = Drawn { problem, events: BTreeSet::new(), flips };
        let first_moved = self.further.as_ref().map_or(usize::MAX, |further| further.faults.start);
        self.of_frame.sample(key, index..index + 1, |_, fault, _| {
            drawn.add(fault, if fault < first_moved { 0 } else { len - problem.check_count() as u64 });
        });

        decoder.reset();
        if let Some(further) = &self.further {
            let key = Sha256::new().chain_update(key).chain_update(index.to_le_bytes()).finalize().into();
            for first in (0..further.count).step_by(BLOCK as usize) {
                if is_interrupted() {
                    return Err(bp::Error::Interrupted.into());
                }
                let periods = first..further.count.min(first + BLOCK);
                further.sampler.sample(key, periods.clone(), |place, fault, _| {
                    drawn.add(further.faults.start + fault, (first + place as u64) * further.len);
                });
                let (count, fired) = drawn.take(decoder.pushed()..further.first_detector + periods.end * further.len);
                decoder.push_events(count, fired)?;
            }
        }
        let (count, fired) = drawn.take(decoder.pushed()..len - self.model.ending_len());
        decoder.push_events(count, fired)?;
        let (count, fired) = drawn.take(decoder.pushed()..len);
        let prediction = decoder.finish_events(count, fired)?;
        words::xor(&mut drawn.flips, prediction.flips.words());
        Ok((prediction, drawn.flips))
    }
}

impl Drawn<'_> {
    /// A fault of the frame, `offset` detectors later.
    fn add(&mut self, fault: usize, offset: u64) {
        self.problem.add_flips(fault, &mut self.flips);
        for event in self.problem.graph().checks_of(fault).iter().map(|&check| check as u64 + offset) {
            if !self.events.remove(&event) {
                self.events.insert(event);
            }
        }
    }

    /// Takes out the first detectors. Returns their number, and the places of the events among them.
    fn take(&mut self, Range { start, end }: Range<u64>) -> (u64, impl Iterator<Item = u64> + use<>) {
        let later = self.events.split_off(&end);
        (end - start, std::mem::replace(&mut self.events, later).into_iter().map(move |event| event - start))
    }
}

/// The text of a model whose loop has the faults of `round`, which is a problem of a single round and a last, perfect one.
pub(crate) fn repeated(round: &Problem, rounds: u32) -> String {
    let mut text = format!("repeat {rounds} {{\n");
    for (fault, prior) in round.priors().iter().enumerate() {
        _ = writeln!(text, "error({prior}) {}", round.effect(fault));
    }
    let len = round.check_count() / 2;
    text + &format!("shift_detectors {len}\n}}\ndetector D{}\n", len.saturating_sub(1))
}
