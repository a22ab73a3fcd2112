//! The initial BP: one short run of BP for each shot, on the graph of the parts.
//!
//! Its messages are damped so far that it settles on no answer. BP at full strength would soon be too sure of one, and
//! the parts of a rival would not show. A part that is below the shot's *bound* at the end is a suspect.

use bp::decoding::ShotProblem;
use bp::decoding::parts::Parts;
use bp::{Batch, Error, Lanes, Member, Problem, Schedule, ShotPriors, Suspect};
use gf2::BitMatrix;
use lists::MemberSettings;
use trellis::cost::{self, Cost};

use crate::beliefs::{Beliefs, Posteriors, Scope, Thresholds};
use crate::costs::Costs;
use crate::layout::Layout;

/// Up to this many shots take less time one after another, on the kernel for one syndrome.
const ONE_BY_ONE: usize = 2;
/// A part hears its prior and a message from each check. The factor on the messages is this, divided by their number.
const GAIN: f64 = 2.0;
/// The bound is this many nats above the parts' mean prior LLR.
const BOUND_OFFSET: f64 = 2.7;
/// A part whose posterior is this many nats above its own prior LLR is too far from all violated checks to be a suspect.
/// Where priors differ widely, the bound alone would list the likeliest parts in every shot.
const MOST_RISE: f64 = 3.0;
/// A suspect is strong below this many nats.
pub(crate) const STRONG: f64 = 3.0;
/// The search's thresholds suit a mean prior LLR up to this, as at p = 0.001. Min-sum's mistakes grow in step with
/// the priors, so beyond it the thresholds on posteriors and rivals are scaled to match. That keeps a floor away at very low noise.
const USUAL_LLR: f64 = 6.7;
/// In the mean of the prior LLRs, none counts for more than this. Erasure models give most variables a prior of 0.
const LARGEST_LLR: f64 = 16.0;

#[derive(Clone, Debug)]
pub(crate) struct InitialBp {
    lanes: Lanes,
    /// Under the priors of the lane that was asked for last.
    costs: Costs,
    /// The sum over the usual priors, as for the mean.
    total_llr: i64,
    effort: f64,
    /// For each lane.
    priors: Vec<ShotPriors>,
    thresholds: [Thresholds; Lanes::MAX],
    suspects: Vec<Vec<Suspect>>,
    /// The shots in the lanes, as a batch on the lanes' graph.
    syndromes: BitMatrix,
    changes: Vec<Vec<(usize, f64)>>,
}

impl InitialBp {
    pub(crate) const ITERATIONS: u32 = 4;

    pub(crate) fn new(problem: &Problem, parts: &Parts, settings: &MemberSettings) -> Result<Self, Error> {
        let graph = parts.problem(problem)?;
        let bp = settings.min_sum(Schedule::Layered, min_sum_scale(parts), Self::ITERATIONS);
        Ok(Self {
            lanes: Lanes::new(&graph, &bp, &[Member::default()])?,
            costs: Costs::new(parts, problem, &graph),
            total_llr: total_llr(&graph),
            effort: settings.effort,
            priors: vec![ShotPriors::new(&graph); Lanes::MAX],
            thresholds: Default::default(),
            suspects: Vec::new(),
            syndromes: BitMatrix::default(),
            changes: Vec::new(),
        })
    }

    pub(crate) fn set_priors(&mut self, problem: &Problem, parts: &Parts) -> Result<(), Error> {
        self.lanes.set_priors(&parts.priors(problem))?;
        self.costs = Costs::new(parts, problem, self.lanes.problem());
        self.total_llr = total_llr(self.lanes.problem());
        Ok(())
    }

    /// Gets ready for this many shots, and returns how many it takes at once.
    pub(crate) fn fit(&mut self, shot_count: usize) -> usize {
        self.lanes.fit(if shot_count <= ONE_BY_ONE { 1 } else { shot_count });
        self.lanes.idle().len()
    }

