//! The order in which a cluster's variables are taken, and what each does to the open checks.
//!
//! Few open checks mean few states. So the plan finishes the open check with the fewest variables left, unless another
//! has waited for long. An open check has a *bit* in the state, the parity of its flips so far, which a later check takes
//! over once it has closed.
//!
//! States are ranked by their cost so far, plus an *outlook* for each check that they leave violated: an estimate of
//! the cost of mending it with the variables to come. A variable's cost is shared among the violated checks that it
//! mends, as in Tesseract's heuristic. The outlooks only steer the pruning, as each is taken out again at the check's
//! next step. When the check closes, the slack takes the outlook's place for good.

use std::ops::Range;

use crate::cost::{self, Cost};
use crate::graph::Graph;

/// A check that opened this many finished checks earlier goes ahead of one with a variable fewer. Without that, the
/// plan could run along one edge of a long problem, and leave all checks beside it open.
const AGE_PER_VARIABLE: u32 = 64;
/// The most that an outlook stands for, either way.
const OUTLOOK_CAP: Cost = cost::from_nats(12.0);
/// The cost of leaving a check violated.
const SLACK: Cost = cost::from_nats(200.0);
const UNREACHABLE: Cost = Cost::MAX / 2;
const NO_BIT: u32 = u32::MAX;
/// The place in the queue of a bit whose check has closed.
const NEVER: u64 = u64::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub(crate) steps: Vec<Step>,
    pub(crate) touches: Vec<Touch>,
    /// The bits that a state needs.
    pub(crate) bit_count: u32,
    /// For each check.
    marks: Vec<Mark>,
    /// The slice and the index of each check that may start a cluster, the earliest last.
    starts: Vec<(u32, u32)>,
    /// For each bit, its check's place in the queue: the delay in the upper half, and the check in the lower.
    places: Vec<u64>,
    free_bits: Vec<u32>,
    finished_checks: u32,
}

/// One variable.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) name: u32,
    pub(crate) cost: Cost,
    pub(crate) tag: u64,
    /// The slice of the check that it helps to finish.
    pub(crate) slice: u32,
    pub(crate) touches: Range<usize>,
}

/// One check of a step's variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    check: u32,
    pub(crate) bit: u32,
    pub(crate) closes: bool,
    /// How much more a state costs if it has the bit, before the step and after it.
    pub(crate) before: Cost,
    pub(crate) after: Cost,
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    bit: u32,
    opened_at: u32,
    /// How much more it takes, in shares of the later variables' costs, to flip the check than to leave it.
    excess: Cost,
    /// The check's next touch.
    next: u32,
}

impl Plan {
    /// Starts on a peeled graph.
    pub(crate) fn begin(&mut self, graph: &Graph, slices: &[u32]) {
        self.marks.clear();
        self.marks.resize(graph.checks.len(), Mark { bit: NO_BIT, opened_at: 0, excess: UNREACHABLE, next: 0 });
        let unfinished = graph.checks.iter().zip(0..).filter(|(check, _)| check.left > 0);
        self.starts.clear();
        self.starts.extend(unfinished.map(|(check, index)| (slices[check.original as usize], index)));
        self.starts.sort_unstable_by_key(|&(slice, index)| !(u64::from(slice) << u32::BITS | u64::from(index)));
    }

    /// Plans the next cluster. Returns `false` if there is none.
    #[inline(always)]
    pub(crate) fn next_cluster(&mut self, graph: &mut Graph, slices: &[u32]) -> bool {
        let mut starts = std::iter::from_fn(|| self.starts.pop()).map(|(_, check)| check);
        let mut next = starts.find(|&check| graph.checks[check as usize].left > 0);
        self.steps.clear();
        self.touches.clear();
        self.free_bits.clear();
        self.places.clear();
        self.bit_count = 0;
        while let Some(check) = next {
            self.finish_check(graph, slices, check as usize);
            next = self.most_urgent_check();
        }
        self.find_outlooks(graph);
        !self.steps.is_empty()
    }

    /// Inlined, it compares a vector of checks at a time.
    #[inline(always)]
    fn most_urgent_check(&self) -> Option<u32> {
        let first = self.places.iter().fold(NEVER, |first, &place| first.min(place));
        (first != NEVER).then_some(first as u32)
    }

    fn finish_check(&mut self, graph: &mut Graph, slices: &[u32], check: usize) {
        let Graph { checks, variables, edges, edges_by_check, .. } = graph;
        let slice = slices[checks[check].original as usize];
        for &index in checks[check].edges.of(edges_by_check) {
            let variable = &mut variables[index as usize];
            if std::mem::replace(&mut variable.is_taken, true) {
                continue;
            }
            let first_touch = self.touches.len();
            for &check in variable.edges.of(edges) {
                let left = &mut checks[check as usize].left;
                *left -= 1;
                let Mark { bit, opened_at, .. } = self.open(check);
                let delay = u64::from(AGE_PER_VARIABLE * *left + opened_at);
                self.places[bit as usize] = if *left == 0 { NEVER } else { delay << u32::BITS | u64::from(check) };
                self.touches.push(Touch { check, bit, closes: *left == 0, before: 0, after: 0 });
            }
            let closed = self.touches[first_touch..].iter().filter(|touch| touch.closes);
            self.free_bits.extend(closed.map(|touch| touch.bit));
            let touches = first_touch..self.touches.len();
            self.steps.push(Step { name: variable.name, cost: variable.cost, tag: variable.tag, slice, touches });
        }
        self.finished_checks += 1;
    }

    /// Gives the check a bit if it has none yet.
    #[inline]
    fn open(&mut self, check: u32) -> Mark {
        let mark = &mut self.marks[check as usize];
        if mark.bit == NO_BIT {
            mark.bit = self.free_bits.pop().unwrap_or(self.bit_count);
            mark.opened_at = self.finished_checks;
            if mark.bit == self.bit_count {
                self.bit_count += 1;
                self.places.push(NEVER);
            }
        }
        *mark
    }

    /// Goes through the steps backwards, so that each check knows the variables to come.
    fn find_outlooks(&mut self, graph: &Graph) {
        for step in self.steps.iter().rev() {
            let is_violated = |touch: &&Touch| graph.checks[touch.check as usize].is_violated;
            let violated = self.touches[step.touches.clone()].iter().filter(is_violated).count() as Cost;
            // A check that is not in the syndrome needs mending only in states that have violated it.
            let shares = [step.cost / (violated + 1), step.cost / violated.max(1)];
            for index in step.touches.clone() {
                let Touch { check, closes, .. } = self.touches[index];
                let mark = &mut self.marks[check as usize];
                let check = &graph.checks[check as usize];
                // A violated check is mended in the states that have its bit.
                let sign = if check.is_violated { -1 } else { 1 };
                if closes {
                    self.touches[index].after = sign * SLACK;
                } else {
                    let outlook = sign * mark.excess.clamp(-OUTLOOK_CAP, OUTLOOK_CAP);
                    self.touches[index].after = outlook;
                    self.touches[mark.next as usize].before = outlook;
                }
                let share = shares[usize::from(check.is_violated)];
                let to_flip = mark.excess.min(share);
                let to_leave = (mark.excess + share).min(0);
                mark.excess = to_flip - to_leave;
                mark.next = index as u32;
            }
        }
    }
}
