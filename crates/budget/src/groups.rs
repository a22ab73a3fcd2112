//! Sorts the noise of an experiment into the groups of a budget.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use decoding::Problem;
use decoding::probability::either;
use device::Location;
use sim::Experiment;

use crate::Error;
use crate::factors::{self, Noise};

/// What the groups of a budget are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum By {
    /// Each gate on its qubits, such as `CZ 3 4`, through all rounds.
    Gate,
    /// All gates of one name, such as `CZ`.
    Kind,
    /// The qubits of a channel share its noise equally, except that a model's further noise goes to the qubit that can make it alone.
    Qubit,
    /// The tag of the channel, or else of its gate.
    Tag,
    /// The rounds of the detectors.
    Round,
}

impl By {
    const NAMES: [(&str, Self); 5] = [
        ("gate", Self::Gate),
        ("kind", Self::Kind),
        ("qubit", Self::Qubit),
        ("tag", Self::Tag),
        ("round", Self::Round),
    ];

    pub(crate) fn choose(wanted: Option<Self>, experiment: &Experiment) -> Result<Self, Error> {
        let is_circuit_without_leakage = experiment.device().is_some_and(|device| !device.has_leakage());
        if let Some(cause) = experiment.dependence().filter(|_| !is_circuit_without_leakage) {
            return Err(Error::Dependent(cause));
        }
        let only = match (experiment.device(), qubit_count(experiment)) {
            (Some(_), _) => return Ok(wanted.unwrap_or(Self::Gate)),
            (None, Some(_)) => Self::Qubit,
            (None, None) => Self::Round,
        };
        match wanted {
            Some(by) if by != only => Err(Error::NeedsCircuit(by)),
            _ => Ok(only),
        }
    }

    /// The groups that share a location's noise.
    fn groups_of(self, location: &Location) -> Vec<String> {
        match self {
            Self::Gate => {
                let qubits = location.gate_qubits.iter();
                vec![qubits.fold(location.gate.to_string(), |name, qubit| format!("{name} {qubit}"))]
            }
            Self::Kind => vec![location.gate.to_string()],
            Self::Qubit if location.qubits.is_empty() => vec!["no qubit".into()],
            Self::Qubit => location.qubits.iter().map(qubit_name).collect(),
            Self::Tag if location.tag.is_empty() => vec!["no tag".into()],
            Self::Tag => vec![location.tag.to_string()],
            Self::Round => vec![format!("round {}", location.round)],
        }
    }
}

impl FromStr for By {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::NAMES
            .into_iter()
            .find(|&(name, _)| name == text)
            .map(|(_, by)| by)
            .ok_or_else(|| Error::Syntax(text.into()))
    }
}

impl fmt::Display for By {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Self::NAMES.into_iter().filter(|(_, by)| by == self).try_for_each(|(name, _)| out.write_str(name))
    }
}

/// For noise without rounds, in which the variables go through the qubits once for each kind of error.
fn qubit_count(experiment: &Experiment) -> Option<usize> {
    let label = experiment.metadata();
    match label["code"].is_string() {
        true => label["n"].as_u64().filter(|_| label["rounds"].is_null()).map(|count| count.max(1) as usize),
        false => label["checks"].is_string().then(|| experiment.problem().variable_count()),
    }
}

#[derive(Default)]
pub(crate) struct Groups {
    pub(crate) names: Vec<String>,
    /// For each variable.
    pub(crate) noises: Vec<Noise>,
    indices: HashMap<String, usize>,
}

impl Groups {
    /// `by` must have been [chosen](By::choose) for this experiment.
    pub(crate) fn new(by: By, experiment: &Experiment) -> Result<Self, Error> {
        let (mut groups, problem) = (Self::default(), experiment.problem());
        for (variable, &prior) in problem.priors().iter().enumerate() {
            let noise = match (experiment.device(), qubit_count(experiment)) {
                (Some(device), _) => groups.noise_at(by, device.locations(variable).map_err(sim::Error::from)?, prior),
                (None, Some(count)) => groups.noise_of_one_group(qubit_name(variable % count), prior),
                (None, None) if !is_noise(prior) => Noise::new(Vec::new(), 1.0),
                (None, None) => groups.noise_of_one_group(round_of(problem, variable), prior),
            };
            groups.noises.push(noise);
        }
        factors::blame(&mut groups.noises, groups.names.len());
        Ok(groups)
    }

    fn noise_at(&mut self, by: By, locations: &[Location], prior: f64) -> Noise {
        let prior_in_circuit = locations.iter().map(|location| location.probability).fold(0.0, either);
        if is_noise(prior) && prior > 0.0 && prior_in_circuit == 0.0 {
            return Noise { growth: f64::INFINITY, ..self.noise_of_one_group("not in the circuit".into(), prior) };
        }
        // It is 1 for a circuit's own model, and for a learned one tells how much likelier the fault has become.
        let growth = if is_noise(prior) && prior_in_circuit > 0.0 { prior / prior_in_circuit } else { 1.0 };
        let mut noise = Noise::new(Vec::new(), growth);
        for location in locations {
            let probability = location.probability * growth;
            // The prior's 1 − 2p is the product of those of the locations, so the others dampen a change in this one.
            let damping = (1.0 - 2.0 * prior) / (1.0 - 2.0 * probability);
            let slope = probability * if damping.is_finite() { damping } else { 1.0 };
            let names = by.groups_of(location);
            let each = slope / names.len() as f64;
            noise.slopes.extend(names.into_iter().map(|name| (self.index_of(name), each)));
            if let (By::Qubit, Some(qubit)) = (by, location.lone_qubit) {
                noise.lone_causes.push((self.index_of(qubit_name(qubit)), slope));
            }
        }
        noise
    }

    fn noise_of_one_group(&mut self, name: String, prior: f64) -> Noise {
        Noise::new(vec![(self.index_of(name), prior)], 1.0)
    }

    fn index_of(&mut self, name: String) -> usize {
        *self.indices.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        })
    }
}

/// A prior of ½ is a gauge.
fn is_noise(prior: f64) -> bool {
    prior != decoding::ERASED
}

fn qubit_name(qubit: impl fmt::Display) -> String {
    format!("qubit {qubit}")
}

fn round_of(problem: &Problem, variable: usize) -> String {
    let rounds =
        problem.graph().checks_of(variable).iter().map(|&check| problem.structure().rounds().of_checks()[check]);
    rounds.min().map_or("no round".into(), |round| format!("round {round}"))
}
