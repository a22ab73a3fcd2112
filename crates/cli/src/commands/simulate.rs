use std::path::PathBuf;

use anyhow::{Context, Result};
use inputs::files;
use sim::{Tally, Task};

use crate::arguments::{CountingOptions, EXPLAIN_HELP, RunOptions, SweepOptions, help_with_decoders};
use crate::output::{print, print_columns};
use crate::{results, terminal};

const EXAMPLES: &str = "\
Examples:
  mbbp simulate bb144 --p 0.04,0.06 --decoder auto --decoder bposd
  mbbp simulate --code bb72 --code bb144 --noise circuit --p 0.002..0.005:4 --out results.csv
  mbbp simulate --circuit d=5,p=0.001.stim d=7,p=0.001.stim --min-confidence 2

With neither limit, each point stops at 100 failures or 1,000,000 shots.";

#[derive(clap::Args)]
#[command(after_help = help_with_decoders(EXAMPLES))]
pub(crate) struct Arguments {
    #[command(flatten)]
    run: RunOptions,
    /// Print sinter's CSV in place of the table
    #[arg(long)]
    csv: bool,
    /// Append sinter's CSV to this file while running, and resume from it. With -, print it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Take shots that no other shard takes. The limits apply to each shard
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,
    #[arg(long, help = EXPLAIN_HELP)]
    explain: bool,
    #[command(flatten)]
    sweep: SweepOptions,
    #[command(flatten)]
    counting: CountingOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let mut settings = self.run.settings();
        let stream = settings.stream.with_job(self.shard.as_deref().unwrap_or("0/1"))?;
        let path = self.out.as_deref().filter(|path| !sim::is_standard_output(path));
        let prints_csv = self.csv || (self.out.is_some() && path.is_none());
        let mut tasks = self.sweep.tasks(&self.counting, path, None)?;
        let mut ledger = path.map(|path| results::open_ledger(path, &mut tasks)).transpose()?;

        terminal::interrupt();
        if prints_csv {
            print(&format!("{}\n", formats::results::HEADER))?;
        }
        let mut rows = Vec::new();
        for (index, task) in tasks.iter().enumerate().take_while(|_| !terminal::was_interrupted()) {
            settings.stream = ledger.as_ref().map_or(stream, |ledger| ledger.adopt_stream(task, stream));
            let description = results::description(task).join(" ");
            if self.explain {
                terminal::say("note", format_args!("{description}: {}", task.explanation()?));
            }
            let progress = results::progress(format!("[{}/{}] {description}", index + 1, tasks.len()), settings);
            let tally = match &mut ledger {
                Some(ledger) => ledger
                    .run(task, &settings, progress)
                    .with_context(|| path.map(files::describe).unwrap_or_default())?,
                None => sim::run(task, &settings, Tally::default(), progress)?,
            };
            if prints_csv {
                print(&task.row_from(settings.stream, 0, &tally).to_line())?;
            }
            rows.push(table_row(task, &tally));
        }
        if prints_csv { Ok(()) } else { print_columns(&rows) }
    }
}

/// Each cell with its column's name.
fn table_row(task: &Task, tally: &Tally) -> Vec<(&'static str, Option<String>)> {
    let ([name, p, decoder], (low, high)) = (results::description(task), tally.interval());
    let always = [
        ("code", name),
        ("p", p),
        ("decoder", decoder),
        ("shots", tally.shots.to_string()),
        ("errors", tally.errors.to_string()),
        ("unconverged", tally.unconverged.to_string()),
        ("rate/shot", format!("{:.3e}", tally.rate())),
        ("95% interval", format!("[{low:.2e}, {high:.2e}]")),
        ("µs/shot", format!("{:.2}", tally.seconds * 1e6 / tally.shots.max(1) as f64)),
    ];
    let discards = ("discards", task.experiment().min_confidence().map(|_| tally.discards.to_string()));
    let cells = always.into_iter().map(|(column, cell)| (column, Some(cell))).chain([discards]);
    // Shots from before a run resumed may not have been audited.
    let audited =
        ("audited", (task.experiment().is_audited() && tally.audited < tally.shots).then(|| tally.audited.to_string()));
    let missed = ("missed", task.experiment().is_audited().then(|| tally.missed.to_string()));
    cells.chain(results::other_rates(task, Some(tally.rate()))).chain([missed, audited]).collect()
}
