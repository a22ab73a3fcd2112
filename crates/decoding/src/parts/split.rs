use std::collections::HashMap;
use std::ops::Range;

use gf2::SparseMatrix;
use smallvec::SmallVec;

use crate::probability::either;
use crate::{Error, Problem, ShotProblem};

/// The checks of one part. There is a lookup for every fault, so they stay off the heap.
type Checks = SmallVec<[usize; 8]>;

/// The share of the parts that may be cheapest by a detour. Priors that were fitted to shots leave a few so by chance.
/// Noise that spares one of X and Z leaves half of them so.
const MOST_DETOURS: f64 = 0.1;

/// The distinct parts, those of the first side first.
#[derive(Debug)]
pub struct Parts {
    /// A row for each part: its checks.
    pub checks: SparseMatrix,
    /// A row for each fault: its parts, of which there are at most two.
    pub of_fault: SparseMatrix,
    /// A row for each part: the faults that contain it.
    pub faults: SparseMatrix,
    /// A row for each part: the faults that consist of it alone.
    pub lone_faults: SparseMatrix,
    /// For each part, the faults that consist of it and another.
    unions: Vec<Vec<Union>>,
    /// For each check, 0 or 1.
    sides: Vec<usize>,
    first_side_count: usize,
}

/// A fault with two parts, as one of those sees it.
#[derive(Clone, Copy, Debug)]
pub struct Union {
    /// The fault.
    pub fault: usize,
    /// Its part on the other side.
    pub other_part: usize,
}

impl Parts {
    /// `None` unless the checks have two sides whose parts suit the priors. If only one side carries
    /// observables, it is the second.
    pub fn find(problem: &Problem) -> Option<Self> {
        if problem.has_likely_variables() {
            return None;
        }
        let mut sides = problem.structure().two_sides(problem.priors())?;
        if [0, 1].map(|side| carries_observables(problem, &sides, side)) == [true, false] {
            sides.iter_mut().for_each(|side| *side = 1 - *side);
        }
        let (checks, of_fault) = split(problem.graph().variables(), &sides);
        Some(Self::new(checks, of_fault, sides)).filter(|parts| parts.suit(problem.llrs()))
    }

    /// A single side, on which each fault is a part of its own.
    pub fn whole(problem: &Problem) -> Self {
        let of_fault = SparseMatrix::identity(problem.variable_count());
        Self::new(problem.graph().variables().clone(), of_fault, vec![0; problem.check_count()])
    }

    /// A single side, on which faults with the same checks share a part. `faults` has the checks of each.
    pub fn distinct(faults: &SparseMatrix) -> Self {
        let sides = vec![0; faults.column_count()];
        let (checks, of_fault) = split(faults, &sides);
        Self::new(checks, of_fault, sides)
    }

    /// The same parts, with those of each side in the order of their checks.
    pub fn sorted(self) -> Self {
        self.sorted_by_key(Checks::from_slice)
    }

    /// The same parts, with those of each side in the order of a key of their checks. Equal ones keep their order.
    pub fn sorted_by_key<K: Ord>(self, key: impl Fn(&[usize]) -> K) -> Self {
        let mut order: Vec<_> = (0..self.count()).collect();
        order.sort_by_cached_key(|&part| (part >= self.first_side_count, key(self.checks.row(part))));
        if order.is_sorted() {
            return self;
        }
        let checks = SparseMatrix::from_rows(self.sides.len(), order.iter().map(|&part| self.checks.row(part)));
        let faults =
            SparseMatrix::from_rows(self.of_fault.row_count(), order.iter().map(|&part| self.faults.row(part)));
        let same = "the rows are the same";
        Self::new(checks.expect(same), faults.expect(same).transpose(), self.sides)
    }

