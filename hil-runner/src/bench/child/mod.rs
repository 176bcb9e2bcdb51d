//! Child processes, with a deadline on everything that they do.

mod command_line;
pub mod helper;
mod watched;

use std::{
    process::{Child, Command},
    time::Duration,
};

pub use command_line::CommandLine;
use watched::Watched;
pub use watched::{NoLine, OnStop};

use crate::outcome::rig_fault::{CommandFailure, ProcessFailure};

/// Runs a command to its end, and gives its output.
pub fn run(command: Command, limit: Duration, on_stop: OnStop) -> Result<String, CommandFailure> {
    let program = command.get_program().display().to_string();
    let outcome = match Watched::spawn(command) {
        Ok(mut child) => child.finish(limit, on_stop),
        Err(error) => Err(ProcessFailure::NotStarted(error.into())),
    };
    outcome.map_err(|cause| CommandFailure { program, cause })
}

/// Kills a child, and reaps it.
pub fn kill(child: &mut Child) {
    if child.kill().is_ok() {
        let _ = child.wait();
    }
}
