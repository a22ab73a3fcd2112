//! Results files: sinter's CSV, with three rules of our own. A row holds [`Counts`] with their [`Details`], or a part of an [`estimate`].
//!
//! ```
//! use results::{Counts, Ledger, Stream, Sum};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("results.csv");
//! let stream = Stream { seed: 0, shard: 2 };
//! let mut row = Counts::new(300, 7).to_row(stream);
//! (row.decoder, row.strong_id) = ("mine".into(), "point-1".into());
//!
//! let mut ledger = Ledger::open(&path)?;
//! ledger.append(row.clone(), stream, 0)?;
//! assert!(ledger.append(row.clone(), stream, 200).is_err(), "the shots 200 to 299 are there already");
//! ledger.append(row, stream, 300)?;
//! assert_eq!(ledger.counts("point-1", stream).errors, 14);
//! assert_eq!(Sum::of_files(&[path])?.rows[0].shots, 600);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! **Which shots a row holds.** Its custom counts name its [`Stream`] and its range in that stream:
//!
//! ```text
//! {"shots_of_seed_0_shard_2": 300, "range_500_800_of_seed_0_shard_2": 300}      the shots 500 to 799
//! ```
//!
//! Two runs with one seed and shard take the same shots. Rows of one `strong_id` whose ranges overlap are therefore
//! refused, however they came together. A run goes on from the first shot that its file lacks, so it fills any gap.
//! Rows of version 0.1 have no range: under each header, they are taken to follow each other from shot 0.
//!
//! **What may be removed.** Only a last line that is cut short and is recognisably ours. No other byte is ever changed.
//!
//! **Who holds the lock.** A [`Ledger`] holds its file's lock alone, for as long as it is open. An [`Output`] shares the
//! lock of the file that it will replace. So neither starts while the other is at work. Readers take no lock.
#![forbid(unsafe_code)]

mod backup;
mod counts;
mod destination;
mod details;
mod error;
pub mod estimate;
mod ledger;
mod lock;
mod merge;
mod output;
mod spans;
mod split;
mod stream;
mod sum;
mod torn;

pub use counts::Counts;
pub use destination::{check_paths, is_standard_output};
pub use details::{Detail, Details};
pub use error::Error;
pub use formats::results::{HEADER, Row};
pub use ledger::Ledger;
pub use merge::merge;
pub use output::Output;
pub use spans::mark;
pub use stream::Stream;
pub use sum::{Sum, merge_files};
