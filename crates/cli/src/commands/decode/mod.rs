mod batches;
mod erasures;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bp::{Decoder, Decodings, Problem, Report, Status};
use codes::Pauli;
use formats::shots::{Format, Layout, Writer};
use inputs::files;
use rayon::prelude::*;
use sim::DecoderSpec;

use self::batches::{Batches, ShotFile};
use self::erasures::ErasureFile;
use crate::arguments::{Codes, EXPLAIN_HELP, Models, THREADS_HELP, decoder_help, help_with_decoders};
use crate::output::{self, Output};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  stim detect --in memory.stim --shots 1000 | mbbp decode --circuit memory.stim
  mbbp decode --checks h.mtx --observables l.mtx --p 0.02 --in syndromes.01 --out corrections.01

With a circuit or a model the output is the predicted observable flips, and otherwise the correction. With a code,
X errors are decoded against H_Z. Stim's spellings, such as --in_format, work too.";

#[derive(clap::Args)]
#[command(after_help = help_with_decoders(EXAMPLES))]
pub(crate) struct Arguments {
    /// The prior of every variable
    #[arg(long, default_value_t = 0.01, allow_hyphen_values = true, conflicts_with_all = ["priors", "dem", "circuit"])]
    p: f64,
    /// A prior for each variable, as text or .npy
    #[arg(long, value_name = "FILE", conflicts_with_all = ["dem", "circuit"])]
    priors: Option<PathBuf>,
    #[arg(long, value_name = "SPEC", default_value = "auto", help = decoder_help())]
    decoder: DecoderSpec,
    /// The syndromes, or - for standard input
    #[arg(long = "in", value_name = "FILE", default_value = "-")]
    input: PathBuf,
    /// 01, b8, dets, hits, r8 or ptb64. An array that NumPy saved is recognised under any of them
    #[arg(long, alias = "in_format", value_name = "F", default_value = "01")]
    in_format: Format,
    /// Each shot ends with its observables, as from `stim detect --append_observables`. They are skipped
    #[arg(long, aliases = ["in_includes_appended_observables", "append-observables", "append_observables"])]
    in_includes_appended_observables: bool,
    /// A row for each shot, with a one for each erased variable, or with --dem for each erased `error` line
    #[arg(long, value_name = "FILE")]
    erasures: Option<PathBuf>,
    /// The format of --erasures [default: that of the syndromes]
    #[arg(long, alias = "erasures_format", value_name = "F", requires = "erasures")]
    erasures_format: Option<Format>,
    /// Where the results go, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    /// 01, b8, dets, hits, r8 or ptb64
    #[arg(long, alias = "out_format", value_name = "F", default_value = "01")]
    out_format: Format,
    /// Write each shot's status, iterations and confidence as CSV
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[arg(long, help = EXPLAIN_HELP)]
    explain: bool,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
    #[command(flatten)]
    codes: Codes,
    #[command(flatten)]
    models: Models,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        self.models.require_any(&self.codes)?;
        let others = self.priors.iter().chain(&self.erasures).chain([&self.input]).map(PathBuf::as_path);
        let inputs: Vec<_> = self.codes.paths().into_iter().chain(self.models.paths()).chain(others).collect();
        let from_stdin = inputs.iter().filter(|path| **path == "-").count();
        ensure!(from_stdin <= 1, "only one input can come from standard input; give the shots with --in");
        sim::check_paths(&inputs, &Vec::from_iter([&self.out].into_iter().chain(&self.report)))?;
        let output = output::create(&self.out, "shots")?;
        let report = self.report.as_deref().map(|path| output::create(path, "csv")).transpose()?;
        let (problem, line_variables) = self.problem()?;
        let batches = self.batches(&problem, line_variables)?;
        terminal::on_threads(self.threads, || self.decode(&problem, batches, output, report))?
    }

    /// The problem, and where erasures refer to a model's `error` lines, the variable of each.
    fn problem(&self) -> Result<(Problem, Option<Vec<Option<usize>>>)> {
        ensure!((0.0..=1.0).contains(&self.p), sim::Error::Probability(self.p));
        if self.codes.are_given() {
            return Ok((self.with_priors(inputs::sector(&self.codes.one()?.css, Pauli::Z, self.p)?)?, None));
        }
        let model = self.models.one(self.codes.transpose, self.p)?;
        let line_variables = (self.predicts() && self.erasures.is_some()).then(|| model.line_variables().collect());
        Ok((self.with_priors(model.problem)?, line_variables))
    }

    /// Whether the output is the observables, and not the correction.
    fn predicts(&self) -> bool {
        self.models.are_given() && self.models.checks.is_none()
    }

    fn with_priors(&self, problem: Problem) -> Result<Problem> {
        let Some(path) = &self.priors else { return Ok(problem) };
        let priors = files::read(path, formats::priors::read)?;
        let fits_rows = priors.len() == problem.check_count();
        let hint = if fits_rows { self.shape_hint(problem.graph().checks()) } else { String::new() };
        problem.with_priors(priors).with_context(|| files::describe(path) + &hint)
    }

    fn shape_hint(&self, checks: &gf2::SparseMatrix) -> String {
        let (rows, columns) = (checks.row_count(), checks.column_count());
        let is_suspect =
            self.models.checks.as_ref().is_some_and(|path| rows > columns || files::has_extension(path, "alist"));
        if is_suspect {
            format!(" (the checks are {rows} by {columns}; {})", files::transpose_hint(self.codes.transpose))
        } else {
            String::new()
        }
    }

    fn batches(&self, problem: &Problem, line_variables: Option<Vec<Option<usize>>>) -> Result<Batches> {
        let variable_count = problem.variable_count();
        let layout = Layout::new(problem.check_count(), problem.observables().row_count());
        let shots = ShotFile {
            name: files::describe(&self.input) + &self.shape_hint(problem.graph().checks()),
            source: files::open(&self.input)?,
            format: self.in_format,
            layout: layout.with_appended_observables(self.in_includes_appended_observables),
        };
        let erasures = match &self.erasures {
            Some(path) => Some(ErasureFile {
                name: files::describe(path),
                source: files::open(path)?,
                format: self.erasures_format.unwrap_or(self.in_format),
                variables: line_variables.unwrap_or_else(|| (0..variable_count).map(Some).collect()),
                variable_count,
            }),
            None => None,
        };
        Ok(Batches::new(shots, erasures, problem))
    }

    fn decode(&self, problem: &Problem, mut batches: Batches, output: Output, report: Option<Output>) -> Result<()> {
        let mut decoders: Vec<Box<dyn Decoder>> = vec![self.decoder.build(problem)?];
        if self.explain {
            terminal::say("note", sim::decoders::explanation(&self.decoder.to_string(), &decoders[0]));
        }
        let mut results: Vec<Decodings> = Vec::new();
        let prefix = if self.predicts() { 'L' } else { 'M' };
        let mut writer = Writer::new(output, self.out_format, prefix);
        let mut log = Log::new(report)?;

        while let Some(parts) = batches.next(rayon::current_num_threads())? {
            while decoders.len() < parts.len() {
                self.decoder.require_memory(problem, parts.len() - decoders.len())?;
                decoders.push(decoders[0].fork()?);
            }
            results.resize_with(decoders.len(), Decodings::default);
            let work = decoders.par_iter_mut().zip(&parts).zip(&mut results);
            work.try_for_each(|((decoder, part), out)| decoder.decode_shots_into(&part.batch(), out))?;
            for out in &results[..parts.len()] {
                match self.predicts() {
                    true => writer.write(&problem.flips(out.corrections())?)?,
                    false => writer.write(out.corrections())?,
                }
                out.reports().iter().try_for_each(|report| log.add(report))?;
            }
        }
        output::finish(writer.finish()?)?;
        log.finish()
    }
}

