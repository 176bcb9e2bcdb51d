//! Replaying a capture.

mod transcribe;

pub use hil_capture::{Options, Replay, parse_rate, trace};
pub use transcribe::Transcriber;
