//! How the commands print, report an error, stop and exit.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod exit;
mod problem;
pub mod stop;
pub mod terminal;

pub use exit::Exit;
pub use problem::Problem;
