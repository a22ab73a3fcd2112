use std::fmt;
use std::ops::Range;

use gf2::words;

use crate::Suspect;
use crate::engine::{Iteration, Readers, Width};
use crate::engines::Engines;
use crate::lane_set::{MAX_BYTE_LANES, MAX_LANES};
use crate::{Error, LaneSet, Member, Problem, Settings, Shot, ShotPriors};

/// The lanes that stopped in one iteration. They are idle now, and can be read until the next step.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Lanes whose decision has their syndrome.
    pub converged: LaneSet,
    /// Lanes that reached their iteration limit without converging.
    pub expired: LaneSet,
}

/// Independent runs of belief propagation that advance together, one to a vector lane.
///
/// A lane holds one syndrome and one [`Member`], and can be refilled between any two steps. What it computes never
/// depends on the other lanes. Syndromes and decisions are packed [words]. Like indexing, methods panic on a lane or a
/// member out of range and on a syndrome that is too short. A clone shares the tables that follow from the graph.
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
#[derive(Clone)]
pub struct Lanes {
    engines: Engines,
    problem: Problem,
    pub(crate) member_count: usize,
    syndrome_words: usize,
    most_lanes: usize,
    all: u64,
    running: u64,
    default_limit: u32,
    limits: [u32; Self::WIDEST],
    remaining: [u32; Self::WIDEST],
}

impl Lanes {
    /// The most lanes on any back end.
    pub const MAX: usize = MAX_LANES;
    /// The same once they are [widened](Self::widen).
    pub const WIDEST: usize = MAX_BYTE_LANES;

    /// Idle lanes, each of which can run any of `members`.
    pub fn new(problem: &Problem, settings: &Settings, members: &[Member]) -> Result<Self, Error> {
        settings.validate()?;
        members.iter().try_for_each(Member::validate)?;
        let engines = Engines::new(problem, settings, members)?;
        Ok(Self {
            most_lanes: Self::MAX,
            all: LaneSet::first(engines.active.lane_count().min(Self::MAX)).0,
            engines,
            problem: problem.clone(),
            member_count: members.len(),
            syndrome_words: words::count(problem.check_count()),
            running: 0,
            default_limit: settings.iterations,
            limits: [0; Self::WIDEST],
            remaining: [0; Self::WIDEST],
        })
    }

    /// Stops every lane, and changes to the kernel that is fastest for this many decodings. That changes no result.
    ///
    /// The kernels for one decoding and for a few have fewer lanes. Each is built when it is first asked for.
    #[inline]
    pub fn fit(&mut self, count: usize) {
        if count > 0 {
            self.engines.activate(&self.problem, Width::of(count));
        }
        self.all = LaneSet::first(self.engines.active.lane_count().min(self.most_lanes)).0;
        self.stop_all();
    }

    /// Stops every lane, and allows more than [`MAX`](Self::MAX) of them, as [8 bits](crate::Precision::I8) can give.
    pub fn widen(&mut self) {
        self.most_lanes = Self::WIDEST;
        self.fit(0);
    }

    /// It concerns the present kernel alone, so call it after [`fit`](Self::fit).
    #[inline]
    pub(crate) fn expect_readers(&mut self, readers: Readers) {
        self.engines.active.expect_readers(readers);
    }

