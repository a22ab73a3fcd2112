//! What makes a schedule valid.
//!
//! Swapping the gates of an X check and a Z check on a shared qubit leaves a CNOT between their ancillas. Two of those
//! cancel, so the checks are measured as if one came wholly first exactly when X comes first on an even number.

use codes::{CssCode, Pauli};

use super::times::{Gate, Times, gates};
use crate::Error;

pub(super) fn verify(code: &CssCode, times: &[Times; 2]) -> Result<(), Error> {
    let all = [Pauli::X, Pauli::Z].into_iter().flat_map(|pauli| gates(code, times, pauli));
    let mut uses: Vec<_> = all.map(|gate| (gate.time, gate.qubit)).collect();
    uses.sort_unstable();
    if let Some(&[(layer, qubit), _]) = uses.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::Clash { qubit, layer });
    }

    let mut z_gates_on: Vec<Vec<Gate>> = vec![Vec::new(); code.n()];
    gates(code, times, Pauli::Z).for_each(|gate| z_gates_on[gate.qubit].push(gate));
    let x_gates: Vec<_> = gates(code, times, Pauli::X).collect();
    for check in x_gates.chunk_by(|a, b| a.check == b.check) {
        let later = |x: &Gate| {
            let time = x.time;
            z_gates_on[x.qubit].iter().filter(move |z| z.time > time).map(|z| z.check)
        };
        let mut z_checks: Vec<_> = check.iter().flat_map(later).collect();
        if let Some(z_check) = gf2::sets::odd_entries(&mut z_checks).next() {
            return Err(Error::Crossing { x_check: check[0].check, z_check });
        }
    }
    Ok(())
}
