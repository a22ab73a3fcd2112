//! The code of greatest distance for each n and k.
//!
//! Upper bounds are cheap and proofs are dear. So the code with the highest upper bound gets the next, more thorough
//! look, until the leader is one that has had every look. The others are rejected by their witnesses alone.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::atomic::Ordering;

use codes::Bicycle;
use polyring::CyclicRing;
use rayon::prelude::*;

use super::classes::{gcd, powers, representatives};
use crate::{Error, Found, Settings};

/// The information sets of each look before the proof.
const ROUNDS: [usize; 3] = [4, 60, 2000];

struct Candidate {
    bicycle: Bicycle,
    copies: usize,
}

/// For each n and each k > 2, a UB code of the greatest distance, sorted by n and k.
///
/// Among equals a connected code beats a direct sum. Where a proof times out, the code returned is the one with the
/// highest upper bound. The search uses the current rayon pool, and calls `progress` with the number of ring sizes
/// done and their total.
pub fn best_codes(settings: &Settings, progress: impl Fn(usize, usize)) -> Result<Vec<Found>, Error> {
    let sizes = settings.ring_sizes()?;
    let total = sizes.clone().count();
    let mut found = Vec::new();
    for (done, size) in sizes.enumerate() {
        progress(done, total);
        found.extend(candidates_by_k(size, settings)?.iter().filter_map(|(&k, group)| best_of(k, group, settings)));
    }
    Ok(found)
}

fn candidates_by_k(size: usize, settings: &Settings) -> Result<BTreeMap<usize, Vec<Candidate>>, codes::Error> {
    let ring = CyclicRing::new(size)?;
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for a in representatives(ring, settings.weight / 2).take_while(|_| !settings.interrupt.load(Ordering::Relaxed)) {
        // b(x) is a multiple of a(x), so it adds nothing to the gcd.
        let k = 2 * a.gcd(&ring.modulus()).degree().unwrap_or(0);
        let copies = a.exponents().fold(size, gcd);
        for power in powers(ring, &a, settings.max_power).filter(|_| k > 2) {
            groups.entry(k).or_default().push(Candidate { bicycle: Bicycle::univariate(ring, &a, power)?, copies });
        }
    }
    Ok(groups)
}

fn best_of(k: usize, group: &[Candidate], settings: &Settings) -> Option<Found> {
    let look_at = |index: usize, look: usize| {
        let mut limits = distance::Settings::default();
        limits.interrupt = settings.interrupt.clone();
        let code = group[index].bicycle.code();
        if let Some(&rounds) = ROUNDS.get(look) {
            limits.rounds = rounds;
            limits.seed = look as u64;
            distance::upper_bound(&code, &limits).ok()
        } else {
            limits.timeout = Some(settings.timeout);
            distance::exact(&code, &limits).ok()
        }
    };
    let is_interrupted = || settings.interrupt.load(Ordering::Relaxed);
    let entry = |upper, looks, index: usize| (upper, Reverse(group[index].copies), looks, Reverse(index));
    let first_look = |index| if is_interrupted() { None } else { look_at(index, 0) };
    let mut known: Vec<_> = (0..group.len()).into_par_iter().map(first_look).collect::<Option<_>>()?;
    let mut queue: BinaryHeap<_> = (0..group.len()).map(|index| entry(known[index].upper(), 1, index)).collect();
    while !is_interrupted() {
        let (_, Reverse(copies), looks, Reverse(index)) = queue.pop()?;
        if looks > ROUNDS.len() {
            return Some(Found {
                bicycle: group[index].bicycle.clone(),
                k,
                copies,
                distance: known.swap_remove(index),
            });
        }
        known[index] = look_at(index, looks)?.tightest(known[index].clone());
        queue.push(entry(known[index].upper(), looks + 1, index));
    }
    None
}
