//! A review: decodes the regions in doubt again, on both sides at once, with a panel of members and a wide trellis.
//!
//! The members only propose. All that any of them suspects goes on the shortlist, with what the draft held, and the
//! trellis decides. So it can join the best of each member, wherever in the region that one was right.

use std::ops::Range;
use std::slice;

use bp::{Batch, Error, Panel, Suspect};

use super::cost;
use super::draft::Draft;
use super::glance::Scene;
use super::subgraph::Subgraph;
use super::trellis::{Beam, Entry, Trellis};

/// However low the effort, the shortlist has the faults below this many nats.
const LEAST_SUSPECT: f64 = 1.0;
/// A chosen part that no member flipped is a *surprise* of this many nats, plus its lowest posterior.
const SURPRISE: f64 = 1.0;
/// What that posterior is taken for, where no member suspected the part.
const UNSUSPECTED: f64 = 3.5;
/// An answer is trouble too if less than one part in this many of the quorum has converged.
const CREDIBLE_SHARE: usize = 3;
/// Members that converged give a short list, which can afford this many times the states. Fewer would lose their answers.
const CONVERGED_WIDENING: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Review {
    pub(super) scope: Scope,
    pub(super) panel: Panel,
    /// How many members must converge for the panel to stop early. With `None` they need not converge at all.
    pub(super) quorum: Option<usize>,
}

/// How far a review looks. All but the margin and the beam are in nats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    /// Beside trouble, it takes up the rivals that are closer than this.
    pub(super) close: f64,
    /// The slices that it reopens on either side of a doubt.
    pub(super) margin: usize,
    /// The panel's graph has what the glance puts up to this far above its bound.
    pub(super) plausible: f64,
    /// The shortlist has the faults that a member puts below this. Those on a side without observables matter less,
    /// and must be below half of it.
    pub(super) suspect: f64,
    pub(super) beam: Beam,
    /// If no member has converged, surprises that add up to this in one region are trouble. With `None`, all of it is.
    pub(super) patience: Option<f64>,
    /// The cost of leaving a check violated on a side without observables, if that is allowed.
    ///
    /// Members converge without that side, so a shortlist of their faults alone may have no way to explain it. The
    /// trellis would then give up their answer on the side that matters, to mend the one that does not.
    pub(super) slack: Option<f64>,
}

impl Scope {
    pub(super) fn scaled(self, effort: f64) -> Self {
        Self {
            close: self.close + effort.ln(),
            plausible: self.plausible + effort.ln(),
            suspect: (self.suspect + effort.ln() / 2.0).max(LEAST_SUSPECT),
            beam: self.beam.scaled(effort),
            ..self
        }
    }

    fn stretched(self, stretch: f64) -> Self {
        Self {
            close: self.close * stretch,
            margin: self.margin,
            plausible: self.plausible * stretch,
            suspect: self.suspect * stretch,
            beam: self.beam.stretched(stretch),
            patience: self.patience.map(|patience| patience * stretch),
            slack: self.slack.map(|slack| slack * stretch),
        }
    }
}

/// The memory that all reviews share.
#[derive(Clone, Debug)]
pub(super) struct Reviewer {
    regions: Vec<Range<usize>>,
    subgraph: Subgraph,
    suspects: Vec<Suspect>,
    shortlist: Vec<usize>,
    /// The parts that the trellis chose.
    chosen: Vec<usize>,
}

impl Reviewer {
    pub(super) fn new(check_count: usize, part_count: usize) -> Self {
        let subgraph = Subgraph::new(check_count, part_count);
        Self { regions: Vec::new(), subgraph, suspects: Vec::new(), shortlist: Vec::new(), chosen: Vec::new() }
    }

    /// Returns the iterations of all members together.
    pub(super) fn run(
        &mut self,
        review: &mut Review,
        batch: &Batch,
        scene: &Scene,
        trellis: &mut Trellis,
        draft: &mut Draft,
    ) -> Result<u32, Error> {
        let scope = review.scope.stretched(scene.stretch);
        draft.find_regions(cost::from_nats(scope.close), scope.margin, scene.layout, &mut self.regions);
        if self.regions.is_empty() {
            return Ok(0);
        }
        let mut iterations = 0u32;
        for index in 0..self.regions.len() {
            batch.check_interrupt()?;
            self.subgraph.build(scene, draft, &self.regions[index], scene.bound + scope.plausible);
            let hearing = review.panel.run(&mut self.subgraph.graph, review.quorum, scope.suspect, &mut self.suspects);
            iterations = iterations.saturating_add(hearing.iterations * Panel::MEMBERS as u32);
            // Members that should have converged and did not would only crowd a sound correction out of the beam.
            let keeps_draft =
                review.quorum.is_some() && hearing.converged == 0 && self.subgraph.violated_before.is_empty();
            self.draw_up_shortlist(scene, (!keeps_draft).then_some(scope.suspect));
            let width = scope.beam.width * if hearing.converged > 0 { CONVERGED_WIDENING } else { 1 };
            self.decide(scene, Beam { width, ..scope.beam }, scope.slack, trellis, draft);
            let is_credible = review.quorum.is_some_and(|quorum| hearing.converged * CREDIBLE_SHARE >= quorum);
            match scope.patience {
                _ if is_credible => {}
                Some(patience) if hearing.converged == 0 => self.note_surprises(scene, patience, draft),
                _ => self.doubt_all(scene, draft),
            }
        }
        draft.take_stock(scene.layout);
        Ok(iterations)
    }

