//! Runs BP for every member of every shot, and stops a shot's members once a *quorum* of ⌈τ·|T|⌉ has converged.
//!
//! Members of one shot may start in different steps, so the race is run on each member's own iteration count. Once a
//! quorum has converged, the slowest of that quorum sets the limit for the others. With a quorum of 2, and members that
//! need 7, 3, 40, 5 and 5 iterations, the race closes at 5, and the second, fourth and fifth member have finished.

use bp::{Batch, Error, LaneSet, Lanes, Member, Problem, ShotPriors};
use gf2::words;
use lists::Arrivals;

use super::fallback::Fallback;
use super::settings::MbbpSettings;

/// Keeps a product such as 0.07 × 100 from rounding up past 7.
const ROUNDING_ALLOWANCE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Race {
    pub(super) lanes: Lanes,
    member_count: usize,
    quorum: usize,
    iterations: u32,
    keeps_unconverged: bool,
    /// One more than there are lanes: a shot with members still to start may have no lane.
    flights: Vec<Flight>,
    free_flights: Vec<usize>,
    /// The flight that still has members to start.
    starting: Option<usize>,
    occupants: [Occupant; Lanes::WIDEST],
    times: Vec<u32>,
}

/// A shot under way.
#[derive(Clone, Debug)]
struct Flight {
    shot: usize,
    priors: ShotPriors,
    started: usize,
    converged: usize,
    lanes: LaneSet,
    limit: u32,
    arrivals: Arrivals,
}

/// What a lane is running.
#[derive(Clone, Copy, Debug, Default)]
struct Occupant {
    flight: usize,
    member: usize,
}

/// The end of one shot's race.
pub(super) struct Finish<'a> {
    pub(super) shot: usize,
    /// The problem under the shot's priors.
    pub(super) problem: &'a Problem,
    pub(super) closed_at: u32,
    arrivals: &'a Arrivals,
}

/// What BP gave for one member.
pub(super) struct Run<'a> {
    pub(super) member: usize,
    pub(super) estimate: &'a [u64],
    pub(super) converged: bool,
}

impl Finish<'_> {
    /// The members that had stopped when the race closed, in order. Unconverged ones are there only if they are kept.
    #[inline]
    pub(super) fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let in_time = self.arrivals.entries.iter().filter(|arrival| arrival.iterations <= self.closed_at);
        in_time.map(|arrival| Run {
            member: arrival.member,
            estimate: self.arrivals.decision(arrival),
            converged: arrival.converged,
        })
    }
}

impl Race {
    pub(super) fn new(problem: &Problem, settings: &MbbpSettings, members: &[Member]) -> Result<Self, Error> {
        let mut lanes = Lanes::new(problem, &settings.bp, members)?;
        lanes.discard_posteriors();
        lanes.widen();
        let flight = Flight {
            shot: 0,
            priors: ShotPriors::new(problem),
            started: 0,
            converged: 0,
            lanes: LaneSet::default(),
            limit: 0,
            arrivals: Arrivals::new(problem.variable_count()),
        };
        Ok(Self {
            flights: vec![flight; lanes.idle().len() + 1],
            lanes,
            member_count: members.len(),
            quorum: (settings.tau * members.len() as f64 - ROUNDING_ALLOWANCE).ceil().max(1.0) as usize,
            iterations: settings.bp.iterations,
            keeps_unconverged: settings.fallback == Fallback::Unconverged,
            free_flights: Vec::new(),
            starting: None,
            occupants: [Occupant::default(); Lanes::WIDEST],
            times: Vec::new(),
        })
    }

    pub(super) fn member_count(&self) -> usize {
        self.member_count
    }

    /// Calls `on_finish` for each shot that is not trivial.
    pub(super) fn run(
        &mut self,
        batch: &Batch,
        mut on_finish: impl FnMut(&Finish) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.lanes.stop_all();
        self.starting = None;
        self.free_flights.clear();
        self.free_flights.extend(0..self.flights.len());
        let mut waiting = 0..batch.len();
        loop {
            for lane in self.lanes.idle().iter() {
                let Some(index) = self.starting.or_else(|| self.open_flight(batch, &mut waiting)) else { break };
                self.start_member(batch, index, lane);
            }
            if self.lanes.running().is_empty() {
                return Ok(());
            }
            batch.check_interrupt()?;
            for index in words::support(&self.step()) {
                self.tighten(index);
                let flight = &mut self.flights[index];
                if flight.lanes.is_empty() && flight.started == self.member_count {
                    flight.arrivals.entries.sort_unstable_by_key(|arrival| arrival.member);
                    let problem = flight.priors.problem();
                    on_finish(&Finish {
                        shot: flight.shot,
                        problem,
                        closed_at: flight.limit,
                        arrivals: &flight.arrivals,
                    })?;
                    self.free_flights.push(index);
                }
            }
        }
    }

    fn open_flight(&mut self, batch: &Batch, waiting: &mut impl Iterator<Item = usize>) -> Option<usize> {
        let index = *self.free_flights.last().expect("there are more flights than lanes");
        let flight = &mut self.flights[index];
        flight.shot = waiting.find(|&shot| {
            let shot = batch.shot(shot);
            self.lanes.prepare(&shot, &mut flight.priors);
            !flight.priors.problem().is_trivial(shot.syndrome())
        })?;
        flight.started = 0;
        flight.converged = 0;
        flight.lanes = LaneSet::default();
        flight.limit = self.iterations;
        flight.arrivals.entries.clear();
        self.free_flights.pop()
    }

    #[inline]
    fn start_member(&mut self, batch: &Batch, index: usize, lane: usize) {
        let flight = &mut self.flights[index];
        self.lanes.start_with(lane, batch.syndromes().row_words(flight.shot), flight.started, &flight.priors);
        self.lanes.set_limit(lane, flight.limit);
        self.occupants[lane] = Occupant { flight: index, member: flight.started };
        flight.lanes.insert(lane);
        flight.started += 1;
        self.starting = (flight.started < self.member_count).then_some(index);
    }

    /// Runs an iteration, and returns a bit for each flight in which a member stopped.
    #[inline]
    fn step(&mut self) -> [u64; 2] {
        let step = self.lanes.step();
        let mut touched = [0; 2];
        for (stopped, converged) in [(step.converged, true), (step.expired, false)] {
            for lane in stopped.iter() {
                let Occupant { flight: index, member } = self.occupants[lane];
                let flight = &mut self.flights[index];
                if converged || self.keeps_unconverged {
                    flight.arrivals.read(&self.lanes, lane, member, self.lanes.iterations(lane), converged);
                }
                flight.converged += usize::from(converged);
                flight.lanes.remove(lane);
                touched[index / 64] |= 1 << (index % 64);
            }
        }
        touched
    }

    /// Drops the members that can no longer make the list.
    fn tighten(&mut self, index: usize) {
        let flight = &mut self.flights[index];
        if flight.converged < self.quorum {
            return;
        }
        let converged = flight.arrivals.entries.iter().filter(|arrival| arrival.converged);
        self.times.clear();
        self.times.extend(converged.map(|arrival| arrival.iterations));
        let (_, &mut slowest_of_quorum, _) = self.times.select_nth_unstable(self.quorum - 1);
        flight.limit = slowest_of_quorum;
        for lane in flight.lanes.iter() {
            self.lanes.set_limit(lane, flight.limit);
        }
        flight.lanes = flight.lanes.intersection(self.lanes.running());
    }
}
