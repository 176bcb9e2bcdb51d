//! Tests HD44780 character LCDs by reading them back and comparing them with a model.
//!
//! The command line and its JSON are the interface. To test a driver from Rust, use the `hd44780-model` crate.
//!
//! Data moves one way: `scenario` → `check::plan` → `program` → `link` → `check::compare` → `run` → `report`.

mod bench;
mod check;
mod cli;
#[cfg(test)]
mod fuzz;
mod jobs;
mod outcome;
mod report;

pub use cli::main;
