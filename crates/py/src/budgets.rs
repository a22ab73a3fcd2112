use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::prelude::*;

use crate::convert::{failure, interruptible, spelt};
use crate::model::Model;
use crate::simulation::{Settings, Task};

/// Each group of each task as JSON, and the warnings. `circuit` goes with tasks on error models.
#[pyfunction]
pub(crate) fn budget(
    py: Python,
    tasks: Vec<PyRef<Task>>,
    circuit: Option<PyRef<Model>>,
    by: Option<&str>,
    settings: &Settings,
    out: Option<PathBuf>,
) -> PyResult<(Vec<String>, Vec<String>)> {
    let mut tasks: Vec<_> = tasks.iter().map(|task| task.task.clone()).collect();
    if let Some(circuit) = circuit {
        tasks = ::budget::with_circuit(&tasks, &circuit.0).map_err(failure)?;
    }
    let by = by.map(str::parse).transpose().map_err(failure)?;
    tasks.iter().try_for_each(|task| ::budget::validate(task, by)).map_err(failure)?;
    let (mut lines, mut warnings) = (Vec::new(), Vec::new());
    let chart = out.map(|out| jobs::BudgetChart::create(&out, &tasks, |warning| warnings.push(warning)));
    let mut chart = chart.transpose().map_err(failure)?;

    let interrupt = AtomicBool::new(false);
    let progress =
        |_: &_| if interrupt.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    for task in &tasks {
        let found =
            interruptible(py, 1, &interrupt, || ::budget::run(task, by, &settings.0, progress))?.map_err(failure)?;
        warnings.extend(found.warning.clone());
        chart
            .take()
            .map_or(Ok(()), |chart| chart.draw(task, &found, |warning| warnings.push(warning)))
            .map_err(failure)?;
        lines.extend(jobs::budget_lines(task, &found).map(|line| line.to_string()));
    }
    Ok((lines, spelt(warnings)))
}
