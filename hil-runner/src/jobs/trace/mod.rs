//! Replaying a capture through the model, and writing it as a scenario.

mod transcribe;

use std::path::Path;

use hil_capture::{OnTransfer, Options, Replay, Warning};
use hil_console::Problem;
pub use transcribe::Transcriber;

/// Calls `on_transfer` with every transfer. With `scenario`, it also writes the capture there.
pub fn replay(
    capture: &Path,
    options: &Options,
    scenario: Option<&Path>,
    on_transfer: &mut OnTransfer<'_>,
) -> Result<Replay, Problem> {
    let Some(scenario) = scenario else {
        return hil_capture::trace(capture, options, on_transfer);
    };
    let mut transcriber = Transcriber::default();
    let mut replay = hil_capture::trace(capture, options, &mut |seen| {
        transcriber.push(&seen.transfer);
        on_transfer(seen);
    })?;
    if transcriber.cut_short {
        replay.played.warnings.push(Warning::ScenarioCutShort);
    }
    let source = capture.file_name().unwrap_or_default().to_string_lossy();
    hil_files::write(scenario, transcriber.finish(&source, &replay.played))?;
    Ok(replay)
}
