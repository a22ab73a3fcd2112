//! Takes a shot's bits, and hands them to the frame that suits its length.

use std::time::Instant;

use decoding::Report;
use gf2::BitVector;
use mbbp::AutoDecoder;
use shortlist::Rolling;

use crate::run::{Bits, Run};
use crate::{Error, Model, Settings};

/// The frames for short shots that are kept, for this many lengths.
const SHORT_FRAMES: usize = 4;

/// Decodes one shot after another, each while its detectors arrive. A clone shares the tables, and has its own shot.
///
/// Without a [deadline](Settings::deadline), an answer depends on the model, the settings and the shot's bits alone.
#[derive(Clone, Debug)]
pub struct Stream {
    model: Model,
    settings: Settings,
    long: Run,
    /// Those of a loop with fewer passes than the long frame has. The one that was used last comes last.
    short: Vec<Run>,
    /// Whether the shot is on the last of those. Each shot is taken to be as long as the one before, until it is not.
    is_short: bool,
    pushed: u64,
    /// The detection events of the shot, while it may yet have to change its frame.
    early_events: Vec<u64>,
    /// Those of one call.
    events: Vec<u64>,
    confidence_without_doubt: f64,
}

/// The answer for one shot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The observables that flipped.
    pub flips: BitVector,
    /// As from `auto`. The confidence is that in all of the shot.
    pub report: Report,
    /// Whether the [deadline](Settings::deadline) cut the search short, anywhere in the shot.
    pub is_late: bool,
}

impl Stream {
    /// A stream that waits for its first shot.
    pub fn new(model: &Model, settings: &Settings) -> Result<Self, Error> {
        let mut stream = Self {
            model: model.clone(),
            settings: *settings,
            long: Run::new(model.frame().clone(), model.least_ending_len(), settings)?,
            short: Vec::new(),
            is_short: false,
            pushed: 0,
            early_events: Vec::new(),
            events: Vec::new(),
            confidence_without_doubt: AutoDecoder::confidence_without_doubt(&model.frame().problem),
        };
        stream.choose_frame(model.detector_count())?;
        Ok(stream)
    }

    /// Which search it runs, and on what, in a sentence.
    pub fn explanation(&self) -> String {
        let frame = self.model.frame();
        let (rounds, history) = (frame.round_count(), Rolling::history(frame.span()));
        let model = match &frame.period {
            Some(period) => format!("a loop that repeats itself after {} detectors", period.checks),
            None => format!("a model of {rounds} rounds, without a loop that could run on"),
        };
        format!(
            "auto runs the shortlist search on a stream, on {model}, and commits each round {history} rounds later."
        )
    }

    /// Its model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The bits of the shot so far.
    pub fn pushed(&self) -> u64 {
        self.pushed
    }

    /// The observables that the rounds committed so far flip. Those end some thirty rounds before the latest.
    pub fn flips(&self) -> &BitVector {
        &self.short.last().filter(|_| self.is_short).unwrap_or(&self.long).outcome().flips
    }

    /// Takes the next detectors, in Stim's order. There may be any number of them.
    pub fn push(&mut self, bits: &[bool]) -> Result<(), Error> {
        self.push_events(bits.len() as u64, fired(bits))
    }

    /// Takes the last detectors, returns the answer, and starts afresh.
    ///
    /// For a circuit with a loop, they are just those after the loop, which may have made any number of passes. Otherwise the
    /// shot only has to add up to a length that the model allows.
    pub fn finish(&mut self, bits: &[bool]) -> Result<Prediction, Error> {
        self.finish_events(bits.len() as u64, fired(bits))
    }

    /// Drops the shot so far, and starts afresh.
    pub fn reset(&mut self) {
        self.pushed = 0;
        self.early_events.clear();
        self.run().begin();
    }

    /// Like [`push`](Self::push), for `len` detectors. `fired` has the places of the ones among them, in ascending order.
    #[doc(hidden)]
    pub fn push_events(&mut self, len: u64, fired: impl Iterator<Item = u64>) -> Result<(), Error> {
        self.require_room(len)?;
        if self.is_short && self.pushed + len > self.run().room() {
            self.choose_frame(self.long.len())?;
        }
        self.with_bits(len, fired, Self::hand_on);
        Ok(())
    }

    /// Checks that so many more bits can be pushed.
    #[doc(hidden)]
    pub fn require_room(&self, len: u64) -> Result<(), Error> {
        let (count, pushed) = (self.long.len(), self.pushed);
        let has_room = self.model.pass_len().is_some() || len <= count - pushed;
        if has_room { Ok(()) } else { Err(Error::PastTheEnd { count, pushed, given: len }) }
    }

    /// Like [`finish`](Self::finish), with the arguments of [`push_events`](Self::push_events).
    #[doc(hidden)]
    pub fn finish_events(&mut self, len: u64, fired: impl Iterator<Item = u64>) -> Result<Prediction, Error> {
        let started = Instant::now();
        self.model.require_length(self.pushed, len)?;
        self.choose_frame(self.pushed + len)?;
        let outcome = self.with_bits(len, fired, |stream, mut bits| {
            // All that could have been pushed is, so that the answer does not depend on where the pushes ended.
            stream.hand_on(bits.take(len - stream.model.least_ending_len()));
            stream.run().finish(bits, started).clone()
        });
        self.reset();
        let mut report = outcome.report;
        report.confidence.get_or_insert(self.confidence_without_doubt);
        Ok(Prediction { flips: outcome.flips, report, is_late: outcome.is_late })
    }

    fn with_bits<T>(
        &mut self,
        len: u64,
        fired: impl Iterator<Item = u64>,
        take: impl FnOnce(&mut Self, Bits) -> T,
    ) -> T {
        let (mut events, start) = (std::mem::take(&mut self.events), self.pushed);
        events.clear();
        events.extend(fired.map(|place| start + place));
        let outcome = take(self, Bits { start, end: start + len, events: &events });
        self.events = events;
        outcome
    }

    fn hand_on(&mut self, bits: Bits) {
        self.early_events.extend(bits.events.iter().take_while(|&&event| event < self.long.room()));
        self.pushed = bits.end;
        self.run().push(bits);
    }

    fn run(&mut self) -> &mut Run {
        self.short.last_mut().filter(|_| self.is_short).unwrap_or(&mut self.long)
    }

    /// Changes to the frame for shots of this length, and takes the shot so far along. After an error nothing has changed.
    fn choose_frame(&mut self, len: u64) -> Result<(), Error> {
        let len = len.min(self.long.len());
        if self.run().len() == len {
            return Ok(());
        }
        if len < self.long.len() {
            let run = match self.short.iter().position(|run| run.len() == len) {
                Some(place) => self.short.remove(place),
                None => Run::new(self.model.frame_of(len)?, self.model.least_ending_len(), &self.settings)?,
            };
            self.short.drain(..self.short.len().saturating_sub(SHORT_FRAMES - 1));
            self.short.push(run);
        }
        self.is_short = len < self.long.len();
        let (events, end) = (std::mem::take(&mut self.early_events), self.pushed);
        self.reset();
        self.hand_on(Bits { start: 0, end, events: &events });
        Ok(())
    }
}

fn fired(bits: &[bool]) -> impl Iterator<Item = u64> {
    (0..).zip(bits).filter_map(|(place, &bit)| bit.then_some(place))
}
