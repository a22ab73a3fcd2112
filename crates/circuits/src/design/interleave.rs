//! Schedules of the least depth for two-block codes.
//!
//! Each term gets a time x for the X checks, and a time z for the Z checks. An X check and a Z check share their qubits
//! in pairs: one through Aᵢ and Bⱼᵀ, the other through Bⱼ and Aᵢᵀ. So it is enough that x(Aᵢ) ≠ z(Bⱼ), that
//! x(Bⱼ) ≠ z(Aᵢ), and that X comes first on both of those qubits or on neither. One way is to halve A:
//!
//! ```text
//! X   A1 A2   B1 B2 B3 B4   A3 A4
//! Z   A3 A4   B1 B2 B3 B4   A1 A2
//! ```

use rand::RngExt;
use rand::seq::SliceRandom;

use super::random::Random;
use crate::schedule::TermTimes;

/// The trials for one draw. They nearly always suffice up to weight 8, and beyond it the halving takes over.
const TRIALS: usize = 20_000;

/// A random schedule of the least depth, for so many terms of A and of B.
pub(super) fn draw([a_count, b_count]: [usize; 2], random: &mut Random) -> TermTimes {
    let weight = a_count + b_count;
    let depth = weight + a_count * b_count % 2;
    let mut search = Search { a_count, x: Vec::new(), z: Vec::new(), layers: (0..depth).collect(), trials: TRIALS };
    while search.trials > 0 {
        search.layers.shuffle(random);
        search.x = search.layers[..weight].to_vec();
        search.layers.shuffle(random);
        if search.complete() {
            return TermTimes([search.x, search.z]);
        }
    }
    halved(a_count, b_count, random)
}

/// Whether the checks of one type take every layer, which makes the round a step longer.
pub(super) fn has_long_window(TermTimes(times): &TermTimes) -> bool {
    let last = times.iter().flatten().max();
    times.iter().any(|times| times.contains(&0) && times.iter().max() == last)
}

/// Looks for the times of the Z checks, given those of the X checks.
struct Search {
    a_count: usize,
    x: Vec<usize>,
    /// Those of the first terms.
    z: Vec<usize>,
    /// In the order in which they are tried.
    layers: Vec<usize>,
    trials: usize,
}

impl Search {
    fn complete(&mut self) -> bool {
        if self.z.len() == self.x.len() {
            return true;
        }
        for index in 0..self.layers.len() {
            if self.trials == 0 {
                break;
            }
            self.trials -= 1;
            if self.fits(self.layers[index]) {
                self.z.push(self.layers[index]);
                if self.complete() {
                    return true;
                }
                self.z.pop();
            }
        }
        false
    }

    /// Whether the next term can have this time.
    fn fits(&self, time: usize) -> bool {
        let (term, (x_of_a, x_of_b)) = (self.z.len(), self.x.split_at(self.a_count));
        let agrees = |a: usize| (self.x[a] < time) == (self.x[term] < self.z[a]);
        match term < self.a_count {
            _ if self.z.contains(&time) => false,
            true => !x_of_b.contains(&time),
            false => !x_of_a.contains(&time) && (0..self.a_count).all(agrees),
        }
    }
}

/// The schedule above, with the terms in a random order.
fn halved(a_count: usize, b_count: usize, random: &mut Random) -> TermTimes {
    let (mut outer, mut inner): (Vec<_>, Vec<_>) = ((0..a_count).collect(), (a_count..a_count + b_count).collect());
    let halves_b = if a_count % 2 == b_count % 2 { random.random() } else { b_count.is_multiple_of(2) };
    if halves_b {
        std::mem::swap(&mut outer, &mut inner);
    }
    outer.shuffle(random);
    let half = outer.len().div_ceil(2);
    let (early, late) = outer.split_at(half);
    TermTimes([(early, late), (late, early)].map(|(first, last)| {
        let mut times = vec![0; a_count + b_count];
        for (terms, start) in [(first, 0), (&inner[..], half), (last, half + inner.len())] {
            let mut terms = terms.to_vec();
            terms.shuffle(random);
            terms.into_iter().zip(start..).for_each(|(term, time)| times[term] = time);
        }
        times
    }))
}
