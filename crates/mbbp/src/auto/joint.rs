//! The joint graph of GARI (arXiv:2510.14060), for noise with Y faults.
//!
//! A Y fault ties an X fault to a Z fault, and on the plain graph the three form many 4-cycles. Here each fault is
//! split into its *part* on either side of the checks. Each distinct part is a new variable with no prior of its own,
//! and a defining row makes it the XOR of the faults that contain it. The original checks touch only the parts.
//!
//! ```text
//!             faults  parts
//! defining  [   U       I  ]  = 0
//! checks    [   0       D  ]  = syndrome      (the side that carries the observables last)
//! ```

use std::collections::HashMap;
use std::ops::Range;

use bp::Problem;
use gf2::{SparseMatrix, words};

use super::sides;

/// A check of the side without observables may stay violated, at the cost of a fault with this prior.
const VIOLATION_PRIOR: f64 = 0.03;

pub(super) struct Joint {
    graph: Problem,
    /// The rows of `graph` that a member must satisfy.
    watched: Range<usize>,
    /// The row of `graph` for each check.
    rows: Vec<usize>,
    /// The checks against the parts, each with the probability that it occurs in any fault.
    parts: Problem,
    /// For each part, the likeliest fault that consists of it alone.
    lone_faults: Vec<usize>,
    /// For each part of the first side: a part of the second, the fault made of both, and the cost that it saves.
    unions: Vec<Vec<(usize, usize, f64)>>,
    /// The problem with a further variable on each unwatched check, so that every candidate has the syndrome.
    scoring: Problem,
    /// That variable for each check.
    slack: Vec<Option<usize>>,
    fault_count: usize,
    is_open: Vec<u64>,
    matches: Vec<(f64, usize, usize, usize)>,
    residual: Vec<u64>,
}

/// The distinct parts, first side first, as rows of checks; and each fault's part on either side.
fn split(problem: &Problem, sides: &[usize]) -> Option<(SparseMatrix, Vec<[Option<usize>; 2]>)> {
    let mut parts = SparseMatrix::zeros(0, problem.check_count());
    let mut parts_of = vec![[None; 2]; problem.variable_count()];
    let mut known = HashMap::new();
    for side in 0..2 {
        for (checks, fault_parts) in problem.graph().variables().rows().zip(&mut parts_of) {
            let part: Vec<_> = checks.iter().copied().filter(|&check| sides[check] == side).collect();
            if !part.is_empty() {
                if !known.contains_key(&part) {
                    parts.push_row(&part).ok()?;
                }
                fault_parts[side] = Some(*known.entry(part).or_insert(parts.row_count() - 1));
            }
        }
    }
    Some((parts, parts_of))
}

impl Joint {
    /// `None` unless the checks have two sides, some fault touches both, and every part also occurs alone.
    /// With `may_leave_a_side`, members need not satisfy a side that carries no observable.
    pub(super) fn find(problem: &Problem, may_leave_a_side: bool) -> Option<Self> {
        let (graph, llrs, fault_count) = (problem.graph(), problem.llrs(), problem.variable_count());
        if llrs.iter().any(|&llr| llr < 0.0) {
            return None;
        }
        let mut sides = sides::find(problem)?;
        let carries = [0, 1].map(|side| {
            let is_within = |checks: &[usize]| !checks.is_empty() && checks.iter().all(|&check| sides[check] == side);
            problem.observables().rows().flatten().any(|&fault| is_within(graph.checks_of(fault)))
        });
        sides.iter_mut().for_each(|side| *side ^= usize::from(carries == [true, false]));
        let (part_checks, parts_of) = split(problem, &sides)?;
        let part_count = part_checks.row_count();

        let mut lone_faults = vec![None; part_count];
        let mut part_priors = vec![0.0; part_count];
        for (fault, (parts, prior)) in parts_of.iter().zip(problem.priors()).enumerate() {
            parts.iter().flatten().for_each(|&part| part_priors[part] += prior * (1.0 - 2.0 * part_priors[part]));
            if let [Some(part), None] | [None, Some(part)] = *parts {
                lone_faults[part] =
                    lone_faults[part].filter(|&other: &usize| llrs[other] <= llrs[fault]).or(Some(fault));
            }
        }
        let lone_faults: Vec<_> = lone_faults.into_iter().collect::<Option<_>>()?;
        let mut unions = vec![Vec::new(); part_count];
        for (fault, parts) in parts_of.iter().enumerate() {
            if let [Some(first), Some(second)] = *parts {
                let (a, b) = (llrs[lone_faults[first]], llrs[lone_faults[second]]);
                // `lift` takes a lone fault to be the cheapest way to make its part.
                if (a - b).abs() > llrs[fault] {
                    return None;
                }
                unions[first].push((second, fault, a + b - llrs[fault]));
            }
        }
        if unions.iter().all(Vec::is_empty) {
            return None;
        }

        let parts = Problem::new(part_checks.transpose(), part_priors).ok()?;
        let mut order: Vec<_> = (0..sides.len()).collect();
        order.sort_by_key(|&check| sides[check]);
        let mut rows = vec![0; sides.len()];
        order.iter().enumerate().for_each(|(place, &check)| rows[check] = part_count + place);
        let unwatched = &order[..if carries[0] == carries[1] || !may_leave_a_side {
            0
        } else {
            order.partition_point(|&check| sides[check] == 0)
        }];
        let mut slack = vec![None; sides.len()];
        unwatched.iter().enumerate().for_each(|(place, &check)| slack[check] = Some(fault_count + place));
        Some(Self {
            graph: augmented(problem, &parts, &parts_of, &order)?,
            watched: part_count + unwatched.len()..part_count + sides.len(),
            scoring: with_slack(problem, unwatched)?,
            is_open: vec![0; words::count(part_count)],
            residual: vec![0; words::count(sides.len())],
            matches: Vec::new(),
            rows,
            parts,
            lone_faults,
            unions,
            slack,
            fault_count,
        })
    }