    /// Runs each shot in the lane of its place.
    pub(crate) fn run(
        &mut self,
        problem: &Problem,
        parts: &Parts,
        batch: &Batch,
        shots: &[usize],
        scratch: &mut ShotProblem,
    ) {
        self.syndromes.reset(0, problem.check_count());
        shots.iter().for_each(|&shot| self.syndromes.push_words(batch.syndromes().row_words(shot)));
        self.changes.resize_with(shots.len(), Vec::new);
        for (&shot, changes) in shots.iter().zip(&mut self.changes) {
            scratch.load(problem, &batch.shot(shot));
            changes.clear();
            parts.list_changes(scratch, changes);
        }
        let on_parts = Batch::new(&self.syndromes).with_changes(&self.changes);
        for lane in 0..shots.len() {
            let shot = on_parts.shot(lane);
            self.lanes.prepare(&shot, &mut self.priors[lane]);
            self.lanes.start_with(lane, shot.syndrome(), 0, &self.priors[lane]);
            self.thresholds[lane] = self.thresholds_of(lane);
        }
        self.lanes.survey(&self.thresholds.map(|thresholds| thresholds.bound), &mut self.suspects);
    }

    fn thresholds_of(&self, lane: usize) -> Thresholds {
        let (usual, own) = (self.lanes.problem().llrs(), self.priors[lane].problem().llrs());
        let change: i64 = self.changes[lane].iter().map(|&(part, _)| counted(own[part]) - counted(usual[part])).sum();
        thresholds(self.total_llr + change, usual.len(), self.effort)
    }

    /// `shot` has the priors of the lane's shot.
    pub(crate) fn beliefs<'a>(&'a mut self, lane: usize, layout: &'a Layout, shot: &'a ShotProblem) -> Beliefs<'a> {
        let (problem, part_problem) = (shot.problem(), self.priors[lane].problem());
        self.costs.follow(self.changes[lane].iter().map(|&(part, _)| part), &layout.parts, problem, part_problem);
        Beliefs {
            layout,
            problem,
            part_problem,
            costs: &self.costs,
            priors_are_usual: shot.changed().is_empty(),
            thresholds: self.thresholds[lane],
            suspects: &self.suspects[lane],
            posteriors: Posteriors::Lane(&self.lanes, lane),
            scope: Scope::closed(0..layout.slice_count()),
        }
    }

    /// The checks against the parts, under the usual priors.
    pub(crate) fn part_problem(&self) -> &Problem {
        self.lanes.problem()
    }
}

/// For this many parts, whose prior LLRs have this [total](total_llr).
pub(super) fn thresholds(total_llr: i64, part_count: usize, effort: f64) -> Thresholds {
    let mean = cost::to_nats((total_llr / part_count.max(1) as i64) as Cost);
    let (scale, allowance) = ((mean / USUAL_LLR).max(1.0), effort.ln() / 2.0);
    let strong_bound = cost::from_nats((STRONG - allowance) * scale);
    let most_rise = cost::from_nats((MOST_RISE + allowance) * scale);
    Thresholds { scale, bound: mean + scale * (BOUND_OFFSET + allowance), most_rise, strong_bound }
}

/// The more checks a part has, the more often BP hears its own messages back, and the more damping it needs.
/// This gives 0.7 for a surface code, 0.45 for a bicycle code, and 0.12 for parts of 16 checks.
pub(super) fn min_sum_scale(parts: &Parts) -> f64 {
    let degree = parts.checks.entry_count() as f64 / parts.count().max(1) as f64;
    (GAIN / (degree + 1.0)).min(1.0)
}

/// An integer, so that a shot's few changes give exactly the sum of a decoder built with them.
fn counted(llr: f64) -> i64 {
    i64::from(cost::from_nats(llr.abs().min(LARGEST_LLR)))
}

pub(super) fn total_llr(graph: &Problem) -> i64 {
    graph.llrs().iter().map(|&llr| counted(llr)).sum()
}
