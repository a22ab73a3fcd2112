use std::sync::Mutex;

use gf2::BitVector;
use mbbp::ListDecoder;
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use sim::DecoderSpec;

use crate::batch::{self, Job, Unclaimed, Worker};
use crate::bits::{Bytes, Entry, Summary, require_width, summary, to_array, to_syndrome, zeros};
use crate::convert::{abandonable, failure, invalid, lock};
use crate::device::Device;
use crate::problem::Problem;

#[pyclass(frozen)]
pub(crate) struct Decoder {
    problem: bp::Problem,
    spec: DecoderSpec,
    device: Option<device::Device>,
    readout: Option<device::Readout>,
    /// The first decodes single syndromes, and the others are its forks, kept from one batch to the next. A batch holds
    /// the lock throughout, so calls take turns.
    workers: Mutex<Vec<Worker>>,
    /// Built when a list is first asked for.
    lister: Mutex<Option<Box<dyn ListDecoder>>>,
}

/// What a batch is asked for. Python passes it as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request<'py> {
    bit_packed_shots: bool,
    bit_packed_output: bool,
    predict: bool,
    report: bool,
    /// 0 for one a core.
    threads: usize,
    /// These two are for a decoder with a readout.
    #[pyo3(default)]
    misread: Option<PyReadonlyArray2<'py, f64>>,
    #[pyo3(default)]
    leaked: Option<PyReadonlyArray2<'py, u8>>,
}

/// The statuses, the iterations and the confidences.
type Reports<'py> = (Bytes<'py>, Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<f64>>);

/// The entries of an array that must have a row for each shot and `width` columns.
fn rows<'a, T: Element>(array: &'a PyReadonlyArray2<T>, name: &str, count: usize, width: usize) -> PyResult<&'a [T]> {
    let (rows, columns) = (array.shape()[0], array.shape()[1]);
    if columns != width {
        return Err(invalid(format!("shot 0: expected {width} {name}, found {columns}")));
    }
    if rows != count {
        let shot = rows.min(count);
        return Err(invalid(format!("shot {shot}: expected a row of {name} for each of {count} shots, found {rows}")));
    }
    Ok(array.as_slice()?)
}

impl Decoder {
    fn build(py: Python, problem: bp::Problem, spec: DecoderSpec, device: Option<device::Device>) -> PyResult<Self> {
        let own = problem.clone();
        let decoder = abandonable(py, move || spec.build(&own))?.map_err(failure)?;
        let decoder = device.iter().fold(decoder, |decoder, device| device.with_heralds(decoder));
        let workers = Mutex::new(vec![Worker::new(decoder)]);
        Ok(Self { problem, spec, device, readout: None, workers, lister: Mutex::default() })
    }

