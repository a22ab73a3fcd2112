use bp::Problem;
use device::Device;
use inputs::{ModelKind, NamedModel};

use super::device_of;
use crate::Error;

/// A model that the decoder believes, whatever the shots are sampled from. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct DecoderModel {
    name: String,
    kind: ModelKind,
    problem: Problem,
    device: Option<Device>,
}

impl DecoderModel {
    /// From an error model or a circuit.
    pub fn new(model: &NamedModel) -> Result<Self, Error> {
        let device = device_of(model)?;
        let problem = device.as_ref().map_or(&model.problem, Device::problem).clone();
        Ok(Self { name: model.name.clone(), kind: model.kind, problem, device })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The key under which results carry its name.
    pub(crate) fn key(&self) -> String {
        format!("decoder_{}", self.kind.key())
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    pub(crate) fn device(&self) -> Option<&Device> {
        self.device.as_ref()
    }
}

impl PartialEq for DecoderModel {
    fn eq(&self, other: &Self) -> bool {
        let (own, others) = (&self.problem, &other.problem);
        (&self.name, self.kind) == (&other.name, other.kind)
            && (own.graph().checks(), own.observables(), own.priors())
                == (others.graph().checks(), others.observables(), others.priors())
    }
}
