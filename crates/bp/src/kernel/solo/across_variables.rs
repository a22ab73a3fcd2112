//! The serial schedule, on up to eight variables at a time.
//!
//! Variables that share no check cannot hear each other's update, so they can take their turns together. Such a
//! *group* fills a vector, with a further vector for the first edge of each of its variables, one for the second, and so
//! on. The two passes are those of [`serial`](crate::kernel::serial): suffixes are handed backward along each row, and
//! prefixes forward. Each handing is a fixed [route](Routes) between the vectors of two groups.
//!
//! With c₀ on v₀ and v₂, and c₁ on v₁, v₂ and v₃:
//!
//! ```text
//! group        edges' vector     takes its prefixes from     and its suffixes from
//! [v₀, v₁]     0  [c₀, c₁]       the syndrome                [vector 2, vector 3]
//!              1  [–,  –]
//! [v₂, –]      2  [c₀, –]        [vector 0, –]               nowhere: v₂ closes c₀
//!              3  [c₁, –]        [vector 0, –]               [vector 4, –]
//! [v₃, –]      4  [c₁, –]        [vector 3, –]               nowhere
//! ```
//!
//! A lane without an edge has the prefix 0, so its message is 0. The gross code's 144 variables make 27 groups.

use std::ops::Range;
use std::sync::Arc;

use gf2::{SparseMatrix, words};

use super::across::{Across, SILENCE};
use crate::Schedule;
use crate::engine::Plan;
use crate::kernel::clock::Clock;
use crate::kernel::independent_order;
use crate::kernel::serial::extend;
use crate::vector::{Routes, Simd};

/// The numbers of edges a variable for which the loops are compiled. Up to 6, no sum can overflow.
const DEGREES: [usize; 3] = [3, 4, 6];
/// With fewer variables in the average group, the routes cost more than they save.
const LEAST_MEAN_GROUP: usize = 3;

#[derive(Clone)]
pub(in crate::kernel) struct AcrossVariables<S: Simd> {
    tables: Arc<Tables<S>>,
    syndrome: Vec<u64>,
    watched: Range<usize>,
    /// For each group.
    priors: Vec<S::Vector>,
    posteriors: Vec<S::Vector>,
    /// For each vector of edges. On the first edge of a row, −1 if it is violated and else 1. Elsewhere 0.
    openings: Vec<S::Vector>,
    replies: Vec<S::Vector>,
    suffixes: Vec<S::Vector>,
    /// What each edge hands on, in the pass at hand.
    handed: Vec<S::Vector>,
}

/// A *place* counts lanes from the start of the groups' vectors, or of the edges'.
struct Tables<S: Simd> {
    /// The vectors of edges in each group.
    degree: usize,
    from_previous: Routes<S>,
    from_next: Routes<S>,
    /// Between the variables in order and in their groups.
    to_groups: Routes<S>,
    to_order: Routes<S>,
    /// For each check, the places of its variables, and the place of its first edge.
    rows: SparseMatrix,
    first_edges: Vec<Option<usize>>,
    /// The openings of the zero syndrome.
    quiet_openings: Vec<S::Vector>,
}

/// The variables in an order that is as good as their own, cut where one shares a check with its group.
fn groups(columns: &SparseMatrix, lane_count: usize) -> Vec<Vec<usize>> {
    let mut groups = Vec::<Vec<usize>>::new();
    // For each check, how many groups there were when it was last met.
    let mut last_met = vec![0; columns.column_count()];
    for variable in independent_order(columns, |_| ()) {
        let checks = columns.row(variable);
        let is_independent = checks.iter().all(|&check| last_met[check] < groups.len());
        match groups.last_mut() {
            Some(group) if is_independent && group.len() < lane_count => group.push(variable),
            _ => groups.push(vec![variable]),
        }
        checks.iter().for_each(|&check| last_met[check] = groups.len());
    }
    groups
}

