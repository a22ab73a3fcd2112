//! The search on a shot whose checks arrive a slice at a time.
//!
//! It takes the steps of the whole shot, each as far as the arrivals allow. So the steps follow each other along the shot:
//!
//! ```text
//!  committed │ settled       │ in doubt  │ lead  │ buffer │ initial BP │ not yet here
//! ───────────┴───────────────┴───────────┴───────┴────────┴────────────┴──────────────→ slices
//!            ├─ the later looks may reopen these ┤        │            └ the front
//!                                                ├ first ─┤
//! ```
//!
//! - The initial BP runs as a [wave](crate::propose::Wave), and gives the posteriors that the whole shot would.
//! - The first look takes the slices whose posteriors are final. Its end is open, so it keeps nothing of the last few, the
//!   *buffer*, and takes those again next time.
//! - A close doubt waits until there is a *lead* of slices after it, so that a window can surround it. If further doubts follow
//!   it closely, it is held back for a while, and they share their windows.
//! - A window ends where the first look has got to, and takes what lies beyond for granted. If that is wrong, no look can
//!   succeed. So doubts that outlast the quick rungs are held back once more, until the end lies elsewhere.
//! - What is too old for any window is *committed*: only the observables that it flips are kept.
//!
//! At the end of the shot, all steps catch up. That takes as long however long the shot was.

use std::ops::Range;
use std::sync::Arc;

use bp::decoding::confidence;
use bp::decoding::parts::Parts;
use bp::{Batch, Error, Problem, Report, Status};
use gf2::{BitMatrix, BitVector, words};

use crate::beliefs::Scope;
use crate::layout::Layout;
use crate::looks::{Looks, RUNGS};
use crate::period::Period;
use crate::propose::{InitialBp, Wave};
use crate::settings::Settings;

/// The first look waits until it can keep this many slices.
const STEP: usize = 3;
/// In spans.
const BUFFER: usize = 2;
/// The margin of the lowest rung.
const LEAD: usize = 4;
/// The most slices for which a doubt is held back.
const HOLD: usize = 6;
/// The doubts that outlast this many rungs are held back for this many further steps of the first look.
const QUICK_RUNGS: usize = 2;
const STEPS_TO_RETRY: usize = 2;
/// The settled slices that are kept for the windows of later doubts.
const SETTLED: usize = 5;

/// Says whether it is time to stop looking.
pub type Deadline<'a> = &'a (dyn Fn() -> bool + Sync);

/// The shortlist search on one problem, for one shot after another.
#[derive(Clone, Debug)]
pub struct Rolling {
    problem: Problem,
    layout: Arc<Layout>,
    /// The first check of each slice, and then the number of checks.
    starts: Arc<[usize]>,
    wave: Wave,
    looks: Looks,
    /// The slices before these are committed, are settled, and have had their first look.
    committed: usize,
    settled: usize,
    looked: usize,
    /// While doubts that outlasted the quick rungs are held back.
    steps_to_retry: Option<usize>,
    /// The packed syndrome so far, and a part of the residual.
    syndrome: Vec<u64>,
    violated: Vec<u64>,
    outcome: Outcome,
}

/// What the committed slices add up to.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The observables that their faults flip.
    pub flips: BitVector,
    /// Its confidence is `None` if there was no doubt at all.
    pub report: Report,
    /// Whether a deadline has cut a look short.
    pub is_late: bool,
}

impl Outcome {
    fn new(problem: &Problem) -> Self {
        let report = Report::new(Status::Converged, InitialBp::ITERATIONS);
        Self { flips: BitVector::zeros(problem.observables().row_count()), report, is_late: false }
    }
}

impl Rolling {
    /// The faults must be in the order of their checks. `starts` has the first check of each slice, and then the number of
    /// checks. `parts` are those of two sides, if the problem has them.
    pub fn new(
        problem: &Problem,
        starts: &[usize],
        period: Option<&Period>,
        parts: Option<Parts>,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let parts = parts.filter(|parts| period.is_none_or(|period| period.holds_for(parts, starts)));
        let slices = starts.windows(2).enumerate().flat_map(|(slice, ends)| (ends[0]..ends[1]).map(move |_| slice));
        let layout = Layout::with_slices(problem, parts.map(Parts::sorted), &Vec::from_iter(slices));
        let wave = Wave::new(problem, &layout, starts, &settings.members)?;
        let mut rolling = Self {
            problem: problem.clone(),
            looks: Looks::new(&layout, problem, wave.part_problem(), settings)?,
            layout: Arc::new(layout),
            starts: starts.into(),
            wave,
            committed: 0,
            settled: 0,
            looked: 0,
            steps_to_retry: None,
            syndrome: vec![0; words::count(problem.check_count())],
            violated: Vec::new(),
            outcome: Outcome::new(problem),
        };
        rolling.begin();
        Ok(rolling)
    }

