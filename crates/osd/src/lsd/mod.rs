//! Localized statistics decoding (LSD), after Hillmann et al. (arXiv:2406.18655) and the `ldpc` package.
//!
//! Each violated check starts a cluster. In each round, every cluster that cannot yet explain its part of the syndrome
//! takes the most suspect variable on its checks, and with it that variable's checks. Clusters that meet merge. So it
//! is OSD on small pieces of the graph, and its work follows the syndrome, not the size of the problem.
//!
//! On a repetition code with the checks c₁ and c₃ violated, and the posteriors below:
//!
//! ```text
//!   v₀ ─ c₀ ─ v₁ ─ (c₁) ─ v₂ ─ c₂ ─ v₃ ─ (c₃) ─ v₄
//!   9         7           1         2           8
//! ```
//!
//! The cluster of c₁ takes v₂, and with it c₂. That of c₃ takes v₃, whose check c₂ is taken, so the two merge. Together
//! v₂ and v₃ explain the syndrome, and no other variable was looked at.

mod cluster;
mod settings;

use std::ops::Range;

use bp::{Error, Problem};
use gf2::words;

use self::cluster::{Cluster, NOWHERE, Place, Scratch, TAKEN};
pub use self::settings::LsdSettings;
use crate::search::{place_of, suspicion_key};
use crate::solver::{assert_lengths, require_feasible};

/// Localized statistics decoding from any soft information.
#[derive(Clone, Debug)]
pub struct Lsd {
    problem: Problem,
    forest: Forest,
}

/// Something that happened to a cluster, which is named by the violated check that it grew from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Growth {
    /// The cluster took this variable.
    Took(usize),
    /// The cluster became part of this one.
    Joined(usize),
    /// The cluster's variables now explain its part of the syndrome.
    Valid,
}

/// The clusters of one syndrome.
#[derive(Clone, Debug)]
struct Forest {
    settings: LsdSettings,
    /// Only grows, to keep each cluster's memory. A cluster that joined another has no checks.
    clusters: Vec<Cluster>,
    cluster_count: usize,
    /// For each check.
    places: Vec<Place>,
    /// For each variable, its [`suspicion_key`] until a cluster takes it.
    keys: Vec<u64>,
    /// The variables that have had a key.
    offered: Vec<Range<usize>>,
    /// No cluster takes a check from this one on.
    check_end: usize,
    /// The clusters that grow in this round, and in the next.
    growing: Vec<usize>,
    grown: Vec<usize>,
    taken: Vec<u64>,
    residual: Vec<u64>,
    scratch: Scratch,
    round: usize,
    history: Option<Vec<(usize, usize, Growth)>>,
}

impl Lsd {
    /// A solver for this problem.
    pub fn new(problem: &Problem, settings: &LsdSettings) -> Result<Self, Error> {
        require_feasible(problem, settings.search)?;
        let forest = Forest {
            settings: *settings,
            clusters: Vec::new(),
            cluster_count: 0,
            places: vec![NOWHERE; problem.check_count()],
            keys: Vec::new(),
            offered: Vec::new(),
            check_end: usize::MAX,
            growing: Vec::new(),
            grown: Vec::new(),
            taken: Vec::new(),
            residual: vec![0; words::count(problem.check_count())],
            scratch: Scratch::default(),
            round: 0,
            history: None,
        };
        Ok(Self { problem: problem.clone(), forest })
    }