/// Counts the shots that were not solved, and writes each shot's report on request.
struct Log {
    file: Option<Output>,
    shots: u64,
    unsolved: u64,
    unsolvable: u64,
}

impl Log {
    fn new(mut file: Option<Output>) -> Result<Self> {
        file.iter_mut().try_for_each(|file| writeln!(file, "status,iterations,confidence"))?;
        Ok(Self { file, shots: 0, unsolved: 0, unsolvable: 0 })
    }

    fn add(&mut self, report: &Report) -> Result<()> {
        self.shots += 1;
        self.unsolved += u64::from(!report.status.is_solved());
        self.unsolvable += u64::from(report.status == Status::Unsolvable);
        if let Some(file) = &mut self.file {
            let confidence = report.confidence.map(|gap| format!("{gap:.4}")).unwrap_or_default();
            writeln!(file, "{},{},{confidence}", report.status, report.iterations)?;
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        let Self { file, shots, unsolved, unsolvable } = self;
        file.map_or(Ok(()), output::finish)?;
        if unsolved > 0 {
            let hopeless =
                if unsolvable > 0 { format!(" ({unsolvable} with no solution at all)") } else { String::new() };
            let consequence = "their output does not explain their syndrome";
            terminal::say(
                "warning",
                format_args!("{unsolved} of {shots} shots are unconverged{hopeless}: {consequence}"),
            );
        }
        Ok(())
    }
}
