use std::path::PathBuf;

use anyhow::Result;
use sim::Noise;

use crate::arguments::{Codes, MemoryOptions};
use crate::{output, terminal};

const EXAMPLES: &str = "\
Examples:
  mbbp circuit bb72 --p 0.001 --out memory.stim
  mbbp circuit surface:5 --noise si1000 --p 0.002 --rounds 10 --basis x";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Where the circuit goes, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    #[command(flatten)]
    codes: Codes,
    #[command(flatten)]
    memory: MemoryOptions,
    /// The error rate
    #[arg(long, allow_hyphen_values = true)]
    p: f64,
    /// circuit, where every gate, idle step, reset and measurement fails with p, or si1000
    #[arg(long, default_value = "circuit")]
    noise: Noise,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        sim::check_paths(&[self.codes.paths(), Vec::from_iter(self.memory.path())].concat(), &[&self.out])?;
        let output = output::create(&self.out, "stim")?;
        let (circuit, warning) =
            self.memory.setup(Some(self.noise))?.circuit_with_warning(&self.codes.one()?, self.p)?;
        warning.iter().for_each(|warning| terminal::say("warning", warning));
        output::save(output, circuit.as_bytes())
    }
}
