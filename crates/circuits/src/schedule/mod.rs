mod colouring;
mod terms;
mod text;
mod times;
mod verify;

use std::hash::{Hash, Hasher};
use std::ops::Range;

use codes::{Bicycle, CssCode, Pauli};

pub(crate) use self::terms::TermTimes;
pub(crate) use self::times::{Gate, Times, window};
use self::times::{gates, position};
use crate::Error;

/// The order in which each check meets its qubits during one round. (The order of BP's updates is `bp::Schedule`.)
///
/// Every schedule is valid: no qubit is used twice in a layer, and the detectors are deterministic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub(crate) code: CssCode,
    /// For each type.
    pub(crate) times: [Times; 2],
    /// For each type, the layers from its first gate to its last.
    pub(crate) windows: [Range<usize>; 2],
}

/// The code is left out, as the schedules that are compared are those of one code.
impl Hash for Schedule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.times.hash(state);
    }
}

impl Schedule {
    /// All Z checks and then all X checks, each in the fewest layers: an edge colouring. It suits any code.
    pub fn for_code(code: &CssCode) -> Self {
        let mut end = 0;
        let [(z_times, z_window), (x_times, x_window)] = [Pauli::Z, Pauli::X].map(|pauli| {
            let (checks, start) = (code.checks(pauli), end);
            let mut times: Times = checks.rows().map(|qubits| vec![0; qubits.len()]).collect();
            let layers = colouring::layers(checks);
            for (step, layer) in layers.iter().enumerate() {
                layer
                    .iter()
                    .for_each(|&(check, qubit)| times[check][position(checks.row(check), qubit)] = start + step);
            }
            end = start + layers.len().max(1);
            (times, start..end)
        });
        Self { code: code.clone(), times: [x_times, z_times], windows: [x_window, z_window] }
    }

    /// The depth-7 schedule of Bravyi et al. (arXiv:2308.07915) where both polynomials have three terms, which it
    /// takes in the order written. Other bicycle codes get [`for_code`](Self::for_code).
    pub fn for_bicycle(bicycle: &Bicycle) -> Self {
        if bicycle.polynomials().iter().any(|polynomial| polynomial.terms().len() != 3) {
            return Self::for_code(&bicycle.code());
        }
        let standard = TermTimes([vec![5, 1, 6, 3, 2, 4], vec![0, 5, 1, 2, 3, 4]]);
        let times = standard.expand(&bicycle.code(), &bicycle.into());
        Self::from_times(&bicycle.code(), times).expect("the standard schedule is valid")
    }

    /// Verifies the times, and drops the empty layers at the start.
    pub(crate) fn from_times(code: &CssCode, mut times: [Times; 2]) -> Result<Self, Error> {
        verify::verify(code, &times)?;
        let first = times.iter().flatten().flatten().copied().min().unwrap_or(0);
        times.iter_mut().flatten().flatten().for_each(|time| *time -= first);
        let windows = times.each_ref().map(window);
        Ok(Self { code: code.clone(), times, windows })
    }

    /// The same gates, on the code with its qubits and checks in another order.
    #[doc(hidden)]
    pub fn reordered(&self, order: &symmetry::Order) -> Self {
        let code = order.apply(&self.code);
        let times = [Pauli::X, Pauli::Z].map(|pauli| {
            let of_check = |(qubits, &old): (&[usize], &usize)| {
                let (old_qubits, old_times) = (self.code.checks(pauli).row(old), &self.times[pauli as usize][old]);
                qubits.iter().map(|&qubit| old_times[position(old_qubits, order.qubits[qubit])]).collect()
            };
            code.checks(pauli).rows().zip(&order.checks[pauli as usize]).map(of_check).collect()
        });
        Self { code, times, windows: self.windows.clone() }
    }

    /// The code that it measures.
    pub fn code(&self) -> &CssCode {
        &self.code
    }

    /// The number of layers of CNOTs in a round.
    pub fn depth(&self) -> usize {
        self.windows[0].end.max(self.windows[1].end)
    }

    /// The steps of a round under uniform noise, with those that only measure or reset.
    pub fn period(&self) -> usize {
        self.depth() + 1 + usize::from(self.windows.contains(&(0..self.depth())))
    }

    /// The gates of one type, check by check.
    pub(crate) fn gates(&self, pauli: Pauli) -> impl Iterator<Item = Gate> {
        gates(&self.code, &self.times, pauli)
    }
}
