//! The part of a problem that is cheap to replace.

use crate::twins::Twins;
use crate::{CERTAIN, ERASED, Error};

#[derive(Clone, Debug)]
pub(crate) struct Priors {
    pub(crate) probabilities: Vec<f64>,
    pub(crate) llrs: Vec<f64>,
    /// The LLRs with every overshadowed twin ruled out. `None` where there are no twins.
    pub(crate) starting_llrs: Option<Vec<f64>>,
    /// How many variables are likelier to flip than not.
    pub(crate) likely_count: usize,
}

impl Priors {
    pub(crate) fn new(probabilities: Vec<f64>, twins: &Twins) -> Result<Self, Error> {
        Error::require_probabilities(&probabilities)?;
        let mut converter = LlrConverter::default();
        let llrs: Vec<_> = probabilities.iter().map(|&prior| converter.llr(prior)).collect();
        let mut priors = Self {
            starting_llrs: (!twins.is_empty()).then(|| llrs.clone()),
            likely_count: llrs.iter().filter(|&&llr| llr < 0.0).count(),
            probabilities,
            llrs,
        };
        priors.rule_out(twins);
        Ok(priors)
    }

    /// Changes one prior. Call [`rule_out`](Self::rule_out) after the last change.
    #[inline]
    pub(crate) fn set(&mut self, variable: usize, probability: f64, llr: f64) {
        self.likely_count += usize::from(llr < 0.0);
        self.likely_count -= usize::from(self.llrs[variable] < 0.0);
        self.probabilities[variable] = probability;
        self.llrs[variable] = llr;
        if let Some(starting_llrs) = &mut self.starting_llrs {
            starting_llrs[variable] = llr;
        }
    }

    pub(crate) fn rule_out(&mut self, twins: &Twins) {
        if let Some(starting_llrs) = &mut self.starting_llrs {
            twins.rule_out(&self.llrs, starting_llrs);
        }
    }
}

/// Turns priors into LLRs. Runs of equal priors are common, so it remembers the last, which saves two logarithms.
pub(crate) struct LlrConverter {
    prior: f64,
    llr: f64,
}

impl Default for LlrConverter {
    fn default() -> Self {
        Self { prior: ERASED, llr: 0.0 }
    }
}

impl LlrConverter {
    #[inline]
    pub(crate) fn llr(&mut self, prior: f64) -> f64 {
        if prior == ERASED {
            return 0.0;
        }
        if prior != self.prior {
            self.prior = prior;
            self.llr = ((1.0 - prior).ln() - prior.ln()).clamp(-CERTAIN, CERTAIN);
        }
        self.llr
    }
}