    /// Replaces the problem's priors, and stops every lane.
    pub fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors.to_vec())?;
        self.engines.set_priors(&self.problem);
        self.stop_all();
        Ok(())
    }

    /// From now on, a lane has converged once it satisfies these checks, whatever the others.
    pub fn watch(&mut self, checks: Range<usize>) {
        self.engines.watch(&self.problem, checks.start..checks.end.min(self.problem.check_count()));
    }

    /// Lets the kernel save the work of storing posteriors. [`posteriors`](Self::posteriors) may then write nothing.
    pub fn discard_posteriors(&mut self) {
        self.engines.discard_posteriors(&self.problem);
    }

    /// From now on, a variable that a shot erases starts from a small LLR in place of 0, and so leans towards no flip.
    ///
    /// Where a stabiliser lies inside the erasure, its variables otherwise only ever hear 0, and BP cannot converge.
    pub fn break_erasure_ties(&mut self) {
        self.engines.break_erasure_ties(&self.problem);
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
        self.load(lane, syndrome, member, None);
    }

    /// Makes `priors` those of a shot from a [valid](crate::Batch::validate) batch.
    #[inline]
    pub fn prepare(&self, shot: &Shot, priors: &mut ShotPriors) {
        priors.shot.load(&self.problem, shot);
        if !priors.are_usual() {
            self.engines.active.prepare(&self.problem, priors);
        }
    }

    /// Like [`start`](Self::start), under priors that these lanes [prepared](Self::prepare). The lane computes exactly
    /// what it would on a problem with those priors.
    #[inline]
    pub fn start_with(&mut self, lane: usize, syndrome: &[u64], member: usize, priors: &ShotPriors) {
        self.load(lane, syndrome, member, (!priors.are_usual()).then_some(priors));
    }

    #[inline]
    fn load(&mut self, lane: usize, syndrome: &[u64], member: usize, priors: Option<&ShotPriors>) {
        let word_count = self.syndrome_words;
        assert!(syndrome.len() >= word_count, "a syndrome takes {word_count} words, not {}", syndrome.len());
        self.begin(lane, member);
        self.engines.active.load(lane, &syndrome[..word_count], member, priors);
    }

    /// Starts a new leg in a lane that stopped in the last step: the same syndrome under another member, with the
    /// messages cleared. A member with memory starts from the posteriors that the last leg left.
    #[inline]
    pub fn relay(&mut self, lane: usize, member: usize) {
        self.begin(lane, member);
        self.engines.active.relay(lane, member);
    }

    #[inline]
    fn begin(&mut self, lane: usize, member: usize) {
        self.require_lane(lane);
        assert!(member < self.member_count, "there is no member {member}, as there are {}", self.member_count);
        self.limits[lane] = self.default_limit;
        self.remaining[lane] = self.default_limit;
        self.running |= 1 << lane;
    }

    #[inline]
    fn require_lane(&self, lane: usize) {
        assert!(lane < Self::WIDEST && LaneSet(self.all).contains(lane), "this back end has no lane {lane}");
    }

    /// Changes the iteration limit of a running lane, and stops it if it has already come that far.
    #[inline]
    pub fn set_limit(&mut self, lane: usize, limit: u32) {
        let done = self.iterations(lane);
        self.limits[lane] = limit.max(done);
        self.remaining[lane] = limit.saturating_sub(done);
        self.running &= !(u64::from(limit <= done) << lane);
    }

    /// Makes a lane idle.
    #[inline]
    pub fn stop(&mut self, lane: usize) {
        self.require_lane(lane);
        self.running &= !(1 << lane);
    }

    /// Makes every lane idle.
    #[inline]
    pub fn stop_all(&mut self) {
        self.running = 0;
    }

    /// Runs one iteration in every running lane.
    #[inline]
    pub fn step(&mut self) -> Step {
        let Iteration { violated, at_limit } =
            self.engines.active.iterate(self.running, self.running, &mut self.remaining);
        let step = Step { converged: LaneSet(self.running & !violated), expired: LaneSet(violated & at_limit) };
        self.running = violated & !at_limit;
        step
    }

    /// Runs every running lane for the settings' number of iterations, whether or not it converges, and stops it.
    ///
    /// `suspects` gets a list for each lane: the variables whose posterior is then below the lane's bound, in order.
    #[doc(hidden)]
    pub fn survey(&mut self, bounds: &[f64; Self::MAX], suspects: &mut Vec<Vec<Suspect>>) {
        self.engines.active.iterate_blindly(self.default_limit, self.running, &mut self.remaining);
        suspects.resize_with(Self::MAX, Vec::new);
        suspects.iter_mut().for_each(Vec::clear);
        self.engines.active.find_suspects(self.running().intersection(LaneSet::first(Self::MAX)), bounds, suspects);
        self.stop_all();
    }

    /// Adds to `suspects` those of some variables whose posterior in a lane is below `bound` nats.
    #[doc(hidden)]
    pub fn list_suspects(&self, lane: usize, variables: Range<usize>, bound: f64, suspects: &mut Vec<Suspect>) {
        self.require_lane(lane);
        self.engines.active.list_suspects(lane, variables, bound, suspects);
    }

    /// One of a lane's posterior LLRs, in nats. It may panic if they were [discarded](Self::discard_posteriors).
    #[inline]
    pub fn posterior(&self, lane: usize, variable: usize) -> f64 {
        self.require_lane(lane);
        self.engines.active.posterior(lane, variable)
    }

    /// The iterations that a lane has run since it started its leg.
    #[inline]
    pub fn iterations(&self, lane: usize) -> u32 {
        self.require_lane(lane);
        self.limits[lane].wrapping_sub(self.remaining[lane])
    }

    /// Writes a lane's hard decision: a one for each negative posterior.
    #[inline]
    pub fn decision(&self, lane: usize, out: &mut [u64]) {
        self.require_lane(lane);
        self.engines.active.decision(lane, out);
    }

    /// Writes a lane's posterior LLRs, in nats.
    pub fn posteriors(&self, lane: usize, out: &mut [f64]) {
        self.require_lane(lane);
        self.engines.active.posteriors(lane, out);
    }
}

impl fmt::Debug for Lanes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Lanes")
            .field("lanes", &self.engines.active.lane_count())
            .field("checks", &self.problem.check_count())
            .field("variables", &self.problem.variable_count())
            .field("members", &self.member_count)
            .finish_non_exhaustive()
    }
}
