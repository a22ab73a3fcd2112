//! The parts of the faults: what each does to one side of the checks.

use std::collections::HashMap;

use bp::Problem;
use bp::decoding::ShotProblem;
use gf2::SparseMatrix;
use smallvec::SmallVec;

use crate::translation::Translation;

/// The checks of one part. There is a lookup for every fault, so they stay off the heap.
type Checks = SmallVec<[usize; 8]>;

/// The distinct parts, those of the first side first.
#[derive(Debug)]
pub(in crate::auto) struct Parts {
    /// A row for each part: its checks.
    pub(super) checks: SparseMatrix,
    /// A row for each fault: its parts, of which there are at most two.
    pub(in crate::auto) of_fault: SparseMatrix,
    /// A row for each part: the faults that contain it.
    pub(super) faults: SparseMatrix,
    /// A row for each part: the faults that consist of it alone.
    pub(in crate::auto) lone_faults: SparseMatrix,
    /// For each part, the faults that consist of it and another.
    unions: Vec<Vec<Union>>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::auto) struct Union {
    pub(in crate::auto) fault: usize,
    pub(in crate::auto) other_part: usize,
}

impl Parts {
    pub(super) fn new(problem: &Problem, sides: &[usize]) -> Self {
        let (checks, of_fault) = split(problem, sides);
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
        Self { lone_faults: lone_faults.expect("the faults are the problem's"), checks, of_fault, faults, unions }
    }

    pub(super) fn count(&self) -> usize {
        self.checks.row_count()
    }

    #[inline]
    pub(in crate::auto) fn unions(&self, part: usize) -> &[Union] {
        &self.unions[part]
    }

    /// The likeliest fault that consists of this part alone.
    #[inline]
    pub(super) fn lone_fault(&self, part: usize, llrs: &[f64]) -> usize {
        match self.lone_faults.row(part) {
            &[only] => only,
            faults => *faults.iter().min_by(|&&a, &&b| llrs[a].total_cmp(&llrs[b])).expect("every part occurs alone"),
        }
    }

    /// The cost of that fault.
    #[inline]
    pub(super) fn lone_cost(&self, part: usize, llrs: &[f64]) -> f64 {
        llrs[self.lone_fault(part, llrs)]
    }

    /// What it saves to make both parts of a union from that fault, in place of their two lone faults.
    #[inline]
    pub(in crate::auto) fn saving(&self, part: usize, union: Union, llrs: &[f64]) -> f64 {
        self.lone_cost(part, llrs) + self.lone_cost(union.other_part, llrs) - llrs[union.fault]
    }

    /// What it saves to make a part from this union and the other part's lone fault, in place of its own lone fault.
    #[inline]
    pub(super) fn detour_saving(&self, part: usize, union: Union, llrs: &[f64]) -> f64 {
        (self.lone_cost(part, llrs) - self.lone_cost(union.other_part, llrs)) - llrs[union.fault]
    }

    /// Whether this looks like noise with Y faults: some fault has two parts, and the cheapest way to make each part
    /// is a fault of its own.
    pub(super) fn suit(&self, llrs: &[f64]) -> bool {
        self.lone_faults.rows().all(|faults| !faults.is_empty())
            && self.unions.iter().any(|unions| !unions.is_empty())
            && !self.have_detours(llrs)
    }

    pub(super) fn have_detours(&self, llrs: &[f64]) -> bool {
        (0..self.count()).any(|part| self.unions[part].iter().any(|&union| self.detour_saving(part, union, llrs) > 0.0))
    }

    /// The probability that an odd number of a part's faults occur.
    fn prior(&self, part: usize, priors: &[f64]) -> f64 {
        self.faults.row(part).iter().fold(0.0, |odd, &fault| odd + priors[fault] * (1.0 - 2.0 * odd))
    }
}

/// Returns the checks of each part, and the parts of each fault.
fn split(problem: &Problem, sides: &[usize]) -> (SparseMatrix, SparseMatrix) {
    let mut checks_of_part = SparseMatrix::zeros(0, problem.check_count());
    let mut parts_of_fault = vec![[None; 2]; problem.variable_count()];
    let mut known = HashMap::new();
    for side in 0..2 {
        for (checks, parts) in problem.graph().variables().rows().zip(&mut parts_of_fault) {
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

/// The fallback and the glance decode the parts, which are far fewer than the faults.
impl Translation for Parts {
    fn priors(&self, problem: &Problem) -> Vec<f64> {
        (0..self.count()).map(|part| self.prior(part, problem.priors())).collect()
    }

    fn changes(&self, shot: &ShotProblem, changes: &mut Vec<(usize, f64)>) {
        changes.extend(shot.changed().iter().flat_map(|&fault| self.of_fault.row(fault)).map(|&part| (part, 0.0)));
        changes.sort_unstable_by_key(|&(part, _)| part);
        changes.dedup();
        changes.iter_mut().for_each(|(part, prior)| *prior = self.prior(*part, shot.problem().priors()));
    }

    fn variable(&self, part: usize, problem: &Problem) -> usize {
        self.lone_fault(part, problem.llrs())
    }
}
