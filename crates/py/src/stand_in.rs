//! The decoder behind the classes that stand in for `ldpc`'s.

use std::cell::Cell;
use std::sync::Mutex;

use bp::Status;
use bp::decoding::keys::Value;
use compat::{BpOptions, Kind};
use mbbp::osd::Growth;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyRuntimeWarning;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList};
use sim::DecoderSpec;

use crate::bits::{Bytes, Entry, Summary, summary, to_array, to_syndrome};
use crate::convert::{failure, invalid, lock};
use crate::problem::Problem;

thread_local! {
    /// Room for priors on their way in, which saves each update an allocation.
    static PRIORS: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// No method takes the GIL while it holds the lock, so the quick ones may wait for the lock with the GIL.
#[pyclass(frozen)]
pub(crate) struct StandIn(Mutex<compat::StandIn>);

/// Python passes it as a dictionary.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    /// Which decoder it is, with every setting that is not one of those below.
    spec: String,
    is_min_sum: bool,
    scale: f64,
    schedule: String,
    is_relative: bool,
    is_random: bool,
    iterations: u32,
    precision: String,
    always_runs_lsd: bool,
}

impl Options {
    fn parse(&self) -> PyResult<(BpOptions, Kind)> {
        let mut options = BpOptions::new(self.iterations);
        options.is_min_sum = self.is_min_sum;
        options.scale = self.scale;
        options.schedule = Value::parse(&self.schedule).map_err(invalid)?;
        options.is_relative = self.is_relative;
        options.is_random = self.is_random;
        options.precision = Value::parse(&self.precision).map_err(invalid)?;
        let kind = match self.spec.parse().map_err(failure)? {
            DecoderSpec::Bp(_) => Kind::Bp,
            DecoderSpec::BpOsd(_, search) => Kind::BpOsd(search),
            DecoderSpec::BpLsd(_, settings) => Kind::BpLsd(settings, self.always_runs_lsd),
            DecoderSpec::Mbbp(settings) => Kind::Mbbp(settings),
            DecoderSpec::Auto(settings) => Kind::Auto(settings),
            other => return Err(invalid(format!("{other} has no stand-in"))),
        };
        Ok((options, kind))
    }
}

