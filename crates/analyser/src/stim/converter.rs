//! Turns measurements into detection events, as `stim m2d` does.

use std::fmt;

use gf2::{BitMatrix, BitVector, words};
use stabilizer_qec::clifford;
use stabilizer_qec::m2d::M2d;

use super::circuit::{Circuit, plainly_written};
use super::packed;
use crate::Error;

/// Compares each shot's measurements with those of a run without noise.
pub struct Converter {
    library: M2d,
    /// What the library makes of Stim's run without noise: the detection events and the observable flips, packed.
    ///
    /// The two take other outcomes where a measurement is random, which shows in the detectors of a gauge.
    offsets: [Vec<u64>; 2],
}

impl fmt::Debug for Converter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Converter").finish_non_exhaustive()
    }
}

impl Converter {
    /// Runs the circuit without noise.
    pub fn new(text: &str) -> Result<Self, Error> {
        let circuit = Circuit::parse(text)?.without_tags();
        let tableau_bytes = (circuit.size.qubits as usize).pow(2).min(1 << 28) / 2;
        let bytes = 2 * circuit.bytes + tableau_bytes + circuit.size.measurements as usize * size_of::<u64>();
        resources::memory::require(bytes, "the run of the circuit without noise")?;
        let library = M2d::new(&circuit.into_library()).map_err(Error::Invalid)?;
        let mut converter = Self { library, offsets: Default::default() };
        if let Some(reference) = stims_reference(text).filter(|bits| bits.len() == converter.measurement_count()) {
            let no_sweep = BitMatrix::zeros(1, converter.sweep_bit_count());
            converter.offsets =
                converter.convert(&(&reference).into(), &no_sweep)?.map(|bits| bits.row_words(0).into());
        }
        Ok(converter)
    }

    /// The bits of a shot's measurements.
    pub fn measurement_count(&self) -> usize {
        self.library.num_measurements
    }

    /// The highest index of a sweep bit, plus one.
    pub fn sweep_bit_count(&self) -> usize {
        self.library.num_sweep_bits
    }

    /// The detection events and the observable flips of the shots in these rows.
    pub fn convert(&self, measurements: &BitMatrix, sweep: &BitMatrix) -> Result<[BitMatrix; 2], Error> {
        let count = measurements.row_count();
        let converted = self.library.convert_b8(&packed::pack(measurements), &packed::pack(sweep), count);
        let (events, flips) = converted.map_err(Error::Invalid)?;
        let [mut detectors, mut observables] = Default::default();
        packed::unpack(&events, self.library.num_detectors, 0..count, &mut detectors);
        packed::unpack(&flips, self.library.num_observables, 0..count, &mut observables);
        for (rows, offset) in [&mut detectors, &mut observables].into_iter().zip(&self.offsets) {
            (0..count).for_each(|row| words::xor(&mut rows.row_words_mut(row)[..offset.len()], offset));
        }
        Ok([detectors, observables])
    }
}

/// The measurements of a run without noise in which each random outcome is 0. `None` for a circuit that Stim cannot run.
fn stims_reference(text: &str) -> Option<BitVector> {
    let circuit = clifford::ir::Circuit::parse(&plainly_written(text)?).ok()?;
    Some(clifford::transform::reference_sample(&circuit).ok()?.into_iter().collect())
}
