use std::ops::RangeInclusive;
use std::time::Duration;

use anyhow::Result;
use search::Found;
use serde_json::json;

use super::range;
use crate::arguments::seconds;
use crate::output::print;
use crate::table::print_table;
use crate::terminal;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  mbbp search ub --n 126 --weight 8\n  mbbp search ub --n 8..100 --weight 6 --front"
)]
pub(crate) struct Arguments {
    /// The number of qubits, or a range with both ends included
    #[arg(long, value_name = "N[..N]", value_parser = range)]
    n: RangeInclusive<usize>,
    /// The weight of the checks, which is twice the number of terms in a(x)
    #[arg(long, value_name = "W")]
    weight: usize,
    /// The largest l [default: every l that gives a new code]
    #[arg(long, value_name = "L", value_parser = clap::value_parser!(u32).range(1..))]
    max_power: Option<u32>,
    /// The time allowed to prove one distance, after which its bounds are printed
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Print only the codes that no other matches or beats in all of n, k and d
    #[arg(long)]
    front: bool,
    /// The number of threads, or 0 for one a core
    #[arg(long, default_value_t = 0)]
    threads: u16,
    /// Print JSON, one line a code
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let mut settings =
            search::Settings::new(self.n, self.weight).with_timeout(self.timeout).with_interrupt(terminal::interrupt());
        settings.max_power = self.max_power.unwrap_or(settings.max_power);
        let found = terminal::on_threads(self.threads, || {
            let bar = terminal::progress_bar(1);
            bar.enable_steady_tick(Duration::from_millis(250));
            search::best_codes(&settings, |done, total| {
                bar.set_length(total as u64);
                bar.set_position(done as u64);
                bar.set_message(format!("length {} of {total}", done + 1));
            })
        })??;
        let found = if self.front { search::front(&found) } else { found.iter().collect() };
        if self.json {
            return found.into_iter().try_for_each(|code| print(&format!("{}\n", to_json(code))));
        }
        print_table(["n", "k", "d", "kd²/n", "code", "note"], found.into_iter().map(table_row))
    }
}

fn to_json(code: &Found) -> serde_json::Value {
    let (formula, lower, upper) = (code.bicycle().to_string(), code.distance().lower(), code.distance().upper());
    json!({ "code": formula, "n": code.n(), "k": code.k(), "lower": lower, "upper": upper, "copies": code.copies() })
}

fn table_row(code: &Found) -> [String; 6] {
    let note = if code.copies() > 1 { format!("direct sum of {} copies", code.copies()) } else { String::new() };
    [
        code.n().to_string(),
        code.k().to_string(),
        code.distance().to_string(),
        format!("{:.1}", code.merit()),
        code.bicycle().to_string(),
        note,
    ]
}
