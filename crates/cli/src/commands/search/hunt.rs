use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use search::{Family, Hunt, Leader, Progress};

use super::range;
use crate::arguments::{THREADS_HELP, seconds};
use crate::output::{self, print};
use crate::table::print_table;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  mbbp search bb --n 144 --weight 6
  mbbp search 2bga --n 168 --k 20 --weight 8
  mbbp search qc --n 160..200 --weight 8 --min-merit 27 --seconds 600 --out hunt.jsonl";
const BAR_STEPS: f64 = 1000.0;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The number of qubits, or a range with both ends included
    #[arg(long, value_name = "N[..N]", value_parser = range)]
    n: RangeInclusive<usize>,
    /// The weight of the checks
    #[arg(long, value_name = "W")]
    weight: usize,
    /// The number of logical qubits, or a range [default: any]
    #[arg(long, value_name = "K[..K]", value_parser = range)]
    k: Option<RangeInclusive<usize>>,
    /// How many of a check's terms are in the first of two blocks [default: half]
    #[arg(long, value_name = "T")]
    terms: Option<usize>,
    /// Leave out the codes with a lower k·d²/n, which saves much time
    #[arg(long, value_name = "M", default_value_t = 0.0, hide_default_value = true)]
    min_merit: f64,
    /// Stop after this long, with the best so far. So does Ctrl-C
    #[arg(long, value_name = "S", value_parser = seconds, allow_hyphen_values = true)]
    seconds: Option<Duration>,
    /// The time allowed to prove one distance, after which its bounds are printed
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Duration,
    /// Save the search in this file as it goes, and resume from it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Do part I of N. Each needs its own --out
    #[arg(long, value_name = "I/N", default_value = "0/1", hide_default_value = true)]
    shard: String,
    /// Print only the codes that no other matches or beats in all of n, k and d
    #[arg(long)]
    front: bool,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
    /// Print JSON, one line a code
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn run(self, family: Family) -> Result<()> {
        let mut hunt = Hunt::new(family, self.n.clone(), self.weight).with_shard(&self.shard)?;
        hunt.k = self.k.clone().unwrap_or(hunt.k);
        hunt.terms = self.terms;
        hunt.min_merit = self.min_merit;
        hunt.duration = self.seconds;
        hunt.timeout = self.timeout;
        hunt.interrupt = terminal::interrupt();
        output::check(&[] as &[PathBuf], &Vec::from_iter(self.out.as_deref()))?;

        let (outcome, saved) =
            terminal::on_threads(self.threads, || jobs::hunt(&hunt, self.out.as_deref(), self.progress()))??;
        if self.out.as_ref().is_some_and(|path| path == "-") {
            return Ok(saved?);
        }
        let leaders = if self.front { Leader::front(&outcome.leaders) } else { outcome.leaders.iter().collect() };
        let summary = jobs::hunt_summary(&hunt, &outcome);
        if self.json {
            for leader in leaders {
                let mut line = leader.to_json();
                line["exhaustive"] = outcome.is_exhaustive.into();
                print(&format!("{line}\n"))?;
            }
            terminal::say("note", summary);
        } else {
            if !leaders.is_empty() {
                print_table(["n", "k", "d", "proved", "kd²/n", "code"], leaders.into_iter().map(table_row))?;
            }
            print(&format!("{summary}\n"))?;
        }
        Ok(saved?)
    }

    /// The bar follows the candidates or the time, whichever is further.
    fn progress(&self) -> impl Fn(&Progress) + Sync {
        let (bar, started) = (terminal::progress_bar(BAR_STEPS as u64), Instant::now());
        bar.enable_steady_tick(Duration::from_millis(250));
        move |progress| {
            let of_time = self.seconds.map_or(0.0, |seconds| started.elapsed().div_duration_f64(seconds));
            bar.set_position((BAR_STEPS * progress.share.max(of_time)) as u64);
            bar.set_message(progress.news.clone());
        }
    }
}

fn table_row(leader: &Leader) -> [String; 6] {
    let (lower, upper) = (leader.lower(), leader.upper());
    let (distance, proved) =
        if leader.is_proved() { (upper.to_string(), "yes") } else { (format!("{lower}..={upper}"), "no") };
    [
        leader.n().to_string(),
        leader.k().to_string(),
        distance,
        proved.into(),
        format!("{:.1}", leader.merit()),
        leader.formula().into(),
    ]
}
