//! What an error would flip, at one point of the circuit.

use std::collections::BTreeMap;

use resources::memory::Growth;
use stabilizer_qec::circuit::{Basis, Pauli};

use crate::Error;

/// A detector's index, or an observable's with [`OBSERVABLE`] set.
pub(in crate::stim) type Target = u32;
pub(in crate::stim) const OBSERVABLE: Target = 1 << 31;

/// The library's bits for the two parts of a Pauli.
pub(super) const X: Pauli = 1;
pub(super) const Z: Pauli = 2;

/// The targets that may be carried through gates in all, which is some ten seconds' work. A memory needs about twenty
/// for each operation. A circuit whose every error flips thousands of detectors could otherwise run for days.
const MAX_WORK: u64 = 10_000_000_000;

/// Each set of targets is ascending.
#[derive(Clone)]
pub(super) struct Tracker {
    /// For each qubit, what an X error flips, and then what a Z error does.
    of_errors: Vec<Vec<Target>>,
    /// For each earlier measurement that is read later, what its misreading flips. None is empty.
    of_records: BTreeMap<u64, Vec<Target>>,
    /// How many lie before this point.
    pub(super) measurements: u64,
    pub(super) detectors: u64,
}

/// The time and the memory that trackers take.
pub(super) struct Meter {
    work: u64,
    pub(super) growth: Growth,
    scratch: Vec<Target>,
}

impl Meter {
    pub(super) fn new() -> Self {
        Self { work: 0, growth: Growth::new("the model of the circuit"), scratch: Vec::new() }
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<(), Error> {
        self.work += work as u64;
        Error::unless_within("detectors to carry through its gates", self.work, MAX_WORK)
    }

    /// Adds `other` to `set`, modulo 2.
    pub(super) fn add(&mut self, set: &mut Vec<Target>, other: &[Target]) -> Result<(), Error> {
        if other.is_empty() {
            return Ok(());
        }
        self.spend(set.len() + other.len())?;
        gf2::sets::sum_into(set, other, &mut self.scratch);
        self.growth.add(2 * size_of::<Target>() * self.scratch.len().saturating_sub(set.capacity()))?;
        set.clone_from(&self.scratch);
        Ok(())
    }
}

/// The error that a measurement in this basis sees.
pub(super) fn flipping(basis: Basis) -> Pauli {
    if basis == Basis::Z { X } else { Z }
}

/// The error that does nothing to a state of this basis.
pub(super) fn harmless(basis: Basis) -> Pauli {
    if basis == Basis::Z { Z } else { X }
}

fn place(qubit: u32, error: Pauli) -> usize {
    2 * qubit as usize + usize::from(error == Z)
}

impl Tracker {
    /// At the end of a circuit, where no error flips anything.
    pub(super) fn new(qubits: u64, measurements: u64, detectors: u64) -> Self {
        Self { of_errors: vec![Vec::new(); 2 * qubits as usize], of_records: BTreeMap::new(), measurements, detectors }
    }

    /// `error` is X or Z.
    pub(super) fn of(&self, qubit: u32, error: Pauli) -> &[Target] {
        &self.of_errors[place(qubit, error)]
    }

    pub(super) fn of_mut(&mut self, qubit: u32, error: Pauli) -> &mut Vec<Target> {
        &mut self.of_errors[place(qubit, error)]
    }

    /// For any product of Paulis.
    pub(super) fn of_product(&self, paulis: &[(u32, Pauli)], meter: &mut Meter) -> Result<Vec<Target>, Error> {
        let mut effect = Vec::new();
        for &(qubit, pauli) in paulis {
            for part in [X, Z].into_iter().filter(|part| pauli & part != 0) {
                meter.spend(effect.len() + self.of(qubit, part).len())?;
                effect = gf2::sets::sum(&effect, self.of(qubit, part));
            }
        }
        Ok(effect)
    }

    pub(super) fn exchange_x_and_z(&mut self, qubit: u32) {
        self.of_errors.swap(place(qubit, X), place(qubit, Z));
    }

