use std::sync::Arc;

use gf2::{BitMatrix, PackedRows, SparseMatrix, words};
use tanner::TannerGraph;

use crate::Error;
use crate::priors::Priors;
use crate::structure::{Annotations, Structure, require_memory};
use crate::twins::Twins;

/// The kernel addresses its vectors with 32-bit offsets.
const MAX_ENTRIES: usize = 500_000_000;

/// What a decoder is asked: which variables (faults) flipped, given the checks (detectors) that they violate.
///
/// Each variable flips independently with its prior. Observables, where given, are the parities that a correction
/// has to get right. Cloning is cheap, and so is [replacing the priors](Self::with_priors).
#[derive(Clone, Debug)]
pub struct Problem {
    /// That of the structure, one step nearer for the hot loops.
    graph: Arc<TannerGraph>,
    structure: Arc<Structure>,
    pub(crate) observables: Arc<Observables>,
    pub(crate) priors: Arc<Priors>,
}

#[derive(Debug)]
pub(crate) struct Observables {
    by_variable: PackedRows,
    pub(crate) twins: Twins,
}

impl Problem {
    /// A problem with one prior for each column of `checks`, and no observables.
    pub fn new(checks: SparseMatrix, priors: Vec<f64>) -> Result<Self, Error> {
        Error::require_length("priors", checks.column_count(), priors.len())?;
        let found = checks.entry_count().max(checks.row_count()).max(priors.len());
        if found > MAX_ENTRIES {
            return Err(Error::TooLarge { what: "matrix entries", limit: MAX_ENTRIES, found });
        }
        let observables = SparseMatrix::zeros(0, priors.len());
        Self::assemble(Structure::new(checks, observables, Annotations::default())?, priors)
    }

    fn assemble(structure: Structure, priors: Vec<f64>) -> Result<Self, Error> {
        let graph = structure.graph.clone();
        let flips = structure.observables().transpose();
        let twins = Twins::find(graph.variables(), &flips);
        let priors = Priors::new(priors, &twins)?;
        let observables = Observables { by_variable: PackedRows::new(flips), twins };
        Ok(Self { graph, structure: Arc::new(structure), observables: Arc::new(observables), priors: Arc::new(priors) })
    }

    /// A problem in which every variable has the prior `p`.
    pub fn uniform(checks: SparseMatrix, p: f64) -> Result<Self, Error> {
        require_memory(&checks)?;
        let priors = vec![p; checks.column_count()];
        Self::new(checks, priors)
    }

    /// The same problem with these observables, one to a row.
    ///
    /// Where two variables have the same checks and different observables, BP from then on ignores the less likely.
    pub fn with_observables(self, observables: SparseMatrix) -> Result<Self, Error> {
        Error::require_length("columns in the observables", self.variable_count(), observables.column_count())?;
        require_memory(&observables)?;
        let structure = Structure::sharing(self.graph, Arc::new(observables), self.structure.annotations.clone());
        Self::assemble(structure, self.priors.probabilities.clone())
    }

    /// The same problem with what its circuit or its model says of the checks.
    pub fn with_annotations(self, annotations: Annotations) -> Self {
        let observables = self.structure.observables.clone();
        let structure = Structure::sharing(self.graph.clone(), observables, Arc::new(annotations));
        Self { structure: Arc::new(structure), ..self }
    }

    /// The same graph and observables, which are shared, with other priors.
    pub fn with_priors(&self, priors: Vec<f64>) -> Result<Self, Error> {
        Error::require_length("priors", self.variable_count(), priors.len())?;
        resources::memory::require(2 * size_of_val(&priors[..]), "the priors")?;
        let priors = Priors::new(priors, &self.observables.twins)?;
        Ok(Self { priors: Arc::new(priors), ..self.clone() })
    }

    /// The problem with more variables after its own. `checks` and `flips` have a row for each of those, and `priors` are
    /// those of all.
    #[doc(hidden)]
    pub fn with_further_variables(
        &self,
        checks: &SparseMatrix,
        flips: &SparseMatrix,
        priors: Vec<f64>,
    ) -> Result<Self, Error> {
        if checks.row_count() == 0 {
            return self.with_priors(priors);
        }
        let extended = |own: &SparseMatrix, further: &SparseMatrix| {
            Error::require_length("bits in a further variable", own.row_count(), further.column_count())?;
            Ok::<_, Error>(own.hstack(&further.transpose()).expect("they have as many rows"))
        };
        let problem = Self::new(extended(self.graph().checks(), checks)?, priors)?;
        let problem = problem.with_observables(extended(self.observables(), flips)?)?;
        Ok(problem.with_annotations(self.structure().annotations().clone()))
    }

    /// Whether one is a clone of the other.
    #[inline]
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.priors, &other.priors)
    }

    /// The Tanner graph, which holds the check matrix.
    #[inline]
    pub fn graph(&self) -> &TannerGraph {
        &self.graph
    }

    /// The rounds, the sides and the blocks. Problems that differ only in their priors share them.
    pub fn structure(&self) -> &Structure {
        &self.structure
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
        &self.priors.probabilities
    }

    /// ln((1 − p)/p) for each prior p. Priors of 0 and 1 give ±750.
    #[inline]
    pub fn llrs(&self) -> &[f64] {
        &self.priors.llrs
    }

    /// The LLRs that belief propagation starts from. They are [`llrs`](Self::llrs), except that a variable is ruled
    /// out where a likelier one has the same checks and other observables.
    #[inline]
    pub fn starting_llrs(&self) -> &[f64] {
        self.priors.starting_llrs.as_deref().unwrap_or(self.llrs())
    }

    /// The observables, one to a row.
    #[inline]
    pub fn observables(&self) -> &SparseMatrix {
        &self.structure.observables
    }

    /// Whether the empty correction is the likeliest for this packed syndrome, so that there is nothing to decode.
    #[inline]
    pub fn is_trivial(&self, syndrome: &[u64]) -> bool {
        !self.has_likely_variables() && words::is_zero(syndrome)
    }

    /// Whether any prior is above ½.
    #[inline]
    pub fn has_likely_variables(&self) -> bool {
        self.priors.likely_count > 0
    }

    /// Whether two variables have the same checks and different observables.
    #[doc(hidden)]
    pub fn has_twins(&self) -> bool {
        !self.observables.twins.is_empty()
    }

    /// The sum of the LLRs over a packed correction. The lower the cost, the likelier the correction.
    #[inline]
    pub fn cost(&self, correction: &[u64]) -> f64 {
        words::support(correction).map(|variable| self.priors.llrs[variable]).sum()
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

    /// What a variable flips, in Stim's words: `D3 D7 L0`.
    #[doc(hidden)]
    pub fn effect(&self, variable: usize) -> String {
        let detectors = self.graph().checks_of(variable).iter().map(|detector| format!("D{detector}"));
        let flipped = self.observables().rows().enumerate().filter(|(_, row)| row.binary_search(&variable).is_ok());
        detectors.chain(flipped.map(|(observable, _)| format!("L{observable}"))).collect::<Vec<_>>().join(" ")
    }
}
