//! Replaying a capture.

mod transcribe;

pub use hil_capture::{Options, Replay, Start, Warning, parse_rate, trace};
pub use transcribe::Transcriber;