    fn new(checks: SparseMatrix, of_fault: SparseMatrix, sides: Vec<usize>) -> Self {
        let faults = of_fault.transpose();
        let is_lone = |fault: &&usize| of_fault.row(**fault).len() == 1;
        let lone_faults =
            SparseMatrix::from_rows(of_fault.row_count(), faults.rows().map(|row| row.iter().filter(is_lone)));
        let mut unions = vec![Vec::new(); checks.row_count()];
        for (fault, parts) in of_fault.rows().enumerate() {
            if let [first, second] = *parts {
                unions[first].push(Union { fault, other_part: second });
                unions[second].push(Union { fault, other_part: first });
            }
        }
        let lone_faults = lone_faults.expect("the faults are the problem's");
        let first_side_count = checks.rows().take_while(|checks| checks.iter().all(|&check| sides[check] == 0)).count();
        Self { checks, of_fault, faults, lone_faults, unions, sides, first_side_count }
    }

    /// The checks against the parts, under the priors of `problem`.
    pub fn problem(&self, problem: &Problem) -> Result<Problem, Error> {
        Problem::new(self.checks.transpose(), self.priors(problem))
    }

    /// The prior of each part, under those of `problem`.
    pub fn priors(&self, problem: &Problem) -> Vec<f64> {
        (0..self.count()).map(|part| self.prior(part, problem.priors())).collect()
    }

    /// Fills an empty list with the parts whose priors a shot changes, and those priors.
    pub fn list_changes(&self, shot: &ShotProblem, changes: &mut Vec<(usize, f64)>) {
        changes.extend(shot.changed().iter().flat_map(|&fault| self.of_fault.row(fault)).map(|&part| (part, 0.0)));
        changes.sort_unstable_by_key(|&(part, _)| part);
        changes.dedup();
        changes.iter_mut().for_each(|(part, prior)| *prior = self.prior(*part, shot.problem().priors()));
    }

    /// The parts of each side that has any.
    pub fn of_sides(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let second = self.first_side_count..self.count();
        std::iter::once(0..self.first_side_count).chain((!second.is_empty()).then_some(second))
    }

    /// 0 or 1.
    #[inline]
    pub fn side_of(&self, check: usize) -> usize {
        self.sides[check]
    }

    /// Whether the first side flips no observable, and the second does.
    pub fn only_the_second_side_is_observed(&self, problem: &Problem) -> bool {
        [0, 1].map(|side| carries_observables(problem, &self.sides, side)) == [false, true]
    }

    /// The number of parts.
    #[inline]
    pub fn count(&self) -> usize {
        self.checks.row_count()
    }

    /// The faults that consist of this part and another.
    #[inline]
    pub fn unions(&self, part: usize) -> &[Union] {
        &self.unions[part]
    }

    /// The likeliest fault that consists of this part alone.
    #[inline(always)]
    pub fn lone_fault(&self, part: usize, llrs: &[f64]) -> usize {
        match self.lone_faults.row(part) {
            &[only] => only,
            faults => likeliest(faults, llrs),
        }
    }

    /// The cost of that fault.
    #[inline]
    pub fn lone_cost(&self, part: usize, llrs: &[f64]) -> f64 {
        llrs[self.lone_fault(part, llrs)]
    }

    /// What it saves to make both parts of a union from that fault, in place of their two lone faults.
    #[inline]
    pub(super) fn saving(&self, part: usize, union: Union, llrs: &[f64]) -> f64 {
        self.lone_cost(part, llrs) + self.lone_cost(union.other_part, llrs) - llrs[union.fault]
    }

    /// What it saves to make a part from this union and the other part's lone fault, in place of its own lone fault.
    #[inline]
    pub(super) fn detour_saving(&self, part: usize, union: Union, llrs: &[f64]) -> f64 {
        (self.lone_cost(part, llrs) - self.lone_cost(union.other_part, llrs)) - llrs[union.fault]
    }

