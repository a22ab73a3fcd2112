//! The prior odds of a shot.

use std::sync::Arc;

use super::block;
use crate::units::ERASURE_LEAN;
use crate::{Problem, ShotPriors};

#[derive(Clone)]
pub(super) struct PriorOdds {
    problem: Problem,
    usual: Arc<[f64]>,
    /// The LLR that a shot's erased variables start from.
    erased: f64,
}

impl PriorOdds {
    pub(super) fn new(problem: &Problem) -> Self {
        let usual = problem.starting_llrs().iter().map(|&llr| block::from_llr(llr)).collect();
        Self { problem: problem.clone(), usual, erased: 0.0 }
    }

    pub(super) fn problem(&self) -> &Problem {
        &self.problem
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) {
        *self = Self { erased: self.erased, ..Self::new(problem) };
    }

    pub(super) fn break_erasure_ties(&mut self) {
        self.erased = ERASURE_LEAN;
    }

    /// Calls `set` with each variable and its odds. A later call for a variable overrules an earlier one.
    #[inline(always)]
    pub(super) fn write(&self, own: Option<&ShotPriors>, mut set: impl FnMut(usize, f64)) {
        self.usual.iter().enumerate().for_each(|(variable, &odds)| set(variable, odds));
        let Some(own) = own else { return };
        for &variable in own.shot.changed() {
            set(variable, block::from_llr(own.problem().starting_llrs()[variable]));
        }
        own.erased().for_each(|variable| set(variable, block::from_llr(self.erased)));
    }
}
