use bp::{Error, Problem};
use gf2::words;

use crate::elimination::Elimination;
use crate::{MAX_CHECKS, MAX_EXHAUSTIVE_ORDER};

/// Which of the variables outside the basis are tried. Order 0 tries none, and an order above n − rank is clamped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// The combination sweep: each variable alone, and each pair among this many most suspect ones.
    Sweep(usize),
    /// Every subset of this many most suspect variables.
    Exhaustive(usize),
}

impl Search {
    /// The order.
    pub fn order(self) -> usize {
        match self {
            Self::Sweep(order) | Self::Exhaustive(order) => order,
        }
    }
}

/// Ordered-statistics decoding from any soft information. Candidates are compared by their cost under the priors.
pub struct Osd {
    problem: Problem,
    search: Search,
    /// Built on first use, as many decoders never need their fallback.
    elimination: Option<Elimination>,
    /// The rank, or an upper bound until an elimination has seen every column.
    rank: usize,
    /// The variables by ascending |LLR|, which breaks ties between posteriors.
    by_prior: Vec<usize>,
    /// Variables likelier than not. They count as flipped from the start, so that every cost is positive.
    likely: Vec<usize>,
    costs_are_equal: bool,
    keys: Vec<u64>,
    /// The variable that pivots on each row, and its cost.
    pivots: Vec<(usize, f64)>,
    /// The variables outside the basis, most suspect first.
    outside: Vec<usize>,
    trial: Vec<u64>,
    best: Vec<usize>,
}

impl Osd {
    /// A solver for this problem.
    pub fn new(problem: &Problem, search: Search) -> Result<Self, Error> {
        let (check_count, llrs) = (problem.check_count(), problem.llrs());
        if check_count > MAX_CHECKS {
            return Err(Error::TooLarge { what: "checks for OSD", limit: MAX_CHECKS, found: check_count });
        }
        if matches!(search, Search::Exhaustive(order) if order > MAX_EXHAUSTIVE_ORDER) {
            let mut elimination = Elimination::new(check_count);
            elimination.reset();
            let nullity =
                problem.graph().variables().rows().filter(|checks| elimination.pivot_on(checks).is_none()).count();
            Error::require(nullity <= MAX_EXHAUSTIVE_ORDER, "the order of an exhaustive search", "at most 24")?;
        }
        let mut by_prior: Vec<_> = (0..llrs.len()).collect();
        by_prior.sort_by(|&a, &b| llrs[a].abs().total_cmp(&llrs[b].abs()));
        Ok(Self {
            problem: problem.clone(),
            search,
            elimination: None,
            rank: check_count,
            by_prior,
            likely: (0..llrs.len()).filter(|&variable| llrs[variable] < 0.0).collect(),
            costs_are_equal: llrs.iter().all(|llr| llr.abs() == llrs[0].abs()),
            keys: Vec::new(),
            pivots: vec![(0, 0.0); check_count],
            outside: Vec::new(),
            trial: vec![0; words::count(check_count)],
            best: Vec::new(),
        })
    }

    /// Writes a correction with the packed `syndrome`, given each variable's posterior LLR.
    ///
    /// Returns `false`, and leaves `correction` alone, if the syndrome is outside the column space. Panics if a
    /// slice is too short for the problem.
    pub fn solve(&mut self, syndrome: &[u64], posteriors: &[f64], correction: &mut [u64]) -> bool {
        let mut elimination = self.elimination.take().unwrap_or_else(|| Elimination::new(self.problem.check_count()));
        elimination.reset();
        words::xor(&mut elimination.syndrome, syndrome);
        for &check in self.likely.iter().flat_map(|&variable| self.problem.graph().checks_of(variable)) {
            words::flip(&mut elimination.syndrome, check);
        }
        self.sort_variables(posteriors);
        self.choose_basis(&mut elimination);
        let is_solved = elimination.is_solved();
        if is_solved {
            self.search_outside(&elimination);
            self.trial.copy_from_slice(&elimination.syndrome);
            for &variable in &self.best {
                elimination.add_column(self.problem.graph().checks_of(variable), &mut self.trial);
            }
            correction.fill(0);
            let basis = words::support(&self.trial).map(|row| &self.pivots[row].0);
            basis.chain(&self.best).chain(&self.likely).for_each(|&variable| words::flip(correction, variable));
        }
        self.elimination = Some(elimination);
        is_solved
    }

    fn sort_variables(&mut self, posteriors: &[f64]) {
        let llrs = self.problem.llrs();
        self.keys.clear();
        self.keys.extend(self.by_prior.iter().enumerate().map(|(place, &variable)| {
            let bits = ((posteriors[variable] * llrs[variable].signum()) as f32).to_bits();
            let ascending = if bits >> 31 == 1 { !bits } else { bits | 1 << 31 };
            u64::from(ascending) << 32 | place as u64
        }));
        self.keys.sort_unstable();
    }

    fn choose_basis(&mut self, elimination: &mut Elimination) {
        self.outside.clear();
        for variable in self.keys.iter().map(|&key| self.by_prior[key as u32 as usize]) {
            if self.search.order() == 0 && elimination.is_solved() {
                return;
            }
            let checks = self.problem.graph().checks_of(variable);
            match (elimination.rank() < self.rank).then(|| elimination.pivot_on(checks)).flatten() {
                Some(row) => self.pivots[row] = (variable, self.problem.llrs()[variable].abs()),
                None => self.outside.push(variable),
            }
        }
        self.rank = elimination.rank();
    }

    /// Leaves in `best` the variables outside the basis that give the cheapest correction.
    fn search_outside(&mut self, elimination: &Elimination) {
        let (graph, llrs) = (self.problem.graph(), self.problem.llrs());
        let suspects = &self.outside[..self.search.order().min(self.outside.len())];
        let mut least = f64::INFINITY;
        let mut consider = |chosen: &[usize]| {
            self.trial.copy_from_slice(&elimination.syndrome);
            chosen.iter().for_each(|&variable| elimination.add_column(graph.checks_of(variable), &mut self.trial));
            let cost = if self.costs_are_equal {
                (words::weight(&self.trial) + chosen.len()) as f64
            } else {
                let basis: f64 = words::support(&self.trial).map(|row| self.pivots[row].1).sum();
                basis + chosen.iter().map(|&variable| llrs[variable].abs()).sum::<f64>()
            };
            if cost < least {
                least = cost;
                self.best.clear();
                self.best.extend(chosen);
            }
        };
        consider(&[]);
        match self.search {
            Search::Sweep(0) => {}
            Search::Sweep(_) => {
                self.outside.iter().for_each(|&variable| consider(&[variable]));
                for (index, &first) in suspects.iter().enumerate() {
                    suspects[index + 1..].iter().for_each(|&second| consider(&[first, second]));
                }
            }
            Search::Exhaustive(_) => {
                let mut chosen = [0; MAX_EXHAUSTIVE_ORDER];
                for subset in 1..1u64 << suspects.len() {
                    chosen.iter_mut().zip(words::support(&[subset])).for_each(|(slot, bit)| *slot = suspects[bit]);
                    consider(&chosen[..subset.count_ones() as usize]);
                }
            }
        }
    }
}
