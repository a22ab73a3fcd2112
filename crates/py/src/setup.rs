use std::error::Error;
use std::str::FromStr;

use inputs::ScheduleChoice;
use pyo3::prelude::*;
use sim::serde_json::{self, Map, Value};

use crate::convert::failure;
use crate::model::Model;

#[pyclass(frozen)]
pub(crate) struct Setup(pub(crate) sim::Setup);

/// Python passes it as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    noise: Option<String>,
    rounds: Option<u32>,
    basis: Option<String>,
    detectors: Option<String>,
    /// A name, with the text if it is a file's.
    schedule: (String, Option<String>),
    bias: Option<f64>,
    /// A JSON object.
    metadata: String,
    min_confidence: Option<f64>,
    audit: bool,
    stream: bool,
    per_observable: bool,
    decoder_model: Option<Py<Model>>,
}

pub(crate) fn parsed<T: FromStr<Err: Error + 'static>>(text: Option<String>) -> PyResult<Option<T>> {
    text.map(|text| text.parse()).transpose().map_err(failure)
}

#[pymethods]
impl Setup {
    #[new]
    fn new(options: Options) -> PyResult<Self> {
        let mut setup = sim::Setup::default().with_schedule(match options.schedule {
            (name, Some(text)) => ScheduleChoice::Written { name, text },
            (name, None) => ScheduleChoice::load(&name).map_err(failure)?,
        });
        setup.noise = parsed(options.noise)?;
        setup.rounds = options.rounds;
        setup.basis = parsed(options.basis)?;
        setup.detectors = parsed(options.detectors)?;
        setup.bias = options.bias;
        setup.metadata =
            serde_json::from_str::<Map<String, Value>>(&options.metadata).map_err(failure)?.into_iter().collect();
        setup.min_confidence = options.min_confidence;
        setup.audit = options.audit;
        setup.stream = options.stream;
        setup.per_observable = options.per_observable;
        setup.decoder_model =
            options.decoder_model.map(|model| sim::DecoderModel::new(&model.get().0)).transpose().map_err(failure)?;
        Ok(Self(setup))
    }
}

/// The name, with the text if it is a file's.
#[pyfunction]
pub(crate) fn load_schedule(text: &str) -> PyResult<(String, Option<String>)> {
    Ok(match ScheduleChoice::load(text).map_err(failure)? {
        ScheduleChoice::Written { name, text } => (name, Some(text)),
        named => (named.name().into(), None),
    })
}

#[pyfunction]
pub(crate) fn parse_rates(text: &str) -> PyResult<Vec<f64>> {
    sim::parse_rates(text).map_err(failure)
}

#[pyfunction]
pub(crate) fn suggestion(word: &str, names: Vec<String>) -> String {
    inputs::suggestion(word, names)
}
