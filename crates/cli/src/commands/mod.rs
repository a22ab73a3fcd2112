mod circuit;
mod code;
mod decode;
mod distance;
mod merge;
mod plot;
mod search;
mod simulate;

/// Decode, simulate and search quantum LDPC codes
#[derive(clap::Parser)]
#[command(name = "mbbp", version, after_help = "MBBP_SIMD=avx512|avx2|portable forces a vector back end.")]
pub(crate) enum Command {
    /// Describe or save a code, or list the catalogue
    Code(code::Arguments),
    /// Estimate logical error rates
    Simulate(simulate::Arguments),
    /// Turn syndromes into corrections, or detection events into observable flips
    Decode(decode::Arguments),
    /// Find a code's distance, with a witness
    Distance(distance::Arguments),
    /// Search a family for its best codes
    #[command(subcommand)]
    Search(search::Family),
    /// Add up result files, and refuse to count a shot twice
    Merge(merge::Arguments),
    /// Draw result files as an SVG chart
    Plot(plot::Arguments),
    /// Write a Stim memory experiment under uniform circuit noise
    Circuit(circuit::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Code(arguments) => arguments.run(),
            Self::Simulate(arguments) => arguments.run(),
            Self::Decode(arguments) => arguments.run(),
            Self::Distance(arguments) => arguments.run(),
            Self::Search(search::Family::Ub(arguments)) => arguments.run(),
            Self::Merge(arguments) => arguments.run(),
            Self::Plot(arguments) => arguments.run(),
            Self::Circuit(arguments) => arguments.run(),
        }
    }
}
