//! Counts the lightest logicals of a whole model from those of a side.
//!
//! Each fault of a side's logical may be replaced by any fault that has it as a part, so long as the *rests* of those
//! faults, on the other sides, cancel. Two X faults may thus become two Y faults whose Z parts are the same.

use std::collections::HashMap;

use gf2::sets::sum;

use super::faults::Faults;
use super::sides::Side;

pub(super) struct Lifts {
    /// For each fault of the side, the rest of each fault that has it as a part.
    rests: Vec<Vec<Vec<usize>>>,
}

impl Lifts {
    /// A logical that also flips an observable of an `earlier` side was counted there. So those observables are part of
    /// the rests, numbered after the detectors.
    pub(super) fn new(all: &Faults, side: &Side, earlier: &[Side]) -> Self {
        let mut is_earlier = vec![false; all.observables_of.column_count()];
        let earlier = earlier.iter().flat_map(|side| side.faults.observables_of.rows()).flatten();
        earlier.for_each(|&observable| is_earlier[observable] = true);

        let mut touching: Vec<_> = side.detectors.iter().flat_map(|&detector| all.faults_of.row(detector)).collect();
        touching.sort_unstable();
        touching.dedup();
        let mut rests = vec![Vec::new(); side.faults.len()];
        for &fault in touching {
            let (mut part, mut rest) = (Vec::new(), Vec::new());
            for &detector in all.detectors_of.row(fault) {
                side.detectors.binary_search(&detector).map_or_else(|_| rest.push(detector), |own| part.push(own));
            }
            let observables = all.observables_of.row(fault).iter().filter(|&&observable| is_earlier[observable]);
            rest.extend(observables.map(|observable| all.detector_count() + observable));
            rests[side.faults.find(&part).expect("every fault splits")].push(rest);
        }
        Self { rests }
    }

    /// The ways to choose a rest for each fault, such that they cancel.
    pub(super) fn count(&self, logical: &[usize]) -> u128 {
        let mut last_touch = HashMap::new();
        for (step, &fault) in logical.iter().enumerate() {
            last_touch.extend(self.rests[fault].iter().flatten().map(|&detector| (detector, step)));
        }
        let mut ways = HashMap::from([(Vec::new(), 1u128)]);
        for (step, &fault) in logical.iter().enumerate() {
            for (open, count) in std::mem::take(&mut ways) {
                let sums = self.rests[fault].iter().map(|rest| sum(&open, rest));
                for open in sums.filter(|open| open.iter().all(|detector| last_touch[detector] > step)) {
                    let total = ways.entry(open).or_default();
                    *total = total.saturating_add(count);
                }
            }
        }
        ways.into_values().sum()
    }
}
