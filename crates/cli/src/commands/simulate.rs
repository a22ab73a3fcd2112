use std::path::PathBuf;

use anyhow::{Context, Result};
use inputs::files;
use sim::{Comparison, Counter, Detail, Record, Task};

use crate::arguments::{CountingOptions, EXPLAIN_HELP, RunOptions, SweepOptions, help_with_decoders};
use crate::output::print;
use crate::table::print_columns;
use crate::{results, terminal};

const EXAMPLES: &str = "\
Examples:
  mbbp simulate bb144 --p 0.04,0.06 --decoder auto --decoder bposd
  mbbp simulate --code bb72 --code bb144 --noise circuit --p 0.002..0.005:4 --out results.csv
  mbbp simulate --circuit d=5,p=0.001.stim d=7,p=0.001.stim --min-confidence 2

With neither limit, each point stops at 100 failures or 1,000,000 shots. Each further decoder is compared with the first, by
the shots on which only one of the two fails.";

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
        let (mut counter, mut rows) = (Counter::new(&tasks), Vec::new());
        for (index, task) in tasks.iter().enumerate().take_while(|_| !terminal::was_interrupted()) {
            settings.stream = ledger.as_ref().map_or(stream, |ledger| ledger.adopt_stream(task, stream));
            let description = results::description(task).join(" ");
            if self.explain {
                terminal::say("note", format_args!("{description}: {}", task.explanation()?));
            }
            let progress = results::progress(format!("[{}/{}] {description}", index + 1, tasks.len()), settings);
            let outcome = counter.run(task, &settings, ledger.as_mut(), progress);
            let record = match path {
                Some(path) => outcome.with_context(|| files::describe(path))?,
                None => outcome?,
            };
            if prints_csv {
                print(&record.to_row(task, settings.stream).to_line())?;
            }
            let mut row = table_row(task, record);
            row.extend(comparison_cells(counter.comparison()));
            rows.push(row);
            counter
                .warning()
                .iter()
                .for_each(|warning| terminal::say("warning", format_args!("{description}: {warning}")));
        }
        if prints_csv { Ok(()) } else { print_columns(&rows) }
    }
}

/// Each cell with its column's name.
fn table_row(task: &Task, record: &Record) -> Vec<(&'static str, Option<String>)> {
    let (tally, experiment) = (&record.tally, task.experiment());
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
    let may_discard = experiment.min_confidence().is_some() || experiment.mask().is_some();
    let discards = ("discards", may_discard.then(|| tally.discards.to_string()));
    let cells = always.into_iter().map(|(column, cell)| (column, Some(cell))).chain([discards]);

    // Shots from before a run resumed may not have been audited, or counted by observable.
    let if_fewer = |shots: u64| (shots < tally.shots).then(|| shots.to_string());
    let by_observable = record.errors_by_observable(task).filter(|_| experiment.counts_by_observable());
    let by_observable = by_observable.map(|errors| errors.iter().map(u64::to_string).collect::<Vec<_>>().join(","));
    let shots_by_observable = record.details.get(Detail::ShotsByObservable);
    let missed = if tally.audited == 0 { "not audited".into() } else { tally.missed.to_string() };
    let on_request = [
        ("missed", experiment.is_audited().then_some(missed)),
        ("audited", if_fewer(tally.audited).filter(|_| experiment.is_audited())),
        ("errors/observable", by_observable),
        ("in-shots", if_fewer(shots_by_observable).filter(|_| experiment.counts_by_observable())),
    ];
    cells.chain(results::other_rates(task, Some(tally.rate()))).chain(on_request).collect()
}

/// Those of a decoder beside the first.
fn comparison_cells(comparison: Option<Comparison>) -> [(&'static str, Option<String>); 5] {
    let comparison = comparison.as_ref().filter(|comparison| comparison.shots > 0);
    let verdict = |comparison: &Comparison| match comparison.is_significant() {
        true if comparison.only_this < comparison.only_other => "better",
        true => "worse",
        false => "undecided",
    };
    [
        ("compared", comparison.map(|comparison| comparison.shots.to_string())),
        ("only-this", comparison.map(|comparison| comparison.only_this.to_string())),
        ("only-first", comparison.map(|comparison| comparison.only_other.to_string())),
        ("p-value", comparison.map(|comparison| format!("{:.1e}", comparison.p_value()))),
        ("verdict", comparison.map(|comparison| verdict(comparison).into())),
    ]
}
