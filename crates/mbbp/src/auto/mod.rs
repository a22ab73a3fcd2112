//! `auto` reduces a problem, chooses a search for what is left, and can say which. The searches are crates of their own.
//!
//! It is a chain of [`stage`]s, which [`build`] puts together. Each settles a shot or hands it on, and most problems
//! need only the first and the last.
//!
//! ```text
//! stage        what it does                                                        switch
//! erasure      settles a shot that its erased variables explain                    erasures
//! gauge        eliminates the variables whose prior is ½                           erasures
//! heralds      turns the checks that herald an erasure into erasures               erasures
//! blocks       splits what is left into its connected components
//! pipeline     decodes one of those:
//!   shortlist  on circuits and long problems: sums the classes over BP's suspects  shortlist
//!   ensemble   on all others: members propose a list, and a rule chooses           rule, stabilisers, …
//!   fallback   explains whatever is left of the syndrome                           osd
//!   lookup     replaces an answer that one or two faults beat by far               lookup
//! ```

mod build;
mod choice;
mod decoder;
mod erasure;
mod lookup;
mod pipeline;
mod plan;
mod reductions;
mod settings;
mod stage;

pub use self::decoder::AutoDecoder;
pub use self::settings::AutoSettings;
