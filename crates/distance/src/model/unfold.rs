//! Spreads a folded logical over the rounds again.
//!
//! Each folded fault stands for many, which differ in when they fire each class. One of each is chosen in turn. Once a
//! class is *closed*, because no later fault touches it, its detectors must have cancelled, or else be left for the
//! *spare* faults. Those add nothing to the fold: they are one or two that vanish, or a pair that fold alike.

use std::ops::ControlFlow;

use gf2::sets::{sum, sum_into};
use resources::Deadline;

use super::faults::Faults;
use super::fold::Fold;
use super::limits::Stopped;

pub(super) const MOST_SPARE: usize = 2;
const NODES_BETWEEN_LOOKS: u64 = 1024;

pub(super) type Visitor<'a> = &'a mut dyn FnMut(&[usize]) -> ControlFlow<()>;

/// Shows `visit` the logicals that fold to `folded` and have `spare` faults more: each once, if none is lighter.
pub(super) fn unfold(
    faults: &Faults,
    fold: &Fold,
    folded: &[usize],
    spare: usize,
    deadline: &Deadline,
    visit: Visitor,
) -> Result<ControlFlow<()>, Stopped> {
    let order = connected_order(fold, folded);
    let mut closes_at = vec![0; fold.classes.len()];
    for (step, &fault) in order.iter().enumerate() {
        fold.touched.row(fault).iter().for_each(|&class| closes_at[class] = step);
    }
    let (chosen, closed) = (Vec::new(), Vec::new());
    Unfolding { faults, fold, order, closes_at, spare, deadline, visit, chosen, closed, nodes: 0 }.extend(&[])
}

/// Each fault shares as many classes as it can with those before it, so that classes close early.
fn connected_order(fold: &Fold, support: &[usize]) -> Vec<usize> {
    let (mut order, mut left) = (Vec::new(), support.to_vec());
    let mut touched: Vec<usize> = Vec::new();
    let shared =
        |touched: &[usize], fault| fold.touched.row(fault).iter().filter(|class| touched.contains(class)).count();
    while let Some(place) = (0..left.len()).max_by_key(|&place| shared(&touched, left[place])) {
        touched.extend(fold.touched.row(left[place]));
        order.push(left.swap_remove(place));
    }
    order
}

struct Unfolding<'a, 'v> {
    faults: &'a Faults,
    fold: &'a Fold,
    order: Vec<usize>,
    /// For each class, the last step that may touch it.
    closes_at: Vec<usize>,
    spare: usize,
    deadline: &'a Deadline<'a>,
    visit: Visitor<'v>,
    chosen: Vec<usize>,
    /// Scratch space for the fired detectors of closed classes.
    closed: Vec<usize>,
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
            self.closed.clear();
            self.closed.extend(next.iter().filter(|&&detector| self.closes_at[self.fold.class_of[detector]] <= step));
            if self.vanishing_could_cover(&self.closed, self.spare)
                || (self.spare == 2 && self.pair_could_cover(&self.closed))
            {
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

    fn vanishing_could_cover(&self, detectors: &[usize], count: usize) -> bool {
        let Some(&first) = detectors.first() else { return true };
        let covers_with_the_rest = |&fault: &usize| {
            let mut rest =
                detectors.iter().copied().filter(|detector| !self.faults.detectors_of.row(fault).contains(detector));
            if count == 1 {
                rest.next().is_none()
            } else {
                self.vanishing_could_cover(&rest.collect::<Vec<_>>(), count - 1)
            }
        };
        detectors.len() <= count * self.fold.heaviest_vanishing
            && self.fold.vanishing_on.row(first).iter().any(covers_with_the_rest)
    }

    /// Whether some folded fault touches all their classes.
    fn pair_could_cover(&self, detectors: &[usize]) -> bool {
        let classes = || detectors.iter().map(|&detector| self.fold.class_of[detector]);
        let touches_all = |&folded: &usize| classes().all(|class| self.fold.touched.row(folded).contains(&class));
        classes().next().is_none_or(|first| self.fold.touching.row(first).iter().any(touches_all))
    }

    fn finish(&mut self, fired: &[usize]) -> ControlFlow<()> {
        let spares: Vec<Vec<usize>> = match self.spare {
            0 => vec![Vec::new()],
            1 => self.faults.find(fired).map(|fault| vec![fault]).into_iter().collect(),
            _ => self.pairs(fired).map(Vec::from).collect(),
        };
        spares.into_iter().try_for_each(|spares| {
            let mut logical = [&self.chosen[..], &spares].concat();
            logical.sort_unstable();
            (self.visit)(&logical)
        })
    }

    /// The pairs of faults that fire these detectors. The detectors fold to nothing, so the two fold alike.
    fn pairs(&self, fired: &[usize]) -> impl Iterator<Item = [usize; 2]> {
        let candidates = fired.first().map_or(&[][..], |&first| self.faults.faults_of.row(first));
        let pairs = candidates
            .iter()
            .filter_map(|&a| Some([a, self.faults.find(&sum(fired, self.faults.detectors_of.row(a)))?]));
        // Of three faults that fold alike, the first counts as the chosen one.
        pairs.filter(|&[a, b]| {
            let step =
                self.order.iter().position(|&folded| self.fold.faults.sources.row(folded).binary_search(&a).is_ok());
            step.is_none_or(|step| self.chosen[step] < a.min(b))
        })
    }
}
