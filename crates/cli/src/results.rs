//! Reads results files, and says what the user should know about them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use formats::results::Row;
use inputs::files::describe;
use sim::{Extent, Ledger, Per, Task};

use crate::terminal;

/// Opens a run's file, and replaces each task with the one that the file knows.
pub(crate) fn open_ledger(path: &Path, tasks: &mut [Task]) -> Result<Ledger> {
    let ledger = Ledger::open(path).with_context(|| describe(path))?;
    tasks.iter_mut().for_each(|task| *task = ledger.adopt(task));
    for warning in ledger.warnings(tasks) {
        terminal::say("warning", format_args!("{}: {warning}", describe(path)));
    }
    Ok(ledger)
}

/// The sum of these result files, with the figures of their estimates.
pub(crate) fn to_draw(paths: &[PathBuf]) -> Result<Vec<Row>> {
    let mut sum = sim::Sum::of_files(paths)?;
    sum.warnings.extend(estimate::refresh_for_chart(&mut sum.rows));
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

/// The name, p and the decoder.
pub(crate) fn description(task: &Task) -> [String; 3] {
    let p = task.experiment().metadata()["p"].as_f64().map_or("-".into(), |p| p.to_string());
    [task.experiment().name().into(), p, task.decoder().to_string()]
}
