use bp::Error;
use bp::decoding::keys::{Declare, Keys, Named};
use lists::Rule;

use super::fallback::Fallback;

/// The settings of [`MbbpDecoder`](crate::MbbpDecoder). The defaults are those of the paper's Table II.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MbbpSettings {
    /// The belief propagation that each member runs.
    pub bp: bp::Settings,
    /// The list closes in the first iteration by which this fraction of the members has converged. In (0, 1].
    pub tau: f64,
    /// How a correction is chosen from the list.
    pub rule: Rule,
    /// How many partitions contribute their subtrees, up to 1,000. The first takes the checks in index order, and
    /// the others in random orders.
    pub permutations: usize,
    /// Keep only this many members, those of the largest subtrees. The number of subtrees grows with the code, so
    /// a limit is what makes the time linear in its length.
    pub members: Option<usize>,
    /// Which rows the members repeat.
    pub repeats: Repeats,
    /// What happens when no member converges.
    pub fallback: Fallback,
    /// The seed of the random orders and rows.
    pub seed: u64,
}

/// Which rows the members of [`MbbpDecoder`](crate::MbbpDecoder) repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// The maximal subtrees of Algorithm 2.
    Subtrees,
    /// Random sets of rows of the same sizes, as a control.
    Random,
}

impl Default for MbbpSettings {
    fn default() -> Self {
        Self {
            bp: bp::Settings::default(),
            tau: 0.4,
            rule: Rule::FrequencyWeighted,
            permutations: 1,
            members: None,
            repeats: Repeats::Subtrees,
            fallback: Fallback::None,
            seed: 0,
        }
    }
}

impl MbbpSettings {
    /// Sets [`bp`](Self::bp).
    pub fn with_bp(self, bp: bp::Settings) -> Self {
        Self { bp, ..self }
    }

    /// Sets [`tau`](Self::tau).
    pub fn with_tau(self, tau: f64) -> Self {
        Self { tau, ..self }
    }

    /// Sets [`rule`](Self::rule).
    pub fn with_rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Sets [`permutations`](Self::permutations).
    pub fn with_permutations(self, permutations: usize) -> Self {
        Self { permutations, ..self }
    }

    /// Sets [`members`](Self::members).
    pub fn with_members(self, members: usize) -> Self {
        Self { members: Some(members), ..self }
    }

    /// Sets [`repeats`](Self::repeats).
    pub fn with_repeats(self, repeats: Repeats) -> Self {
        Self { repeats, ..self }
    }

    /// Sets [`fallback`](Self::fallback).
    pub fn with_fallback(self, fallback: Fallback) -> Self {
        Self { fallback, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks that every value is in range.
    pub fn validate(&self) -> Result<(), Error> {
        self.bp.validate()?;
        Error::require(self.tau > 0.0 && self.tau <= 1.0, "tau", "in (0, 1]")?;
        Error::require((1..=1000).contains(&self.permutations), "permutations", "between 1 and 1000")?;
        Error::require(self.members != Some(0), "members", "at least 1")?;
        Error::require(self.fallback != Fallback::Longer(0), "the length of the longer run", "at least 1")
    }
}

impl Declare for MbbpSettings {
    fn declare(&mut self, keys: &mut impl Keys) {
        let Self { bp, tau, rule, permutations, members, repeats, fallback, seed } = self;
        bp.declare(keys);
        keys.key("tau", tau);
        keys.key("rule", rule);
        keys.key("permutations", permutations);
        keys.key("members", members);
        keys.key("repeats", repeats);
        fallback.declare(keys);
        keys.key("seed", seed);
    }
}

impl Named for Repeats {
    const NAMES: &[(&str, Self)] = &[("subtrees", Self::Subtrees), ("random", Self::Random)];
}
