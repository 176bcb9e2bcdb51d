//! Reaching a board's agent: the kinds of link, and the conversation over one.

mod address;
mod serial;
mod session;
mod simulated;
mod socket;
mod telnet;

use std::{io, time::Duration};

pub use address::Address;
pub use serial::{UsbPort, usb_ports};
pub use session::Session;
pub use simulated::Simulated;

/// A two-way stream of bytes that may lose, damage or repeat them.
pub trait Link {
    /// Sends everything, or fails within a deadline.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits up to `timeout` for some bytes. Silence gives 0, and a link that has closed gives an error.
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// Told where a scenario's own traffic begins, so that a simulated bench can record from there.
    fn mark(&mut self) {}
}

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
        if hil_host::stop::requested() {
            Err(Self::new(Part::Other, "the run was interrupted"))
        } else {
            Ok(())
        }
    }
}

/// The cure for a permission error on a probe or port.
pub const UDEV_CURE: &str =
    "install ci/69-hil-runner.rules in /etc/udev/rules.d, and join the plugdev group";

/// Treats a read that timed out as silence, and the end of the stream as an error.
fn silence_is_fine(read: io::Result<usize>) -> io::Result<usize> {
    use io::ErrorKind::{Interrupted, TimedOut, UnexpectedEof, WouldBlock};
    match read {
        Ok(0) => Err(io::Error::new(UnexpectedEof, "the other end hung up")),
        Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => Ok(0),
        other => other,
    }
}

/// How long a send may block.
const SEND_DEADLINE: Duration = Duration::from_secs(2);
