/// The highest index of a qubit, plus one.
pub const MAX_QUBITS: usize = 1_000_000;
/// Instructions and targets of a circuit, with its loops unrolled.
pub const MAX_OPERATIONS: u64 = 500_000_000;
