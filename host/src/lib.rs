//! What the two command-line tools share: the flags that describe a module, the one place that reads users' files, and
//! terminal output.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod error;
pub mod files;
pub mod firmware;
mod flags;
pub mod input;
mod pty;
pub mod stop;
pub mod terminal;
pub mod vcd;

pub use error::{Exit, Problem};
pub use flags::{ModuleFlags, SimulationFlags, load_profile, parse_address, parse_supply};
pub use pty::Pty;
