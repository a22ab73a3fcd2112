//! A model with its loops unrolled, in the form that the search needs.

use std::ops::Range;

use decoding::Problem;
use gf2::SparseMatrix;
use shortlist::Period;

use crate::Error;
use crate::rounds::Reaches;

/// The priors of one fault in two passes may differ by this share, as they were added up in another order.
const ROUNDING: f64 = 1e-9;

/// A model, cut into rounds.
#[derive(Clone, Debug)]
pub struct Frame {
    /// Its faults are in the order of their detectors, and each has some.
    pub problem: Problem,
    /// The first detector of each round, and then the number of detectors.
    pub starts: Vec<usize>,
    /// How it repeats itself, if it stands for longer shots too.
    pub period: Option<Period>,
    /// Whether a fault was left out that flips an observable and no detector.
    pub lacks_a_fault: bool,
}

impl Frame {
    /// For shots of just this length.
    pub(crate) fn flat(problem: &Problem) -> Result<Self, Error> {
        let mut frame = Self::uncut(problem)?;
        frame.starts = Reaches::new(frame.problem.graph().variables()).starts()?;
        Ok(frame)
    }

    /// For the model of `long` with fewer passes, whose shots have `len` detectors. It has the rounds of that one.
    pub(crate) fn short(problem: &Problem, long: &Self, len: usize) -> Result<Self, Error> {
        decoding::Error::require_length("detectors", len, problem.check_count())?;
        let starts = long.starts.iter().copied().filter(|&start| start < len).chain([len]).collect();
        Ok(Self { starts, ..Self::uncut(problem)? })
    }

    /// For a model that should repeat itself after `period_len` detectors, around its detector `middle`. If it does not, the
    /// frame has no period. The detectors from `ending` on come only with the end of a shot.
    pub(crate) fn repeating(problem: &Problem, middle: usize, period_len: usize, ending: usize) -> Result<Self, Error> {
        let mut frame = Self::uncut(problem)?;
        let reaches = Reaches::new(frame.problem.graph().variables());
        frame.starts = reaches.starts()?;
        if middle + 2 * period_len < problem.check_count() {
            frame.starts = reaches.repeating_starts(middle, period_len);
            frame.period = frame.find_period(frame.round_of(middle), period_len, frame.round_of(ending));
        }
        Ok(frame)
    }

    fn uncut(problem: &Problem) -> Result<Self, Error> {
        let (checks, flips) = (problem.graph().variables(), problem.observables().transpose());
        let (mut order, unseen): (Vec<_>, Vec<_>) =
            (0..checks.row_count()).partition(|&fault| !checks.row(fault).is_empty());
        order.sort_unstable_by_key(|&fault| (checks.row(fault), flips.row(fault)));
        let sorted = |rows: &SparseMatrix| {
            let sorted = SparseMatrix::from_rows(rows.column_count(), order.iter().map(|&fault| rows.row(fault)));
            sorted.expect("the rows are the same").transpose()
        };
        let priors = order.iter().map(|&fault| problem.priors()[fault]).collect();
        Ok(Self {
            problem: Problem::new(sorted(checks), priors)?.with_observables(sorted(&flips))?,
            starts: Vec::new(),
            period: None,
            lacks_a_fault: unseen.iter().any(|&fault| problem.priors()[fault] > 0.0),
        })
    }

    pub(crate) fn round_count(&self) -> usize {
        self.starts.len() - 1
    }

    fn round_of(&self, check: usize) -> usize {
        self.starts.partition_point(|&start| start <= check) - 1
    }

    /// How many rounds a fault's last detector can be after its first. It is at least 1.
    pub(crate) fn span(&self) -> usize {
        let span_of = |checks: &[usize]| self.round_of(checks[checks.len() - 1]) - self.round_of(checks[0]);
        self.problem.graph().variables().rows().map(span_of).fold(1, usize::max)
    }

    /// The faults whose first detectors are in these rounds.
    pub fn faults_in(&self, rounds: Range<usize>) -> Range<usize> {
        let first_of = |round: usize| {
            let (mut low, mut high) = (0, self.problem.variable_count());
            while low < high {
                let middle = low.midpoint(high);
                let is_before = self.problem.graph().checks_of(middle)[0] < self.starts[round];
                (low, high) = if is_before { (middle + 1, high) } else { (low, middle) };
            }
            low
        };
        first_of(rounds.start)..first_of(rounds.end)
    }

    /// The rounds from `ending` on may be like the others, but a stream never passes them and then goes on.
    fn find_period(&self, middle: usize, checks: usize, ending: usize) -> Option<Period> {
        let slices = self.round_of(self.starts[middle] + checks) - middle;
        let flips = self.problem.observables().transpose();
        let repeats = |&round: &usize| self.is_repeated(round, slices, checks, &flips);
        let first = (0..=middle).rev().take_while(repeats).last()?;
        let last = (middle..self.round_count() - slices).take_while(repeats).last()?;
        // What BP knows of a round rests on the faults of two spans before it.
        let regular = first + 2 * self.span()..(last + 1 + slices).min(ending);
        Some(Period { slices, checks, faults: self.faults_in(middle..middle + slices).len(), regular })
    }

    /// Whether a round is just like that which comes so many rounds and detectors later. `flips` has each fault's observables.
    fn is_repeated(&self, round: usize, rounds: usize, checks: usize, flips: &SparseMatrix) -> bool {
        let (graph, priors) = (self.problem.graph(), self.problem.priors());
        let [own, later] = [round, round + rounds].map(|round| self.faults_in(round..round + 1));
        let are_alike = |(own, later): (usize, usize)| {
            graph.checks_of(own).iter().map(|check| check + checks).eq(graph.checks_of(later).iter().copied())
                && flips.row(own) == flips.row(later)
                && (priors[own] - priors[later]).abs() <= ROUNDING * priors[own]
        };
        let is_cut_alike = [round, round + 1].iter().all(|&cut| self.starts[cut] + checks == self.starts[cut + rounds]);
        is_cut_alike && own.len() == later.len() && own.zip(later).all(are_alike)
    }
}
