//! The camera command of a rack that was started with `--camera`.

use std::path::PathBuf;

use clap::Args;
use hil_console::{Exit, Problem};
use hil_vision::{
    MAX_FILE_BYTES, Photo,
    simulated::{Camera, Setup},
};

/// Photograph a flat picture of the glass with a simulated camera
#[derive(Debug, Args)]
pub struct Flags {
    /// Chooses the camera
    seed: u64,
    /// The picture that `rack` keeps
    picture: PathBuf,
    /// The JPEG file to write
    file: PathBuf,
}

/// It keeps nothing between pictures, so it has no old frames and no slow liquid crystal.
pub fn camera(flags: &Flags) -> Result<Exit, Problem> {
    let flat = Photo::decode(&hil_files::read_bytes(&flags.picture, MAX_FILE_BYTES)?)
        .map_err(|error| Problem::in_file(&flags.picture, error, "start the rack again"))?;
    let setup = Setup {
        buffered_frames: 0,
        ..Setup::drawn(flags.seed)
    };
    let noise_seed = u64::from(std::process::id());
    hil_files::write(&flags.file, Camera::new(setup, noise_seed).take(&flat))?;
    Ok(Exit::Passed)
}
