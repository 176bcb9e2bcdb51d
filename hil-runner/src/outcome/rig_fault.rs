//! The ways in which a bench can keep a module from being tested.

/// What part of the rig failed, which decides what may mend it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The probe, or flashing through it.
    Probe,
    /// The port is missing, or has closed.
    Port,
    /// The board is silent, has restarted, or runs the wrong build.
    Board,
    /// The module or its wiring. This is never retried, since that could hide an intermittent module.
    Module,
    /// Something that only a person can mend, or an interruption.
    Other,
}

/// A reason why a bench could not be tested.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct RigFault {
    pub part: Part,
    pub message: String,
}

impl RigFault {
    pub fn new(part: Part, message: impl Into<String>) -> Self {
        Self {
            part,
            message: message.into(),
        }
    }

    /// Fails once Ctrl-C or SIGTERM has come.
    pub fn unless_stopped() -> Result<(), Self> {
        if hil_console::stop::requested() {
            Err(Self::new(Part::Other, "the run was interrupted"))
        } else {
            Ok(())
        }
    }
}
