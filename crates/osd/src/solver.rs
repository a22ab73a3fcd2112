//! OSD: take variables into a basis, most suspect first, solve for the syndrome on it, and try a few of the others.

use std::sync::Arc;

use bp::tanner::TannerGraph;
use bp::{Error, Problem};
use gf2::words;

use crate::elimination::Elimination;
use crate::search::{place_of, suspicion_key};
use crate::{MAX_CHECKS, MAX_EXHAUSTIVE_ORDER, Search};

/// Ordered-statistics decoding from any soft information. Candidates are compared by their cost under the priors.
#[derive(Clone, Debug)]
pub struct Osd {
    problem: Problem,
    /// For the problem's priors, and for those of a shot that has its own.
    usual: Arc<Ranking>,
    own: Ranking,
    keys: Vec<u64>,
    basis: Basis,
}

/// What OSD derives from the priors.
#[derive(Clone, Debug, Default)]
struct Ranking {
    /// The variables by ascending |LLR|, which breaks ties between posteriors.
    by_prior: Vec<usize>,
    /// Variables likelier than not. They count as flipped from the start, so that every cost is positive.
    likely: Vec<usize>,
    costs_are_equal: bool,
}

#[derive(Clone, Debug)]
struct Basis {
    search: Search,
    /// Built on first use, as many decoders never need their fallback.
    elimination: Elimination,
    /// The rank, or an upper bound until an elimination has seen every column.
    rank: usize,
    /// The variable that pivots on each row, and its cost.
    pivots: Vec<usize>,
    pivot_costs: Vec<f64>,
    /// The variables outside the basis, most suspect first, and those of them that the search chose.
    outside: Vec<usize>,
    best: Vec<usize>,
    /// The rows whose pivots flip, for the choice at hand.
    trial: Vec<u64>,
}

impl Osd {
    /// A solver for this problem.
    pub fn new(problem: &Problem, search: Search) -> Result<Self, Error> {
        let check_count = problem.check_count();
        if check_count > MAX_CHECKS {
            return Err(Error::TooLarge { what: "checks for OSD", limit: MAX_CHECKS, found: check_count });
        }
        require_feasible(problem, search)?;
        let basis = Basis {
            search,
            elimination: Elimination::default(),
            rank: check_count,
            pivots: vec![0; check_count],
            pivot_costs: vec![0.0; check_count],
            outside: Vec::new(),
            best: Vec::new(),
            trial: vec![0; words::count(check_count)],
        };
        let usual = Arc::new(Ranking::of(problem));
        Ok(Self { problem: problem.clone(), usual, own: Ranking::default(), keys: Vec::new(), basis })
    }

    /// Replaces the problem's priors.
    pub fn set_priors(&mut self, priors: &[f64]) -> Result<(), Error> {
        self.problem = self.problem.with_priors(priors.to_vec())?;
        self.usual = Arc::new(Ranking::of(&self.problem));
        Ok(())
    }

    /// Writes a correction with the packed `syndrome`, given each variable's posterior LLR.
    ///
    /// Returns `false`, and leaves `correction` alone, if the syndrome is outside the column space. Like indexing, it
    /// panics if a slice is too short for the problem.
    pub fn solve(&mut self, syndrome: &[u64], posteriors: &[f64], correction: &mut [u64]) -> bool {
        self.solve_under(None, syndrome, posteriors, correction)
    }

    /// Like [`solve`](Self::solve), but takes the variables in this `order`, and compares whole corrections by `cost`.
    /// The priors play no part.
    pub fn solve_in_order(
        &mut self,
        syndrome: &[u64],
        order: &[usize],
        correction: &mut [u64],
        mut cost: impl FnMut(&[u64]) -> f64,
    ) -> bool {
        assert_lengths(&self.problem, syndrome, order.len(), correction);
        let (graph, basis) = (self.problem.graph(), &mut self.basis);
        basis.start(graph, syndrome, &[]);
        if !basis.choose(&self.problem, order.iter().copied()) {
            return false;
        }
        let Basis { search, elimination, pivots, outside, best, trial, .. } = basis;
        search.cheapest(outside, best, |chosen| {
            reduce(graph, elimination, chosen, trial);
            write(pivots, trial, chosen, correction);
            cost(correction)
        });
        basis.write_best(graph, correction);
        true
    }

    /// `own` is the problem under a shot's priors, where it has any.
    pub(crate) fn solve_under(
        &mut self,
        own: Option<&Problem>,
        syndrome: &[u64],
        posteriors: &[f64],
        correction: &mut [u64],
    ) -> bool {
        assert_lengths(&self.problem, syndrome, posteriors.len(), correction);
        let (problem, ranking) = match own {
            Some(problem) => {
                self.own.update(problem);
                (problem, &self.own)
            }
            None => (&self.problem, &*self.usual),
        };
        let key =
            |(place, &variable): (usize, &usize)| suspicion_key(posteriors[variable], problem.llrs()[variable], place);
        self.keys.clear();
        self.keys.extend(ranking.by_prior.iter().enumerate().map(key));
        self.keys.sort_unstable();

        self.basis.start(problem.graph(), syndrome, &ranking.likely);
        if !self.basis.choose(problem, self.keys.iter().map(|&key| ranking.by_prior[place_of(key)])) {
            return false;
        }
        self.basis.search_outside(problem, ranking.costs_are_equal);
        self.basis.write_best(problem.graph(), correction);
        ranking.likely.iter().for_each(|&variable| words::flip(correction, variable));
        true
    }
}

