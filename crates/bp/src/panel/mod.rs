//! Many members on one syndrome, on a graph that is made for that syndrome alone.
//!
//! [`Lanes`](crate::Lanes) prepares a graph once, and spreads shots over the lanes. A [`Panel`] spreads members over the
//! lanes, and takes a new [`PanelGraph`] in each run for a few nanoseconds an edge. That pays where a small part of a
//! large graph is in question.

mod graph;
mod group;

use std::fmt;
use std::sync::Arc;

pub use self::graph::PanelGraph;
use self::graph::{UNITS_PER_NAT, units};
use self::group::{AnyGroup, Group};
use crate::draws::{self, Draws, fraction};
use crate::lane_set::MAX_LANES;
use crate::vector::{Simd, Twice, WithSimd};
use crate::{Backend, Error, Member, Method, Precision, Scale, Schedule, Settings, Suspect};

/// [`Panel::MEMBERS`] runs of layered min-sum on one syndrome. They give the same bits on every [`Backend`].
///
/// ```
/// use bp::{Member, Method, Panel, PanelGraph, Scale, Schedule, Settings};
///
/// // One violated check, on a likely variable and an unlikely one.
/// let mut graph = PanelGraph::default();
/// let check = graph.add_check(true, f64::INFINITY, true);
/// for llr in [2.0, 9.0] {
///     let variable = graph.add_variable(llr);
///     graph.connect(check, variable);
/// }
///
/// let settings = Settings::new(Method::MinSum(Scale::Fixed(1.0)), Schedule::Layered, 5);
/// let members: Vec<_> = (0..32).map(|seed| Member::default().with_jitter(0.3).with_seed(seed)).collect();
/// let mut suspects = Vec::new();
/// let outcome = Panel::new(&settings, &members)?.run(&mut graph, Some(8), 0.0, &mut suspects);
/// assert_eq!((outcome.converged, outcome.iterations), (32, 1));
/// assert!(suspects.iter().map(|suspect| suspect.variable).eq([0]));
/// # Ok::<(), bp::Error>(())
/// ```
pub struct Panel {
    /// One for 32 lanes, and two for 16.
    groups: Vec<Box<dyn AnyGroup>>,
    /// For each leg, the draws of every member.
    legs: Arc<[[Draws<i16>; Self::MEMBERS]]>,
    has_memory: bool,
    scale: i16,
    iterations: u32,
    /// What the draws know each variable by, and then each check.
    keys: Arc<[Twice]>,
    /// For each variable, its lowest recorded posterior, if that is below the bound.
    lowest: Vec<i16>,
    /// The members that converged in the last run, and for each variable those of them that flipped it. A bit stands for each.
    converged: u32,
    flipped_by: Vec<u32>,
}

/// How a run of a [`Panel`] went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hearing {
    /// The members that satisfied the watched checks. Without a quorum, nobody looks.
    pub converged: usize,
    /// The iterations that each member ran.
    pub iterations: u32,
}

impl Panel {
    /// How many members a panel has.
    pub const MEMBERS: usize = MAX_LANES;

    /// `legs` holds the first leg of every member, then the second, and so on. Each lasts for the iterations of
    /// `settings`, which must be those of layered min-sum with a fixed scale.
    pub fn new(settings: &Settings, legs: &[Member]) -> Result<Self, Error> {
        settings.validate()?;
        legs.iter().try_for_each(Member::validate)?;
        let (Method::MinSum(Scale::Fixed(scale)), Schedule::Layered, Precision::I16) =
            (settings.method, settings.schedule, settings.precision)
        else {
            return Err(Error::Setting { name: "a panel's BP", requirement: "layered i16 min-sum at a fixed scale" });
        };
        let (whole_legs, rest) = legs.as_chunks::<{ Self::MEMBERS }>();
        Error::require(!legs.is_empty() && rest.is_empty(), "a panel's legs", "a positive multiple of 32 in number")?;
        let repeats_no_rows = legs.iter().all(|leg| leg.repeated_rows.is_empty());
        Error::require(repeats_no_rows, "a panel's legs", "free of repeated rows")?;
        Ok(Self {
            groups: settings.backend.map_or_else(Backend::detect, Ok)?.dispatch(Groups)?,
            legs: whole_legs.iter().map(|leg| leg.each_ref().map(Draws::of)).collect(),
            has_memory: legs.iter().any(|leg| leg.memory != (0.0, 0.0)),
            scale: fraction(scale),
            iterations: settings.iterations,
            keys: Arc::default(),
            lowest: Vec::new(),
            converged: 0,
            flipped_by: Vec::new(),
        })
    }

