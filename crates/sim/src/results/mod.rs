//! Results files: sinter's CSV, with three rules of our own.
//!
//! **Which shots a row holds.** Its custom counts name its [`Stream`](crate::Stream) and its range in that stream:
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

mod backup;
mod destination;
mod ledger;
mod lock;
mod merge;
mod output;
pub(crate) mod spans;
mod split;
mod sum;
mod torn;

pub use destination::{check_paths, is_standard_output};
pub use ledger::Ledger;
pub use merge::merge;
pub use output::Output;
pub use sum::{Sum, merge_files};
