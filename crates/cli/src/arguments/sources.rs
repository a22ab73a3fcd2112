//! The codes and models that a command works on.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use device::Device;
use inputs::{NamedCode, NamedModel, files};

use crate::terminal;

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Codes {
    /// A catalogue name (bb144), a family (surface:5, toric:4, colour:5, hgp:FILE[:FILE]), a formula (ub:63:1+x+x^6:3,
    /// gb:24:A:B, bb:12,6:A:B, coprime:7,9:A:B, twisted:10,6,4:A:B, qc:5:HX:HZ, lp:5:1,x/x^2,1, ghp:63:A:B, 2bga:D6:A:B), a code JSON file, or an .npz with hx and hz
    #[arg(value_name = "CODE")]
    plain: Vec<String>,
    /// The same as the plain argument
    #[arg(long, value_name = "CODE")]
    code: Vec<String>,
    /// H_X, in place of a code: MatrixMarket, alist, .npz, .npy or dense text
    #[arg(long, value_name = "FILE", requires = "hz", conflicts_with_all = ["code", "plain"])]
    hx: Option<PathBuf>,
    /// H_Z, in place of a code
    #[arg(long, value_name = "FILE", requires = "hx")]
    hz: Option<PathBuf>,
    /// Transpose the check matrices, as alist files written by ldpc need
    #[arg(long)]
    pub(crate) transpose: bool,
}

impl Codes {
    pub(crate) fn are_given(&self) -> bool {
        self.hx.is_some() || self.texts().next().is_some()
    }

    pub(crate) fn paths(&self) -> Vec<&Path> {
        let matrices = self.hx.iter().chain(&self.hz).map(PathBuf::as_path);
        self.texts().flat_map(|text| NamedCode::files(text)).chain(matrices).collect()
    }

    fn texts(&self) -> impl Iterator<Item = &String> {
        self.plain.iter().chain(&self.code)
    }

    pub(crate) fn all(&self) -> Result<Vec<NamedCode>> {
        let texts: Vec<_> = self.texts().collect();
        let mut codes =
            texts.iter().map(|text| NamedCode::load(text, self.transpose)).collect::<Result<Vec<_>, _>>()?;
        NamedCode::tell_apart(&mut codes, &texts);
        if let (Some(hx), Some(hz)) = (&self.hx, &self.hz) {
            codes.push(NamedCode::from_matrix_files(hx, hz, self.transpose)?);
        }
        codes.iter().flat_map(|code| &code.warning).for_each(|warning| terminal::say("warning", warning));
        Ok(codes)
    }

    pub(crate) fn one(&self) -> Result<NamedCode> {
        ensure!(self.are_given(), "name a code, or give --hx and --hz");
        the_only(self.all()?, "code")
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Models {
    /// A Stim circuit, in place of a code
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["plain", "code", "hx", "checks"])]
    circuit: Vec<PathBuf>,
    /// A Stim detector error model, in place of a code
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["plain", "code", "hx", "checks"])]
    dem: Vec<PathBuf>,
    /// A check matrix, in place of a code: MatrixMarket, alist, .npz, .npy or dense text
    #[arg(long, value_name = "FILE", conflicts_with_all = ["plain", "code", "hx"])]
    pub(crate) checks: Option<PathBuf>,
    /// The logical operators that go with --checks, one to a row
    #[arg(long, value_name = "FILE", requires = "checks", conflicts_with_all = ["plain", "code", "hx", "dem", "circuit"])]
    pub(crate) observables: Option<PathBuf>,
}

impl Models {
    pub(crate) fn are_given(&self) -> bool {
        self.paths().next().is_some()
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.circuit.iter().chain(&self.dem).chain(&self.checks).chain(&self.observables).map(PathBuf::as_path)
    }

    /// Refuses a command line with neither a code nor a model.
    pub(crate) fn require_any(&self, codes: &Codes) -> Result<()> {
        ensure!(
            self.are_given() || codes.are_given(),
            "give an input: --code, --circuit, --dem, --checks, or --hx and --hz"
        );
        Ok(())
    }

    /// Takes out a circuit that was given beside error models.
    pub(crate) fn take_circuit_of_models(&mut self) -> Result<Option<PathBuf>> {
        if self.circuit.is_empty() || self.dem.is_empty() {
            return Ok(None);
        }
        the_only(std::mem::take(&mut self.circuit), "circuit beside --dem").map(Some)
    }

