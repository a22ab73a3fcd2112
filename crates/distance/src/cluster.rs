//! The exhaustive search for a logical operator of a given weight, when none is lighter.
//!
//! Any part of a lightest logical operator violates a check, and the operator holds another qubit of that check. So
//! a support grows from one qubit by picking a violated check and trying each of its qubits in turn. Once a qubit
//! has been tried, later branches need not consider it.
//!
//! Threads all walk the top of the tree, and claim the subtrees at [`SPLIT_DEPTH`] from a shared counter.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use gf2::{BitMatrix, words};
use rayon::prelude::*;

use crate::sector::{Sector, is_logical};
use crate::settings::Deadline;

const SPLIT_DEPTH: usize = 4;
/// Below this weight a search is over before a second thread could help.
const PARALLEL_WEIGHT: usize = 10;

pub(crate) enum Outcome {
    Found(Vec<usize>),
    Exhausted,
    Stopped,
}

struct Shared<'a> {
    sector: &'a Sector<'a>,
    weight: usize,
    deadline: &'a Deadline<'a>,
    /// For each qubit, its checks.
    columns: BitMatrix,
    next_subtree: AtomicUsize,
    outcome: OnceLock<Outcome>,
}

pub(crate) fn search(sector: &Sector, weight: usize, deadline: &Deadline) -> Outcome {
    let columns = sector.checks_of.to_dense();
    let shared = Shared { sector, weight, deadline, columns, next_subtree: 0.into(), outcome: OnceLock::new() };
    let work = |_| match words::count(sector.checks.row_count()) {
        1 => Worker::<1>::new(&shared).run(),
        2 => Worker::<2>::new(&shared).run(),
        3 => Worker::<3>::new(&shared).run(),
        _ => Worker::<0>::new(&shared).run(),
    };
    let threads = if weight < PARALLEL_WEIGHT { 1 } else { rayon::current_num_threads() };
    (0..threads).into_par_iter().for_each(work);
    shared.outcome.into_inner().unwrap_or(Outcome::Exhausted)
}

/// The search has an outcome, so every thread unwinds.
struct Over;

/// `WORDS` is the length of a syndrome where it is worth unrolling, and 0 otherwise.
struct Worker<'a, const WORDS: usize> {
    shared: &'a Shared<'a>,
    sector: &'a Sector<'a>,
    stride: usize,
    support: Vec<usize>,
    /// The syndrome of each prefix of the support.
    syndromes: Vec<u64>,
    scratch: Vec<u64>,
    /// Qubits that are in the support or may not join it, and the order in which they were banned.
    is_banned: Vec<bool>,
    trail: Vec<usize>,
    /// For each check, the qubits not banned.
    candidate_counts: Vec<u32>,
    /// For each stabiliser, how many more of its qubits the support may take.
    room: Vec<u32>,
    subtrees_seen: usize,
    claimed: usize,
    nodes: usize,
}

impl<'a, const WORDS: usize> Worker<'a, WORDS> {
    fn new(shared: &'a Shared<'a>) -> Self {
        let sector = shared.sector;
        let stride = words::count(sector.checks.row_count());
        // Covering more than half of a stabiliser, an operator would get lighter when multiplied by it.
        let room = |len: usize| if sector.rules.half_stabiliser { (len / 2).max(1) } else { len + 1 } as u32;
        Self {
            shared,
            sector,
            stride,
            support: Vec::new(),
            syndromes: vec![0; (shared.weight + 1) * stride],
            scratch: vec![0; stride],
            is_banned: vec![false; sector.checks.column_count()],
            trail: Vec::new(),
            candidate_counts: sector.checks.rows().map(|row| row.len() as u32).collect(),
            room: sector.stabilisers.rows().map(|row| room(row.len())).collect(),
            subtrees_seen: 0,
            claimed: shared.next_subtree.fetch_add(1, Ordering::Relaxed),
            nodes: 0,
        }
    }

    fn run(mut self) {
        // An operator that meets an orbit has an image through the orbit's first qubit.
        for orbit in &self.sector.orbits {
            if self.try_qubit(orbit[0]).is_err() {
                return;
            }
            orbit.iter().for_each(|&qubit| self.ban(qubit));
        }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        if WORDS == 0 { self.stride } else { WORDS }
    }

