//! The exhaustive search for the logicals of one weight that hold no smaller undetected set.
//!
//! As in a [code's search](crate::cluster), a set grows from one fault by picking a fired detector and trying each of
//! its faults in turn. A model has many more faults on each detector, so three rules cut the tree:
//!
//! - *Pairs.* A lightest logical holds no two faults whose sum is a fault.
//! - *Cover.* Give each fired detector the share 1/c, where c is the most fired detectors that one of its faults has.
//!   No fault cancels shares of more than 1 in all, so their sum is a bound on the faults still needed.
//! - *Reach.* The last few faults are [looked up](super::reach).
//!
//! The first two follow tropidist (arXiv:2611.08247). Threads all walk the top of the tree, and claim the subtrees
//! under each pair of faults from a shared counter.

use std::sync::atomic::{AtomicUsize, Ordering};

use gf2::sets::sum_into;
use rayon::prelude::*;
use resources::Deadline;

use super::faults::Faults;
use super::limits::Stopped;
use super::reach::Reach;
use super::rules::Rules;
use super::symmetry::Symmetry;

/// A table of the reach pays if it has at most this many sums for each node of the last search, or the first amount.
const SUMS_PER_NODE: usize = 150;
const FIRST_SUMS: usize = 100_000;
/// After a search with fewer nodes than this, the next is over before a second thread could help.
const PARALLEL_NODES: u64 = 2000;
const NODES_BETWEEN_LOOKS: u64 = 1024;
/// The shares are counted in units of one over this. Rounding them down keeps the bound true.
const WHOLE_SHARE: usize = 720_720;

pub(super) struct Search<'a> {
    faults: &'a Faults,
    rules: Rules,
    symmetry: Symmetry,
    /// The orbits with a fault that flips an observable. Every logical meets one.
    orbits: Vec<Vec<usize>>,
    reach: Reach,
    nodes: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(faults: &'a Faults, rules: Rules) -> Self {
        let symmetry = if rules.symmetry { Symmetry::find(faults) } else { Symmetry::default() };
        let mut orbits = symmetry.orbits(faults.len());
        orbits.retain(|orbit| orbit.iter().any(|&fault| !faults.observables_of.row(fault).is_empty()));
        // The first orbit is searched with none banned. Heavy faults leave the fewest ways on.
        orbits.sort_by_key(|orbit| std::cmp::Reverse((orbit.len(), faults.detectors_of.row(orbit[0]).len())));
        Self { faults, rules, symmetry, orbits, reach: Reach::new(faults), nodes: 0 }
    }

    /// The size of the last search. It does not depend on the threads, unless that search was cut short.
    pub(super) fn nodes(&self) -> u64 {
        self.nodes
    }

    /// An image of every logical of this weight, or else the first `most`. `is_lightest` says that none is lighter.
    pub(super) fn logicals(
        &mut self,
        weight: usize,
        is_lightest: bool,
        most: usize,
        deadline: &Deadline,
    ) -> Result<Vec<Vec<usize>>, Stopped> {
        if deadline.has_passed() {
            return Err(Stopped);
        }
        if self.rules.reach {
            self.reach.deepen(weight - 2, FIRST_SUMS.max(SUMS_PER_NODE.saturating_mul(self.nodes as usize)));
        }
        let triangles = (is_lightest && self.rules.pairs).then(|| self.faults.triangles());
        let job = Job { search: self, weight, triangles, most, deadline, next_subtree: 0.into(), found: 0.into() };
        let threads = if self.nodes < PARALLEL_NODES { 1 } else { rayon::current_num_threads() };
        let shares = (0..threads).into_par_iter().map(|_| Worker::new(&job).run()).collect::<Result<Vec<_>, _>>()?;
        self.nodes = shares.iter().map(|share| share.nodes).sum();
        let mut found: Vec<_> = shares.into_iter().flat_map(|share| share.found).collect();
        found.sort_by_key(|(subtree, _)| *subtree);
        Ok(found.into_iter().map(|(_, logical)| logical).take(most).collect())
    }

    pub(super) fn symmetry(&self) -> &Symmetry {
        &self.symmetry
    }
}

/// What the threads share.
struct Job<'a> {
    search: &'a Search<'a>,
    weight: usize,
    /// Where the rule on pairs holds.
    triangles: Option<&'a [Vec<[usize; 2]>]>,
    most: usize,
    deadline: &'a Deadline<'a>,
    next_subtree: AtomicUsize,
    found: AtomicUsize,
}

/// What one thread did.
#[derive(Default)]
struct Share {
    /// Each with its subtree.
    found: Vec<(usize, Vec<usize>)>,
    nodes: u64,
}

/// Why a thread unwinds.
enum End {
    Enough,
    Deadline,
}

struct Worker<'a> {
    job: &'a Job<'a>,
    faults: &'a Faults,
    heaviest_fault: usize,
    support: Vec<usize>,
    /// The fired detectors of each prefix of the support.
    fired: Vec<Vec<usize>>,
    /// Faults that are in the support or may not join it, and the order in which they were banned.
    is_banned: Vec<bool>,
    trail: Vec<usize>,
    /// For each detector, the faults not banned.
    candidate_counts: Vec<u32>,
    /// For each fault, scratch space for the rule on cover.
    covered: Vec<u32>,
    subtrees_seen: usize,
    claimed: Option<usize>,
    share: Share,
}