/// A round, a cluster, what happened to it, and the variable that it took or the cluster that it joined.
type Event = (usize, usize, &'static str, usize);

#[pymethods]
impl StandIn {
    #[new]
    fn new(py: Python, problem: &Problem, options: Options) -> PyResult<Self> {
        let (options, kind) = options.parse()?;
        let decoder = py.detach(|| compat::StandIn::for_problem(&problem.0, options, kind)).map_err(failure)?;
        Ok(Self(Mutex::new(decoder)))
    }

    fn copy(&self) -> Self {
        Self(Mutex::new(lock(&self.0).clone()))
    }

    fn configure(&self, py: Python, options: Options) -> PyResult<()> {
        let (options, kind) = options.parse()?;
        py.detach(|| lock(&self.0).configure(options, kind)).map_err(failure)
    }

    fn follows_ldpc(&self) -> bool {
        lock(&self.0).follows_ldpc()
    }

    fn priors<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let priors = lock(&self.0).priors().to_vec();
        PyArray1::from_vec(py, priors)
    }

    /// Takes a list of numbers or a vector of `float64`. Returns `false`, and does nothing, for anything else.
    fn try_set_priors(&self, priors: &Bound<PyAny>) -> PyResult<bool> {
        let mut values = PRIORS.take();
        let is_read = read_floats(priors, &mut values)?;
        if is_read {
            lock(&self.0).set_priors(&values).map_err(failure)?;
        }
        PRIORS.set(values);
        Ok(is_read)
    }

    fn serial_order(&self) -> Vec<usize> {
        lock(&self.0).serial_order().to_vec()
    }

    fn set_serial_order(&self, order: Vec<usize>) -> PyResult<()> {
        lock(&self.0).set_serial_order(order).map_err(failure)
    }

    fn set_seed(&self, seed: u32) {
        lock(&self.0).set_seed(seed);
    }

    fn keep_history(&self, keeps: bool) {
        lock(&self.0).keep_history(keeps);
    }

    /// The correction for a syndrome, or with `is_word` the corrected word; and the status.
    fn decode<'py>(&self, py: Python<'py>, bits: PyReadonlyArray1<u8>, is_word: bool) -> PyResult<(Bytes<'py>, u8)> {
        let bits = to_syndrome(&bits)?;
        let decode = || {
            let mut decoder = lock(&self.0);
            if is_word { decoder.decode_word(&bits) } else { decoder.decode(&bits) }.cloned()
        };
        let decoding = py.detach(decode).map_err(failure)?;
        let (status, _, _) = summary(&decoding.report);
        Ok((to_array(py, &decoding.correction), status))
    }

    /// The correction for a syndrome in a [common type](Entry), in that type. `None`, and no shot, for anything else.
    fn try_decode<'py>(&self, syndrome: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let py = syndrome.py();
        let Some((bits, entry)) = Entry::read(syndrome) else { return Ok(None) };
        let decode = || {
            let mut decoder = lock(&self.0);
            (bits.len() == decoder.check_count()).then(|| decoder.decode(&bits).cloned())
        };
        let Some(decoding) = py.detach(decode).transpose().map_err(failure)? else { return Ok(None) };
        if decoding.report.status == Status::Unsolvable {
            // The second frame is the one that called the class's `decode`.
            PyErr::warn(py, &py.get_type::<PyRuntimeWarning>(), c"no correction has this syndrome", 2)?;
        }
        Ok(Some(entry.write(py, &decoding.correction)))
    }

    fn report(&self) -> Summary {
        summary(&lock(&self.0).decoding().report)
    }

    fn converged(&self) -> bool {
        lock(&self.0).converged()
    }

    /// One of the last shot's vectors: `syndrome`, `correction`, `bp` or `osd0`.
    fn vector<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bytes<'py>> {
        let bits = match name {
            "syndrome" => lock(&self.0).syndrome().clone(),
            "correction" => lock(&self.0).decoding().correction.clone(),
            "bp" => lock(&self.0).bp_decision().clone(),
            "osd0" => py.detach(|| lock(&self.0).osd0_decision()).map_err(failure)?,
            _ => return Err(invalid(format!("there is no vector {name}"))),
        };
        Ok(to_array(py, &bits))
    }

    fn posteriors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let posteriors = py.detach(|| lock(&self.0).posteriors().map(<[f64]>::to_vec)).map_err(failure)?;
        Ok(PyArray1::from_vec(py, posteriors))
    }

    fn history(&self) -> Option<Vec<Event>> {
        let describe = |&(round, cluster, growth): &(usize, usize, Growth)| match growth {
            Growth::Took(variable) => (round, cluster, "took", variable),
            Growth::Joined(other) => (round, cluster, "joined", other),
            _ => (round, cluster, "valid", 0),
        };
        lock(&self.0).history().map(|history| history.iter().map(describe).collect())
    }
}

/// Copies a list of numbers or a vector of `float64` to `values`. Returns `false` for anything else.
fn read_floats(object: &Bound<PyAny>, values: &mut Vec<f64>) -> PyResult<bool> {
    if let Ok(list) = object.cast::<PyList>() {
        values.resize(list.len(), 0.0);
        for (value, item) in values.iter_mut().zip(list) {
            // Nearly every item is a float, which can be read in place.
            *value = match item.cast::<PyFloat>() {
                Ok(float) => float.value(),
                Err(_) => match item.extract() {
                    Ok(number) => number,
                    Err(_) => return Ok(false),
                },
            };
        }
        return Ok(true);
    }
    let Ok(array) = object.cast::<PyArray1<f64>>() else { return Ok(false) };
    let array = array.try_readonly()?;
    values.clear();
    match array.as_slice() {
        Ok(contiguous) => values.extend_from_slice(contiguous),
        Err(_) => values.extend(array.as_array()),
    }
    Ok(true)
}