    /// The columns of `--checks` get the prior `p`.
    pub(crate) fn all(&self, transpose: bool, p: f64) -> Result<Vec<NamedModel>> {
        ensure!(self.circuit.is_empty() || self.dem.is_empty(), "this command takes --circuit or --dem, not both");
        let mut models = Vec::new();
        for (paths, are_circuits) in [(&self.circuit, true), (&self.dem, false)] {
            for (path, name) in paths.iter().zip(files::labels(paths)) {
                let read = if are_circuits { NamedModel::from_circuit } else { NamedModel::from_dem };
                models.push(files::read(path, |reader| read(name, reader))?);
            }
        }
        if let Some(checks) = &self.checks {
            models.push(NamedModel::from_matrix_files(checks, self.observables.as_deref(), transpose, p)?);
        }
        models.iter().flat_map(|model| &model.warning).for_each(|warning| terminal::say("warning", warning));
        Ok(models)
    }

    /// The circuits or the models, for streams.
    pub(crate) fn all_for_streams(&self) -> Result<Vec<stream::Model>> {
        ensure!(self.circuit.is_empty() || self.dem.is_empty(), "a stream takes --circuit or --dem, not both");
        ensure!(self.checks.is_none(), "a stream needs rounds, which --checks does not have; pass --circuit or --dem");
        let (paths, read): (_, fn(_, _) -> _) = match self.circuit.is_empty() {
            true => (&self.dem, stream::Model::from_dem),
            false => (&self.circuit, stream::Model::from_circuit),
        };
        let mut models = Vec::new();
        for (path, name) in paths.iter().zip(files::labels(paths)) {
            let model = read(name, files::open(path)?).with_context(|| files::describe(path))?;
            model.warning().iter().for_each(|warning| terminal::say("warning", warning));
            models.push(model);
        }
        Ok(models)
    }

    pub(crate) fn one_for_a_stream(&self) -> Result<stream::Model> {
        the_only(self.all_for_streams()?, "model")
    }

    pub(crate) fn one(&self, transpose: bool, p: f64) -> Result<NamedModel> {
        the_only(self.all(transpose, p)?, "model")
    }

    /// Like [`one`](Self::one), but a circuit may come with a model of its own.
    pub(crate) fn one_with_device(&self, transpose: bool, p: f64) -> Result<(NamedModel, Option<Device>)> {
        if self.checks.is_some() {
            return Ok((self.one(transpose, p)?, None));
        }
        let [circuit, dem] = [&self.circuit, &self.dem]
            .map(|paths| (!paths.is_empty()).then(|| the_only(paths.iter().collect(), "model")).transpose());
        circuit_and_model(circuit?.map(PathBuf::as_path), dem?.map(PathBuf::as_path))
    }
}

/// The model is that of `dem` if there is one, and otherwise the circuit's.
pub(crate) fn circuit_and_model(circuit: Option<&Path>, dem: Option<&Path>) -> Result<(NamedModel, Option<Device>)> {
    let circuit = circuit.map(|path| files::read(path, |file| NamedModel::from_circuit(files::label(path), file)));
    let dem = dem.map(|path| files::read(path, |file| NamedModel::from_dem(files::label(path), file)));
    let (circuit, dem) = (circuit.transpose()?, dem.transpose()?);
    circuit.iter().chain(&dem).flat_map(|model| &model.warning).for_each(|warning| terminal::say("warning", warning));
    let device = circuit.as_ref().map(Device::new).transpose()?;
    match (circuit, dem) {
        (_, Some(dem)) => {
            let device = device.map(|device| device.with_problem(dem.problem.clone())).transpose()?;
            Ok((dem, device))
        }
        (Some(circuit), None) => {
            if circuit.problem.variable_count() == 0 {
                terminal::say("warning", format_args!("{} has no noise, so no fault explains an event", circuit.name));
            }
            Ok((circuit, device))
        }
        (None, None) => bail!("give --circuit or --dem"),
    }
}

fn the_only<T>(mut all: Vec<T>, kind: &str) -> Result<T> {
    match (all.pop(), all.len()) {
        (Some(only), 0) => Ok(only),
        (_, others) => bail!("this command takes one {kind}, not {}", others + 1),
    }
}
