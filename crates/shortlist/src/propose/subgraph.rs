//! The joint graph of one window, with only the parts and the Y faults that are plausible.
//!
//! On a bicycle circuit at low noise that is a twentieth of the whole graph, and the members do as well on it.

use std::ops::Range;

use bp::PanelGraph;
use gf2::words;

use crate::beliefs::Beliefs;
use crate::correction::Correction;

const ABSENT: u32 = u32::MAX;
/// An erased variable leans this many nats towards no flip, as BP could not choose among several that hear nothing.
const LEAN: f64 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct Subgraph {
    /// Its variables are the parts and then the unions.
    pub(super) graph: PanelGraph,
    /// Those that the correction held come first.
    pub(super) parts: Vec<Part>,
    pub(super) held_count: usize,
    pub(super) unions: Vec<Union>,
    /// The checks of the problem that it has from a side without observables.
    pub(super) unobserved_checks: Vec<usize>,
    /// The observed checks that the correction left violated, of those that the window touches.
    pub(super) violated_before: Vec<usize>,
    /// For each part and each check of the problem, its index here. That of a check holds only within the window.
    part_indices: Vec<u32>,
    check_indices: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub(super) original: usize,
    /// Its posterior, but at least 0, less its prior LLR.
    evidence: f64,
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
            held_count: 0,
            unions: Vec::new(),
            unobserved_checks: Vec::new(),
            violated_before: Vec::new(),
            part_indices: vec![ABSENT; part_count],
            check_indices: vec![ABSENT; check_count],
        }
    }

    /// Reopens a window of the correction, and takes what it held there and all else that the initial BP puts below `bound`.
    pub(super) fn build(&mut self, beliefs: &Beliefs, correction: &mut Correction, window: &Range<usize>, bound: f64) {
        self.parts.drain(..).for_each(|part| self.part_indices[part.original] = ABSENT);
        let checks = touched(beliefs, window).flat_map(|slice| beliefs.layout.checks_by_slice.row(slice));
        self.violated_before.clear();
        self.violated_before.extend(
            checks
                .filter(|&&check| words::get(correction.residual(), check) && beliefs.layout.check_is_observed(check)),
        );
        correction.reopen(beliefs.layout, window, |part| self.add_part(beliefs, part, beliefs.posterior(part)));
        self.held_count = self.parts.len();
        for &part in window.clone().flat_map(|slice| beliefs.layout.parts_by_slice.row(slice)) {
            let posterior = beliefs.posterior(part);
            if posterior < bound {
                self.add_part(beliefs, part, posterior);
            }
        }
        self.find_unions(beliefs, bound);

        self.graph.clear();
        self.add_variables(beliefs);
        self.add_checks(beliefs, window, correction.residual());
    }

    /// The index here of a part that the subgraph has.
    pub(super) fn index_of(&self, part: usize) -> usize {
        self.part_indices[part] as usize
    }

    #[inline]
    fn add_part(&mut self, beliefs: &Beliefs, original: usize, posterior: f64) {
        if self.part_indices[original] == ABSENT {
            self.part_indices[original] = self.parts.len() as u32;
            let evidence = posterior.max(0.0) - beliefs.part_llrs[original];
            self.parts.push(Part { original, evidence, definition: None });
        }
    }

    fn find_unions(&mut self, beliefs: &Beliefs, bound: f64) {
        self.unions.clear();
        let first_side = &beliefs.layout.sides[0].parts;
        for (index, part) in self.parts.iter().enumerate().filter(|(_, part)| first_side.contains(&part.original)) {
            for union in beliefs.layout.parts.unions(part.original) {
                let other_index = self.part_indices[union.other_part] as usize;
                let Some(other) = self.parts.get(other_index) else { continue };
                if beliefs.problem.llrs()[union.fault] + part.evidence + other.evidence < bound {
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
        self.unobserved_checks.clear();
        for is_observed in [false, true] {
            for slice in touched(beliefs, window) {
                let is_inner = slice < window.end && (slice > window.start || slice == 0);
                let checks = layout.checks_by_slice.row(slice).iter();
                for &check in checks.filter(|&&check| layout.check_is_observed(check) == is_observed) {
                    // Where parts outside the window have left a check violated, none inside may be able to mend it.
                    let is_watched = is_observed && (is_inner || !self.violated_before.contains(&check));
                    let index = self.graph.add_check(words::get(syndrome, check), f64::INFINITY, is_watched);
                    self.check_indices[check] = index as u32;
                    self.unobserved_checks.extend((!is_observed).then_some(check));
                }
            }
        }
        for (variable, part) in self.parts.iter().enumerate() {
            for &check in layout.parts.checks.row(part.original) {
                self.graph.connect(self.check_indices[check] as usize, variable);
            }
        }
    }
}

/// The slices whose checks the parts of a window have.
fn touched(beliefs: &Beliefs, window: &Range<usize>) -> Range<usize> {
    window.start..(window.end + 1).min(beliefs.layout.slice_count())
}

fn leaning(llr: f64) -> f64 {
    if llr.abs() < LEAN { LEAN } else { llr }
}
