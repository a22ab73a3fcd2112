use std::sync::Arc;

use gf2::words;

use crate::priors::LlrConverter;
use crate::{Problem, Shot};

/// For implementors of a decoder: a problem under the priors of one shot after another.
///
/// It keeps its memory and undoes the last shot's changes, so a shot with few changes costs little on any problem.
#[derive(Clone, Debug)]
pub struct ShotProblem {
    usual: Problem,
    own: Problem,
    changed: Vec<usize>,
    /// `changed` as packed bits.
    is_changed: Vec<u64>,
}

impl ShotProblem {
    /// The problem under its usual priors.
    pub fn new(usual: &Problem) -> Self {
        Self { usual: usual.clone(), own: usual.clone(), changed: Vec::new(), is_changed: Vec::new() }
    }

    /// Becomes `usual` under the priors of `shot`, which comes from a [valid](crate::Batch::validate) batch.
    ///
    /// The problem may have further variables after the shot's. They keep their priors.
    #[inline]
    pub fn load(&mut self, usual: &Problem, shot: &Shot) {
        if !self.usual.is_same(usual) {
            *self = Self::new(usual);
        }
        if shot.has_priors() || !self.changed.is_empty() {
            self.replace_changes(shot);
        }
    }

    /// The problem under the shot's priors.
    #[inline]
    pub fn problem(&self) -> &Problem {
        &self.own
    }

    /// The variables whose prior or [starting LLR](Problem::starting_llrs) may not be the usual one, each once.
    #[inline]
    pub fn changed(&self) -> &[usize] {
        &self.changed
    }

    fn replace_changes(&mut self, shot: &Shot) {
        let usual = &*self.usual.priors;
        let twins = &self.usual.observables.twins;
        let own = Arc::make_mut(&mut self.own.priors);
        self.is_changed.resize(words::count(usual.llrs.len()), 0);
        for variable in self.changed.drain(..) {
            own.set(variable, usual.probabilities[variable], usual.llrs[variable]);
            words::flip(&mut self.is_changed, variable);
        }

        let mut note = |variable| {
            if !words::get(&self.is_changed, variable) {
                words::flip(&mut self.is_changed, variable);
                self.changed.push(variable);
            }
        };
        let mut converter = LlrConverter::default();
        shot.for_each_prior(|variable, prior| {
            if prior != own.probabilities[variable] {
                own.set(variable, prior, converter.llr(prior));
                note(variable);
            }
        });
        // A change to one twin can rule out another, or bring it back.
        if shot.has_priors() {
            twins.variables().for_each(note);
        }
        own.rule_out(twins);
    }
}
