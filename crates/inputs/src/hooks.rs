//! Tells when hook errors cost a code much of its distance.

use std::time::Duration;

use circuits::{Detectors, Memory, Schedule};
use codes::Pauli;

use crate::{NamedCode, NamedModel};

/// More rounds seldom change a circuit's distance, and the error rate never does.
const ROUNDS: u32 = 3;
const ANY_P: f64 = 0.001;
/// For each basis. A schedule that is much too weak shows it far sooner.
const PATIENCE: Duration = Duration::from_millis(250);

impl NamedCode {
    /// A warning if faults are found that show its default schedule, which the caller has, to lose over a third of the
    /// distance.
    #[doc(hidden)]
    pub fn schedule_warning(&self, default: &Schedule) -> Option<String> {
        let distance = self.default_rounds().ok()? as usize;
        let fair = (2 * distance).div_ceil(3);
        let settings = distance::Settings::default().with_reject_at(fair - 1).with_enough(fair).with_timeout(PATIENCE);
        let faults = [Pauli::Z, Pauli::X].into_iter().find_map(|basis| {
            let memory = Memory::new(ROUNDS, ANY_P).with_basis(basis).with_detectors(Detectors::Basis);
            let model = NamedModel::from_circuit(String::new(), memory.circuit(default).ok()?.as_bytes()).ok()?;
            Some(model.distance(&settings).ok()?.upper()).filter(|&faults| faults < fair)
        })?;
        Some(format!(
            "{}: the default schedule lowers the distance from {distance} to {faults} or less; `mbbp schedule` may find a better one",
            self.name
        ))
    }
}
