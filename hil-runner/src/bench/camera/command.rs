//! A camera that is a command in the rack file.

use std::{thread, time::Duration};

use hil_vision::MAX_FILE_BYTES;

use super::Camera;
use crate::{
    bench::child::{self, CommandLine, OnStop},
    outcome::{RigFault, rig_fault::CameraFault},
};

/// Stands in the command for the file that it must write.
pub const FILE_PLACEHOLDER: &str = "{file}";
/// Some programs choose their format by the ending. Any that we read will do all the same.
const FILE_NAME: &str = "picture.jpg";
/// rpicam-still takes 5 s unless it is told otherwise.
const DEADLINE: Duration = Duration::from_secs(15);

pub struct CommandCamera(pub CommandLine);

impl Camera for CommandCamera {
    fn take(&mut self) -> Result<Vec<u8>, RigFault> {
        // In a new folder, no earlier picture can pass for this one.
        let folder = tempfile::tempdir().map_err(|error| CameraFault::NoFolder(error.into()))?;
        let path = folder.path().join(FILE_NAME);
        let command = self.0.replacing(FILE_PLACEHOLDER, &path.to_string_lossy());
        let ran = child::run(command.to_command(), DEADLINE, OnStop::GiveUp);
        RigFault::unless_stopped()?;
        ran.map_err(CameraFault::CommandFailed)?;

        let program = command.program().into();
        if !path
            .metadata()
            .is_ok_and(|file| file.is_file() && file.len() > 0)
        {
            return Err(CameraFault::WroteNothing { program }.into());
        }
        let file = hil_files::read_bytes(&path, MAX_FILE_BYTES);
        Ok(file.map_err(|problem| CameraFault::Unreadable(problem.into()))?)
    }

    fn wait(&mut self, time: Duration) {
        thread::sleep(time);
    }
}
