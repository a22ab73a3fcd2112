//! The joint graph of GARI (arXiv:2510.14060), for noise with Y faults.
//!
//! A Y fault ties an X fault to a Z fault, and on the plain graph the three form many 4-cycles. Here each fault is
//! split into its *part* on either side of the checks. Each distinct part is a new variable with no prior of its own,
//! and a defining row makes it the XOR of the faults that contain it. The original checks touch only the parts.
//!
//! For one qubit, whose X violates the checks a and b, and whose Z violates c and d:
//!
//! ```text
//!     the plain graph             the joint graph
//!        X  Z  Y                     X  Z  Y   x  z
//!     a  1     1        defining x   1     1   1        = 0
//!     b  1     1        defining z      1  1      1     = 0
//!     c     1  1               a, b            1        = their syndrome
//!     d     1  1               c, d               1     = their syndrome
//! ```
//!
//! If only one side carries observables, its checks come last, and members need satisfy only those.

use std::ops::Range;
use std::sync::Arc;

use bp::decoding::ERASED;
use bp::{Error, Problem};
use gf2::{SparseMatrix, words};

use bp::decoding::parts::{Lifter, Parts};

/// A check of the side without observables may stay violated, at the cost of a fault with this prior.
const VIOLATION_PRIOR: f64 = 0.03;
const SHAPES_AGREE: &str = "the blocks were built to fit";

#[derive(Clone, Debug)]
pub(crate) struct Joint {
    parts: Arc<Parts>,
    /// Each check's place among the checks of the joint graph, which follow its defining rows.
    places: Arc<[usize]>,
    /// The checks in the first places, which members need not satisfy.
    unwatched_count: usize,
    graph: Problem,
    /// The problem with a further variable on each unwatched check, so that every candidate has the syndrome.
    scoring: Problem,
    lifter: Lifter,
    residual: Vec<u64>,
}

impl Joint {
    /// With `may_leave_a_side`, members need not satisfy a side that carries no observable.
    pub(crate) fn new(problem: &Problem, parts: Parts, may_leave_a_side: bool) -> Result<Self, Error> {
        let leaves_first_side = may_leave_a_side && parts.only_the_second_side_is_observed(problem);
        let mut order: Vec<_> = (0..problem.check_count()).collect();
        order.sort_by_key(|&check| parts.side_of(check));
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &check)| places[check] = place);
        let first_side_count = order.partition_point(|&check| parts.side_of(check) == 0);
        let unwatched_count = if leaves_first_side { first_side_count } else { 0 };
        let lifter = Lifter::new(&parts, problem.llrs());
        Ok(Self {
            graph: joint_graph(problem, &parts, &order)?,
            scoring: with_slack(problem, &order[..unwatched_count])?,
            parts: Arc::new(parts),
            places: places.into(),
            unwatched_count,
            lifter,
            residual: vec![0; words::count(order.len())],
        })
    }

    /// The problem that the members run on. Its variables are the faults and then the parts.
    pub(crate) fn graph(&self) -> &Problem {
        &self.graph
    }

    pub(crate) fn parts(&self) -> &Arc<Parts> {
        &self.parts
    }

    /// The rows of the joint graph that a member must satisfy.
    pub(crate) fn watched(&self) -> Range<usize> {
        self.parts.count() + self.unwatched_count..self.graph.check_count()
    }

    /// The problem that candidates solve. Its variables are the faults and then one for each unwatched check.
    pub(crate) fn scoring(&self) -> &Problem {
        &self.scoring
    }

    /// Replaces the priors of the faults.
    pub(crate) fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        for problem in [&mut self.graph, &mut self.scoring] {
            *problem = problem.with_priors([priors, &problem.priors()[priors.len()..]].concat())?;
        }
        self.lifter = Lifter::new(&self.parts, self.scoring.llrs());
        Ok(())
    }

    /// Writes a syndrome as one of the joint graph.
    pub(crate) fn widen(&self, syndrome: &[u64], wide: &mut [u64]) {
        wide.fill(0);
        words::support(syndrome).for_each(|check| words::flip(wide, self.parts.count() + self.places[check]));
    }

    /// Writes the candidate for a decision on the joint graph. `scoring` has the shot's priors.
    pub(crate) fn lift(
        &mut self,
        scoring: &Problem,
        priors_are_usual: bool,
        decision: &[u64],
        syndrome: &[u64],
        candidate: &mut [u64],
    ) {
        let fault_count = self.parts.of_fault.row_count();
        self.residual.copy_from_slice(syndrome);
        let chosen = words::support(decision).filter_map(|variable| variable.checked_sub(fault_count));
        let chosen = chosen.inspect(|&part| {
            self.parts.checks.row(part).iter().for_each(|&check| words::flip(&mut self.residual, check));
        });
        candidate.fill(0);
        self.lifter
            .lift_quickly(&self.parts, scoring.llrs(), priors_are_usual, chosen, |fault| words::flip(candidate, fault));
        // The member converged, so only unwatched checks are left.
        words::support(&self.residual).for_each(|check| words::flip(candidate, fault_count + self.places[check]));
    }
}

fn joint_graph(problem: &Problem, parts: &Parts, check_order: &[usize]) -> Result<Problem, Error> {
    let mut matrix = parts.faults.hstack(&SparseMatrix::identity(parts.count())).expect(SHAPES_AGREE);
    let parts_of_check = parts.checks.transpose();
    for &check in check_order {
        let columns = parts_of_check.row(check).iter().map(|part| problem.variable_count() + part);
        matrix.push_row(columns).expect(SHAPES_AGREE);
    }
    Problem::new(matrix, [problem.priors(), &vec![ERASED; parts.count()]].concat())
}

fn with_slack(problem: &Problem, unwatched: &[usize]) -> Result<Problem, Error> {
    let slack = SparseMatrix::from_rows(problem.check_count(), unwatched.iter().map(|check| [check]));
    let checks = problem.graph().checks().hstack(&slack.expect(SHAPES_AGREE).transpose());
    let no_flips = SparseMatrix::zeros(problem.observables().row_count(), unwatched.len());
    let observables = problem.observables().hstack(&no_flips);
    let priors = [problem.priors(), &vec![VIOLATION_PRIOR; unwatched.len()]].concat();
    Problem::new(checks.expect(SHAPES_AGREE), priors)?.with_observables(observables.expect(SHAPES_AGREE))
}
