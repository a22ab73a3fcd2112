/// An estimate that cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The shots of an experiment are not independent faults.
    #[error("{name} cannot be estimated, as its faults are not independent: {reason}; `simulate` can count it")]
    Dependent {
        /// The code or the model.
        name: String,
        /// Why not.
        reason: &'static str,
    },
    /// A setting is out of range, or does not apply.
    #[error("{0}")]
    Setting(String),
    /// A decoder, the threads or the results file failed.
    #[error(transparent)]
    Simulation(#[from] sim::Error),
}

impl From<bp::Error> for Error {
    fn from(error: bp::Error) -> Self {
        Self::Simulation(error.into())
    }
}
