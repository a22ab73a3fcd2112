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
    /// For each shape, its faults by their rounds. It has at most one in a round.
    pub(crate) of_shapes: Vec<Vec<usize>>,
}

impl Repeats {
    pub(crate) fn new(faults: &Faults, structure: &Structure) -> Result<Self, Shortage> {
        let (round_of, track_of) = (structure.rounds().of_checks(), structure.tracks()?.of_checks());
        let mut repeats = Self { shapes: Vec::new(), rounds: Vec::new(), of_shapes: Vec::new() };
        let (mut known, mut alike_counts) = (HashMap::default(), HashMap::default());
        for (index, fault) in faults.all.iter().enumerate() {
            let round = fault.checks.iter().map(|&check| round_of[check]).min().unwrap_or(0);
            let mut key: Vec<_> =
                fault.checks.iter().map(|&check| (track_of[check], round_of[check] - round)).collect();
            key.sort_unstable();
            // Where a track has two checks in one round, as it may if slices stand in for rounds, two faults look alike.
            let alike_count = alike_counts.entry((key.clone(), round)).or_insert(0usize);
            *alike_count += 1;
            let next = known.len();
            let shape = *known.entry((key, *alike_count)).or_insert(next);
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

#[cfg(test)]
mod tests {
    use decoding::Problem;
    use gf2::SparseMatrix;

    use super::*;

    /// Otherwise `pairs` would skip meetings that the census counts, and false faults would be added.
    #[test]
    fn faults_that_look_alike_in_one_round_have_different_shapes() {
        let faults: [&[usize]; 6] = [&[1], &[2], &[1, 2], &[0, 1, 2], &[1, 2, 3], &[3]];
        let checks = SparseMatrix::from_rows(4, faults).unwrap().transpose();
        let problem = Problem::uniform(checks, 0.01).unwrap();
        let structure = problem.structure();
        let (track_of, round_of) = (structure.tracks().unwrap().of_checks(), structure.rounds().of_checks());
        assert_eq!((track_of[1], round_of[1]), (track_of[2], round_of[2]));

        let repeats = Repeats::new(&Faults::new(&problem), structure).unwrap();
        for faults in &repeats.of_shapes {
            assert!(faults.is_sorted_by(|&a, &b| repeats.rounds[a] < repeats.rounds[b]), "{faults:?}");
        }
    }
}
