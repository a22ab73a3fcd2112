use std::path::PathBuf;

use anyhow::Result;

use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mbbp merge shard-*.csv --out total.csv")]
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
        estimate::merge_files(&self.files, &self.out)?.iter().for_each(|warning| terminal::say("warning", warning));
        Ok(())
    }
}
