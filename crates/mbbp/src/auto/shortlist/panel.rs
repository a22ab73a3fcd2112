//! The panel: several members for a hard shot, on the joint graph if there is one.
//!
//! They need not converge. Each has its own jitter on the priors, so between them they suspect the faults of the rival
//! classes too. They have no memory, which would make them too sure of one answer to name any other.

use bp::{Batch, Error, Lanes, Member, Problem, Settings, ShotPriors, Suspect};
use gf2::words;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::auto::joint::Joint;

/// Every back end has a multiple of this many lanes.
pub(super) const MEMBER_COUNT: usize = 16;
const JITTER: f64 = 0.3;

#[derive(Clone, Debug)]
pub(super) struct Panel {
    lanes: Lanes,
    /// For each lane.
    suspects: Vec<Vec<Suspect>>,
    /// The variables of the lanes before the first that can be a suspect. On the joint graph those are the faults.
    skipped: usize,
    syndrome: Vec<u64>,
    priors: ShotPriors,
}

impl Panel {
    pub(super) fn new(problem: &Problem, joint: Option<&Joint>, settings: &Settings, seed: u64) -> Result<Self, Error> {
        let graph = joint.map_or(problem, Joint::graph);
        let mut seeds = SplitMix64::seed_from_u64(seed);
        let mut members = vec![Member::default()];
        members.resize_with(MEMBER_COUNT, || Member::default().with_jitter(JITTER).with_seed(seeds.next_u64()));
        Ok(Self {
            lanes: Lanes::new(graph, settings, &members)?,
            suspects: Vec::new(),
            skipped: if joint.is_some() { problem.variable_count() } else { 0 },
            syndrome: vec![0; words::count(graph.check_count())],
            priors: ShotPriors::new(graph),
        })
    }

    pub(super) fn set_priors(&mut self, problem: &Problem, joint: Option<&Joint>) -> Result<(), Error> {
        self.lanes.set_priors(joint.map_or(problem, Joint::graph).priors())
    }

    /// How many shots it takes at once.
    pub(super) fn capacity(&self) -> usize {
        self.lanes.idle().len() / MEMBER_COUNT
    }

    /// Runs every member on each shot, and keeps the variables that end below `bound`.
    pub(super) fn run(&mut self, joint: Option<&Joint>, batch: &Batch, shots: &[usize], bound: f64) {
        for (place, &shot) in shots.iter().enumerate() {
            let shot = batch.shot(shot);
            match joint {
                Some(joint) => joint.widen(shot.syndrome(), &mut self.syndrome),
                None => self.syndrome.copy_from_slice(shot.syndrome()),
            }
            self.lanes.prepare(&shot, &mut self.priors);
            for member in 0..MEMBER_COUNT {
                self.lanes.start_with(place * MEMBER_COUNT + member, &self.syndrome, member, &self.priors);
            }
        }
        self.lanes.survey(1, bound, &mut self.suspects);
    }

    /// What the members suspect in the shot at this place, as variables of the glance's graph.
    pub(super) fn suspects(&self, place: usize) -> impl Iterator<Item = Suspect> {
        let all = self.suspects[place * MEMBER_COUNT..][..MEMBER_COUNT].iter().flatten();
        all.filter_map(|suspect| Some(Suspect::new(suspect.variable.checked_sub(self.skipped)?, suspect.llr)))
    }
}
