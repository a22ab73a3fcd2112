//! The order in which a cluster's variables are taken, and what each does to the open checks.
//!
//! Few open checks mean few states. So the plan always finishes the open check with the fewest variables left, and
//! favours old ones. An open check has a *bit* in the state, which a later check takes over once it has closed.
//!
//! States are ranked by their odds so far, times an *outlook* for each check that they leave violated: an estimate of
//! the odds of mending it with the variables to come. A variable's cost is shared among the violated checks that it
//! mends, as in Tesseract's heuristic. The outlooks only steer the pruning, as each is divided out when its check
//! closes.

use std::ops::Range;

use super::graph::Graph;

/// A check that opened this many finished checks earlier goes ahead of one with a variable fewer.
const AGE_PER_VARIABLE: usize = 2;
/// The most nats that an outlook stands for, either way.
const OUTLOOK_CAP: f64 = 12.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    pub(super) touches: Vec<Touch>,
    /// The bits that a state needs.
    pub(super) bit_count: usize,
    /// For each check.
    marks: Vec<Mark>,
    /// Variables that may start a cluster. The last comes first in the problem, whose order is usually that of time.
    starts: Vec<usize>,
    open: Vec<usize>,
    free_bits: Vec<usize>,
    finished_checks: usize,
    neighbours: Vec<usize>,
}

/// One variable.
#[derive(Clone, Debug)]
pub(super) struct Step {
    /// Its index in the problem.
    pub(super) variable: usize,
    pub(super) cost: f64,
    pub(super) tag: u64,
    pub(super) touches: Range<usize>,
}

/// One check of a step's variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Touch {
    check: usize,
    pub(super) bit: usize,
    /// Whether the syndrome has the check, once the peeled variables are taken out.
    pub(super) is_violated: bool,
    pub(super) opens: bool,
    pub(super) closes: bool,
    /// The check's outlook before the step and after it. It is 1 while the check is not open.
    pub(super) before: f64,
    pub(super) after: f64,
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    bit: Option<usize>,
    opened_at: usize,
    /// The least shares of cost that give the check an even and an odd number of flips, among the later variables.
    even: f64,
    odd: f64,
    /// The check's next touch.
    next: usize,
}

impl Plan {
    /// Starts on a peeled graph.
    pub(super) fn begin(&mut self, graph: &Graph) {
        self.marks.clear();
        self.marks.resize(graph.checks.len(), Mark { bit: None, opened_at: 0, even: 0.0, odd: f64::INFINITY, next: 0 });
        self.starts.clear();
        self.starts.extend((0..graph.variables.len()).filter(|&variable| !graph.variables[variable].is_taken));
        let first_check = |variable| graph.checks_of(variable).first().map(|&check| graph.checks[check].original);
        self.starts.sort_by_cached_key(|&variable| std::cmp::Reverse(first_check(variable)));
    }

    /// Plans the next cluster. Returns `false` if there is none.
    pub(super) fn next_cluster(&mut self, graph: &mut Graph) -> bool {
        let start = std::iter::from_fn(|| self.starts.pop()).find(|&variable| !graph.variables[variable].is_taken);
        let Some(start) = start else { return false };
        self.steps.clear();
        self.touches.clear();
        self.free_bits.clear();
        self.bit_count = 0;

        self.take(graph, start);
        while let Some(check) = self.most_urgent_check(graph) {
            for place in 0..graph.variables_of(check).len() {
                let variable = graph.variables_of(check)[place];
                if !graph.variables[variable].is_taken {
                    self.take(graph, variable);
                }
            }
            self.finished_checks += 1;
        }
        self.find_outlooks();
        true
    }

    fn most_urgent_check(&mut self, graph: &Graph) -> Option<usize> {
        self.open.retain(|&check| graph.checks[check].left > 0);
        let delay = |&check: &usize| AGE_PER_VARIABLE * graph.checks[check].left + self.marks[check].opened_at;
        self.open.iter().copied().min_by_key(delay)
    }

    fn take(&mut self, graph: &mut Graph, index: usize) {
        let first_touch = self.touches.len();
        self.neighbours.clear();
        self.neighbours.extend(graph.checks_of(index));
        for &check in &self.neighbours {
            let mark = &mut self.marks[check];
            let opens = mark.bit.is_none();
            let bit = *mark.bit.get_or_insert_with(|| self.free_bits.pop().unwrap_or(self.bit_count));
            if opens {
                mark.opened_at = self.finished_checks;
                self.open.push(check);
                self.bit_count = self.bit_count.max(bit + 1);
            }
            graph.checks[check].left -= 1;
            let closes = graph.checks[check].left == 0;
            let is_violated = graph.checks[check].is_violated;
            self.touches.push(Touch { check, bit, is_violated, opens, closes, before: 1.0, after: 1.0 });
        }
        let closed = self.touches[first_touch..].iter().filter(|touch| touch.closes);
        self.free_bits.extend(closed.map(|touch| touch.bit));

        let variable = &mut graph.variables[index];
        variable.is_taken = true;
        let touches = first_touch..self.touches.len();
        self.steps.push(Step { variable: variable.original, cost: variable.cost, tag: variable.tag, touches });
    }

    /// Goes through the steps backwards, so that each check knows the variables to come.
    fn find_outlooks(&mut self) {
        for step in self.steps.iter().rev() {
            let violated = self.touches[step.touches.clone()].iter().filter(|touch| touch.is_violated).count();
            for index in step.touches.clone() {
                let Touch { check, is_violated, closes, .. } = self.touches[index];
                let mark = &mut self.marks[check];
                if !closes {
                    let outlook = (mark.even - mark.odd).clamp(-OUTLOOK_CAP, OUTLOOK_CAP).exp();
                    self.touches[index].after = outlook;
                    self.touches[mark.next].before = outlook;
                }
                // A check that is not in the syndrome needs mending only in states that have violated it.
                let share = step.cost / (violated + usize::from(!is_violated)) as f64;
                let even = mark.even.min(mark.odd + share);
                mark.odd = mark.odd.min(mark.even + share);
                mark.even = even;
                mark.next = index;
            }
        }
    }
}
