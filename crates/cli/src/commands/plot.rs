use std::path::PathBuf;

use anyhow::Result;
use sim::{ChartOptions, Per};

use crate::output::{self, print};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  mbbp plot results.csv --out results.png
  mbbp plot ours.csv sinters.csv --per round --out rounds.svg

Bars are 95% intervals, and a point without failures is drawn as an upper bound.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Result files in sinter's CSV
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The chart to write: .png or .svg
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Show the rate per shot, per round, or per logical qubit (and round, where there are rounds)
    #[arg(long, value_name = "shot|round|qubit", default_value = "shot")]
    per: Per,
    /// The number in json_metadata for the horizontal axis [default: p, or else a place for each experiment]
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// The title [default: what all results have in common]
    #[arg(long)]
    title: Option<String>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.files, &[&self.out])?;
        let mut options = ChartOptions::default();
        options.x = self.x;
        options.title = self.title;
        options.per = self.per;
        let marks = jobs::draw(&self.files, &self.out, &options, |warning| terminal::say("warning", warning))?;
        if self.out == *"-" {
            return Ok(());
        }
        marks.iter().try_for_each(|label| print(&(terminal::printable(label) + "\n")))
    }
}
