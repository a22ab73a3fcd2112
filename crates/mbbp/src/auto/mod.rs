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
//! normal form  makes the checks sparse, merges equal faults, and flips likely ones
//! blocks       splits what is left into its connected components
//! pipeline     decodes one of those, with one of three searches:
//!   exact      on small problems: sums the classes over all faults                 shortlist
//!   shortlist  on circuits, strings and long problems: sums them over suspects     shortlist
//!   ensemble   on other codes: members propose a list, and a rule chooses          rule, stabilisers, …
//!   lookup     then replaces an answer that one or two faults beat by far          lookup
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
mod unseen;

pub use self::decoder::AutoDecoder;
pub use self::settings::AutoSettings;
