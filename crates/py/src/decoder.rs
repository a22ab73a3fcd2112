use std::sync::Mutex;
use std::time::Instant;

use bp::{BpDecoder, Decodings, Report, Status};
use gf2::{BitMatrix, BitVector, words};
use mbbp::ListDecoder;
use numpy::{PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use sim::DecoderSpec;

use crate::convert::{Csr, from_csr, invalid, lock, to_csr};

/// A batch is decoded in chunks of about this long, with a look for Ctrl-C between them. The last shots of a chunk
/// leave lanes idle, so one of fewer than `FULL_LANES` shots may take the second time.
const CHUNK_SECONDS: (f64, f64) = (0.5, 4.0);
const FULL_LANES: f64 = 512.0;
const CHUNK_SHOTS: (usize, usize) = (64, 8192);
/// In the order of the Python class `Status`.
const STATUSES: [Status; 4] = [Status::Converged, Status::Fallback, Status::Unconverged, Status::Unsolvable];

#[pyclass(frozen)]
pub(crate) struct Problem(pub(crate) bp::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new(checks: Csr, priors: PyReadonlyArray1<f64>, observables: Option<Csr>) -> PyResult<Self> {
        let problem = bp::Problem::new(from_csr(&checks)?, priors.as_array().to_vec()).map_err(invalid)?;
        observables
            .iter()
            .try_fold(problem, |problem, rows| problem.with_observables(from_csr(rows)?).map_err(invalid))
            .map(Self)
    }

    #[staticmethod]
    fn from_dem(py: Python, text: &[u8]) -> PyResult<Self> {
        py.detach(|| {
            let model = formats::model::read(text).map_err(invalid)?;
            bp::Problem::new(model.checks, model.priors)
                .and_then(|problem| problem.with_observables(model.observables))
                .map(Self)
                .map_err(invalid)
        })
    }

    /// The numbers of checks, variables and observables.
    fn shape(&self) -> (usize, usize, usize) {
        (self.0.check_count(), self.0.variable_count(), self.0.observables().row_count())
    }

    fn parts(&self) -> (Csr, Vec<f64>, Csr) {
        (to_csr(self.0.graph().checks()), self.0.priors().to_vec(), to_csr(self.0.observables()))
    }
}

#[pyclass(frozen)]
pub(crate) struct Decoder {
    problem: bp::Problem,
    spec: DecoderSpec,
    state: Mutex<State>,
    /// Built when a list is first asked for.
    lister: Mutex<Option<Box<dyn ListDecoder>>>,
}

struct State {
    decoder: Box<dyn bp::Decoder>,
    syndromes: BitMatrix,
    out: Decodings,
    chunk: usize,
}

type Bytes<'py> = Bound<'py, PyArray1<u8>>;
type Details<'py> = (Bytes<'py>, Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<f64>>);

fn pack(bytes: &[u8], is_packed: bool, len: usize, target: &mut [u64]) -> PyResult<()> {
    if is_packed {
        words::from_bytes(target, bytes, len);
    } else if bytes.iter().fold(0, |all, byte| all | byte) > 1 {
        return Err(invalid("a syndrome must hold only 0 and 1"));
    } else {
        words::from_low_bits(target, bytes);
    }
    Ok(())
}

/// `target` must be zero.
fn unpack(bits: &[u64], is_packed: bool, target: &mut [u8]) {
    if is_packed {
        target.iter_mut().zip(bits.iter().flat_map(|word| word.to_le_bytes())).for_each(|(slot, byte)| *slot = byte);
    } else {
        words::support(bits).for_each(|bit| target[bit] = 1);
    }
}

fn unpacked<'py>(py: Python<'py>, bits: &BitVector) -> Bytes<'py> {
    let mut bytes = vec![0; bits.len()];
    unpack(bits.words(), false, &mut bytes);
    PyArray1::from_slice(py, &bytes)
}

fn summary(report: &Report) -> (u8, u32, f64) {
    let status = STATUSES.iter().position(|&status| status == report.status).unwrap_or(2);
    (status as u8, report.iterations, report.confidence.unwrap_or(f64::NAN))
}

impl Decoder {
    fn require_width(&self, found: usize, is_packed: bool) -> PyResult<()> {
        let bits = self.problem.check_count();
        match is_packed {
            true if found != bits.div_ceil(8) => Err(invalid(format!(
                "expected {} bytes for {bits} packed syndrome bits, found {found}",
                bits.div_ceil(8)
            ))),
            false if found != bits => Err(invalid(format!("expected {bits} syndrome bits, found {found}"))),
            _ => Ok(()),
        }
    }

    fn syndrome(&self, bytes: &PyReadonlyArray1<u8>) -> PyResult<BitVector> {
        self.require_width(bytes.len(), false)?;
        let mut bits = vec![0; words::count(bytes.len())];
        pack(bytes.as_slice()?, false, bytes.len(), &mut bits)?;
        Ok(BitVector::from_words(bytes.len(), &bits))
    }
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(py: Python, problem: &Problem, spec: &str) -> PyResult<Self> {
        let spec: DecoderSpec = spec.parse().map_err(invalid)?;
        let decoder = py.detach(|| spec.build(&problem.0)).map_err(invalid)?;
        let state = State { decoder, syndromes: BitMatrix::default(), out: Decodings::default(), chunk: CHUNK_SHOTS.0 };
        Ok(Self { problem: problem.0.clone(), spec, state: Mutex::new(state), lister: Mutex::new(None) })
    }

