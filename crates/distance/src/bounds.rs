//! Raises the lower bound and lowers the upper bound until they meet.

use std::fmt;

use codes::{CssCode, Pauli};
use resources::Deadline;

use crate::cluster::{self, Outcome};
use crate::information_set::Walk;
use crate::sector::{Rules, Sector};
use crate::settings::Settings;
use crate::symmetry::{Shortcuts, is_dual_by_reversal};

/// Information sets get this many word operations for each node of the exhaustive search: about a quarter of its time.
/// Counting work, not time, keeps the witness the same on any machine.
const WALK_WORDS_PER_NODE: u64 = 16;

/// A code or a model whose distance cannot be found.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// With k = 0 there is no logical operator.
    #[error("the code has no logical qubit, so it has no distance")]
    NoLogicalQubit,
    /// No set of a model's faults flips an observable without being detected.
    #[error("no undetected set of faults flips an observable, so there is no distance")]
    NoLogicalError,
    /// A model's two matrices differ in their number of columns.
    #[error("the checks have {0} columns, but the observables have {1}")]
    Shapes(usize, usize),
    /// The memory for the search cannot be had.
    #[error(transparent)]
    Memory(#[from] resources::memory::Shortage),
}

/// What is proved about a distance. It prints as `12` when exact, and as `11..=14` otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Distance {
    lower: usize,
    witness: Vec<usize>,
    pauli: Pauli,
}

impl Distance {
    /// No logical operator is lighter than this.
    pub fn lower(&self) -> usize {
        self.lower
    }

    /// The weight of the witness.
    pub fn upper(&self) -> usize {
        self.witness.len()
    }

    /// Whether the bounds meet.
    pub fn is_exact(&self) -> bool {
        self.lower == self.upper()
    }

    /// The qubits of the lightest logical operator found, ascending.
    pub fn witness(&self) -> &[usize] {
        &self.witness
    }

    /// The type of the witness.
    pub fn pauli(&self) -> Pauli {
        self.pauli
    }

    /// The better of each bound, from two results for the same code and settings.
    pub fn tightest(mut self, other: Self) -> Self {
        self.lower = self.lower.max(other.lower);
        self.offer(other.pauli, Some(other.witness));
        self
    }

    fn offer(&mut self, pauli: Pauli, witness: Option<Vec<usize>>) {
        if let Some(witness) = witness.filter(|witness| witness.len() < self.upper()) {
            self.witness = witness;
            self.pauli = pauli;
        }
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lower, upper) = (self.lower, self.upper());
        formatter.pad(&if self.is_exact() { upper.to_string() } else { format!("{lower}..={upper}") })
    }
}

/// An upper bound from [`Settings::rounds`] random information sets. The lower bound is the trivial 1.
///
/// A code of more than 12,000 qubits gets just the weight of one logical operator.
pub fn upper_bound(code: &CssCode, settings: &Settings) -> Result<Distance, Error> {
    let mut progress = Progress::start(code, settings, is_dual_by_reversal(code))?;
    progress.walk_while(|round| round < settings.rounds);
    Ok(progress.best)
}

/// The exact distance, or the bounds reached when the settings end the search.
///
/// The search uses the threads of the current rayon pool. Unless it is cut short, the witness does not depend on them.
pub fn exact(code: &CssCode, settings: &Settings) -> Result<Distance, Error> {
    exact_with(code, settings, Rules::ALL)
}

pub(crate) fn exact_with(code: &CssCode, settings: &Settings, rules: Rules) -> Result<Distance, Error> {
    let Shortcuts { orbits, swaps_x_and_z } = Shortcuts::of(code);
    let mut progress = Progress::start(code, settings, rules.one_side && swaps_x_and_z)?;
    progress.walk_while(|round| rules.information_sets && round < 10);
    let sectors: Vec<_> = progress.walks.iter().map(|walk| Sector::new(code, walk.pauli(), &orbits, rules)).collect();
    // The search holds the checks as a dense matrix.
    let most_checks = sectors.iter().map(|sector| sector.checks.row_count()).max().unwrap_or(0);
    resources::memory::require(code.n() * most_checks.div_ceil(8), "the search for the distance")?;
    while progress.is_open() {
        let weight = progress.best.lower;
        let mut searched = 0;
        for sector in sectors.iter().filter(|sector| weight % 2 == 0 || !sector.weights_are_even) {
            match cluster::search(sector, weight, &progress.deadline) {
                Outcome::Exhausted { nodes } => searched += nodes,
                Outcome::Stopped => return Ok(progress.best),
                Outcome::Found(witness) => {
                    progress.best.offer(sector.pauli, Some(witness));
                    return Ok(progress.best);
                }
            }
        }
        progress.best.lower += 1;
        // The next weight costs several times this one, and a lucky information set can make it unnecessary.
        let round_cost: u64 = progress.walks.iter().map(Walk::round_cost).sum();
        let rounds = searched.saturating_mul(WALK_WORDS_PER_NODE).checked_div(round_cost).unwrap_or(0);
        progress.walk_while(|round| rules.information_sets && (round as u64) < rounds);
    }
    if sectors.iter().all(|sector| sector.weights_are_even) {
        progress.best.lower = progress.best.lower.next_multiple_of(2);
    }
    Ok(progress.best)
}

struct Progress<'a> {
    walks: Vec<Walk<'a>>,
    best: Distance,
    deadline: Deadline<'a>,
    reject_at: usize,
    enough: usize,
}

impl<'a> Progress<'a> {
    fn start(code: &'a CssCode, settings: &'a Settings, has_one_distance: bool) -> Result<Self, Error> {
        let deadline = settings.deadline();
        let paulis = match settings.pauli {
            Some(pauli) => vec![pauli],
            None if has_one_distance => vec![Pauli::X],
            None => vec![Pauli::X, Pauli::Z],
        };
        resources::memory::require(code.k() * code.n() / 2, "the logical operators")?;
        let first = code.logicals(paulis[0]).rows().next().ok_or(Error::NoLogicalQubit)?;
        let best = Distance { lower: 1, witness: first.support().collect(), pauli: paulis[0] };
        let walks = paulis.into_iter().map(|pauli| Walk::new(code, pauli, settings.seed)).collect();
        Ok(Self { walks, best, deadline, reject_at: settings.reject_at, enough: settings.enough })
    }

    fn is_open(&self) -> bool {
        let is_settled = self.best.is_exact() || self.best.upper() <= self.reject_at || self.best.lower >= self.enough;
        !is_settled && !self.deadline.has_passed()
    }

    fn walk_while(&mut self, go_on: impl Fn(usize) -> bool) {
        let mut round = 0;
        while go_on(round) && self.is_open() {
            for walk in &mut self.walks {
                self.best.offer(walk.pauli(), walk.round(self.best.upper(), &self.deadline));
            }
            round += 1;
        }
    }
}
