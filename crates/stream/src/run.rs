//! One shot after another on one frame.

use std::sync::Arc;
use std::time::Instant;

use mbbp::AutoDecoder;
use shortlist::{Outcome, Rolling};

use crate::frame::Frame;
use crate::{Error, Settings};

/// The end of a shot takes in up to this many rounds at once.
const CLOSING_ROUNDS: usize = 4;
/// About what the search takes for each entry of the check matrix.
const BYTES_PER_ENTRY: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Run {
    frame: Arc<Frame>,
    search: Rolling,
    settings: Settings,
    /// The detectors of the frame that have arrived.
    received: usize,
    /// The most that can be pushed before the shot is too long for the frame.
    room: usize,
}

/// Consecutive detectors.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits<'a> {
    /// They are those from `start` to before `end`.
    pub(crate) start: u64,
    pub(crate) end: u64,
    /// Those that fired, in ascending order.
    pub(crate) events: &'a [u64],
}

impl Bits<'_> {
    pub(crate) fn len(&self) -> u64 {
        self.end - self.start
    }

    /// Splits off up to `count` from the front.
    pub(crate) fn take(&mut self, count: u64) -> Self {
        let end = self.start + count.min(self.len());
        let (events, rest) = self.events.split_at(self.events.partition_point(|&event| event < end));
        let front = Self { start: self.start, end, events };
        *self = Self { start: end, end: self.end, events: rest };
        front
    }
}

impl Run {
    /// At least `ending_len` bits of each shot come with its end.
    pub(crate) fn new(frame: Arc<Frame>, ending_len: u64, settings: &Settings) -> Result<Self, Error> {
        let bytes = BYTES_PER_ENTRY * frame.problem.graph().checks().entry_count();
        resources::memory::require(bytes, "the decoder").map_err(decoding::Error::from)?;
        let search = AutoDecoder::rolling(&frame.problem, &frame.starts, frame.period.as_ref(), &settings.auto)?;
        let room = frame.problem.check_count() - ending_len as usize;
        Ok(Self { frame, search, settings: *settings, received: 0, room })
    }

    /// The detectors of its frame.
    pub(crate) fn len(&self) -> u64 {
        self.frame.problem.check_count() as u64
    }

    /// The most bits that can be pushed before the frame moves, or for a flat one before it is full.
    pub(crate) fn room(&self) -> u64 {
        self.room as u64
    }

    pub(crate) fn begin(&mut self) {
        self.search.begin();
        self.received = 0;
    }

    pub(crate) fn outcome(&self) -> &Outcome {
        self.search.outcome()
    }

    /// A flat frame must have room for them.
    pub(crate) fn push(&mut self, mut bits: Bits) {
        while bits.len() > 0 {
            if self.received == self.room {
                let period = self.frame.period.as_ref().expect("a flat frame had room");
                self.search.move_back(period);
                self.received -= period.checks;
            }
            self.receive(bits.take((self.room - self.received) as u64));
            while self.search.front() < self.known_rounds() {
                self.advance();
            }
        }
    }

    /// The `last` bits fill the frame.
    pub(crate) fn finish(&mut self, last: Bits, started: Instant) -> &Outcome {
        self.receive(last);
        while self.search.front() + CLOSING_ROUNDS < self.frame.round_count() {
            self.advance();
        }
        let deadline = self.settings.deadline;
        self.search.finish(&|| deadline.is_some_and(|deadline| started.elapsed() >= deadline))
    }

    fn receive(&mut self, bits: Bits) {
        bits.events.iter().for_each(|event| self.search.receive(self.received + (event - bits.start) as usize));
        self.received += bits.len() as usize;
    }

    /// The rounds that have arrived, and whose faults are the same whether or not the shot ends with this frame.
    fn known_rounds(&self) -> usize {
        let arrived = self.frame.starts.partition_point(|&start| start <= self.received) - 1;
        arrived.min(self.frame.period.as_ref().map_or(self.frame.round_count() - 1, |period| period.regular.end))
    }

    fn advance(&mut self) {
        let end = self.settings.deadline.map(|deadline| (Instant::now(), deadline));
        self.search.advance(&|| end.is_some_and(|(started, deadline)| started.elapsed() >= deadline));
    }
}
