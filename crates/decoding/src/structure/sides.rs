//! Splits the checks into *sides*, such that the part of any fault on a side is a fault too.
//!
//! In a CSS circuit a Y fault is an X fault plus a Z fault, and both of those also occur alone. Such a fault *splits*.
//!
//! Sides that the coordinates suggest stand if every fault splits. Otherwise each check starts as a side, and a fault
//! that does not split joins its sides, the lightest first, until all split. With the faults {a, b}, {c, d} and
//! {a, b, c, d}, the first joins a and b, the second joins c and d, and the third then splits.

use gf2::sets::sum;
use tanner::Partition;

use super::columns::Columns;
use super::grouping::{Grouping, Source};

pub(super) fn find(columns: &Columns, blocks: &Grouping, stated: impl Iterator<Item = Grouping>) -> Grouping {
    let within_blocks = |stated: Grouping| {
        let key = |check: usize| (blocks.of_checks()[check], stated.of_checks()[check]);
        Grouping::by_key(columns.check_count(), key, Source::Coordinates)
    };
    // A coordinate that only tells the blocks apart says nothing of their sides.
    let mut dividing = stated.map(within_blocks).filter(|sides| sides.count() > blocks.count());
    let verified = dividing.find_map(|sides| {
        let mut partition = sides.to_partition();
        let all_split = columns.distinct().iter().all(|&fault| splits(columns, fault, &mut partition));
        all_split.then(|| Grouping::of_partition(partition, Source::Coordinates))
    });
    verified.unwrap_or_else(|| {
        let mut partition = Partition::new(columns.check_count());
        join_until_all_split(columns, &mut partition);
        Grouping::of_partition(partition, Source::Matrix)
    })
}

/// Coarser sides, of which no two flip the same observable.
pub(super) fn join_by_observables(columns: &Columns, sides: &Grouping) -> Grouping {
    let mut partition = sides.to_partition();
    while join_once_by_observables(columns, &mut partition) {
        join_until_all_split(columns, &mut partition);
    }
    Grouping::of_partition(partition, sides.source())
}

fn join_until_all_split(columns: &Columns, partition: &mut Partition) {
    let weight = |fault: &usize| columns.checks_of(*fault).len();
    let mut by_weight = columns.distinct().to_vec();
    by_weight.sort_by_key(weight);
    // Those that lie on several sides. A join can keep any of them from splitting, so they are all tried again.
    let mut spanning = Vec::new();
    for level in by_weight.chunk_by(|a, b| weight(a) == weight(b)) {
        let mut first_untried = spanning.len();
        spanning.extend_from_slice(level);
        loop {
            let mut has_joined = false;
            for &fault in &spanning[first_untried..] {
                if !splits(columns, fault, partition) {
                    partition.join_all(columns.checks_of(fault));
                    has_joined = true;
                }
            }
            spanning.retain(|&fault| !lies_on_one_side(columns, fault, partition));
            first_untried = 0;
            if !has_joined {
                break;
            }
        }
    }
}

fn lies_on_one_side(columns: &Columns, fault: usize, partition: &mut Partition) -> bool {
    let checks = columns.checks_of(fault);
    checks.iter().all(|&check| partition.root(check) == partition.root(checks[0]))
}

/// Whether each part of the fault is a fault, and their observables add up to its own.
fn splits(columns: &Columns, fault: usize, partition: &mut Partition) -> bool {
    if lies_on_one_side(columns, fault, partition) {
        return true;
    }
    let mut by_side: Vec<_> = columns.checks_of(fault).iter().map(|&check| (partition.root(check), check)).collect();
    by_side.sort_unstable();
    let mut flipped = Vec::new();
    for part in by_side.chunk_by(|a, b| a.0 == b.0) {
        let checks: Vec<_> = part.iter().map(|&(_, check)| check).collect();
        let Some(part) = columns.find(&checks) else { return false };
        flipped = sum(&flipped, columns.observables_of(part));
    }
    flipped == columns.observables_of(fault)
}

/// Returns whether it joined any sides.
fn join_once_by_observables(columns: &Columns, partition: &mut Partition) -> bool {
    let mut first_checks = vec![None; columns.observable_count()];
    let mut has_joined = false;
    for &fault in columns.distinct() {
        if lies_on_one_side(columns, fault, partition) {
            let check = columns.checks_of(fault)[0];
            for &observable in columns.observables_of(fault) {
                has_joined |= partition.join(*first_checks[observable].get_or_insert(check), check);
            }
        }
    }
    has_joined
}
