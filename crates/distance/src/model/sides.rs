//! A model for each of the [sides](Structure::sides), on which the part of any fault is a fault too.
//!
//! In a CSS circuit a Y fault is an X fault plus a Z fault, and both of those also occur alone. The parts of a logical
//! on each side are then undetected and no heavier, and one of them flips an observable. So the distance is the least
//! of the sides' distances.

use decoding::Structure;
use resources::memory::{Growth, Shortage};

use super::faults::{Faults, matrix};
use super::limits::PURPOSE;

/// What listing the sides takes. A model may have a side for each detector.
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
pub(super) fn find(
    faults: &Faults,
    structure: &Structure,
    keeps_observables_whole: bool,
) -> Result<Vec<Side>, Shortage> {
    resources::memory::require(BYTES_PER_DETECTOR * faults.detector_count() + BYTES_PER_FAULT * faults.len(), PURPOSE)?;
    let sides = if keeps_observables_whole { &structure.sides_with_whole_observables()? } else { structure.sides()? };
    let (sets, side_of) = (sides.groups(), sides.of_checks());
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
