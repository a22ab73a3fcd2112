//! The options of a Monte Carlo run: which shots it takes, and when it stops.

use sim::{Settings, Stream};

use super::{THREADS_HELP, count};

#[derive(clap::Args)]
pub(crate) struct RunOptions {
    /// Stop each point after this many shots
    #[arg(long, alias = "max_shots", value_name = "N", value_parser = count)]
    max_shots: Option<u64>,
    /// Stop each point at this many failures
    #[arg(long, alias = "max_errors", value_name = "N", value_parser = count)]
    max_errors: Option<u64>,
    /// The seed of the shots. Unlike in sinter, two runs with one seed and shard take the same shots
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
}

impl RunOptions {
    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default().with_stream(Stream::new(self.seed)).with_threads(self.threads.into());
        settings.max_shots = self.max_shots;
        settings.max_errors = self.max_errors;
        settings
    }
}
