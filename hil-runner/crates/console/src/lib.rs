//! How the commands print, report an error, stop and exit.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod error;
pub mod stop;
pub mod terminal;

pub use error::{Exit, Problem};
