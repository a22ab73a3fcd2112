use std::path::PathBuf;

use anyhow::Result;
use budget::{Budget, By};
use inputs::{NamedModel, files};
use sim::Task;

use crate::arguments::{RunOptions, SweepOptions, help_with_decoders};
use crate::output::{self, print};
use crate::table::print_table;
use crate::{results, terminal};

const EXAMPLES: &str = "\
Examples:
  mbbp budget --circuit memory.stim --by qubit --out budget.svg
  mbbp budget --circuit noisy.stim --dem learned.dem --by qubit
  mbbp budget bb72 --noise si1000 --p 0.002 --by kind

A group's sensitivity is the per cent by which the rate falls if its noise falls by one per cent. Its share is that,
divided by the sum of all. With neither limit, each point stops at 2,000 failures or 10,000,000 shots.
With both --circuit and --dem, the model has the noise, and the circuit tells where each fault occurs.";

#[derive(clap::Args)]
#[command(after_help = help_with_decoders(EXAMPLES))]
pub(crate) struct Arguments {
    /// gate, kind (of gate), qubit, tag or round [default: gate, or else what the input has]
    #[arg(long, value_name = "GROUPS")]
    by: Option<By>,
    #[command(flatten)]
    run: RunOptions,
    /// Print JSON, one line a group
    #[arg(long)]
    json: bool,
    /// Draw the greatest shares of one point, as SVG or PNG
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    sweep: SweepOptions,
}

impl Arguments {
    pub(crate) fn run(mut self) -> Result<()> {
        let settings = self.run.settings();
        let warn = |warning| terminal::say("warning", warning);
        let circuit = self.sweep.models.take_circuit_of_models()?;
        let mut tasks = self.sweep.tasks(&Default::default(), self.out.as_deref(), None)?;
        if let Some(path) = circuit {
            output::check(&[&path], self.out.as_deref().as_slice())?;
            let circuit = files::read(&path, |file| NamedModel::from_circuit(files::label(&path), file))?;
            circuit.warning.iter().cloned().for_each(warn);
            tasks = budget::with_circuit(&tasks, &circuit)?;
        }
        tasks.iter().try_for_each(|task| budget::validate(task, self.by))?;
        let mut chart = self.out.as_deref().map(|out| jobs::BudgetChart::create(out, &tasks, warn)).transpose()?;

        terminal::interrupt();
        for task in tasks.iter().take_while(|_| !terminal::was_interrupted()) {
            let progress = results::progress(results::description(task).join(" "), budget::limits(&settings));
            let budget = budget::run(task, self.by, &settings, progress)?;
            budget.warning.iter().cloned().for_each(warn);
            chart.take().map_or(Ok(()), |chart| chart.draw(task, &budget, warn))?;
            match self.json {
                true => jobs::budget_lines(task, &budget).try_for_each(|line| print(&format!("{line}\n")))?,
                false => show(task, &budget)?,
            }
        }
        Ok(())
    }
}

fn show(task: &Task, Budget { by, tally, exponent, shares, .. }: &Budget) -> Result<()> {
    let (point, errors, shots) = (jobs::point_name(task), tally.errors, tally.shots);
    print(&terminal::printable(&format!("{point}: {errors} failures in {shots} shots")))?;
    print(&format!("\nThe rate goes as the noise to the power {exponent:.2}.\n"))?;
    let percent = |share: f64| format!("{:.1}%", 100.0 * share);
    let rows = shares.iter().map(|share| {
        let interval = format!("[{}, {}]", percent(share.interval.0), percent(share.interval.1));
        [share.name.clone(), percent(share.share), interval, format!("{:.3}", share.sensitivity)]
    });
    print_table([&by.to_string(), "share", "95% interval", "sensitivity"], rows)
}
