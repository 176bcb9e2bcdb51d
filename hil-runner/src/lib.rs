//! Tests HD44780 character LCDs by reading them back and comparing them with a model.
//!
//! The command line and its JSON are the interface. To test a driver from Rust, use the `hd44780-model` crate.
//!
//! Data moves one way: `scenario` → `check::plan` → `program` → `link` → `check::compare` → `run` → `report`.

mod check;
mod cli;
mod doctor;
mod explore;
#[cfg(test)]
mod fuzz;
mod link;
mod measure;
mod program;
mod qualify;
mod rack;
mod report;
mod run;
mod scenario;
mod simulator;
mod trace;

pub use cli::main;
