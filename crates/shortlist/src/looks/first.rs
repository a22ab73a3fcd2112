//! The first look: decodes all of its scope from the suspects of the initial BP, one side at a time.

use bp::Problem;
use bp::decoding::parts::Lifter;
use trellis::Beam;

use super::ladder;
use crate::beliefs::Beliefs;
use crate::correction::Correction;
use crate::doubts::Doubts;
use crate::infer::Inference;
use crate::layout::{Layout, Sides};
use crate::propose::SideList;
use crate::settings::Settings;

#[derive(Clone, Debug)]
pub(crate) struct FirstLook {
    beam: Beam,
    /// Whether elimination may settle an observed side.
    eliminates_observed: bool,
    pub(crate) list: SideList,
    lifter: Lifter,
    /// The parts that it chose on all sides, and the faults that make them.
    parts: Vec<usize>,
    faults: Vec<usize>,
}

impl FirstLook {
    pub(crate) fn new(layout: &Layout, problem: &Problem, settings: &Settings) -> Self {
        Self {
            beam: ladder::first_beam(settings.members.effort),
            // Elimination finds the class, but not its likeliest correction.
            eliminates_observed: settings.elimination && layout.has_classes,
            list: SideList::new(layout.parts.count()),
            lifter: Lifter::new(&layout.parts, problem.llrs()),
            parts: Vec::new(),
            faults: Vec::new(),
        }
    }

    pub(crate) fn set_priors(&mut self, layout: &Layout, problem: &Problem) {
        self.lifter = Lifter::new(&layout.parts, problem.llrs());
    }

    /// Adds to the correction faults that explain `syndrome`, which is packed and lies within the scope.
    pub(crate) fn run(
        &mut self,
        beliefs: &Beliefs,
        syndrome: &[u64],
        inference: &mut Inference,
        correction: &mut Correction,
        doubts: &mut Doubts,
    ) {
        self.predict(beliefs, syndrome, inference, doubts);
        self.complete(beliefs, syndrome, inference, correction, doubts);
    }

    /// The first half of a [`run`](Self::run): chooses the parts of the observed sides, which settle the class.
    pub(crate) fn predict(
        &mut self,
        beliefs: &Beliefs,
        syndrome: &[u64],
        inference: &mut Inference,
        doubts: &mut Doubts,
    ) -> &[usize] {
        self.parts.clear();
        self.list.begin();
        self.choose_parts(beliefs, Sides::Observed, syndrome, inference, doubts);
        &self.parts
    }

    /// The second half: chooses the other parts, and adds to the correction likely faults that make them all.
    pub(crate) fn complete(
        &mut self,
        beliefs: &Beliefs,
        syndrome: &[u64],
        inference: &mut Inference,
        correction: &mut Correction,
        doubts: &mut Doubts,
    ) {
        self.choose_parts(beliefs, Sides::Unobserved, syndrome, inference, doubts);
        self.parts.retain(|&part| beliefs.is_kept(part));
        let (parts, llrs, chosen) = (&beliefs.layout.parts, beliefs.problem.llrs(), self.parts.iter().copied());
        self.lifter.lift_quickly(parts, llrs, beliefs.priors_are_usual, chosen, |fault| self.faults.push(fault));
        correction.flip(beliefs, self.faults.drain(..));
    }

    fn choose_parts(
        &mut self,
        beliefs: &Beliefs,
        sides: Sides,
        syndrome: &[u64],
        inference: &mut Inference,
        doubts: &mut Doubts,
    ) {
        for side in beliefs.layout.sides.iter().filter(|side| sides.include(side.is_observed)) {
            self.list.propose(beliefs, side);

            // Elimination flips as little as it can, which is wrong for a variable that is likely to flip.
            let may_eliminate =
                !beliefs.problem.has_likely_variables() && (self.eliminates_observed || !side.is_observed);
            if may_eliminate && inference.eliminate(beliefs, side, &mut self.list, syndrome, &mut self.parts) {
                continue;
            }
            let beam = ladder::deepened(self.beam, beliefs.thresholds.scale);
            self.parts.extend(inference.on_side(beliefs, &self.list, syndrome, beam, doubts));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{faults_of, problem, with_shot};

    /// The faults and the confidence on a repetition code of three bits, whose first check is violated.
    fn look(last_cost: f64) -> (Vec<usize>, f64) {
        let problem = problem(2, &[(&[0], 4.0), (&[0, 1], 3.0), (&[1], last_cost)]);
        let mut result = Default::default();
        with_shot(&problem, &[0], |beliefs, correction| {
            let (mut inference, mut doubts) = (Inference::new(beliefs.layout, None).unwrap(), Doubts::default());
            let settings = Settings { elimination: true, ..Settings::default() };
            FirstLook::new(beliefs.layout, beliefs.problem, &settings).run(
                beliefs,
                &[0b01],
                &mut inference,
                correction,
                &mut doubts,
            );
            result = (faults_of(correction), doubts.confidence().round());
        });
        result
    }

    #[test]
    fn it_chooses_the_likelier_class_and_notes_the_gap_to_the_other() {
        assert_eq!(look(3.0), (vec![0], 2.0));
        assert_eq!(look(0.1), (vec![1, 2], 1.0));
    }

    #[test]
    fn a_class_that_needs_an_unsuspected_fault_is_no_rival() {
        assert_eq!(look(30.0), (vec![0], f64::INFINITY));
    }
}
