use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use decoding::Problem;
use distance::ModelDistance;

use crate::conditional::{Herald, find_herald};
use crate::{Error, files, problems};

/// The name of matrices that come from no file.
#[doc(hidden)]
pub const UNNAMED_CHECKS: &str = "checks";
/// The prior of a fault that stands for a random outcome.
const GAUGE_PRIOR: f64 = 0.5;

/// An `error` line, in one word, as a model may have fifty million.
#[derive(Clone, Copy, Debug)]
struct Line(u32);

impl Line {
    const NO_EFFECT: Self = Self(u32::MAX);
    const NEVER_HAPPENS: u32 = 1 << 31;

    fn new(variable: Option<usize>, p: f64) -> Self {
        let flag = if p > 0.0 { 0 } else { Self::NEVER_HAPPENS };
        variable.map_or(Self::NO_EFFECT, |variable| Self(variable as u32 | flag))
    }

    fn variable(self) -> Option<usize> {
        (self.0 != Self::NO_EFFECT.0).then_some((self.0 & !Self::NEVER_HAPPENS) as usize)
    }

    fn can_flip(self, variable: usize) -> bool {
        self.0 as usize == variable
    }
}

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
    lines: Arc<Vec<Line>>,
    /// The variables that stand for random outcomes.
    gauge: Arc<Vec<usize>>,
    circuit: Option<Arc<str>>,
    /// The circuit's own sampler, where the problem only approximates the circuit.
    pub sampler: Option<Arc<analyser::Sampler>>,
    /// A doubt about it that the user should hear.
    pub warning: Option<String>,
}

impl NamedModel {
    /// A problem that is known only by its matrices.
    pub fn new(name: String, problem: Problem) -> Self {
        Self {
            name,
            kind: ModelKind::Checks,
            problem,
            lines: Arc::default(),
            gauge: Arc::default(),
            circuit: None,
            sampler: None,
            warning: None,
        }
    }

    /// Reads a detector error model. One whose lines hold only given a herald, as Deltakit writes them, is refused.
    pub fn from_dem(name: String, reader: impl Read) -> Result<Self, Error> {
        let model = Self::from_independent_faults(name, reader)?;
        let doubt = |detector| {
            format!(
                "{}: the fault of probability 0.5 on D{detector} is taken as Stim takes it; if D{detector} is a herald of \
                 leakage, that is wrong, and you should pass the circuit in place of its model",
                model.name
            )
        };
        match find_herald(&model.problem) {
            Some(Herald::Surely(detector)) => Err(Error::GivenHerald(detector)),
            Some(Herald::Perhaps(detector)) => Ok(Self { warning: Some(doubt(detector)), ..model }),
            None => Ok(model),
        }
    }

    fn from_independent_faults(name: String, reader: impl Read) -> Result<Self, Error> {
        let mut lines = Vec::new();
        let model = formats::model::read_with_probabilities(reader, |variable, p| lines.push(Line::new(variable, p)))?;
        // A model cannot say which faults are a gauge, but by the prior that Stim gives them.
        let gauge = (0..model.priors.len()).filter(|&variable| model.priors[variable] == GAUGE_PRIOR).collect();
        let plain = Self::new(name, problems::from_model(model)?);
        Ok(Self { kind: ModelKind::Dem, lines: lines.into(), gauge: Arc::new(gauge), ..plain })
    }

    /// The variable that each `error` line of the model became, with loops unrolled. A line without any effect has none,
    /// and a matrix has no lines.
    pub fn line_variables(&self) -> impl Iterator<Item = Option<usize>> {
        self.lines.iter().map(|line| line.variable())
    }

