//! Tasks in [results files](::results).

mod files;
mod ledger;
mod names;

pub use ::results::is_standard_output;
pub use files::{Output, Sum, check_paths, merge, merge_files};
pub use ledger::Ledger;
