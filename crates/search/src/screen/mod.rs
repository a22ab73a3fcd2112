//! Rejects a candidate at its first light logical operator, in tens of microseconds.
//!
//! It looks at the undetected operators that hold one or two free qubits of a [tableau] (Lee and Brickell), and then
//! swaps a few pivots for the next *round*. A candidate that stays above the bar gets so many rounds that a lighter
//! operator would very likely have shown. `distance` can do the same, but it takes longer to set a code up than this
//! takes to reject it.

mod tableau;

use std::time::Duration;

use codes::Pauli;
use gf2::{SparseMatrix, words};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use resources::Deadline;

use self::tableau::Tableau;
use crate::Random;

/// The most qubits that a candidate may have. It has at most half as many checks of each type.
pub(crate) const MOST_QUBITS: usize = 1024;
const STEPS_PER_ROUND: usize = 16;
/// A given operator would have shown this many times on average, unless that would read more words than the limit,
/// which takes a second or two.
const EXPECTED_SIGHTINGS: f64 = 4.0;
const MOST_WORDS: usize = 2_000_000_000;
const ROUNDS_BETWEEN_CLOCKS: usize = 64;

/// A logical operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Witness {
    pub(crate) pauli: Pauli,
    /// Ascending.
    pub(crate) qubits: Vec<usize>,
}

/// What the screen says of a candidate.
pub(crate) enum Verdict {
    /// It has a light logical operator, or its k is not wanted.
    Rejected,
    /// With its k, and the lightest logical operator seen.
    Passed(usize, Witness),
    /// The deadline came.
    Stopped,
}

/// H_X and H_Z, and the weight up to which a logical operator rejects a code of each k, if that k is wanted at all.
pub(crate) trait Screen {
    fn look(&mut self, checks: &[SparseMatrix; 2], bar: &dyn Fn(usize) -> Option<usize>, deadline: Deadline)
    -> Verdict;
}

/// For candidates of this many qubits. One that has lasted for `patience` passes.
pub(crate) fn screen(n: usize, seed: u64, patience: Option<Duration>) -> Box<dyn Screen> {
    match words::count(n / 2) {
        0..=1 => Box::new(Walk::<1>::new(n, seed, patience)),
        2 => Box::new(Walk::<2>::new(n, seed, patience)),
        3..=4 => Box::new(Walk::<4>::new(n, seed, patience)),
        _ => Box::new(Walk::<8>::new(n, seed, patience)),
    }
}

struct Walk<const WORDS: usize> {
    /// Of H_X and of H_Z.
    tableaus: [Tableau<WORDS>; 2],
    order: Vec<usize>,
    random: Random,
    patience: Option<Duration>,
}

impl<const WORDS: usize> Screen for Walk<WORDS> {
    fn look(
        &mut self,
        checks: &[SparseMatrix; 2],
        bar: &dyn Fn(usize) -> Option<usize>,
        deadline: Deadline,
    ) -> Verdict {
        let n = self.order.len();
        self.order.shuffle(&mut self.random);
        self.tableaus.iter_mut().zip(checks).for_each(|(tableau, checks)| tableau.reduce(checks, &self.order));
        let k = self.tableaus[0].free.len() + self.tableaus[1].free.len() - n;
        let Some(bar) = bar(k).filter(|_| k > 0) else { return Verdict::Rejected };

        // The first round finds a logical operator, as the free qubits' operators span them all.
        let mut lightest = Witness { pauli: Pauli::X, qubits: (0..=n).collect() };
        let (mut round, mut rounds) = (0, 1);
        let enough = Deadline::after(self.patience);
        while round < rounds && (round == 0 || !enough.has_passed()) {
            let before = lightest.qubits.len();
            for pauli in [Pauli::X, Pauli::Z] {
                self.scan(pauli, bar, &mut lightest);
                if lightest.qubits.len() <= bar {
                    return Verdict::Rejected;
                }
            }
            if lightest.qubits.len() < before {
                let free = self.tableaus[0].free.len().max(self.tableaus[1].free.len());
                rounds = rounds_to_see(lightest.qubits.len() - 1, n, free).min(MOST_WORDS / (free * free * WORDS));
            }
            round += 1;
            if round % ROUNDS_BETWEEN_CLOCKS == 0 && deadline.has_passed() {
                return Verdict::Stopped;
            }
            for tableau in &mut self.tableaus {
                (0..STEPS_PER_ROUND).for_each(|_| tableau.step(&mut self.random));
            }
        }
        lightest.qubits.sort_unstable();
        Verdict::Passed(k, lightest)
    }
}

impl<const WORDS: usize> Walk<WORDS> {
    fn new(n: usize, seed: u64, patience: Option<Duration>) -> Self {
        Self { tableaus: Default::default(), order: (0..n).collect(), random: Random::seed_from_u64(seed), patience }
    }

    /// Replaces `lightest` by any lighter logical operator of this type, and ends at the bar.
    fn scan(&self, pauli: Pauli, bar: usize, lightest: &mut Witness) {
        let (detecting, stabilisers) = (&self.tableaus[pauli.dual() as usize], &self.tableaus[pauli as usize]);
        let offer = |places: &[usize], lightest: &mut Witness| {
            let qubits = detecting.operator(places);
            let mut operator = [0; MOST_QUBITS / 64];
            qubits.iter().for_each(|&qubit| words::flip(&mut operator, qubit));
            if !stabilisers.spans(&operator) {
                *lightest = Witness { pauli, qubits };
            }
        };
        let columns = &detecting.columns;
        for (first, column) in columns.iter().enumerate() {
            if words::weight(column) + 1 < lightest.qubits.len() {
                offer(&[first], lightest);
            }
        }
        for (first, column) in columns.iter().enumerate() {
            if lightest.qubits.len() <= bar {
                return;
            }
            for (second, other) in columns[..first].iter().enumerate() {
                let weight: u32 = (0..WORDS).map(|word| (column[word] ^ other[word]).count_ones()).sum();
                if weight as usize + 2 < lightest.qubits.len() {
                    offer(&[first, second], lightest);
                }
            }
        }
    }
}

/// A round sees an operator if at most two of its qubits are among the free ones.
fn rounds_to_see(weight: usize, n: usize, free: usize) -> usize {
    let ways = |from: usize, count: usize| {
        (0..count).map(|taken| from.saturating_sub(taken) as f64 / (taken + 1) as f64).product::<f64>()
    };
    let seen: f64 =
        (1..=weight.min(2)).map(|among_free| ways(free, among_free) * ways(n - free, weight - among_free)).sum();
    if weight == 0 { 0 } else { (EXPECTED_SIGHTINGS * ways(n, weight) / seen) as usize }
}
