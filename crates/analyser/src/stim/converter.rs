//! Turns measurements into detection events, as `stim m2d` does.

use std::fmt;

use gf2::BitMatrix;
use stabilizer_qec::m2d::M2d;

use super::circuit::Circuit;
use super::packed;
use crate::Error;

/// Compares each shot's measurements with those of a run without noise.
pub struct Converter(M2d);

impl fmt::Debug for Converter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Converter").finish_non_exhaustive()
    }
}

impl Converter {
    /// Runs the circuit once without noise.
    pub fn new(text: &str) -> Result<Self, Error> {
        let circuit = Circuit::parse(text)?.without_tags();
        let tableau_bytes = (circuit.size.qubits as usize).pow(2).min(1 << 28) / 2;
        let bytes = 2 * circuit.bytes + tableau_bytes + circuit.size.measurements as usize * size_of::<u64>();
        resources::memory::require(bytes, "the run of the circuit without noise")?;
        M2d::new(&circuit.into_library()).map(Self).map_err(Error::Invalid)
    }

    /// The bits of a shot's measurements.
    pub fn measurement_count(&self) -> usize {
        self.0.num_measurements
    }

    /// The highest index of a sweep bit, plus one.
    pub fn sweep_bit_count(&self) -> usize {
        self.0.num_sweep_bits
    }

    /// The detection events and the observable flips of the shots in these rows.
    pub fn convert(&self, measurements: &BitMatrix, sweep: &BitMatrix) -> Result<[BitMatrix; 2], Error> {
        let count = measurements.row_count();
        let converted = self.0.convert_b8(&packed::pack(measurements), &packed::pack(sweep), count);
        let (events, flips) = converted.map_err(Error::Invalid)?;
        let [mut detectors, mut observables] = Default::default();
        packed::unpack(&events, self.0.num_detectors, 0..count, &mut detectors);
        packed::unpack(&flips, self.0.num_observables, 0..count, &mut observables);
        Ok([detectors, observables])
    }
}
