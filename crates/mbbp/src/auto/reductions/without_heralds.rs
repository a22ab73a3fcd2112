//! Reduces a problem to one without its [`heralds`](super::heralds). One that fires erases variables instead.
//!
//! Faults with the same effect become one variable, so what is left is the model of the circuit without erasure. Every
//! stage suits that better: to BP, a fault on a herald that fired is not free, and the heralds hide the two sides.

use std::sync::Arc;

use bp::decoding::parts::Parts;
use bp::decoding::reduction::{Answers, Reduction, Shares, WholeShot};
use bp::decoding::{ERASED, ShotProblem};
use bp::{Error, Problem};
use gf2::{SparseMatrix, words};

use super::guarded::Conditional;
use super::heralds::{self, Herald};
use super::merged::merged_problem;

#[derive(Clone, Debug)]
pub(in crate::auto) struct WithoutHeralds {
    map: Arc<Map>,
}

#[derive(Debug)]
struct Map {
    heralds: Vec<Herald>,
    /// For each check.
    roles: Vec<Role>,
    /// For each fault, the index of its herald.
    herald_of_fault: Vec<Option<usize>>,
    /// The variables that are left.
    merged: Parts,
}

/// What a check has become, with its index among those.
#[derive(Clone, Copy, Debug)]
enum Role {
    Kept(usize),
    Herald(usize),
}

impl WithoutHeralds {
    /// `None` if there are too few heralds.
    pub(in crate::auto) fn find(problem: &Problem) -> Option<Self> {
        Some(Self { map: Arc::new(Map::new(problem, heralds::find(problem)?)) })
    }

    /// What is left of the problem.
    pub(in crate::auto) fn piece(&self, whole: &Problem) -> Result<Problem, Error> {
        merged_problem(&self.map.merged, whole.check_count() - self.map.heralds.len(), self.priors(0, whole))
    }
}

impl Reduction for WithoutHeralds {
    const CHANGES_PRIORS: bool = true;

    fn priors(&self, _: usize, whole: &Problem) -> Vec<f64> {
        (0..self.map.merged.count()).map(|variable| self.map.prior(variable, whole)).collect()
    }

    fn reduce_priors(&self, priors: &ShotProblem, shares: &mut Shares) {
        let changed = priors.changed().iter().flat_map(|&fault| self.map.merged.of_fault.row(fault));
        shares.changes(0).extend(changed.map(|&variable| (variable, self.map.prior(variable, priors.problem()))));
    }

    fn reduce(&mut self, shot: &mut WholeShot, shares: &mut Shares) {
        let map = &*self.map;
        for check in words::support(shot.syndrome) {
            match map.roles[check] {
                Role::Kept(kept) => words::flip(shares.syndrome(0), kept),
                Role::Herald(herald) => {
                    let erased = map.heralds[herald].generators().flat_map(|fault| map.merged.of_fault.row(fault));
                    shares.changes(0).extend(erased.map(|&variable| (variable, ERASED)));
                }
            }
        }
    }

    fn lift(&mut self, shot: &mut WholeShot, answers: &Answers) {
        let map = &*self.map;
        for check in words::support(shot.syndrome) {
            if let Role::Herald(herald) = map.roles[check] {
                map.heralds[herald].settle(true, shot.correction);
            }
        }
        let problem = shot.priors.load().problem();
        for variable in answers.flipped(0) {
            let fault = map.cheapest_fault(variable, problem, shot.syndrome);
            words::flip(shot.correction, fault);
            if let Some(herald) = map.herald_of(fault) {
                herald.settle(words::get(shot.syndrome, herald.check), shot.correction);
            }
        }
        *shot.report = *answers.report(0);
    }
}

impl Conditional for WithoutHeralds {
    fn accepts(&self, problem: &Problem) -> bool {
        self.map.heralds.iter().all(|herald| herald.suits(problem.priors()))
    }

    fn holds_for(&self, shot: &ShotProblem) -> bool {
        shot.changed().is_empty() || self.accepts(shot.problem())
    }

    fn clause(&self) -> String {
        format!("turns {} heralds into erasures", self.map.heralds.len())
    }
}

impl Map {
    fn new(problem: &Problem, heralds: Vec<Herald>) -> Self {
        let mut roles = vec![Role::Kept(0); problem.check_count()];
        let mut herald_of_fault = vec![None; problem.variable_count()];
        for (index, herald) in heralds.iter().enumerate() {
            roles[herald.check] = Role::Herald(index);
            herald.faults.iter().for_each(|&fault| herald_of_fault[fault] = Some(index));
        }
        let mut rows = Vec::new();
        for (check, role) in roles.iter_mut().enumerate() {
            if let Role::Kept(index) = role {
                *index = rows.len();
                rows.push(problem.graph().variables_of(check));
            }
        }
        rows.extend(problem.observables().rows());
        let rows = SparseMatrix::from_rows(problem.variable_count(), rows).expect("the rows are the problem's");
        Self { heralds, roles, herald_of_fault, merged: Parts::distinct(&rows.transpose()) }
    }

    fn herald_of(&self, fault: usize) -> Option<&Herald> {
        self.herald_of_fault[fault].map(|index| &self.heralds[index])
    }

    /// A variable's prior while every herald is quiet.
    fn prior(&self, variable: usize, problem: &Problem) -> f64 {
        let priors = problem.priors();
        let prior_of = |fault: usize| self.herald_of(fault).map_or(priors[fault], |herald| herald.quiet_prior(priors));
        self.merged.odd_probability(variable, prior_of)
    }

    /// The likeliest fault behind a variable, given which heralds fired.
    fn cheapest_fault(&self, variable: usize, problem: &Problem, syndrome: &[u64]) -> usize {
        let cost = |fault: usize| match self.herald_of(fault) {
            None => problem.llrs()[fault],
            Some(herald) if words::get(syndrome, herald.check) => 0.0,
            // It comes with the blank fault.
            Some(_) => 2.0 * problem.llrs()[fault],
        };
        let faults = self.merged.faults.row(variable).iter().copied();
        faults.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).expect("every variable has a fault")
    }
}
