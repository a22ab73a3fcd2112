//! Goes back over a loop without making every pass.
//!
//! After a few passes the tracker usually repeats itself, but for the numbers of its detectors. Each further *period* then
//! has the same faults, so one period is walked and written as a `repeat` block. To find the period, a scout that records
//! nothing runs ahead at twice the walk's pace until the two states agree, as in Floyd's method.

use super::Walk;
use super::record::Entry;
use super::tracker::Tracker;
use crate::Error;
use crate::stim::circuit::{Item, Tag};

/// A stretch after which the tracker repeats itself.
#[derive(Clone, Copy)]
struct Period {
    passes: u64,
    measurements: u64,
    detectors: u64,
}

impl Period {
    fn between(later: &Tracker, earlier: &Tracker, passes: u64) -> Self {
        let measurements = later.measurements - earlier.measurements;
        Self { passes, measurements, detectors: later.detectors - earlier.detectors }
    }

    fn skip(&self, periods: u64, tracker: &mut Tracker) {
        tracker.skip(periods * self.measurements, periods * self.detectors);
    }
}

impl Walk<'_> {
    pub(super) fn undo_loop(&mut self, body: &[Item], count: u64, tag: Tag) -> Result<(), Error> {
        let mut left = count;
        if self.record.is_none() {
            self.skip_periods(body, &mut left)?;
        } else if let Some(period) = self.scout_for_period(body, &mut left)? {
            self.fold_periods(body, period, tag, &mut left)?;
        }
        (0..left).try_for_each(|_| self.undo_block(body))
    }

    /// The walk makes some of the passes that are `left` meanwhile.
    fn scout_for_period(&mut self, body: &[Item], left: &mut u64) -> Result<Option<Period>, Error> {
        let count = *left;
        if count == 1 {
            return Ok(None);
        }
        let mut ahead = self.tracker.copy(self.meter)?;
        for scouted in 1..count {
            let mut scout = Walk::new(ahead, None, self.meter, self.tags, self.disjoint_cases);
            scout.undo_block(body)?;
            // Stim folds no loop with a gauge, and the places of `error` lines should be Stim's.
            if scout.has_met_gauge {
                break;
            }
            ahead = scout.tracker;
            let mut repeats = self.tracker.repeats_at(&ahead, self.meter)?;
            if !repeats && scouted % 2 == 0 {
                self.undo_block(body)?;
                *left -= 1;
                repeats = self.tracker.repeats_at(&ahead, self.meter)?;
            }
            if repeats {
                let walked = count - *left;
                return Ok(Some(Period::between(&self.tracker, &ahead, scouted - walked)));
            }
        }
        Ok(None)
    }

    /// Records the earliest of the whole periods that are left, as a block that stands for all of them.
    fn fold_periods(&mut self, body: &[Item], period: Period, tag: Tag, left: &mut u64) -> Result<(), Error> {
        let count = *left / period.passes;
        if count < 2 {
            return Ok(());
        }
        let mut entries = self.take_entries();
        period.skip(count - 1, &mut self.tracker);
        (0..period.passes).try_for_each(|_| self.undo_block(body))?;
        *left %= period.passes;
        entries.push(Entry::Loop { count, detectors_a_pass: period.detectors, tag, body: self.take_entries() });
        if let Some(record) = &mut self.record {
            record.entries = entries;
        }
        Ok(())
    }

    /// For a scout in an inner loop. A scout of its own would double the work at each depth, so it compares its state with
    /// a copy that it renews at each power of two, as in Brent's method.
    fn skip_periods(&mut self, body: &[Item], left: &mut u64) -> Result<(), Error> {
        let mut longest_period = 1;
        while *left > longest_period && !self.has_met_gauge {
            let mark = self.tracker.copy(self.meter)?;
            for passes in 1..=longest_period {
                self.undo_block(body)?;
                *left -= 1;
                if mark.repeats_at(&self.tracker, self.meter)? {
                    Period::between(&mark, &self.tracker, passes).skip(*left / passes, &mut self.tracker);
                    *left %= passes;
                    return Ok(());
                }
            }
            longest_period *= 2;
        }
        Ok(())
    }
}
