use bp::{Member, Problem};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::settings::{MbbpSettings, Repeats};

/// One member for each subtree of each partition, and never none.
pub(super) fn build(problem: &Problem, settings: &MbbpSettings) -> Vec<Member> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(settings.seed);
    let mut order: Vec<_> = (0..problem.check_count()).collect();
    let mut row_sets = Vec::new();
    for _ in 0..settings.permutations {
        let mut subtrees = problem.graph().subtrees_in_order(&order).expect("a shuffle is a permutation");
        order.shuffle(&mut random);
        if settings.repeats == Repeats::Random {
            subtrees.iter_mut().flatten().zip(&order).for_each(|(row, &other)| *row = other);
        }
        row_sets.extend(subtrees);
    }
    if let Some(limit) = settings.members.filter(|&limit| limit < row_sets.len()) {
        row_sets.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
        row_sets.truncate(limit);
    }
    row_sets.resize(row_sets.len().max(1), Vec::new());
    row_sets.into_iter().map(Member::repeating).collect()
}
