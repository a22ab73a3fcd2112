//! The joint graph of one window, with only the parts and the Y faults that are plausible.
//!
//! On a bicycle circuit at low noise that is a twentieth of the whole graph.

use std::ops::Range;

use bp::PanelGraph;
use gf2::words;

use super::plausible::Plausible;
use crate::beliefs::Beliefs;

const ABSENT: u32 = u32::MAX;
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
    /// For each part of the problem: its posterior, but at least 0, less its prior LLR. It is infinite for one that is not here.
    evidence: Vec<f64>,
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
            evidence: vec![f64::INFINITY; part_count],
        }
    }

    /// Takes the parts of the `known` faults, the plausible parts, and their unions below `bound`.
    pub(super) fn build(
        &mut self,
        beliefs: &Beliefs,
        known: &[usize],
        plausible: &Plausible,
        bound: f64,
        window: &Range<usize>,
        syndrome: &[u64],
    ) {
        for part in self.parts.drain(..) {
            self.part_indices[part.original] = ABSENT;
            self.evidence[part.original] = f64::INFINITY;
        }
        for &part in known.iter().flat_map(|&fault| beliefs.layout.parts.of_fault.row(fault)) {
            self.add_part(beliefs, part, plausible.posterior(part));
        }
        self.known_count = self.parts.len();
        for &part in plausible.parts() {
            self.add_part(beliefs, part, plausible.posterior(part));
        }
        self.find_unions(beliefs, bound);

        self.graph.clear();
        self.add_variables(beliefs);
        self.add_checks(beliefs, window, syndrome);
    }

    #[inline]
    fn add_part(&mut self, beliefs: &Beliefs, original: usize, posterior: f64) {
        if self.part_indices[original] == ABSENT {
            self.part_indices[original] = self.parts.len() as u32;
            self.evidence[original] = posterior.max(0.0) - beliefs.part_problem.llrs()[original];
            self.parts.push(Part { original, definition: None });
        }
    }

    fn find_unions(&mut self, beliefs: &Beliefs, bound: f64) {
        self.unions.clear();
        let llrs = beliefs.problem.llrs();
        let first_side = &beliefs.layout.sides[0].parts;
        for (index, part) in self.parts.iter().enumerate().filter(|(_, part)| first_side.contains(&part.original)) {
            let room = bound - self.evidence[part.original];
            for union in beliefs.layout.parts.unions(part.original) {
                if llrs[union.fault] + self.evidence[union.other_part] < room {
                    let other_index = self.part_indices[union.other_part] as usize;
                    self.unions.push(Union { fault: union.fault, parts: [index, other_index] });
                }
            }
        }
    }

    /// A part's lone fault is no variable. It is the part's prior, or the slack of the check that defines the part.
    fn add_variables(&mut self, beliefs: &Beliefs) {
        let llrs = beliefs.problem.llrs();
        // Only whether there is one matters yet.
        self.unions.iter().flat_map(|union| union.parts).for_each(|index| self.parts[index].definition = Some(0));
        for part in &mut self.parts {
            let lone = leaning(beliefs.layout.parts.lone_cost(part.original, llrs));
            let variable = self.graph.add_variable(if part.definition.is_some() { 0.0 } else { lone });
            if let Some(definition) = &mut part.definition {
                *definition = self.graph.add_check(lone < 0.0, lone.abs(), false);
                self.graph.connect(*definition, variable);
            }
        }
        for union in &self.unions {
            let variable = self.graph.add_variable(leaning(llrs[union.fault]));
            let definitions = union.parts.iter().filter_map(|&index| self.parts[index].definition);
            definitions.for_each(|definition| self.graph.connect(definition, variable));
        }
    }

    /// The observed checks come last, so that they hear what the others have just learnt.
    fn add_checks(&mut self, beliefs: &Beliefs, window: &Range<usize>, syndrome: &[u64]) {
        let layout = beliefs.layout;
        for is_observed in [false, true] {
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

fn leaning(llr: f64) -> f64 {
    if llr.abs() < LEAN { LEAN } else { llr }
}
