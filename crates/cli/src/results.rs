//! Reads results files, and says what the user should know about them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use formats::results::Row;
use inputs::files::describe;
use sim::{Extent, Per, Task};

use crate::terminal;

pub(crate) fn warn_torn(path: &Path, line: Option<usize>) {
    if let Some(line) = line {
        terminal::say("warning", format_args!("{}: line {line} is torn (cut short), and was dropped", describe(path)));
    }
}

/// The sum of these result files.
pub(crate) fn sum(paths: &[PathBuf]) -> Result<Vec<Row>> {
    let sum = sim::Sum::of_files(paths)?;
    sum.warnings.iter().for_each(|warning| terminal::say("warning", warning));
    Ok(sum.rows)
}

/// The cells of a table that turn a rate per shot into rates per round and per logical qubit, where those are known.
pub(crate) fn other_rates(task: &Task, rate: Option<f64>) -> [(&'static str, Option<String>); 4] {
    let mut extent = Extent::of(task.experiment().metadata());
    extent.qubits.get_or_insert(task.experiment().problem().observables().row_count() as f64);
    let cell = |per| Some(format!("{:.3e}", extent.convert(rate?, per)?));
    [
        ("rounds", extent.rounds.map(|rounds| rounds.to_string())),
        ("rate/round", cell(Per::Round)),
        ("rate/round/qubit", extent.rounds.and(cell(Per::Qubit))),
        ("rate/qubit", cell(Per::Qubit).filter(|_| extent.rounds.is_none())),
    ]
}
