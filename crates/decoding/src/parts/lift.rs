//! Turns a set of parts into faults.
//!
//! Each part could be a fault of its own, but two parts are often likelier as one Y fault. If X₁, Z₁ and Y₁ each cost
//! 4, then the parts {X₁, Z₁, X₂} become the faults {Y₁, X₂}, which saves 4. Pairs are joined greedily, the greatest
//! saving first.

use gf2::words;

use super::split::{Parts, Union};

/// The working memory for that.
#[derive(Clone, Debug, Default)]
pub struct Lifter {
    /// Whether it is known that the usual priors make no part cheapest by a detour.
    has_no_detours: bool,
    /// The parts that still need a fault, packed.
    open: Vec<u64>,
    pairs: Vec<Pair>,
}

#[derive(Clone, Debug)]
struct Pair {
    saving: f64,
    fault: usize,
    parts: [usize; 2],
}

impl Lifter {
    /// One that knows the usual priors, from which [`lift_quickly`](Self::lift_quickly) gains.
    pub fn new(parts: &Parts, llrs: &[f64]) -> Self {
        Self { has_no_detours: parts.detoured(llrs).next().is_none(), ..Self::default() }
    }

    /// Calls `flip` for a likely set of faults that has the `chosen` parts. A fault that comes twice cancels.
    pub fn lift(&mut self, parts: &Parts, llrs: &[f64], chosen: impl Iterator<Item = usize>, flip: impl FnMut(usize)) {
        let priors_are_usual = false;
        self.lift_quickly(parts, llrs, priors_are_usual, chosen, flip);
    }

    /// The same, but it seeks no detours where the priors are the usual ones and those have none.
    pub fn lift_quickly(
        &mut self,
        parts: &Parts,
        llrs: &[f64],
        priors_are_usual: bool,
        chosen: impl Iterator<Item = usize>,
        mut flip: impl FnMut(usize),
    ) {
        let tries_detours = !(priors_are_usual && self.has_no_detours);
        self.open.clear();
        self.open.resize(words::count(parts.count()), 0);
        chosen.for_each(|part| words::flip(&mut self.open, part));
        self.find_pairs(parts, llrs);
        for pair in &self.pairs {
            if pair.parts.iter().all(|&part| words::get(&self.open, part)) {
                pair.parts.iter().for_each(|&part| words::flip(&mut self.open, part));
                flip(pair.fault);
            }
        }
        for part in words::support(&self.open) {
            match tries_detours.then(|| best_detour(parts, llrs, part)).flatten() {
                Some(union) => {
                    flip(union.fault);
                    flip(parts.lone_fault(union.other_part, llrs));
                }
                None => flip(parts.lone_fault(part, llrs)),
            }
        }
    }

    fn find_pairs(&mut self, parts: &Parts, llrs: &[f64]) {
        self.pairs.clear();
        for first in words::support(&self.open) {
            for union in parts.unions(first) {
                let second = union.other_part;
                if second > first && words::get(&self.open, second) {
                    let saving = parts.saving(first, *union, llrs);
                    self.pairs.push(Pair { saving, fault: union.fault, parts: [first, second] });
                }
            }
        }
        self.pairs.retain(|pair| pair.saving > 0.0);
        self.pairs.sort_unstable_by(|a, b| b.saving.total_cmp(&a.saving).then(a.fault.cmp(&b.fault)));
    }
}

/// Usually a part's own fault makes it. But where a shot erases X and Y, those two make Z for free.
fn best_detour(parts: &Parts, llrs: &[f64], part: usize) -> Option<Union> {
    let detours = parts.unions(part).iter().map(|&union| (parts.detour_saving(part, union, llrs), union));
    let (_, best) = detours.filter(|&(saving, _)| saving > 0.0).max_by(|(a, _), (b, _)| a.total_cmp(b))?;
    Some(best)
}
