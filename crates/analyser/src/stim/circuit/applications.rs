//! Splits an instruction into its applications: one qubit, one pair or one product each.

use stabilizer_qec::gate_data;

use super::syntax::Written;
use crate::Role;

/// The gates in which a leaked qubit acts on its partner, as in Deltakit's simulator.
const SPREADING_GATES: [&str; 5] = ["CX", "CY", "CZ", "SQRT_XX", "SQRT_XX_DAG"];
/// Their targets belong together.
const WHOLE: [&str; 4] = ["E", "ELSE_CORRELATED_ERROR", "DETECTOR", "OBSERVABLE_INCLUDE"];
const NOTES: [&str; 5] = ["DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS", "TICK"];

/// What one application is, in the words of the circuit.
pub(in crate::stim) struct Label {
    /// Stim's own, where a gate has several.
    pub(in crate::stim) name: String,
    pub(in crate::stim) qubits: Vec<u32>,
    /// `None` for what only annotates the circuit.
    pub(in crate::stim) role: Option<Role>,
}

/// The targets of each application. An odd one out is kept, to be refused.
pub(super) fn of(written: &Written) -> Vec<String> {
    let info = gate_data::info(&written.name);
    if written.targets.is_empty() || info.is_some_and(|info| WHOLE.contains(&info.name)) {
        return vec![written.targets.into()];
    }
    let joined = written.targets.split('*').map(str::trim).collect::<Vec<_>>().join("*");
    let targets: Vec<_> = joined.split_whitespace().collect();
    let width = if info.is_some_and(|info| info.is_two_qubit_gate) { 2 } else { 1 };
    targets.chunks(width).map(|targets| targets.join(" ")).collect()
}

impl Label {
    pub(super) fn new(single: &Written) -> Self {
        let name = gate_data::info(&single.name).map_or(single.name.as_str(), |info| info.name);
        let qubit = |target: &str| target.trim_start_matches(['!', 'X', 'Y', 'Z', 'x', 'y', 'z']).parse().ok();
        let mut qubits = Vec::new();
        // The targets of `MPAD` are values.
        for qubit in single.targets.split([' ', '\t', '*']).filter_map(qubit).filter(|_| name != "MPAD") {
            if !qubits.contains(&qubit) {
                qubits.push(qubit);
            }
        }
        let role = (!NOTES.contains(&name)).then(|| role(name, &single.arguments, qubits.len()));
        Self { name: name.into(), qubits, role }
    }
}

fn role(name: &str, arguments: &[f64], qubit_count: usize) -> Role {
    let argument = |place: usize| arguments.get(place).copied().unwrap_or(0.0);
    match (name, gate_data::info(name)) {
        ("LEAKAGE", _) => Role::Leak(argument(0)),
        ("RELAX", _) => Role::Relax(argument(0)),
        ("RL", _) => Role::Relax(1.0),
        ("HERALD_LEAKAGE_EVENT", _) => Role::Herald { miss: argument(0) },
        _ if qubit_count == 2 && SPREADING_GATES.contains(&name) => {
            Role::Spreading { spread: [argument(0), argument(1)], mobility: [argument(2), argument(3)] }
        }
        _ if name.starts_with("HERALDED") => Role::Noise,
        (_, Some(info)) if info.produces_measurements => Role::Measurement { resets: info.is_reset },
        (_, Some(info)) if info.is_reset => Role::Reset,
        (_, Some(info)) if info.is_unitary => Role::Gate,
        _ => Role::Noise,
    }
}
