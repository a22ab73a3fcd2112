use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use estimate::{Estimate, Figure, Method, Status};
use sim::Stream;

use crate::arguments::{SweepOptions, help_with_decoders, seconds};
use crate::output::print;
use crate::table::print_columns;
use crate::{results, terminal};

const EXAMPLES: &str = "\
Examples:
  mbbp estimate bb144 --p 0.001..0.05:8:log --out results.csv
  mbbp estimate --circuit memory.stim --timeout 600 --json

Each figure is measured, bounded, or extrapolated from a fit.";

#[derive(clap::Args)]
#[command(after_help = help_with_decoders(EXAMPLES))]
pub(crate) struct Arguments {
    /// The time for all points together, their building included. Ctrl-C ends it early, with the figures so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Duration,
    /// Stop sooner once every interval is within this share of its rate
    #[arg(long, value_name = "SHARE", default_value_t = 0.03, allow_hyphen_values = true)]
    precision: f64,
    /// auto, strata, splitting or fit
    #[arg(long, default_value = "auto")]
    method: Method,
    /// The seed of the shots. Two runs with one seed and shard take the same shots
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Take shots that no other shard takes
    #[arg(long, value_name = "I/N", default_value = "0/1")]
    shard: String,
    /// The number of threads, or 0 for one a core
    #[arg(long, default_value_t = 0)]
    threads: u16,
    /// Print JSON, one line a point
    #[arg(long)]
    json: bool,
    /// Append to this results file while running, and resume from it. With -, print the figures as CSV
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    sweep: SweepOptions,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let started = Instant::now();
        let mut settings = estimate::Settings::default().with_timeout(self.timeout).with_precision(self.precision);
        settings = settings.with_method(self.method).with_threads(self.threads.into());
        settings.stream = Stream::new(self.seed).with_job(&self.shard)?;
        let path = self.out.as_deref().filter(|path| !sim::is_standard_output(path));
        let tasks = self.sweep.tasks(&Default::default(), path, settings.time_to_build())?;
        estimate::validate(&tasks, &settings)?;
        let mut ledger = path.map(|path| results::open_ledger(path, &mut [])).transpose()?;

        for warning in ledger.iter().flat_map(|ledger| estimate::older_methods(ledger, &tasks)) {
            terminal::say("warning", warning);
        }

        settings.interrupt = terminal::interrupt();
        settings.timeout = self.timeout.saturating_sub(started.elapsed());
        let estimates = estimate::run(&tasks, &settings, ledger.as_mut(), terminal::timed_progress(settings.timeout))?;

        estimates.iter().filter_map(Estimate::warning).for_each(|warning| terminal::say("warning", warning));
        if self.json {
            return estimates.iter().try_for_each(|estimate| print(&format!("{}\n", estimate.to_json())));
        }
        if self.out.is_some() && path.is_none() {
            let rows: String = estimates.iter().map(|estimate| estimate.row().to_line()).collect();
            return print(&format!("{}\n{rows}", formats::results::HEADER));
        }
        print_columns(&estimates.iter().map(table_row).collect::<Vec<_>>())
    }
}

fn table_row(estimate: &Estimate) -> Vec<(&'static str, Option<String>)> {
    let Figure { rate, low, high, method, status, .. } = estimate.figure;
    let [name, p, decoder] = results::description(&estimate.task);
    let known_rate = (status != Status::Bounded).then_some(rate);
    let check = estimate.check.map_or("nothing checked".into(), |check| {
        let verdict = if check.agrees() { "agrees" } else { "DISAGREES" };
        format!("{verdict} at {:.1e}", check.direct.rate())
    });
    let lightest = estimate.lightest.as_ref().map_or("none".into(), |lightest| match lightest.lead {
        Some(lead) => format!("{} faults, {lead:+.1} nats", lightest.faults.len()),
        None => format!("{} faults, unsolved", lightest.faults.len()),
    });
    let first = [
        ("code", name),
        ("p", p),
        ("decoder", decoder),
        ("rate/shot", known_rate.map_or(format!("<{high:.2e}"), |rate| format!("{rate:.3e}"))),
        ("95% interval", format!("[{low:.2e}, {high:.2e}]")),
        ("status", status.to_string()),
        ("method", method.to_string()),
    ];
    let always = |(column, cell)| (column, Some(cell));
    let last = [("check", check), ("lightest failure", lightest)].map(always);
    first.map(always).into_iter().chain(results::other_rates(&estimate.task, known_rate)).chain(last).collect()
}
