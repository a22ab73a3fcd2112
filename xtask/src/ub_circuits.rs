//! Are UB codes, or other finds, good under circuit noise? The tables and the chart in `docs/search.md`.

use std::fs;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use codes::Pauli;
use sim::inputs::NamedCode;
use sim::inputs::circuits::Detectors;
use sim::{ChartOptions, DecoderSpec, Extent, Noise, Per, Settings, Setup, Stream, Tally, Task};

use crate::shell::target;

/// The two BB codes, and UB codes of weight 6 and of weight 8 with the greatest k·d²/n for their size.
const CODES: [&str; 8] = ["bb72", "bb144", "ub84a", "ub154", "ub170a", "ub90", "ub126e", "ub186"];
const RATES: [f64; 3] = [0.003, 0.004, 0.005];
const ROUNDS: u32 = 6;
const ENOUGH_FAILURES: u64 = 200;
const SEED: u64 = 1313;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The most time for each point of a curve, and for each proof of a distance
    #[arg(long, default_value_t = 20.0)]
    seconds: f64,
    /// The codes
    #[arg(long, value_delimiter = ',', default_values = CODES)]
    codes: Vec<String>,
    /// The error rates
    #[arg(long, value_delimiter = ',', default_values_t = RATES)]
    p: Vec<f64>,
    /// Where the table, the CSV and the chart go [default: target/ub-circuits]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let out = self.out.unwrap_or_else(|| target().join("ub-circuits"));
        fs::create_dir_all(&out)?;
        let time = Duration::try_from_secs_f64(self.seconds)?;
        let setup = Setup::default().with_noise(Noise::Circuit).with_rounds(ROUNDS).with_detectors(Detectors::Basis);
        let rates: String = self.p.iter().map(|p| format!(" p = {p} |")).collect();
        let mut table = format!("| Code | [[n,k,d]] | Weight | Depth | Circuit distance |{rates}\n");
        table += &format!("|{}\n", "---|".repeat(5 + self.p.len()));

        let mut rows = Vec::new();
        for name in &self.codes {
            eprintln!("{name}");
            let code = NamedCode::load(name, false)?;
            let (css, depth) = (&code.css, code.schedule().depth());
            let parameters = format!("[[{},{},{}]]", css.n(), css.k(), code.default_rounds()?);
            table += &format!(
                "| `{name}` | {parameters} | {} | {depth} | {} |",
                css.weight(),
                distance(&code, &setup, time)?
            );
            for experiment in setup.on_code(&code, &self.p)? {
                let task = Task::new(experiment, DecoderSpec::default());
                let tally = measure(&task, time)?;
                table += &cell(&task, &tally);
                rows.push(task.row_from(Stream::new(SEED), 0, &tally));
            }
            table += "\n";
        }

        let mut options = ChartOptions::default();
        options.per = Per::Qubit;
        fs::write(out.join("ub-circuits.svg"), sim::chart(&rows, &options)?.without_marks().to_svg()?)?;
        let lines: String = rows.iter().map(|row| row.to_line()).collect();
        fs::write(out.join("ub-circuits.csv"), format!("{}\n{lines}", formats::results::HEADER))?;
        fs::write(out.join("ub-circuits.md"), &table)?;
        print!("{table}");
        Ok(())
    }
}

/// In the worse basis.
fn distance(code: &NamedCode, setup: &Setup, time: Duration) -> Result<String> {
    let (mut lower, mut upper) = (usize::MAX, usize::MAX);
    for basis in [Pauli::Z, Pauli::X] {
        let model = setup.clone().with_basis(basis).model(code, RATES[0])?;
        let found = model.distance(&distance::Settings::default().with_timeout(time / 2))?;
        lower = lower.min(found.lower());
        upper = upper.min(found.upper());
    }
    Ok(if lower == upper { upper.to_string() } else { format!("{lower} to {upper}") })
}

fn measure(task: &Task, time: Duration) -> Result<Tally> {
    let (settings, started) = (Settings::default().with_max_errors(ENOUGH_FAILURES), Instant::now());
    let go_on = |_: &Tally| if started.elapsed() < time { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    Ok(sim::run(task, &settings.with_stream(Stream::new(SEED)), Tally::default(), go_on)?)
}

/// Failures for each round and logical qubit, with the counts behind them.
fn cell(task: &Task, tally: &Tally) -> String {
    let (sign, rate) = if tally.errors == 0 { ("< ", tally.interval().1) } else { ("", tally.rate()) };
    let rate = Extent::of(task.experiment().metadata()).convert(rate, Per::Qubit).unwrap_or(f64::NAN);
    format!(" {sign}{rate:.1e} ({} / {}) |", tally.errors, tally.shots)
}
