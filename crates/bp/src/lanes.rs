use std::ops::Range;

use gf2::{BitMatrix, SparseMatrix};

use crate::LaneSet;
use crate::float::Float;
use crate::{Backend, Decodings, Error, Member, Method, Precision, Problem, Report, Settings, Status, kernel};

/// The lanes that stopped in one iteration. They are idle now, and can be read until the next step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Lanes whose decision has their syndrome.
    pub converged: LaneSet,
    /// Lanes that reached their iteration limit without converging.
    pub expired: LaneSet,
}

/// The arithmetic behind [`Lanes`].
pub(crate) trait Engine: Send {
    fn lane_count(&self) -> usize;
    fn watch(&mut self, matrix: &SparseMatrix, checks: Range<usize>);
    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize);
    /// Clears a lane's messages and changes its member.
    fn relay(&mut self, lane: usize, member: usize);
    /// Runs an iteration. Returns the lanes of `running` that violate a check, and those whose `remaining` hit zero.
    fn iterate(&mut self, running: u32, remaining: &mut [u32; Lanes::MAX]) -> (u32, u32);
    fn decision(&self, lane: usize, out: &mut [u64]);
    fn discard_posteriors(&mut self) {}
    fn posteriors(&self, lane: usize, out: &mut [f64]);
}

/// Independent runs of belief propagation that advance together, one to a vector lane.
///
/// A lane holds one syndrome and one [`Member`], and can be refilled between any two steps. What it computes never
/// depends on the other lanes. Syndromes and decisions are packed [words](gf2::words). Methods panic on a lane or a
/// member out of range.
///
/// ```
/// use bp::{Lanes, Member, Problem, Settings, gf2::SparseMatrix};
///
/// let problem = Problem::uniform(SparseMatrix::from_rows(3, [[0, 1], [1, 2]])?, 0.1)?;
/// let mut lanes = Lanes::new(&problem, &Settings::default(), &[Member::repeating(vec![0])])?;
/// lanes.start(0, &[0b11], 0);
/// while !lanes.step().converged.contains(0) {}
/// let mut decision = [0];
/// lanes.decision(0, &mut decision);
/// assert_eq!(decision, [0b010]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Lanes {
    engine: Box<dyn Engine>,
    problem: Problem,
    all: u32,
    running: u32,
    default_limit: u32,
    limits: [u32; Self::MAX],
    remaining: [u32; Self::MAX],
}

impl Lanes {
    /// The most lanes that any back end has.
    pub const MAX: usize = 32;

    /// Idle lanes, each of which can run any of `members`.
    pub fn new(problem: &Problem, settings: &Settings, members: &[Member]) -> Result<Self, Error> {
        settings.validate()?;
        members.iter().try_for_each(Member::validate)?;
        let repeats =
            SparseMatrix::from_rows(problem.check_count(), members.iter().map(|member| &member.repeated_rows));
        let repeats =
            repeats.map_err(|_| Error::Setting { name: "repeated rows", requirement: "rows of the checks" })?;
        let backend = settings.backend.map_or_else(Backend::detect, Ok)?;
        let require_layered = |holds: bool| {
            let is_plain = !members.iter().any(Member::varies_priors);
            Error::require(holds || is_plain, "memory and jitter", "used with layered 16-bit min-sum")
        };
        let engine: Box<dyn Engine> = match (settings.method, settings.precision) {
            (Method::MinSum(scale), Precision::I16) => {
                require_layered(settings.schedule.is_layered())?;
                kernel::build(backend, kernel::Plan { problem, schedule: settings.schedule, scale, members, repeats })?
            }
            _ => {
                require_layered(false)?;
                Box::new(Float::new(problem, settings, repeats))
            }
        };
        Ok(Self {
            all: u32::MAX >> (Self::MAX - engine.lane_count()),
            engine,
            problem: problem.clone(),
            running: 0,
            default_limit: settings.iterations,
            limits: [0; Self::MAX],
            remaining: [0; Self::MAX],
        })
    }

    /// From now on, a lane has converged once it satisfies these checks, whatever the others.
    pub fn watch(&mut self, checks: Range<usize>) {
        self.engine.watch(self.problem.graph().checks(), checks.start..checks.end.min(self.problem.check_count()));
    }

