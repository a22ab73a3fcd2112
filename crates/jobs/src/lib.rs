//! The rules that the command line and Python share, where no other crate is their home: what kind an error is, what a
//! file's name promises, how results are drawn, and how codes and searches are saved. The front ends only pass
//! arguments down and print what comes back.
//!
//! It serves those two alone, and its items may change in any release.
//!
//! ```
//! use jobs::Kind;
//!
//! let missing = inputs::NamedCode::load("no-such-file.json", false).unwrap_err();
//! assert_eq!(Kind::of(&missing), Kind::File(std::io::ErrorKind::NotFound));
//! let misspelt = inputs::NamedCode::load("not enough memory", false).unwrap_err();
//! assert_eq!(Kind::of(&misspelt), Kind::Invalid);
//! ```
#![forbid(unsafe_code)]

mod budgets;
mod chart;
mod export;
mod hunt;
mod kind;
mod names;
mod spelling;

#[doc(hidden)]
pub use {
    budgets::{BudgetChart, budget_lines, point_name},
    chart::{Error as ChartError, draw},
    export::{Error as ExportError, Export},
    hunt::{Error as HuntError, hunt, hunt_summary},
    kind::Kind,
    names::misleading_name,
    spelling::with_keywords,
};

/// The decoder that explains the shots for `learn`. The swaps make up for its low effort.
#[doc(hidden)]
pub const LEARNING_DECODER: &str = "auto:effort=0.1";
