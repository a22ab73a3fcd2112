use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use schedules::{Assessed, Outcome};
use sim::Noise;

use crate::arguments::{Codes, seconds};
use crate::{output, terminal};

const EXAMPLES: &str = "\
Examples:
  mbbp schedule bb90 --timeout 120 --out bb90.schedule
  mbbp simulate bb90 --noise circuit --schedule bb90.schedule --p 0.003";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The time for the search. Ctrl-C ends it early, with the best schedule so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Duration,
    /// Where the schedule goes, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    /// circuit or si1000
    #[arg(long, default_value = "circuit")]
    noise: Noise,
    /// The rounds of the circuits that are compared [default: the code's distance, but at most 6]
    #[arg(long, value_name = "R")]
    rounds: Option<u32>,
    /// The error rate at which failures are counted [default: one at which they are common enough]
    #[arg(long, allow_hyphen_values = true)]
    p: Option<f64>,
    /// The seed of the draws and the shots
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The number of threads, or 0 for one a core
    #[arg(long, default_value_t = 0)]
    threads: u16,
    #[command(flatten)]
    codes: Codes,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.codes.paths(), &[&self.out])?;
        let code = self.codes.one()?;
        let mut output = output::create(&self.out, "text")?;
        let mut settings =
            schedules::Settings::default().with_timeout(self.timeout).with_interrupt(terminal::interrupt());
        settings.noise = self.noise;
        settings.rounds = self.rounds;
        settings.p = self.p;
        settings.seed = self.seed;

        let progress = terminal::timed_progress(self.timeout);
        let outcome = terminal::on_threads(self.threads, || schedules::search(&code, &settings, progress))??;

        let summary = self.summary(&terminal::printable(&code.name), &outcome);
        write!(output, "{}", outcome.best.schedule.to_text(code.two_block.as_ref()))?;
        summary.iter().try_for_each(|line| writeln!(output, "# {line}"))?;
        output::finish(output)?;
        if self.out != *"-" {
            output::print(&(summary.join("\n") + "\n"))?;
        }
        Ok(())
    }

    fn summary(&self, name: &str, Outcome { best, default, tried, rounds, p, .. }: &Outcome) -> Vec<String> {
        let describe = |Assessed { schedule, lower, upper, count, tally, .. }: &Assessed| {
            let distance = if lower == upper { upper.to_string() } else { format!("{lower} to {upper}") };
            let count = count.map(|count| format!(" with {count} lightest logicals")).unwrap_or_default();
            format!(
                "depth {}, distance {distance}{count}, {} failures in {} shots",
                schedule.depth(),
                tally.errors,
                tally.shots
            )
        };
        let mut lines = vec![
            format!(
                "{name}: the best of {tried} schedules, in both bases, for {rounds} rounds of {} noise at {p}",
                self.noise
            ),
            format!("found:   {}", describe(best)),
            format!("default: {}", describe(default)),
        ];
        if best.tally.interval().0 > default.tally.interval().1 {
            lines.push("At this p the default fails less often. A greater distance pays only at a lower one.".into());
        }
        lines
    }
}