impl<S: Simd> Tables<S> {
    fn new(simd: S, plan: &Plan, groups: &[Vec<usize>], degree: usize) -> Self {
        let (rows, columns) = (plan.problem.graph().checks(), plan.problem.graph().variables());
        let mut variables = vec![None; groups.len() * S::LANES];
        let mut places = vec![None; columns.row_count()];
        let mut previous_edges = vec![None; variables.len() * degree];
        let mut next_edges = previous_edges.clone();
        let mut first_edges = vec![None; rows.row_count()];
        let mut last_edges: Vec<Option<usize>> = vec![None; rows.row_count()];
        let mut checks = Vec::new();
        for (group, members) in groups.iter().enumerate() {
            for (lane, &variable) in members.iter().enumerate() {
                variables[group * S::LANES + lane] = Some(variable);
                places[variable] = Some(group * S::LANES + lane);
                // In this order, the edges of one vector tend to follow those of one other, which keeps routes short.
                checks.clear();
                checks.extend(columns.row(variable));
                checks.sort_by_key(|&check: &usize| last_edges[check]);
                for (position, &check) in checks.iter().enumerate() {
                    let edge = (group * degree + position) * S::LANES + lane;
                    previous_edges[edge] = last_edges[check].replace(edge);
                    match previous_edges[edge] {
                        Some(previous) => next_edges[previous] = Some(edge),
                        None => first_edges[check] = Some(edge),
                    }
                }
            }
        }
        let mut quiet_openings = vec![simd.splat(0); groups.len() * degree];
        first_edges.iter().flatten().for_each(|&edge| lanes_mut::<S>(&mut quiet_openings)[edge] = 1);
        let row_places = rows.rows().map(|row| row.iter().filter_map(|&variable| places[variable]).collect::<Vec<_>>());
        Self {
            degree,
            from_previous: Routes::new(simd, &previous_edges),
            from_next: Routes::new(simd, &next_edges),
            to_groups: Routes::new(simd, &variables),
            to_order: Routes::new(simd, &places),
            rows: SparseMatrix::from_rows(variables.len(), row_places).expect("each variable has a place of its own"),
            first_edges,
            quiet_openings,
        }
    }
}

#[inline(always)]
fn lanes_mut<S: Simd>(vectors: &mut [S::Vector]) -> &mut [i16] {
    bytemuck::cast_slice_mut(vectors)
}

impl<S: Simd> AcrossVariables<S> {
    /// `None` unless it suits the plan.
    pub(in crate::kernel) fn new(simd: S, plan: &Plan) -> Option<Self> {
        if !S::PERMUTES || plan.schedule != Schedule::Serial || !plan.is_plain() {
            return None;
        }
        let columns = plan.problem.graph().variables();
        let degree = DEGREES.into_iter().find(|&degree| degree >= columns.max_row_weight())?;
        let groups = groups(columns, S::LANES);
        if groups.len() * LEAST_MEAN_GROUP > columns.row_count() {
            return None;
        }
        let for_groups = vec![simd.splat(0); groups.len()];
        let for_edges = vec![simd.splat(0); groups.len() * degree];
        Some(Self {
            tables: Arc::new(Tables::new(simd, plan, &groups, degree)),
            syndrome: Vec::new(),
            watched: 0..plan.problem.check_count(),
            priors: for_groups.clone(),
            posteriors: for_groups,
            openings: for_edges.clone(),
            replies: for_edges.clone(),
            suffixes: for_edges.clone(),
            handed: for_edges,
        })
    }

    /// Gives each edge the ⊞ of the old replies on the later edges of its row.
    #[inline(always)]
    fn pass_backward(&mut self, s: S) {
        let handed = &mut self.handed[..];
        let count = handed.len();
        let (suffixes, replies) = (&mut self.suffixes[..count], &self.replies[..count]);
        let routes = &self.tables.from_next.each()[..count];
        for vector in (0..count).rev() {
            let mut suffix = s.splat(SILENCE);
            routes[vector].gather(s, handed, &mut suffix);
            suffixes[vector] = suffix;
            handed[vector] = extend(s, replies[vector], suffix);
        }
    }

