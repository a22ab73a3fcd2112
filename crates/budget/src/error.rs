use crate::By;

/// Why there is no budget.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is no [`By`].
    #[error("unknown grouping {0:?}: expected gate, kind, qubit, tag or round")]
    Syntax(String),
    /// The input does not say where its faults come from.
    #[error("a budget by {0} needs a circuit: pass one with --circuit, or put circuit noise on a code")]
    NeedsCircuit(By),
    /// The faults of a shot are not independent, and no model comes near them.
    #[error("a budget needs independent faults, but {0}")]
    Dependent(&'static str),
    /// The failures do not tell how the rate follows the noise.
    #[error(
        "{failures} failures in {shots} shots do not show how the rate follows the noise; take more shots, or noise at which \
         some shots fail and most do not"
    )]
    FewFailures {
        /// The shots that failed.
        failures: u64,
        /// The shots that were run.
        shots: u64,
    },
    /// The simulation cannot be run.
    #[error(transparent)]
    Simulation(#[from] sim::Error),
}
