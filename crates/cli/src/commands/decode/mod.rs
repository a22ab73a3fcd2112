mod batches;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bp::{Decoder, Decodings, Problem, Status};
use clap::ArgGroup;
use codes::Pauli;
use formats::shots::{Format, Layout, Writer};
use rayon::prelude::*;
use sim::DecoderSpec;

use self::batches::Batches;
use crate::inputs::{self, CODE_HELP, DECODER_HELP, MatrixFiles, THREADS_HELP};
use crate::output::Output;
use crate::terminal;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("source").required(true).args(["code", "hx", "checks", "dem"])))]
#[command(
    after_help = "With a code, X errors are decoded against H_Z. Stim's spellings, such as --in_format, work too."
)]
pub(crate) struct Arguments {
    #[arg(long, help = CODE_HELP)]
    code: Option<String>,
    #[command(flatten)]
    files: MatrixFiles,
    /// A check matrix: MatrixMarket, alist, .npz, .npy or dense text
    #[arg(long, value_name = "FILE")]
    checks: Option<PathBuf>,
    /// The logical operators that go with --checks, one to a row. They make auto more accurate
    #[arg(long, value_name = "FILE", conflicts_with_all = ["code", "hx", "dem"])]
    observables: Option<PathBuf>,
    /// A Stim detector error model. The output is then the predicted observable flips
    #[arg(long, value_name = "FILE", conflicts_with_all = ["p", "priors"])]
    dem: Option<PathBuf>,
    /// The prior of every variable
    #[arg(long, default_value_t = 0.01, allow_hyphen_values = true, conflicts_with = "priors")]
    p: f64,
    /// A prior for each variable, as text or .npy
    #[arg(long, value_name = "FILE")]
    priors: Option<PathBuf>,
    #[arg(long, value_name = "SPEC", default_value = "auto", help = DECODER_HELP)]
    decoder: DecoderSpec,
    /// The syndromes, or - for standard input
    #[arg(long = "in", value_name = "FILE", default_value = "-")]
    input: PathBuf,
    /// 01, b8, dets, hits, r8 or ptb64
    #[arg(long, alias = "in_format", value_name = "F", default_value = "01")]
    in_format: Format,
    /// Each shot ends with its observables, as from `stim detect --append_observables`. They are skipped
    #[arg(long, aliases = ["in_includes_appended_observables", "append-observables", "append_observables"])]
    in_includes_appended_observables: bool,
    /// Where the results go, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    /// 01, b8, dets, hits, r8 or ptb64
    #[arg(long, alias = "out_format", value_name = "F", default_value = "01")]
    out_format: Format,
    /// Write each shot's status, iterations and confidence as CSV
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let sources = [&self.dem, &self.checks, &self.priors, &self.observables].into_iter().flatten();
        let from_stdin = sources.chain([&self.input]).filter(|path| *path == "-").count()
            + usize::from(self.code.as_deref() == Some("-"));
        ensure!(from_stdin <= 1, "only one input can come from standard input; give the shots with --in");
        let problem = self.problem()?;
        terminal::on_threads(self.threads, || self.decode(&problem))?
    }

    fn problem(&self) -> Result<Problem> {
        let (checks, observables) = match (&self.dem, &self.checks) {
            (Some(path), _) => return inputs::model(path),
            (_, Some(path)) => (
                self.files.matrix(path, "hz")?,
                self.observables.as_ref().map(|path| self.files.matrix(path, "lz")).transpose()?,
            ),
            _ => {
                let code = self.files.code(self.code.as_deref())?.css;
                (code.checks(Pauli::Z).clone(), Some(code.logicals(Pauli::Z).to_sparse()))
            }
        };
        let problem = if let Some(path) = &self.priors {
            let priors = inputs::read(path, formats::priors::read)?;
            let hint = if priors.len() == checks.row_count() { self.shape_hint(&checks) } else { String::new() };
            Problem::new(checks, priors).with_context(|| inputs::describe(path) + &hint)?
        } else {
            ensure!((0.0..=1.0).contains(&self.p), sim::Error::Probability(self.p));
            Problem::uniform(checks, self.p)?
        };
        Ok(observables.into_iter().try_fold(problem, Problem::with_observables)?)
    }

    fn shape_hint(&self, checks: &gf2::SparseMatrix) -> String {
        let (rows, columns) = (checks.row_count(), checks.column_count());
        let is_suspect =
            self.checks.as_ref().is_some_and(|path| rows > columns || inputs::has_extension(path, "alist"));
        if is_suspect {
            format!(" (the checks are {rows} by {columns}; {})", self.files.transpose_hint())
        } else {
            String::new()
        }
    }

    fn decode(&self, problem: &Problem) -> Result<()> {
        let mut workers: Vec<(Box<dyn Decoder>, Decodings)> =
            vec![(self.decoder.build(problem)?, Decodings::default())];
        let mut layout = Layout::new(problem.check_count(), problem.observables().row_count());
        layout.has_observables = self.in_includes_appended_observables;
        let mut batches = Batches::new(inputs::open(&self.input)?, self.in_format, layout, problem.variable_count());
        let mut writer =
            Writer::new(Output::create(&self.out)?, self.out_format, if self.dem.is_some() { 'L' } else { 'M' });
        let mut report = self.report.as_deref().map(Output::create).transpose()?;
        report.iter_mut().try_for_each(|file| writeln!(file, "status,iterations,confidence"))?;

        let (mut shots, mut unconverged, mut unsolvable) = (0u64, 0u64, 0u64);
        let input_name = || inputs::describe(&self.input) + &self.shape_hint(problem.graph().checks());
        while let Some(parts) = batches.next(rayon::current_num_threads()).with_context(input_name)? {
            while workers.len() < parts.len() {
                workers.push((self.decoder.build(problem)?, Decodings::default()));
            }
            workers.par_iter_mut().zip(&parts).try_for_each(|((decoder, out), part)| decoder.decode_into(part, out))?;
            for (_, out) in &workers[..parts.len()] {
                match self.dem {
                    Some(_) => writer.write(&problem.flips(out.corrections())?)?,
                    None => writer.write(out.corrections())?,
                }
                for shot in out.reports() {
                    shots += 1;
                    unconverged += u64::from(!shot.status.is_solved());
                    unsolvable += u64::from(shot.status == Status::Unsolvable);
                    if let Some(file) = &mut report {
                        let confidence = shot.confidence.map(|gap| format!("{gap:.4}")).unwrap_or_default();
                        writeln!(file, "{},{},{confidence}", shot.status, shot.iterations)?;
                    }
                }
            }
        }
        writer.finish()?.finish()?;
        report.map_or(Ok(()), Output::finish)?;
        if unconverged > 0 {
            let hopeless =
                if unsolvable > 0 { format!(" ({unsolvable} with no solution at all)") } else { String::new() };
            terminal::say(
                "warning",
                format_args!(
                    "{unconverged} of {shots} shots are unconverged{hopeless}: their output does not explain their syndrome"
                ),
            );
        }
        Ok(())
    }
}
