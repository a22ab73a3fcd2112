//! The Tanner graph of a check matrix, its girth, and its partition into maximal subtrees (Algorithm 2 of
//! arXiv:2511.02951).
//!
//! ```
//! use tanner::{TannerGraph, gf2::SparseMatrix};
//!
//! // Four checks in a ring: any three form a tree, and the fourth would close a cycle.
//! let graph = TannerGraph::new(SparseMatrix::from_rows(4, [[0, 1], [1, 2], [2, 3], [3, 0]])?);
//! assert_eq!(graph.girth(), Some(8));
//! assert_eq!(graph.subtrees(), [vec![0, 3, 1], vec![2]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod girth;
mod graph;
mod layers;
mod partition;
mod peeling;
mod subtrees;

pub use gf2;
pub use graph::TannerGraph;
#[doc(hidden)]
pub use partition::Partition;
#[doc(hidden)]
pub use peeling::{Order, Peeler};
pub use subtrees::Error;