    fn decode<'py>(&self, py: Python<'py>, syndrome: PyReadonlyArray1<u8>) -> PyResult<(Bytes<'py>, (u8, u32, f64))> {
        let syndrome = self.syndrome(&syndrome)?;
        let decoding = py.detach(|| lock(&self.state).decoder.decode(&syndrome)).map_err(invalid)?;
        Ok((unpacked(py, &decoding.correction), summary(&decoding.report)))
    }

    /// The corrections or, with `predict`, the observable flips; and on request the statuses, iterations and confidences.
    fn decode_batch<'py>(
        &self,
        py: Python<'py>,
        shots: PyReadonlyArray2<u8>,
        packed: (bool, bool),
        predict: bool,
        details: bool,
    ) -> PyResult<(Bound<'py, PyArray2<u8>>, Details<'py>)> {
        let (packed_in, packed_out) = packed;
        let (count, in_width, problem) = (shots.shape()[0], shots.shape()[1], &self.problem);
        self.require_width(in_width, packed_in)?;
        let bits = if predict { problem.observables().row_count() } else { problem.variable_count() };
        let out_width = if packed_out { bits.div_ceil(8) } else { bits };
        // Unlike the bindings' constructors, numpy's own raises when memory runs out.
        let result =
            py.import("numpy")?.call_method1("zeros", ((count, out_width), "uint8"))?.cast_into::<PyArray2<u8>>()?;
        let mut writable = result.readwrite();
        let (input, output) = (shots.as_slice()?, writable.as_slice_mut()?);
        let mut reports = (Vec::new(), Vec::new(), Vec::new());
        let mut done = 0;
        while done < count {
            done += py.detach(|| {
                let (State { decoder, syndromes, out, chunk }, started) = (&mut *lock(&self.state), Instant::now());
                // A short last chunk would leave most lanes idle.
                let size = if count - done < 2 * *chunk { count - done } else { *chunk };
                syndromes.reset(size, problem.check_count());
                for row in 0..size {
                    pack(
                        &input[(done + row) * in_width..][..in_width],
                        packed_in,
                        problem.check_count(),
                        syndromes.row_words_mut(row),
                    )?;
                }
                decoder.decode_into(syndromes, out).map_err(invalid)?;
                let flips = predict.then(|| problem.flips(out.corrections())).transpose().map_err(invalid)?;
                let answers = flips.as_ref().unwrap_or(out.corrections());
                (0..size).for_each(|row| {
                    unpack(answers.row_words(row), packed_out, &mut output[(done + row) * out_width..][..out_width])
                });
                if details {
                    reports.extend(out.reports().iter().map(summary));
                }
                let rate = size as f64 / started.elapsed().as_secs_f64();
                let affordable = (rate * CHUNK_SECONDS.0).max((rate * CHUNK_SECONDS.1).min(FULL_LANES));
                *chunk = (affordable as usize).min(4 * *chunk).clamp(CHUNK_SHOTS.0, CHUNK_SHOTS.1);
                PyResult::Ok(size)
            })?;
            py.check_signals()?;
        }
        drop(writable);
        Ok((
            result,
            (PyArray1::from_vec(py, reports.0), PyArray1::from_vec(py, reports.1), PyArray1::from_vec(py, reports.2)),
        ))
    }

    /// Each candidate with its multiplicity and its cost.
    fn candidates<'py>(
        &self,
        py: Python<'py>,
        syndrome: PyReadonlyArray1<u8>,
    ) -> PyResult<Vec<(Bytes<'py>, usize, f64)>> {
        let syndrome = self.syndrome(&syndrome)?;
        let decode = || {
            let mut slot = lock(&self.lister);
            let lister = slot.take().map_or_else(|| self.spec.build_list(&self.problem), Ok)?;
            slot.insert(lister).decode_list(&syndrome)
        };
        let (_, list) = py.detach(decode).map_err(invalid)?;
        Ok(list
            .iter()
            .map(|found| (unpacked(py, &found.correction()), found.multiplicity(), self.problem.cost(found.words())))
            .collect())
    }

    /// The posteriors of plain BP with this decoder's settings.
    fn posteriors<'py>(&self, py: Python<'py>, syndrome: PyReadonlyArray1<u8>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (DecoderSpec::Bp(settings)
        | DecoderSpec::BpOsd(settings, _)
        | DecoderSpec::Mbbp(mbbp::MbbpSettings { bp: settings, .. })) = self.spec
        else {
            return Err(invalid("this decoder has no posteriors"));
        };
        let syndrome = self.syndrome(&syndrome)?;
        let (_, posteriors) =
            py.detach(|| BpDecoder::new(&self.problem, &settings)?.decode_soft(&syndrome)).map_err(invalid)?;
        Ok(PyArray1::from_vec(py, posteriors))
    }
}
