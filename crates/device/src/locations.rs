use std::sync::Arc;

use analyser::{EffectId, Operation, Trace};
use decoding::Problem;
use resources::memory;

use crate::columns::Columns;
use crate::{Error, gates};

/// A place in a circuit at which a fault can occur.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Location {
    /// The gate that the noise belongs to, such as `CZ` or `M`. It is `idle` for noise between gates, and for the gate `I`.
    pub gate: Arc<str>,
    /// The qubits of that gate.
    pub gate_qubits: Arc<[u32]>,
    /// The instruction that has the noise, such as `DEPOLARIZE2`, or `M` for a measurement's own argument.
    pub channel: Arc<str>,
    /// The qubits of that instruction.
    pub qubits: Arc<[u32]>,
    /// The one of those on which an error by itself makes this fault, if there is just one.
    pub lone_qubit: Option<u32>,
    /// If the gate is a measurement, its place in the measurement record.
    pub measurement: Option<usize>,
    /// The tag of the instruction, or else that of the gate. It may be empty.
    pub tag: Arc<str>,
    /// The line of the instruction, counted from 1.
    pub line: usize,
    /// The number of `TICK`s before it.
    pub tick: u64,
    /// The round of the next detector, counted from 0.
    pub round: usize,
    /// The probability that the fault occurs here.
    pub probability: f64,
}

/// Those of each variable.
pub(crate) fn find(trace: &Trace, problem: &Problem) -> Result<Vec<Vec<Location>>, Error> {
    let count: usize = trace.operations.iter().map(|operation| operation.faults.len()).sum();
    memory::require(2 * count * size_of::<Location>(), "the locations of the faults").map_err(decoding::Error::from)?;
    let (columns, rounds) = (Columns::new(trace, problem), problem.structure().rounds().of_checks());
    let idle: Arc<str> = "idle".into();
    let mut locations = vec![Vec::new(); problem.variable_count()];
    for (channel, gate) in trace.operations.iter().zip(gates::find(trace)) {
        let gate = gate.map(|gate| &trace.operations[gate]);
        let location = Location {
            gate: gate.map(|gate| &gate.name).filter(|name| &***name != "I").unwrap_or(&idle).clone(),
            gate_qubits: gate.unwrap_or(channel).qubits[..].into(),
            channel: channel.name.clone(),
            qubits: channel.qubits[..].into(),
            lone_qubit: None,
            measurement: gate.and_then(|gate| gate.record).map(|(measurement, _)| measurement),
            tag: gate.filter(|_| channel.tag.is_empty()).unwrap_or(channel).tag.clone(),
            line: channel.line,
            tick: channel.tick,
            round: rounds.get(channel.next_detector).or(rounds.last()).copied().unwrap_or(0),
            probability: 0.0,
        };
        for &(effect, probability) in &channel.faults {
            if let Some(variable) = columns.find(effect) {
                locations[variable].push(Location {
                    probability,
                    lone_qubit: lone_qubit(channel, gate, effect),
                    ..location.clone()
                });
            }
        }
    }
    Ok(locations)
}

fn lone_qubit(channel: &Operation, gate: Option<&Operation>, effect: EffectId) -> Option<u32> {
    if let [only] = channel.qubits[..] {
        return Some(only);
    }
    let errors = gate?.qubits.iter().zip(&gate?.errors_after);
    let mut able = errors.filter(|(qubit, effects)| effects.contains(&effect) && channel.qubits.contains(qubit));
    able.next().filter(|_| able.next().is_none()).map(|(&qubit, _)| qubit)
}
