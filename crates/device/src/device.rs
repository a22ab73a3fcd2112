use std::sync::{Arc, OnceLock};

use analyser::{Converter, Trace};
use decoding::{Decoder, Problem};
use gf2::BitMatrix;
use inputs::NamedModel;

use crate::heralds::{Heralded, Heralds};
use crate::{Error, Location, Readout, Shots, locations};

/// A circuit, with the model that its shots are decoded by. Cloning is cheap.
///
/// What it needs to convert measurements or to locate faults is built when it is first asked for.
#[derive(Clone, Debug)]
pub struct Device {
    circuit: Arc<Circuit>,
    problem: Problem,
    heralds: Option<Arc<Heralds>>,
    locations: Arc<OnceLock<Vec<Vec<Location>>>>,
}

/// All that follows from the circuit alone.
#[derive(Debug)]
struct Circuit {
    text: Arc<str>,
    has_leakage: bool,
    converter: OnceLock<Converter>,
    trace: OnceLock<Trace>,
}

fn get_or_build<T, E>(cell: &OnceLock<T>, build: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    match cell.get() {
        Some(built) => Ok(built),
        None => build().map(|built| cell.get_or_init(|| built)),
    }
}

impl Device {
    /// A model that was made [from a circuit](NamedModel::from_circuit).
    pub fn new(model: &NamedModel) -> Result<Self, Error> {
        let text = model.circuit().ok_or(Error::NoCircuit)?.clone();
        let circuit =
            Circuit { text, has_leakage: model.has_leakage(), converter: OnceLock::new(), trace: OnceLock::new() };
        Self::of_circuit(circuit.into(), model.problem.clone())
    }

    /// The same circuit with another model of it, such as a learned one.
    pub fn with_problem(&self, problem: Problem) -> Result<Self, Error> {
        let counts = |problem: &Problem| [problem.check_count(), problem.observables().row_count()];
        for (what, (circuit, model)) in
            ["detectors", "observables"].into_iter().zip(counts(&self.problem).into_iter().zip(counts(&problem)))
        {
            if circuit != model {
                return Err(Error::OtherModel { what, circuit, model });
            }
        }
        Self::of_circuit(self.circuit.clone(), problem.with_annotations(self.problem.structure().annotations().clone()))
    }

    fn of_circuit(circuit: Arc<Circuit>, problem: Problem) -> Result<Self, Error> {
        let mut device = Self { circuit, problem, heralds: None, locations: Arc::default() };
        if device.circuit.has_leakage {
            let (heralds, problem) = Heralds::new(device.trace()?, &device.problem)?;
            (device.heralds, device.problem) = (Some(heralds.into()), problem);
        }
        Ok(device)
    }

    /// The model. Where heralds of leakage call for faults that it lacked, those follow its own, with the prior 0.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Makes a decoder of this [problem](Self::problem), or of a [`Readout`]'s, act on the detectors that herald leakage.
    pub fn with_heralds(&self, decoder: Box<dyn Decoder>) -> Box<dyn Decoder> {
        match &self.heralds {
            Some(heralds) => Box::new(Heralded::new(decoder, heralds.clone())),
            None => decoder,
        }
    }

    /// The circuit's text.
    #[doc(hidden)]
    pub fn circuit(&self) -> &str {
        &self.circuit.text
    }

    /// Whether the circuit has instructions for leakage.
    pub fn has_leakage(&self) -> bool {
        self.circuit.has_leakage
    }

    /// The length of a shot's measurement record.
    pub fn measurement_count(&self) -> Result<usize, Error> {
        Ok(self.converter()?.measurement_count())
    }

    /// The number of a shot's sweep bits. It is an error if some are needed and not `given`, or the reverse.
    #[doc(hidden)]
    pub fn sweep_bit_count(&self, are_given: bool) -> Result<usize, Error> {
        match (self.converter()?.sweep_bit_count(), are_given) {
            (0, true) => Err(Error::UnusedSweep),
            (count @ 1.., false) => Err(Error::NoSweep(count)),
            (count, _) => Ok(count),
        }
    }

    /// The detection events and the observable flips of these measurements, as from `stim m2d`.
    pub fn convert(&self, measurements: &BitMatrix, sweep: Option<&BitMatrix>) -> Result<Shots, Error> {
        let none = BitMatrix::zeros(measurements.row_count(), 0);
        let sweep = sweep.unwrap_or(&none);
        Error::require_width("measurements", self.measurement_count()?, measurements.column_count())?;
        Error::require_width("sweep bits", self.sweep_bit_count(sweep.column_count() > 0)?, sweep.column_count())?;
        Error::require_same_shots(("measurements", measurements.row_count()), ("sweep bits", sweep.row_count()))?;
        let [events, flips] = self.converter()?.convert(measurements, sweep)?;
        Ok(Shots { events, flips: Some(flips), ..Shots::default() })
    }

    /// Prepares for shots that come with the chance of each misreading, with leakage flags, or with both.
    pub fn readout(&self, has_misread: bool, has_leaked: bool) -> Result<Readout, Error> {
        Readout::new(self.trace()?, &self.problem, has_misread, has_leaked)
    }

    /// The places in the circuit at which a variable can occur, in the order in which they run.
    pub fn locations(&self, variable: usize) -> Result<&[Location], Error> {
        decoding::Error::require_index("variable", variable, self.problem.variable_count())?;
        Ok(&get_or_build(&self.locations, || locations::find(self.trace()?, &self.problem))?[variable])
    }

    fn converter(&self) -> Result<&Converter, Error> {
        Ok(get_or_build(&self.circuit.converter, || Converter::new(&self.circuit.text))?)
    }

    fn trace(&self) -> Result<&Trace, Error> {
        Ok(get_or_build(&self.circuit.trace, || analyser::trace(&self.circuit.text))?)
    }
}
