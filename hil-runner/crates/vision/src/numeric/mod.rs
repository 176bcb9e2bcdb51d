//! Statistics, and a search for the best of a few numbers.

mod climb;
mod statistics;

pub use climb::{best_by, climb};
pub use statistics::{Line, correlation, covariance, deviation, mean, median, quantile};
