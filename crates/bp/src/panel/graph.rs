//! The graph that a panel runs on.

use crate::units::PRIOR_CAP;

/// A graph has no usual priors to take its unit from. This one leaves room for messages of 64 nats.
pub(super) const UNITS_PER_NAT: f64 = 32.0;
pub(super) const MESSAGE_CAP: i16 = 2048;

/// Variables, checks and a syndrome, for one run of a [`Panel`](crate::Panel). It keeps its memory when it is cleared.
#[derive(Clone, Debug, Default)]
pub struct PanelGraph {
    pub(super) priors: Vec<i16>,
    pub(super) checks: Vec<Check>,
    /// Each edge's check and variable, as they were given.
    edges: Vec<(u32, u32)>,
    /// The variables of each check in turn.
    sorted: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Check {
    pub(super) is_violated: bool,
    pub(super) is_watched: bool,
    pub(super) slack: i16,
    degree: u32,
    /// Where its variables end in `sorted`.
    end: u32,
}

impl PanelGraph {
    /// Removes every variable and check.
    pub fn clear(&mut self) {
        self.priors.clear();
        self.checks.clear();
        self.edges.clear();
    }

    /// Adds a variable with this prior LLR, and returns its index.
    #[inline]
    pub fn add_variable(&mut self, llr: f64) -> usize {
        self.priors.push(units(llr));
        self.priors.len() - 1
    }

    /// Adds a check, and returns its index. Members visit the checks in this order.
    ///
    /// The check may be left violated at a cost of `slack` nats, as if it had a further variable of its own. That is
    /// held between 0 and 64. A member has converged once it satisfies the watched checks that have a variable.
    #[inline]
    pub fn add_check(&mut self, is_violated: bool, slack: f64, is_watched: bool) -> usize {
        let slack = units(slack).clamp(0, MESSAGE_CAP);
        self.checks.push(Check { is_violated, is_watched, slack, degree: 0, end: 0 });
        self.checks.len() - 1
    }

    /// Puts a variable on a check that does not have it yet. Like indexing, it panics if either is out of range.
    #[inline]
    pub fn connect(&mut self, check: usize, variable: usize) {
        assert!(variable < self.priors.len(), "there is no variable {variable}");
        self.checks[check].degree += 1;
        self.edges.push((check as u32, variable as u32));
    }

    pub(super) fn sort_edges(&mut self) {
        let mut start = 0;
        for check in &mut self.checks {
            check.end = start;
            start += check.degree;
        }
        self.sorted.resize(self.edges.len(), 0);
        for &(check, variable) in &self.edges {
            let end = &mut self.checks[check as usize].end;
            self.sorted[*end as usize] = variable;
            *end += 1;
        }
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Only once the edges are sorted.
    #[inline(always)]
    pub(super) fn variables_of(&self, check: &Check) -> &[u32] {
        &self.sorted[(check.end - check.degree) as usize..check.end as usize]
    }
}

#[inline]
pub(super) fn units(nats: f64) -> i16 {
    ((nats * UNITS_PER_NAT) as i16).clamp(-PRIOR_CAP, PRIOR_CAP)
}
