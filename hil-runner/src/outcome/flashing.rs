//! What came of bringing a board's firmware up to date.

use serde::{Deserialize, Serialize};

use super::RigFault;

/// What a job did to a board's flash.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Flashing {
    /// It was written and verified.
    Written,
    /// It held the image already, or the job was only a reset.
    Unchanged,
    /// The bench has no probe, so nothing was done.
    NoProbe,
}

#[derive(Debug)]
pub struct FlashOutcome {
    pub bench: String,
    pub result: Result<Flashing, RigFault>,
}
