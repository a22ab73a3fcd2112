//! From the rows of results files to charts and fits.
//!
//! Each row becomes an [`Entry`](entry::Entry) with flat labels. [Filters](Filter) keep some of those, and [`series`] sorts them into
//! curves by the labels that tell them apart.

mod chart;
mod entry;
mod filter;
mod fits;
mod naming;
mod series;

pub use chart::{ChartOptions, chart, chart_with_warnings};
pub use filter::Filter;
pub use fits::{Fit, FitOptions, Fits, Quantity, fits};
