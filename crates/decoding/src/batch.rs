use std::fmt;

use gf2::{BitMatrix, words};

use crate::{ERASED, Error, Problem};

/// Syndromes to decode, each of which may come with priors of its own.
///
/// A shot's priors start as the problem's. Its row of priors replaces them, then its changes, then its erasures.
///
/// ```
/// use decoding::Batch;
/// use decoding::gf2::BitMatrix;
///
/// // Two shots of a problem with two checks and three variables.
/// let syndromes = BitMatrix::zeros(2, 2);
/// let changes = [vec![], vec![(0, 0.3)]];
/// let mut erasures = BitMatrix::zeros(2, 3);
/// erasures.flip(1, 2);
///
/// let batch = Batch::new(&syndromes).with_changes(&changes).with_erasures(&erasures);
/// let mut second = Vec::new();
/// batch.shot(1).for_each_prior(|variable, prior| second.push((variable, prior)));
/// assert_eq!(second, [(0, 0.3), (2, 0.5)]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    syndromes: &'a BitMatrix,
    priors: Option<&'a [f64]>,
    changes: Option<&'a [Vec<(usize, f64)>]>,
    erasures: Option<&'a BitMatrix>,
    interrupt: Interrupt<'a>,
    wants_only_flips: bool,
}

#[derive(Clone, Copy)]
struct Interrupt<'a>(Option<&'a (dyn Fn() -> bool + Sync)>);

impl fmt::Debug for Interrupt<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.0.is_some() { "Some(..)" } else { "None" })
    }
}

/// One shot of a [`Batch`].
#[derive(Clone, Copy, Debug)]
pub struct Shot<'a> {
    syndrome: &'a [u64],
    priors: &'a [f64],
    changes: &'a [(usize, f64)],
    erased: &'a [u64],
}

impl<'a> Batch<'a> {
    /// These syndromes, one to a row, under the problem's priors.
    #[inline]
    pub fn new(syndromes: &'a BitMatrix) -> Self {
        Self {
            syndromes,
            priors: None,
            changes: None,
            erasures: None,
            interrupt: Interrupt(None),
            wants_only_flips: false,
        }
    }

    /// Gives each shot a prior for every variable. `rows` holds the rows of all shots, end to end.
    pub fn with_priors(self, rows: &'a [f64]) -> Self {
        Self { priors: Some(rows), ..self }
    }

    /// Gives each shot a list of variables with the priors that they have in that shot.
    pub fn with_changes(self, changes: &'a [Vec<(usize, f64)>]) -> Self {
        Self { changes: Some(changes), ..self }
    }

    /// Gives each shot a row with a one for each erased variable, whose prior is then [`ERASED`].
    pub fn with_erasures(self, erasures: &'a BitMatrix) -> Self {
        Self { erasures: Some(erasures), ..self }
    }

    /// Lets a long batch be cut short. The decoder asks `is_interrupted` before each iteration, so it must be quick.
    /// Once it says yes, the decoder returns [`Error::Interrupted`], and stays usable.
    ///
    /// The hardest shots of a batch finish on mostly idle lanes, so one long batch is faster than many short ones.
    pub fn with_interrupt(self, is_interrupted: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { interrupt: Interrupt(Some(is_interrupted)), ..self }
    }

    /// Says whether only the [observable flips](Problem::flips) of the corrections will be read.
    ///
    /// If so, a decoder may save time by giving any faults with those flips in place of a correction. The flips and the
    /// reports are the same either way.
    pub fn with_only_flips(self, wants_only_flips: bool) -> Self {
        Self { wants_only_flips, ..self }
    }

    /// For implementors of a decoder: what [`with_only_flips`](Self::with_only_flips) said.
    #[inline]
    pub fn wants_only_flips(&self) -> bool {
        self.wants_only_flips
    }

    /// Other syndromes with the same interrupt, for a decoder that passes work on to another.
    pub fn derive(&self, syndromes: &'a BitMatrix) -> Self {
        Self { interrupt: self.interrupt, ..Self::new(syndromes) }
    }

