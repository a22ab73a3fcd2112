//! The initial BP of a stream: the same iterations, each as early as the slices that have arrived allow.
//!
//! An iteration may update a slice once the one before it has updated every slice that shares a part with it. So the
//! iterations follow the arrivals as a *wave*, one span apart, and give the very posteriors of the whole shot:
//!
//! ```text
//! slice          0  1  2  3  4  5  6  7     7 has just arrived
//! iteration 1    ·  ·  ·  ·  ·  ·  ·  x
//! iteration 2    ·  ·  ·  ·  ·  ·  x        x: updated now
//! iteration 3    ·  ·  ·  ·  ·  x
//! iteration 4    ·  ·  ·  ·  x              so the parts that begin in the slices 0 to 3 are final
//! ```

use std::ops::Range;

use bp::{Error, Piecewise, Problem, Suspect};
use lists::MemberSettings;

use super::initial::{self, InitialBp};
use crate::beliefs::{Beliefs, Posteriors, Scope, Thresholds};
use crate::costs::Costs;
use crate::layout::Layout;

const ITERATIONS: usize = InitialBp::ITERATIONS as usize;

#[derive(Clone, Debug)]
pub(crate) struct Wave {
    bp: Piecewise,
    part_problem: Problem,
    costs: Costs,
    thresholds: Thresholds,
    /// For each iteration, the slices that it has updated.
    fronts: [usize; ITERATIONS],
    suspects: Vec<Suspect>,
}

impl Wave {
    /// `starts` has the first check of each slice, and then the number of checks.
    pub(crate) fn new(
        problem: &Problem,
        layout: &Layout,
        starts: &[usize],
        settings: &MemberSettings,
    ) -> Result<Self, Error> {
        let part_problem = layout.parts.problem(problem)?;
        Ok(Self {
            bp: Piecewise::new(&part_problem, starts, initial::min_sum_scale(&layout.parts), settings.backend)?,
            thresholds: initial::thresholds(initial::total_llr(&part_problem), layout.parts.count(), settings.effort),
            costs: Costs::new(&layout.parts, problem, &part_problem),
            part_problem,
            fronts: [0; ITERATIONS],
            suspects: Vec::new(),
        })
    }

    /// How many slices the final posteriors are behind the arrivals.
    pub(crate) const fn lag(span: usize) -> usize {
        ITERATIONS * span
    }

    /// Starts a shot.
    pub(crate) fn begin(&mut self) {
        self.fronts = [0; ITERATIONS];
    }

    /// The slices that it has taken in.
    pub(crate) fn front(&self) -> usize {
        self.fronts[0]
    }

    /// Takes in the slices up to `end`. Returns the slice before which all posteriors are now final.
    pub(crate) fn advance(&mut self, layout: &Layout, syndrome: &[u64], mut end: usize) -> usize {
        let lag = if end == layout.slice_count() { 0 } else { layout.span };
        layout.parts_in(self.front()..end).for_each(|parts| self.bp.reset_variables(parts));
        for (iteration, front) in self.fronts.iter_mut().enumerate() {
            self.bp.update(*front..end, syndrome, iteration == 0);
            *front = end;
            end = end.saturating_sub(lag);
        }
        end
    }

    /// Moves all that it knows of the slices from `start` on to those that come `by` slices earlier.
    pub(crate) fn move_back(&mut self, layout: &Layout, start: usize, by: usize) {
        let (from, to) = (layout.parts_in(start..self.front()), layout.parts_in(start - by..start));
        from.zip(to).for_each(|(from, to)| self.bp.move_posteriors(from, to.len()));
        self.bp.move_messages(self.fronts[ITERATIONS - 1]..self.front(), by);
        self.fronts.iter_mut().for_each(|front| *front -= by);
    }

    /// Lists the suspects of some slices, for the next [`beliefs`](Self::beliefs).
    pub(crate) fn find_suspects(&mut self, layout: &Layout, slices: Range<usize>) {
        self.suspects.clear();
        for parts in layout.parts_in(slices) {
            self.bp.find_suspects(parts, self.thresholds.bound, &mut self.suspects);
        }
    }

    pub(crate) fn beliefs<'a>(&'a self, problem: &'a Problem, layout: &'a Layout, scope: Scope) -> Beliefs<'a> {
        Beliefs {
            layout,
            problem,
            part_problem: &self.part_problem,
            costs: &self.costs,
            priors_are_usual: true,
            thresholds: self.thresholds,
            suspects: &self.suspects,
            posteriors: Posteriors::Stream(&self.bp),
            scope,
        }
    }

    /// The checks against the parts.
    pub(crate) fn part_problem(&self) -> &Problem {
        &self.part_problem
    }
}

#[cfg(test)]
mod tests {
    use gf2::BitVector;

    use super::*;
    use crate::testing::{problem, with_shot};

    #[test]
    fn the_posteriors_are_those_of_the_whole_shot_as_soon_as_they_are_called_final() {
        // Twelve slices of two checks, with faults that reach one and two slices ahead.
        let sets = (0..24).flat_map(|check| [vec![check], vec![check, check + 1], vec![check, check + 3]]);
        let sets: Vec<_> = sets.filter(|set| set.iter().all(|&check| check < 24)).collect();
        let faults: Vec<_> = sets.iter().enumerate().map(|(index, set)| (&set[..], 2.0 + (index % 5) as f64)).collect();
        let (problem, violated) = (problem(24, &faults), [1, 4, 5, 9, 14, 15, 16, 22]);
        let layout = Layout::with_slices(&problem, None, &Vec::from_iter((0..24).map(|check| check / 2)));
        assert_eq!(layout.span, 2);
        let starts = Vec::from_iter((0..=24).step_by(2));
        let mut wave = Wave::new(&problem, &layout, &starts, &MemberSettings::default()).unwrap();

        with_shot(&problem, &violated, |whole, _| {
            for front in 1..=12 {
                let arrived = BitVector::from_support(24, violated.into_iter().filter(|&check| check < 2 * front));
                let end = wave.advance(&layout, arrived.unwrap().words(), front);
                assert_eq!(end, if front == 12 { 12 } else { front.saturating_sub(8) });
                for part in layout.parts_in(0..end).flatten() {
                    // The two layouts have other slices, and so number the parts differently.
                    let same = whole.layout.parts.of_fault.row(layout.parts.lone_faults.row(part)[0])[0];
                    assert_eq!(wave.bp.posterior(part), whole.posterior(same), "part {part} at the front {front}");
                }
            }
        });
    }
}
