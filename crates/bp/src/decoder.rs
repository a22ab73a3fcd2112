use std::fmt;

use gf2::{BitMatrix, BitVector};

use crate::{Error, Problem};

/// Turns syndromes into corrections. A decoder owns its working memory, so use one for each thread.
///
/// A result depends on the problem, the settings and the syndrome alone.
pub trait Decoder: Send {
    /// The problem that this decoder was built for.
    fn problem(&self) -> &Problem;

    /// Decodes each row of `syndromes` into `out`, whose memory is reused.
    fn decode_into(&mut self, syndromes: &BitMatrix, out: &mut Decodings) -> Result<(), Error>;

    /// Decodes each row of `syndromes`.
    fn decode_batch(&mut self, syndromes: &BitMatrix) -> Result<Decodings, Error> {
        let mut out = Decodings::default();
        self.decode_into(syndromes, &mut out)?;
        Ok(out)
    }

    /// Decodes one syndrome.
    fn decode(&mut self, syndrome: &BitVector) -> Result<Decoding, Error> {
        Ok(self.decode_batch(&syndrome.into())?.get(0))
    }
}

/// How a decoding ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Belief propagation found a correction with the given syndrome.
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
    /// It is infinite where no other class was seen.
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

    /// For implementors of [`Decoder`]: checks the syndromes' length, and gives each shot the trivial result.
    pub fn prepare(&mut self, problem: &Problem, syndromes: &BitMatrix) -> Result<(), Error> {
        Error::require_length("syndrome bits", problem.check_count(), syndromes.column_count())?;
        self.corrections.reset(syndromes.row_count(), problem.variable_count());
        self.reports.clear();
        self.reports.resize(syndromes.row_count(), Report::new(Status::Converged, 0));
        Ok(())
    }

    /// For implementors of [`Decoder`]: one shot's packed correction and its report.
    #[inline]
    pub fn shot_mut(&mut self, shot: usize) -> (&mut [u64], &mut Report) {
        (self.corrections.row_words_mut(shot), &mut self.reports[shot])
    }
}
