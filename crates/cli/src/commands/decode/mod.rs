mod batches;
mod log;
mod streamed;
mod truth;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use bp::{Decoder, Decodings, Problem};
use codes::Pauli;
use device::Device;
use device::files::{BitFile, Files};
use formats::shots::{Format, Writer};
use inputs::files;
use rayon::prelude::*;
use sim::DecoderSpec;

use self::batches::Batches;
use self::log::Log;
use self::streamed::StreamOptions;
use self::truth::{Mistakes, TruthOptions};
use crate::arguments::{
    Codes, EXPLAIN_HELP, Models, ShotOptions, THREADS_HELP, decoder_help, help_with_decoders,
    require_one_standard_input,
};
use crate::output::{self, Output};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  stim detect --in memory.stim --shots 1000 | mbbp decode --circuit memory.stim
  mbbp decode --circuit memory.stim --dem learned.dem --measurements m.b8 --in-format b8 --count-mistakes
  device | mbbp decode --circuit memory.stim --in-format b8 --stream
  mbbp decode --checks h.mtx --observables l.mtx --p 0.02 --in syndromes.01 --out corrections.01

With a circuit or a model the output is the predicted observable flips, and otherwise the correction. With a code,
X errors are decoded against H_Z. Stim's spellings, such as --in_format, work too. Given both --circuit and --dem,
the model has the priors, and the circuit tells what the measurements mean.";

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
    /// A row for each shot, with a one for each erased variable, or with --dem for each erased `error` line
    #[arg(long, value_name = "FILE")]
    erasures: Option<PathBuf>,
    /// The format of --erasures [default: that of the syndromes]
    #[arg(long, alias = "erasures_format", value_name = "F", requires = "erasures")]
    erasures_format: Option<Format>,
    /// A row for each shot, with the chance that each measurement of --circuit was misread, as text or .npy
    #[arg(long, value_name = "FILE")]
    misread: Option<PathBuf>,
    /// A row for each shot, with a one for each measurement of --circuit whose qubit was found leaked or lost
    #[arg(long, value_name = "FILE")]
    leaked: Option<PathBuf>,
    /// The format of --leaked [default: that which its ending names, or else that of the shots]
    #[arg(long, alias = "leaked_format", value_name = "F", requires = "leaked")]
    leaked_format: Option<Format>,
    /// Where the results go [default: standard output, or nowhere with --count-mistakes]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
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
    streaming: StreamOptions,
    #[command(flatten)]
    truth: TruthOptions,
    #[command(flatten)]
    shots: ShotOptions,
    #[command(flatten)]
    codes: Codes,
    #[command(flatten)]
    models: Models,
}

/// What the shots are decoded by.
struct Model {
    problem: Problem,
    device: Option<Device>,
    /// Where erasures refer to a model's `error` lines, the variable of each.
    line_variables: Option<Vec<Option<usize>>>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        self.models.require_any(&self.codes)?;
        let others = [&self.priors, &self.erasures, &self.misread, &self.leaked, &self.truth.obs_in];
        let others = others.into_iter().flatten().map(PathBuf::as_path).chain(self.shots.paths());
        let inputs: Vec<_> = self.codes.paths().into_iter().chain(self.models.paths()).chain(others).collect();
        require_one_standard_input(&inputs)?;
        self.truth.validate(&self.shots)?;
        // Standard output gets either the count or the results.
        let standard_output = PathBuf::from("-");
        let count_out = self.truth.count_mistakes.then_some(&standard_output);
        let out = self.out.as_ref().or(count_out.xor(Some(&standard_output)));
        sim::check_paths(&inputs, &Vec::from_iter(out.into_iter().chain(count_out).chain(&self.report)))?;
        let output = out.map(|path| output::create(path, "shots")).transpose()?;
        let report = self.report.as_deref().map(|path| output::create(path, "csv")).transpose()?;

