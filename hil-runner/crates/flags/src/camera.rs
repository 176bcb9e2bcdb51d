//! The flags that give a simulated bench a camera.

use clap::Args;

use crate::HEADING;

/// A simulated camera.
#[derive(Debug, Clone, Args)]
#[group(id = "simulated_camera", multiple = true)]
pub struct CameraFlags {
    /// Watch the glass with a simulated camera, which has glare, shake and other troubles
    #[arg(long, help_heading = HEADING)]
    camera: bool,
    /// Each number gives another such camera (1 unless given)
    #[arg(long, help_heading = HEADING, value_name = "N", requires = "camera")]
    camera_seed: Option<u64>,
}

impl CameraFlags {
    /// Absent if there is no camera.
    pub fn seed(&self) -> Option<u64> {
        self.camera.then(|| self.camera_seed.unwrap_or(1))
    }
}
