use std::sync::Arc;

use crate::beam::Beam;
use crate::error::Error;
use crate::fault::Fault;
use crate::graph::Graph;
use crate::plan::Plan;
use crate::sweep::Sweep;
use crate::verdict::Verdict;

/// A fault on more checks than this is left out, as the cost of violating them all could leave the range of a score.
const MOST_CHECKS: usize = 1 << 14;

/// The CPU instructions that a sweep may use. They change its speed, and never its answer.
pub trait Instructions {
    /// Calls `sweep` from a function for which they are enabled. All of the sweep is inlined there.
    fn enable(&self, sweep: impl FnOnce());
}

/// The instructions that the program was compiled for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Portable;

impl Instructions for Portable {
    fn enable(&self, sweep: impl FnOnce()) {
        sweep();
    }
}

/// The working memory for lists of faults on one set of checks. The [crate's page](crate) has an example.
#[derive(Clone, Debug)]
pub struct Trellis<I = Portable> {
    instructions: I,
    /// For each check.
    slices: Arc<[u32]>,
    graph: Graph,
    plan: Plan,
    sweep: Sweep,
    verdict: Verdict,
}

impl Trellis {
    /// A trellis for this many checks.
    pub fn new(check_count: usize) -> Self {
        Self::with_slices(vec![0; check_count].into(), Portable)
    }
}

impl<I: Instructions> Trellis<I> {
    /// A trellis for a long problem. Each check has a *slice*, a number that grows along the problem, as its round does.
    ///
    /// The sweep starts from the lowest slice, and settles its close calls as it goes, so that they do not multiply.
    pub fn with_slices(slices: Arc<[u32]>, instructions: I) -> Self {
        let graph = Graph::new(slices.len());
        Self {
            instructions,
            slices,
            graph,
            plan: Plan::default(),
            sweep: Sweep::default(),
            verdict: Verdict::default(),
        }
    }

    /// Explains as much of the packed syndrome as the faults can. Checks that none of them touches play no part.
    pub fn infer<'a>(
        &mut self,
        faults: impl IntoIterator<Item = Fault<'a>>,
        syndrome: &[u64],
        beam: Beam,
    ) -> Result<&Verdict, Error> {
        Error::require_syndrome(syndrome, self.slices.len())?;
        if !beam.is_valid() {
            return Err(Error::Beam);
        }
        self.graph.clear();
        let mut listed = faults.into_iter().filter(|fault| fault.checks.len() <= MOST_CHECKS);
        listed.try_for_each(|fault| self.graph.add(fault, syndrome))?;
        self.sweep_clusters(beam);
        Ok(&self.verdict)
    }

    fn sweep_clusters(&mut self, beam: Beam) {
        let Self { instructions, slices, graph, plan, sweep, verdict } = self;
        verdict.clear();
        graph.peel(&mut verdict.chosen);
        plan.begin(graph, slices);
        instructions.enable(
            #[inline(always)]
            || {
                while plan.next_cluster(graph, slices) {
                    sweep.run(plan, beam, verdict);
                }
            },
        );
    }
}
