//! Runs each shot's members through the lanes until its poll closes.
//!
//! While shots are waiting, each takes one lane and runs its members in turn, so no work is wasted. When none is
//! waiting (at the end of a batch, or for a single syndrome), idle lanes run later members ahead of their turn.

use bp::{Error, LaneSet, Lanes, Problem};
use gf2::{BitMatrix, words};

use super::joint::Joint;
use super::poll::{Poll, Quorum};
use super::profile::Profile;
use super::splice::Splicer;
use super::stabilisers::Stabilisers;
use crate::List;
use crate::arrivals::Arrivals;

pub(super) struct Ensemble {
    lanes: Lanes,
    joint: Option<Joint>,
    scoring: Problem,
    splicer: Option<Splicer>,
    stabilisers: Option<Stabilisers>,
    quorum: Quorum,
    leg_count: usize,
    seats: Vec<Seat>,
    /// The seats in use. There are as many seats as lanes can be, so a [`LaneSet`] holds them.
    taken: LaneSet,
    runners: [Runner; Lanes::MAX],
    candidate: Vec<u64>,
}

/// A shot under way.
struct Seat {
    shot: usize,
    /// The syndrome on the lanes' graph.
    syndrome: Vec<u64>,
    started: usize,
    lanes: LaneSet,
    /// Members that have stopped but are not yet counted.
    arrivals: Arrivals,
    poll: Poll,
}

/// What a lane is running.
#[derive(Clone, Copy, Default)]
struct Runner {
    seat: usize,
    member: usize,
    leg: usize,
    iterations: u32,
}

impl Ensemble {
    pub(super) fn new(problem: &Problem, joint: Option<Joint>, profile: &Profile) -> Result<Self, Error> {
        let (graph, watched) = joint.as_ref().map_or((problem, 0..problem.check_count()), Joint::graph);
        let mut lanes = Lanes::new(graph, &profile.leg, &profile.legs)?;
        lanes.watch(watched);
        let scoring = joint.as_ref().map_or(problem, Joint::scoring).clone();
        let seat = |_| Seat {
            shot: 0,
            syndrome: vec![0; words::count(graph.check_count())],
            started: 0,
            lanes: LaneSet::default(),
            arrivals: Arrivals::new(graph.variable_count()),
            poll: Poll::default(),
        };
        Ok(Self {
            seats: (0..Lanes::MAX).map(seat).collect(),
            splicer: profile.splice.then(|| Splicer::new(&scoring)),
            stabilisers: profile.stabilisers.then(|| Stabilisers::find(&scoring)),
            candidate: vec![0; words::count(scoring.variable_count())],
            quorum: profile.quorum,
            leg_count: profile.leg_count,
            taken: LaneSet::default(),
            runners: Default::default(),
            lanes,
            joint,
            scoring,
        })
    }

    pub(super) fn is_joint(&self) -> bool {
        self.joint.is_some()
    }

    /// Calls `finish` with each of `shots`, the problem that its candidates solve, its list and its iterations.
    pub(super) fn run(
        &mut self,
        syndromes: &BitMatrix,
        shots: &[usize],
        mut finish: impl FnMut(usize, &Problem, &List, u32) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.lanes.running().iter().for_each(|lane| self.lanes.stop(lane));
        self.taken = LaneSet::default();
        let mut waiting = shots.iter();
        loop {
            for lane in self.lanes.idle().iter() {
                match waiting.next() {
                    Some(&shot) => {
                        let seat = self.seat_shot(shot, syndromes.row_words(shot));
                        self.start_member(lane, seat);
                    }
                    None => {
                        let has_members =
                            self.taken.iter().filter(|&seat| self.seats[seat].started < self.quorum.members);
                        let Some(seat) = has_members.min_by_key(|&seat| self.seats[seat].lanes.len()) else { break };
                        self.start_member(lane, seat);
                    }
                }
            }
            if self.taken.is_empty() {
                return Ok(());
            }
            for index in self.step().iter() {
                self.count_arrivals(index, syndromes);
                let seat = &mut self.seats[index];
                if seat.poll.is_closed(&self.quorum) {
                    seat.lanes.iter().for_each(|lane| self.lanes.stop(lane));
                    self.taken.remove(index);
                    if let Some(stabilisers) = &mut self.stabilisers {
                        seat.poll.add_neighbours(&self.scoring, stabilisers, &mut self.candidate);
                    }
                    finish(seat.shot, &self.scoring, &seat.poll.list, seat.poll.iterations)?;
                } else if seat.lanes.is_empty() {
                    let lane = self.lanes.idle().iter().next().expect("the seat's last member left a lane");
                    self.start_member(lane, index);
                }
            }
        }
    }

    fn seat_shot(&mut self, shot: usize, syndrome: &[u64]) -> usize {
        let index = self.taken.first_absent();
        self.taken.insert(index);
        let seat = &mut self.seats[index];
        (seat.shot, seat.started, seat.lanes) = (shot, 0, LaneSet::default());
        seat.arrivals.entries.clear();
        seat.poll.open(&self.scoring);
        match &self.joint {
            Some(joint) => {
                seat.syndrome.fill(0);
                joint.widen(syndrome, &mut seat.syndrome);
            }
            None => seat.syndrome.copy_from_slice(syndrome),
        }
        index
    }

    fn start_member(&mut self, lane: usize, index: usize) {
        let seat = &mut self.seats[index];
        self.lanes.start(lane, &seat.syndrome, seat.started * self.leg_count);
        self.runners[lane] = Runner { seat: index, member: seat.started, leg: 0, iterations: 0 };
        seat.lanes.insert(lane);
        seat.started += 1;
    }

    /// Runs an iteration, and returns the seats at which a member arrived.
    fn step(&mut self) -> LaneSet {
        let step = self.lanes.step();
        let mut touched = LaneSet::default();
        for (stopped, converged) in [(step.converged, true), (step.expired, false)] {
            for lane in stopped.iter() {
                let runner = &mut self.runners[lane];
                runner.iterations += self.lanes.iterations(lane);
                runner.leg += 1;
                if converged || runner.leg == self.leg_count {
                    let seat = &mut self.seats[runner.seat];
                    seat.arrivals.read(&self.lanes, lane, runner.member, runner.iterations, converged);
                    seat.lanes.remove(lane);
                    touched.insert(runner.seat);
                } else {
                    self.lanes.relay(lane, runner.member * self.leg_count + runner.leg);
                }
            }
        }
        touched
    }

    fn count_arrivals(&mut self, index: usize, syndromes: &BitMatrix) {
        let Seat { shot, arrivals, poll, started, lanes, .. } = &mut self.seats[index];
        while !poll.is_closed(&self.quorum) {
            let Some(arrival) = arrivals.entries.iter().find(|arrival| arrival.member == poll.members) else { break };
            match &mut self.joint {
                Some(joint) if arrival.converged => {
                    joint.lift(arrivals.decision(arrival), syndromes.row_words(*shot), &mut self.candidate)
                }
                Some(_) => {}
                None => self.candidate.copy_from_slice(arrivals.decision(arrival)),
            }
            let candidate = arrival.converged.then_some(&mut self.candidate[..]);
            poll.count(&self.scoring, &self.quorum, arrival.iterations, candidate, self.splicer.as_mut());
        }
        if poll.members + lanes.len() == *started {
            arrivals.entries.clear();
        }
    }
}
