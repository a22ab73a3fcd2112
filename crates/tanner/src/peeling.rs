//! Peeling: a check with a single undecided variable decides it, which may leave another check with a single one.
//!
//! With v₀, v₁ and v₂ undecided, and the checks v₀ + v₁ = 1, v₁ + v₂ = 1 and v₂ = 0, the last gives v₂ = 0, the second
//! then v₁ = 1, and the first v₀ = 0.
//!
//! Whether a check becomes ready, or a variable flips, is as good as random, and a branch on either would often be
//! mispredicted. So a check is always written to the list of ready ones and only sometimes kept, and a flip may be one of zero.

use gf2::words;

/// Which of the checks that are ready goes next. If the syndrome has a solution, every order decides the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The fastest, as a step seldom waits for the one before it.
    OldestFirst,
    /// Follows each chain as far as it goes before it starts another.
    NewestFirst,
}

/// Peels one set of variables after another. Its work follows their number, and not that of the checks.
#[derive(Clone, Debug)]
pub struct Peeler {
    /// For each check.
    tallies: Vec<Tally>,
    /// Until the peeling starts, the checks that have a variable. Then those that were left with one.
    ready: Vec<u32>,
    end: usize,
}

/// The undecided variables on a check: how many, and the XOR of their indices, which names the last one.
#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    count: u32,
    sum: u32,
}

impl Peeler {
    /// A peeler for this many checks, none of which has a variable yet.
    pub fn new(check_count: usize) -> Self {
        Self { tallies: vec![Tally::default(); check_count], ready: vec![0; check_count + 1], end: 0 }
    }

    /// Puts an undecided variable on a check.
    #[inline]
    pub fn connect(&mut self, variable: usize, check: usize) {
        let tally = &mut self.tallies[check];
        tally.count += 1;
        tally.sum ^= variable as u32;
        self.ready[self.end] = check as u32;
        self.end += usize::from(tally.count == 1);
    }

    /// Decides all variables that it can, and takes their flips out of the packed `syndrome`.
    ///
    /// `decide` is told each of them and whether it flips, and returns its checks.
    #[inline(always)]
    pub fn peel<Checks: Iterator<Item = usize>>(
        &mut self,
        order: Order,
        syndrome: &mut [u64],
        mut decide: impl FnMut(usize, bool) -> Checks,
    ) {
        let (tallies, ready) = (&mut self.tallies[..], &mut self.ready[..]);
        let mut end = 0;
        for place in 0..std::mem::take(&mut self.end) {
            ready[end] = ready[place];
            end += usize::from(tallies[ready[place] as usize].count == 1);
        }
        let mut oldest = 0;
        while oldest < end {
            let check = match order {
                Order::OldestFirst => {
                    oldest += 1;
                    ready[oldest - 1] as usize
                }
                Order::NewestFirst => {
                    end -= 1;
                    ready[end] as usize
                }
            };
            let Tally { count: 1, sum: variable } = tallies[check] else { continue };
            let flips = words::get(syndrome, check);
            for other in decide(variable as usize, flips) {
                words::flip_if(syndrome, other, flips);
                tallies[other].count -= 1;
                tallies[other].sum ^= variable;
                ready[end] = other as u32;
                end += usize::from(tallies[other].count == 1);
            }
        }
    }

    /// How many undecided variables a check has.
    #[inline]
    pub fn undecided_on(&self, check: usize) -> u32 {
        self.tallies[check].count
    }

    /// Forgets the variables on these checks. Before the next set, that must be done for every check that has any left.
    #[inline]
    pub fn clear(&mut self, checks: impl IntoIterator<Item = usize>) {
        checks.into_iter().for_each(|check| self.tallies[check] = Tally::default());
        self.end = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_is_peeled_and_a_cycle_is_left() {
        let checks_of: [&[usize]; 5] = [&[0], &[0, 1], &[1, 2], &[3, 4], &[3, 4]];
        let mut peeler = Peeler::new(5);
        for (variable, checks) in checks_of.iter().enumerate() {
            checks.iter().for_each(|&check| peeler.connect(variable, check));
        }
        let (mut syndrome, mut decisions) = ([0b11011], Vec::new());
        peeler.peel(Order::NewestFirst, &mut syndrome, |variable, flips| {
            decisions.push((variable, flips));
            checks_of[variable].iter().copied()
        });
        assert_eq!(decisions, [(2, false), (1, true), (0, false)]);
        assert_eq!((syndrome, peeler.undecided_on(2), peeler.undecided_on(3)), ([0b11000], 0, 2));
    }
}
