//! Looks for light logicals by chance, on the fold if there is one.
//!
//! Information sets rarely hit a light logical of a circuit, since most of its faults would have to be in the basis.
//! They do much better on the lightest faults alone, which are about the code's qubits. Annealing then trades pairs of
//! faults for their sums, such as two qubits for the hook that flips both.

use std::collections::HashSet;
use std::ops::ControlFlow;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use resources::Deadline;

use super::faults::Faults;
use super::fold::Fold;
use super::tableau::{Random, Tableau};
use super::unfold::unfold;

/// Annealing makes this many moves for each fault of its start. A move counts as this much work.
const MOVES_PER_FAULT: usize = 300;
const MOVE_COST: u64 = 12;
/// The chance of a move that adds a fault falls from this to 0.
const FIRST_TOLERANCE: f64 = 0.3;
/// Unfolding with more spare faults than this is too slow to try on chance finds.
const MOST_SPARE: usize = 1;
const MOST_FAILED_UNFOLDINGS: usize = 100_000;

pub(super) struct Scout<'a> {
    faults: &'a Faults,
    fold: Option<&'a Fold>,
    /// Set up on the first run.
    tableaus: Option<Vec<Tableau>>,
    /// The folded logicals that have been unfolded.
    tried: HashSet<Vec<usize>>,
    random: Random,
}

impl<'a> Scout<'a> {
    pub(super) fn new(faults: &'a Faults, fold: Option<&'a Fold>, seed: u64) -> Self {
        Self { faults, fold, tableaus: None, tried: HashSet::new(), random: Random::seed_from_u64(seed) }
    }

    fn searched(&self) -> &'a Faults {
        self.fold.map_or(self.faults, |fold| &fold.faults)
    }

    /// The lightest logical that so much work finds, if it is lighter than `to_beat`. A weight of `enough` ends the run.
    pub(super) fn run(
        &mut self,
        work: u64,
        enough: usize,
        mut to_beat: usize,
        deadline: &Deadline,
    ) -> Option<Vec<usize>> {
        if to_beat <= enough {
            return None;
        }
        let mut tableaus = self.tableaus.take().unwrap_or_else(|| tableaus(self.searched()));
        let (mut lightest, mut done) = (None, 0);
        while !tableaus.is_empty() {
            for tableau in &mut tableaus {
                let start = tableau.round(&mut self.random).unwrap_or_default();
                done += tableau.round_cost() + (start.len() * MOVES_PER_FAULT) as u64 * MOVE_COST;
                for found in [self.annealed(&start), start] {
                    if let Some(logical) = self.unfolded(found, to_beat, deadline) {
                        to_beat = logical.len();
                        lightest = Some(logical);
                    }
                }
            }
            if done >= work || to_beat <= enough || deadline.has_passed() {
                break;
            }
        }
        self.tableaus = Some(tableaus);
        lightest
    }

    /// Each move adds a triangle, which changes no detector and no observable.
    fn annealed(&mut self, start: &[usize]) -> Vec<usize> {
        let triangles = self.searched().triangles();
        let (mut support, mut lightest) = (start.to_vec(), start.to_vec());
        let moves = MOVES_PER_FAULT * start.len();
        for left in (0..moves).rev() {
            let place = self.random.random_range(0..support.len());
            let Some(pair) = triangles[support[place]].choose(&mut self.random) else { continue };
            let is_heavier = !support.iter().any(|fault| pair.contains(fault));
            if is_heavier && !self.random.random_bool(FIRST_TOLERANCE * left as f64 / moves as f64) {
                continue;
            }
            support.swap_remove(place);
            for fault in pair {
                match support.iter().position(|own| own == fault) {
                    Some(place) => _ = support.swap_remove(place),
                    None => support.push(*fault),
                }
            }
            if support.len() < lightest.len() {
                lightest.clone_from(&support);
            }
        }
        lightest
    }

    /// A logical of the model that is lighter than `to_beat`, if this one gives any.
    fn unfolded(&mut self, mut found: Vec<usize>, to_beat: usize, deadline: &Deadline) -> Option<Vec<usize>> {
        if found.is_empty() || found.len() >= to_beat {
            return None;
        }
        found.sort_unstable();
        let Some(fold) = self.fold else { return Some(found) };
        if self.tried.len() > MOST_FAILED_UNFOLDINGS || !self.tried.insert(found.clone()) {
            return None;
        }
        (0..=MOST_SPARE).take(to_beat - found.len()).find_map(|spare| {
            let mut first = None;
            _ = unfold(self.faults, fold, &found, spare, deadline, &mut |logical| {
                first = Some(logical.to_vec());
                ControlFlow::Break(())
            });
            first
        })
    }
}

/// One on the lightest faults that hold a logical, and one on all.
fn tableaus(faults: &Faults) -> Vec<Tableau> {
    let mut weights: Vec<_> = faults.detectors_of.rows().map(<[_]>::len).collect();
    weights.sort_unstable();
    weights.dedup();
    let up_to = |&most: &usize| {
        Tableau::new(faults, (0..faults.len()).filter(|&fault| faults.detectors_of.row(fault).len() <= most).collect())
    };
    let Some((heaviest, lighter)) = weights.split_last() else { return Vec::new() };
    lighter.iter().find_map(up_to).into_iter().chain(up_to(heaviest)).collect()
}
