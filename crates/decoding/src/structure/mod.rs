//! A problem's rounds, sides and blocks, found once and shared by all who ask.
//!
//! Each is a [`Grouping`] of the checks. It comes from the [`Annotations`] of a circuit or a model where those say
//! anything that the matrix bears out, and from the matrix otherwise.
//!
//! ```
//! use decoding::Problem;
//! use decoding::gf2::SparseMatrix;
//! use decoding::structure::{Annotations, Source};
//!
//! // One check, measured three times. Each round has a fault of its own, and two measurements can be misread.
//! let checks = SparseMatrix::from_rows(5, [vec![0, 3], vec![1, 3, 4], vec![2, 4]])?;
//! let mut annotations = Annotations::default();
//! for round in 0..3 {
//!     annotations.set_coordinates(round, &[5.0, 7.0, round as f64]);
//! }
//! let problem = Problem::uniform(checks, 0.01)?.with_annotations(annotations);
//!
//! let structure = problem.structure();
//! assert_eq!(structure.rounds().of_checks(), [0, 1, 2]);
//! assert_eq!(structure.rounds().source(), Source::Coordinates);
//! assert_eq!(structure.tracks()?.count(), 1);
//! assert_eq!(structure.blocks().count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annotations;
mod columns;
mod grouping;
mod sides;
mod slices;
mod tracks;
mod two_sides;

use std::sync::{Arc, OnceLock};

use gf2::SparseMatrix;
use resources::memory::Shortage;
use tanner::{Partition, TannerGraph};

pub use self::annotations::Annotations;
use self::columns::Columns;
pub(crate) use self::columns::require_memory;
pub use self::grouping::{Grouping, Source};
use crate::error::Error;

/// What is known of a problem whatever its priors. Each answer is found when it is first asked for, and then kept.
#[derive(Debug)]
pub struct Structure {
    pub(crate) graph: Arc<TannerGraph>,
    pub(crate) observables: Arc<SparseMatrix>,
    pub(crate) annotations: Arc<Annotations>,
    stated_rounds: OnceLock<Option<Grouping>>,
    slices: OnceLock<Grouping>,
    tracks: OnceLock<Grouping>,
    sides: OnceLock<Grouping>,
    blocks: OnceLock<Grouping>,
}

impl Structure {
    /// The structure of a model without priors. A [`Problem`](crate::Problem) has its own.
    pub fn new(checks: SparseMatrix, observables: SparseMatrix, annotations: Annotations) -> Result<Self, Error> {
        Error::require_length("columns in the observables", checks.column_count(), observables.column_count())?;
        require_memory(&checks)?;
        Ok(Self::sharing(Arc::new(TannerGraph::new(checks)), Arc::new(observables), Arc::new(annotations)))
    }

    pub(crate) fn sharing(
        graph: Arc<TannerGraph>,
        observables: Arc<SparseMatrix>,
        annotations: Arc<Annotations>,
    ) -> Self {
        Self {
            graph,
            observables,
            annotations,
            stated_rounds: OnceLock::new(),
            slices: OnceLock::new(),
            tracks: OnceLock::new(),
            sides: OnceLock::new(),
            blocks: OnceLock::new(),
        }
    }

    /// The Tanner graph, which holds the check matrix.
    pub fn graph(&self) -> &TannerGraph {
        &self.graph
    }

    /// The observables, one to a row.
    pub fn observables(&self) -> &SparseMatrix {
        &self.observables
    }

    /// What the circuit or the model says of its checks.
    pub fn annotations(&self) -> &Annotations {
        &self.annotations
    }

    /// The rounds, in order: the values of the time coordinate, or else the passes of the loops. Without either, the
    /// [`slices`](Self::slices) stand in for them.
    pub fn rounds(&self) -> &Grouping {
        let stated = self.stated_rounds.get_or_init(|| self.annotations.rounds(self.graph.check_count()));
        stated.as_ref().unwrap_or_else(|| self.slices())
    }

    /// The checks by their distance from one end of the graph. Each fault lies within two neighbouring slices.
    pub fn slices(&self) -> &Grouping {
        self.slices.get_or_init(|| slices::find(&self.graph))
    }

    /// The *tracks*: each holds the detectors of one stabiliser, through all rounds. From the matrix they are a guess.
    pub fn tracks(&self) -> Result<&Grouping, Shortage> {
        if let Some(tracks) = self.tracks.get() {
            return Ok(tracks);
        }
        let stated = self.annotations.tracks(self.graph.check_count());
        let tracks = tracks::find(&self.columns()?, self.sides()?, stated);
        Ok(self.tracks.get_or_init(|| tracks))
    }

    /// The *sides*, such as the X checks and the Z checks. Whatever part of a fault lies on one side is a fault too,
    /// and the observables of its parts add up to its own.
    pub fn sides(&self) -> Result<&Grouping, Shortage> {
        if let Some(sides) = self.sides.get() {
            return Ok(sides);
        }
        let stated = self.annotations.possible_sides(self.graph.check_count());
        let sides = sides::find(&self.columns()?, self.blocks(), stated);
        Ok(self.sides.get_or_init(|| sides))
    }

    /// The *blocks*: the connected components, which share no fault. A check without a fault is a block by itself.
    pub fn blocks(&self) -> &Grouping {
        let components = || Partition::connecting(self.graph.check_count(), self.graph.variables().rows());
        self.blocks.get_or_init(|| Grouping::of_partition(components(), Source::Matrix))
    }

    /// The sides, joined until no two of them flip the same observable.
    #[doc(hidden)]
    pub fn sides_with_whole_observables(&self) -> Result<Grouping, Shortage> {
        Ok(sides::join_by_observables(&self.columns()?, self.sides()?))
    }

    /// For decoders: 0 or 1 for each check, if they look like an X side and a Z side. It ignores the annotations, so
    /// that an answer depends on the matrix and the priors alone.
    pub(crate) fn two_sides(&self, priors: &[f64]) -> Option<Vec<usize>> {
        two_sides::find(&self.graph, priors)
    }

    fn columns(&self) -> Result<Columns<'_>, Shortage> {
        Columns::new(&self.graph, &self.observables)
    }
}