    /// Runs the members through all their legs, or until a `quorum` of them has converged.
    ///
    /// A member's posteriors are recorded when it first converges. If none does, or without a quorum, all are recorded
    /// at the end. `suspects` gets the variables with a record below `bound` nats, in order.
    pub fn run(
        &mut self,
        graph: &mut PanelGraph,
        quorum: Option<usize>,
        bound: f64,
        suspects: &mut Vec<Suspect>,
    ) -> Hearing {
        graph.sort_edges();
        let key_count = graph.priors.len() + graph.checks.len();
        if self.keys.len() < key_count {
            self.keys = draws::variable_keys(key_count.next_power_of_two());
        }
        self.lowest.clear();
        self.lowest.resize(graph.priors.len(), i16::MAX);
        self.converged = 0;
        self.flipped_by.clear();
        self.flipped_by.resize(graph.priors.len(), 0);

        let bound = units(bound);
        let outcome = self.run_legs(graph, quorum, bound);
        if outcome.converged == 0 {
            self.groups.iter().for_each(|group| group.record(u32::MAX, bound, &mut self.lowest));
        }
        let below = self.lowest.iter().enumerate().filter(|&(_, &lowest)| lowest < bound);
        suspects.clear();
        suspects.extend(below.map(|(variable, &lowest)| Suspect::new(variable, f64::from(lowest) / UNITS_PER_NAT)));
        outcome
    }

    /// The members that converged in the last run, with a bit for each.
    #[doc(hidden)]
    pub fn converged(&self) -> u32 {
        self.converged
    }

    /// For each variable, the members that flipped it when they converged in the last run.
    #[doc(hidden)]
    pub fn flipped_by(&self) -> &[u32] {
        &self.flipped_by
    }

    fn run_legs(&mut self, graph: &PanelGraph, quorum: Option<usize>, bound: i16) -> Hearing {
        let mut outcome = Hearing { converged: 0, iterations: 0 };
        let lane_count = Self::MEMBERS / self.groups.len();
        for (index, leg) in self.legs.iter().enumerate() {
            for (group, members) in self.groups.iter_mut().zip(leg.chunks(lane_count)) {
                group.begin_leg(graph, &self.keys, members, index == 0);
            }
            for _ in 0..self.iterations {
                outcome.iterations += 1;
                for (group, first) in self.groups.iter_mut().zip((0..).step_by(lane_count)) {
                    group.iterate(graph, self.has_memory.then_some(&self.keys), self.scale);
                    let lanes = if quorum.is_some() { group.newly_converged(graph) } else { 0 };
                    if lanes != 0 {
                        group.record(lanes, bound, &mut self.lowest);
                        group.record_flips(lanes, first, &mut self.flipped_by);
                        self.converged |= lanes << first;
                        outcome.converged += lanes.count_ones() as usize;
                    }
                }
                if quorum.is_some_and(|quorum| outcome.converged >= quorum) {
                    return outcome;
                }
            }
        }
        outcome
    }
}

struct Groups;

impl WithSimd for Groups {
    type Output = Vec<Box<dyn AnyGroup>>;

    fn call<S: Simd>(self, simd: S) -> Self::Output {
        (0..Panel::MEMBERS / S::LANES).map(|_| Group::new(simd).fork()).collect()
    }
}

impl Clone for Panel {
    fn clone(&self) -> Self {
        Self {
            groups: self.groups.iter().map(|group| group.fork()).collect(),
            legs: self.legs.clone(),
            keys: self.keys.clone(),
            lowest: Vec::new(),
            flipped_by: Vec::new(),
            ..*self
        }
    }
}

impl fmt::Debug for Panel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Panel").field("legs", &self.legs.len()).finish_non_exhaustive()
    }
}
