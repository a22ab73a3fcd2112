//! The rows of results files that a chart or a fit is made of.

use std::path::PathBuf;

use sim::Filter;

#[derive(clap::Args)]
pub(crate) struct Rows {
    /// Result files in sinter's CSV
    #[arg(value_name = "FILE", required = true)]
    pub(crate) files: Vec<PathBuf>,
    /// Keep the results with this decoder or metadata, as in decoder=auto, basis!=x or "p<0.01". Repeat = on a key for several values
    #[arg(long = "where", value_name = "KEY=VALUE")]
    pub(crate) filters: Vec<Filter>,
    /// Tell results apart by the decoder and just these keys [default: every key that does not follow the axis]
    #[arg(long, value_name = "KEY", value_delimiter = ',')]
    pub(crate) group: Vec<String>,
}