    /// Replaces the problem's priors.
    pub fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors.to_vec())?;
        Ok(())
    }

    /// Writes a correction with the packed `syndrome`, given each variable's posterior LLR.
    ///
    /// Returns `false`, and leaves `correction` alone, if the syndrome is outside the column space. Like indexing, it
    /// panics if a slice is too short for the problem.
    pub fn solve(&mut self, syndrome: &[u64], posteriors: &[f64], correction: &mut [u64]) -> bool {
        self.solve_under(None, syndrome, posteriors, correction)
    }

    /// Whether to keep a [`history`](Self::history) from now on.
    pub fn keep_history(&mut self, keeps: bool) {
        self.forest.history = keeps.then(Vec::new);
    }

    /// How the last syndrome's clusters grew: the round, the cluster, and what happened to it.
    pub fn history(&self) -> &[(usize, usize, Growth)] {
        self.forest.history.as_deref().unwrap_or_default()
    }

    /// `own` is the problem under a shot's priors, where it has any.
    #[doc(hidden)]
    pub fn solve_under(
        &mut self,
        own: Option<&Problem>,
        syndrome: &[u64],
        posteriors: &[f64],
        correction: &mut [u64],
    ) -> bool {
        let all = 0..self.problem.variable_count();
        self.solve_within(own, std::slice::from_ref(&all), usize::MAX, syndrome, posteriors, correction)
    }

    /// The same with only the variables in these ranges. No other posteriors are read. The checks from `check_end` on are
    /// not known, so they may be violated, and `syndrome` has none of them.
    #[doc(hidden)]
    pub fn solve_within(
        &mut self,
        own: Option<&Problem>,
        region: &[Range<usize>],
        check_end: usize,
        syndrome: &[u64],
        posteriors: &[f64],
        correction: &mut [u64],
    ) -> bool {
        let (problem, forest) = (own.unwrap_or(&self.problem), &mut self.forest);
        assert_lengths(problem, syndrome, posteriors.len(), correction);
        forest.check_end = check_end;
        forest.offer(problem, region, posteriors);
        forest.plant(problem, region, syndrome);
        if !forest.grow_until_valid(problem) {
            return false;
        }
        forest.grow_for_the_search(problem);

        correction.fill(0);
        likely_variables(problem, region).for_each(|variable| words::flip(correction, variable));
        for cluster in &mut forest.clusters[..forest.cluster_count] {
            if !cluster.checks.is_empty() {
                cluster.write_solution(
                    problem,
                    &forest.places,
                    forest.settings.search,
                    &mut forest.scratch,
                    correction,
                );
            }
        }
        true
    }
}

/// Variables likelier than not count as flipped from the start, as in OSD.
fn likely_variables(problem: &Problem, region: &[Range<usize>]) -> impl Iterator<Item = usize> {
    let searched = if problem.has_likely_variables() { region } else { &[] };
    searched.iter().cloned().flatten().filter(|&variable| problem.llrs()[variable] < 0.0)
}

impl Forest {
    /// Lets the clusters take the variables of a region, and no others.
    fn offer(&mut self, problem: &Problem, region: &[Range<usize>], posteriors: &[f64]) {
        self.keys.resize(problem.variable_count(), TAKEN);
        self.offered.drain(..).for_each(|variables| self.keys[variables].fill(TAKEN));
        for variables in region {
            let values = variables.clone().zip(&posteriors[variables.clone()]).zip(&problem.llrs()[variables.clone()]);
            for (key, ((variable, &posterior), &llr)) in self.keys[variables.clone()].iter_mut().zip(values) {
                *key = suspicion_key(posterior, llr, variable);
            }
        }
        self.offered.extend_from_slice(region);
    }

    /// Starts a cluster on each violated check.
    fn plant(&mut self, problem: &Problem, region: &[Range<usize>], syndrome: &[u64]) {
        for cluster in &mut self.clusters[..self.cluster_count] {
            cluster.checks.iter().for_each(|&check| self.places[check] = NOWHERE);
            cluster.clear();
        }
        self.round = 0;
        self.history.iter_mut().for_each(Vec::clear);

        words::truncate_into(&mut self.residual, syndrome, problem.check_count());
        let flipped = likely_variables(problem, region).flat_map(|variable| problem.graph().checks_of(variable));
        for &check in flipped.filter(|&&check| check < self.check_end) {
            words::flip(&mut self.residual, check);
        }
        self.cluster_count = words::weight(&self.residual);
        self.clusters.resize_with(self.clusters.len().max(self.cluster_count), Cluster::default);
        for (cluster, check) in words::support(&self.residual).enumerate() {
            let row = self.clusters[cluster].add_check(problem, &self.keys, check, true);
            self.places[check] = Place { cluster, row };
        }
    }

