//! A search through one family.
//!
//! Each group of each size is a [`Space`] of candidates, which comes in *rows*. The search makes *passes* over all
//! spaces, each several times as deep as the last, so that one which is cut short has sampled them all. For each n and
//! k it keeps a [`Leader`], whose weight is the bar that the [screen](crate::screen) rejects at. Proofs come last, as
//! they are dear.

mod judge;
mod leader;
mod plan;
mod record;
mod run;

use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use gf2::SparseMatrix;
pub(crate) use judge::Judge;
pub use leader::Leader;
pub use record::Record;

use crate::Error;

/// The codes that a [`Hunt`] goes through. Direct sums are left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// `gb`: two blocks over a cyclic group.
    Generalized,
    /// `bb`: two blocks over any abelian group with at most two generators, which covers the twisted tori.
    Bivariate,
    /// `2bga`: two blocks over the built-in non-abelian groups.
    TwoBlockGroup,
    /// `qc`: arrays of circulants with 2 to 7 rows. They are drawn at random, so the search never runs out.
    QuasiCyclic,
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let all = [Self::Generalized, Self::Bivariate, Self::TwoBlockGroup, Self::QuasiCyclic];
        let found = all.into_iter().find(|family| family.to_string() == text);
        found.ok_or_else(|| Error::Scope(format!("unknown family {text:?}: expected ub, gb, bb, 2bga or qc")))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Generalized => "gb",
            Self::Bivariate => "bb",
            Self::TwoBlockGroup => "2bga",
            Self::QuasiCyclic => "qc",
        })
    }
}

/// A search for the code of the greatest distance for each n and k.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hunt {
    /// The family.
    pub family: Family,
    /// The numbers of qubits. Those that the family does not have are skipped.
    pub qubits: RangeInclusive<usize>,
    /// The weight of the checks.
    pub weight: usize,
    /// The numbers of logical qubits. The default is all.
    pub k: RangeInclusive<usize>,
    /// How many of a check's terms are in the first of two blocks. The default is half.
    pub terms: Option<usize>,
    /// Codes with a lower k·d²/n are left out, which saves much time.
    pub min_merit: f64,
    /// The job I of N that share the search, as `(I, N)`. Job N is job 0.
    pub shard: (usize, usize),
    /// The time for all of it. The last fifth is kept for proofs, if any are open. A search needs it if a block has
    /// over a million polynomials, as its codes are then drawn at random.
    pub duration: Option<Duration>,
    /// The time allowed to prove one code's distance, after which it keeps its bounds. The default is 10 s.
    pub timeout: Duration,
    /// Once this flag is set, the search returns its best so far.
    pub interrupt: Arc<AtomicBool>,
}

/// How far a [`Hunt`] has come.
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is going on, in a few words.
    pub news: String,
    /// The share of the candidates that is done, as far as that is known.
    pub share: f64,
    /// All that is needed to resume from here.
    pub record: &'a Record,
}

/// What a [`Hunt`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best code for each n and k, sorted by those.
    pub leaders: Vec<Leader>,
    /// What it takes to resume. It also keeps the codes of other sizes from earlier runs.
    pub record: Record,
    /// Whether every code of the shard was seen. None then has a greater distance than its leader's upper bound.
    pub is_exhaustive: bool,
    /// The codes whose distance was looked at in this run.
    pub screened: u64,
}

impl Hunt {
    /// A search without a time limit.
    pub fn new(family: Family, qubits: RangeInclusive<usize>, weight: usize) -> Self {
        Self {
            family,
            qubits,
            weight,
            k: 1..=usize::MAX,
            terms: None,
            min_merit: 0.0,
            shard: (0, 1),
            duration: None,
            timeout: Duration::from_secs(10),
            interrupt: Arc::default(),
        }
    }

    /// Sets [`k`](Self::k).
    pub fn with_k(self, k: RangeInclusive<usize>) -> Self {
        Self { k, ..self }
    }

    /// Sets [`shard`](Self::shard) from a text such as `3/10`.
    pub fn with_shard(self, text: &str) -> Result<Self, Error> {
        match text.split_once('/').map(|(job, count)| (job.trim().parse(), count.trim().parse())) {
            Some((Ok(job), Ok(count @ 1..))) if job <= count => Ok(Self { shard: (job, count), ..self }),
            _ => Err(Error::Scope(format!("bad shard {text:?}: expected I/N with I from 0 to N, such as 3/10"))),
        }
    }

    /// Goes on from `record`, which is empty or that of an earlier run. Only the numbers of qubits and the times may
    /// differ from that.
    ///
    /// It refuses at once a family or a size that gives no code, and a search that is far too large. It uses the
    /// threads of the current rayon pool, and calls `progress` several times a second.
    pub fn run(&self, record: Record, progress: impl Fn(Progress) + Sync) -> Result<Outcome, Error> {
        run::run(self, record, &progress)
    }
}

/// The candidates of one group and size.
pub(crate) trait Space: Sync {
    fn row_count(&self) -> usize;
    /// About how many candidates a row has at most.
    fn row_size(&self) -> usize;
    /// Shows the judge each candidate of a row, until it breaks off.
    fn search_row(&self, row: usize, judge: &mut Judge) -> ControlFlow<()>;
}

pub(crate) trait Candidate {
    /// H_X and H_Z, which are those of the formula.
    fn checks(&self) -> [SparseMatrix; 2];
    fn formula(&self) -> String;
}
