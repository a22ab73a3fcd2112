//! The figures of a study, from its counts of failures: a [`threshold`], the [`suppression`] factor Λ and the rate [`per_round`].
//!
//! ```
//! use fit::Point;
//!
//! // Each step of two in the distance leaves a third of the failures.
//! let points = [(3.0, 9000.0), (5.0, 3000.0), (7.0, 1000.0)].map(|(distance, errors)| Point::new(distance, 1e6, errors));
//! let found = fit::suppression(&points)?;
//! assert!(found.lambda.low < 3.0 && 3.0 < found.lambda.high && !found.quality.is_bad());
//! assert_eq!(found.distance_for(1e-6).unwrap().value, 21.0);
//! # Ok::<(), fit::Error>(())
//! ```
//!
//! Each fit maximises the binomial likelihood of the counts, so points with few failures or none have their proper weight.
//! All intervals are at 95%. Where the points scatter more than their counts explain, the intervals are widened to match.
#![forbid(unsafe_code)]

mod crossing;
mod error;
mod likelihood;
mod paired;
mod per_round;
mod point;
mod suppression;
mod threshold;
mod unit;

pub use crossing::crossing;
pub use error::Error;
pub use likelihood::{Figure, Quality, Z};
pub use paired::paired_p_value;
pub use per_round::{PerRound, per_round};
pub use point::{Curve, Point};
pub use suppression::{Suppression, suppression};
pub use threshold::{Threshold, threshold};
pub use unit::Unit;
