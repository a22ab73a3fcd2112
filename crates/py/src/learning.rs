use pyo3::prelude::*;
use sim::DecoderSpec;

use crate::convert::{failure, interruptible};
use crate::device::Events;
use crate::problem::Problem;

/// The detector, its partner, and the rates seen and expected.
type Misfit = (usize, Option<usize>, f64, f64);

/// The learned problem, the summary, the number of added faults, and the misfits.
#[pyfunction]
pub(crate) fn learn(
    py: Python,
    given: &Problem,
    events: &Events,
    spec: &str,
    new_faults: bool,
    seed: u64,
    threads: u16,
) -> PyResult<(Problem, String, usize, Vec<Misfit>)> {
    let spec: DecoderSpec = spec.parse().map_err(failure)?;
    let settings = ::learn::Settings::default().with_new_faults(new_faults).with_seed(seed);
    let work = || ::learn::learn(&given.0, &events.events, |problem| spec.build(problem), &settings, |_| {});
    let learned = interruptible(py, threads, &settings.interrupt, work)?.map_err(failure)?;
    let misfits = learned.misfits.iter().map(|misfit| (misfit.detector, misfit.partner, misfit.seen, misfit.expected));
    Ok((Problem(learned.problem.clone()), learned.to_string(), learned.added, misfits.collect()))
}
