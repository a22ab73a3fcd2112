use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use codes::Pauli;

use crate::arguments::{CODE_HELP, MatrixFiles};
use crate::output::Output;

#[derive(clap::Args)]
#[command(
    after_help = "Bicycle codes of weight 6 get the depth-7 schedule of Bravyi et al.; other codes, and codes from files, an edge colouring."
)]
pub(crate) struct Arguments {
    #[arg(help = CODE_HELP)]
    code: Option<String>,
    #[command(flatten)]
    files: MatrixFiles,
    /// How many times the checks are measured
    #[arg(long, value_name = "R")]
    rounds: u32,
    /// The error rate of each gate, idle step, reset and measurement
    #[arg(long, allow_hyphen_values = true)]
    p: f64,
    /// The basis of the memory, x or z
    #[arg(long, default_value = "z")]
    basis: Pauli,
    /// Where the circuit goes, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let code = self.files.code(self.code.as_deref())?;
        let circuit = circuits::memory(&code.schedule(), self.basis, self.rounds, self.p)?;
        Output::save(&self.out, |file| file.write_all(circuit.as_bytes()))
    }
}