impl Ranking {
    fn of(problem: &Problem) -> Self {
        let mut ranking = Self::default();
        ranking.update(problem);
        ranking
    }

    fn update(&mut self, problem: &Problem) {
        let llrs = problem.llrs();
        self.by_prior.clear();
        self.by_prior.extend(0..llrs.len());
        self.by_prior.sort_by_key(|&variable| llrs[variable].abs().to_bits());
        self.likely.clear();
        self.likely.extend((0..llrs.len()).filter(|&variable| llrs[variable] < 0.0));
        self.costs_are_equal = llrs.iter().all(|llr| llr.abs() == llrs[0].abs());
    }
}

impl Basis {
    /// Empties the basis, and takes the syndrome that is left once the `flipped` variables have flipped.
    fn start(&mut self, graph: &TannerGraph, syndrome: &[u64], flipped: &[usize]) {
        if self.elimination.syndrome.is_empty() {
            self.elimination = Elimination::new(graph.check_count());
        }
        self.elimination.reset();
        words::xor(&mut self.elimination.syndrome, syndrome);
        for &check in flipped.iter().flat_map(|&variable| graph.checks_of(variable)) {
            words::flip(&mut self.elimination.syndrome, check);
        }
    }

    /// Takes each variable that is independent of those before it. Returns whether they can produce the syndrome.
    fn choose(&mut self, problem: &Problem, order: impl Iterator<Item = usize>) -> bool {
        self.outside.clear();
        for variable in order {
            if self.search.order() == 0 && self.elimination.is_solved() {
                return true;
            }
            let checks = problem.graph().checks_of(variable).iter().copied();
            let may_be_independent = self.elimination.rank() < self.rank;
            match may_be_independent.then(|| self.elimination.pivot_on(checks)).flatten() {
                Some(row) => {
                    self.pivots[row] = variable;
                    self.pivot_costs[row] = problem.llrs()[variable].abs();
                }
                None => self.outside.push(variable),
            }
        }
        self.rank = self.elimination.rank();
        self.elimination.is_solved()
    }

    fn search_outside(&mut self, problem: &Problem, costs_are_equal: bool) {
        self.search.cheapest(&self.outside, &mut self.best, |chosen| {
            reduce(problem.graph(), &self.elimination, chosen, &mut self.trial);
            if costs_are_equal {
                return (words::weight(&self.trial) + chosen.len()) as f64;
            }
            let inside: f64 = words::support(&self.trial).map(|row| self.pivot_costs[row]).sum();
            inside + chosen.iter().map(|&variable| problem.llrs()[variable].abs()).sum::<f64>()
        });
    }

    fn write_best(&mut self, graph: &TannerGraph, correction: &mut [u64]) {
        reduce(graph, &self.elimination, &self.best, &mut self.trial);
        write(&self.pivots, &self.trial, &self.best, correction);
    }
}

/// Writes the rows whose pivots must flip if the `chosen` variables do.
#[inline]
fn reduce(graph: &TannerGraph, elimination: &Elimination, chosen: &[usize], rows: &mut [u64]) {
    elimination.solve_with(chosen, |variable| graph.checks_of(variable).iter().copied(), rows);
}

fn write(pivots: &[usize], rows: &[u64], chosen: &[usize], correction: &mut [u64]) {
    correction.fill(0);
    let inside = words::support(rows).map(|row| &pivots[row]);
    inside.chain(chosen).for_each(|&variable| words::flip(correction, variable));
}

/// Refuses an exhaustive search that would never end.
pub(crate) fn require_feasible(problem: &Problem, search: Search) -> Result<(), Error> {
    if !matches!(search, Search::Exhaustive(order) if order > MAX_EXHAUSTIVE_ORDER) {
        return Ok(());
    }
    // The order is clamped to the nullity, which is at least the excess of variables over checks.
    let is_small = problem.variable_count() <= problem.check_count() + MAX_EXHAUSTIVE_ORDER;
    let nullity = || {
        let mut elimination = Elimination::new(problem.check_count());
        let columns = problem.graph().variables().rows();
        columns.filter(|checks| elimination.pivot_on(checks.iter().copied()).is_none()).count()
    };
    let is_feasible = is_small && problem.check_count() <= MAX_CHECKS && nullity() <= MAX_EXHAUSTIVE_ORDER;
    Error::require(is_feasible, "the order of an exhaustive search", "at most 24")
}

pub(crate) fn assert_lengths(problem: &Problem, syndrome: &[u64], variables: usize, correction: &[u64]) {
    assert!(syndrome.len() >= words::count(problem.check_count()), "the syndrome is too short for the problem");
    assert!(variables >= problem.variable_count(), "a value is needed for each variable");
    assert!(correction.len() >= words::count(problem.variable_count()), "the correction is too short for the problem");
}
