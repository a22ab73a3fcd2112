//! The members' stage: BP with random memory, again and again, until the shot's [`Poll`] closes.
//!
//! A member that converges votes, once its decision is lifted from the joint graph. The [`scheduler`] decides which lane
//! runs what.

mod scheduler;

use bp::decoding::ShotProblem;
use bp::{Batch, Error, Lanes, Problem, ShotPriors};
use gf2::words;

use self::scheduler::{Scheduler, Shots};
use crate::joint::Joint;
use crate::poll::{Limits, Poll};
use crate::profile::Profile;

#[derive(Clone, Debug)]
pub(crate) struct Members {
    scheduler: Scheduler,
    voting: Voting,
}

/// All that turns decisions into polls.
#[derive(Clone, Debug)]
struct Voting {
    joint: Option<Joint>,
    limits: Limits,
    /// For each of the scheduler's slots.
    flights: Vec<Flight>,
    candidate: Vec<u64>,
}

/// A shot under way.
#[derive(Clone, Debug)]
struct Flight {
    shot: usize,
    /// Its syndrome and its priors on the lanes' graph.
    syndrome: Vec<u64>,
    priors: ShotPriors,
    /// The problem that its candidates solve, where that is not the lanes'.
    scoring: Option<ShotProblem>,
    poll: Poll,
}

/// What the stage hands on for each shot.
pub(crate) struct Polled<'a> {
    pub(crate) shot: usize,
    /// The problem that the candidates solve, under the shot's priors.
    pub(crate) problem: &'a Problem,
    pub(crate) priors_are_usual: bool,
    pub(crate) poll: &'a mut Poll,
}

impl Members {
    pub(crate) fn new(problem: &Problem, joint: Option<Joint>, profile: &Profile) -> Result<Self, Error> {
        let graph = joint.as_ref().map_or(problem, Joint::graph);
        let scoring = joint.as_ref().map_or(problem, Joint::scoring);
        let mut lanes = Lanes::new(graph, &profile.leg, &profile.legs)?;
        lanes.break_erasure_ties();
        if let Some(joint) = &joint {
            lanes.watch(joint.watched());
        }
        let flight = Flight {
            shot: 0,
            syndrome: vec![0; words::count(graph.check_count())],
            priors: ShotPriors::new(graph),
            scoring: joint.is_some().then(|| ShotProblem::new(scoring)),
            poll: Poll::default(),
        };
        let voting = Voting {
            limits: profile.limits,
            flights: vec![flight; Lanes::MAX],
            candidate: vec![0; words::count(scoring.variable_count())],
            joint,
        };
        Ok(Self { scheduler: Scheduler::new(lanes, profile.limits.members, profile.legs_per_member), voting })
    }

    pub(crate) fn joint(&self) -> Option<&Joint> {
        self.voting.joint.as_ref()
    }

    pub(crate) fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        let Some(joint) = &mut self.voting.joint else { return self.scheduler.lanes.set_priors(priors) };
        joint.set_priors(priors)?;
        self.scheduler.lanes.set_priors(joint.graph().priors())
    }

    /// Polls each of `shots` that is not trivial, and hands it on as soon as its poll closes.
    pub(crate) fn run(
        &mut self,
        batch: &Batch,
        shots: &[usize],
        hand_on: impl FnMut(Polled) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.scheduler.run(batch, &mut Polling { voting: &mut self.voting, batch, waiting: shots.iter(), hand_on })
    }
}

/// The stage at work on one batch.
struct Polling<'a, F> {
    voting: &'a mut Voting,
    batch: &'a Batch<'a>,
    waiting: std::slice::Iter<'a, usize>,
    hand_on: F,
}

impl<F: FnMut(Polled) -> Result<(), Error>> Shots for Polling<'_, F> {
    fn open(&mut self, slot: usize, lanes: &Lanes) -> bool {
        let flight = &mut self.voting.flights[slot];
        for &index in self.waiting.by_ref() {
            let shot = self.batch.shot(index);
            lanes.prepare(&shot, &mut flight.priors);
            if flight.priors.problem().is_trivial(shot.syndrome()) {
                continue;
            }
            flight.shot = index;
            if let (Some(joint), Some(scoring)) = (&self.voting.joint, &mut flight.scoring) {
                joint.widen(shot.syndrome(), &mut flight.syndrome);
                scoring.load(joint.scoring(), &shot);
                flight.poll.open(scoring.problem());
            } else {
                flight.syndrome.copy_from_slice(shot.syndrome());
                flight.poll.open(flight.priors.problem());
            }
            return true;
        }
        false
    }

    fn start(&self, slot: usize, lanes: &mut Lanes, lane: usize, leg: usize) {
        let flight = &self.voting.flights[slot];
        lanes.start_with(lane, &flight.syndrome, leg, &flight.priors);
    }

    fn count(&mut self, slot: usize, iterations: u32, decision: Option<&[u64]>) -> Result<bool, Error> {
        let Voting { joint, limits, flights, candidate } = &mut *self.voting;
        let Flight { shot, priors, scoring, poll, .. } = &mut flights[slot];
        let problem = scoring.as_ref().map_or(priors.problem(), ShotProblem::problem);
        if let Some(decision) = decision {
            match joint {
                Some(joint) => joint.lift(
                    problem,
                    priors.are_usual(),
                    decision,
                    self.batch.syndromes().row_words(*shot),
                    candidate,
                ),
                None => candidate.copy_from_slice(decision),
            }
        }
        poll.count(problem, iterations, decision.is_some().then_some(candidate));

        let is_closed = poll.is_closed(problem, limits);
        if is_closed {
            (self.hand_on)(Polled { shot: *shot, problem, priors_are_usual: priors.are_usual(), poll })?;
        }
        Ok(is_closed)
    }
}
