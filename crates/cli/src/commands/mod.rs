mod budget;
mod circuit;
mod code;
mod decode;
mod distance;
mod estimate;
mod fit;
mod learn;
mod merge;
mod plot;
mod schedule;
mod search;
mod simulate;

const EXAMPLES: &str = "\
Examples:
  mbbp simulate --code bb72 --code bb144 --noise circuit --p 0.002..0.005:4 --out results.csv
  mbbp plot results.csv --out results.png
  mbbp distance bb72 --noise circuit

`mbbp simulate --help` lists the decoders' settings. MBBP_SIMD=avx512|avx2|portable forces a vector back end.";

/// Decode, simulate and search quantum LDPC codes
#[derive(clap::Parser)]
#[command(name = "mbbp", version, after_help = EXAMPLES)]
pub(crate) enum Command {
    /// Describe or save a code, or list the catalogue
    Code(code::Arguments),
    /// Count logical failures of codes, circuits and error models
    Simulate(simulate::Arguments),
    /// Estimate failure rates far too low to count
    Estimate(estimate::Arguments),
    /// Turn syndromes into corrections, or detection events and measurements into observable flips
    Decode(decode::Arguments),
    /// Fit an error model to a device's shots
    Learn(learn::Arguments),
    /// Tell which gates, qubits, tags or rounds the logical errors come from
    Budget(budget::Arguments),
    /// Find the distance of a code, a circuit or an error model, with a witness
    Distance(distance::Arguments),
    /// Search a family for its best codes
    #[command(subcommand)]
    Search(search::Family),
    /// Add up result files, and refuse to count a shot twice
    Merge(merge::Arguments),
    /// Draw result files as an SVG or PNG chart
    Plot(plot::Arguments),
    /// Fit result files for a threshold, the suppression factor Λ or the rate per round
    Fit(fit::Arguments),
    /// Write a Stim memory experiment for a code
    Circuit(circuit::Arguments),
    /// Search for a better order of a code's gates
    Schedule(schedule::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Code(arguments) => arguments.run(),
            Self::Simulate(arguments) => arguments.run(),
            Self::Estimate(arguments) => arguments.run(),
            Self::Decode(arguments) => arguments.run(),
            Self::Learn(arguments) => arguments.run(),
            Self::Budget(arguments) => arguments.run(),
            Self::Distance(arguments) => arguments.run(),
            Self::Search(family) => family.run(),
            Self::Merge(arguments) => arguments.run(),
            Self::Plot(arguments) => arguments.run(),
            Self::Fit(arguments) => arguments.run(),
            Self::Circuit(arguments) => arguments.run(),
            Self::Schedule(arguments) => arguments.run(),
        }
    }
}
