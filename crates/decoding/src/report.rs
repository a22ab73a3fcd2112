use std::fmt;

use gf2::{BitMatrix, BitVector};

use crate::{Batch, Error, Problem};

/// How a decoding ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Belief propagation found a correction with the given syndrome, or `auto` did by a search of its own.
    Converged,
    /// Belief propagation did not converge, and a fallback found a correction with the given syndrome.
    Fallback,
    /// The decoder gave up, and the correction is not to be trusted.
    Unconverged,
    /// No correction has the given syndrome: it lies outside the column space of the checks.
    Unsolvable,
}

impl Status {
    /// Whether the correction has the given syndrome.
    #[inline]
    pub fn is_solved(self) -> bool {
        matches!(self, Self::Converged | Self::Fallback)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Converged => "converged",
            Self::Fallback => "fallback",
            Self::Unconverged => "unconverged",
            Self::Unsolvable => "unsolvable",
        })
    }
}

/// What a decoder says about one correction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How the decoding ended.
    pub status: Status,
    /// The iterations of belief propagation that the result rests on. It is 0 for a trivial syndrome.
    pub iterations: u32,
    /// The gap in nats between the chosen logical class and the runner-up, from decoders that compare classes.
    /// `auto` allows for the classes that it has not seen. For the others, it is infinite where no other class was seen.
    pub confidence: Option<f64>,
}

impl Report {
    /// A report without a confidence.
    #[inline]
    pub fn new(status: Status, iterations: u32) -> Self {
        Self { status, iterations, confidence: None }
    }
}

/// The result for one syndrome.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decoding {
    /// The variables believed to have flipped.
    pub correction: BitVector,
    /// How it was reached.
    pub report: Report,
}

impl Decoding {
    /// Pairs the two.
    pub fn new(correction: BitVector, report: Report) -> Self {
        Self { correction, report }
    }
}

/// The results for a batch of syndromes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Decodings {
    corrections: BitMatrix,
    reports: Vec<Report>,
}

impl Decodings {
    /// The corrections, one to a row.
    #[inline]
    pub fn corrections(&self) -> &BitMatrix {
        &self.corrections
    }

    /// A report for each correction.
    #[inline]
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    /// A copy of one shot's result. Panics past the last shot.
    pub fn get(&self, shot: usize) -> Decoding {
        Decoding { correction: self.corrections.row(shot), report: self.reports[shot] }
    }

    /// For implementors of a decoder: checks the syndromes' length, and gives each shot the trivial result.
    pub fn prepare(&mut self, problem: &Problem, syndromes: &BitMatrix) -> Result<(), Error> {
        self.prepare_batch(problem, &Batch::new(syndromes))
    }

    /// Like [`prepare`](Self::prepare), and checks the shots' priors too.
    pub fn prepare_batch(&mut self, problem: &Problem, batch: &Batch) -> Result<(), Error> {
        batch.validate(problem)?;
        self.corrections.reset(batch.len(), problem.variable_count());
        self.reports.clear();
        self.reports.resize(batch.len(), Report::new(Status::Converged, 0));
        Ok(())
    }

    /// For implementors of a decoder: one shot's packed correction and its report.
    #[inline]
    pub fn shot_mut(&mut self, shot: usize) -> (&mut [u64], &mut Report) {
        (self.corrections.row_words_mut(shot), &mut self.reports[shot])
    }
}
