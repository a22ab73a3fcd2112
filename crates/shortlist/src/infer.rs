//! Inferring: the heaviest class among the corrections that a shortlist allows, and its rivals. No BP runs here.

use std::slice;

use bp::{Backend, Error};
use trellis::{Beam, Elimination, Fault, Instructions, Trellis, cost};

use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::layout::{Layout, Side};
use crate::propose::{SideList, SideSuspect, WindowList};

const FAULTS_ARE_VALID: &str = "the faults are the problem's, and the beams are in range";

#[derive(Clone, Debug)]
pub(crate) struct Inference {
    elimination: Elimination,
    trellis: Trellis<Vectors>,
    /// The parts that the last elimination or window chose.
    chosen: Vec<usize>,
}

/// Lends the trellis the vector instructions of BP's back end.
#[derive(Clone, Copy, Debug)]
struct Vectors(Backend);

impl Instructions for Vectors {
    #[inline(always)]
    fn enable(&self, sweep: impl FnOnce()) {
        self.0.enable(sweep).expect("the initial BP was built for the same back end");
    }
}

impl Inference {
    pub(crate) fn new(layout: &Layout, backend: Option<Backend>) -> Result<Self, Error> {
        let vectors = Vectors(backend.map_or_else(Backend::detect, Ok)?);
        Ok(Self {
            elimination: Elimination::new(layout.check_count()),
            trellis: Trellis::with_slices(layout.check_slices.clone(), vectors),
            chosen: Vec::new(),
        })
    }

    /// Corrects a side by elimination, if its suspects hold a single class. Returns whether it did.
    ///
    /// On an observed side the strong suspects must explain the syndrome by themselves.
    pub(crate) fn eliminate(
        &mut self,
        beliefs: &Beliefs,
        side: &Side,
        list: &mut SideList,
        correction: &mut Correction,
    ) -> bool {
        let layout = beliefs.layout;
        let (strong, weak) = split_off_strong(&mut list.suspects, beliefs);
        self.elimination.clear();
        strong.sort_unstable();
        if self.finds_logical(layout, strong) {
            return false;
        }
        let strong_explain = self.solve(side, correction);
        let is_settled = match (side.is_observed, strong_explain) {
            (true, true) => !self.finds_logical(layout, weak),
            (true, false) => false,
            (false, true) => true,
            (false, false) => {
                weak.sort_unstable();
                !self.finds_logical(layout, weak) && self.solve(side, correction)
            }
        };
        if is_settled {
            self.chosen.iter().for_each(|&part| correction.flip(layout, part));
        }
        is_settled
    }

    /// Adds suspects to the elimination until they make a logical operator. Returns whether they do.
    fn finds_logical(&mut self, layout: &Layout, suspects: &[SideSuspect]) -> bool {
        suspects.iter().any(|suspect| {
            let fault = part_as_fault(layout, suspect.part as usize, 0);
            self.elimination.add(fault).expect(FAULTS_ARE_VALID)
        })
    }

    /// Whether the suspects so far explain a side. If so, `chosen` says how.
    fn solve(&mut self, side: &Side, correction: &Correction) -> bool {
        let solution = self.elimination.solve(correction.residual(), &side.checks).expect(FAULTS_ARE_VALID);
        self.chosen.clear();
        self.chosen.extend(solution.unwrap_or_default());
        solution.is_some()
    }

    /// Corrects a side with the trellis, and notes its rivals. Returns the parts that it flipped.
    pub(crate) fn on_side(
        &mut self,
        beliefs: &Beliefs,
        list: &SideList,
        beam: Beam,
        correction: &mut Correction,
    ) -> &[usize] {
        let layout = beliefs.layout;
        let parts = list.suspects.iter().map(|suspect| suspect.part as usize);
        let faults = parts.map(|part| part_as_fault(layout, part, list.cost(beliefs, part)));
        let verdict = self.trellis.infer(faults, correction.residual(), beam).expect(FAULTS_ARE_VALID);
        verdict.chosen().iter().for_each(|&part| correction.flip(layout, part));
        verdict.rivals().for_each(|(gap, parts)| correction.doubts.add_rival(layout, gap, parts.iter().copied()));
        verdict.chosen()
    }

    /// Corrects a window with the trellis, and notes its rivals. Returns the parts of the faults that it chose.
    ///
    /// With a `slack`, a check on a side without observables may stay violated, at that many nats.
    pub(crate) fn in_window(
        &mut self,
        beliefs: &Beliefs,
        list: &WindowList,
        beam: Beam,
        slack: Option<f64>,
        correction: &mut Correction,
    ) -> &[usize] {
        let Beliefs { layout, problem, .. } = *beliefs;
        let listed = list.faults.iter().map(|&name| Fault {
            name,
            cost: cost::from_nats(problem.llrs()[name]),
            tag: layout.fault_tags[name],
            checks: problem.graph().checks_of(name),
        });
        let no_fault = problem.variable_count();
        let violations = list.unobserved_checks().iter().map_while(|check| {
            Some(Fault { name: no_fault, cost: cost::from_nats(slack?), tag: 0, checks: slice::from_ref(check) })
        });
        let verdict =
            self.trellis.infer(listed.chain(violations), correction.residual(), beam).expect(FAULTS_ARE_VALID);

        let parts_of =
            |&name: &usize| if name == no_fault { &[] } else { layout.parts.of_fault.row(name) }.iter().copied();
        for (gap, faults) in verdict.rivals() {
            correction.doubts.add_rival(layout, gap, faults.iter().flat_map(parts_of));
        }
        self.chosen.clear();
        self.chosen.extend(verdict.chosen().iter().flat_map(parts_of));
        self.chosen.iter().for_each(|&part| correction.flip(layout, part));
        &self.chosen
    }
}

#[inline]
fn part_as_fault(layout: &Layout, part: usize, cost: cost::Cost) -> Fault<'_> {
    Fault { name: part, cost, tag: layout.part_tags[part], checks: layout.parts.checks.row(part) }
}

/// Moves the strong suspects to the front. It swaps whether or not one is strong, which spares it a branch.
fn split_off_strong<'a>(
    suspects: &'a mut [SideSuspect],
    beliefs: &Beliefs,
) -> (&'a mut [SideSuspect], &'a mut [SideSuspect]) {
    let strong_bound = beliefs.strong_bound();
    let mut strong_count = 0;
    for index in 0..suspects.len() {
        let is_strong = suspects[index].posterior < strong_bound;
        suspects.swap(index, strong_count);
        strong_count += usize::from(is_strong);
    }
    suspects.split_at_mut(strong_count)
}
