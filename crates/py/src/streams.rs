use std::sync::Mutex;
use std::time::Duration;

use gf2::BitVector;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use sim::DecoderSpec;

use crate::bits::{Bytes, Summary, summary, to_array, to_syndrome};
use crate::convert::{abandonable, failure, invalid, lock};

/// A long push looks for Ctrl-C after each so many bits.
const BITS_BETWEEN_SIGNALS: usize = 1 << 16;

#[pyclass(frozen)]
pub(crate) struct StreamModel(pub(crate) stream::Model);

#[pymethods]
impl StreamModel {
    /// `content` is that of a file.
    #[new]
    fn new(py: Python, name: String, content: &[u8], is_circuit: bool) -> PyResult<Self> {
        let (read, content) =
            (if is_circuit { stream::Model::from_circuit } else { stream::Model::from_dem }, content.to_vec());
        abandonable(py, move || read(name, std::io::Cursor::new(content)))?.map(Self).map_err(failure)
    }

    fn warning(&self) -> Option<&str> {
        self.0.warning()
    }

    /// The detectors of the stated shot, of a pass and of the ending.
    fn lengths(&self) -> (u64, Option<u64>, u64) {
        (self.0.detector_count(), self.0.pass_len(), self.0.ending_len())
    }
}

#[pyclass(frozen)]
pub(crate) struct Stream(Mutex<stream::Stream>);

fn fired(bits: &BitVector) -> impl Iterator<Item = u64> {
    bits.support().map(|bit| bit as u64)
}

#[pymethods]
impl Stream {
    #[new]
    fn new(py: Python, model: &StreamModel, spec: &str, deadline: Option<f64>) -> PyResult<Self> {
        let mut settings = spec.parse::<DecoderSpec>().and_then(|spec| spec.stream_settings()).map_err(failure)?;
        let duration = |seconds| {
            Duration::try_from_secs_f64(seconds)
                .map_err(|_| invalid(format!("a deadline must be 0 or more seconds, not {seconds}")))
        };
        settings.deadline = deadline.map(duration).transpose()?;
        let model = model.0.clone();
        Ok(Self(abandonable(py, move || stream::Stream::new(&model, &settings))?.map_err(failure)?.into()))
    }

    fn push(&self, py: Python, bits: PyReadonlyArray1<u8>) -> PyResult<()> {
        let bits = to_syndrome(&bits)?;
        py.detach(|| {
            let mut stream = lock(&self.0);
            stream.require_room(bits.len() as u64).map_err(failure)?;
            for (index, words) in bits.words().chunks(BITS_BETWEEN_SIGNALS / 64).enumerate() {
                if index > 0 {
                    Python::attach(|py| py.check_signals())?;
                }
                let len = BITS_BETWEEN_SIGNALS.min(bits.len() - index * BITS_BETWEEN_SIGNALS);
                stream.push_events(len as u64, gf2::words::support(words).map(|bit| bit as u64)).map_err(failure)?;
            }
            Ok(())
        })
    }

    /// The prediction, its report, and whether it is late.
    fn finish<'py>(&self, py: Python<'py>, bits: PyReadonlyArray1<u8>) -> PyResult<(Bytes<'py>, Summary, bool)> {
        let bits = to_syndrome(&bits)?;
        let prediction = py.detach(|| lock(&self.0).finish_events(bits.len() as u64, fired(&bits))).map_err(failure)?;
        Ok((to_array(py, &prediction.flips), summary(&prediction.report), prediction.is_late))
    }

    fn reset(&self, py: Python) {
        py.detach(|| lock(&self.0).reset());
    }

    fn flips<'py>(&self, py: Python<'py>) -> Bytes<'py> {
        to_array(py, &py.detach(|| lock(&self.0).flips().clone()))
    }

    fn pushed(&self, py: Python) -> u64 {
        py.detach(|| lock(&self.0).pushed())
    }

    fn explanation(&self, py: Python) -> String {
        py.detach(|| lock(&self.0).explanation())
    }
}
