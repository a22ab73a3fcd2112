//! What the commands that count share: their results file, their progress, and the cells of their tables.

use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Context, Result};
use inputs::files::describe;
use sim::{Ledger, Per, Settings, Tally, Task};

use crate::terminal;

/// Opens a run's file, and replaces each task with the one that the file knows.
pub(crate) fn open_ledger(path: &Path, tasks: &mut [Task]) -> Result<Ledger> {
    let ledger = Ledger::open(path).with_context(|| describe(path))?;
    ledger.adopt_all(tasks);
    for warning in ledger.warnings(tasks) {
        terminal::say("warning", format_args!("{}: {warning}", describe(path)));
    }
    Ok(ledger)
}

/// The cells of a table that turn a rate per shot into rates per round and per logical qubit, where those are known.
pub(crate) fn other_rates(task: &Task, rate: Option<f64>) -> [(&'static str, Option<String>); 4] {
    let extent = task.experiment().extent();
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
    [task.experiment().name().into(), p, task.decoder_name()]
}

/// Shows how near a run is to its limits, and breaks on Ctrl-C.
pub(crate) fn progress(label: String, settings: Settings) -> impl FnMut(&Tally) -> ControlFlow<()> {
    let (bar, (max_shots, max_errors)) = (terminal::progress_bar(1000), settings.limits());
    move |tally| {
        let done = (tally.shots as f64 / max_shots as f64).max(tally.errors as f64 / max_errors as f64);
        bar.set_position((done * 1000.0) as u64);
        // A narrow terminal cuts off the end, so the counts come first.
        bar.set_message(terminal::printable(&format!("{} errors in {} shots  {label}", tally.errors, tally.shots)));
        if terminal::was_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
