//! The camera that looks at a bench's glass.

mod command;
mod simulated;

use std::time::Duration;

pub use command::{CommandCamera, FILE_PLACEHOLDER};
pub use simulated::SimulatedCamera;

use super::child::CommandLine;
use crate::outcome::RigFault;

/// What a bench is said to have for a camera.
#[derive(Debug)]
pub enum CameraKind {
    Command(CommandLine),
    /// Each seed gives another one.
    Simulated {
        seed: u64,
    },
}

/// A camera that stays put.
pub trait Camera {
    /// A picture file. It may show the glass as it was some pictures ago.
    fn take(&mut self) -> Result<Vec<u8>, RigFault>;

    /// Lets this much time pass for the glass.
    fn wait(&mut self, time: Duration);
}
