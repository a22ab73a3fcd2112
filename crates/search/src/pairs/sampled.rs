//! Random two-block codes, for a group with too many polynomials to list. A row is a random A with random Bs.

use std::ops::ControlFlow;

use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::block::{Block, Side};
use super::pair::Pair;
use crate::Random;
use crate::groups::{Name, NamedGroup};
use crate::hunt::{Judge, Space};

const DRAWS_PER_ROW: usize = 200;

pub(crate) struct SampledPairs {
    group: NamedGroup,
    term_counts: [usize; 2],
    least_k: usize,
}

impl SampledPairs {
    pub(crate) fn new(name: &Name, term_counts: [usize; 2], least_k: usize) -> Self {
        Self { group: name.group(), term_counts, least_k }
    }

    /// Random terms with their block, unless those cannot give the least k.
    fn draw(&self, side: Side, random: &mut Random) -> Option<(Vec<usize>, Block)> {
        let mut terms: Vec<_> = (0..self.group.table.order()).collect();
        terms[1..].shuffle(random);
        terms.truncate(self.term_counts[side as usize]);
        terms.sort_unstable();
        Block::new(&self.group.table, &terms, side, self.least_k).map(|block| (terms, block))
    }
}

impl Space for SampledPairs {
    fn row_count(&self) -> usize {
        usize::MAX
    }

    fn row_size(&self) -> usize {
        DRAWS_PER_ROW
    }

    fn search_row(&self, row: usize, judge: &mut Judge) -> ControlFlow<()> {
        let mut random = Random::seed_from_u64(row as u64);
        let Some((a, block)) = self.draw(Side::Left, &mut random) else { return ControlFlow::Continue(()) };
        let mut scratch = Vec::new();
        for _ in 0..DRAWS_PER_ROW {
            judge.check_the_time()?;
            let Some((b, other)) = self.draw(Side::Right, &mut random) else { continue };
            if block.k_with(&other, self.least_k, &mut scratch).is_some_and(|k| judge.wants(k))
                && block.connects_with(&other)
            {
                judge.consider(&Pair { group: &self.group, terms: [&a, &b] })?;
            }
        }
        ControlFlow::Continue(())
    }
}