    /// Lists what the draft held, and with a `bound` the suspects too.
    fn draw_up_shortlist(&mut self, scene: &Scene, bound: Option<f64>) {
        let Subgraph { parts, held_count, unions, .. } = &self.subgraph;
        let lone_fault = |index: usize| scene.layout.parts.lone_fault(parts[index].original, scene.problem.llrs());
        let is_held = |pair: [usize; 2]| pair.iter().all(|index| index < held_count);
        self.shortlist.clear();
        self.shortlist.extend((0..*held_count).map(lone_fault));
        self.shortlist.extend(unions.iter().filter(|union| is_held(union.parts)).map(|union| union.fault));
        let Some(bound) = bound else { return };
        for &Suspect { variable, llr, .. } in self.suspects.iter().filter(|suspect| suspect.variable >= *held_count) {
            if let Some(part) = parts.get(variable) {
                let matters = scene.layout.is_observed(part.original) || llr < bound / 2.0;
                self.shortlist.extend(matters.then(|| lone_fault(variable)));
            } else {
                let union = unions[variable - parts.len()];
                self.shortlist.extend((!is_held(union.parts)).then_some(union.fault));
            }
        }
    }

    fn decide(&mut self, scene: &Scene, beam: Beam, slack: Option<f64>, trellis: &mut Trellis, draft: &mut Draft) {
        let Scene { layout, problem, .. } = *scene;
        let entry = |&name: &usize| Entry {
            name,
            cost: cost::from_nats(problem.llrs()[name]),
            tag: layout.fault_tags[name],
            checks: problem.graph().checks_of(name),
        };
        let no_fault = problem.variable_count();
        let violations = self.subgraph.unobserved_checks.iter().map_while(|check| {
            Some(Entry { name: no_fault, cost: cost::from_nats(slack?), tag: 0, checks: slice::from_ref(check) })
        });
        let verdict = trellis.infer(self.shortlist.iter().map(entry).chain(violations), draft.residual(), beam);
        let parts_of =
            |&name: &usize| if name == no_fault { &[] } else { layout.parts.of_fault.row(name) }.iter().copied();
        verdict.rivals().for_each(|(gap, faults)| draft.add_rival(layout, gap, faults.iter().flat_map(parts_of)));
        self.chosen.clear();
        self.chosen.extend(verdict.chosen.iter().flat_map(parts_of));
        self.chosen.iter().for_each(|&part| draft.flip(layout, part));
    }

    fn doubt_all(&self, scene: &Scene, draft: &mut Draft) {
        let observed = self.chosen.iter().filter(|&&part| scene.layout.is_observed(part));
        observed.for_each(|&part| draft.add_trouble(scene.layout.slice_of(part)));
    }

    /// Where the beam or the shortlist misses the truth, the trellis pieces an answer together from unlikely parts.
    /// A single one of those is more often a tie that no member happened to break that way.
    fn note_surprises(&self, scene: &Scene, patience: f64, draft: &mut Draft) {
        // Two Y faults may share a part, which then has not flipped.
        let counts = |part: usize, draft: &Draft| scene.layout.is_observed(part) && draft.has(part);
        let surprises = self.chosen.iter().filter(|&&part| counts(part, draft)).map(|&part| self.surprise(scene, part));
        if surprises.sum::<f64>() < patience {
            return;
        }
        for &part in &self.chosen {
            if counts(part, draft) && self.surprise(scene, part) > 0.0 {
                draft.add_trouble(scene.layout.slice_of(part));
            }
        }
    }

    fn surprise(&self, scene: &Scene, part: usize) -> f64 {
        let place = self.suspects.binary_search_by_key(&self.subgraph.index_of(part), |suspect| suspect.variable);
        let lowest = place.map_or(UNSUSPECTED * scene.stretch, |place| self.suspects[place].llr);
        if lowest < 0.0 { 0.0 } else { lowest + SURPRISE * scene.stretch }
    }
}
