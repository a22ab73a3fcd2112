//! The graph of one window, with only the parts and the Y faults that are plausible.
//!
//! On a bicycle circuit at low noise that is a twentieth of the whole graph.

use std::ops::Range;

use bp::{PanelGraph, Suspect};
use gf2::words;
use trellis::cost::{self, Cost};

use super::plausible::Plausible;
use super::side::SideList;
use crate::beliefs::Beliefs;
use crate::layout::Sides;

const ABSENT: u32 = u32::MAX;
/// No union with such a part is plausible, whatever the bound.
const NO_EVIDENCE: Cost = Cost::MAX / 2;
/// An erased variable leans this many nats towards no flip, as BP could not choose among several that hear nothing.
const LEAN: f64 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct Subgraph {
    /// Its variables are the parts and then the unions.
    pub(super) graph: PanelGraph,
    /// Those of the known faults come first.
    pub(super) parts: Vec<Part>,
    pub(super) known_count: usize,
    pub(super) unions: Vec<Union>,
    /// For each part and each check of the problem, its index here. That of a check holds only within the window.
    part_indices: Vec<u32>,
    check_indices: Vec<u32>,
    /// For each part of the problem that is here: its posterior, but at least 0, less its prior LLR.
    evidence: Vec<Cost>,
    plausible: Plausible,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) original: usize,
    /// The check that makes it the XOR of its faults, if it has more than its lone one.
    definition: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Union {
    pub(super) fault: usize,
    cost: Cost,
    pub(super) parts: [usize; 2],
}

impl Union {
    /// Whether both its parts are among the first `count` of the subgraph.
    pub(super) fn lies_below(&self, count: usize) -> bool {
        self.parts.iter().all(|&index| index < count)
    }
}

impl Subgraph {
    pub(super) fn new(check_count: usize, part_count: usize) -> Self {
        Self {
            graph: PanelGraph::default(),
            parts: Vec::new(),
            known_count: 0,
            unions: Vec::new(),
            part_indices: vec![ABSENT; part_count],
            check_indices: vec![ABSENT; check_count],
            evidence: vec![NO_EVIDENCE; part_count],
            plausible: Plausible::default(),
        }
    }

    /// Takes the parts of the `known` faults and the plausible parts. Connect them next.
    pub(super) fn select_parts(
        &mut self,
        beliefs: &Beliefs,
        known: &[usize],
        bound: f64,
        window: &Range<usize>,
        sides: Sides,
        syndrome: &[u64],
    ) {
        let layout = beliefs.layout;
        for part in self.parts.drain(..) {
            self.part_indices[part.original] = ABSENT;
            self.evidence[part.original] = NO_EVIDENCE;
        }
        let known_parts = known.iter().flat_map(|&fault| layout.parts.of_fault.row(fault));
        for &part in known_parts.filter(|&&part| sides.include(layout.is_observed(part))) {
            self.add_part(beliefs, Suspect::new(part, beliefs.posterior(part)));
        }
        self.known_count = self.parts.len();
        self.plausible.find(beliefs, window, sides, syndrome, bound);
        for index in 0..self.plausible.parts.len() {
            self.add_part(beliefs, self.plausible.parts[index]);
        }
        self.graph.clear();
        self.unions.clear();
    }

    /// Adds the parts' unions below `bound`, and all checks.
    pub(super) fn connect_jointly(&mut self, beliefs: &Beliefs, bound: f64, window: &Range<usize>, syndrome: &[u64]) {
        self.find_unions(beliefs, bound);
        self.add_joint_variables(beliefs);
        self.add_checks(beliefs, window, Sides::Joint, syndrome);
    }

    /// Makes each part a variable of its own, and adds the observed checks.
    pub(super) fn connect_observed(
        &mut self,
        beliefs: &Beliefs,
        list: &SideList,
        window: &Range<usize>,
        syndrome: &[u64],
    ) {
        for part in &self.parts {
            self.graph.add_variable(leaning(list.cost(beliefs, part.original)));
        }
        self.add_checks(beliefs, window, Sides::Observed, syndrome);
    }

    #[inline]
    fn add_part(&mut self, beliefs: &Beliefs, Suspect { variable: original, llr, .. }: Suspect) {
        if self.part_indices[original] == ABSENT {
            self.part_indices[original] = self.parts.len() as u32;
            self.evidence[original] = cost::from_nats(llr).max(0) - beliefs.costs.of(original).any;
            self.parts.push(Part { original, definition: None });
        }
    }

    fn find_unions(&mut self, beliefs: &Beliefs, bound: f64) {
        let first_side = &beliefs.layout.sides[0].parts;
        let bound = if bound.is_finite() { cost::from_nats(bound) } else { NO_EVIDENCE / 2 };
        for (index, part) in self.parts.iter().enumerate().filter(|(_, part)| first_side.contains(&part.original)) {
            let room = bound - self.evidence[part.original];
            for (place, union) in beliefs.costs.unions(part.original).iter().enumerate() {
                let other_part = union.other_part as usize;
                if union.cost + self.evidence[other_part] < room {
                    let fault = beliefs.layout.parts.unions(part.original)[place].fault;
                    let parts = [index, self.part_indices[other_part] as usize];
                    self.unions.push(Union { fault, cost: union.cost, parts });
                }
            }
        }
    }

    /// A part's lone fault is no variable. It is the part's prior, or the slack of the check that defines the part.
    fn add_joint_variables(&mut self, beliefs: &Beliefs) {
        // Only whether there is one matters yet.
        self.unions.iter().flat_map(|union| union.parts).for_each(|index| self.parts[index].definition = Some(0));
        for part in &mut self.parts {
            let lone = leaning(beliefs.costs.of(part.original).lone);
            let variable = self.graph.add_variable(if part.definition.is_some() { 0.0 } else { lone });
            if let Some(definition) = &mut part.definition {
                *definition = self.graph.add_check(lone < 0.0, lone.abs(), false);
                self.graph.connect(*definition, variable);
            }
        }
        for union in &self.unions {
            let variable = self.graph.add_variable(leaning(union.cost));
            let definitions = union.parts.iter().filter_map(|&index| self.parts[index].definition);
            definitions.for_each(|definition| self.graph.connect(definition, variable));
        }
    }

    /// The observed checks come last, so that they hear what the others have just learnt.
    fn add_checks(&mut self, beliefs: &Beliefs, window: &Range<usize>, sides: Sides, syndrome: &[u64]) {
        let layout = beliefs.layout;
        for is_observed in [false, true].into_iter().filter(|&is_observed| sides.include(is_observed)) {
            let checks = layout.checks_touched_from(window);
            for check in checks.filter(|&check| layout.check_is_observed(check) == is_observed) {
                let index = self.graph.add_check(words::get(syndrome, check), f64::INFINITY, true);
                self.check_indices[check] = index as u32;
            }
        }
        for (variable, part) in self.parts.iter().enumerate() {
            for &check in layout.parts.checks.row(part.original) {
                self.graph.connect(self.check_indices[check] as usize, variable);
            }
        }
    }
}

fn leaning(cost: Cost) -> f64 {
    let llr = cost::to_nats(cost);
    if llr.abs() < LEAN { LEAN } else { llr }
}
