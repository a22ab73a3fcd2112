use std::path::PathBuf;

use bp::decoding::BatchLimit;
use gf2::{BitVector, words};
use inputs::Postselection;
use numpy::{PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use sim::{Contender, DecoderSpec, Source, Stream};

use crate::bits::zeros;
use crate::code::Code;
use crate::convert::{Failure, abandonable, failure, seconds};
use crate::model::Model;
use crate::problem::Problem;
use crate::setup::Setup;
use crate::streams::StreamModel;

#[pyclass(frozen)]
pub(crate) struct Settings(pub(crate) sim::Settings);

#[pymethods]
impl Settings {
    #[new]
    fn new(max_shots: Option<u64>, max_errors: Option<u64>, seed: u64, shard: &str, threads: usize) -> PyResult<Self> {
        let stream = Stream::new(seed).with_job(shard).map_err(failure)?;
        let mut settings = sim::Settings::default().with_stream(stream).with_threads(threads);
        settings.max_shots = max_shots;
        settings.max_errors = max_errors;
        Ok(Self(settings))
    }

    fn max_shots(&self) -> u64 {
        self.0.limits().0
    }
}

#[pyclass(frozen)]
pub(crate) struct Sweep(sim::Sweep);

/// A code, or a model with whether the error rates apply to it.
#[derive(FromPyObject)]
pub(crate) enum Given<'py> {
    Code(PyRef<'py, Code>),
    Model(PyRef<'py, Model>, bool),
    Stream(PyRef<'py, StreamModel>),
}

impl Given<'_> {
    fn source(&self) -> Source {
        match self {
            Self::Code(code) => Source::Code(Box::new(code.0.as_ref().clone())),
            Self::Stream(model) => Source::Stream(model.0.clone()),
            Self::Model(model, true) => Source::Checks(model.0.clone()),
            Self::Model(model, false) => Source::Model(model.0.clone()),
        }
    }
}

/// A spec of ours, or the name and the settings of another library's decoder.
#[derive(FromPyObject)]
enum GivenDecoder {
    Ours(String),
    Foreign(String, String),
}

impl GivenDecoder {
    fn contender(self) -> PyResult<Contender> {
        match self {
            Self::Ours(spec) => spec.parse().map(Contender::Ours).map_err(failure),
            Self::Foreign(name, settings) => Ok(Contender::Foreign { name, settings }),
        }
    }
}

#[derive(FromPyObject)]
enum GivenMask {
    RuleOrFile(String),
    File(PathBuf),
    Bits(Vec<bool>),
}

impl GivenMask {
    fn postselection(self) -> Result<Postselection, inputs::Error> {
        match self {
            Self::RuleOrFile(text) => Postselection::load(&text),
            Self::File(path) => Postselection::from_file(&path),
            Self::Bits(bits) => Ok(BitVector::from_iter(bits).into()),
        }
    }
}

#[pyfunction]
pub(crate) fn decoder_names() -> Vec<String> {
    DecoderSpec::all().iter().map(DecoderSpec::to_string).collect()
}

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        py: Python,
        sources: Vec<Given>,
        setup: &Setup,
        rates: Vec<f64>,
        decoders: Vec<GivenDecoder>,
        time: Option<f64>,
    ) -> PyResult<Self> {
        let time = time.map(seconds).transpose()?;
        let decoders = decoders.into_iter().map(GivenDecoder::contender).collect::<PyResult<Vec<_>>>()?;
        let (sources, setup): (Vec<_>, _) = (sources.iter().map(Given::source).collect(), setup.0.clone());
        abandonable(py, move || sim::Sweep::within(time, &sources, &setup, &rates, decoders))?
            .map(Self)
            .map_err(failure)
    }

    /// For shots that are only sampled, and so need not be able to fail.
    #[staticmethod]
    fn unchecked_tasks(py: Python, source: Given, setup: &Setup, rates: Vec<f64>) -> PyResult<Vec<Task>> {
        let (source, setup) = (source.source(), setup.0.clone());
        let experiments = abandonable(py, move || source.experiments(&setup, &rates))?.map_err(failure)?;
        let tasks = experiments.into_iter().map(|experiment| sim::Task::new(experiment, DecoderSpec::default()));
        Ok(tasks.enumerate().map(|(index, task)| Task { task, index }).collect())
    }

    /// `choose` gets the problem of each experiment, and returns its mask.
    fn postselecting(&self, choose: Bound<PyAny>) -> PyResult<Self> {
        let of_problem = |problem: &bp::Problem| -> Result<_, Failure> {
            let given: GivenMask = choose.call1((Problem(problem.clone()),))?.extract()?;
            Ok(given.postselection().map_err(failure)?)
        };
        Ok(Self(self.0.postselecting(of_problem)?))
    }

    fn check(&self, py: Python) -> PyResult<()> {
        let sweep = self.0.clone();
        abandonable(py, move || sweep.check())?.map_err(failure)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn tasks(&self) -> Vec<Task> {
        self.0.distinct_tasks().into_iter().map(|(index, task)| Task { task, index }).collect()
    }
}

#[pyclass(frozen)]
pub(crate) struct Task {
    pub(crate) task: sim::Task,
    /// Its place in its sweep.
    #[pyo3(get)]
    pub(crate) index: usize,
}

#[pymethods]
impl Task {
    /// The decoder's name, the strong id and the metadata as JSON.
    fn identity(&self) -> (String, String, String) {
        (self.task.decoder_name(), self.task.strong_id(), self.task.experiment().metadata().to_string())
    }

    /// The logical qubits that its rates are counted against.
    fn qubits(&self) -> Option<f64> {
        self.task.experiment().extent().qubits
    }

    fn mask(&self) -> Option<Vec<bool>> {
        self.task.experiment().mask().map(|mask| mask.iter().collect())
    }

    /// The problem that its decoder is built for, and the circuit behind that if there is one.
    fn decoded(&self) -> (Problem, Option<&str>) {
        let experiment = self.task.experiment();
        (Problem(experiment.decoded_problem().clone()), experiment.decoded_device().map(device::Device::circuit))
    }

    fn explanation(&self, py: Python) -> PyResult<String> {
        let task = self.task.clone();
        abandonable(py, move || task.explanation())?.map_err(failure)
    }

    /// The syndromes, the observable flips and the erasures of the first shots. Without erasure, those have no columns.
    fn sample<'py>(&self, py: Python<'py>, settings: &Settings) -> PyResult<Vec<Bound<'py, PyArray2<u8>>>> {
        let (experiment, count) = (self.task.experiment(), settings.max_shots());
        let problem = experiment.problem();
        let mut shots = sim::Shots::default();
        experiment.sample(settings.0.stream, 0..0, &mut shots);
        let erasable = shots.erasures.as_ref().map_or(0, |erasures| erasures.column_count());
        let widths = [problem.check_count(), problem.observables().row_count(), erasable];
        let arrays = widths.into_iter().map(|width| zeros(py, count as usize, width)).collect::<PyResult<Vec<_>>>()?;

        let step = BatchLimit::SAMPLED.shots_of(problem);
        for first in (0..count).step_by(step) {
            py.check_signals()?;
            py.detach(|| experiment.sample(settings.0.stream, first..count.min(first + step as u64), &mut shots));
            let flips = shots.flips(problem).map_err(failure)?;
            for (array, bits) in arrays.iter().zip([&shots.syndromes, &flips].into_iter().chain(&shots.erasures)) {
                let mut writable = array.readwrite();
                let rows = writable.as_slice_mut()?.chunks_mut(bits.column_count().max(1)).skip(first as usize);
                for (row, shot) in rows.zip(0..bits.row_count()) {
                    words::support(bits.row_words(shot)).for_each(|column| row[column] = 1);
                }
            }
        }
        Ok(arrays)
    }
}