    fn decode_bits<'py>(&self, py: Python<'py>, syndrome: &BitVector) -> PyResult<(Bytes<'py>, Summary)> {
        let decoding = py.detach(|| lock(&self.workers)[0].decoder.decode(syndrome)).map_err(failure)?;
        Ok((to_array(py, &decoding.correction), summary(&decoding.report)))
    }

    /// Call it without the GIL.
    fn run(&self, job: &Job, unclaimed: Unclaimed, threads: usize) -> PyResult<()> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if threads == 0 { cores() } else { threads };
        let threads = threads.min(job.count.div_ceil(bp::Lanes::MAX));
        let mut workers = lock(&self.workers);
        while workers.len() < threads {
            self.spec.require_memory(&self.problem, threads - workers.len()).map_err(failure)?;
            let fork = workers[0].fork()?;
            workers.push(fork);
        }
        batch::run(job, unclaimed, &mut workers[..threads])
    }
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(py: Python, problem: &Problem, spec: &str, device: Option<&Device>) -> PyResult<Self> {
        Self::build(py, problem.0.clone(), spec.parse().map_err(failure)?, device.map(|device| device.0.clone()))
    }

    /// The decoder for shots that come with these.
    fn with_readout(&self, py: Python, has_misread: bool, has_leaked: bool) -> PyResult<Self> {
        let device = self.device.clone().ok_or(device::Error::NoCircuit).map_err(failure)?;
        let readout = abandonable(py, move || device.readout(has_misread, has_leaked))?.map_err(failure)?;
        let decoder = Self::build(py, readout.problem().clone(), self.spec, self.device.clone())?;
        Ok(Self { readout: Some(readout), ..decoder })
    }

    fn explanation(&self, py: Python) -> String {
        py.detach(|| sim::decoders::explanation(&self.spec.to_string(), &lock(&self.workers)[0].decoder))
    }

    /// `None` unless the syndrome is a vector of 0 and 1 in a [common type](Entry).
    fn try_decode<'py>(&self, syndrome: &Bound<'py, PyAny>) -> PyResult<Option<(Bytes<'py>, Summary)>> {
        Entry::read(syndrome).map(|(bits, _)| self.decode_bits(syndrome.py(), &bits)).transpose()
    }

    fn decode<'py>(&self, py: Python<'py>, syndrome: PyReadonlyArray1<u8>) -> PyResult<(Bytes<'py>, Summary)> {
        self.decode_bits(py, &to_syndrome(&syndrome)?)
    }

    /// The corrections or the observable flips, and the reports, which are empty unless they were asked for.
    fn decode_batch<'py>(
        &self,
        py: Python<'py>,
        shots: PyReadonlyArray2<u8>,
        priors: Option<PyReadonlyArray2<f64>>,
        erasures: Option<PyReadonlyArray2<u8>>,
        request: Request<'py>,
    ) -> PyResult<(Bound<'py, PyArray2<u8>>, Reports<'py>)> {
        let count = shots.shape()[0];
        require_width("syndrome bits", self.problem.check_count(), shots.shape()[1], request.bit_packed_shots)?;
        let variable_count = self.problem.variable_count();
        let measurement_count = self.readout.as_ref().map_or(0, device::Readout::measurement_count);
        let (misread, leaked) = (request.misread.as_ref(), request.leaked.as_ref());
        let misread =
            misread.map(|array| rows(array, "chances of a misreading", count, measurement_count)).transpose()?;
        self.readout
            .iter()
            .zip(misread)
            .try_for_each(|(readout, misread)| readout.validate(misread))
            .map_err(failure)?;
        let job = Job {
            count,
            shots: shots.as_slice()?,
            shots_are_packed: request.bit_packed_shots,
            priors: priors.as_ref().map(|priors| rows(priors, "priors", count, variable_count)).transpose()?,
            erasures: erasures
                .as_ref()
                .map(|erasures| rows(erasures, "erasures", count, variable_count))
                .transpose()?,
            readout: self.readout.as_ref(),
            misread,
            leaked: leaked.map(|array| rows(array, "leakage flags", count, measurement_count)).transpose()?,
            predicts: request.predict,
            answers_are_packed: request.bit_packed_output,
        };
        let bits = if request.predict { self.problem.observables().row_count() } else { self.problem.variable_count() };
        let width = if request.bit_packed_output { bits.div_ceil(8) } else { bits };
        let answers = zeros(py, count, width)?;
        let mut reports = vec![Summary::default(); if request.report { count } else { 0 }];
        {
            let mut writable = answers.readwrite();
            let unclaimed = Unclaimed { first: 0, count, answers: writable.as_slice_mut()?, reports: &mut reports };
            let threads = request.threads;
            py.detach(|| self.run(&job, unclaimed, threads))?;
        }
        let (statuses, iterations, confidences): (Vec<_>, Vec<_>, Vec<_>) = reports.into_iter().collect();
        let reports =
            (PyArray1::from_vec(py, statuses), PyArray1::from_vec(py, iterations), PyArray1::from_vec(py, confidences));
        Ok((answers, reports))
    }

    /// Each candidate with its multiplicity and its cost.
    fn candidates<'py>(
        &self,
        py: Python<'py>,
        syndrome: PyReadonlyArray1<u8>,
    ) -> PyResult<Vec<(Bytes<'py>, usize, f64)>> {
        let syndrome = to_syndrome(&syndrome)?;
        let decode = || {
            let mut slot = lock(&self.lister);
            let lister = slot.take().map_or_else(|| self.spec.build_list(&self.problem), Ok)?;
            slot.insert(lister).decode_list(&syndrome)
        };
        let (_, list) = py.detach(decode).map_err(failure)?;
        Ok(list
            .iter()
            .map(|found| (to_array(py, &found.correction()), found.multiplicity(), self.problem.cost(found.words())))
            .collect())
    }
}