    #[inline(always)]
    fn try_qubit(&mut self, qubit: usize) -> Result<(), Over> {
        let (stride, depth) = (self.stride(), self.support.len());
        let (before, after) = self.syndromes[depth * stride..][..2 * stride].split_at_mut(stride);
        let column = &self.shared.columns.row_words(qubit)[..stride];
        (0..stride).for_each(|word| after[word] = before[word] ^ column[word]);
        let violated = words::weight(after);
        let spare = self.shared.weight - depth - 1;
        if violated == 0 {
            self.close(qubit)
        } else if violated > spare * self.sector.max_column_weight {
            Ok(())
        } else {
            self.descend(qubit, spare, violated)
        }
    }

    /// An undetected support is either the answer or a stabiliser, which no lightest operator contains.
    #[cold]
    fn close(&mut self, last: usize) -> Result<(), Over> {
        let mut operator = vec![0; words::count(self.is_banned.len())];
        self.support.iter().chain([&last]).for_each(|&qubit| words::flip(&mut operator, qubit));
        if !is_logical(&operator, self.sector.dual_logicals) {
            return Ok(());
        }
        self.finish(Outcome::Found(words::support(&operator).collect()))
    }

    fn finish(&self, outcome: Outcome) -> Result<(), Over> {
        self.shared.outcome.get_or_init(|| outcome);
        Err(Over)
    }

    fn descend(&mut self, qubit: usize, spare: usize, violated: usize) -> Result<(), Over> {
        let sector = self.sector;
        if violated > spare && sector.rules.separate_checks && self.needs_more_than(spare, qubit) {
            return Ok(());
        }
        if self.support.len() == SPLIT_DEPTH && !self.claim_subtree() {
            return Ok(());
        }
        self.nodes += 1;
        if self.nodes.is_multiple_of(4096) && (self.shared.outcome.get().is_some() || self.shared.deadline.has_passed())
        {
            return self.finish(Outcome::Stopped);
        }

        let mark = self.trail.len();
        self.support.push(qubit);
        self.ban(qubit);
        for &stabiliser in sector.stabilisers_of.row(qubit) {
            self.room[stabiliser] -= 1;
            if self.room[stabiliser] == 0 {
                sector.stabilisers.row(stabiliser).iter().for_each(|&other| self.ban(other));
            }
        }
        for &candidate in sector.checks.row(self.branching_check()) {
            if !self.is_banned[candidate] {
                self.try_qubit(candidate)?;
                if sector.rules.ban_siblings {
                    self.ban(candidate);
                }
            }
        }
        sector.stabilisers_of.row(qubit).iter().for_each(|&stabiliser| self.room[stabiliser] += 1);
        self.support.pop();
        for banned in self.trail.drain(mark..) {
            self.is_banned[banned] = false;
            sector.checks_of.row(banned).iter().for_each(|&check| self.candidate_counts[check] += 1);
        }
        Ok(())
    }

    /// Violated checks that share no candidate need a qubit each. This picks such checks greedily.
    #[inline(always)]
    fn needs_more_than(&mut self, spare: usize, joining: usize) -> bool {
        let stride = self.stride();
        let mut fixed = [0; WORDS];
        let open = if WORDS == 0 { &mut self.scratch[..] } else { &mut fixed[..] };
        open.copy_from_slice(&self.syndromes[(self.support.len() + 1) * stride..][..stride]);
        for _ in 0..=spare {
            let Some(check) = words::support(open).next() else {
                return false;
            };
            for &candidate in self.sector.checks.row(check) {
                let usable = if self.is_banned[candidate] | (candidate == joining) { 0 } else { u64::MAX };
                let column = &self.shared.columns.row_words(candidate)[..stride];
                (0..stride).for_each(|word| open[word] &= !(column[word] & usable));
            }
        }
        true
    }

    #[inline(always)]
    fn branching_check(&self) -> usize {
        let violated = words::support(&self.syndromes[self.support.len() * self.stride()..][..self.stride()]);
        let by_count = u64::from(self.sector.rules.fewest_candidates) << 32;
        let keys = violated.map(|check| u64::from(self.candidate_counts[check]) * by_count + check as u64);
        keys.fold(u64::MAX, u64::min) as u32 as usize
    }

    #[inline(always)]
    fn ban(&mut self, qubit: usize) {
        if !std::mem::replace(&mut self.is_banned[qubit], true) {
            self.trail.push(qubit);
            self.sector.checks_of.row(qubit).iter().for_each(|&check| self.candidate_counts[check] -= 1);
        }
    }

    fn claim_subtree(&mut self) -> bool {
        if self.claimed < self.subtrees_seen {
            self.claimed = self.shared.next_subtree.fetch_add(1, Ordering::Relaxed);
        }
        self.subtrees_seen += 1;
        self.claimed == self.subtrees_seen - 1
    }
}