    /// Returns `false` if a cluster runs out of variables first, for then the syndrome has no solution.
    fn grow_until_valid(&mut self, problem: &Problem) -> bool {
        let step = if self.settings.step == 0 { usize::MAX } else { self.settings.step };
        self.growing.clear();
        self.growing.extend(0..self.cluster_count);
        while !self.growing.is_empty() {
            self.grown.clear();
            for index in 0..self.growing.len() {
                let cluster = self.growing[index];
                if self.clusters[cluster].checks.is_empty() {
                    continue;
                }
                match self.grow(problem, cluster, step) {
                    Some(survivor) => self.grown.push(survivor),
                    None if self.clusters[cluster].is_valid() => {}
                    None => return false,
                }
            }
            // Smaller clusters go first in the next round. One that joined another has no rows, so it counts as valid.
            let clusters = &self.clusters;
            self.grown.retain(|&cluster| !clusters[cluster].is_valid());
            self.grown.sort_unstable_by_key(|&cluster| (clusters[cluster].variables.len(), cluster));
            self.grown.dedup();
            std::mem::swap(&mut self.growing, &mut self.grown);
            self.round += 1;
        }
        true
    }

    /// Gives each cluster some dependent variables for the search to try, by `ldpc`'s rule: it grows until it has as
    /// many as the order, but by no more than the order or its own size.
    fn grow_for_the_search(&mut self, problem: &Problem) {
        let order = self.settings.search.order();
        for cluster in 0..self.cluster_count {
            for _ in 0..order.min(self.clusters[cluster].variables.len() + 1) {
                if self.clusters[cluster].nullity() >= order || self.grow(problem, cluster, 1).is_none() {
                    break;
                }
                self.round += 1;
            }
        }
    }

    /// Adds up to `count` variables to a cluster. Returns the cluster that then holds them, if there were any.
    fn grow(&mut self, problem: &Problem, mut cluster: usize, count: usize) -> Option<usize> {
        self.taken.clear();
        while self.taken.len() < count
            && let Some(key) = self.clusters[cluster].take_next(problem, &mut self.keys)
        {
            self.taken.push(key);
        }
        self.taken.first()?;
        for index in 0..self.taken.len() {
            let key = self.taken[index];
            self.record(cluster, Growth::Took(place_of(key)));
            let check_end = self.check_end;
            for &check in problem.graph().checks_of(place_of(key)).iter().filter(|&&check| check < check_end) {
                let place = self.places[check];
                if place == NOWHERE {
                    let row = self.clusters[cluster].add_check(problem, &self.keys, check, false);
                    self.places[check] = Place { cluster, row };
                } else if place.cluster != cluster {
                    cluster = self.merge(cluster, place.cluster);
                }
            }
            self.clusters[cluster].add_variable(problem, &self.places, key);
        }
        if self.history.is_some() && self.clusters[cluster].is_valid() {
            self.record(cluster, Growth::Valid);
        }
        Some(cluster)
    }

    /// Moves the smaller cluster into the larger, which it returns.
    fn merge(&mut self, first: usize, second: usize) -> usize {
        let second_is_larger = self.clusters[second].variables.len() > self.clusters[first].variables.len();
        let (cluster, absorbed) = if second_is_larger { (second, first) } else { (first, second) };
        self.record(absorbed, Growth::Joined(self.clusters[cluster].checks[0]));
        let [larger, smaller] = self.clusters.get_disjoint_mut([cluster, absorbed]).expect("the clusters differ");
        let first_row = larger.absorb(smaller);
        for (row, &check) in smaller.checks.iter().enumerate() {
            self.places[check] = Place { cluster, row: first_row + row };
        }
        smaller.clear();
        cluster
    }

    #[inline]
    fn record(&mut self, cluster: usize, growth: Growth) {
        if let Some(history) = &mut self.history {
            history.push((self.round, self.clusters[cluster].checks[0], growth));
        }
    }
}