    #[inline(always)]
    fn pass_forward<const DEGREE: usize>(&mut self, s: S, scale: S::Vector, cap: S::Vector) {
        let handed = self.handed.as_chunks_mut::<DEGREE>().0;
        let count = handed.len();
        let (priors, posteriors) = (&self.priors[..count], &mut self.posteriors[..count]);
        let routes = &self.tables.from_previous.each().as_chunks::<DEGREE>().0[..count];
        let openings = &self.openings.as_chunks::<DEGREE>().0[..count];
        let suffixes = &self.suffixes.as_chunks::<DEGREE>().0[..count];
        let replies = &mut self.replies.as_chunks_mut::<DEGREE>().0[..count];
        for group in 0..count {
            let mut prefixes = [scale; DEGREE];
            let mut messages = [scale; DEGREE];

            // The checks' messages, and their sum.
            let mut posterior = priors[group];
            for edge in 0..DEGREE {
                prefixes[edge] = s.mul_wrapping(openings[group][edge], cap);
                routes[group][edge].gather(s, handed.as_flattened(), &mut prefixes[edge]);
                messages[edge] = s.mul_fraction(extend(s, prefixes[edge], suffixes[group][edge]), scale);
                posterior = s.add_wrapping(posterior, messages[edge]);
            }

            // Each check hears what the others said, and its prefix takes that in.
            for edge in 0..DEGREE {
                let reply = s.sub_wrapping(posterior, messages[edge]);
                replies[group][edge] = reply;
                handed[group][edge] = extend(s, prefixes[edge], reply);
            }
            posteriors[group] = posterior;
        }
    }
}

impl<S: Simd> Across<S> for AcrossVariables<S> {
    fn watch(&mut self, checks: Range<usize>) {
        self.watched = checks;
    }

    fn set_syndrome(&mut self, syndrome: &[u64]) {
        syndrome.clone_into(&mut self.syndrome);
        self.openings.copy_from_slice(&self.tables.quiet_openings);
        // A packed syndrome may have bits beyond the last check.
        for edge in words::support(syndrome).filter_map(|check| *self.tables.first_edges.get(check)?) {
            lanes_mut::<S>(&mut self.openings)[edge] = -1;
        }
    }

    #[inline(always)]
    fn begin(&mut self, s: S, priors: &[S::Vector]) {
        self.tables.to_groups.gather(s, priors, 0, &mut self.priors);
        for (replies, &prior) in self.replies.chunks_exact_mut(self.tables.degree).zip(&self.priors) {
            replies.fill(prior);
        }
    }

    #[inline(always)]
    fn sweep(&mut self, s: S, clock: &Clock<S>, cap: i16, _priors: &[S::Vector], _posteriors: &mut [S::Vector]) {
        self.pass_backward(s);
        match self.tables.degree {
            3 => self.pass_forward::<3>(s, clock.scale, s.splat(cap)),
            4 => self.pass_forward::<4>(s, clock.scale, s.splat(cap)),
            _ => self.pass_forward::<6>(s, clock.scale, s.splat(cap)),
        }
    }

    #[inline(always)]
    fn publish(&self, s: S, posteriors: &mut [S::Vector]) {
        self.tables.to_order.gather(s, &self.posteriors, 0, posteriors);
    }

    #[inline(always)]
    fn is_violated(&mut self, _: S) -> bool {
        let posteriors: &[i16] = bytemuck::cast_slice(&self.posteriors);
        self.watched.clone().any(|check| {
            let signs = self.tables.rows.row(check).iter().fold(0, |signs, &place| signs ^ posteriors[place]);
            (signs < 0) != words::get(&self.syndrome, check)
        })
    }
}