    /// Whether this looks like noise with Y faults: some fault has two parts, each part is a fault of its own, and that is
    /// the cheapest way to make nearly all of them.
    fn suit(&self, llrs: &[f64]) -> bool {
        if self.lone_faults.rows().any(<[usize]>::is_empty) || self.unions.iter().all(Vec::is_empty) {
            return false;
        }
        self.detoured(llrs).count() as f64 <= MOST_DETOURS * self.count() as f64
    }

    /// The parts that are cheapest by a detour.
    pub(super) fn detoured(&self, llrs: &[f64]) -> impl Iterator<Item = usize> {
        let saves = |part, union| self.detour_saving(part, union, llrs) > 0.0;
        (0..self.count()).filter(move |&part| self.unions[part].iter().any(|&union| saves(part, union)))
    }

    fn prior(&self, part: usize, priors: &[f64]) -> f64 {
        self.odd_probability(part, |fault| priors[fault])
    }

    /// The probability that an odd number of a part's faults occur.
    pub fn odd_probability(&self, part: usize, prior_of: impl Fn(usize) -> f64) -> f64 {
        self.faults.row(part).iter().map(|&fault| prior_of(fault)).fold(0.0, either)
    }
}

/// Few parts have several lone faults, so this stays out of the hot loops.
#[cold]
fn likeliest(faults: &[usize], llrs: &[f64]) -> usize {
    *faults.iter().min_by(|&&a, &&b| llrs[a].total_cmp(&llrs[b])).expect("every part occurs alone")
}

/// Whether a fault that lies wholly on this side flips an observable.
fn carries_observables(problem: &Problem, sides: &[usize], side: usize) -> bool {
    let is_within = |checks: &[usize]| !checks.is_empty() && checks.iter().all(|&check| sides[check] == side);
    problem.observables().rows().flatten().any(|&fault| is_within(problem.graph().checks_of(fault)))
}

/// Returns the checks of each part, and the parts of each fault.
fn split(faults: &SparseMatrix, sides: &[usize]) -> (SparseMatrix, SparseMatrix) {
    let mut checks_of_part = SparseMatrix::zeros(0, faults.column_count());
    let mut parts_of_fault = vec![[None; 2]; faults.row_count()];
    let mut known = HashMap::new();
    for side in 0..2 {
        for (checks, parts) in faults.rows().zip(&mut parts_of_fault) {
            let checks: Checks = checks.iter().copied().filter(|&check| sides[check] == side).collect();
            if !checks.is_empty() {
                parts[side] = Some(*known.entry(checks).or_insert_with_key(|checks| {
                    checks_of_part.push_row(checks).expect("the checks are the problem's");
                    checks_of_part.row_count() - 1
                }));
            }
        }
    }
    let rows = parts_of_fault.iter().map(|parts| parts.iter().flatten());
    let parts_of_fault = SparseMatrix::from_rows(checks_of_part.row_count(), rows).expect("the parts were counted");
    (checks_of_part, parts_of_fault)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A ring of 20 qubits with X, Y and Z faults. So many of the X faults are far rarer than a Y and a Z together.
    fn ring(rare_count: usize, rare_prior: f64) -> Problem {
        let x = |qubit: usize| vec![qubit, (qubit + 1) % 20];
        let z = |qubit: usize| vec![20 + qubit, 20 + (qubit + 1) % 20];
        let faults = (0..20).flat_map(|qubit| [x(qubit), z(qubit), [x(qubit), z(qubit)].concat()]);
        let priors = (0..20).flat_map(|qubit| [if qubit < rare_count { rare_prior } else { 0.01 }, 0.01, 0.01]);
        Problem::new(SparseMatrix::from_rows(40, faults).unwrap().transpose(), priors.collect()).unwrap()
    }

    #[test]
    fn a_few_detours_keep_the_sides_and_many_do_not() {
        assert_eq!([0, 2, 20].map(|rare_count| Parts::find(&ring(rare_count, 1e-6)).is_some()), [true, true, false]);
        // The lifter makes an impossible fault by its detour too.
        assert!(Parts::find(&ring(1, 0.0)).is_some());
    }
}