        if self.streaming.stream {
            return self.decode_stream(output, report);
        }
        let mut model = self.model()?;
        let files = self.files(&mut model)?;
        let has_observables = model.problem.observables().row_count() > 0;
        ensure!(has_observables || !self.truth.count_mistakes, "there are no observables, so no mistakes to count");
        // Plain syndromes are answered as they come, up to the first that is bad.
        if self.shots.measurements.is_some() || files.readout.is_some() || self.truth.count_mistakes {
            files.check(&model.problem)?;
        }
        let batches = Batches::new(files, model.problem.clone());
        terminal::on_threads(self.threads, || self.decode(&model, batches, output, report))?
    }

    fn model(&self) -> Result<Model> {
        ensure!((0.0..=1.0).contains(&self.p), sim::Error::Probability(self.p));
        if self.codes.are_given() {
            let problem = self.with_priors(inputs::sector(&self.codes.one()?.css, Pauli::Z, self.p)?)?;
            return Ok(Model { problem, device: None, line_variables: None });
        }
        let (model, device) = self.models.one_with_device(self.codes.transpose, self.p)?;
        let line_variables = (self.predicts() && self.erasures.is_some()).then(|| model.line_variables().collect());
        let problem = self.with_priors(device.as_ref().map_or(&model.problem, Device::problem).clone())?;
        Ok(Model { problem, device, line_variables })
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

    /// The readout may add variables to the model.
    fn files(&self, model: &mut Model) -> Result<Files> {
        let mut files = self.shots.files(model.device.as_ref())?;
        files.main.hint = self.shape_hint(model.problem.graph().checks());
        files.observables = self.truth.file();
        files.erasures = self.erasures.clone().map(|path| {
            let variables = model.line_variables.take();
            let variables = variables.unwrap_or_else(|| (0..model.problem.variable_count()).map(Some).collect());
            (BitFile::new(path, self.erasures_format.unwrap_or(self.shots.in_format)), variables)
        });
        files.misread = self.misread.clone();
        files.leaked = self.leaked.clone().map(|path| {
            let named = path.extension().and_then(|ending| ending.to_str()?.parse().ok());
            BitFile::new(path, self.leaked_format.or(named).unwrap_or(self.shots.in_format))
        });
        if self.misread.is_some() || self.leaked.is_some() {
            let device = model.device.as_ref().ok_or(device::Error::NoCircuit)?;
            let readout = device.readout(self.misread.is_some(), self.leaked.is_some())?;
            model.problem = readout.problem().clone();
            files.readout = Some(readout.into());
        }
        Ok(files)
    }

    fn decode(
        &self,
        model: &Model,
        mut batches: Batches,
        output: Option<Output>,
        report: Option<Output>,
    ) -> Result<()> {
        let problem = &model.problem;
        let first = model.device.iter().fold(self.decoder.build(problem)?, |built, device| device.with_heralds(built));
        let mut decoders: Vec<Box<dyn Decoder>> = vec![first];
        if self.explain {
            terminal::say("note", sim::decoders::explanation(&self.decoder.to_string(), &decoders[0]));
        }
        let mut results: Vec<Decodings> = Vec::new();
        let prefix = if self.predicts() { 'L' } else { 'M' };
        let mut writer = output.map(|output| Writer::new(output, self.out_format, prefix));
        let (mut log, mut mistakes) = (Log::new(report, false)?, self.truth.count_mistakes.then(Mistakes::default));

        while let Some(parts) = batches.next(rayon::current_num_threads())? {
            while decoders.len() < parts.len() {
                self.decoder.require_memory(problem, parts.len() - decoders.len())?;
                decoders.push(decoders[0].fork()?);
            }
            results.resize_with(decoders.len(), Decodings::default);
            let work = decoders.par_iter_mut().zip(&parts).zip(&mut results);
            let wants_only_flips = self.predicts() || writer.is_none();
            work.try_for_each(|((decoder, part), out)| {
                decoder.decode_shots_into(&part.batch().with_only_flips(wants_only_flips), out)
            })?;
            for (part, out) in parts.iter().zip(&results) {
                let predicted =
                    (self.predicts() || mistakes.is_some()).then(|| problem.flips(out.corrections())).transpose()?;
                let answers = predicted.as_ref().filter(|_| self.predicts()).unwrap_or(out.corrections());
                writer.iter_mut().try_for_each(|writer| writer.write(answers))?;
                if let (Some(mistakes), Some(predicted), Some(truth)) = (&mut mistakes, &predicted, &part.flips) {
                    mistakes.add(predicted, truth);
                }
                out.reports().iter().try_for_each(|report| log.add(report, false))?;
            }
        }
        writer.map_or(Ok(()), |writer| output::finish(writer.finish()?))?;
        log.finish()?;
        mistakes.map_or(Ok(()), |mistakes| output::print(&format!("{mistakes}\n")))
    }
}
