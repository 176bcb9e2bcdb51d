//! Tests HD44780 character LCDs by reading them back and comparing them with a model.
//!
//! The command line and its JSON are the interface. To test a driver from Rust, use the
//! `hd44780-model` crate.
//!
//! From the top, the layers are `cli`, `report`, `jobs`, `check`, `bench` and `outcome`. Each uses
//! only those below it.

mod bench;
mod check;
mod cli;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzz;
mod jobs;
#[cfg(test)]
mod layers;
mod outcome;
mod report;

pub use cli::main;
