//! Runs the plan of one cluster, within a beam.

use crate::beam::Beam;
use crate::cost::{self, Cost};
use crate::paths::Paths;
use crate::plan::Plan;
use crate::states::{BLOCK, States};
use crate::verdict::Verdict;

/// States are tidied once their number has grown by half, and in any case after this many steps.
const UNTIDY_STEPS: usize = 16;
/// After a cut, the beam deepens by this much in each step in which it has room.
const RECOVERY: Cost = cost::from_nats(0.5);
/// Each close call doubles the states for good. So a long cluster settles its classes once in this many slices.
const SLICES_TO_SETTLE: u32 = 16;
/// The rivals that are noted each time. Further ones are too far behind to change the confidence.
const NOTED_RIVALS: usize = 8;
/// The beam has its full width up to this many open checks. Beyond, it narrows so that a step takes no longer.
const FULL_WIDTH_BITS: usize = 512;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sweep {
    states: States,
    paths: Paths,
}

impl Sweep {
    /// Adds to the verdict the likeliest way to the heaviest class, and the rivals of that class.
    #[inline(always)]
    pub(crate) fn run(&mut self, plan: &Plan, beam: Beam, verdict: &mut Verdict) {
        let Self { states, paths } = self;
        let width = (beam.width * FULL_WIDTH_BITS / FULL_WIDTH_BITS.max(plan.bit_count as usize)).max(1);
        let beam = Beam { width, ..beam };
        let untidy_limit = |count: usize| (count + count / 2).max(BLOCK);
        states.begin(plan.bit_count, 2 * untidy_limit(beam.width));
        paths.clear();
        let mut best = 0;
        let mut depth = beam.depth;
        let mut limit = untidy_limit(1);
        let mut settles_at = plan.steps[0].slice.saturating_add(SLICES_TO_SETTLE);
        for (step, steps_left) in plan.steps.iter().zip((0..plan.steps.len()).rev()) {
            let touches = &plan.touches[step.touches.clone()];
            best = states.branch(step.cost, touches, best, best + depth);
            states.add_flipped(step, touches, best + depth, paths);

            let settles = steps_left == 0 || step.slice >= settles_at;
            let is_due = steps_left % UNTIDY_STEPS == 0 && states.count() > BLOCK;
            if settles || is_due || states.count() > limit {
                states.tidy(best + depth);
                if states.count() > beam.width {
                    depth = states.cut(beam.width, best, depth);
                }
                limit = untidy_limit(states.count());
            }
            if settles {
                states.settle_classes(NOTED_RIVALS, paths);
                settles_at = step.slice.saturating_add(SLICES_TO_SETTLE);
            }
            if states.count() < beam.width {
                depth = (depth + RECOVERY).min(beam.depth);
            }
        }
        paths.trace(states.best_path(), verdict);
    }
}