impl<'a> Worker<'a> {
    fn new(job: &'a Job<'a>) -> Self {
        let faults = job.search.faults;
        Self {
            job,
            faults,
            heaviest_fault: faults.detectors_of.max_row_weight(),
            support: Vec::new(),
            fired: vec![Vec::new(); job.weight + 1],
            is_banned: vec![false; faults.len()],
            trail: Vec::new(),
            candidate_counts: faults.faults_of.rows().map(|row| row.len() as u32).collect(),
            covered: vec![0; faults.len()],
            subtrees_seen: 0,
            claimed: None,
            share: Share::default(),
        }
    }

    fn run(mut self) -> Result<Share, Stopped> {
        // A logical that meets an orbit has an image through the orbit's first fault.
        for orbit in &self.job.search.orbits {
            match self.try_fault(orbit[0], self.job.search.reach.keys[orbit[0]]) {
                Err(End::Deadline) => return Err(Stopped),
                Err(End::Enough) => break,
                Ok(()) => orbit.iter().for_each(|&fault| self.ban(fault)),
            }
        }
        Ok(self.share)
    }

    /// `key` is that of the support with this fault.
    fn try_fault(&mut self, fault: usize, key: u64) -> Result<(), End> {
        let depth = self.support.len();
        if depth == 1 && !self.claim_subtree()? {
            return Ok(());
        }
        self.share.nodes += u64::from(depth > 0);
        if depth > 0 && self.share.nodes.is_multiple_of(NODES_BETWEEN_LOOKS) && self.job.deadline.has_passed() {
            return Err(End::Deadline);
        }
        let (before, after) = self.fired.split_at_mut(depth + 1);
        sum_into(&before[depth], self.faults.detectors_of.row(fault), &mut after[0]);
        let (fired, spare) = (after[0].len(), self.job.weight - depth - 1);
        if fired == 0 && spare == 0 {
            return self.close(fault);
        }
        if fired == 0 || fired > spare * self.heaviest_fault {
            return Ok(());
        }

        let mark = self.trail.len();
        self.support.push(fault);
        self.ban(fault);
        if let Some(triangles) = self.job.triangles {
            triangles[fault].iter().flatten().for_each(|&other| self.ban(other));
        }
        let is_worth_a_bound =
            self.job.search.rules.cover && fired > spare && spare > self.job.search.reach.depth() + 1;
        if !(is_worth_a_bound && self.needs_more_than(spare)) {
            self.branch(key, spare)?;
        }
        self.support.pop();
        for banned in self.trail.drain(mark..) {
            self.is_banned[banned] = false;
            self.faults.detectors_of.row(banned).iter().for_each(|&detector| self.candidate_counts[detector] += 1);
        }
        Ok(())
    }

    fn branch(&mut self, key: u64, spare: usize) -> Result<(), End> {
        let reach = &self.job.search.reach;
        let narrowest = self.fired[self.support.len()].iter().min_by_key(|&&detector| self.candidate_counts[detector]);
        for &candidate in narrowest.map_or(&[][..], |&detector| self.faults.faults_of.row(detector)) {
            let key = key ^ reach.keys[candidate];
            if !self.is_banned[candidate] && reach.may_cancel(key, spare - 1) {
                self.try_fault(candidate, key)?;
                self.ban(candidate);
            }
        }
        Ok(())
    }

    fn needs_more_than(&mut self, spare: usize) -> bool {
        let rows = || self.fired[self.support.len()].iter().map(|&detector| self.faults.faults_of.row(detector));
        rows().flatten().for_each(|&fault| self.covered[fault] += u32::from(!self.is_banned[fault]));
        let share = |faults: &[usize]| {
            let most = faults.iter().map(|&fault| self.covered[fault]).max().unwrap_or(0);
            WHOLE_SHARE.checked_div(most as usize).unwrap_or((spare + 1) * WHOLE_SHARE)
        };
        let needed: usize = rows().map(share).sum();
        rows().flatten().for_each(|&fault| self.covered[fault] = 0);
        needed > spare * WHOLE_SHARE
    }

    #[cold]
    fn close(&mut self, last: usize) -> Result<(), End> {
        let mut support: Vec<_> = self.support.iter().copied().chain([last]).collect();
        if !self.faults.flips_observable(&support) {
            return Ok(());
        }
        support.sort_unstable();
        self.share.found.push((self.subtrees_seen, support));
        self.job.found.fetch_add(1, Ordering::Relaxed);
        if self.share.found.len() >= self.job.most { Err(End::Enough) } else { Ok(()) }
    }

    #[inline]
    fn ban(&mut self, fault: usize) {
        if !std::mem::replace(&mut self.is_banned[fault], true) {
            self.trail.push(fault);
            self.faults.detectors_of.row(fault).iter().for_each(|&detector| self.candidate_counts[detector] -= 1);
        }
    }

    /// A subtree that is claimed is also searched, so those that were searched are always the first ones.
    fn claim_subtree(&mut self) -> Result<bool, End> {
        if self.claimed.is_none_or(|claimed| claimed < self.subtrees_seen) {
            if self.job.found.load(Ordering::Relaxed) >= self.job.most {
                return Err(End::Enough);
            }
            self.claimed = Some(self.job.next_subtree.fetch_add(1, Ordering::Relaxed));
        }
        self.subtrees_seen += 1;
        Ok(self.claimed == Some(self.subtrees_seen - 1))
    }
}
