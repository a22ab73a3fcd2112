use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ArgGroup;
use inputs::files;
use sim::{DecoderSpec, Ledger, Noise, Settings, Stream, Sweep, Tally, Task};

use crate::arguments::{CODE_HELP, DECODER_HELP, MatrixFiles, THREADS_HELP, count};
use crate::output::{print, print_table};
use crate::{results, terminal};

#[derive(clap::Args)]
#[command(group(ArgGroup::new("source").required(true).args(["code", "hx", "dem"])))]
#[command(after_help = "With neither limit, each point stops at 100 failures or 1,000,000 shots.")]
pub(crate) struct Arguments {
    #[arg(long, help = CODE_HELP)]
    code: Option<String>,
    #[command(flatten)]
    files: MatrixFiles,
    /// A Stim detector error model to sample, in place of a code
    #[arg(long, value_name = "FILE", conflicts_with_all = ["p", "noise"])]
    dem: Option<PathBuf>,
    /// The physical error rates, separated by commas
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    p: Vec<f64>,
    /// bit-flip or depolarizing
    #[arg(long, default_value = "bit-flip")]
    noise: Noise,
    #[arg(long, value_name = "SPEC", default_value = "auto", help = format!("{DECODER_HELP}. Repeat it to compare decoders on the same shots"))]
    decoder: Vec<DecoderSpec>,
    /// Stop each point after this many shots
    #[arg(long, alias = "max_shots", value_name = "N", value_parser = count)]
    max_shots: Option<u64>,
    /// Stop each point at this many failures
    #[arg(long, alias = "max_errors", value_name = "N", value_parser = count)]
    max_errors: Option<u64>,
    /// The seed of the shots
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
    /// Print sinter's CSV in place of the table
    #[arg(long)]
    csv: bool,
    /// Append sinter's CSV to this file while running, and resume from it
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Take shots that no other shard takes. The limits apply to each shard
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let stream = Stream::new(self.seed).with_shard(self.shard.as_deref().unwrap_or("0/1"))?;
        let mut settings = Settings::default().with_stream(stream).with_threads(self.threads.into());
        settings.max_shots = self.max_shots;
        settings.max_errors = self.max_errors;
        let tasks = self.tasks()?;
        let out_name = || self.out.as_deref().map(files::describe).unwrap_or_default();
        let mut ledger = self.out.as_deref().map(Ledger::open).transpose().with_context(out_name)?;
        if let (Some(path), Some(ledger)) = (&self.out, &ledger) {
            results::warn_torn(path, ledger.torn_line());
            for notice in tasks.iter().filter_map(|task| ledger.older_method(task)) {
                terminal::say("warning", format_args!("{}: {notice}", out_name()));
            }
        }

        terminal::interrupt();
        if self.csv {
            print(&format!("{}\n", formats::results::HEADER))?;
        }
        let mut rows = Vec::new();
        for (index, task) in tasks.iter().enumerate().take_while(|_| !terminal::was_interrupted()) {
            let progress =
                progress(format!("[{}/{}] {}", index + 1, tasks.len(), description(task).join(" ")), settings);
            let tally = match &mut ledger {
                Some(ledger) => ledger.run(task, &settings, progress).with_context(out_name)?,
                None => sim::run(task, &settings, Tally::default(), progress)?,
            };
            if self.csv {
                print(&task.row(settings.stream, &tally).to_line())?;
            }
            rows.push(table_row(task, &tally));
        }
        let header = ["code", "p", "decoder", "shots", "errors", "unconverged", "rate", "95% interval", "µs/shot"];
        if self.csv { Ok(()) } else { print_table(header, rows) }
    }

    /// Each distinct point.
    fn tasks(&self) -> Result<Vec<Task>> {
        let sweep = self.sweep()?;
        // A single decoder shows its own mistakes at once, and need not be built twice, unless a file is made first.
        if self.decoder.len() > 1 || self.out.is_some() {
            sweep.check()?;
        }
        let mut seen = std::collections::HashSet::new();
        Ok(sweep.tasks().filter(|task| seen.insert(task.strong_id())).collect())
    }

    fn sweep(&self) -> Result<Sweep> {
        if let Some(path) = &self.dem {
            let problem = files::read(path, inputs::model)?;
            if problem.observables().row_count() == 0 {
                terminal::say("warning", "the model has no observable, so only unconverged shots can fail");
            }
            return Ok(Sweep::of_model(&files::label(path), problem, self.decoder.clone()));
        }
        let code = self.files.code(self.code.as_deref())?;
        ensure!(!self.p.is_empty(), "a code needs --p, its physical error rates");
        Ok(Sweep::of_code(&code.name, &code.css, self.noise, &self.p, self.decoder.clone())?)
    }
}

fn progress(label: String, settings: Settings) -> impl FnMut(&Tally) -> ControlFlow<()> {
    let (bar, (max_shots, max_errors)) = (terminal::progress_bar(1000), settings.limits());
    move |tally| {
        let done = (tally.shots as f64 / max_shots as f64).max(tally.errors as f64 / max_errors as f64);
        bar.set_position((done * 1000.0) as u64);
        bar.set_message(terminal::printable(&format!("{label}: {} errors in {} shots", tally.errors, tally.shots)));
        if terminal::was_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn description(task: &Task) -> [String; 3] {
    let metadata = task.experiment().metadata();
    let name = metadata["code"].as_str().or(metadata["dem"].as_str()).unwrap_or_default();
    [name.into(), metadata["p"].as_f64().map_or("-".into(), |p| p.to_string()), task.decoder().to_string()]
}

fn table_row(task: &Task, tally: &Tally) -> [String; 9] {
    let ([name, p, decoder], (low, high)) = (description(task), tally.interval());
    let [shots, errors, unconverged] = [tally.shots, tally.errors, tally.unconverged].map(|count| count.to_string());
    let time = format!("{:.2}", tally.seconds * 1e6 / tally.shots.max(1) as f64);
    [
        name,
        p,
        decoder,
        shots,
        errors,
        unconverged,
        format!("{:.3e}", tally.rate()),
        format!("[{low:.2e}, {high:.2e}]"),
        time,
    ]
}