    /// Lets the kernel save the work of storing posteriors. [`posteriors`](Self::posteriors) may then write nothing.
    pub fn discard_posteriors(&mut self) {
        self.engine.discard_posteriors();
    }

    /// The problem that the lanes decode.
    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The lanes that are free to start.
    #[inline]
    pub fn idle(&self) -> LaneSet {
        LaneSet(self.all & !self.running)
    }

    /// The lanes that the next step advances.
    #[inline]
    pub fn running(&self) -> LaneSet {
        LaneSet(self.running)
    }

    /// Starts a new decoding in a lane, with the settings' iteration limit.
    #[inline]
    pub fn start(&mut self, lane: usize, syndrome: &[u64], member: usize) {
        self.begin(lane);
        self.engine.load(lane, syndrome, member);
    }

    /// Starts a new leg in a lane that stopped in the last step: the same syndrome under another member, with the
    /// messages cleared. A member with memory starts from the posteriors that the last leg left.
    #[inline]
    pub fn relay(&mut self, lane: usize, member: usize) {
        self.begin(lane);
        self.engine.relay(lane, member);
    }

    #[inline]
    fn begin(&mut self, lane: usize) {
        (self.limits[lane], self.remaining[lane]) = (self.default_limit, self.default_limit);
        assert!(LaneSet(self.all).contains(lane), "this back end has no lane {lane}");
        self.running |= 1 << lane;
    }

    /// Changes the iteration limit of a running lane, and stops it if it has already come that far.
    #[inline]
    pub fn set_limit(&mut self, lane: usize, limit: u32) {
        let done = self.iterations(lane);
        (self.limits[lane], self.remaining[lane]) = (limit.max(done), limit.saturating_sub(done));
        self.running &= !(u32::from(limit <= done) << lane);
    }

    /// Makes a lane idle.
    #[inline]
    pub fn stop(&mut self, lane: usize) {
        self.running &= !(1 << lane);
    }

    /// Runs one iteration in every running lane.
    #[inline]
    pub fn step(&mut self) -> Step {
        let (violated, at_limit) = self.engine.iterate(self.running, &mut self.remaining);
        let step = Step { converged: LaneSet(self.running & !violated), expired: LaneSet(violated & at_limit) };
        self.running = violated & !at_limit;
        step
    }

    /// The iterations that a lane has run since it started its leg.
    #[inline]
    pub fn iterations(&self, lane: usize) -> u32 {
        self.limits[lane].wrapping_sub(self.remaining[lane])
    }

    /// Writes a lane's hard decision: a one for each negative posterior.
    #[inline]
    pub fn decision(&self, lane: usize, out: &mut [u64]) {
        self.engine.decision(lane, out);
    }

    /// Writes a lane's posterior LLRs, in nats.
    pub fn posteriors(&self, lane: usize, out: &mut [f64]) {
        self.engine.posteriors(lane, out);
    }

    /// Decodes a batch with member 0, refilling each lane as it stops.
    ///
    /// A shot that does not converge keeps its last decision, and is passed to `on_expiry` with its lane.
    pub fn decode_into(
        &mut self,
        syndromes: &BitMatrix,
        out: &mut Decodings,
        mut on_expiry: impl FnMut(&Self, usize, usize, &mut Decodings),
    ) -> Result<(), Error> {
        out.prepare(&self.problem, syndromes)?;
        self.running = 0;
        let mut waiting = 0..syndromes.row_count();
        let mut shots = [0; Self::MAX];
        loop {
            for lane in self.idle().iter() {
                let Some(shot) = waiting.find(|&shot| !self.problem.is_trivial(syndromes.row_words(shot))) else {
                    break;
                };
                shots[lane] = shot;
                self.start(lane, syndromes.row_words(shot), 0);
            }
            if self.running == 0 {
                return Ok(());
            }
            let step = self.step();
            for (stopped, status) in [(step.converged, Status::Converged), (step.expired, Status::Unconverged)] {
                for lane in stopped.iter() {
                    let (correction, report) = out.shot_mut(shots[lane]);
                    self.decision(lane, correction);
                    *report = Report::new(status, self.iterations(lane));
                }
            }
            step.expired.iter().for_each(|lane| on_expiry(self, lane, shots[lane], out));
        }
    }
}
