//! The exhaustive search for a logical operator of a given weight, when none is lighter.
//!
//! Any part of a lightest logical operator violates a check, and the operator holds another qubit of that check. So
//! a support grows from one qubit by picking a violated check and trying each of its qubits in turn. Once a qubit
//! has been tried, later branches need not consider it.
//!
//! Threads all walk the top of the tree, and claim the subtrees at [`SPLIT_DEPTH`] from a shared counter. An
//! operator's *position* is its place in that walk, and the earliest one wins, just as it would on one thread.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use gf2::{BitMatrix, words};
use rayon::prelude::*;
use resources::Deadline;

use crate::sector::{Sector, is_logical};

const SPLIT_DEPTH: usize = 4;
/// Below this weight a search is over before a second thread could help.
const PARALLEL_WEIGHT: usize = 10;
/// How many nodes pass between two looks at the clock and the other threads.
const NODES_BETWEEN_LOOKS: u64 = 4096;
/// In place of a fixed `WORDS`: the syndrome's length is known only at run time.
const ANY_LENGTH: usize = 0;

pub(crate) enum Outcome {
    Found(Vec<usize>),
    /// There is no such operator. The count of nodes does not depend on the threads.
    Exhausted {
        nodes: u64,
    },
    Stopped,
}

struct Shared<'a> {
    sector: &'a Sector<'a>,
    weight: usize,
    deadline: &'a Deadline<'a>,
    /// For each qubit, its checks.
    columns: BitMatrix,
    next_subtree: AtomicUsize,
    /// The earliest operator found so far, with its position.
    found: Mutex<Option<(usize, Vec<usize>)>>,
    is_stopped: AtomicBool,
}

pub(crate) fn search(sector: &Sector, weight: usize, deadline: &Deadline) -> Outcome {
    let columns = sector.checks_of.to_dense();
    let shared = Shared {
        sector,
        weight,
        deadline,
        columns,
        next_subtree: 0.into(),
        found: Mutex::new(None),
        is_stopped: false.into(),
    };
    let work = |_| match words::count(sector.checks.row_count()) {
        1 => Worker::<1>::new(&shared).run(),
        2 => Worker::<2>::new(&shared).run(),
        3 => Worker::<3>::new(&shared).run(),
        _ => Worker::<ANY_LENGTH>::new(&shared).run(),
    };
    let threads = if weight < PARALLEL_WEIGHT { 1 } else { rayon::current_num_threads() };
    let nodes = (0..threads).into_par_iter().map(work).sum();
    match shared.found.into_inner().expect("no thread panics") {
        Some((_, operator)) => Outcome::Found(operator),
        None if shared.is_stopped.into_inner() => Outcome::Stopped,
        None => Outcome::Exhausted { nodes },
    }
}

/// A thread has nothing left to find, and unwinds.
struct Over;

/// `WORDS` is the length of a syndrome where it is worth unrolling, and [`ANY_LENGTH`] otherwise.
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
    /// The nodes visited, and those of them inside subtrees, which no other thread visits.
    nodes: u64,
    own_nodes: u64,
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
            own_nodes: 0,
        }
    }

    /// Returns the number of its own nodes.
    fn run(mut self) -> u64 {
        // An operator that meets an orbit has an image through the orbit's first qubit.
        for orbit in &self.sector.orbits {
            if self.try_qubit(orbit[0]).is_err() {
                break;
            }
            orbit.iter().for_each(|&qubit| self.ban(qubit));
        }
        self.own_nodes
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        if WORDS == ANY_LENGTH { self.stride } else { WORDS }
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
        let mut found = self.shared.found.lock().expect("no thread panics");
        if found.as_ref().is_none_or(|&(position, _)| self.position() < position) {
            *found = Some((self.position(), words::support(&operator).collect()));
        }
        Err(Over)
    }

    /// Subtree i has the position 2i + 1, and the top of the tree has the even ones between.
    fn position(&self) -> usize {
        2 * self.subtrees_seen - usize::from(self.support.len() > SPLIT_DEPTH)
    }

    /// Ends this thread's search at the deadline, or once an earlier operator is known than any that it can find.
    #[cold]
    fn look_around(&self) -> Result<(), Over> {
        if self.shared.deadline.has_passed() {
            self.shared.is_stopped.store(true, Ordering::Relaxed);
            return Err(Over);
        }
        let found = self.shared.found.lock().expect("no thread panics");
        // The subtree at hand may have been counted but not yet entered.
        let earliest_left = (2 * self.subtrees_seen).saturating_sub(1);
        if found.as_ref().is_some_and(|&(position, _)| position < earliest_left) { Err(Over) } else { Ok(()) }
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
        self.own_nodes += u64::from(self.support.len() >= SPLIT_DEPTH);
        if self.nodes.is_multiple_of(NODES_BETWEEN_LOOKS) {
            self.look_around()?;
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
        let open = if WORDS == ANY_LENGTH { &mut self.scratch[..] } else { &mut fixed[..] };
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
