use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use formats::results::HEADER;

use crate::output::Output;
use crate::results;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Result files in sinter's CSV
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Where the sum goes, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let rows: String = results::sum(&self.files)?.iter().map(|row| row.to_line()).collect();
        Output::save(&self.out, |file| write!(file, "{HEADER}\n{rows}"))
    }
}
