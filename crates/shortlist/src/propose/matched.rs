//! A second opinion where each part has at most two checks: the lightest set of parts, by matching.
//!
//! A wide surface code under strong noise has ties everywhere. No member converges there, and the ties fill any beam, so
//! the trellis can lose the lightest correction. Matching cannot. So if it agrees with the answer, the search can end.

use bp::decoding::parts::Lifter;
use gf2::words;
use matching::Matching;

use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::layout::Layout;

#[derive(Clone, Debug, Default)]
pub(crate) struct Matched {
    matching: Matching,
    lifter: Lifter,
    syndrome: Vec<u64>,
}

impl Matched {
    /// `None` unless the parts suit it.
    pub(crate) fn new(layout: &Layout) -> Option<Self> {
        (layout.parts.checks.max_row_weight() <= 2).then(Self::default)
    }

    /// Other faults for those that the correction has in the scope. An unobserved side keeps its parts.
    pub(crate) fn propose(&mut self, beliefs: &Beliefs, correction: &Correction) -> Option<Vec<usize>> {
        let Beliefs { layout, problem, part_problem, costs, scope, .. } = *beliefs;
        correction.syndrome_in(beliefs, &scope.slices(), &mut self.syndrome);
        let touched = scope.start..scope.end + layout.span;
        let is_defect = |&check: &usize| {
            layout.check_is_observed(check) && touched.contains(&(layout.check_slices[check] as usize))
        };
        let defects: Vec<_> = words::support(&self.syndrome).filter(is_defect).collect();
        let cost = |part: usize| beliefs.is_in_scope(part).then(|| costs.of(part).any.max(0).unsigned_abs());
        let mut parts = self.matching.solve(part_problem.graph(), &defects, cost)?;
        let held = correction.faults_in(&scope.slices()).flat_map(|fault| layout.parts.of_fault.row(fault));
        parts.extend(held.filter(|&&part| !layout.is_observed(part)));

        let mut faults = Vec::new();
        self.lifter.lift(&layout.parts, problem.llrs(), parts.into_iter(), |fault| faults.push(fault));
        Some(faults)
    }
}
