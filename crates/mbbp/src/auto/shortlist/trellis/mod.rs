//! The trellis: adds up the probabilities of all corrections within a shortlist, class by class.
//!
//! It takes the variables one at a time. A *state* is what the choices so far have left on the open checks, with their
//! [tag](crate::auto::tags). Choices that reach the same state have the same future, so their probabilities are added. A
//! check closes with its last variable, and the states that leave it violated die. In the end no check is open, and the
//! states are the classes. The idea of a pruned sweep of this kind is that of Frontier (arXiv:2606.20513).
//!
//! Say that a is violated and b is not. The variable u is on a and flips the observable L, v is on a and b, and w is on
//! b. Their odds are 0.01, 0.2 and 0.2:
//!
//! ```text
//! after    the states, with their odds
//! u        {a} 1          {L} 0.01
//! v        {b} 0.2        {L} 0.01           a has closed
//! w        { } 0.04       {L} 0.01           b has closed
//! ```
//!
//! The answer is {v, w}, with a confidence of ln 4.
//!
//! [`graph`] first peels the variables that a check forces. [`plan`] splits the rest into independent clusters and
//! orders each, and [`sweep`] runs them, keeping only the [`states`] within the [`Beam`].
//!
//! In truth a state that leaves a check violated does not die, but pays a high cost, the *slack*. So there is always an
//! answer, and where the shortlist or the beam has missed the truth, the checks that it leaves violated say so.

mod graph;
mod paths;
mod plan;
mod states;
mod sweep;

use std::ops::Range;
use std::sync::Arc;

use bp::Backend;

use self::graph::Graph;
use self::plan::Plan;
use self::sweep::Sweep;
use super::cost::{self, Cost};
use crate::auto::profile;

/// A variable on more checks than this is not listed, as their slacks together could leave the range of a score.
const MOST_CHECKS: usize = 1 << 14;

/// The states that survive a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Beam {
    /// About how many at most.
    pub(super) width: usize,
    /// How far they may be behind the best.
    pub(super) depth: Cost,
}

impl Beam {
    /// The depth is in nats.
    pub(super) const fn new(width: usize, depth: f64) -> Self {
        Self { width, depth: cost::from_nats(depth) }
    }

    pub(super) fn scaled(self, effort: f64) -> Self {
        Self { width: profile::scaled(self.width, effort), depth: self.depth + cost::from_nats(effort.ln()) }
    }

    pub(super) fn stretched(self, stretch: f64) -> Self {
        Self { depth: (f64::from(self.depth) * stretch) as Cost, ..self }
    }
}

/// A variable of the shortlist.
pub(super) struct Entry<'a> {
    /// What the verdict calls it.
    pub(super) name: usize,
    pub(super) cost: Cost,
    pub(super) tag: u64,
    /// At least one.
    pub(super) checks: &'a [usize],
}

/// What the trellis found.
#[derive(Clone, Debug, Default)]
pub(super) struct Verdict {
    /// The likeliest correction of the heaviest class.
    pub(super) chosen: Vec<usize>,
    rivals: Vec<(Cost, Range<usize>)>,
    differences: Vec<usize>,
}

impl Verdict {
    /// For each other class, how far it is behind, and the variables in which its likeliest correction differs.
    pub(super) fn rivals(&self) -> impl Iterator<Item = (Cost, &[usize])> {
        self.rivals.iter().map(|(gap, difference)| (*gap, &self.differences[difference.clone()]))
    }

    fn add_rival(&mut self, gap: Cost, difference: impl Iterator<Item = usize>) {
        let start = self.differences.len();
        self.differences.extend(difference);
        self.rivals.push((gap, start..self.differences.len()));
    }
}

#[derive(Clone, Debug)]
pub(super) struct Trellis {
    backend: Backend,
    /// For each check.
    slices: Arc<[u32]>,
    graph: Graph,
    plan: Plan,
    sweep: Sweep,
    verdict: Verdict,
}

impl Trellis {
    /// The CPU must have the back end.
    pub(super) fn new(slices: Arc<[u32]>, backend: Backend) -> Self {
        let graph = Graph::new(slices.len());
        Self { backend, slices, graph, plan: Plan::default(), sweep: Sweep::default(), verdict: Verdict::default() }
    }

    /// Explains as much of the syndrome as it can. Checks that no entry touches play no part.
    pub(super) fn infer<'a>(
        &mut self,
        shortlist: impl Iterator<Item = Entry<'a>>,
        syndrome: &[u64],
        beam: Beam,
    ) -> &Verdict {
        self.graph.clear();
        shortlist.filter(|entry| entry.checks.len() <= MOST_CHECKS).for_each(|entry| self.graph.add(entry, syndrome));
        self.solve_clusters(beam);
        &self.verdict
    }

    fn solve_clusters(&mut self, beam: Beam) {
        let Self { backend, slices, graph, plan, sweep, verdict } = self;
        verdict.chosen.clear();
        verdict.rivals.clear();
        verdict.differences.clear();
        graph.peel(&mut verdict.chosen);
        plan.begin(graph, slices);
        let swept = backend.enable(
            #[inline(always)]
            || {
                while plan.next_cluster(graph, slices) {
                    sweep.run(plan, beam, verdict);
                }
            },
        );
        swept.expect("the CPU has the back end");
    }
}

#[cfg(test)]
mod tests;
