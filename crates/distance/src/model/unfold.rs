//! Spreads a folded logical over the rounds again.
//!
//! Each folded fault stands for many, which differ in when they fire each class. One of each is chosen in turn. Once a
//! class is *closed*, because no later fault touches it, its detectors must have cancelled, or else be left for the one
//! vanishing fault that may be added.

use std::collections::HashMap;
use std::ops::ControlFlow;

use super::Stopped;
use super::faults::{Faults, sum_into};
use super::fold::Fold;
use crate::settings::Deadline;

const NODES_BETWEEN_LOOKS: u64 = 1024;

pub(super) type Visitor<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<()>;

/// Shows `visit` every logical that has one fault for each of `folded`, and with `adds_fault` a vanishing one too.
pub(super) fn unfold(
    faults: &Faults,
    fold: &Fold,
    folded: &[usize],
    adds_fault: bool,
    deadline: &Deadline,
    visit: Visitor,
) -> Result<ControlFlow<()>, Stopped> {
    let order = connected_order(&fold.faults, folded);
    let mut closes_at = HashMap::new();
    for (step, &fault) in order.iter().enumerate() {
        closes_at.extend(fold.faults.detectors_of.row(fault).iter().map(|&class| (class, step)));
    }
    // A fault may fire a class twice without flipping it, so one that is flipped by none may still be touched.
    for (step, &fault) in order.iter().enumerate() {
        for &source in fold.faults.sources.row(fault).iter().filter(|_| fold.has_hidden_pairs[fault]) {
            for &detector in faults.detectors_of.row(source) {
                let last = closes_at.entry(fold.class_of[detector]).or_insert(step);
                *last = step.max(*last);
            }
        }
    }
    let mut closes_at: Vec<_> = closes_at.into_iter().collect();
    closes_at.sort_unstable();
    let chosen = Vec::new();
    Unfolding { faults, fold, order, closes_at, adds_fault, deadline, visit, chosen, nodes: 0 }.extend(&[])
}

/// Each fault shares as many classes as it can with those before it, so that classes close early.
fn connected_order(faults: &Faults, support: &[usize]) -> Vec<usize> {
    let (mut order, mut left) = (Vec::new(), support.to_vec());
    let mut touched: Vec<usize> = Vec::new();
    let shared = |touched: &[usize], fault| {
        faults.detectors_of.row(fault).iter().filter(|class| touched.contains(class)).count()
    };
    while let Some(place) = (0..left.len()).max_by_key(|&place| shared(&touched, left[place])) {
        touched.extend(faults.detectors_of.row(left[place]));
        order.push(left.swap_remove(place));
    }
    order
}

struct Unfolding<'a, 'v> {
    faults: &'a Faults,
    fold: &'a Fold,
    order: Vec<usize>,
    /// Each class that is touched, ascending, with the last step that may touch it.
    closes_at: Vec<(usize, usize)>,
    adds_fault: bool,
    deadline: &'a Deadline<'a>,
    visit: Visitor<'v>,
    chosen: Vec<usize>,
    nodes: u64,
}

impl Unfolding<'_, '_> {
    fn extend(&mut self, fired: &[usize]) -> Result<ControlFlow<()>, Stopped> {
        if self.nodes.is_multiple_of(NODES_BETWEEN_LOOKS) && self.deadline.has_passed() {
            return Err(Stopped);
        }
        self.nodes += 1;
        let step = self.chosen.len();
        let Some(&folded) = self.order.get(step) else { return Ok(self.finish(fired)) };
        let mut next = Vec::new();
        for &fault in self.fold.faults.sources.row(folded) {
            sum_into(fired, self.faults.detectors_of.row(fault), &mut next);
            if self.can_cancel(&next, step) {
                self.chosen.push(fault);
                let flow = self.extend(&next)?;
                self.chosen.pop();
                if flow.is_break() {
                    return Ok(flow);
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn can_cancel(&self, fired: &[usize], step: usize) -> bool {
        let is_closed = |detector: &&usize| {
            let class = self.fold.class_of[**detector];
            self.closes_at[self.closes_at.partition_point(|entry| entry.0 < class)].1 <= step
        };
        let closed = || fired.iter().filter(is_closed);
        let Some(&first) = closed().next() else { return true };
        let covers = |&fault: &usize| {
            self.fold.vanishes[fault] && closed().all(|detector| self.faults.detectors_of.row(fault).contains(detector))
        };
        self.adds_fault && self.faults.faults_of.row(first).iter().any(covers)
    }

    fn finish(&mut self, fired: &[usize]) -> ControlFlow<()> {
        let added = self.faults.find(fired);
        if self.adds_fault && added.is_none() {
            return ControlFlow::Continue(());
        }
        let mut logical: Vec<_> = self.chosen.iter().copied().chain(added).collect();
        logical.sort_unstable();
        (self.visit)(&logical)
    }
}
