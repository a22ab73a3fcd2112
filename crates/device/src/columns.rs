//! Finds the variable that has each effect of a circuit. The problem may be any of that circuit, such as a learned one.

use analyser::leakage::Faults;
use analyser::{EffectId, Trace};
use decoding::Problem;
use foldhash::HashMap;
use gf2::SparseMatrix;

pub(crate) struct Columns<'a> {
    trace: &'a Trace,
    problem: &'a Problem,
    of_effects: Vec<Option<usize>>,
    /// The effects that were needed and had no variable, each with its prior.
    added: Vec<(EffectId, f64)>,
}

impl<'a> Columns<'a> {
    pub(crate) fn new(trace: &'a Trace, problem: &'a Problem) -> Self {
        let flips = problem.observables().transpose();
        let entry = |variable| ((problem.graph().checks_of(variable), flips.row(variable)), variable);
        let known: HashMap<_, _> = (0..problem.variable_count()).rev().map(entry).collect();
        let of_effects =
            trace.effects.iter().map(|effect| known.get(&(&effect.detectors[..], &effect.observables[..])));
        Self { trace, problem, of_effects: of_effects.map(Option::<&usize>::copied).collect(), added: Vec::new() }
    }

    pub(crate) fn find(&self, effect: EffectId) -> Option<usize> {
        self.of_effects[effect]
    }

    /// If the problem lacks the effect, it gets a further variable with this prior.
    pub(crate) fn find_or_add(&mut self, effect: EffectId, prior: f64) -> usize {
        *self.of_effects[effect].get_or_insert_with(|| {
            self.added.push((effect, prior));
            self.problem.variable_count() + self.added.len() - 1
        })
    }

    /// The variable and the probability of each of these faults, which only some shots have.
    pub(crate) fn of_occasional(&mut self, faults: Faults) -> Vec<(usize, f64)> {
        faults.into_iter().map(|(effect, p)| (self.find_or_add(effect, 0.0), p)).collect()
    }

    /// The problem with the variables that were added.
    pub(crate) fn extended_problem(&self) -> Result<Problem, decoding::Error> {
        let effects = || self.added.iter().map(|&(effect, _)| &self.trace.effects[effect]);
        let Self { problem, .. } = self;
        let checks = SparseMatrix::from_rows(problem.check_count(), effects().map(|effect| &effect.detectors));
        let flips =
            SparseMatrix::from_rows(problem.observables().row_count(), effects().map(|effect| &effect.observables));
        let fits = "the problem has the circuit's detectors and observables";
        let priors = problem.priors().iter().copied().chain(self.added.iter().map(|&(_, prior)| prior)).collect();
        problem.with_further_variables(&checks.expect(fits), &flips.expect(fits), priors)
    }
}
