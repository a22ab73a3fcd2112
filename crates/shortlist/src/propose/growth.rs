//! Cluster growth: explains what the first look leaves of a syndrome, by LSD on the posteriors of the initial BP.
//!
//! A few iterations of BP cannot see the middle of a long string, but clusters grow until they meet. Their faults are
//! seldom the likeliest. They are no strong suspects either, so the check sends a later look to them.

use bp::decoding::parts::Lifter;
use bp::{Error, Problem};
use gf2::words;
use osd::{Lsd, LsdSettings};

use crate::beliefs::Beliefs;
use crate::correction::Correction;

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    lsd: Lsd,
    posteriors: Vec<f64>,
    /// Packed.
    parts: Vec<u64>,
    lifter: Lifter,
    faults: Vec<usize>,
}

impl Growth {
    pub(crate) fn new(part_problem: &Problem) -> Result<Self, Error> {
        let parts = vec![0; words::count(part_problem.variable_count())];
        let lsd = Lsd::new(part_problem, &LsdSettings::default())?;
        Ok(Self { lsd, posteriors: Vec::new(), parts, lifter: Lifter::default(), faults: Vec::new() })
    }

    /// Explains the `violated` checks, which are packed. Returns `false` if no faults of the scope can.
    pub(crate) fn complete(&mut self, beliefs: &Beliefs, violated: &[u64], correction: &mut Correction) -> bool {
        beliefs.write_posteriors(&mut self.posteriors);
        let problem = Some(beliefs.part_problem);
        let (region, check_end) =
            (Vec::from_iter(beliefs.layout.parts_in(beliefs.scope.slices())), beliefs.scope.check_end);
        let is_solved = self.lsd.solve_within(problem, &region, check_end, violated, &self.posteriors, &mut self.parts);
        if is_solved {
            let kept = words::support(&self.parts).filter(|&part| beliefs.is_kept(part));
            self.lifter.lift(&beliefs.layout.parts, beliefs.problem.llrs(), kept, |fault| self.faults.push(fault));
            correction.flip(beliefs, self.faults.drain(..));
        }
        is_solved
    }
}
