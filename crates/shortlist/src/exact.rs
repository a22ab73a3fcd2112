//! Exact decoding of a small problem: the list has all faults, and the trellis prunes none of its states.
//!
//! The checks are first brought to reduced echelon form, where each has a *pivot*: a fault that is on no other. The
//! choices of the other, *free* faults then fix a state, and so do the syndrome and the class so far. So the states number
//! at most 2 to the power of the free faults, and of the checks and observables together. One of those must be small.
//!
//! ```text
//! the checks      reduced, with the pivots a and b
//! a + b + c       a     + d                 c and d are free, so there are at most 4 states
//!     b + c + d       b + c + d
//! ```

use std::collections::HashMap;
use std::sync::Arc;

use bp::decoding::{ShotProblem, confidence, tags};
use bp::{Batch, Decodings, Error, Problem, Report, Status};
use gf2::{BitVector, SparseMatrix, words};
use trellis::{Beam, Fault, Trellis, cost};

/// The most that the states may number, as a power of 2.
const MOST_BITS: usize = 12;
/// With more checks or more faults than this, it would take long to find out whether the states are few.
const MOST_LINES: usize = 256;
/// A rival that is further behind than this many nats is taken to be just that far. A fault costs at most half of it,
/// so that none is ever pruned by itself.
const DEPTH: f64 = 160.0;
/// Each check that is open can double the states for a moment.
const BEAM: Beam = Beam::new(4 << MOST_BITS, DEPTH);
/// The answers to this many syndromes are kept.
const MOST_KEPT: usize = 1 << 14;

/// The exact search on one problem.
#[derive(Clone, Debug)]
pub struct Exact {
    reduced: Arc<ReducedChecks>,
    trellis: Trellis,
    shot: ShotProblem,
    /// Under the usual priors. A small problem sees the same syndromes again and again.
    answers: HashMap<Vec<u64>, Answer>,
}

#[derive(Debug)]
struct ReducedChecks {
    /// A row for each fault.
    of_faults: SparseMatrix,
    /// A row for each reduced check: the problem's checks that add up to it. Those beyond the rank have no fault.
    sums: SparseMatrix,
    rank: usize,
    tags: Vec<u64>,
    /// Whether a syndrome leaves more than one class.
    has_rivals: bool,
}

#[derive(Clone, Debug)]
struct Answer {
    faults: Vec<usize>,
    report: Report,
}

impl Exact {
    /// `None` unless the problem is small enough.
    pub fn new(problem: &Problem) -> Option<Self> {
        let checks = problem.graph().checks();
        let (check_count, fault_count) = (checks.row_count(), checks.column_count());
        if check_count.max(fault_count) > MOST_LINES || problem.observables().row_count() > MOST_LINES {
            return None;
        }
        let rank = checks.to_dense().rank();
        let rank_with_observables = checks.vstack(problem.observables()).ok()?.to_dense().rank();
        if rank_with_observables.min(fault_count - rank) > MOST_BITS {
            return None;
        }

        // The identity beside the checks keeps track of what the elimination adds up.
        let echelon = checks.hstack(&SparseMatrix::identity(check_count)).ok()?.to_dense().echelon();
        let mut order: Vec<_> = (0..check_count).collect();
        order.sort_by_key(|&row| echelon.pivots()[row]);
        let rows = || order.iter().map(|&row| words::support(echelon.basis().row_words(row)));
        let faults = rows().map(|row| row.filter(|&column| column < fault_count));
        let sums = rows().map(|row| row.filter_map(|column| column.checked_sub(fault_count)));
        let reduced = ReducedChecks {
            of_faults: SparseMatrix::from_rows(fault_count, faults).ok()?.transpose(),
            sums: SparseMatrix::from_rows(check_count, sums).ok()?,
            rank,
            tags: tags::of_variables(problem),
            has_rivals: rank_with_observables > rank,
        };
        let (trellis, shot) = (Trellis::new(check_count), ShotProblem::new(problem));
        Some(Self { reduced: Arc::new(reduced), trellis, shot, answers: HashMap::new() })
    }

    /// Call it when the usual priors have changed.
    pub fn forget(&mut self) {
        self.answers.clear();
    }

    /// Decodes these shots of a valid batch.
    pub fn run(&mut self, problem: &Problem, batch: &Batch, shots: &[usize], out: &mut Decodings) -> Result<(), Error> {
        for &index in shots {
            let shot = batch.shot(index);
            self.shot.load(problem, &shot);
            let priors_are_usual = self.shot.changed().is_empty();
            if let Some(answer) = self.answers.get(shot.syndrome()).filter(|_| priors_are_usual) {
                answer.write(index, out);
                continue;
            }
            batch.check_interrupt()?;
            let answer = self.reduced.decode(self.shot.problem(), shot.syndrome(), &mut self.trellis);
            answer.write(index, out);
            if priors_are_usual && self.answers.len() < MOST_KEPT {
                self.answers.insert(shot.syndrome().to_vec(), answer);
            }
        }
        Ok(())
    }
}

impl ReducedChecks {
    fn decode(&self, problem: &Problem, syndrome: &[u64], trellis: &mut Trellis) -> Answer {
        let parity =
            |checks: &[usize]| checks.iter().fold(false, |parity, &check| parity ^ words::get(syndrome, check));
        let syndrome: BitVector = self.sums.rows().map(parity).collect();
        if words::support(syndrome.words()).any(|check| check >= self.rank) {
            let mut report = Report::new(Status::Unsolvable, 0);
            report.confidence = Some(0.0);
            return Answer { faults: Vec::new(), report };
        }
        let faults = self.of_faults.rows().enumerate().map(|(name, checks)| {
            let nats = problem.llrs()[name].clamp(-DEPTH / 2.0, DEPTH / 2.0);
            Fault { name, cost: cost::from_nats(nats), tag: self.tags[name], checks }
        });
        let verdict = trellis.infer(faults, syndrome.words(), BEAM).expect("the faults are the problem's");

        let furthest = if self.has_rivals { DEPTH } else { f64::INFINITY };
        let mut report = Report::new(Status::Converged, 0);
        report.confidence =
            Some(verdict.rivals().map(|(gap, _)| cost::to_nats(gap)).fold(furthest, confidence::of_both));
        Answer { faults: verdict.chosen().to_vec(), report }
    }
}

impl Answer {
    fn write(&self, shot: usize, out: &mut Decodings) {
        let (correction, report) = out.shot_mut(shot);
        correction.fill(0);
        self.faults.iter().for_each(|&fault| words::flip(correction, fault));
        *report = self.report;
    }
}
