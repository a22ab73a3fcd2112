//! The lookup: no answer stands if one or two faults explain the syndrome far better.
//!
//! BP can miss a single unlikely fault where three likely ones have the same syndrome, and so can every search that
//! rests on it. Such mistakes set the failure rate once noise is low enough, so the lightest errors are tried exactly.
//!
//! Each check has a random word, and a set of checks has the XOR of its words as its *key*. One of the faults must be
//! on any given violated check. Taking each of those in turn leaves the key of the other, which a table then names.

use std::sync::Arc;

use bp::decoding::ShotProblem;
use bp::{Batch, Decodings, Problem, Status};
use gf2::{SparseMatrix, words};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

/// By how many nats an explanation must be likelier: ln 10. A closer one may be outweighed by the answer's class.
const MARGIN: f64 = std::f64::consts::LN_10;
/// Of the variables with one key, the table has this many of the likeliest.
const TWINS_KEPT: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Lookup {
    table: Arc<Table>,
    /// The most checks that a variable has.
    degree: usize,
    /// Those of a variable under the usual priors.
    least_cost: f64,
    most_cost: f64,
    shot: ShotProblem,
    flips: Vec<u64>,
}

#[derive(Debug)]
struct Table {
    check_keys: Vec<u64>,
    variable_keys: Vec<u64>,
    /// A row for each value of a key's lowest bits: the variables.
    buckets: SparseMatrix,
}

/// One fault or two.
struct Explanation {
    cost: f64,
    first: usize,
    second: Option<usize>,
}

impl Lookup {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            table: Arc::new(Table::new(problem)),
            degree: problem.graph().variables().max_row_weight(),
            least_cost: least_cost(problem),
            most_cost: most_cost(problem),
            shot: ShotProblem::new(problem),
            flips: vec![0; words::count(problem.observables().row_count())],
        }
    }

    pub(super) fn set_priors(&mut self, problem: &Problem) {
        self.least_cost = least_cost(problem);
        self.most_cost = most_cost(problem);
    }

    /// Of one or two faults, how many a syndrome of this weight takes at least.
    #[inline]
    fn fewest_faults(&self, weight: usize) -> f64 {
        f64::from(1 + u8::from(weight > self.degree))
    }

    /// Whether the weights alone show that nothing is to be found. It has no branch to mispredict.
    #[inline]
    fn is_plainly_sound(&self, syndrome: &[u64], correction: &[u64]) -> bool {
        let weight = words::weight(syndrome);
        let least_cost = self.fewest_faults(weight) * self.least_cost;
        let is_cheap = words::weight(correction) as f64 * self.most_cost <= least_cost + MARGIN;
        is_cheap | (weight > 2 * self.degree)
    }

    /// Looks at each of these shots that BP had a part in.
    pub(super) fn run(&mut self, problem: &Problem, batch: &Batch, shots: &[usize], out: &mut Decodings) {
        let priors_are_alike = !batch.has_priors() && self.most_cost <= self.least_cost + MARGIN;
        for &index in shots {
            let (correction, report) = out.shot_mut(index);
            if priors_are_alike && self.is_plainly_sound(batch.syndromes().row_words(index), correction) {
                continue;
            }
            if report.iterations == 0 || !report.status.is_solved() {
                continue;
            }
            let shot = batch.shot(index);
            let weight = words::weight(shot.syndrome());
            if weight > 2 * self.degree {
                continue;
            }
            self.shot.load(problem, &shot);
            let problem = self.shot.problem();
            let cost = problem.cost(correction);
            let fewest_faults = self.fewest_faults(weight);
            let least_cost = if self.shot.changed().is_empty() { fewest_faults * self.least_cost } else { 0.0 };
            // A likely variable belongs in every correction that it can, however light the error.
            if cost <= least_cost + MARGIN || problem.has_likely_variables() {
                continue;
            }
            let likeliest = self.table.likeliest(problem, shot.syndrome());
            let Some(better) = likeliest.filter(|explanation| explanation.cost + MARGIN < cost) else { continue };

            let faults = std::iter::once(better.first).chain(better.second);
            self.flips.fill(0);
            words::support(correction)
                .chain(faults.clone())
                .for_each(|fault| problem.add_flips(fault, &mut self.flips));
            if self.flips.is_empty() || !words::is_zero(&self.flips) {
                report.confidence = Some(cost - better.cost);
                report.status = Status::Fallback;
            }
            correction.fill(0);
            faults.for_each(|fault| words::flip(correction, fault));
        }
    }
}

fn least_cost(problem: &Problem) -> f64 {
    problem.llrs().iter().copied().fold(f64::INFINITY, f64::min)
}

fn most_cost(problem: &Problem) -> f64 {
    problem.llrs().iter().copied().fold(0.0, f64::max)
}

impl Table {
    fn new(problem: &Problem) -> Self {
        let mut random = SplitMix64::seed_from_u64(0);
        let check_keys: Vec<_> = (0..problem.check_count()).map(|_| random.next_u64()).collect();
        let key_of = |checks: &[usize]| checks.iter().fold(0, |key, &check| key ^ check_keys[check]);
        let variable_keys: Vec<_> = problem.graph().variables().rows().map(key_of).collect();

        let mut order: Vec<_> = variable_keys.iter().zip(problem.llrs()).zip(0..).collect();
        order.sort_unstable_by(|((a, a_llr), a_index), ((b, b_llr), b_index)| {
            a.cmp(b).then(a_llr.total_cmp(b_llr)).then(a_index.cmp(b_index))
        });
        let kept = order.chunk_by(|((a, _), _), ((b, _), _)| a == b).flat_map(|twins| twins.iter().take(TWINS_KEPT));
        let bucket_count = problem.variable_count().next_power_of_two();
        let entries = kept.map(|&((&key, _), variable)| (key as usize & (bucket_count - 1), variable));
        let buckets = SparseMatrix::from_entries(bucket_count, problem.variable_count(), entries);
        Self { buckets: buckets.expect("each variable has one bucket"), check_keys, variable_keys }
    }

    fn variables_with(&self, key: u64) -> impl Iterator<Item = usize> {
        let bucket = self.buckets.row(key as usize & (self.buckets.row_count() - 1));
        bucket.iter().copied().filter(move |&variable| self.variable_keys[variable] == key)
    }

    /// Two sets of checks share a key with probability 2⁻⁶⁴, which is neglected.
    fn likeliest(&self, problem: &Problem, syndrome: &[u64]) -> Option<Explanation> {
        let key = words::support(syndrome).fold(0, |key, check| key ^ self.check_keys[check]);
        let candidates = words::support(syndrome).map(|check| problem.graph().variables_of(check));
        let llrs = problem.llrs();
        let singles = self.variables_with(key).map(|first| Explanation { cost: llrs[first], first, second: None });
        let pairs = candidates.min_by_key(|variables| variables.len())?.iter().flat_map(|&first| {
            let seconds = self.variables_with(key ^ self.variable_keys[first]);
            seconds.map(move |second| Explanation { cost: llrs[first] + llrs[second], first, second: Some(second) })
        });
        singles.chain(pairs).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }
}
