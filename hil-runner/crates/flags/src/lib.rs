//! The flags that describe a module.
//!
//! This crate serves hil-runner's own parts, and its items may change in any release.

#![doc(hidden)]

mod camera;
mod module;
mod simulation;
mod values;

pub use camera::CameraFlags;
pub use module::ModuleFlags;
pub use simulation::SimulationFlags;
pub use values::{ProfileError, load_profile, parse_address, parse_supply};

/// The heading of these flags in the help.
const HEADING: &str = "Module";
