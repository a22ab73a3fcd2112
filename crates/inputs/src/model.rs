use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use decoding::Problem;
use distance::ModelDistance;

use crate::{Error, files, problems};

const NO_VARIABLE: u32 = u32::MAX;

/// What a [`NamedModel`] was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelKind {
    /// A Stim detector error model.
    Dem,
    /// A Stim circuit.
    Circuit,
    /// A check matrix with observables.
    Checks,
}

impl ModelKind {
    /// The key under which results carry the model's name.
    pub fn key(self) -> &'static str {
        match self {
            Self::Dem => "dem",
            Self::Circuit => "circuit",
            Self::Checks => "checks",
        }
    }
}

/// Faults with their priors, and what is known from the way in which they were given. Cloning is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedModel {
    /// The name that its results carry.
    pub name: String,
    /// What it was made from.
    pub kind: ModelKind,
    /// Its faults.
    pub problem: Problem,
    /// For each `error` line, the variable that it became or [`NO_VARIABLE`].
    lines: Arc<Vec<u32>>,
    /// The circuit's own sampler, where the problem only approximates the circuit.
    pub sampler: Option<Arc<analyser::Sampler>>,
    /// A doubt about it that the user should hear.
    pub warning: Option<String>,
}

impl NamedModel {
    /// A problem that is known only by its matrices.
    pub fn new(name: String, problem: Problem) -> Self {
        Self { name, kind: ModelKind::Checks, problem, lines: Arc::default(), sampler: None, warning: None }
    }

    /// Reads a detector error model.
    pub fn from_dem(name: String, reader: impl Read) -> Result<Self, Error> {
        let mut lines = Vec::new();
        let model = formats::model::read_with(reader, |variable| {
            lines.push(variable.map_or(NO_VARIABLE, |variable| variable as u32))
        })?;
        Ok(Self { kind: ModelKind::Dem, lines: lines.into(), ..Self::new(name, problems::from_model(model)?) })
    }

    /// The variable that each `error` line of the model became, with loops unrolled. A line without any effect has none,
    /// and a matrix has no lines.
    pub fn line_variables(&self) -> impl Iterator<Item = Option<usize>> {
        self.lines.iter().map(|&variable| (variable != NO_VARIABLE).then_some(variable as usize))
    }

    /// Reads and analyses a circuit.
    pub fn from_circuit(name: String, reader: impl Read) -> Result<Self, Error> {
        let analysis = analyser::analyse(reader)?;
        let gauge = || format!("{name}: some detectors are not deterministic alone, and are taken as gauge detectors");
        Ok(Self {
            kind: ModelKind::Circuit,
            sampler: analysis.sampler.map(Arc::new),
            warning: analysis.has_gauge.then(gauge),
            ..Self::from_dem(name, analysis.model.as_bytes())?
        })
    }

    /// The matrices in these files, with the prior `p` for every column. `transpose` applies to the checks alone.
    pub fn from_matrix_files(
        checks: &Path,
        observables: Option<&Path>,
        transpose: bool,
        p: f64,
    ) -> Result<Self, Error> {
        let problem = Problem::uniform(files::matrix(checks, "hz", transpose)?, p)?;
        let Some(path) = observables else { return Ok(Self::new(files::label(checks), problem)) };
        let (rows, columns) = (problem.check_count(), problem.variable_count());
        let mut matrix = files::matrix(path, "lz", false)?;
        // Observables from the same writer as the checks are transposed like them, and then fit no other way.
        if transpose && matrix.column_count() != columns && matrix.row_count() == columns {
            matrix = matrix.transpose();
        }
        let fits_rows = matrix.column_count() == rows;
        let hint = if fits_rows { format!(" ({})", files::transpose_hint(transpose)) } else { String::new() };
        let problem = problem.with_observables(matrix);
        let problem = problem.map_err(|error| Error::from(error).in_file(files::describe(path) + &hint))?;
        Ok(Self::new(format!("{}+{}", files::label(checks), files::label(path)), problem))
    }

    /// The distance, without the faults whose prior is 0. The witness holds the places of [`error` lines](Self::line_variables),
    /// or for a matrix its columns.
    pub fn distance(&self, settings: &distance::Settings) -> Result<ModelDistance, distance::Error> {
        let priors = self.problem.priors();
        let found = crate::distance_among(&self.problem, |variable| priors[variable] > 0.0, settings)?;
        let first_line = |variable| self.line_variables().position(|own| own == Some(variable));
        Ok(found.renumbered(|variable| first_line(variable).unwrap_or(variable)))
    }

    /// What the fault at one place of a [witness](Self::distance) flips, in Stim's words: `D3 D7 L0`.
    pub fn effect(&self, place: usize) -> String {
        let variable = self.line_variables().nth(place).flatten().unwrap_or(place);
        problems::effect(&self.problem, variable)
    }
}
