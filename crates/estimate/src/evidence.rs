//! All that has been learnt of one spectrum. Figures follow from it alone, so they can be made again from a file.

use std::collections::BTreeMap;

pub(crate) use results::estimate::Run;
use sim::Tally;

use crate::Lightest;

/// Where shots are priced by the clock, a thread's second counts as this much work.
pub(crate) const WORK_A_SECOND: f64 = 1e7;

/// A kind of shots. Each is an endless or a finite sequence, of which the first ones are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    /// Shots of this many draws.
    Stratum(usize),
    /// Every set of `size` faults in turn. There are `of` such sets.
    Sets { size: usize, of: u64 },
    /// Shots as `simulate` takes them, at this rung of the [check's ladder](crate::check::mean_at).
    Direct(i32),
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) tally: Tally,
    /// What the shots cost, by the decoder's own count and not by the clock, so that plans are the same on any machine.
    pub(crate) work: u64,
    /// The most shots that any one stream has.
    pub(crate) longest_stream: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    pub(crate) counts: BTreeMap<Kind, Counts>,
    pub(crate) runs: Vec<Run>,
    pub(crate) lightest: Option<Lightest>,
    /// For some means, the probability of the errors that were seen to fail. One mean may come several times.
    pub(crate) floors: Vec<(f64, f64)>,
    /// Whether the lightest failures owe their lightness to rare faults. They then say nothing of the spectrum's shape.
    pub(crate) has_rare_onset: bool,
    /// Whether plans go by the seconds that shots took. The decoder's own count leaves out OSD and the trellis, which can
    /// make a heavy shot a hundred times dearer than it says. A fit lives on heavy shots.
    pub(crate) prices_by_the_clock: bool,
}

impl Counts {
    pub(crate) fn add(&mut self, other: &Self) {
        self.tally = self.tally.plus(&other.tally);
        self.work = self.work.saturating_add(other.work);
        self.longest_stream = self.tally.shots;
    }
}

impl Evidence {
    pub(crate) fn of(&self, kind: Kind) -> Counts {
        self.counts.get(&kind).copied().unwrap_or_default()
    }

    /// The rate at this mean is no lower.
    pub(crate) fn floor(&self, mean: f64) -> f64 {
        self.floors.iter().filter(|(own, _)| *own == mean).map(|&(_, floor)| floor).fold(0.0, f64::max)
    }

    /// By rising weight.
    pub(crate) fn strata(&self) -> impl DoubleEndedIterator<Item = (usize, &Counts)> {
        self.counts.iter().filter_map(|(kind, counts)| match kind {
            Kind::Stratum(weight) if counts.tally.shots > 0 => Some((*weight, counts)),
            _ => None,
        })
    }

    /// All sets of fewer faults than this have been tried, and none failed. So no shot of fewer draws can.
    pub(crate) fn harmless_below(&self) -> usize {
        self.counts.iter().fold(0, |next, (kind, counts)| match *kind {
            Kind::Sets { size, of } if size == next && counts.longest_stream >= of && counts.tally.errors == 0 => {
                next + 1
            }
            _ => next,
        })
    }

    /// The fewest faults or draws that have been seen to fail.
    pub(crate) fn onset(&self) -> Option<usize> {
        let weights =
            self.counts.iter().filter(|(_, counts)| counts.tally.errors > 0).filter_map(|(kind, _)| match kind {
                Kind::Stratum(weight) | Kind::Sets { size: weight, .. } => Some(*weight),
                Kind::Direct(_) => None,
            });
        weights.chain(self.lightest.iter().map(|lightest| lightest.faults.len())).min()
    }

    /// The work of these counts, as plans see it.
    pub(crate) fn price(&self, counts: &Counts) -> f64 {
        if self.prices_by_the_clock { counts.tally.seconds * WORK_A_SECOND } else { counts.work as f64 }
    }

    pub(crate) fn work(&self) -> f64 {
        self.counts.values().map(|counts| self.price(counts)).sum()
    }
}
