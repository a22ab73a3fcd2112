//! What the walk has found, last first.

use foldhash::HashMap;
use formats::limits::{MAX_DIMENSION, MAX_ENTRIES};

use super::tracker::{Meter, Target};
use crate::Error;
use crate::stim::circuit::Tag;

/// A fault's place in the table and then in the entries, and the block that holds its targets.
const BYTES_PER_FAULT: usize = 128;

/// A line of the model. Its detectors count from the start of the circuit, and in a loop are those of the first pass.
pub(in crate::stim) enum Entry {
    Fault { targets: Vec<Target>, tag: Tag, chance: Chance },
    Detector { target: Target, coordinates: Vec<f64>, tag: Tag },
    Observable { target: Target, tag: Tag },
    ShiftCoordinates { coordinates: Vec<f64>, tag: Tag },
    Loop { count: u64, detectors_a_pass: u64, tag: Tag, body: Vec<Entry> },
}

#[derive(Clone, Copy, Default)]
pub(in crate::stim) struct Chance {
    pub(in crate::stim) p: f64,
    /// Whether it stands for a random outcome, and not only for noise.
    pub(in crate::stim) is_gauge: bool,
}

#[derive(Default)]
pub(super) struct Record {
    /// Last first.
    pub(super) entries: Vec<Entry>,
    /// The faults since the last [flush](Self::flush). A key holds the targets, and then the tag.
    faults: HashMap<Vec<Target>, Chance>,
    key: Vec<Target>,
    fault_count: u64,
    target_count: u64,
}

impl Record {
    /// Merges a fault with those that have its targets and its tag.
    pub(super) fn add(&mut self, targets: &[Target], tag: Tag, new: Chance, meter: &mut Meter) -> Result<(), Error> {
        if new.p <= 0.0 || targets.is_empty() {
            return Ok(());
        }
        meter.spend(targets.len())?;
        self.key.clear();
        self.key.extend(targets.iter().chain([&tag]));
        if let Some(old) = self.faults.get_mut(&self.key) {
            // The ids of stored results rest on how this rounds.
            old.p = old.p * (1.0 - new.p) + (1.0 - old.p) * new.p;
            old.is_gauge |= new.is_gauge;
            return Ok(());
        }
        self.fault_count += 1;
        self.target_count += targets.len() as u64;
        Error::unless_within("faults", self.fault_count, MAX_DIMENSION as u64)?;
        Error::unless_within("targets in its model", self.target_count, MAX_ENTRIES as u64)?;
        meter.growth.add(BYTES_PER_FAULT + size_of_val(targets))?;
        self.faults.insert(self.key.clone(), new);
        Ok(())
    }

    pub(super) fn push(&mut self, entry: Entry, meter: &mut Meter) -> Result<(), Error> {
        let coordinates = match &entry {
            Entry::Detector { coordinates, .. } | Entry::ShiftCoordinates { coordinates, .. } => &coordinates[..],
            _ => &[],
        };
        meter.growth.add(BYTES_PER_FAULT + size_of_val(coordinates))?;
        self.entries.push(entry);
        Ok(())
    }

    /// Makes entries of the faults so far, in Stim's order: by their targets, and then by the text of their tags.
    pub(super) fn flush(&mut self, tags: &[String]) {
        let split = |(mut key, chance): (Vec<Target>, Chance)| (key.pop().unwrap_or_default(), key, chance);
        let mut faults: Vec<_> = std::mem::take(&mut self.faults).into_iter().map(split).collect();
        faults.retain(|(_, _, chance)| chance.p > 0.0);
        faults.sort_unstable_by(|a, b| (&a.1, &tags[a.0 as usize]).cmp(&(&b.1, &tags[b.0 as usize])));
        self.entries.extend(faults.into_iter().rev().map(|(tag, targets, chance)| Entry::Fault {
            targets,
            tag,
            chance,
        }));
    }
}
