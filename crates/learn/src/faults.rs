//! The model as the shots can show it. They have no observables, so variables with the same checks are one *fault* here,
//! and keep their proportions.

use decoding::probability::either;
use decoding::{Error, Problem};
use foldhash::HashMap;
use gf2::SparseMatrix;

/// A prior of ½ means a gauge or an erasure, and one above it a flip that is expected. Those are not learned, and no
/// learned prior becomes one.
pub(crate) const LARGEST_PRIOR: f64 = 0.499;

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) checks: Vec<usize>,
    /// Those of its likeliest variable.
    pub(crate) observables: Vec<usize>,
    /// The prior that the model gave it, or with which it was added.
    pub(crate) given: f64,
    pub(crate) prior: f64,
}

impl Fault {
    pub(crate) fn is_learnable(&self) -> bool {
        self.given <= LARGEST_PRIOR
    }

    pub(crate) fn odds(&self) -> f64 {
        self.prior / (1.0 - self.prior)
    }
}

pub(crate) struct Faults<'a> {
    given: &'a Problem,
    /// Those of the given model, and then the added ones.
    pub(crate) all: Vec<Fault>,
    given_count: usize,
    /// For each variable of the [problem](Self::problem). One that violates no check, or is certain either way, has none.
    of_variables: Vec<Option<u32>>,
    by_checks: HashMap<Vec<usize>, u32>,
}

impl<'a> Faults<'a> {
    pub(crate) fn new(given: &'a Problem) -> Self {
        let (priors, flips) = (given.priors(), given.observables().transpose());
        let of_variables = vec![None; priors.len()];
        let mut faults = Self { given, all: Vec::new(), given_count: 0, of_variables, by_checks: HashMap::default() };
        let mut likeliest = Vec::new();
        for (variable, &prior) in priors.iter().enumerate() {
            let checks = given.graph().checks_of(variable);
            if checks.is_empty() || prior == 0.0 || prior == 1.0 {
                continue;
            }
            let index = faults.find(checks).unwrap_or_else(|| faults.push(checks.to_vec(), Vec::new(), 0.0));
            faults.of_variables[variable] = Some(index as u32);
            likeliest.resize(faults.all.len(), 0.0);
            let fault = &mut faults.all[index];
            fault.given = either(fault.given, prior);
            fault.prior = fault.given;
            if prior > likeliest[index] {
                (likeliest[index], fault.observables) = (prior, flips.row(variable).to_vec());
            }
        }
        faults.given_count = faults.all.len();
        faults
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn given_count(&self) -> usize {
        self.given_count
    }

    pub(crate) fn find(&self, checks: &[usize]) -> Option<usize> {
        self.by_checks.get(checks).map(|&fault| fault as usize)
    }

    pub(crate) fn of_variable(&self, variable: usize) -> Option<u32> {
        self.of_variables[variable]
    }

    /// Adds a fault with checks that no other has. It becomes a further variable.
    pub(crate) fn add(&mut self, checks: Vec<usize>, observables: Vec<usize>, prior: f64) {
        let fault = self.push(checks, observables, prior);
        self.of_variables.push(Some(fault as u32));
    }

    fn push(&mut self, checks: Vec<usize>, observables: Vec<usize>, prior: f64) -> usize {
        self.by_checks.insert(checks.clone(), self.all.len() as u32);
        self.all.push(Fault { checks, observables, given: prior, prior });
        self.all.len() - 1
    }

    /// For each check, the faults that violate it.
    pub(crate) fn at_checks(&self) -> Vec<Vec<u32>> {
        let mut at_checks = vec![Vec::new(); self.given.check_count()];
        for (index, fault) in (0..).zip(&self.all) {
            fault.checks.iter().for_each(|&check| at_checks[check].push(index));
        }
        at_checks
    }

    /// The given variables in their order, and then one for each added fault, all under the priors learned so far.
    pub(crate) fn problem(&self) -> Result<Problem, Error> {
        let learned = |(&prior, fault): (&f64, &Option<u32>)| match fault.map(|fault| &self.all[fault as usize]) {
            Some(fault) if fault.is_learnable() => (prior * fault.prior / fault.given).min(LARGEST_PRIOR),
            _ => prior,
        };
        let added = &self.all[self.given_count..];
        let of_given = self.given.priors().iter().zip(&self.of_variables).map(learned);
        let priors = of_given.chain(added.iter().map(|fault| fault.prior)).collect();
        let checks = SparseMatrix::from_rows(self.given.check_count(), added.iter().map(|fault| &fault.checks));
        let observable_count = self.given.observables().row_count();
        let flips = SparseMatrix::from_rows(observable_count, added.iter().map(|fault| &fault.observables));
        let fit = "they are sums of the given variables";
        self.given.with_further_variables(&checks.expect(fit), &flips.expect(fit), priors)
    }
}
