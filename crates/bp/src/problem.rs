use std::sync::Arc;

use gf2::{BitMatrix, SparseMatrix, words};
use tanner::TannerGraph;

use crate::Error;
use crate::packed_rows::PackedRows;

/// The log-likelihood ratio that stands for a prior of 0. It exceeds that of the smallest positive `f64`.
pub(crate) const CERTAIN: f64 = 750.0;

/// The kernel addresses its vectors with 32-bit offsets.
const MAX_ENTRIES: usize = 500_000_000;

/// What a decoder is asked: which variables (faults) flipped, given the checks (detectors) that they violate.
///
/// Each variable flips independently with its prior. Observables, where given, are the parities that a correction
/// has to get right. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Problem {
    model: Arc<Model>,
    observables: Arc<Observables>,
}

#[derive(Debug)]
struct Model {
    graph: TannerGraph,
    priors: Vec<f64>,
    llrs: Vec<f64>,
    zero_is_likeliest: bool,
}

#[derive(Debug)]
struct Observables {
    matrix: SparseMatrix,
    by_variable: PackedRows,
    /// The LLRs with every overshadowed twin ruled out, if there is one.
    starting_llrs: Option<Vec<f64>>,
}

impl Observables {
    fn new(matrix: SparseMatrix, model: &Model) -> Arc<Self> {
        let by_variable = matrix.transpose();
        let starting_llrs = (matrix.entry_count() > 0).then(|| without_twins(model, &by_variable)).flatten();
        Arc::new(Self { by_variable: PackedRows::new(by_variable), matrix, starting_llrs })
    }
}

/// Of two variables on the same checks, BP often settles on whichever it visits first. Where they differ in their
/// observables that is a logical error, and the less likely one is never part of the likeliest correction.
fn without_twins(model: &Model, flips: &SparseMatrix) -> Option<Vec<f64>> {
    let (columns, llrs) = (model.graph.variables(), &model.llrs);
    let mut order: Vec<_> =
        (0..llrs.len()).filter(|&variable| llrs[variable] >= 0.0 && !columns.row(variable).is_empty()).collect();
    order.sort_by(|&a, &b| columns.row(a).cmp(columns.row(b)).then(llrs[a].total_cmp(&llrs[b])));
    let mut starting = None;
    for twins in order.chunk_by(|&a, &b| columns.row(a) == columns.row(b)) {
        for &twin in twins.iter().filter(|&&twin| llrs[twin] > llrs[twins[0]] && flips.row(twin) != flips.row(twins[0]))
        {
            starting.get_or_insert_with(|| llrs.clone())[twin] = CERTAIN;
        }
    }
    starting
}

impl Problem {
    /// A problem with one prior for each column of `checks`, and no observables.
    pub fn new(checks: SparseMatrix, priors: Vec<f64>) -> Result<Self, Error> {
        Error::require_length("priors", checks.column_count(), priors.len())?;
        if let Some(variable) = priors.iter().position(|prior| !(0.0..=1.0).contains(prior)) {
            return Err(Error::Prior { variable, value: priors[variable] });
        }
        let (found, limit) = (checks.entry_count().max(checks.row_count()).max(priors.len()), MAX_ENTRIES);
        if found > limit {
            return Err(Error::TooLarge { what: "matrix entries", limit, found });
        }
        let llrs: Vec<_> = priors.iter().map(|p| ((1.0 - p).ln() - p.ln()).clamp(-CERTAIN, CERTAIN)).collect();
        let zero_is_likeliest = llrs.iter().all(|&llr| llr >= 0.0);
        let model = Model { graph: TannerGraph::new(checks), priors, llrs, zero_is_likeliest };
        let observables = Observables::new(SparseMatrix::zeros(0, model.llrs.len()), &model);
        Ok(Self { model: Arc::new(model), observables })
    }

    /// A problem in which every variable has the prior `p`.
    pub fn uniform(checks: SparseMatrix, p: f64) -> Result<Self, Error> {
        let priors = vec![p; checks.column_count()];
        Self::new(checks, priors)
    }

    /// The same problem with these observables, one to a row.
    ///
    /// Where two variables have the same checks and different observables, BP from then on ignores the less likely.
    pub fn with_observables(self, observables: SparseMatrix) -> Result<Self, Error> {
        Error::require_length("columns in the observables", self.variable_count(), observables.column_count())?;
        Ok(Self { observables: Observables::new(observables, &self.model), ..self })
    }

    /// The Tanner graph, which holds the check matrix.
    #[inline]
    pub fn graph(&self) -> &TannerGraph {
        &self.model.graph
    }

    /// The length of a syndrome.
    #[inline]
    pub fn check_count(&self) -> usize {
        self.graph().check_count()
    }

    /// The length of a correction.
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.graph().variable_count()
    }

    /// The probability that each variable flips.
    pub fn priors(&self) -> &[f64] {
        &self.model.priors
    }

    /// ln((1 − p)/p) for each prior p. Priors of 0 and 1 give ±750.
    #[inline]
    pub fn llrs(&self) -> &[f64] {
        &self.model.llrs
    }

    /// The LLRs that belief propagation starts from.
    #[inline]
    pub(crate) fn starting_llrs(&self) -> &[f64] {
        self.observables.starting_llrs.as_deref().unwrap_or(self.llrs())
    }

    /// The observables, one to a row.
    pub fn observables(&self) -> &SparseMatrix {
        &self.observables.matrix
    }

    /// Whether the empty correction is the likeliest for this packed syndrome, so that there is nothing to decode.
    #[inline]
    pub fn is_trivial(&self, syndrome: &[u64]) -> bool {
        self.model.zero_is_likeliest && words::is_zero(syndrome)
    }

    /// The sum of the LLRs over a packed correction. The lower the cost, the likelier the correction.
    #[inline]
    pub fn cost(&self, correction: &[u64]) -> f64 {
        words::support(correction).map(|variable| self.model.llrs[variable]).sum()
    }

    /// Adds the observables that `variable` flips to the packed vector `flips`, which must be long enough.
    #[inline]
    pub fn add_flips(&self, variable: usize, flips: &mut [u64]) {
        self.observables.by_variable.add_to(variable, flips);
    }

    /// The observables that each correction flips, one row for each row of `corrections`.
    pub fn flips(&self, corrections: &BitMatrix) -> Result<BitMatrix, Error> {
        Error::require_length("correction bits", self.variable_count(), corrections.column_count())?;
        let mut flips = BitMatrix::zeros(corrections.row_count(), self.observables().row_count());
        for shot in 0..corrections.row_count() {
            let row = flips.row_words_mut(shot);
            words::support(corrections.row_words(shot)).for_each(|variable| self.add_flips(variable, row));
        }
        Ok(flips)
    }
}