    /// For implementors of a decoder: [`Error::Interrupted`] if the caller wants to stop.
    #[inline]
    pub fn check_interrupt(&self) -> Result<(), Error> {
        match self.interrupt {
            Interrupt(Some(is_interrupted)) if is_interrupted() => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }

    /// The syndromes, one to a row.
    #[inline]
    pub fn syndromes(&self) -> &'a BitMatrix {
        self.syndromes
    }

    /// The number of shots.
    #[inline]
    pub fn len(&self) -> usize {
        self.syndromes.row_count()
    }

    /// Whether there is no shot.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether the shots were given priors, changes or erasures.
    #[inline]
    pub fn has_priors(&self) -> bool {
        self.priors.is_some() || self.changes.is_some() || self.erasures.is_some()
    }

    /// One shot. Panics past the last, and may panic if the batch is not [valid](Self::validate).
    #[inline]
    pub fn shot(&self, shot: usize) -> Shot<'a> {
        let row_of = |rows: &'a [f64]| {
            let width = rows.len() / self.len();
            &rows[shot * width..][..width]
        };
        Shot {
            syndrome: self.syndromes.row_words(shot),
            priors: self.priors.map_or(&[], row_of),
            changes: self.changes.map_or(&[], |changes| &changes[shot]),
            erased: self.erasures.map_or(&[], |erasures| erasures.row_words(shot)),
        }
    }

    /// Checks every shape against the problem, and that every prior is a probability.
    pub fn validate(&self, problem: &Problem) -> Result<(), Error> {
        Error::require_length("syndrome bits", problem.check_count(), self.syndromes.column_count())?;
        let variable_count = problem.variable_count();
        if let Some(rows) = self.priors {
            self.validate_priors(rows, variable_count)?;
        }
        if let Some(changes) = self.changes {
            self.require_one_each("lists of changes, one for each shot", changes.len())?;
            for (shot, changes) in changes.iter().enumerate() {
                validate_changes(changes, variable_count).map_err(|error| error.in_shot(shot))?;
            }
        }
        if let Some(erasures) = self.erasures {
            self.require_one_each("rows of erasures, one for each shot", erasures.row_count())?;
            Error::require_length("erasure bits", variable_count, erasures.column_count())
                .map_err(|error| error.in_shot(0))?;
        }
        Ok(())
    }

    fn validate_priors(&self, rows: &[f64], variable_count: usize) -> Result<(), Error> {
        let width = variable_count.max(1);
        let whole_rows = self.len().min(rows.len() / width);
        Error::require_length("priors, a row for each shot", self.len().saturating_mul(variable_count), rows.len())
            .map_err(|error| error.in_shot(whole_rows))?;
        for (shot, row) in rows.chunks_exact(width).enumerate() {
            Error::require_probabilities(row).map_err(|error| error.in_shot(shot))?;
        }
        Ok(())
    }

    /// Blames the first shot that lacks a syndrome or an item.
    fn require_one_each(&self, what: &'static str, found: usize) -> Result<(), Error> {
        Error::require_length(what, self.len(), found).map_err(|error| error.in_shot(found.min(self.len())))
    }
}

fn validate_changes(changes: &[(usize, f64)], variable_count: usize) -> Result<(), Error> {
    for &(variable, prior) in changes {
        Error::require_index("variable", variable, variable_count)?;
        Error::require_probability(variable, prior)?;
    }
    Ok(())
}

impl<'a> Shot<'a> {
    /// The syndrome as packed [words].
    #[inline]
    pub fn syndrome(&self) -> &'a [u64] {
        self.syndrome
    }

    /// Whether the shot may differ from the problem in any prior.
    #[inline]
    pub fn has_priors(&self) -> bool {
        !(self.priors.is_empty() && self.changes.is_empty() && self.erased.is_empty())
    }

    /// Calls `visit` with each variable that the shot gives a prior, and that prior. Of two, the later one counts.
    #[inline]
    pub fn for_each_prior(&self, mut visit: impl FnMut(usize, f64)) {
        for (variable, &prior) in self.priors.iter().enumerate() {
            visit(variable, prior);
        }
        for &(variable, prior) in self.changes {
            visit(variable, prior);
        }
        for variable in words::support(self.erased) {
            visit(variable, ERASED);
        }
    }
}