    /// Reads and analyses a circuit.
    pub fn from_circuit(name: String, reader: impl Read) -> Result<Self, Error> {
        let text = formats::circuit::read(reader).map_err(analyser::Error::from)?;
        let circuit = Some(Arc::from(text.as_str()));
        let analysis = analyser::analyse_text(text)?;
        let mut model = Self::from_independent_faults(name, analysis.model.as_bytes())?;
        let mut annotations = model.problem.structure().annotations().clone();
        annotations.set_round_starts(analysis.round_starts);
        model.problem = model.problem.with_annotations(annotations);
        let is_random = analysis.gauge_lines.iter().filter_map(|&line| model.lines.get(line)?.variable());
        let gauge = BTreeSet::from_iter(is_random).into_iter().collect();
        let mut doubts = analysis.warnings;
        if analysis.has_gauge {
            doubts.push("some detectors are not deterministic alone, and are taken as gauge detectors".into());
        }
        Ok(Self {
            kind: ModelKind::Circuit,
            gauge: Arc::new(gauge),
            circuit,
            sampler: analysis.sampler.map(Arc::new),
            warning: (!doubts.is_empty()).then(|| format!("{}: {}", model.name, doubts.join("; "))),
            ..model
        })
    }

    /// The text of the circuit that it was made from.
    #[doc(hidden)]
    pub fn circuit(&self) -> Option<&Arc<str>> {
        self.circuit.as_ref()
    }

    /// Whether that circuit has instructions for leakage.
    #[doc(hidden)]
    pub fn has_leakage(&self) -> bool {
        self.sampler.as_ref().is_some_and(|sampler| sampler.has_leakage())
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

    /// The same matrices with the priors in this file, whose name is added to its own.
    #[doc(hidden)]
    pub fn with_priors_from(self, path: &Path) -> Result<Self, Error> {
        let problem = self.problem.with_priors(files::read(path, formats::priors::read)?);
        let problem = problem.map_err(|error| Error::from(error).in_file(files::describe(path)))?;
        Ok(Self { problem, name: format!("{}+{}", self.name, files::label(path)), ..self })
    }

    /// The distance, without the faults whose prior is 0. The witness holds the places of [`error` lines](Self::line_variables),
    /// or for a matrix its columns.
    ///
    /// A gauge is free, and no part of the witness: in a circuit its random outcomes, and in a model the faults of prior ½.
    pub fn distance(&self, settings: &distance::Settings) -> Result<ModelDistance, distance::Error> {
        let priors = self.problem.priors();
        let gauge: Vec<_> = self.gauge().collect();
        let found =
            problems::gauged_distance_among(&self.problem, |variable| priors[variable] > 0.0, &gauge, settings)?;
        let first_line = |variable| self.lines.iter().position(|line| line.can_flip(variable));
        Ok(found.renumbered(|variable| first_line(variable).unwrap_or(variable)))
    }

    /// What the user should know about the [distance](Self::distance), beyond the model's own [warning](Self::warning).
    #[doc(hidden)]
    pub fn distance_warning(&self) -> Option<String> {
        let caveat = match self.gauge().count() {
            count @ 1.. if self.kind == ModelKind::Dem => {
                format!(
                    "its faults of probability 0.5 ({count}) are taken for a gauge, and add nothing to the distance"
                )
            }
            _ if self.has_leakage() => {
                "the distance is that of its model, where one leak counts as several faults".into()
            }
            _ if self.sampler.is_some() => {
                "the distance is that of its model, where two cases of one disjoint channel may strike together".into()
            }
            _ => return None,
        };
        Some(format!("{}: {caveat}", self.name))
    }

    /// The priors are public, so they may have been replaced.
    fn gauge(&self) -> impl Iterator<Item = usize> {
        self.gauge.iter().copied().filter(|&variable| self.problem.priors().get(variable) == Some(&GAUGE_PRIOR))
    }

    /// What the fault at one place of a [witness](Self::distance) flips, in Stim's words: `D3 D7 L0`.
    pub fn effect(&self, place: usize) -> String {
        let variable = self.line_variables().nth(place).flatten().unwrap_or(place);
        problems::effect(&self.problem, variable)
    }
}