    /// How many slices behind the front a slice is committed, where no fault's checks are over `span` slices apart.
    pub const fn history(span: usize) -> usize {
        Wave::lag(span) + (BUFFER + 1) * span + (1 + STEPS_TO_RETRY) * STEP + LEAD + HOLD + SETTLED
    }

    /// Starts a shot.
    pub fn begin(&mut self) {
        self.syndrome.fill(0);
        self.wave.begin();
        self.looks.begin(&self.syndrome);
        (self.committed, self.settled, self.looked) = (0, 0, 0);
        self.steps_to_retry = None;
        self.outcome = Outcome::new(&self.problem);
    }

    /// The slices that it has taken in.
    pub fn front(&self) -> usize {
        self.wave.front()
    }

    /// That of the slices committed so far.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// Notes a violated check that is not behind the front.
    pub fn receive(&mut self, check: usize) {
        words::flip(&mut self.syndrome, check);
        self.looks.correction.receive(check);
    }

    /// Takes in the next slice, which must not be the last. All its violated checks have been received.
    pub fn advance(&mut self, deadline: Deadline) {
        let end = self.wave.advance(&self.layout, &self.syndrome, self.front() + 1);
        let kept_end = end.saturating_sub(BUFFER * self.layout.span);
        if kept_end >= self.looked + STEP {
            let seen = Scope { start: self.looked, end, kept_end, check_end: self.starts[end] };
            self.look_first(seen);
            // The faults of the last span have checks that are not explained yet.
            self.review(Scope::closed(self.committed..kept_end.saturating_sub(self.layout.span)), seen, deadline);
        }
        self.commit(self.front().saturating_sub(Self::history(self.layout.span)));
    }

    /// Takes in all further slices at once, and commits everything.
    pub fn finish(&mut self, deadline: Deadline) -> &Outcome {
        let end = self.wave.advance(&self.layout, &self.syndrome, self.layout.slice_count());
        self.look_first(Scope::closed(self.looked..end));
        let scope = Scope::closed(self.committed..end);
        if self.complete(scope, end) {
            self.settle(scope, end, RUNGS, deadline);
        }
        self.commit(end);
        &self.outcome
    }

    /// Moves all that it knows back by a period, which makes room for another. The front must be at the end of the regular
    /// slices, and those must hold the [`history`](Self::history) and a period.
    pub fn move_back(&mut self, period: &Period) {
        let Self { layout, wave, looks, committed, .. } = self;
        wave.move_back(layout, *committed, period.slices);
        looks.correction.move_back(period);
        looks.doubts.move_back(period);
        let of_sides = Vec::from_iter(layout.parts_in(*committed - period.slices..*committed));
        looks.later.check.renumber(|part| Some(part - of_sides[layout.side_of(part)].len()));
        period.move_checks_back(&mut self.syndrome);
        for slice in [&mut self.committed, &mut self.settled, &mut self.looked] {
            *slice -= period.slices;
        }
    }

    fn look_first(&mut self, scope: Scope) {
        // The suspects just before the scope have their say on its Y faults.
        self.wave.find_suspects(&self.layout, scope.start.saturating_sub(self.layout.span)..scope.end);
        self.find_violated(scope.slices());
        let Looks { first, inference, correction, doubts, .. } = &mut self.looks;
        let beliefs = self.wave.beliefs(&self.problem, &self.layout, scope);
        first.run(&beliefs, &self.violated, inference, correction, doubts);
        self.looked = scope.kept_end;
    }

    /// Writes the checks of these slices that the correction leaves violated.
    fn find_violated(&mut self, slices: Range<usize>) {
        let (residual, checks) = (self.looks.correction.residual(), self.starts[slices.start]..self.starts[slices.end]);
        self.violated.clear();
        self.violated.resize(residual.len(), 0);
        words::copy_range(&mut self.violated, residual, checks);
    }

    /// Settles the doubts that have their lead, or holds them back. `seen` is the scope of the last first look.
    fn review(&mut self, scope: Scope, seen: Scope, deadline: Deadline) {
        let due_end = scope.end.saturating_sub(LEAD);
        self.steps_to_retry = self.steps_to_retry.map(|steps| steps.saturating_sub(1));
        let should_wait = self.steps_to_retry.map_or_else(|| self.should_wait(scope, due_end), |steps| steps > 0);
        if should_wait {
            return;
        }
        // No look can succeed while a violated check has its cause beyond the scope.
        if !self.complete(scope, due_end) && !self.complete_with_open_end(Scope { start: scope.start, ..seen }) {
            return;
        }
        let rung_count = if self.steps_to_retry.is_some() { RUNGS } else { QUICK_RUNGS };
        if self.settle(scope, due_end, rung_count, deadline) {
            (self.settled, self.steps_to_retry) = (due_end, None);
        } else {
            self.steps_to_retry = Some(STEPS_TO_RETRY);
        }
    }

