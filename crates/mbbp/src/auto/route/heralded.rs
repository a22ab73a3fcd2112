//! Decodes a problem without its [`heralds`](super::heralds). One that fires erases variables instead.
//!
//! Faults with the same effect become one variable, so what is left is the model of the circuit without erasure. Every
//! stage suits that better: to BP, a fault on a herald that fired is not free, and the heralds hide the two sides.

use std::sync::Arc;

use bp::decoding::{ERASED, ShotProblem};
use bp::{Batch, Decoder, Decodings, Error, Problem};
use gf2::{BitMatrix, SparseMatrix, words};

use super::heralds::Herald;
use super::plain::Plain;
use super::{Route, merged_problem};
use crate::auto::parts::Parts;
use crate::auto::{AutoDecoder, AutoSettings};

#[derive(Clone, Debug)]
pub(in crate::auto) struct Heralded {
    map: Arc<Map>,
    /// For what is left, and a batch of its own.
    decoder: AutoDecoder,
    syndromes: BitMatrix,
    changes: Vec<Vec<(usize, f64)>>,
    results: Decodings,
    /// For priors under which some herald is none.
    plain: Plain,
    usual_priors_suit: bool,
    shot: ShotProblem,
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

impl Heralded {
    pub(super) fn new(problem: &Problem, heralds: Vec<Herald>, settings: &AutoSettings) -> Result<Self, Error> {
        let map = Map::new(problem, heralds);
        let reduced = merged_problem(&map.merged, problem.check_count() - map.heralds.len(), map.priors(problem))?;
        Ok(Self {
            map: Arc::new(map),
            decoder: AutoDecoder::new(&reduced, settings)?,
            syndromes: BitMatrix::default(),
            changes: Vec::new(),
            results: Decodings::default(),
            plain: Plain::new(problem, settings, Route::in_blocks),
            usual_priors_suit: true,
            shot: ShotProblem::new(problem),
        })
    }

    pub(super) fn is_joint(&self) -> bool {
        self.decoder.is_joint()
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) -> Result<(), Error> {
        self.plain.set_priors(problem)?;
        self.usual_priors_suit = self.map.suits(problem);
        if self.usual_priors_suit { self.decoder.set_priors(&self.map.priors(problem)) } else { Ok(()) }
    }

    pub(super) fn run(
        &mut self,
        problem: &Problem,
        batch: &Batch,
        open: &mut Vec<usize>,
        out: &mut Decodings,
    ) -> Result<(), Error> {
        let shot_suits = |shot: &ShotProblem| shot.changed().is_empty() || self.map.suits(shot.problem());
        self.plain.run(problem, batch, open, out, |shot| !(self.usual_priors_suit && shot_suits(shot)))?;

        self.syndromes.reset(open.len(), self.decoder.problem().check_count());
        self.changes.resize_with(open.len(), Vec::new);
        open.iter().enumerate().for_each(|(row, &shot)| self.reduce(problem, batch, shot, row));
        let reduced = batch.derive(&self.syndromes).with_changes(&self.changes);
        self.decoder.decode_shots_into(&reduced, &mut self.results)?;
        open.iter().enumerate().for_each(|(row, &shot)| self.collect(problem, batch, shot, row, out));
        Ok(())
    }

    /// Writes a shot to this row of the smaller batch.
    fn reduce(&mut self, problem: &Problem, batch: &Batch, index: usize, row: usize) {
        let (map, shot, changes) = (&*self.map, batch.shot(index), &mut self.changes[row]);
        let variables_of = |fault: usize| map.merged.of_fault.row(fault).iter().copied();
        self.shot.load(problem, &shot);
        let changed = self.shot.changed().iter().flat_map(|&fault| variables_of(fault));
        changes.clear();
        changes.extend(changed.map(|variable| (variable, map.prior(variable, self.shot.problem()))));
        for check in words::support(shot.syndrome()) {
            match map.roles[check] {
                Role::Kept(kept) => self.syndromes.flip(row, kept),
                Role::Herald(herald) => {
                    let erased = map.heralds[herald].generators().flat_map(variables_of);
                    changes.extend(erased.map(|variable| (variable, ERASED)));
                }
            }
        }
    }

    /// Writes a shot's result from this row of the smaller batch.
    fn collect(&mut self, problem: &Problem, batch: &Batch, index: usize, row: usize, out: &mut Decodings) {
        let (map, shot) = (&*self.map, batch.shot(index));
        let (correction, report) = out.shot_mut(index);
        self.shot.load(problem, &shot);
        for check in words::support(shot.syndrome()) {
            if let Role::Herald(herald) = map.roles[check] {
                map.heralds[herald].settle(true, correction);
            }
        }
        for variable in words::support(self.results.corrections().row_words(row)) {
            let fault = map.cheapest_fault(variable, self.shot.problem(), shot.syndrome());
            words::flip(correction, fault);
            if let Some(herald) = map.herald_of(fault) {
                herald.settle(words::get(shot.syndrome(), herald.check), correction);
            }
        }
        *report = self.results.reports()[row];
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

    fn suits(&self, problem: &Problem) -> bool {
        self.heralds.iter().all(|herald| herald.suits(problem.priors()))
    }

    fn priors(&self, problem: &Problem) -> Vec<f64> {
        (0..self.merged.count()).map(|variable| self.prior(variable, problem)).collect()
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
