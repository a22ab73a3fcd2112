//! Splits the detectors into *sides*, such that the part of any fault on a side is a fault too.
//!
//! In a CSS circuit a Y fault is an X fault plus a Z fault, and both of those also occur alone. The parts of a logical
//! on each side are then undetected and no heavier, and one of them flips an observable. So the distance is the least
//! of the sides' distances.
//!
//! Each detector starts as a side. A fault that does not split joins its sides, the lightest first, until all split.

use gf2::memory::{Growth, Shortage};
use gf2::sets::sum;

use super::PURPOSE;
use super::faults::{Faults, matrix};
use super::partition::Partition;

/// What finding the sides takes. A model may have a side for each detector.
const BYTES_PER_DETECTOR: usize = 160;
const BYTES_PER_FAULT: usize = 48;
const BYTES_PER_SIDE: usize = 800;

pub(super) struct Side {
    /// The faults that lie wholly on it, over its own detectors.
    pub(super) faults: Faults,
    /// The numbers that its faults and its detectors have in the whole model, ascending.
    pub(super) originals: Vec<usize>,
    pub(super) detectors: Vec<usize>,
}

impl Side {
    pub(super) fn whole(faults: &Faults) -> Result<Self, Shortage> {
        Self::new(faults, (0..faults.len()).collect(), (0..faults.detector_count()).collect())
    }

    fn new(all: &Faults, originals: Vec<usize>, detectors: Vec<usize>) -> Result<Self, Shortage> {
        Faults::require_memory(
            originals.len(),
            originals.iter().map(|&fault| all.detectors_of.row(fault).len()).sum(),
        )?;
        let own_number = |detector: &usize| detectors.partition_point(|other| other < detector);
        let detectors_of =
            matrix(detectors.len(), originals.iter().map(|&fault| all.detectors_of.row(fault).iter().map(own_number)));
        let observables_of =
            matrix(all.observables_of.column_count(), originals.iter().map(|&fault| all.observables_of.row(fault)));
        Ok(Self { faults: Faults::new(&detectors_of, &observables_of), originals, detectors })
    }
}

/// The sides whose faults flip any observable. With `keeps_observables_whole`, no two of them flip the same one.
pub(super) fn find(faults: &Faults, keeps_observables_whole: bool) -> Result<Vec<Side>, Shortage> {
    gf2::memory::require(BYTES_PER_DETECTOR * faults.detector_count() + BYTES_PER_FAULT * faults.len(), PURPOSE)?;
    let mut partition = Partition::new(faults.detector_count());
    join_until_all_split(faults, &mut partition);
    while keeps_observables_whole && join_by_observables(faults, &mut partition) {
        join_until_all_split(faults, &mut partition);
    }

    let (sets, side_of) = partition.sets();
    let mut members = vec![Vec::new(); sets.len()];
    for (fault, detectors) in faults.detectors_of.rows().enumerate() {
        if detectors.iter().all(|&detector| side_of[detector] == side_of[detectors[0]]) {
            members[side_of[detectors[0]]].push(fault);
        }
    }
    let is_observed = |members: &[usize]| members.iter().any(|&fault| !faults.observables_of.row(fault).is_empty());
    let observed = members.into_iter().zip(sets).filter(|(members, _)| is_observed(members));
    let mut growth = Growth::new(PURPOSE);
    let side = |(members, detectors): (Vec<_>, _)| {
        growth.add(BYTES_PER_SIDE + BYTES_PER_FAULT * members.len())?;
        Side::new(faults, members, detectors)
    };
    observed.map(side).collect()
}

fn join_until_all_split(faults: &Faults, partition: &mut Partition) {
    let weight = |fault: &usize| faults.detectors_of.row(*fault).len();
    let mut by_weight: Vec<_> = (0..faults.len()).collect();
    by_weight.sort_by_key(weight);
    // Those that lie on several sides. A join can keep any of them from splitting, so they are all tried again.
    let mut spanning = Vec::new();
    for level in by_weight.chunk_by(|a, b| weight(a) == weight(b)) {
        let mut first_untried = spanning.len();
        spanning.extend_from_slice(level);
        loop {
            let mut has_joined = false;
            for &fault in &spanning[first_untried..] {
                if !splits(faults, fault, partition) {
                    let detectors = faults.detectors_of.row(fault);
                    detectors.iter().for_each(|&detector| _ = partition.join(detectors[0], detector));
                    has_joined = true;
                }
            }
            spanning.retain(|&fault| !lies_on_one_side(faults, fault, partition));
            first_untried = 0;
            if !has_joined {
                break;
            }
        }
    }
}

fn lies_on_one_side(faults: &Faults, fault: usize, partition: &mut Partition) -> bool {
    let detectors = faults.detectors_of.row(fault);
    detectors.iter().all(|&detector| partition.root(detector) == partition.root(detectors[0]))
}

/// Whether each part of the fault is a fault, and their observables add up to its own.
fn splits(faults: &Faults, fault: usize, partition: &mut Partition) -> bool {
    let mut by_side: Vec<_> =
        faults.detectors_of.row(fault).iter().map(|&detector| (partition.root(detector), detector)).collect();
    by_side.sort_unstable();
    let mut flipped = Vec::new();
    for part in by_side.chunk_by(|a, b| a.0 == b.0) {
        let Some(part) = faults.find(&part.iter().map(|pair| pair.1).collect::<Vec<_>>()) else { return false };
        flipped = sum(&flipped, faults.observables_of.row(part));
    }
    flipped == faults.observables_of.row(fault)
}

/// Returns whether it joined any sides.
fn join_by_observables(faults: &Faults, partition: &mut Partition) -> bool {
    let mut first_detectors = vec![None; faults.observables_of.column_count()];
    let mut has_joined = false;
    for fault in 0..faults.len() {
        if lies_on_one_side(faults, fault, partition) {
            let detector = faults.detectors_of.row(fault)[0];
            for &observable in faults.observables_of.row(fault) {
                has_joined |= partition.join(*first_detectors[observable].get_or_insert(detector), detector);
            }
        }
    }
    has_joined
}
