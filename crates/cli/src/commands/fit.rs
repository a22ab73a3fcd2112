use anyhow::Result;
use sim::{FitOptions, Per, Quantity};

use crate::arguments::Rows;
use crate::output::{self, print};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  mbbp fit results.csv --threshold
  mbbp fit results.csv --lambda --where p=0.001 --target 1e-9
  mbbp fit lengths.csv --per-round --json

Each decoder and family of codes is fitted apart. Intervals are at 95%.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("quantity").required(true))]
pub(crate) struct Arguments {
    /// Find the threshold, from several sizes at error rates on both sides of it
    #[arg(long, group = "quantity")]
    threshold: bool,
    /// Find the factor Λ by which a step of two in the distance lowers the rate
    #[arg(long, group = "quantity")]
    lambda: bool,
    /// Find the rate per round from several lengths, apart from what the first and the last round add
    #[arg(long, group = "quantity")]
    per_round: bool,
    #[command(flatten)]
    rows: Rows,
    /// With --lambda, the rate whose distance is sought [default: 1e-12]
    #[arg(long, value_name = "RATE")]
    target: Option<f64>,
    /// The rate that is fitted [default: per shot, but for --lambda per round if the rounds are known]
    #[arg(long, value_name = "shot|round|qubit")]
    per: Option<Per>,
    /// The key in json_metadata of the error rate, the distance or the rounds [default: p, d, or rounds or r]
    #[arg(long, value_name = "KEY")]
    x: Option<String>,
    /// With --threshold, the key of the codes' size [default: d, or else n]
    #[arg(long, value_name = "KEY")]
    size: Option<String>,
    /// Print a line of JSON for each fit
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        output::check(&self.rows.files, &[])?;
        let quantity = match (self.threshold, self.lambda) {
            (true, _) => Quantity::Threshold,
            (_, true) => Quantity::Lambda,
            _ => Quantity::PerRound,
        };
        let mut options = FitOptions::default();
        options.filters = self.rows.filters;
        options.group = self.rows.group;
        options.x = self.x;
        options.size = self.size;
        options.per = self.per;
        options.target = self.target;

        let sum = estimate::sum_of_files(&self.rows.files)?;
        sum.warnings.iter().for_each(|warning| terminal::say("warning", warning));
        let found = sim::fits(&sum.rows, quantity, &options)?;
        found.warnings.iter().for_each(|warning| terminal::say("warning", warning));
        if self.json {
            return found.fits.iter().try_for_each(|fit| print(&format!("{}\n", fit.to_json())));
        }
        let texts: Vec<_> = [found.title].into_iter().chain(found.fits.iter().map(ToString::to_string)).collect();
        texts.iter().flat_map(|text| text.lines()).try_for_each(|line| print(&(terminal::printable(line) + "\n")))
    }
}