    /// Whether there is trouble before `due_end` that is still young, and more after it. Trouble is a close doubt or a
    /// violated check.
    fn should_wait(&mut self, scope: Scope, due_end: usize) -> bool {
        self.find_violated(self.settled..self.looked);
        let beliefs = self.wave.beliefs(&self.problem, &self.layout, scope);
        let Looks { later, correction, doubts, .. } = &mut self.looks;
        later.check.find_remainders(&beliefs, correction, doubts);
        doubts.due = Some(self.settled..usize::MAX);
        let in_doubt = doubts.close(later.closeness(&beliefs, 0)).map(|doubt| doubt.last_slice());
        let violated = words::support(&self.violated).map(|check| self.layout.check_slices[check] as usize);
        let ends = in_doubt.chain(violated).map(|slice| (slice, slice)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        ends.is_some_and(|(oldest, newest)| oldest < due_end && due_end < oldest + HOLD && newest >= due_end)
    }

    /// Gives the later looks to the close doubts before `due_end`. Returns `false` if that calls for a further rung.
    fn settle(&mut self, scope: Scope, due_end: usize, rung_count: usize, deadline: Deadline) -> bool {
        let beliefs = self.wave.beliefs(&self.problem, &self.layout, scope);
        let Looks { later, inference, correction, doubts, .. } = &mut self.looks;
        doubts.due = Some(self.settled..due_end);
        let no_shots = BitMatrix::default();
        let batch = Batch::new(&no_shots).with_interrupt(deadline);
        let Ok(iterations) = later.run(&batch, rung_count, &beliefs, inference, correction, doubts) else {
            self.outcome.is_late = true;
            return true;
        };
        self.outcome.report.iterations = self.outcome.report.iterations.saturating_add(iterations);
        rung_count == RUNGS || !doubts.has_close(later.closeness(&beliefs, rung_count))
    }

    /// If the first look has left a check violated before `due_end`, grows clusters for all such checks of the scope.
    /// Returns `false` if they cannot be explained within it.
    fn complete(&mut self, scope: Scope, due_end: usize) -> bool {
        self.find_violated(self.settled..self.looked);
        let oldest = words::support(&self.violated).next().map(|check| self.layout.check_slices[check] as usize);
        let Some(oldest) = oldest.filter(|&oldest| oldest < due_end) else { return true };
        // Most clusters are small, and a narrow scope is quicker to set up.
        let narrow = Scope::closed(oldest.saturating_sub(LEAD).max(scope.start)..scope.end);
        self.grow(narrow) || self.grow(scope)
    }

    /// Grows clusters as far as the first look has seen, and like it keeps nothing of the buffer.
    ///
    /// Where checks are redundant, their sum changes only by faults that lead out of a scope. If the first look has missed one of
    /// those, no closed scope has a solution.
    fn complete_with_open_end(&mut self, scope: Scope) -> bool {
        self.find_violated(self.settled..scope.end);
        self.grow(scope)
    }

    /// Returns whether that explains the checks in `self.violated`.
    fn grow(&mut self, scope: Scope) -> bool {
        let Looks { growth: Some(growth), correction, .. } = &mut self.looks else { return true };
        let has_grown =
            growth.complete(&self.wave.beliefs(&self.problem, &self.layout, scope), &self.violated, correction);
        if has_grown && self.outcome.report.status.is_solved() {
            self.outcome.report.status = Status::Fallback;
        }
        has_grown
    }

    /// Commits the slices before `end`.
    fn commit(&mut self, end: usize) {
        if end <= self.committed {
            return;
        }
        let Self { problem, layout, looks, outcome: Outcome { flips, report, .. }, .. } = self;
        let mut flipped = flips.words().to_vec();
        looks.correction.take_before(end).for_each(|fault| problem.add_flips(fault, &mut flipped));
        *flips = BitVector::from_words(flips.len(), &flipped);
        if looks.correction.abandon_before(self.starts[end]) {
            (report.status, report.confidence) = (Status::Unconverged, Some(0.0));
        }
        let left = confidence::of_both(report.confidence.unwrap_or(f64::INFINITY), looks.doubts.take_before(end));
        report.confidence = Some(left).filter(|confidence| layout.has_classes && confidence.is_finite());
        looks.later.check.renumber(|part| (layout.slice_of(part) >= end).then_some(part));
        (self.committed, self.settled) = (end, self.settled.max(end));
    }
}
