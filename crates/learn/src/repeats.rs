//! Which faults are the same one in different rounds. Those have one *shape*, and the shots of all rounds tell of it.

use decoding::Structure;
use foldhash::HashMap;
use resources::memory::Shortage;

use crate::faults::Faults;

pub(crate) struct Repeats {
    /// For each fault.
    pub(crate) shapes: Vec<usize>,
    /// For each fault, that of its earliest check.
    pub(crate) rounds: Vec<usize>,
    /// For each shape, its faults by their rounds.
    pub(crate) of_shapes: Vec<Vec<usize>>,
}

impl Repeats {
    pub(crate) fn new(faults: &Faults, structure: &Structure) -> Result<Self, Shortage> {
        let (round_of, track_of) = (structure.rounds().of_checks(), structure.tracks()?.of_checks());
        let mut repeats = Self { shapes: Vec::new(), rounds: Vec::new(), of_shapes: Vec::new() };
        let mut known = HashMap::default();
        for (index, fault) in faults.all.iter().enumerate() {
            let round = fault.checks.iter().map(|&check| round_of[check]).min().unwrap_or(0);
            let mut key: Vec<_> =
                fault.checks.iter().map(|&check| (track_of[check], round_of[check] - round)).collect();
            key.sort_unstable();
            let next = known.len();
            let shape = *known.entry(key).or_insert(next);
            repeats.of_shapes.resize(known.len(), Vec::new());
            repeats.of_shapes[shape].push(index);
            repeats.shapes.push(shape);
            repeats.rounds.push(round);
        }
        repeats.of_shapes.iter_mut().for_each(|faults| faults.sort_by_key(|&fault| repeats.rounds[fault]));
        Ok(repeats)
    }

    /// Each fault of the first shape, with that of the second which comes `lag` rounds later.
    pub(crate) fn pairs(&self, first: usize, second: usize, lag: usize) -> impl Iterator<Item = (usize, usize)> {
        let mut later = self.of_shapes[second].iter().copied().peekable();
        self.of_shapes[first].iter().filter_map(move |&fault| {
            let round = self.rounds[fault] + lag;
            while later.next_if(|&other| self.rounds[other] < round).is_some() {}
            later.next_if(|&other| self.rounds[other] == round).map(|other| (fault, other))
        })
    }
}