    /// Goes back over a gate that turns the first error into itself and the second.
    pub(super) fn spread(&mut self, from: (u32, Pauli), to: (u32, Pauli), meter: &mut Meter) -> Result<(), Error> {
        let places = [place(from.0, from.1), place(to.0, to.1)];
        let [own, other] = self.of_errors.get_disjoint_mut(places).expect("a gate's qubits differ");
        meter.add(own, other)
    }

    /// What a misreading of the last measurement before this point flips.
    pub(super) fn of_last_record(&self) -> &[Target] {
        self.of_records.get(&self.measurements.wrapping_sub(1)).map_or(&[], Vec::as_slice)
    }

    /// Goes back over a measurement, and returns what its misreading flips.
    pub(super) fn take_record(&mut self) -> Vec<Target> {
        self.measurements -= 1;
        self.of_records.remove(&self.measurements).unwrap_or_default()
    }

    /// Notes that a misreading of `rec[-back]` flips these too.
    pub(super) fn read_record(&mut self, back: u32, targets: &[Target], meter: &mut Meter) -> Result<(), Error> {
        let record = self.measurements - u64::from(back);
        let mut effect = self.of_records.remove(&record).unwrap_or_default();
        meter.spend(effect.len() + targets.len())?;
        effect = gf2::sets::sum(&effect, targets);
        if !effect.is_empty() {
            self.of_records.insert(record, effect);
        }
        Ok(())
    }

    /// Takes a gauge out of every error's effect, by adding it wherever its last detector is.
    pub(super) fn remove_gauge(&mut self, gauge: &[Target], meter: &mut Meter) -> Result<(), Error> {
        meter.spend(self.of_errors.len())?;
        let holds_last =
            |effect: &&mut Vec<Target>| gauge.last().is_some_and(|last| effect.binary_search(last).is_ok());
        self.of_errors.iter_mut().filter(holds_last).try_for_each(|effect| meter.add(effect, gauge))
    }

    /// A copy, if there is the memory for one.
    pub(super) fn copy(&self, meter: &mut Meter) -> Result<Self, Error> {
        let sets = self.of_errors.iter().chain(self.of_records.values());
        let bytes = sets.map(|set| 2 * size_of_val(set) + size_of_val(&set[..])).sum();
        resources::memory::require(bytes, "the model of the circuit")?;
        meter.spend(bytes / size_of::<Target>())?;
        Ok(self.clone())
    }

    /// Whether `earlier` is this state, moved back by the measurements and detectors between the two.
    pub(super) fn repeats_at(&self, earlier: &Self, meter: &mut Meter) -> Result<bool, Error> {
        let (measurements, detectors) = (self.measurements - earlier.measurements, self.detectors - earlier.detectors);
        let mut compared = 0;
        let mut is_moved = |own: &Vec<Target>, other: &Vec<Target>| {
            compared += 1 + own.len();
            own.len() == other.len() && own.iter().zip(other).all(|(&own, &other)| moved(own, detectors) == other)
        };
        let mut records = self.of_records.iter().zip(&earlier.of_records);
        let repeats = self.of_records.len() == earlier.of_records.len()
            && records.all(|(own, other)| *own.0 == other.0 + measurements && is_moved(own.1, other.1))
            && self.of_errors.iter().zip(&earlier.of_errors).all(|(own, other)| is_moved(own, other));
        meter.spend(compared)?;
        Ok(repeats)
    }

    /// Moves back over a stretch that [repeats](Self::repeats_at) the state.
    pub(super) fn skip(&mut self, measurements: u64, detectors: u64) {
        self.measurements -= measurements;
        self.detectors -= detectors;
        let records = std::mem::take(&mut self.of_records).into_iter();
        self.of_records = records.map(|(record, effect)| (record - measurements, effect)).collect();
        for target in self.of_errors.iter_mut().chain(self.of_records.values_mut()).flatten() {
            *target = moved(*target, detectors);
        }
    }
}

/// A detector becomes an earlier one, and an observable stays.
pub(in crate::stim) fn moved(target: Target, detectors: u64) -> Target {
    if target & OBSERVABLE == 0 { target - detectors as Target } else { target }
}
