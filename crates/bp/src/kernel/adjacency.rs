use gf2::SparseMatrix;

/// Lists of 32-bit indices, end to end. Narrow indices leave more of the cache to the messages.
pub(super) struct Adjacency {
    /// The check or variable that each list belongs to.
    pub(super) nodes: Vec<u32>,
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
    /// These rows of `matrix`, in this order.
    pub(super) fn new(matrix: &SparseMatrix, order: impl IntoIterator<Item = usize>) -> Self {
        let (mut nodes, mut indices, mut runs) = (Vec::new(), Vec::new(), Vec::<Run>::new());
        for node in order {
            let degree = matrix.row(node).len();
            match runs.last_mut() {
                Some(run) if run.degree == degree => run.count += 1,
                _ => runs.push(Run { degree, first_list: nodes.len(), first_index: indices.len(), count: 1 }),
            }
            nodes.push(node as u32);
            indices.extend(matrix.row(node).iter().map(|&index| index as u32));
        }
        Self { nodes, indices, runs }
    }
}

/// The rows in index order, except that nearby rows which cannot affect each other come together, so that the CPU
/// overlaps their work. Rows that share a column keep their order, so the result is that of index order.
pub(super) fn independent_order(matrix: &SparseMatrix) -> Vec<usize> {
    // Moving rows further than this would cost more in cache misses.
    const WINDOW: usize = 512;
    let mut column_levels = vec![0; matrix.column_count()];
    let key = |(index, row): (usize, &[usize])| {
        let level = row.iter().map(|&column| column_levels[column]).fold(index / WINDOW * WINDOW, usize::max) + 1;
        row.iter().for_each(|&column| column_levels[column] = level);
        (level, row.len(), index)
    };
    let mut keys: Vec<_> = matrix.rows().enumerate().map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key.2).collect()
}