    pub(super) fn graph(&self) -> (&Problem, Range<usize>) {
        (&self.graph, self.watched.clone())
    }

    pub(super) fn parts(&self) -> &Problem {
        &self.parts
    }

    pub(super) fn lone_faults(&self) -> &[usize] {
        &self.lone_faults
    }

    pub(super) fn scoring(&self) -> &Problem {
        &self.scoring
    }

    /// Sets the bits of a syndrome in a zeroed syndrome of the joint graph.
    pub(super) fn widen(&self, syndrome: &[u64], wide: &mut [u64]) {
        words::support(syndrome).for_each(|check| words::flip(wide, self.rows[check]));
    }

    /// Turns the parts of a decision into faults, and joins two parts into one fault wherever that is likelier.
    pub(super) fn lift(&mut self, decision: &[u64], syndrome: &[u64], candidate: &mut [u64]) {
        let parts = words::support(decision).filter_map(|variable| variable.checked_sub(self.fault_count));
        self.is_open.fill(0);
        self.residual.copy_from_slice(syndrome);
        for part in parts {
            words::flip(&mut self.is_open, part);
            self.parts.graph().checks_of(part).iter().for_each(|&check| words::flip(&mut self.residual, check));
        }
        self.matches.clear();
        for first in words::support(&self.is_open) {
            let unions = self.unions[first].iter().filter(|union| union.2 > 0.0 && words::get(&self.is_open, union.0));
            self.matches.extend(unions.map(|&(second, fault, saving)| (saving, fault, first, second)));
        }
        self.matches.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));

        candidate.fill(0);
        for &(_, fault, first, second) in &self.matches {
            if words::get(&self.is_open, first) && words::get(&self.is_open, second) {
                [first, second].into_iter().for_each(|part| words::flip(&mut self.is_open, part));
                words::flip(candidate, fault);
            }
        }
        let lone = words::support(&self.is_open).map(|part| self.lone_faults[part]);
        let violated = words::support(&self.residual).filter_map(|check| self.slack[check]);
        lone.chain(violated).for_each(|variable| words::flip(candidate, variable));
    }
}

fn augmented(problem: &Problem, parts: &Problem, parts_of: &[[Option<usize>; 2]], order: &[usize]) -> Option<Problem> {
    let (fault_count, part_count) = (problem.variable_count(), parts.variable_count());
    let contains = SparseMatrix::from_rows(part_count, parts_of.iter().map(|parts| parts.iter().flatten())).ok()?;
    let mut matrix = contains.transpose().hstack(&SparseMatrix::identity(part_count)).ok()?;
    for &check in order {
        matrix.push_row(parts.graph().variables_of(check).iter().map(|part| fault_count + part)).ok()?;
    }
    Problem::new(matrix, [problem.priors(), &vec![0.5; part_count]].concat()).ok()
}

fn with_slack(problem: &Problem, checks: &[usize]) -> Option<Problem> {
    let slack = SparseMatrix::from_rows(problem.check_count(), checks.iter().map(|check| [check])).ok()?.transpose();
    let observables =
        problem.observables().hstack(&SparseMatrix::zeros(problem.observables().row_count(), checks.len()));
    let priors = [problem.priors(), &vec![VIOLATION_PRIOR; checks.len()]].concat();
    Problem::new(problem.graph().checks().hstack(&slack).ok()?, priors).ok()?.with_observables(observables.ok()?).ok()
}
