/// A search that cannot be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A circuit cannot be written, analysed or decoded.
    #[error(transparent)]
    Simulation(#[from] sim::Error),
    /// The code has no distance.
    #[error(transparent)]
    Distance(#[from] distance::Error),
}
