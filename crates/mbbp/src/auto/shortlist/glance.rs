//! The glance: one short run of BP for each shot, on the cheapest graph. That is the parts', if there are parts.

use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::{Batch, Error, Lanes, Member, Problem, Settings, ShotPriors, Suspect};
use gf2::BitMatrix;

use crate::auto::joint::Joint;
use crate::translation::{SameVariables, Translation};

#[derive(Clone, Debug)]
pub(super) struct Glance {
    pub(super) lanes: Lanes,
    /// For each lane.
    pub(super) suspects: Vec<Vec<Suspect>>,
    translation: Arc<dyn Translation>,
    /// The shots in the lanes, as a batch on the lanes' graph.
    syndromes: BitMatrix,
    changes: Vec<Vec<(usize, f64)>>,
    shot: ShotProblem,
    priors: ShotPriors,
}

impl Glance {
    pub(super) fn new(problem: &Problem, joint: Option<&Joint>, settings: &Settings) -> Result<Self, Error> {
        let (graph, translation) = match joint {
            Some(joint) => joint.on_parts(problem)?,
            None => (problem.clone(), Arc::new(SameVariables) as Arc<dyn Translation>),
        };
        Ok(Self {
            lanes: Lanes::new(&graph, settings, &[Member::default()])?,
            suspects: Vec::new(),
            translation,
            syndromes: BitMatrix::default(),
            changes: Vec::new(),
            shot: ShotProblem::new(problem),
            priors: ShotPriors::new(&graph),
        })
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.lanes.set_priors(&self.translation.priors(problem))
    }

    /// Runs each shot in the lane of its place, and keeps the variables that were ever below `bound`.
    pub(super) fn run(&mut self, problem: &Problem, batch: &Batch, shots: &[usize], bound: f64) {
        self.syndromes.reset(0, problem.check_count());
        shots.iter().for_each(|&shot| self.syndromes.push_words(batch.syndromes().row_words(shot)));
        self.translation.changes_of_shots(problem, batch, shots, &mut self.shot, &mut self.changes);
        let translated = Batch::new(&self.syndromes).with_changes(&self.changes);
        for lane in 0..shots.len() {
            let shot = translated.shot(lane);
            self.lanes.prepare(&shot, &mut self.priors);
            self.lanes.start_with(lane, shot.syndrome(), 0, &self.priors);
        }
        self.lanes.survey(u32::MAX, bound, &mut self.suspects);
    }
}
