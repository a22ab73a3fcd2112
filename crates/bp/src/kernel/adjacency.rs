/// Lists of 32-bit indices, end to end. Narrow indices leave more of the cache to the messages.
pub(super) struct Adjacency {
    pub(super) indices: Vec<u32>,
    /// Consecutive lists of one length form a run, so that a loop can specialise on the length once.
    pub(super) runs: Vec<Run>,
}

#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) degree: usize,
    first_list: usize,
    first_index: usize,
    count: usize,
}

impl Run {
    #[inline(always)]
    pub(super) fn lists(&self) -> std::ops::Range<usize> {
        self.first_list..self.first_list + self.count
    }

    #[inline(always)]
    pub(super) fn edges(&self) -> std::ops::Range<usize> {
        self.first_index..self.first_index + self.count * self.degree
    }

    /// `FIXED` where a loop was specialised on it, and the degree where `FIXED` is 0. Never 0, for `chunks_exact`.
    #[inline(always)]
    pub(super) fn chunk<const FIXED: usize>(&self) -> usize {
        if FIXED == 0 { self.degree.max(1) } else { FIXED }
    }
}

impl Adjacency {
    pub(super) fn new(lists: impl Iterator<Item: Iterator<Item = usize>>) -> Self {
        let (mut indices, mut runs) = (Vec::new(), Vec::<Run>::new());
        for (first_list, list) in lists.enumerate() {
            let first_index = indices.len();
            indices.extend(list.map(|index| index as u32));
            let degree = indices.len() - first_index;
            match runs.last_mut() {
                Some(run) if run.degree == degree => run.count += 1,
                _ => runs.push(Run { degree, first_list, first_index, count: 1 }),
            }
        }
        Self { indices, runs }
    }
}
