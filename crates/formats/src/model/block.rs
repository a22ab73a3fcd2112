//! A model before its loops are unrolled. A block knows its unrolled size, so limits are checked without unrolling.

use foldhash::HashMap;
use gf2::SparseMatrix;
use smallvec::SmallVec;

use super::error_model::ErrorModel;
use super::notes::Notes;
use super::syntax::{Coordinates, Target};
use crate::Error;
use crate::limits::{MAX_DETECTORS, MAX_DIMENSION, MAX_ENTRIES, MAX_OBSERVABLES, within};

/// What a line takes before unrolling, without its targets.
pub(super) const BYTES_PER_LINE: usize = size_of::<(u64, Item)>();

#[derive(Default)]
pub(super) struct Block {
    /// Each item with the shift in force at it, counted from the start of the block.
    items: Vec<(u64, Item)>,
    notes: Notes,
    shift: u64,
    detectors: u64,
    observables: u64,
    faults: u64,
    targets: u64,
    /// At most this many faults are left after merging, as those of a loop without a shift all merge.
    distinct_faults: u64,
}

/// The targets of one fault, sorted. Most faults have few, and a model has millions, so they stay off the heap.
type Effect = SmallVec<[Target; 6]>;

enum Item {
    Fault(f64, Effect),
    Loop(u64, Box<Block>),
}

/// Each effect, with its place in the order of appearance and its probability.
type Merged = HashMap<Effect, (usize, f64)>;

impl Block {
    pub(super) fn shift(&mut self, count: u64, coordinates: Coordinates) {
        self.notes.shift(count, coordinates);
        self.shift = self.shift.saturating_add(count);
    }

    pub(super) fn declare(&mut self, targets: &[Target], coordinates: Coordinates) -> Result<(), Error> {
        if let [Target::Detector(index)] = *targets {
            self.notes.place(index, coordinates);
        }
        self.make_room_for(targets)
    }

    fn make_room_for(&mut self, targets: &[Target]) -> Result<(), Error> {
        for &target in targets {
            match target {
                Target::Detector(index) => {
                    self.detectors = self.detectors.max(self.shift.saturating_add(u64::from(index) + 1))
                }
                Target::Observable(index) => self.observables = self.observables.max(u64::from(index) + 1),
            }
        }
        self.check_limits()
    }

    /// A fault without any effect is left out, unless `keeps_empty`.
    pub(super) fn add_fault(&mut self, probability: f64, targets: &[Target], keeps_empty: bool) -> Result<(), Error> {
        let effect: Effect = gf2::sets::odd_entries(&mut Effect::from_slice(targets)).collect();
        if keeps_empty || !effect.is_empty() {
            self.faults += 1;
            self.distinct_faults += 1;
            self.targets += effect.len() as u64;
            self.items.push((self.shift, Item::Fault(probability, effect)));
        }
        self.make_room_for(targets)
    }

    pub(super) fn add_loop(&mut self, count: u64, mut body: Block) -> Result<(), Error> {
        // Stim counts the observables of a block even if it never runs.
        self.observables = self.observables.max(body.observables);
        if count > 0 && body.detectors > 0 {
            let last_shift = self.shift.saturating_add(body.shift.saturating_mul(count - 1));
            self.detectors = self.detectors.max(last_shift.saturating_add(body.detectors));
        }
        self.faults += body.faults * count;
        self.distinct_faults += body.distinct_faults * if body.shift > 0 { count } else { count.min(1) };
        self.targets += body.targets * count;
        let shift = body.shift.saturating_mul(count);
        self.notes.repeat(count, std::mem::take(&mut body.notes));
        if body.faults * count > 0 {
            self.items.push((self.shift, Item::Loop(count, Box::new(body))));
        }
        self.shift = self.shift.saturating_add(shift);
        self.check_limits()
    }

    fn check_limits(&self) -> Result<(), Error> {
        within(self.detectors, MAX_DETECTORS, "detectors")?;
        within(self.observables, MAX_OBSERVABLES, "observables")?;
        within(self.faults, MAX_DIMENSION, "faults")?;
        within(self.targets, MAX_ENTRIES, "targets").map(drop)
    }

    /// `on_fault` hears the column of each fault in turn, or `None` for one without any effect, and its probability.
    pub(super) fn unroll(self, mut on_fault: impl FnMut(Option<usize>, f64)) -> Result<ErrorModel, Error> {
        resources::memory::require(self.bytes_to_unroll(), "the model, with its loops unrolled,")?;
        let mut merged = Merged::with_capacity_and_hasher(self.distinct_faults as usize, Default::default());
        self.merge_into(0, &mut merged, &mut on_fault);
        let mut by_detectors = SparseMatrix::zeros(0, self.detectors as usize);
        let mut by_observables = SparseMatrix::zeros(0, self.observables as usize);
        let annotations = self.notes.unroll(self.detectors as usize);
        drop(self);
        let mut faults: Vec<_> = merged.into_iter().collect();
        faults.sort_unstable_by_key(|(_, (place, _))| *place);
        let priors = faults.iter().map(|(_, (_, probability))| *probability).collect();
        for (effect, _) in faults {
            let (detectors, observables) =
                effect.split_at(effect.partition_point(|target| matches!(target, Target::Detector(_))));
            let index = |&(Target::Detector(index) | Target::Observable(index)): &Target| index as usize;
            by_detectors.push_row(detectors.iter().map(index)).map_err(Error::invalid)?;
            by_observables.push_row(observables.iter().map(index)).map_err(Error::invalid)?;
        }
        Ok(ErrorModel {
            checks: by_detectors.transpose(),
            observables: by_observables.transpose(),
            priors,
            annotations,
        })
    }

    /// The faults go from a hash table into a list, and from there into the matrices. Two of those exist at a time.
    fn bytes_to_unroll(&self) -> usize {
        const WORD: usize = size_of::<usize>();
        let (faults, entry) = (self.distinct_faults as usize, size_of::<(Effect, (usize, f64))>());
        let targets = (self.targets * self.distinct_faults / self.faults.max(1)) as usize;
        let table = (faults * 8 / 7).next_power_of_two() * (entry + 1);
        let list = faults * entry + targets * size_of::<Target>();
        // Each of the two matrices grows by doubling.
        let matrices = WORD * (2 * targets + 5 * faults + self.detectors as usize);
        list + table.max(matrices) + WORD * self.faults as usize
    }

    fn merge_into(&self, base: u64, merged: &mut Merged, on_fault: &mut impl FnMut(Option<usize>, f64)) {
        for (shift, item) in &self.items {
            let shift = base.saturating_add(*shift);
            match item {
                Item::Loop(count, body) => {
                    (0..*count).for_each(|pass| {
                        body.merge_into(shift.saturating_add(body.shift.saturating_mul(pass)), merged, on_fault)
                    });
                }
                Item::Fault(p, effect) if effect.is_empty() => on_fault(None, *p),
                Item::Fault(p, effect) => {
                    let shifted = effect.iter().map(|&target| match target {
                        Target::Detector(index) => Target::Detector(index + shift as u32),
                        observable => observable,
                    });
                    let next_place = merged.len();
                    let (place, q) = merged.entry(shifted.collect()).or_insert((next_place, 0.0));
                    on_fault(Some(*place), *p);
                    *q = (p * (1.0 - *q) + *q * (1.0 - p)).min(1.0);
                }
            }
        }
    }
}
